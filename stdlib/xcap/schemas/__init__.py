"""The schemas of the application usages that the server knows. No script can import them."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lxml import etree

from pyttcn.stdlib.xml.documents import parse


class Usage(NamedTuple):
    namespace: str
    root: str
    """The root element's name, and that of the schema's file."""

    def fault(self, text: str) -> str:
        """Why a well-formed document is not valid, or nothing."""
        element, tag = parse(text), f"{{{self.namespace}}}{self.root}"
        # A schema would take any of its global elements as the root.
        if element.tag != tag:
            return f"the root element must be {tag}, and not {element.tag}"
        schema = _schema(self.root)
        return "" if schema.validate(element) else str(schema.error_log[0].message)


USAGES = {
    # TS 24.623 clause 6.2, and RFC 4826 clause 3.4.1
    "simservs.ngn.etsi.org": Usage("http://uri.etsi.org/ngn/params/xml/simservs/xcap", "simservs"),
    "resource-lists": Usage("urn:ietf:params:xml:ns:resource-lists", "resource-lists"),
}


@cache
def _schema(name: str) -> Any:
    return etree.XMLSchema(file=str(Path(__file__).with_name(f"{name}.xsd")))
