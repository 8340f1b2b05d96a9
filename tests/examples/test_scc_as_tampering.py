import pytest

from support.etsi_suites import EXAMPLES
from support.tampering.checks import Rule, TamperingChecks
from support.tampering.wire import Tampering, replacing

INDICATORS = "(Feature-Caps|Accept|Recv-Info|Supported|P-Early-Media|P-Access-Network-Info)"


class TestSccAsUnderTampering(TamperingChecks):
    folder = EXAMPLES / "scc_as"
    sample = 65
    harmless = (
        Rule(
            "Only the purposes that list an indicator ask for it. faults.csv holds them to that.",
            change=f"{INDICATORS}: .*",
        ),
        Rule("Allow is optional, and no purpose names it.", change="Allow: .*"),
        Rule(
            "A server may give a Contact of its own, unless the purpose names one.",
            change=r"Contact: (user changed|\+.*)",
        ),
        Rule(
            "A server chooses its own Record-Route entry. The monitor holds it to ours.",
            change="Record-Route: (.* changed|item dropped|reversed)",
        ),
        Rule("No purpose is about charging a call.", "P-Charging-Vector: .*", "INVITE"),
        Rule(
            "Only GEN_INV_03 asks for an identity in a 180 or on the target leg.",
            change="P-Asserted-Identity: dropped",
            message="(18.|200) INVITE",
        ),
        Rule(
            "A server chooses its o= line. Where proxies are, the monitor lets a version skip.",
            change="SDP o= (session changed|version raised)",
        ),
        Rule(
            "A sender chooses its first CSeq and RSeq, and its last may leave a gap.",
            change="(CSeq|RSeq): raised|CSeq: lowered",
        ),
        Rule("No purpose passes a Reason on.", change="Reason: .*"),
        Rule("A sender may require an extension.", change="Require: unknown option"),
        Rule(
            "Another tag is another fork, or is in no dialog.",
            change="To: tag changed",
            message="[1-5].. INVITE|200 (REGISTER|CANCEL|OPTIONS)",
        ),
        Rule("The 183 has given the dialog its target.", "Contact: dropped", "180 INVITE"),
        Rule(
            "The registrar chooses the expiry, and only the RSC purposes ask for the binding.",
            change="Contact: (dropped|expires changed)",
            message="200 REGISTER",
        ),
        Rule(
            "The first REGISTER only removes what an earlier run may have left.",
            change="status changed to .*",
            message="200 REGISTER",
            case=".*RSC_REG.*",
            phase="preamble",
        ),
        Rule(
            "No purpose names the parties or route of a MESSAGE, nor these parts of it.",
            change="(From|To|Call-ID): .*changed|Route: .*|CSeq: .*|XML CS2PS-ATU-STI .*"
            "|Accept-Contact: (explicit|require) dropped|P-Charging-Vector: changed",
            message="MESSAGE",
        ),
        Rule(
            "The preamble needs only that this comes. Other purposes judge what it says.",
            change="(Accept-Contact|Content-Type|P-[A-Za-z-]+|Refer-To|Refer-Sub|Require): .*"
            "|XML .*|body .*",
            message="MESSAGE|REFER",
            phase="preamble",
        ),
        Rule(
            "A server chooses its Refer-To, and norefersub may be in Supported or Require.",
            change="Refer-To: user changed|Require: (changed|dropped)",
            message="REFER",
        ),
        Rule(
            "The test equipment is the last hop that this request has to make.",
            change="Max-Forwards: zero",
            message="ACK|PRACK|CANCEL|MESSAGE|BYE|re-INVITE",
        ),
        Rule(
            "What a stream with port 0 says is ignored (RFC 3264 clause 8.2).",
            change="SDP ([ab]=.*|m= (format.*|protocol changed))",
            message="re-INVITE",
            case=".*(CON_RIN|MED_RIN).*",
        ),
        Rule(
            "The purpose asks only for the kinds of media.",
            change="SDP [abcm]=.*",
            message="200 OPTIONS",
        ),
        Rule(
            "The purpose takes any provisional response.",
            change="status changed to 181",
            message="18. INVITE",
        ),
        Rule(
            "No purpose names the status with which this leg ends.",
            change="status changed to (403|500)",
            message="48. INVITE",
            case=".*(PPT_BYE_02|SRA_CAN_01|TER_BYE_01)",
        ),
        Rule("The status is 403 already.", "status changed to 403", "403 REFER"),
        Rule(
            "The purpose ends before the server has to release this leg.",
            change="dropped",
            message="BYE|CANCEL",
            case=".*(PCT_REF_01|PCT_INV_0[34]|SRA_INV_04|SRA_BYE_0[23]|TER_BYE_01|CPT_INV_1[234])",
        ),
        Rule(
            "The flow is over. The postamble takes any request and any final response.",
            phase="postamble",
        ),
    )
    illegal = (
        Rule(
            "The purpose lists Content-Length.",
            change="no Content-Length",
            case=".*(CPT_INV_0[12]|CPT_RIN_01|MED_RIN_01|MED_OPT_01)",
            verdict="fail",
        ),
    )


