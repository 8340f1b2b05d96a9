"""Documents of mapping.xsd, and the TTCN-3 values that they stand for (ES 201 873-9)."""

from functools import cache
from pathlib import Path

import pytest

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.xml.codec import XmlCodec
from support.schemas import program_of

FOLDER = Path(__file__).parent
XSD, XSI = "http://www.w3.org/2001/XMLSchema", "http://www.w3.org/2001/XMLSchema-instance"
URI = "<uri>sip:a</uri>"
program = cache(lambda: program_of(FOLDER, "urn_m"))


def of(name):
    return program().type(f"urn_m.{name.capitalize()}")


def decoded(root, content, attributes=""):
    text = f'<{root} xmlns="urn:m" xmlns:i="{XSI}" xmlns:s="{XSD}" {attributes}>{content}</{root}>'
    return XmlCodec().decode_text(text, of(root))[0]


def encoded(root, value):
    return XmlCodec().encode_text(value, of(root), "noXmlHeader")


@pytest.mark.parametrize(
    ("content", "value", "written"),
    [
        ("<word> a \n b</word>", "a b", ">a b<"),
        ("<word/>", "none", ">none<"),
        ("<line> a\tb\n</line>", " a b ", "> a b <"),
        ("<version/>", 2, ">2<"),
        ("<price>+1.500</price>", 1.5, ">1.5<"),
        ("<price>10000000000000000000000</price>", 1e22, ">10000000000000000000000<"),
        ("<code>007</code>", 7, ">007<"),
        ("<day> 2000-01-01 </day>", "2000-01-01", ">2000-01-01<"),
        ("<name>Éa</name>", "Éa", ">Éa<"),
        ("<limit>7</limit>", {"byte": 7}, 'xsi:type="xsd:byte">7<'),
        ("<limit>700</limit>", {"string": "700"}, 'xsi:type="xsd:string">700<'),
        ('<limit i:type="s:string">7</limit>', {"string": "7"}, 'xsi:type="xsd:string">7<'),
        ("<size>it's big</size>", {"content": "its_big"}, "size>it's big<"),
        ('<size i:type="s:byte">1</size>', {"xsiType": "byte", "content": "x1"}, ':byte">1<'),
        ('<kind xmlns:k="urn:k">k:a</kind>', {"uri": "urn:k", "name": "a"}, '="urn:k"'),
        ('<m:kind xmlns:m="urn:m" xmlns="">a</m:kind>', {"name": "a"}, ":kind>a<"),
        ('<count i:nil="1"/>', {}, 'count xsi:nil="true"/>'),
        ('<count i:nil="false">3</count>', {"content": 3}, "count>3<"),
        ('<other i:nil="true"/>', {}, 'other xsi:nil="true"/>'),
        (
            '<other a="1">x<y xmlns=""/></other>',
            {"content": {"embed_values": ["x"], "attr": ['a="1"'], "elem_list": ['<y xmlns=""/>']}},
            ' a="1">x<y xmlns=""/></',
        ),
    ],
)
def test_simple_values(content, value, written):
    found = decoded("values", content)
    (name,) = found["order"]
    assert found == {"order": [name], "state": "full", name: value}
    assert written in (text := encoded("values", found))
    assert XmlCodec().decode_text(text, of("values"))[0] == found


@pytest.mark.parametrize(
    ("content", "attributes", "fields"),
    [
        (
            f"a<chair>{URI}</chair><chair i:type='guest' host='b'>{URI}</chair>c",
            "",
            {
                "embed_values": ["a", "", "c"],
                "member_list": [
                    {"chair": {"party": {"uri": "sip:a"}}},
                    {"chair": {"guest": {"host": "b", "uri": "sip:a"}}},
                ],
            },
        ),
        # Taking three at once would leave one that is no pair.
        ("<pair>1</pair>" * 4, "", {"sequence_list": [{"pair_list": [1, 1]}] * 2}),
        (
            '<x:a xmlns:x="urn:x"><x:b/></x:a>',
            'xml:lang="en" i:schemaLocation="a b"',
            {
                "elem": '<x:a xmlns:x="urn:x"><x:b/></x:a>',
                "attr": ['http://www.w3.org/XML/1998/namespace lang="en"'],
            },
        ),
        ("", 'xmlns:x=" no URI" x:a="b c=&quot;"', {"attr": [' no URI a="b c=""']}),
        ('<a xmlns=" no URI é"/>', "", {"elem": '<a xmlns=" no URI é"/>'}),
    ],
)
def test_structures(content, attributes, fields):
    value = {"embed_values": [], "member_list": [], "sequence_list": []} | fields
    assert decoded("meeting", content, attributes) == value
    assert XmlCodec().decode_text(encoded("meeting", value), of("meeting"))[0] == value


