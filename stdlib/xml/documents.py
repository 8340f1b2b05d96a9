"""The one place where XML is parsed. A DTD is refused, so no entity is ever declared or loaded."""

import pyexpat
from collections.abc import Sized
from typing import Any, TypeAlias

from lxml import etree

from pyttcn.interpreter.plugin import DecodeError

Element: TypeAlias = etree._Element

XML = "http://www.w3.org/XML/1998/namespace"

DEPTH_LIMIT = 100
MOST_ELEMENTS = 100_000
# Reading an element's attributes takes quadratic time, and each name holds a copy of its namespace.
MOST_ATTRIBUTES = 256
MOST_NAMESPACES = 256
"""Declared in an element and those around it."""
LONGEST_NAMESPACE = 1024


class _Guard:
    """A parser target that stops at a DOCTYPE, before its declarations are read, or a limit."""

    def __init__(self) -> None:
        self._depth = self._elements = self._namespaces = 0

    def doctype(self, *_: object) -> None:
        raise DecodeError("XML with a DTD is refused")

    def start_ns(self, prefix: str, namespace: str) -> None:
        self._namespaces += 1
        _check(self._namespaces, MOST_NAMESPACES, "namespaces in scope")
        _check(len(namespace), LONGEST_NAMESPACE, "characters in a namespace")

    def end_ns(self, prefix: str) -> None:
        self._namespaces -= 1

    def start(self, tag: str, attributes: Sized) -> None:
        self._depth += 1
        self._elements += 1
        _check(self._elements, MOST_ELEMENTS, "elements")
        _check(len(attributes), MOST_ATTRIBUTES, "attributes in an element")
        if self._depth > DEPTH_LIMIT:
            raise DecodeError(f"the XML nests deeper than the limit of {DEPTH_LIMIT}")

    def end(self, tag: str) -> None:
        self._depth -= 1

    def close(self) -> None:
        pass


def _check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise DecodeError(f"the XML has more than the limit of {limit} {what}")


def parse(document: bytes | str) -> Element:
    """The root element, with no comments or processing instructions. Raises `DecodeError`."""
    options: dict[str, Any] = {"resolve_entities": False, "load_dtd": False, "no_network": True}
    if isinstance(document, str):
        # Text is decoded already, whatever its declaration says.
        document, options["encoding"] = document.encode("utf-8", "surrogatepass"), "utf-8"
    guard: Any = _Guard()
    try:
        etree.fromstring(document, etree.XMLParser(target=guard, **options))
        return _tree(document, {"remove_comments": True, "remove_pis": True, **options})
    except etree.XMLSyntaxError as error:
        raise DecodeError(f"the XML is not well formed: {error.msg}") from None


def _tree(document: bytes, options: dict[str, Any]) -> Element:
    parser: Any = etree.XMLParser(**options)
    try:
        return etree.fromstring(document, parser)
    except etree.XMLSyntaxError:
        # A namespace is only a name, and need not be a proper URI. libxml2 logs 100 errors.
        errors = [each.type_name for each in parser.error_log.filter_from_errors()]
        if set(errors) != {"WAR_NS_URI"} or len(errors) >= 100:
            raise
    # After one error libxml2 overlooks some others, so a parser without namespaces checks the rest.
    try:
        pyexpat.ParserCreate(options.get("encoding")).Parse(document, True)
    except (pyexpat.ExpatError, ValueError, LookupError) as error:
        raise DecodeError(f"the XML is not well formed: {error}") from None
    return etree.fromstring(document, etree.XMLParser(recover=True, **options))


def split_name(name: str) -> tuple[str, str]:
    """The namespace and local part of a name in lxml's form, `{namespace}local`."""
    namespace, _, local = name.rpartition("}")
    return namespace[1:], local


def join_name(namespace: str, local: str) -> str:
    return f"{{{namespace}}}{local}" if namespace else local
