"""An element tree to a value. Whatever the type has no place for is an error, and never dropped.

XML Schema makes content deterministic, so looking at the next element is enough to choose.
"""

from collections import deque
from typing import Any

from lxml import etree

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.xml.documents import Element, split_name
from pyttcn.stdlib.xml.layout import Part
from pyttcn.stdlib.xml.simple_values import read_simple

# Hints to a validator, which any element may carry.
_SCHEMA_HINTS = tuple(
    f"{{http://www.w3.org/2001/XMLSchema-instance}}{name}"
    for name in ("schemaLocation", "noNamespaceSchemaLocation")
)


def read_document(root: Part, element: Element) -> Any:
    if element.tag != root.tag:
        raise DecodeError(f"expected the XML root <{root.tag}>, but found <{element.tag}>")
    return _Content(element).read_whole(root)


class _Content:
    """What is still unread of one element."""

    def __init__(self, element: Element) -> None:
        self._element = element
        self._children = deque(element)
        self._attributes = {
            str(name): str(text) for name, text in element.items() if name not in _SCHEMA_HINTS
        }
        self._text = "".join(filter(None, [element.text, *(child.tail for child in element)]))

    def read_whole(self, part: Part) -> Any:
        value = self._inside(part)
        if self._children:
            raise self._error(f"unexpected element <{self._children[0].tag}>")
        if self._attributes:
            raise self._error(f"unexpected attribute {next(iter(self._attributes))}")
        if self._text.strip():
            raise self._error("unexpected text")
        return value

    def _error(self, reason: str) -> DecodeError:
        name = split_name(self._element.tag)[1]
        return DecodeError(f"XML line {self._element.sourceline}, in <{name}>: {reason}")

    def _missing(self, what: str) -> DecodeError:
        found = f"found <{self._children[0].tag}>" if self._children else "the element ends"
        return self._error(f"expected {what}, but {found}")

    def _simple(self, part: Part, text: str) -> Any:
        value = read_simple(part, text)
        if value is None:
            raise self._error(f"{text[:80]!r} is no value of {part.name} ({part.of.kind})")
        return value

    def _inside(self, part: Part) -> Any:
        if part.is_simple:
            text, self._text = self._text, ""
            return self._simple(part, text)
        if part.is_list:
            items = []
            while self._children and self._is_next(part.item, elements_only=True):
                items.append(self._read(part.item))
            return items
        if part.of.kind == "union":
            for name, alternative in part.fields.items():
                if self._is_next(alternative):
                    return {name: self._read(alternative)}
            raise self._missing(f"one of {', '.join(part.fields)}")
        return self._fields(part)

    def _fields(self, part: Part) -> dict[str, Any]:
        value: dict[str, Any] = {}
        # The elements of a set come in any order.
        while part.of.kind == "set" and self._children:
            for name, field in part.fields.items():
                repeats = field.role == "group" and field.is_list
                if (repeats or name not in value) and self._is_next(field, elements_only=True):
                    if repeats:
                        value.setdefault(name, []).extend(self._read(field))
                    else:
                        value[name] = self._read(field)
                    break
            else:
                break
        # A wildcard takes only the attributes that no field claims.
        for name, field in sorted(part.fields.items(), key=lambda f: f[1].role == "anyAttributes"):
            if name not in value and (name not in part.of.optional or self._is_next(field)):
                value[name] = self._read(field)
        return value

    def _is_next(self, part: Part, *, elements_only: bool = False) -> bool:
        match part.role:
            case "element":
                return bool(self._children) and self._children[0].tag == part.tag
            case "anyElement":
                return bool(self._children) and _allows(part, self._children[0].tag)
            case "group":
                inner = [part.item] if part.is_list else part.fields.values()
                return any(self._is_next(each, elements_only=elements_only) for each in inner)
            case _ if elements_only:
                return False
            case "attribute":
                return part.tag in self._attributes
            case "anyAttributes":
                return any(_allows(part, name) for name in self._attributes)
        return bool(self._text.strip())

    def _read(self, part: Part) -> Any:
        if part.role in ("text", "group"):
            return self._inside(part)
        if part.role == "anyAttributes":
            names = [name for name in self._attributes if _allows(part, name)]
            return [
                f'{" ".join(split_name(name)).lstrip()}="{self._attributes.pop(name)}"'
                for name in names
            ]
        if part.role == "attribute":
            if part.tag not in self._attributes:
                raise self._error(f"the attribute {part.tag} is missing")
            return self._simple(part, self._attributes.pop(part.tag))
        if not self._is_next(part):
            raise self._missing(f"<{part.tag}>")
        child = self._children.popleft()
        if part.role == "anyElement":
            return etree.tostring(child, encoding="unicode", with_tail=False)
        return _Content(child).read_whole(part)


def _allows(wildcard: Part, name: str) -> bool:
    return wildcard.instructions.wildcard_allows(split_name(name)[0])
