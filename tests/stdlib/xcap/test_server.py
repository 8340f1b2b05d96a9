import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyttcn.stdlib.xcap.server import Request, Server
from pyttcn.stdlib.xml.documents import parse

PATH = "/simservs.ngn.etsi.org/users/sip%3Aa%40b/simservs.xml"
DOCUMENT = '<r xmlns="urn:d" xmlns:p="urn:p"><a id="1"/><a id="x/y"/><b><p:c on="no"/></b></r>'
P = "?xmlns(q=urn:p)"


def provisioned():
    server = Server("e")
    assert server.answer(Request("PUT", PATH, None, DOCUMENT.encode(), is_own=True)).status == 201
    return server


def ask(server, method, selector="", body="", content_type=None, **conditions):
    target = f"{PATH}/~~/{selector}" if selector else PATH
    data = body.encode(errors="surrogateescape")
    return server.answer(Request(method, target, content_type, data, **conditions))


@pytest.mark.parametrize(
    ("selector", "kind", "body"),
    [
        ("", "vnd.etsi.simservs", DOCUMENT),
        ("r/a[2]", "xcap-el", '<a id="x/y"/>'),
        ("r/a%5B@id=%22x/y%22%5D", "xcap-el", '<a id="x/y"/>'),
        ("*/*[3]", "xcap-el", '<b><p:c on="no"/></b>'),
        ("r/a[1][@id='&#49;']/%40id", "xcap-att", "1"),
        (f"r/b/q:c/@on{P}", "xcap-att", "no"),
        ("r/b/namespace::*", "xcap-ns", '<b xmlns="urn:d" xmlns:p="urn:p"/>'),
    ],
)
def test_get(selector, kind, body):
    assert ask(provisioned(), "GET", selector)[:3] == (200, f"application/{kind}+xml", body)


@pytest.mark.parametrize(
    ("method", "selector", "body", "status", "before", "after"),
    [
        ("PUT", "r/a[@id='3']", '<a id="3"/>', 201, "<b>", '<a id="3"/><b>'),
        ("PUT", "r/a[1][@id='0']", '<a id="0"/>', 201, '<a id="1', '<a id="0"/><a id="1'),
        ("PUT", "r/a[2][@id='2']", '<a id="2"/>', 201, '<a id="x', '<a id="2"/><a id="x'),
        ("PUT", "r/d", "<d>é</d>\n", 201, "</r>", "<d>é</d></r>"),
        ("PUT", f"r/b/q:c{P}", "<p:c/>", 200, ' on="no"', ""),
        ("PUT", f"r/b/q:c/@on{P}", "yes", 200, '"no"', '"yes"'),
        ("PUT", "r/b/@n", '"a&amp;b"', 201, "<b>", '<b n="a&amp;b">'),
        ("PUT", "r", '<r xmlns="urn:d"/>', 200, DOCUMENT, '<r xmlns="urn:d"/>'),
        ("DELETE", "r/a[2]", "", 200, '<a id="x/y"/>', ""),
        ("DELETE", "r/a[1]/@id", "", 200, ' id="1"', ""),
    ],
)
def test_changes(method, selector, body, status, before, after):
    server = provisioned()
    answer = ask(server, method, selector, body)
    document = ask(server, "GET")
    assert (answer.status, answer.etag, document.etag) == (status, '"e-2"', '"e-2"')
    assert document.body.partition("\n")[2] == DOCUMENT.replace(before, after)


@pytest.mark.parametrize(
    ("method", "selector", "body", "refusal"),
    [
        ("GET", "r/a", "", 404),
        ("GET", "r/a[0]", "", 404),
        ("GET", "r/b/c", "", 404),
        ("DELETE", "r/b/@absent", "", 404),
        ("GET", "r/b/q:c", "", 400),
        ("GET", "r/../r", "", 400),
        ("GET", "r//a", "", 400),
        ("GET", "r/", "", 400),
        ("GET", "document('other.xml')", "", 400),
        ("GET", "r/b|r/a", "", 400),
        ("GET", "r/%ff", "", 400),
        ("PUT", "r/@xmlns", "urn:x", 400),
        ("RESET", "", "", 405),
        ("PUT", "r/namespace::*", "", 405),
        ("PUT", "", "<r>", "not-well-formed"),
        ("PUT", "", "<!DOCTYPE r [<!ENTITY e 'x'>]><r>&e;</r>", "not-well-formed"),
        ("PUT", "", "<r>\udcff</r>", "not-utf-8"),
        ("PUT", "", "<?xml version='1.0' encoding='latin1'?><r/>", "not-utf-8"),
        ("PUT", "r/d", "<d/><d/>", "not-xml-frag"),
        ("PUT", "r/d", "<d>&e;</d>", "not-xml-frag"),
        ("PUT", "r/@n", "a<b", "not-xml-att-value"),
        ("PUT", "r/@n", '"a" c="d"', "not-xml-att-value"),
        ("PUT", "r/x/y", "<y/>", "no-parent"),
        ("PUT", "r/x/@y", "1", "no-parent"),
        ("PUT", "r/d", "<e/>", "cannot-insert"),
        ("PUT", "r/a[4]", "<a/>", "cannot-insert"),
        ("PUT", "r/a", "<a/>", "cannot-insert"),
        ("PUT", "s", "<s/>", "cannot-insert"),
        ("PUT", "r/a[@id='1']/@id", "2", "cannot-insert"),
        ("PUT", "r/b/d", "<d>" * 99 + "</d>" * 99, "constraint-failure"),
        ("DELETE", "r/a[1]", "", "cannot-delete"),
        ("DELETE", "r", "", "cannot-delete"),
    ],
)
def test_a_refusal_changes_nothing(method, selector, body, refusal):
    server = provisioned()
    answer = ask(server, method, selector, body)
    if isinstance(refusal, str):
        assert answer[:2] == (409, "application/xcap-error+xml")
        assert parse(answer.body)[0].tag == f"{{urn:ietf:params:xml:ns:xcap-error}}{refusal}"
    else:
        assert answer.status == refusal
    assert ask(server, "GET")[2:4] == (DOCUMENT, '"e-1"')


def test_conditions_and_types():
    server = provisioned()
    assert ask(server, "GET", "r/b", if_none_match='"x", W/"e-1"').status == 304
    assert ask(server, "PUT", "r/d", "<d/>", if_none_match="*").status == 412
    assert ask(server, "PUT", "r/d", "<d/>", "application/xml").status == 415
    assert ask(server, "PUT", "", "<d/>", "text/plain").status == 415
    assert ask(server, "PUT", "r/d", "<d/>", if_match='"e-1"').status == 201
    assert ask(server, "DELETE", if_match='"e-1"').status == 412
    assert ask(server, "DELETE", if_match='"e-2"').status == 200
    assert ask(server, "GET").status == 404


def test_paths():
    server = provisioned()
    assert server.answer(Request("GET", PATH.replace("%3A", ":") + "/%7E%7E/r")).status == 200
    assert server.answer(Request("GET", f"/other/..{PATH}")).status == 400


PIECES = "r/ a b * / [1] [ ] @ id = ' \" q: xml: ? xmlns(q= ) % %00 ² < > & <a/> { } namespace::*"
SCRAPS = st.lists(st.sampled_from(PIECES.split()), max_size=7).map("".join)


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(st.sampled_from(["GET", "PUT", "DELETE"]), SCRAPS, SCRAPS)
def test_any_request_gets_an_answer(method, selector, body):
    server = provisioned()
    if ask(server, method, f"r/{selector}", body).status >= 400:
        assert ask(server, "GET").body == DOCUMENT
    parse(ask(server, "GET").body)
