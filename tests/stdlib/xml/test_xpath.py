import pytest

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.xml.documents import parse
from pyttcn.stdlib.xml.xpath import f_xml_fault, f_xpath, f_xpath_all, like_xpath

XML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<list xmlns="urn:a" xmlns:b="urn:b" b:state="full">
  <item xml:lang="fr">é<!-- a comment -->t<b:i>é</b:i></item><item>2</item>
</list>"""


@pytest.mark.parametrize(
    ("xpath", "text"),
    [
        ("/list/@state", "full"),
        ("//item[@xml:lang='fr']", "été"),
        ("count(//item)", "2"),
        ("//item[2] div 4", "0.5"),
        ("//item = 2", "true"),
        ("//absent", ""),
    ],
)
def test_names_match_in_any_namespace(xpath, text):
    assert f_xpath(XML, xpath, "") == text


def test_bound_prefixes_make_namespaces_count():
    assert f_xpath_all(XML, "//x:item", "x=urn:a") == ["été", "2"]
    assert f_xpath_all(XML, "//x:item | //item", "x=urn:b") == []


@pytest.mark.parametrize(("xpath", "namespaces"), [("//[", ""), ("//x:a", ""), ("/a", "urn:a")])
def test_a_bad_query_is_the_users_error(xpath, namespaces):
    with pytest.raises(PluginError, match=r"^bad "):
        f_xpath(XML, xpath, namespaces)


def test_a_template_does_not_match_broken_xml_and_says_why():
    template = like_xpath("/list", "")
    assert template.matches(XML, None)
    assert not template.matches("<list>", None)
    assert "not well formed" in template.differences("<list>", None)[0].found
    assert not like_xpath("number(/list/@state)", "").matches(XML, None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    "document",
    [
        '<!DOCTYPE a [<!ENTITY e "x">]><a b="&e;"/>',
        '<!DOCTYPE a [<!ENTITY e SYSTEM "{file}">]><a>&e;</a>',
        '<!DOCTYPE a [<!ENTITY % e SYSTEM "{file}"> %e;]><a/>',
        '<!-- first --><!DOCTYPE a SYSTEM "{file}"><a/>',
    ],
)
def test_a_dtd_is_refused(document, encoding, tmp_path):
    file = tmp_path / "entity.txt"
    file.write_text("text")
    with pytest.raises(DecodeError, match="DTD is refused"):
        parse(document.format(file=file.as_uri()).encode(encoding))


@pytest.mark.parametrize(
    ("text", "fault"),
    [("", "not well"), ("<a>&e;</a>", "not well"), ("<a>" * 101 + "</a>" * 101, "limit of 100")],
    ids=["empty", "entity", "deep"],
)
def test_faults(text, fault):
    assert fault in f_xml_fault(text)
