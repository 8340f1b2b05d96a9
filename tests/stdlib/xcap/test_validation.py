import pytest

from pyttcn.stdlib.xcap.server import Request, Server
from pyttcn.stdlib.xml.documents import parse

SIMSERVS = "/root/simservs.ngn.etsi.org/users/sip:a@b/simservs.xml"
LISTS = "/resource-lists/global/index"
POLICY = "urn:ietf:params:xml:ns:common-policy"
START = f'<simservs xmlns="http://uri.etsi.org/ngn/params/xml/simservs/xcap" xmlns:p="{POLICY}">'
STORED = {
    SIMSERVS: f"{START}<communication-diversion><p:ruleset><p:rule id='a'><p:actions><forward-to>"
    "<target>tel:1</target></forward-to></p:actions></p:rule></p:ruleset>"
    "</communication-diversion></simservs>",
    LISTS: "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'><list><entry uri='a'/>"
    "</list></resource-lists>",
}
CDIV = f"{SIMSERVS}/~~/simservs/communication-diversion"
P = f"?xmlns(p={POLICY})"


def provisioned():
    server = Server("e")
    for path, text in STORED.items():
        assert server.answer(Request("PUT", path, None, text.encode(), is_own=True)).status == 201
    return server


@pytest.mark.parametrize(
    ("method", "target", "body", "named"),
    [
        ("PUT", SIMSERVS, f"{START}<call-waiting/></simservs>", "call-waiting"),
        ("PUT", SIMSERVS, "<simservs/>", "the root element"),
        ("PUT", SIMSERVS, f"<ruleset xmlns='{POLICY}'/>", "the root element"),
        ("PUT", SIMSERVS.replace("a@b", "new@b"), "<other/>", "the root element"),
        ("PUT", f"{SIMSERVS}/~~/*", "<simservs xmlns='urn:o'/>", "the root element"),
        ("PUT", f"{CDIV}/@active", "yes", "'yes'"),
        ("PUT", f"{CDIV}/*[1]", "<NoReplyTimer>4</NoReplyTimer>", "'4'"),
        ("PUT", f"{CDIV}/p:ruleset/p:rule[2]{P}", "<p:rule/>", "'id'"),
        ("PUT", f"{CDIV}/p:ruleset/p:rule[2]{P}", "<p:rule id='a'/>", "'a'"),
        ("PUT", f"{CDIV}/*/*/*/allow", "<allow>never</allow>", "'never'"),
        ("DELETE", f"{CDIV}/*/*/*/forward-to/target", "", "target"),
        ("DELETE", f"{CDIV}/*/*/@id", "", "'id'"),
        ("DELETE", f"{LISTS}/~~/resource-lists/list/entry/@uri", "", "'uri'"),
        ("PUT", f"{LISTS}/~~/resource-lists/entry", "<entry uri='b'/>", "entry"),
    ],
)
def test_what_breaks_the_schema_changes_nothing(method, target, body, named):
    server = provisioned()
    before = [server.answer(Request("GET", each)) for each in (*STORED, target)]
    answer = server.answer(Request(method, target, None, body.encode()))
    assert answer[:2] == (409, "application/xcap-error+xml")
    (condition,) = parse(answer.body)
    assert condition.tag.endswith("}schema-validation-error") and named in condition.get("phrase")
    assert [server.answer(Request("GET", each)) for each in (*STORED, target)] == before


@pytest.mark.parametrize(
    ("target", "body"),
    [
        (f"{CDIV}/@active", "0"),
        (f"{CDIV}/*/*/*/v:x?xmlns(v=urn:v)", "<x xmlns='urn:v'/>"),
        (f"{SIMSERVS}/~~/simservs/communication-waiting", "<communication-waiting/>"),
        ("/unknown/users/a/index", "<anything/>"),
    ],
)
def test_what_keeps_to_it_is_stored(target, body):
    assert provisioned().answer(Request("PUT", target, None, body.encode())).status == 201


SCRIPT = f"""
import from XCAP all; import from XML all; import from XML_XcapError all;
type component Tester {{ }}
type record Box {{ integer size }} with {{ encode "XML" }}
testcase tc_own_schema() runs on Tester {{
  f_xcap_set_schema("boxes", like_xml(Box:?));
  f_xcap_put("/boxes/global/a", f_xml_encode(Box:{{ 1 }}));
  var HttpResponse response := f_xcap_answer(valueof(m_http_request(
    "PUT", "http://h/boxes/global/a/~~/Box/size",
    {{ {{ "Content-Type", "application/xcap-el+xml" }} }}, "<size>big</size>")));
  var template XcapError refusal := {{ schema_validation_error := {{ pattern "*/Box/size*" }} }};
  if (match(response, mw_http_response(409, mw_http_xml(refusal)))
      and f_xcap_get("/boxes/global/a/~~/Box/size") == "<size>1</size>") {{ setverdict(pass) }}
}}
const charstring c_bad := "{START.replace('"', "'")}<new/></simservs>";
testcase tc_bad_set_up() runs on Tester {{ f_xcap_put("{SIMSERVS}", c_bad) }}
testcase tc_no_schema() runs on Tester {{
  f_xcap_set_schema("simservs.ngn.etsi.org", ?);
  f_xcap_put("{SIMSERVS}", c_bad);
  setverdict(pass);
}}
"""


def test_a_script_chooses_the_schema(ttcn):
    run = ttcn("run", "t.ttcn", "--simulate", files={"t.ttcn": SCRIPT})
    assert list(run.verdicts.values()) == ["pass", "error", "pass"], run.stdout + run.stderr
    assert "schema-validation-error" in run.reasons["t.tc_bad_set_up"]
