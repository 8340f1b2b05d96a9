"""XCAP URIs (RFC 4825 clause 6). No XPath engine sees them: a step can only go to a child."""

import re
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.xcap.refusals import RefusalError
from pyttcn.stdlib.xml.documents import Element, join_name, parse, split_name

_QNAME = r"(?:[^\W\d][\w.-]*+:)?[^\W\d][\w.-]*+"
# step = NameorAny [ "[" position "]" ] [ "[" "@" att-name "=" att-value "]" ]
_STEP = re.compile(
    rf"""(\*|{_QNAME})(?:\[([0-9]{{1,9}})\])?(?:\[@({_QNAME})=("[^"]*"|'[^']*')\])?(?:/(?!\Z)|\Z)"""
)
_ATTRIBUTE = re.compile(f"@({_QNAME})")
# The xmlns() scheme of XPointer, where ^ escapes (clause 6.4).
_BINDING = re.compile(r"\s*+xmlns\(\s*+([\w.-]++)\s*+=\s*+((?:[^()^]|\^[()^])++)\)")
_XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"


class Step(NamedTuple):
    name: str
    """`*`, a name in lxml's form, or a bare one, which is in the root element's namespace."""
    position: int | None
    test: tuple[str, str] | None

    def named(self, elements: list[Element], namespace: str) -> list[Element]:
        name = self.name if self.name[0] == "{" else join_name(namespace, self.name)
        return [each for each in elements if self.name == "*" or each.tag == name]

    def select(self, elements: list[Element], namespace: str) -> list[Element]:
        found = self.named(elements, namespace)
        if self.position is not None:
            found = found[self.position - 1 : self.position] if self.position else []
        return [each for each in found if not self.test or each.get(self.test[0]) == self.test[1]]


class Selector(NamedTuple):
    document: tuple[str, ...]
    steps: tuple[Step, ...] = ()
    attribute: str | None = None
    wants_namespaces: bool = False


def namespace_of(root: Element) -> str:
    return split_name(root.tag)[0]


def select(root: Element, steps: tuple[Step, ...]) -> list[Element]:
    """What the last step selects. Each step before it must select exactly one element."""
    found = steps[0].select([root], namespace_of(root))
    for step in steps[1:]:
        found = step.select(list(found[0]), namespace_of(root)) if len(found) == 1 else []
    return found


def read_selector(target: str) -> Selector:
    path, _, query = target.partition("?")
    segments = [_unescape(each) for each in path.removeprefix("/").split("/")]
    end = segments.index("~~") if "~~" in segments else len(segments)
    document = tuple(segments[:end])
    if {".", ".."} & set(document):
        raise RefusalError(400, "a document's path cannot hold . or ..")
    if not document or "" in document:
        raise RefusalError(404, "the path names no document")
    if end == len(segments):
        return Selector(document)
    return _read_nodes(document, "/".join(segments[end + 1 :]), _read_bindings(_unescape(query)))


def _read_nodes(document: tuple[str, ...], text: str, bindings: dict[str, str]) -> Selector:
    steps, position = [], 0
    while found := _STEP.match(text, position):
        name, place, attribute, quoted = found.groups()
        try:
            test = attribute and (_expand(attribute, bindings), read_attribute_value(quoted))
        except DecodeError:
            raise RefusalError(400, f"{quoted} is no attribute value") from None
        name = name if name == "*" else _expand(name, bindings)
        steps.append(Step(name, int(place) if place else None, test or None))
        position = found.end()
    rest = text[position:]
    if steps and rest in ("", "namespace::*"):
        return Selector(document, tuple(steps), None, bool(rest))
    if steps and (found := _ATTRIBUTE.fullmatch(rest)) and found[1] != "xmlns":
        return Selector(document, tuple(steps), _expand(found[1], bindings))
    raise RefusalError(400, f"the node selector is malformed at {rest!r}")


def _read_bindings(query: str) -> dict[str, str]:
    bindings, position = {"xml": _XML_NAMESPACE}, 0
    while found := _BINDING.match(query, position):
        bindings[found[1]], position = re.sub(r"\^(.)", r"\1", found[2]), found.end()
    if query[position:].strip():
        raise RefusalError(400, f"the query is malformed at {query[position:]!r}")
    return bindings


def _expand(name: str, bindings: dict[str, str]) -> str:
    prefix, _, local = name.rpartition(":")
    if prefix and prefix not in bindings:
        raise RefusalError(400, f"the prefix {prefix} is not bound: add ?xmlns({prefix}=...)")
    try:
        return etree.Element(join_name(bindings.get(prefix, ""), local)).tag
    except ValueError:
        raise RefusalError(400, f"{name!r} is no XML name") from None


def read_attribute_value(quoted: str) -> str:
    """XML's AttValue, or `DecodeError`."""
    if quoted[0] in quoted[1:-1]:
        raise DecodeError("an attribute value cannot hold its own quote")
    return parse(f"<a b={quoted}/>").get("b", "")


def _unescape(text: str) -> str:
    try:
        return unquote(text, errors="strict")
    except UnicodeDecodeError:
        raise RefusalError(400, "the URI's escapes are not UTF-8") from None
