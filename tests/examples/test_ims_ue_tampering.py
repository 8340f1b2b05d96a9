"""The UE suite under the general tamperings, and under those that only a UE has."""

import re
from functools import cache
from random import Random

import pytest

from support.etsi_suites import EXAMPLES
from support.tampering import ue
from support.tampering.bench import Bench
from support.tampering.checks import Rule, TamperingChecks
from support.tampering.message import Message
from support.tampering.wire import Wire

ANNEX_A = "Limit: only some tables of TS 34.229-1 annexes A and C are checked row by row."
PREAMBLE = "A preamble does not insist on the values of TS 34.229-1 annex A."
XCAP_CASES = "TC_(15_([1-579]|10a?|13|14[ab]|29)|G_15_[24]|J_15_4)"
"""Their bodies have no SIP, so the deregistration counts as part of the preamble."""
WAITING_CANCELLED = "TC_(15_28|J_15_2)"
EMERGENCY = "TC_(J_)?19_.*"


class UeBench(Bench):
    def tamperings(self, case):
        return [*super().tamperings(case), *ue.of_sip(self.points(case))]

    def _is_in_body(self):
        """The postamble fails a UE too, so the verdict does not tell the two apart."""
        return self._runs[0].sides[-1].root.own["vc_ims_part"] == ""


