"""Typed templates on SIP and HTTP bodies: what matches, and how a mismatch is named."""

import pytest

NS = "urn:ietf:params:xml:ns:reginfo"
CONTACT = "<contact id='c' state='active' event='created'><uri>sip:x</uri></contact>"
DOCUMENT = (
    f"<reginfo xmlns='{NS}' version='0' state='full'>"
    "<registration aor='sip:a' id='1' state='init'/>"
    f"<registration aor='sip:b' id='2' state='active'>{CONTACT}</registration></reginfo>"
)
SCRIPT = """
import from SIP all; import from HTTP all; import from XML all;
import from XML_Reginfo all; import from XML_3GPP all;
type record Vendor { integer rank } with { encode "XML"; variant "namespace as 'urn:v'" }
template Reginfo mw_b(template ReginfoContact p) :=
  { registrations := superset({ aor := "sip:b", contacts := { p }, ... }), ... }
template Reginfo mw_x := mw_b({ uri := "sip:x", ... });
const Reginfo c_empty := { 0, full, omit, {}, omit };
function f_parts(Utf8Text p) return MessageBody {
  return valueof(m_multipart({ m_mime_part("application/sdp", { sdpMessageBody := "v=0" }),
    m_xml_part(c_ims_cw_type, ImsCw:{ ... }), m_mime_part("multipart/mixed", { mimeMessageBody :=
      { "inner", { m_mime_part(c_reginfo_type, { xmlBody := p }) }, omit } }) }));
}
"""


def body(old="", new=""):
    assert old in DOCUMENT
    return f'MessageBody:{{ xmlBody := "{DOCUMENT.replace(old, new)}" }}'


def octets(encoding, text=DOCUMENT):
    return f"'{text.encode(encoding).hex()}'O"


VENDOR = "</uri><v:Vendor xmlns:v='urn:v'><rank xmlns=''>1</rank></v:Vendor>"
PREFIXED = DOCUMENT.replace("<", "<r:").replace("<r:/", "</r:").replace("xmlns", "xmlns:r")
LATIN = f"<?xml version='1.0' encoding='ISO-8859-1'?><!-- é -->{DOCUMENT}"
PLACE = "/reginfo/registration[2]/contact"
X = "mw_xml(mw_x)"
RANKED = (
    "mw_xml(mw_b({{ extensions := {{ others := {{ like_xml(Vendor:{{ {} }}) }}, ... }}, ... }}))"
)
# The value, the template, and what the explanation says; "true" is that of a match.
MATCHES = {
    "plain": (body(), X, "true"),
    "prefixed": (body(DOCUMENT, PREFIXED), X, "true"),
    "spaced": (body("><", ">\n <!-- c --> <"), X, "true"),
    "spaced_value": (body("sip:x", "\n sip:x\n"), X, "true"),
    "extended": (body("</uri>", VENDOR), X, "true"),
    "foreign_attribute": (body("version", "xmlns:v='urn:v' v:a='1' version"), X, "true"),
    "typed_extension": (body("</uri>", VENDOR), RANKED.format(1), "true"),
    "nested_part": (f'f_parts("{DOCUMENT}")', X, "true"),
    "utf_16": (f"MessageBody:{{ commonBinary := {octets('utf-16')} }}", X, "true"),
    "latin_1": (f"MessageBody:{{ commonBinary := {octets('latin-1', LATIN)} }}", X, "true"),
    "http": (f'HttpBody:{{ text := "{DOCUMENT}" }}', "mw_http_xml(mw_x)", "true"),
    "http_octets": (f"HttpBody:{{ octets := {octets('utf-16')} }}", "mw_http_xml(mw_x)", "true"),
    "sent": ("m_xml(Reginfo:{ version := 0, state := full, ... })", "mw_xml(c_empty)", "true"),
    "element": (body("sip:x", "sip:y"), X, f'{PLACE}/uri to be "sip:x", but got "sip:y"'),
    "attribute": (body(), "mw_xml(mw_b({ event := expired, ... }))", f"{PLACE}/@event to be exp"),
    "absent": (
        body(),
        "mw_xml(mw_b({ retry_after := ?, ... }))",
        f"{PLACE}/@retry-after to be present, but it is absent",
    ),
    "absent_in_a_group": (
        body(),
        "mw_xml(mw_b({ extensions := { pub_gruu := ?, ... }, ... }))",
        f"{PLACE}/pub-gruu to be present",
    ),
    "forbidden": (
        body("</uri>", VENDOR),
        "mw_xml(mw_b({ extensions := { others := omit, ... }, ... }))",
        f"{PLACE}/* to be absent",
    ),
    "in_an_extension": (body("</uri>", VENDOR), RANKED.format(2), f"{PLACE}/Vendor/rank to be 2"),
    "number": (body(CONTACT, CONTACT * 2), X, f"{PLACE} to be 1 in number"),
    "in_a_part": (f'f_parts("{DOCUMENT.replace(":x<", ":y<")}")', X, f"{PLACE}/uri to be"),
    "broken_part": (f'f_parts("{DOCUMENT[:-1]}")', X, "not well formed"),
    "broken": (body("</reginfo>"), "mw_xml(Reginfo:?)", "not well formed"),
    "broken_and_complement": (body("</reginfo>"), "mw_xml(complement(c_empty))", "not well"),
    "dtd": (body("<reginfo", "<!DOCTYPE r><reginfo"), X, "DTD is refused"),
    "bad_value": (body("created", "made"), X, f"breaks the type at {PLACE}/@event: 'made'"),
    "lacking": (body("<uri>sip:x</uri>"), X, f"breaks the type at {PLACE}: expected <"),
    "surplus": (body("</uri>", "</uri><url/>"), X, f"at {PLACE}: unexpected element"),
    "other_namespace": (body(NS, "urn:o"), X, "but found <{urn:o}reginfo>"),
    "as_text": (f'MessageBody:{{ commonText := "{DOCUMENT}" }}', X, "a body that is not XML"),
    "as_octets": (f"MessageBody:{{ commonBinary := {octets('utf-8')} }}", X, "is not XML"),
}
ERRORS = {
    "m_xml(Reginfo:{ version := 0, ... })": "Reginfo.state needs a value to be sent, but it is ?",
    "m_xml(Reginfo:{ (0, 1), full, *, {}, * })": "Reginfo.version needs a value",
    "m_xml(mw_x)": "needs a value",
    'mw_xml("<a/>")': 'is no type with encode "XML"',
}
EXCHANGE = """
function f_peer() runs on UserAgent {
  f_open(p_local := "127.0.0.1:5062");
  var Dialog dialog := f_await_subscribe("reg");
  f_notify(dialog, "", f_parts(f_xml_encode(c_empty)));
  f_notify(dialog, "", m_xml(c_empty), "Content-Type: " & c_reginfo_type);
  f_notify(dialog);
}
testcase tc_exchange() runs on UserAgent {
  var Reginfo state; var ImsCw waiting; var UssdData none_;
  UserAgent.create.start(f_peer());
  var Dialog dialog := f_subscribe("127.0.0.1:5062", "reg");
  var Request notify := f_accept(dialog, NOTIFY_E, p_body := mw_xml(c_empty));
  if (not (f_xml_body(notify.messageBody, state) and state == c_empty
           and f_xml_body(notify.messageBody, waiting) and not f_xml_body(notify.messageBody, none_)
           and not f_xml_body(omit, state) and not f_xml_decode("<", state)
           and f_http_xml({ text := f_xml_encode(c_empty) }, state))) { testcase.stop }
  expect sip.receive(mw_request(dialog, NOTIFY_E, ?, mw_xml(c_empty))) -> value notify;
  f_respond(notify);
  f_await_notify(dialog, p_body := mw_xml(Reginfo:?));
}
"""


