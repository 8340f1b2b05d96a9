"""Reads one schema file, and knows the place of each element. No DTD reaches the parser."""

import codecs
import pyexpat
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, TypeAlias

from lxml import etree

from pyttcn.dsl.schemas import limits
from pyttcn.dsl.schemas.doctype import Doctype
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.reading import decode, read_bytes
from pyttcn.dsl.text.source import Place, Source

Element: TypeAlias = etree._Element

SCHEMA = "http://www.w3.org/2001/XMLSchema"
XML = "http://www.w3.org/XML/1998/namespace"
REFERENCES = ("type", "base", "ref", "itemType", "memberTypes", "substitutionGroup")

_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([A-Za-z][\w.-]{0,40})["']""")
_MARKUP = re.compile(
    r"(?P<ignored><\?xml\s[^<>]*+>)"
    r"|<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)"
    r"|(?P<declaration><!)|(?P<tag><[^/][^\s/<>]*+)|(?P<reference>&[^\s&;<>]++;)",
    re.DOTALL,
)
_TAG = re.compile(r"<[^\s/>]*")
_ATTRIBUTE = re.compile(r"""\s++([^\s=/<>]++)\s*+=\s*+("[^"<]*+"|'[^'<]*+')""")
_TARGET = re.compile(r"""\stargetNamespace\s*=\s*["']([^"'<]*)["']""")


def read_schema_text(path: str) -> str:
    return schema_text(read_bytes(path), path)


def schema_text(data: bytes, path: str) -> str:
    if len(data) > limits.LARGEST_SCHEMA:
        message = f"the schema is too large: the limit is {limits.LARGEST_SCHEMA >> 20} MiB"
        raise SourceError(Diagnostic(Place(path, 1, 1), message, ""))
    # An editor that saves a file as Unicode leaves its declaration as it was.
    if declared := _ENCODING.match(data):
        with suppress(LookupError, ValueError):
            if not codecs.lookup(encoding := declared[1].decode()).name.startswith("utf"):
                data = data.decode(encoding).encode()
    return decode(data, path)


def kind_of(element: Element) -> str:
    """Its name in XML Schema's vocabulary. Another element's keeps its namespace."""
    return element.tag.removeprefix(f"{{{SCHEMA}}}")