@pytest.mark.parametrize(
    ("root", "content", "reason"),
    [
        (
            "values",
            "<version>3</version>",
            "in <version>: '3' is no value of version (3 is outside",
        ),
        ("values", "<price>1.234</price>", "it may have 2 digits after the point"),
        ("values", "<price>1e3</price>", "in <price>"),
        ("values", "<code>7</code>", "it breaks the facet pattern"),
        ("values", "<day>1999-12-31</day>", "it breaks the facet minInclusive"),
        ("values", "<name>éa</name>", "it breaks the facet pattern"),
        ("values", '<limit i:type="s:byte">700</limit>', "(as byte)"),
        ("values", "<kind>k:a</kind>", "the prefix 'k' is not declared"),
        ("values", "<kind>s:a!</kind>", "'a!' is not a name"),
        ("values", '<a xmlns=" b"/></values><values>', "not well formed"),
        ("values", '<count i:nil="true">3</count>', "in <count>: unexpected text"),
        ("values", '<count i:nil="yes"/>', "the attribute nil is 'yes'"),
        ("values", '<word i:nil="true"/>', "unexpected attribute"),
        ("values", "<word/>\n<word/>", "line 2, in <values>: unexpected element <{urn:m}word>"),
        ("values", "<word><b/></word>", "in <word>: unexpected element <{urn:m}b>"),
        ("meeting", f"<member>{URI}</member>", "member is abstract"),
        ("meeting", f"<visitor host='b'>{URI}</visitor>", "visitor is blocked"),
        ("meeting", f"<chair i:type='price'>{URI}</chair>", "the type {urn:m}price is not one"),
        ("meeting", f"<chair i:type='guest'>{URI}</chair>", "the attribute host is missing"),
        ("meeting", f"<chair>{URI}</chair>" * 3, "unexpected element <{urn:m}chair>, where <"),
        ("meeting", "<chair/>", "in <chair>: expected <{urn:m}uri>, but the element ends"),
        ("meeting", "<pair>1</pair>", "expected <{urn:m}pair>, but the element ends"),
        ("meeting", "<pair>1</pair>" * 5000 + "<end/>", "unexpected element <{urn:m}end>"),
    ],
    ids=lambda each: each[:40],
)
def test_what_breaks_the_schema_does_not_decode(root, content, reason):
    with pytest.raises(DecodeError) as raised:
        decoded(root, content)
    assert reason in str(raised.value)


@pytest.mark.parametrize(
    ("root", "fields", "reason"),
    [
        ("values", {"order": [], "word": "a"}, "must list each present element once: word"),
        ("values", {"order": ["word"] * 2, "word": "a"}, "must list each present element once"),
        ("values", {"order": ["code"], "code": 1000}, "it breaks the facet pattern"),
        ("meeting", {"embed_values": ["a", "b"]}, "2 embedded strings"),
        ("meeting", {"elem": "<a/>"}, "does not allow a name with no namespace"),
        ("meeting", {"elem": "<a"}, "is not one element"),
        ("meeting", {"elem": '<!DOCTYPE a SYSTEM "b"><a xmlns="c"/>'}, "a DTD is refused"),
        ("meeting", {"attr": ['urn:m a="1"']}, "does not allow the namespace urn:m"),
        ("meeting", {"attr": ['urn:x a<b="1"']}, "cannot be written as XML"),
    ],
)
def test_what_breaks_the_schema_is_not_written(root, fields, reason):
    with pytest.raises(PluginError, match=reason):
        encoded(root, fields)


def test_surplus_fraction_digits_are_cut_off():
    assert ">1.99<" in encoded("values", {"order": ["price"], "price": 1.999})


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [
        (None, "utf-8-sig"),
        (None, "utf-16"),
        ("UTF-8", "utf-8-sig"),
        ("UTF-8", "utf-16"),
        ("UTF-16", "utf-16"),
        ("UTF-16", "utf-16-le"),
        ("UTF-16", "utf-16-be"),
        ("ISO-8859-1", "latin-1"),
    ],
)
def test_every_encoding_reads_alike(declared, encoding):
    text = f'<?xml version="1.0" encoding="{declared}"?>' * bool(declared)
    text += '<values xmlns="urn:m"><word>é</word></values>'
    assert XmlCodec().decode(text.encode(encoding), of("values"))[0]["word"] == "é"
    assert XmlCodec().decode_text(text, of("values"))[0]["word"] == "é"


SCRIPT = """
import from urn_m language "XSD" all;
type universal charstring Raw;
type port P message { inout all }
type component C { port P p }
template Chair m_chair := { uri := "sip:a" };
template Values m_plain := { order := { limit }, limit := { byte := 1 } } with {
  variant "noType"; variant "noXmlHeader"; optional "implicit omit" }
const The_word c_by_id := "a";
testcase tc_default_alternatives() runs on C system C {
  map(self:p, system:p);
  p.send(m_chair);
  p.check(receive(Raw:decmatch Member_group:{ chair := m_chair }));
  expect p.receive(Chair:{ uri := pattern "sip:*" });
}
testcase tc_variants_of_a_template() runs on C system C {
  map(self:p, system:p);
  p.send(m_plain);
  expect p.receive(Raw:pattern "<*limit>1</*");
}
testcase tc_only_an_element_is_a_message() runs on C system C {
  map(self:p, system:p);
  p.send(Party:{ uri := "sip:a" });
}
"""


@pytest.mark.parametrize("is_converted", [False, True])
def test_a_script_with_the_schema_or_with_its_conversion(ttcn, is_converted):
    if is_converted:
        assert ttcn("convert", str(FOLDER / "mapping.xsd"), "-o", "m.ttcn").status == 0
    include = [] if is_converted else ["-I", str(FOLDER)]
    outcome = ttcn("run", "a.ttcn", "--simulate", "--loopback", *include, files={"a.ttcn": SCRIPT})
    assert list(outcome.verdicts.values()) == ["pass", "pass", "error"], outcome.stdout
    assert "Party is no XML element" in outcome.stdout


def test_convert_gives_a_schemas_errors_at_their_lines(ttcn):
    text = (FOLDER / "mapping.xsd").read_text().replace('type="guest"', 'type="gust"')
    outcome = ttcn("convert", "m.xml", files={"m.xml": text})
    assert outcome.status == 2 and outcome.stderr.startswith("m.xml:60:")