def test_typed_templates(ttcn):
    cases = {name: f"match({value}, {wanted})" for name, (value, wanted, _) in MATCHES.items()}
    cases |= {f"error_{number}": call for number, call in enumerate(ERRORS)}
    script = "".join(
        f"testcase tc_{name}() runs on UserAgent {{ setverdict(fail, {call}) }}\n"
        for name, call in cases.items()
    )
    run = ttcn("run", "t.ttcn", "--simulate", files={"t.ttcn": SCRIPT + script + EXCHANGE})
    assert run.report, run.stderr
    for name, (_, _, expected) in MATCHES.items():
        reason = run.reasons[f"t.tc_{name}"]
        assert expected in reason and ("false" in reason) == (expected != "true"), name
    for number, expected in enumerate(ERRORS.values()):
        assert run.verdicts[f"t.tc_error_{number}"] == "error"
        assert expected in run.reasons[f"t.tc_error_{number}"]
    # Only the last NOTIFY, which has no body, does not match.
    assert run.verdicts["t.tc_exchange"] == "fail"
    assert "Body: expected XML like Reginfo:?" in run.reasons["t.tc_exchange"]
    assert run.stdout.count("NOTIFY -") >= 3


@pytest.mark.parametrize("decorator", ["", "@trusted", "@with_types"])
def test_only_a_function_that_asks_gets_the_types(ttcn, decorator):
    plugin = f"""from pyttcn.interpreter.plugin import trusted, with_types
{decorator}
def f_kinds(first, number, second, *types):
    return " ".join(each.kind for each in types)
"""
    script = """type component C { }
external function f_kinds(any p_first, integer p_number, any p_second) return charstring;
testcase tc() runs on C { setverdict(fail, "<", f_kinds(1.0, 2, 'AB'O), ">") }"""
    files = {"t.ttcn": script, "p.py": plugin, "ttcn.cfg": '[PYTTCN]\nplugin := "p.py"'}
    kinds = "float octetstring" if decorator == "@with_types" else ""
    assert f"<{kinds}>" in ttcn("run", "t.ttcn", "--simulate", files=files).reasons["t.tc"]