class TestUeUnderTampering(TamperingChecks):
    folder = EXAMPLES / "ims_ue"
    sample = 20
    harmless = (
        Rule(ANNEX_A, change="Accept: item dropped|Require: precondition dropped"),
        Rule(ANNEX_A, change="SDP (a=fmtp|b=R[RS]) (changed|dropped)"),
        Rule(ANNEX_A, change="SDP a=(max)?ptime (changed|dropped)", message="(?!INVITE).*"),
        Rule(ANNEX_A, change="P-Access-Network-Info: utran-cell-id-3gpp .*", case=r"TC_\d.*"),
        Rule(
            PREAMBLE,
            change="(Expires|P-Early-Media|Accept-Contact): .*|Contact: video dropped"
            "|SDP a=(max)?ptime .*|SDP b=AS dropped|P-Access-Network-Info: utran-cell-id-3gpp .*",
            phase="preamble",
        ),
        Rule(
            "No service depends on this feature tag here (TS 24.173 clause 5.2).",
            change=r"Contact: (video dropped|\+sip\.instance .*)",
            message="(200 )?UPDATE|(200 |183 )?re-INVITE|SUBSCRIBE|REFER|200 NOTIFY",
        ),
        Rule(PREAMBLE, change="Authorization: opaque dropped", phase="preamble|postamble"),
        Rule(ANNEX_A, change="Contact: video dropped", message="18. INVITE"),
        Rule("The UE's only SDP has any session id.", "SDP o= .*", case="TC_(12_13a|22_[5-8])"),
        Rule("The SDP may have a=rtcp-fb for trr-int or not.", change="SDP a=rtcp-fb dropped"),
        Rule(
            "The header is optional, or its value is the UE's choice.",
            change="Referred-By: dropped",
        ),
        Rule(
            "Only the session timer's test cases need a timer.",
            change="Session-Expires: dropped",
            case="TC_(?!22_[3578]).*",
        ),
        Rule(
            "The first request of a callee may have any number (RFC 3261 clause 12.2.1.1).",
            change="CSeq: lowered",
            message="BYE",
            case="TC_22_[56]",
        ),
        Rule(
            "The tester's PIXITs then name algorithms that the UE does not offer.",
            change="Security-Client: .*",
            verdict="inconc",
        ),
        Rule("A UE need not send 180 (TS 34.229-1 annex C.11).", "dropped", "180 INVITE"),
        Rule(
            "No service depends on this feature tag here (TS 24.173 clause 5.2).",
            change=r"Contact: \+g\.3gpp\.(smsip|icsi-ref) dropped",
        ),
        Rule(
            "No service depends on this feature tag here (TS 24.173 clause 5.2).",
            change=r"Contact: \+g\.3gpp\.icsi-ref changed",
            message="REGISTER|SUBSCRIBE|200 NOTIFY",
        ),
        Rule(
            "No service depends on this feature tag here (TS 24.173 clause 5.2).",
            change=r"Contact: \+g\.3gpp\.icsi-ref changed",
            message="INVITE",
            case=EMERGENCY,
        ),
        Rule(
            "No RTP flows under this SDP, and the next may have another port (RFC 3264 8.3.1).",
            change="SDP m= port changed",
            message="(183 )?INVITE|200 re-INVITE",
        ),
        Rule(
            "No RTP flows under this SDP, and the next may have another port (RFC 3264 8.3.1).",
            change="SDP m= port changed",
            message="200 UPDATE",
            case=WAITING_CANCELLED,
        ),
        Rule("A tuple's name is the UE's choice.", change="XML id changed"),
        Rule(
            "A REGISTER that refuses a challenge proves nothing (TS 24.229 clause 5.1.1.5.3).",
            change="Authorization: (algorithm|cnonce|nc|qop) dropped",
            case="TC_9_[12]",
            phase="body",
        ),
        Rule(
            "The header is optional, or its value is the UE's choice.",
            change="(Allow|Privacy): .*|Supported: (replaces|timer) dropped"
            "|P-Access-Network-Info: changed|Contact: user changed|Session-Expires: changed"
            "|Session-Expires: refresher .*|Security-Client: (item dropped|(spi-. )?changed)",
        ),
        Rule(
            "The header is optional, or its value is the UE's choice.",
            change="(Accept|Expires): dropped|Expires: changed|Contact: dropped",
            message="SUBSCRIBE|200 NOTIFY",
        ),
        Rule(
            "The UE chooses the numbers and tags with which it begins, and may skip a CSeq.",
            change="CSeq: raised|Call-ID: changed|(From|To): tag changed",
            message="BYE|SUBSCRIBE|REGISTER|(200 )?MESSAGE",
        ),
        Rule(
            "The UE chooses the numbers and tags with which it begins, and may skip a CSeq.",
            change="SDP o= (session changed|version raised)",
            message="INVITE",
        ),
        Rule(
            "The SDP is still a valid offer or answer with AMR (RFC 3264).",
            change="SDP (b=AS changed|m= format added|m= first format dropped|stream added)",
        ),
        Rule(
            "The SDP is still a valid offer or answer with AMR (RFC 3264).",
            change="SDP a=rtpmap encoding changed",
            message="INVITE",
        ),
        Rule(
            "A UE may or may not have its resources, and holds its media until it has.",
            change="SDP a=curr changed|SDP a=sendrecv made (inactive|sendonly)",
            message="(183 )?INVITE",
        ),
        Rule(
            "A UE may or may not have its resources, and holds its media until it has.",
            change="SDP a=curr changed",
            message="UPDATE|PRACK|re-INVITE",
        ),
        Rule(
            "A UE may or may not have its resources, and holds its media until it has.",
            change="SDP a=sendrecv made .*",
            message="200 UPDATE",
            case=WAITING_CANCELLED,
        ),
        Rule(
            "A request that changes nothing is a refresh.",
            change="doubled",
            message="UPDATE|re-INVITE",
        ),
        Rule(
            "A request that changes nothing is a refresh.",
            change="doubled",
            message="REGISTER",
            case="TC_(8_2|8_16|19_5_[678])",
        ),
        Rule(
            "RFC 3261 clause 9.2 only recommends the tag of the INVITE's responses.",
            change="To: tag changed",
            message="200 CANCEL",
        ),
        Rule(
            "A response to CANCEL needs no access information (TS 24.229 clause 5.1.2A.2).",
            change="P-Access-Network-Info: dropped",
            message="200 CANCEL",
        ),
        Rule("A deregistration needs no Supported.", change="Supported: .*", message="REGISTER"),
        Rule("A UE need not deregister.", change="dropped", message="REGISTER", phase="postamble"),
        Rule("A UE need not deregister.", change="dropped", message="REGISTER", case=XCAP_CASES),
    )
    illegal = (
        Rule(
            "Limit: a refresh that crosses the refusal is taken for the new registration.",
            change="extra refresh of the registration",
            case="TC_(12_2a|19_3_[34])",
            verdict="fail",
        ),
        Rule(
            "Without a location, the body is SDP alone (TS 34.229-1 annex A.2.1).",
            change="SDP in a multipart",
            message="(re-)?INVITE",
            verdict="fail",
        ),
        Rule(
            "The test case says who refreshes, and by which method.",
            change="extra refresh by .*",
            case="TC_22_[24567]",
            verdict="fail",
        ),
        Rule(
            "A UE must not alert before its preconditions are met (RFC 3312 clause 6).",
            change="after an extra 180",
            message="183 INVITE",
            verdict="fail",
        ),
        Rule(
            "It goes the way of the emergency REGISTER, outside the security associations.",
            change="extra new OPTIONS",
            message="REGISTER",
            case=EMERGENCY,
            verdict="fail",
        ),
    )

    @classmethod
    def sample_of(cls, case):
        """Those of annexes G and J have the body of another."""
        return 4 if case[3].isalpha() else cls.sample

    @classmethod
    @cache
    def bench(cls):
        return UeBench(cls.folder, cls.parameters)


@pytest.fixture
def bench():
    return TestUeUnderTampering.bench()


@pytest.mark.parametrize(
    ("case", "message", "change", "words"),
    [
        ("TC_15_25", "REFER", "doubled", "the UE has sent REFER to sip:User-C-Contact"),
        ("TC_12_12", "INVITE", "Via: transport changed", "via-transport"),
        ("TC_12_12", "UPDATE", "SDP under the old version", "origin-version"),
        ("TC_12_12", "BYE", "extra new MESSAGE, late in the quiet time", "After the last step"),
        ("TC_12_12", "ACK", "BYE before the user hangs up", "the UE has sent BYE"),
        ("TC_12_12", "ACK", "request in a call that does not exist", "another Call-ID"),
        ("TC_15_27", "180 INVITE", "repeated under another tag", "the same tag in each"),
        ("TC_8_1", "200 NOTIFY", "second subscription to reg", "the UE has sent SUBSCRIBE"),
        ("TC_8_1", "200 NOTIFY", "followed by what is not SIP", "message-syntax"),
    ],
)
def test_a_fault_fails_for_the_right_reason(bench, case, message, change, words):
    outcome = bench.attempt(case, chosen(bench, case, message, change))
    assert outcome.verdict == "fail" and words in outcome.reason, str(outcome)


