"""The UE suite against a stand-in whose messages depart from TS 34.229-1 annex A."""

import re
from functools import cache

import pytest

from pyttcn.stdlib.ims.default_messages.functions import TABLES
from pyttcn.stdlib.ims.default_messages.message import FACTS
from support.etsi_suites import EXAMPLES
from support.tampering import annex_a
from support.tampering.annex_a import EVERY_FEATURE, adding, dropping, editing, run
from support.tampering.message import Message

FIRST_REGISTER, PROTECTED_REGISTER = "^REGISTER.*CSeq: 1 ", "^REGISTER.*CSeq: 2 "
INVITE = "^INVITE"
SECOND_USER = editing("PublicId1", "PublicId2")
WITH_ROUTE = adding("Route: <sip:127.0.0.1:15060;lr>")

WITHOUT_EVENTS = editing(r" 10[01](?=[ \r])|a=(rtpmap|fmtp):10[01] .*\n", "")


def both(first, second):
    return lambda message: second(first(message))


@pytest.mark.parametrize(
    ("case", "where", "change", "reason"),
    [
        ("TC_12_12", INVITE, dropping("Accept-Contact"),
         "(INVITE): Accept-Contact must have the feature tag +g.3gpp.icsi-ref="
         '"urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel" (TS 34.229-1 annex A.2.1, condition '
         "A3 AND A4 AND normal), but the header is absent"),
        ("TC_12_12", INVITE, WITHOUT_EVENTS, "telephone-event"),
        ("TC_12_12", INVITE, editing("a=fmtp.*\n", ""), "a=fmtp must be present"),
        ("TC_12_12", INVITE, editing("b=RS.*\n", ""), "b=RS must be present"),
        ("TC_12_12", INVITE, editing("b=RR.*\n", ""), "b=RR must be present"),
        ("TC_12_12", INVITE, editing("ptime:20", "ptime:40"), "but the SDP has a=ptime:40"),
        ("TC_12_12", INVITE, editing(r"3gpp=\w+", "3gpp=unknown"), "and the cell if it has cells"),
        ("TC_8_1", PROTECTED_REGISTER, editing("600000", "3600"), "Expires must be 600000"),
        ("TC_8_1", "^REGISTER", WITH_ROUTE, "Route must be absent (TS 34.229-1 annex A.1.1)"),
        ("TC_8_1", "^REGISTER", editing(";rport", ""), "Via must have rport"),
        ("TC_19_1_1", INVITE, editing("<cid:.*>", "<https://lis.example/1>"), "must be a cid URL"),
        ("TC_19_1_1", INVITE, editing("(<cid:.*>)", r"\1, <sip:lis.example>"), "must be a cid URL"),
    ],
)  # fmt: skip
def test_a_failure_names_the_header_the_rule_and_its_clause(case, where, change, reason):
    verdict, found = run(case, where, change)
    assert verdict == "fail" and reason in found, found


@pytest.mark.slow
@pytest.mark.parametrize("breach", annex_a.breaches(TABLES), ids=str)
def test_each_row_can_be_broken(breach):
    verdict, reason = run(breach.case, breach.where, breach.change, *breach.pics)
    assert verdict == "fail" and re.search(breach.reason, reason), reason


