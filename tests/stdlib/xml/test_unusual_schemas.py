"""Rarer forms of schema. A document decodes just if libxml2 finds it valid."""

import pytest
from lxml import etree

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.xml.codec import XmlCodec
from support.schemas import program_of, schema


def restricted(name, base, facets):
    content = f'<xs:restriction base="{base}">{facets}</xs:restriction>'
    return f'<xs:simpleType name="{name}">{content}</xs:simpleType>'


def extended(name, base, more, content="complexContent"):
    inner = f'<xs:{content}><xs:extension base="{base}">{more}</xs:extension></xs:{content}>'
    return f'<xs:complexType name="{name}">{inner}</xs:complexType>'


def at_most(number):
    return f'<xs:maxInclusive value="{number}"/>'


def agree(folder, files, documents):
    """Returns which of the documents are valid."""
    for name, text in files.items():
        (folder / name).write_text(text)
    validator, codec = etree.XMLSchema(etree.parse(folder / "t.xsd")), XmlCodec()
    of, valid = program_of(folder).type("urn_t.E"), []
    for each in documents:
        text = f'<t:e xmlns:t="urn:t"{each}</t:e>'
        if validator.validate(etree.fromstring(text)):
            valid.append(each)
            written = codec.encode(codec.decode_text(text, of)[0], of)
            assert validator.validate(etree.fromstring(written))
        else:
            with pytest.raises(DecodeError):
                codec.decode_text(text, of)
    return valid


@pytest.mark.parametrize("namespace", ["urn:t", ""])
def test_everything_uses_what_is_redefined(tmp_path, namespace):
    first = f"""{restricted("n", "xs:int", at_most(100))}
        <xs:group name="g"><xs:sequence><xs:element name="a" type="t:n"/></xs:sequence></xs:group>
        <xs:attributeGroup name="h"><xs:attribute name="x"/></xs:attributeGroup>
        <xs:complexType name="c"><xs:group ref="t:g"/><xs:attributeGroup ref="t:h"/>
        </xs:complexType> <xs:element name="e" type="t:c"/>"""
    inner = '<xs:sequence><xs:element name="c" type="t:c" minOccurs="0"/></xs:sequence>'
    second = f"""<xs:redefine schemaLocation="a.xsd">
        {restricted("n", "t:n", '<xs:minInclusive value="5"/>')}{extended("c", "t:c", inner)}
        <xs:group name="g"><xs:sequence><xs:group ref="t:g"/><xs:element name="b"/></xs:sequence>
        </xs:group></xs:redefine>"""
    third = f"""<xs:redefine schemaLocation="b.xsd">{restricted("n", "t:n", at_most(10))}
        <xs:attributeGroup name="h"><xs:attributeGroup ref="t:h"/><xs:attribute name="y"/>
        </xs:attributeGroup></xs:redefine>"""
    first = first if namespace else first.replace('"t:', '"')
    files = {"a.xsd": schema(first, namespace), "b.xsd": schema(second), "t.xsd": schema(third)}
    good = "<a>7</a><b/>"
    valid = [f' x="" y="">{good}', f">{good}<c>{good}<c>{good}</c></c>"]
    invalid = ["><a>4</a><b/>", "><a>11</a><b/>", "><a>7</a>", f' z="">{good}']
    assert agree(tmp_path, files, valid + invalid) == valid


def test_an_enumeration_of_a_union_of_times(tmp_path):
    values = '<xs:enumeration value="05:05:00"/><xs:enumeration value="2001-02-03"/>'
    body = '<xs:simpleType name="u"><xs:union memberTypes="xs:time xs:date xs:int"/>'
    body += "</xs:simpleType>" + restricted("s", "t:u", values + '<xs:enumeration value="7"/>')
    files = {"t.xsd": schema(body + '<xs:element name="e" type="t:s"/>')}
    valid = [">05:05:00", ">2001-02-03", ">7"]
    assert agree(tmp_path, files, [*valid, ">8"]) == valid


@pytest.mark.parametrize("nothing", ["", "<xs:sequence/>"])
def test_complex_content_that_adds_an_attribute_to_text(tmp_path, nothing):
    body = extended("b", "xs:int", '<xs:attribute name="x"/>', "simpleContent")
    body += extended("c", "t:b", f'{nothing}<xs:attribute name="y"/>')
    files = {"t.xsd": schema(body + '<xs:element name="e" type="t:c"/>')}
    assert agree(tmp_path, files, [' x="" y="">1', ">a", "><a/>"]) == [' x="" y="">1']


def test_a_pattern_with_many_names_in_it(tmp_path):
    pattern = "|".join(rf"{number}:\i\c*" for number in range(60))
    body = restricted("s", "xs:string", f'<xs:pattern value="{pattern}"/>')
    files = {"t.xsd": schema(body + '<xs:element name="e" type="t:s"/>')}
    assert agree(tmp_path, files, [">59:a-1", ">59:1"]) == [">59:a-1"]