@pytest.mark.parametrize(
    ("case", "message", "change", "response"),
    [
        ("TC_12_12", "ACK", "extra refresh by re-INVITE", 200),
        ("TC_12_12", "ACK", "extra idle UPDATE", 200),
        ("TC_12_13", "200 UPDATE", "extra new OPTIONS", 200),
        ("TC_18_1", "MESSAGE", "extra refresh of the registration", 200),
        ("TC_18_1", "MESSAGE", "extra refresh of the subscription", 200),
        ("TC_18_1", "MESSAGE", "extra PUBLISH", 200),
        ("TC_18_1", "MESSAGE", "extra SUBSCRIBE for presence", 489),
    ],
)
def test_a_harmless_request_is_answered(bench, case, message, change, response):
    tampering, statuses = chosen(bench, case, message, change), []
    wire = Wire(tampering)

    def listen(data, from_stand_in):
        sent = Message.read(data)
        if sent and not from_stand_in and sent.branch == tampering.added.branch:
            statuses.append(sent.status)
        return wire(data, from_stand_in)

    assert bench.run(case, listen)[0] == "pass"
    assert statuses == [response]


def chosen(bench, case, message, change):
    """The last of its kind in the test body."""
    wanted = message, change, "body"
    return [e for e in tamperings_of(bench, case) if (e.label, e.change, e.phase) == wanted][-1]


@cache
def tamperings_of(bench, case):
    return bench.tamperings(case)


@pytest.mark.parametrize(
    ("case", "verdict", "tamper"),
    [pytest.param(*row[1:], id=row[0]) for row in ue.OF_A_WHOLE_RUN],
)
def test_media_settings_and_short_messages(bench, case, verdict, tamper):
    changed = []

    def of_the_phone(data, from_stand_in):
        sent = tamper(data) if from_stand_in else None
        changed.append(sent not in (None, [data]))
        return sent

    found, reason = bench.run(case, of_the_phone)
    assert any(changed)
    assert found == verdict, reason


def test_a_script_that_does_not_enforce_the_sequence_ignores_other_requests(ttcn):
    script = """
      import from IMS all;
      modulepar boolean px_strict := false;
      testcase tc() runs on IMS_PTC system IMS_System {
        if (px_strict) { f_ims_enforce_sequence() }
        f_ims_preamble();
        f_ims_begin_body();
        f_ims_user(m_mmi("TRIGGER_SMS"));
        f_ims_await_user();
        f_ims_postamble();
      }"""
    ttcn.write({"script.ttcn": script})
    options = "script.ttcn", "-I", EXAMPLES / "ims_ue", "--sut", "phone.f_phone", "--simulate"
    assert ttcn("run", *options).verdicts == {"script.tc": "pass"}
    strict = ttcn("run", *options, "-ppx_strict=true")
    assert "the UE has sent MESSAGE" in strict.reasons["script.tc"]
    assert strict.verdicts == {"script.tc": "fail"}


def test_no_test_case_goes_round_the_strict_preambles():
    paths = (EXAMPLES / "ims_ue").rglob("*.ttcn")
    starting = [e.name for e in paths if re.search(r"f_ims_(preamble|switch_on)", e.read_text())]
    assert starting == ["preambles.ttcn"]


@pytest.mark.slow
@pytest.mark.parametrize("of_the_phone", [True, False])
def test_garbled_bytes_are_no_error_of_the_tester_or_the_stand_in(bench, of_the_phone):
    wrong = []
    # The others share a body with one of these, or wait for long timers while media flows.
    for case in filter(re.compile(r"TC_(?!22_|19_5_)\d").match, bench.cases):
        random, writes = Random(case), writes_in(bench, case, of_the_phone)
        for data, is_in_body in random.choices(writes, k=2):
            garbled = ue.garbled(data, random)
            verdict, reason = bench.run(case, lambda e, _, a=data, b=garbled: [b if e == a else e])
            if verdict == "error" or (verdict == "inconc" and is_in_body and of_the_phone):
                wrong.append(f"{case}: {verdict} {reason}\n{garbled}")
    assert not wrong, "\n".join(wrong)


def writes_in(bench, case, of_the_phone):
    """Those of SIP and HTTP in a clean run."""
    writes = []

    def note(data, from_stand_in):
        if from_stand_in == of_the_phone and re.search(rb"SIP/2\.0|HTTP/1\.1", data):
            writes.append((data, bench._is_in_body()))

    bench.run(case, note)
    return writes