def attempt(case, label, change):
    """Changes the last such message before the postamble."""
    bench, case = TestSccAsUnderTampering.bench(), f"TC_ISC_SCCAS_{case}"
    point = [e for e in bench.points(case) if e.label == label and e.phase != "postamble"][-1]
    made = change(point)
    tampering = made if isinstance(made, Tampering) else replacing(point, "changed", *made)
    return bench.attempt(case, tampering)


def in_sdp(*pairs):
    def change(point):
        sdp = point.message.sdp
        for old, new in pairs:
            assert old in sdp
            sdp = sdp.replace(old, new)
        return [point.message.with_sdp(sdp)]

    return change


def without_body(point):
    return [point.message.with_body("")]


def to_another_user(point):
    return [point.message.with_uri("sip:other@ims.example")]


def as_info(point):
    renamed = point.message.with_header("CSeq", f"{point.message.number} INFO")
    return [renamed.with_uri(point.message.uri)]


def without(name):
    return lambda point: [point.message.without(name)]


def bye_to_the_remote_party(point):
    remote = next(each for each in point.legs if each.is_caller)
    return Tampering("added", False, point, added=point.request("BYE", remote))


def after_a_bare(status):
    def change(point):
        bare = point.message.with_body("").without("RSeq", "Require", "Feature-Caps")
        return [bare.with_start(f"SIP/2.0 {status} Extra"), (0.1, point.message)]

    return change


def in_a_multipart(point):
    parts = [
        "Content-Type: text/plain\r\nContent-Disposition: render;handling=optional\r\n\r\nHello",
        f"Content-Type: application/sdp\r\n\r\n{point.message.sdp}",
    ]
    body = "".join(f"--b\r\n{each}\r\n" for each in parts) + "--b--\r\n"
    return [point.message.with_body(body, "multipart/mixed;boundary=b")]


@pytest.mark.parametrize(
    ("case", "label", "change", "words"),
    [
        ("ORI_INV_01", "INVITE", without_body, "there is no SDP"),
        ("ORI_INV_01", "INVITE", without("Record-Route"), "not anchored"),
        ("TER_INV_01", "INVITE", to_another_user, "the Request-URI is sip:other@"),
        ("TER_INV_01", "INVITE", without("P-Asserted-Identity"), "P-Asserted-Identity"),
        ("PCT_UPD_01", "UPDATE", in_sdp(("/8000", "/16000"), ("a=fmtp", "a=x")), "amr/16000"),
        ("PCT_UPD_01", "UPDATE", in_sdp(("a=fmtp", "a=x")), "the fmtp none"),
        ("PCT_UPD_01", "180 INVITE", in_sdp(("b=AS:29", "b=AS:9")), "the bandwidth AS:9"),
        ("SRA_INV_02", "INVITE", in_sdp(("a=sendrecv", "a=inactive")), "Preamble: stream 1"),
        ("MED_BYE_01", "BYE", bye_to_the_remote_party, "the flow does not have"),
        ("PPT_CAN_01", "487 INVITE", lambda _: [], "no 487"),
        ("MED_BYE_01", "re-INVITE", as_info, "Preamble: INFO with the Call-ID"),
        ("PPT_RIN_01", "ACK", lambda _: [], "ack-missing"),
        ("MED_BYE_01", "BYE", without("CSeq"), "CSeq"),
        ("ORI_INV_01", "INVITE", lambda e: [e.message.with_header("CSeq", "1 BYE")], "CSeq"),
        ("PCT_UPD_01", "UPDATE", lambda e: [e.message.with_header("CSeq", "x UPDATE")], "CSeq"),
        ("ORI_INV_02", "183 INVITE", without("To"), "To"),
    ],
)
def test_a_fault_fails_and_the_reason_names_it(case, label, change, words):
    outcome = attempt(case, label, change)
    assert outcome.verdict == "fail", outcome
    assert words in outcome.reason


@pytest.mark.parametrize(
    ("case", "label", "change"),
    [
        ("PCT_UPD_01", "UPDATE", in_sdp(("AMR/8000/1", "amr/8000"))),
        ("PCT_UPD_01", "UPDATE", in_a_multipart),
        ("ORI_INV_01", "INVITE", in_a_multipart),
        ("PCT_RES_02", "180 INVITE", in_a_multipart),
        ("PCT_RES_02", "180 INVITE", after_a_bare(183)),
        ("CPT_INV_09", "180 INVITE", after_a_bare(180)),
        ("GEN_INV_02", "183 INVITE", after_a_bare(183)),
    ],
)
def test_a_legal_variation_passes(case, label, change):
    outcome = attempt(case, label, change)
    assert outcome.verdict == "pass", outcome
