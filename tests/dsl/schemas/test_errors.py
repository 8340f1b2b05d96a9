"""A fault in a schema is an error at its line there, and nothing is ever fetched."""

import pytest

from pyttcn.dsl.modules.libraries import library_folders
from pyttcn.dsl.schemas import limits
from pyttcn.dsl.schemas.lookup import Search, modules_for
from pyttcn.dsl.text.diagnostics import SourceError
from support.schemas import schema


def translated(folder, text, **others):
    for name, content in {"t": text, **others}.items():
        (folder / f"{name}.xsd").write_text(content)
    return modules_for("urn_t", Search((str(folder),), tuple(library_folders())))


def first_error(folder, text, **others):
    with pytest.raises(SourceError) as raised:
        translated(folder, text, **others)
    return raised.value.diagnostics[0]


def simple(base, facets):
    restriction = f'<xs:restriction base="{base}">{facets}</xs:restriction>'
    return f'<xs:simpleType name="s">{restriction}</xs:simpleType>'


def group(name, content):
    return f'<xs:group name="{name}"><xs:sequence>{content}</xs:sequence></xs:group>'


def redefine(definition):
    return f'<xs:redefine schemaLocation="plain.xsd">\n{definition}</xs:redefine>'


PLAIN = schema(simple("xs:int", ""), "")


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<xs:element name="a">\n</xs:elemnt>', "not well-formed XML: Opening and ending tag"),
        ('\n<xs:element name="a&nbsp;"/>', "not well-formed XML: Entity 'nbsp' not defined"),
        ('<xs:annotation xmlns=" a"/></xs:schema>\n<more/>', "not well-formed XML"),
        ('\n<xs:element name="a" type="t:nothing"/>', "nothing"),
        ('\n<xs:element name="a" type="xs:strin"/>', "strin"),
        ('\n<xs:element name="a" type="string"/>', "string has no prefix"),
        ('\n<xs:element name="a" type="q:b"/>', "the prefix of q:b is not declared"),
        (
            '\n<xs:element xmlns:q="urn:q" name="a" type="q:b"/>',
            "cannot find a schema for q:b",
        ),
        (
            '<xs:import namespace="urn:q"/>\n<xs:element xmlns:q="urn:q" name="a" type="q:b"/>',
            "cannot find a schema for q:b, with the namespace urn:q",
        ),
        ('\n<xs:element name="a" colour="red"/>', "colour"),
        ('\n<xs:elemnt name="a"/>', "elemnt"),
        ('\n<element name="a"/>', "element is not of XML Schema's namespace"),
        ('<xs:element name="a"/>\n<xs:element name="a"/>', "defined twice"),
        ('\n<xs:element name="a" type="xs:int" default="x"/>', "'x'"),
        (simple("xs:int", '\n<xs:maxInclusive value="x"/>'), "'x'"),
        (simple("xs:string", '\n<xs:pattern value="[a"/>'), "character class"),
        (simple("xs:string", '\n<xs:pattern value="' + r"\w" * 151 + '"/>'), "too large"),
        ("\n" + simple("t:s", ""), "ircular"),
        ('\n<xs:element name="a" type="xs:int" substitutionGroup="t:a"/>', "ircular"),
        ("\n" + group("g", '<xs:group ref="t:g"/>'), "ircular"),
        (
            simple("xs:float", '<xs:minExclusive value="INF"/>')
            + '\n<xs:element name="a" type="t:s"/>',
            "the facets of the type s leave it no value",
        ),
        ('\n<xs:override schemaLocation="u.xsd"/>', "not supported: override"),
        ('\n<xs:redefine schemaLocation="u.xsd"/>', "so it must be imported"),
        (redefine(group("h", "")), "plain.xsd has no group h to redefine"),
        (redefine(simple("xs:int", "")), "must have s itself as its base"),
        (redefine('<xs:element name="e"/>'), "element cannot stand here, in redefine"),
        (
            '\n<xs:element name="a" type="t:s"/>',
            'only in plain.xsd, which this schema must include: <xs:include schemaLocation="plain',
        ),
        ('\n<xs:include schemaLocation="urn:example:gone"/>', "beside this one as gone.xsd"),
        ('\n<xs:import namespace="urn:v" schemaLocation="v.xsd"/>', "or remove this import"),
        ("\n<!ENTITY a 'b'>", "no proper DOCTYPE"),
        ('<xs:complexType name="c">\n<xs:assert test="a"/></xs:complexType>', "not supported"),
        (
            '\n<xs:include schemaLocation="u.xsd"/>',
            "has the namespace urn:u, so it must be imported",
        ),
        ('\n<xs:import namespace="urn:v" schemaLocation="u.xsd"/>', "not the one imported"),
        ('\n<xs:include schemaLocation="gone.xsd"/>', "cannot find the schema gone.xsd"),
        (
            '\n<xs:import namespace="urn:v" schemaLocation="http://192.0.2.1/v.xsd"/>',
            "cannot find the schema http://192.0.2.1/v.xsd, with the namespace urn:v; nothing is",
        ),
        (group("g", f'\n<xs:any maxOccurs="{10**9 + 1}"/>'), "maxOccurs is too large"),
        (group("g", f'\n<xs:any minOccurs="{"9" * 5000}"/>'), "minOccurs is too large"),
        ("\n" + group("g", "<xs:choice>" * 99 + "</xs:choice>" * 99), "nested too deeply"),
        ("\n" + "<xs:annotation/>" * limits.MOST_ELEMENTS, "too many elements"),
        (
            "\n" + "".join(group(f"g{n}", f'<xs:group ref="t:g{n + 1}"/>') for n in range(99)),
            "chain",
        ),
        (
            "\n" + "".join(group(f"g{n}", f'<xs:group ref="t:g{n + 1}"/>' * 2) for n in range(30)),
            "the schema is too large here",
        ),
    ],
    ids=lambda each: each.strip()[:50],
)
def test_the_error_is_at_its_line(tmp_path, body, message):
    error = first_error(tmp_path, schema(body), u=schema("", "urn:u"), plain=PLAIN)
    assert message in error.message
    assert (error.place.path, error.place.line) == (str(tmp_path / "t.xsd"), 3)
    assert error.line == body.split("\n")[1]
    assert "urn:alias" not in error.message and "Xsd" not in error.message