OCTET_ALIGNED = r"\1 110\2a=rtpmap:110 AMR/8000\r\na=fmtp:110 octet-align=1; mode-set=7\r\n"
LEGAL = [
    ("the ISIM's second identity", "TC_8_1", "^REGISTER", SECOND_USER),
    ("no rport once protected", "TC_8_1", PROTECTED_REGISTER, editing(";rport", "")),
    ("no port in the first Contact", "TC_8_1", FIRST_REGISTER,
     editing(r"(phone@[\d.]+):\d+", r"\1")),
    ("both expiries", "TC_8_1", "^REGISTER.*600000",
     editing("(Contact: .*)\r", "\\1;expires=600000\r")),
    ("an expiry only in Contact", "TC_8_1", "^REGISTER.*600000",
     both(dropping("Expires"), editing("(Contact: .*)\r", "\\1;EXPIRES = 600000\r"))),
    ("no Accept in SUBSCRIBE", "TC_8_1", "^SUBSCRIBE", dropping("Accept")),
    ("a tag that says TRUE", "TC_12_12", "Contact", editing(";video", ';VIDEO="TRUE"')),
    ("small escapes", "TC_12_12", "icsi-ref", editing("%3A", "%3a")),
    ("spaces around =", "TC_12_12", "icsi-ref", editing("icsi-ref=", "icsi-ref = ")),
    ("compact names", "TC_12_12", INVITE,
     both(editing("Accept-Contact:", "a:"), editing("Supported:", "k:"))),
    ("more media types, in another order", "TC_12_12", INVITE,
     editing("Accept: .*\r", "Accept: Application/3GPP-IMS+XML, a/b\r\nAccept: application/sdp\r")),
    ("a quoted cell", "TC_12_12", "cell-id", editing(r"3gpp=(\w+)", r'3GPP="\1"')),
    ("a tel URI beside the preferred identity", "TC_12_12", INVITE,
     adding("P-Preferred-Identity: <tel:+331234567>, <sip:PublicId1@3gpp.org>")),
    ("codecs in small letters, with no channels", "TC_12_12", "v=0",
     editing(r"(AMR[^/]*/\d+)/1", lambda found: found[1].lower())),
    ("parameters in another order", "TC_12_12", "v=0",
     editing("(mode-change-capability=2); max-red=220", r"MAX-RED=0;\1")),
    ("a further payload type for AMR", "TC_12_2", INVITE,
     editing(r"(?s)(m=audio[^\r]*)(.*?)(?=a=rtpmap)", OCTET_ALIGNED)),
    ("no RTCP from senders", "TC_12_12", "v=0", editing(r"b=RS:\d+", "b=RS:0")),
]  # fmt: skip


@pytest.mark.parametrize(
    ("case", "where", "change"), [pytest.param(*row[1:], id=row[0]) for row in LEGAL]
)
def test_a_legal_variation_passes(case, where, change):
    verdict, reason = run(case, where, change)
    assert verdict == "pass", reason


def test_a_preamble_takes_any_legal_registration():
    def unusual(message):
        changed = editing(
            r"600000|;rport|;\+g.3gpp[^;\r]*|;video", lambda e: "3600" * e[0].isdigit()
        )
        return WITH_ROUTE(changed(message)) if message.method == "REGISTER" else changed(message)

    assert run("TC_12_12", "^(REGISTER|SUBSCRIBE)", unusual)[0] == "pass"
    assert run("TC_8_1", "^(REGISTER|SUBSCRIBE)", unusual)[0] == "fail"


@pytest.mark.slow
@pytest.mark.parametrize("name", EVERY_FEATURE)
def test_a_feature_is_required_only_by_its_pics(name):
    def plain(message):
        return editing(r";(audio|video|\+g.3gpp.(?!icsi)[^;\r]*)|, gruu", "")(message)

    case = "TC_12_12" if name.startswith("pc_SRVCC") else "TC_8_1"
    off = [f"{each}=false" for each in EVERY_FEATURE]
    assert run(case, "Contact", plain, *off, f"{name}=true")[0] == "fail"


@pytest.mark.slow
@pytest.mark.parametrize("case", ["TC_8_1", "TC_12_12", "TC_12_13"])
def test_a_phone_with_no_feature_needs_none(case):
    names = *EVERY_FEATURE, "pc_EarlyMedia", "pc_SessionTimer", "pc_AMR_WB"
    verdict, reason = annex_a.bench(*(f"{each}=false" for each in names)).run(case, lambda *_: None)
    assert verdict == "pass", reason


@cache
def sent_by_the_network(case):
    sent = []
    verdict, reason = annex_a.bench(*annex_a.FULL_PICS, "pc_GRUU=true").run(
        case, lambda data, from_stand_in: None if from_stand_in else sent.append(Message.read(data))
    )
    assert verdict == "pass", reason
    joined = (e.with_headers((name, e[name]) for name in e.names) for e in sent if e)
    return [bytes(each).decode() for each in joined]


PCSCF = r"<sip:127.0.0.1:\d+;lr>"
FAR = "<sip:pcscf.other.com;lr>, <sip:scscf.other.com;lr>, <sip:orig@scscf.3gpp.org;lr>"