class Document:
    """Raises `SourceError`. Its `path` is as the user would write it."""

    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self._source = Source(path, text)
        starts: list[int] = []
        self._doctype = doctype = Doctype(self._source)
        text = (
            text[: doctype.start]
            + _blanked(text[doctype.start : doctype.end])
            + text[doctype.end :]
        )
        self.root = self._parse(_MARKUP.sub(lambda found: self._scanned(found, starts), text))
        self._starts = dict(zip(self.root.iter(), starts, strict=True))
        if self.root.tag != f"{{{SCHEMA}}}schema":
            raise self.error(
                self.root, f"this is no XML schema: its root is not {{{SCHEMA}}}schema"
            )
        self.namespace = self.root.get("targetNamespace", "").strip()
        depth = 0
        for event, element in etree.iterwalk(self.root, events=("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > limits.DEEPEST_NESTING:
                limit = limits.DEEPEST_NESTING
                raise self.error(element, f"nested too deeply: the limit is {limit} levels")

    def __len__(self) -> int:
        return len(self._starts)

    def _scanned(self, found: re.Match[str], starts: list[int]) -> str:
        if found["declaration"]:
            message = "the schema is not well-formed XML: this is no comment, and no proper DOCTYPE"
            raise SourceError(Diagnostic.at(self._source, *found.span(), message))
        if found["tag"]:
            starts.append(found.start())
            if len(starts) > limits.MOST_ELEMENTS:
                message = f"the schema has too many elements: the limit is {limits.MOST_ELEMENTS:,}"
                raise SourceError(Diagnostic.at(self._source, *found.span(), message))
            stated = {each[1] for each in self._attributes(found.end())}
            return found[0] + self._doctype.defaults(found[0][1:], stated, found.start())
        if found["reference"]:
            return self._doctype.expanded(found[0], found.start())
        return _blanked(found[0]) if found["ignored"] else found[0]

    def _attributes(self, position: int) -> Iterator[re.Match[str]]:
        while found := _ATTRIBUTE.match(self._source.text, position):
            yield found
            position = found.end()

    def _parse(self, text: str) -> Element:
        options: dict[str, Any] = {"resolve_entities": False, "load_dtd": False, "no_network": True}
        options |= {"encoding": "utf-8", "remove_comments": True, "remove_pis": True}
        data, parser = text.encode("utf-8", "replace"), etree.XMLParser(**options)
        try:
            return etree.fromstring(data, parser)
        except etree.XMLSyntaxError:
            # A namespace is only a name, and need not be a proper URI.
            for each in parser.error_log.filter_from_errors():
                if each.type_name != "WAR_NS_URI":
                    raise self._malformed(each.line, each.column, each.message) from None
        # After one error libxml2 overlooks some others, so a parser without namespaces checks too.
        try:
            pyexpat.ParserCreate("utf-8").Parse(data, True)
        except pyexpat.ExpatError as error:
            reason = pyexpat.ErrorString(error.code)
            raise self._malformed(error.lineno, error.offset + 1, reason) from None
        return etree.fromstring(data, etree.XMLParser(recover=True, **options))

    def _malformed(self, line: int, column: int, reason: str) -> SourceError:
        place = Place(self.path, max(line, 1), max(column, 1))
        excerpt = "".join(self._source.text.split("\n")[place.line - 1 : place.line])
        message = f"the schema is not well-formed XML: {reason.strip()}"
        return SourceError(Diagnostic(place, message, excerpt))

    def children(self, *kinds: str) -> Iterator[Element]:
        return (each for each in self.root if kind_of(each) in kinds)

    def definitions(self) -> Iterator[Element]:
        """Its global components."""
        for child in self.root:
            inner = child if kind_of(child) == "redefine" else [child]
            yield from (each for each in inner if each.get("name"))

    def references(self) -> Iterator[tuple[Element, str, str | None, str]]:
        """The element and attribute of each, and the namespace and name that it refers to."""
        for element in self.root.iter(f"{{{SCHEMA}}}*"):
            for attribute in REFERENCES:
                for qname in element.get(attribute, "").split():
                    yield element, attribute, *resolved(element, qname)

    def _span(self, element: Element, attributes: tuple[str, ...]) -> tuple[int, int]:
        """Of the value of the first of these attributes that it has, or else of its tag."""
        tag = _TAG.match(self._source.text, self._starts[element])
        assert tag
        for found in self._attributes(tag.end()):
            if found[1] in attributes:
                return found.start(2) + 1, found.end(2) - 1
        return tag.span()

    def place_of(self, element: Element) -> Place:
        return self._source.place(self._span(element, ("name", "ref", "value"))[0])

    def diagnostic(self, element: Element, message: str, *attributes: str) -> Diagnostic:
        return Diagnostic.at(self._source, *self._span(element, attributes), message)

    def error(self, element: Element, message: str, *attributes: str) -> SourceError:
        return SourceError(self.diagnostic(element, message, *attributes))


def _blanked(text: str) -> str:
    return re.sub(".", " ", text)


def stated_namespace(text: str) -> str:
    """For a schema that cannot be read, so that its error comes up where it is imported."""
    found = _TARGET.search(text)
    return found[1].strip() if found and not found[1].startswith("&") else ""


def resolved(element: Element, qname: str) -> tuple[str | None, str]:
    """The namespace is None if the prefix is not declared."""
    prefix, _, name = qname.strip().rpartition(":")
    return XML if prefix == "xml" else element.nsmap.get(
        prefix or None, None if prefix else ""
    ), name