def test_an_error_in_an_imported_schema_is_given_there_every_time(tmp_path):
    importer, faulty = schema('<xs:import namespace="urn:u"/>'), schema("\n\n<xs:x/>", "urn:u")
    error = first_error(tmp_path, importer, u=faulty)
    assert error.place[:2] == (str(tmp_path / "u.xsd"), 4)
    with pytest.raises(SourceError) as again:
        modules_for("urn_t", Search((str(tmp_path),), tuple(library_folders())))
    assert again.value.diagnostics[0] == error


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not well-formed"),
        ("<html/>", "this is no XML schema"),
        (schema(" " * limits.LARGEST_SCHEMA), "the schema is too large"),
    ],
    ids=["empty", "html", "large"],
)
def test_a_file_whose_namespace_is_unknown_is_named_when_none_is_found(tmp_path, text, message):
    assert message in first_error(tmp_path, text).message


def test_a_second_version_in_the_folder_is_one_error_that_names_the_first(tmp_path):
    text = schema('<xs:element name="a"/><xs:element name="b"/>')
    with pytest.raises(SourceError) as raised:
        translated(tmp_path, text, t2=text)
    (error,) = raised.value.diagnostics
    assert error.place.path.endswith("t2.xsd") and f"in {tmp_path / 't.xsd'};" in error.message


TENFOLD = "".join(f'<!ENTITY e{n} "{f"&e{n + 1};" * 10}">' for n in range(12))


