"""Facets that no TTCN-3 subtype expresses (B.3.26). libxml2 checks a text against them."""

from contextlib import suppress
from functools import lru_cache

from lxml import etree

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.xml.documents import join_name
from pyttcn.stdlib.xml.layout import SCHEMA, Part

_BUILT_INS = {"integer": "integer", "float": "decimal", "octetstring": "hexBinary"}


def broken_facet(part: Part, text: str) -> str | None:
    for facet, value in part.instructions.facets:
        base = part.instructions.built_in or _BUILT_INS.get(part.of.kind, "string")
        try:
            schema = _schema("string" if facet == "pattern" else base, facet, value)
        except (etree.XMLSchemaParseError, ValueError):
            raise PluginError(f"{part.name} cannot have the facet {facet} {value!r}") from None
        element = etree.Element("value")
        with suppress(etree.XMLSchemaValidateError, ValueError):
            element.text = text
            if schema.validate(element):
                continue
        return f"it breaks the facet {facet} {value[:80]!r}{'...' * (len(value) > 80)}"
    return None


@lru_cache(maxsize=512)
def _schema(base: str, facet: str, value: str) -> etree.XMLSchema:
    root = inner = etree.Element(join_name(SCHEMA, "schema"), nsmap={"xs": SCHEMA})
    for tag, attributes in (
        ("element", {"name": "value"}),
        ("simpleType", {}),
        ("restriction", {"base": f"xs:{base}"}),
        (facet, {"value": value}),
    ):
        inner = etree.SubElement(inner, join_name(SCHEMA, tag), attributes)
    return etree.XMLSchema(root)
