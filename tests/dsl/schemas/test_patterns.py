"""A translated pattern matches what libxml2 matches with the expression."""

from itertools import product

import pytest
from lxml import etree

from pyttcn.dsl.patterns import compile_pattern
from pyttcn.dsl.schemas.patterns import translated
from support.schemas import schema

EXPRESSIONS = [
    *r"a|b1| (a|-)*1? a{2} a{1,}b{0,2} .\. \d+ \D \s\S [^a] [a-c-[b]]+ [a\-\]\[] [\s\d]".split(),
    "^a$",
    *r'\?\*\+ # "+ \\ \{\} \(\)|\| [#?*"{}\\^] \n|\t é+ [ab][^\d] [^\s]{2}'.split(),
]
BEYOND_ASCII = r"\w+ \W \i\c* \p{Lu} \P{L} [é1] [^é]".split()
CHARACTERS = 'ab1-. é\n\t?*+#"\\{}()|^$][B'
TEXTS = ["", *CHARACTERS, *map("".join, product("ab1-.é ", repeat=2)), "^a$", "?*+", "{}", "aab"]


@pytest.mark.parametrize("expression", EXPRESSIONS + BEYOND_ASCII)
def test_against_libxml2(expression):
    body = '<xs:simpleType><xs:restriction base="xs:string"><xs:pattern/></xs:restriction>'
    tree = etree.fromstring(schema(f'<xs:element name="v">{body}</xs:simpleType></xs:element>', ""))
    tree.find(".//{*}pattern").set("value", expression)
    validator, element, pattern = etree.XMLSchema(tree), etree.Element("v"), translated(expression)
    assert pattern.is_exact == (expression in EXPRESSIONS)
    for text in TEXTS:
        element.text = text
        is_valid = validator.validate(element)
        if pattern.is_exact or text.isascii() or is_valid:
            assert bool(compile_pattern(pattern.text, False).fullmatch(text)) == is_valid, text