@pytest.mark.parametrize(
    ("subset", "line", "message"),
    [
        ('<!ENTITY e0 SYSTEM "other.txt">', 2, "nothing is loaded"),
        ('<!ENTITY e0 PUBLIC "a" "other.txt">', 2, "nothing is loaded"),
        ('<!ENTITY % p SYSTEM "other.txt"> %p;', 2, "nothing is loaded"),
        ("<!ENTITY % p '<!ENTITY e0 \"x\">'> %p;", 2, "nothing is loaded"),
        ('<!ENTITY e0 "x"', 2, "expected a declaration"),
        ("<!ATTLIST xs:element name>", 2, "expected an attribute's type"),
        ('<!ENTITY e0 "<a/>">', 4, "holds markup"),
        ('<!ENTITY e0 "&#60;a/>">', 4, "holds markup"),
        ('<!ENTITY e0 "&e1;"><!ENTITY e1 "&e0;">', 4, "circular"),
        ('<!ENTITY e0 "&e1;">', 4, "Entity 'e1' not defined"),
        ('<!ENTITY % e0 "x">', 4, "Entity 'e0' not defined"),
        (TENFOLD + '<!ENTITY e12 "">', 4, "too much text"),
        (TENFOLD + '<!ATTLIST xs:schema id CDATA "&e0;">', 3, "too much text"),
    ],
    ids=lambda each: str(each)[:30],
)
def test_what_a_doctype_may_not_declare(tmp_path, subset, line, message):
    (tmp_path / "other.txt").write_text("x")
    text = f"<!DOCTYPE s [\n{subset}\n]>" + schema('<xs:element name="&e0;"/>')
    error = first_error(tmp_path, text)
    assert message in error.message
    assert error.place.line == line


def test_a_doctypes_entities_and_defaults_are_written_out_and_move_no_line(tmp_path):
    doctype = """  <?xml version="1.0"?><!-- <!DOCTYPE no> -->
    <!DOCTYPE xs:schema PUBLIC "-//A//[B]>" "http://192.0.2.1/s.dtd" [ <!-- ]> --> <?p ]> ?>
      <!ENTITY % p ''> <!ELEMENT xs:schema (a | b)*> <!ENTITY quot "&#34;">
      <!ENTITY text '"&word;" &amp; &#38;#60;
        ]>'> <!ENTITY word "it's"> <!ENTITY word "ignored"> <!ENTITY ns "urn:t">
      <!ATTLIST xs:schema xmlns:d CDATA #FIXED "&ns;" id ID #IMPLIED>
      <!ATTLIST xs:element nillable (true | false) "true" type CDATA 'd:s'>
    ]>"""
    body = simple("xs:string", "") + '<xs:element name="a" nillable="false" default="&text;"/>'
    text = doctype + schema(body + '\n<!-- &none; --><xs:element name="b"/>', "&ns;")
    source = translated(tmp_path, text)["urn_t"]
    assert "type S A " in source.text and source.text.count("useNil") == 1
    assert f"as '&quot;it&apos;s&quot; & <{' ' * 9}]>'" in source.text
    assert source.place(source.text.index("type record B")).line == 10


def test_a_dtd_that_is_only_named_is_not_read(tmp_path):
    (tmp_path / "s.dtd").write_text('<!ATTLIST xs:element nillable CDATA "true"> broken')
    text = f'<!DOCTYPE xs:schema SYSTEM\n"{tmp_path}/s.dtd">' + schema('<xs:element name="a"/>')
    source = translated(tmp_path, text)["urn_t"]
    assert "useNil" not in source.text
    assert source.place(source.text.index("type ")).line == 3


def test_no_namespace_is_looked_for_outside_the_folders(tmp_path):
    """xmlschema itself has a copy of this one, and the addresses of others."""

    xlink = "http://www.w3.org/1999/xlink"
    body = f'<xs:import namespace="{xlink}"/><xs:attribute xmlns:x="{xlink}" name="a" type="x:y"/>'
    assert "cannot find a schema" in first_error(tmp_path, schema(body)).message


def test_content_that_is_not_deterministic_is_taken(tmp_path):
    content = '<xs:any minOccurs="0"/><xs:element name="a"/>'
    body = f'<xs:complexType name="c"><xs:sequence>{content}</xs:sequence></xs:complexType>'
    assert "elem optional" in translated(tmp_path, schema(body))["urn_t"].text


def test_types_that_extend_the_type_that_holds_them_stay_small(tmp_path):
    inner = '<xs:complexContent><xs:extension base="t:c"/></xs:complexContent>'
    element = (
        '<xs:element name="e{}" minOccurs="0"><xs:complexType>{}</xs:complexType></xs:element>'
    )
    content = "".join(element.format(each, inner) for each in range(10))
    body = f'<xs:complexType name="c"><xs:sequence>{content}</xs:sequence></xs:complexType>'
    assert translated(tmp_path, schema(body))["urn_t"].text.count("\n") < 1000