@pytest.mark.parametrize(
    ("case", "start", "lines"),
    [
        ("TC_8_1", "SIP/2.0 401", [
            'WWW-Authenticate: .*opaque="',
            "Security-Server: .*q=0.9;alg=hmac-sha-1-96.*q=0.7;alg=hmac-md5-96"]),
        ("TC_8_1", "SIP/2.0 200", [
            "P-Associated-URI: .*Id1.*Id2.*Id3.*<tel:", "Service-Route: <sip:scscf.3gpp.org;lr>",
            f"Path: {PCSCF}", "Feature-Caps: .*atcf.*cs2ps-srvcc",
            'Contact: .*pub-gruu="sip:PublicId1@3gpp.org;gr=.*temp-gruu=".*;gr";expires=600000']),
        ("TC_8_1", "NOTIFY", [
            "Via: .*scscf.3gpp.org", "Max-Forwards: 69", "CSeq: 1 ",
            "Contact: <sip:scscf.3gpp.org>",
            r".*aor='tel:[^>]*><contact[^>]*'created'.*pub-gruu"]),
        ("TC_12_12", "SIP/2.0 183", [
            f"Record-Route: {FAR}, {PCSCF}", "Contact: .*icsi-ref.*;audio;video",
            "Feature-Caps: .*pre-alerting", "a=ptime:20", "a=maxptime:240"]),
        ("TC_12_12", "SIP/2.0 180", ["Feature-Caps: .*srvcc-alerting"]),
        ("TC_12_13", "INVITE", [
            "Via: .*scscf1.*scscf2.*pcscf2.*caller.3gpp.org:6543", "Supported: 100rel, timer",
            f"Record-Route: {PCSCF}, <sip:term@scscf1.*orig@scscf2.*pcscf2", "P-Called-Party-ID: ",
            "Contact: .*icsi-ref.*;audio;video", "Feature-Caps: .*srvcc-alerting"]),
        ("TC_12_13", "BYE", ["Via: .*caller.3gpp.org"]),
        ("TC_19_1_1", "SIP/2.0 180", [
            f"Record-Route: <sip:orig@ecscf.other.com;lr>, {PCSCF}",
            "P-Asserted-Identity: <tel:112>"]),
    ],
)  # fmt: skip
def test_the_network_sends_its_default_messages(case, start, lines):
    first = next(each for each in sent_by_the_network(case) if each.startswith(start))
    assert [each for each in lines if not re.search(f"(?m)^{each}", first)] == [], first


def test_every_condition_is_defined():
    def terms(text):
        return set(filter(None, re.split(", | AND |NOT ", text)))

    module = (EXAMPLES.parent / "stdlib" / "ims" / "IMS_DefaultMessages.ttcn").read_text()
    known = {*FACTS, *re.findall(r'"(pc_\w+)", \1\)', module)}
    for table in TABLES:
        assert {term for row in table.rows for term in terms(row.condition)} == {*table.conditions}
        assert {term for text in table.conditions.values() for term in terms(text)} <= known


@pytest.mark.slow
def test_a_script_chooses_what_it_enforces(ttcn):
    script = """
      import from IMS all;
      function f_register() runs on IMS_PTC {
        f_ims_switch_on(); f_ims_begin_body(); f_ims_register(); f_ims_reg_event();
        f_ims_postamble();
      }
      testcase tc_not_enforced() runs on IMS_PTC system IMS_System { f_register() }
      testcase tc_enforced() runs on IMS_PTC system IMS_System {
        f_ims_enforce_default_messages(); f_register();
      }
      testcase tc_waived() runs on IMS_PTC system IMS_System {
        f_ims_enforce_default_messages(); f_ims_waive_default("Via"); f_register();
      }
      testcase tc_misspelt() runs on IMS_PTC system IMS_System { f_ims_waive_default("Vie") }
      testcase tc_late() runs on IMS_PTC system IMS_System {
        f_ims_switch_on(); f_ims_enforce_default_messages();
      }"""
    tamper = "def tamper(data, from_stand_in):\n    return [data.replace(b';rport', b'')]"
    ttcn.write({"s.ttcn": script, "t.py": tamper})
    options = "-I", EXAMPLES / "ims_ue", "--sut", "phone.f_phone", "--simulate", "--tamper", "t.py"
    outcome = ttcn("run", "s.ttcn", *options)
    assert list(outcome.verdicts.values()) == ["pass", "fail", "pass", "error", "error"]
    assert "no default message has a row 'Vie'" in outcome.reasons["s.tc_misspelt"]
