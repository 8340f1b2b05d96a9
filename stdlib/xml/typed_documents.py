"""Matches, decodes and writes whole documents by their TTCN-3 types, whatever carries them."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from pyttcn.interpreter.plugin import (
    ANY,
    ANY_OR_NONE,
    OMIT,
    OTHERS,
    DecodeError,
    Difference,
    Matcher,
    PluginError,
    Reference,
    Type,
    differences,
    environment,
    matches,
    show,
)
from pyttcn.stdlib.xml.codec import XmlCodec
from pyttcn.stdlib.xml.documents import parse
from pyttcn.stdlib.xml.layout import Part, root_of
from pyttcn.stdlib.xml.paths import WILDCARD, path_of_element, path_of_field
from pyttcn.stdlib.xml.reading import ContentError, read_document

Documents = Sequence[str | bytes]
"""The XML in a body. A multipart body may have several."""

_NO_XML = "a body that is not XML"


class _Reading(NamedTuple):
    value: Any = None
    fault: str = ""
    relevance: int = 0
    """Of several parts, the one with the right root is explained, or else one that is broken."""


@lru_cache(maxsize=8)  # An alt tries one message against many templates.
def _read(document: str | bytes, of: Type) -> _Reading:
    try:
        element = parse(document)
    except DecodeError as error:
        return _Reading(fault=f"text that cannot be read: {error}", relevance=1)
    try:
        return _Reading(read_document(root_of(of), element), relevance=3)
    except ContentError as error:
        place = path_of_element(error.element, error.attribute)
        return _Reading(fault=f"XML that breaks the type at {place}: {error.cause}", relevance=2)
    except DecodeError as error:
        return _Reading(fault=f"another document: {error}")


def _require_document(of: Type) -> None:
    if not {"XML", "XML1.0"}.intersection(of.encodings):
        raise PluginError(
            f'{of.short_name} is no type with encode "XML". Name the type of the document before'
            " its template, as in Reginfo:{ state := full, ... }"
        )
    XmlCodec().check_message(of)


class LikeXml(Matcher):
    """It matches if one of the documents does."""

    def __init__(self, template: Any, of: Type, documents: Callable[[Any], Documents]) -> None:
        _require_document(of)
        self._template, self._of, self._documents = template, of, documents

    def matches(self, value: Any, of: Type) -> bool:
        readings = (_read(each, self._of) for each in self._documents(value))
        return any(not e.fault and matches(e.value, self._template, self._of) for e in readings)

    def describe(self, of: Type) -> str:
        return f"XML like {self._of.short_name}:{show(self._template, self._of)}"

    def differences(self, value: Any, of: Type) -> list[Difference]:
        readings = [_read(each, self._of) for each in self._documents(value)]
        if found := [self._placed(each.value) for each in readings if not each.fault]:
            return min(found, key=len)
        return [Difference((), f"XML of the type {self._of.short_name}", _fault(readings))]

    def _placed(self, value: Any) -> list[Difference]:
        found = []
        for steps, expected, got in differences(value, self._template, self._of):
            path = path_of_field(root_of(self._of), value, steps)
            # A typed template for a wildcard's element has named the rest of the path.
            if path.endswith(WILDCARD) and expected.startswith("/"):
                found.append(Difference((), path.removesuffix(WILDCARD) + expected, got))
            else:
                wanted = {"omit": "absent", "?": "present"}.get(expected, expected)
                found.append(Difference((), f"{path} to be {wanted}", got))
        return found


def _fault(readings: list[_Reading]) -> str:
    return max(readings, key=lambda each: each.relevance).fault if readings else _NO_XML


def decode_first(documents: Documents, result: Reference, of: Type) -> bool:
    """Takes the first document that has the type."""
    _require_document(of)
    readings = [_read(each, of) for each in documents]
    for each in readings:
        if not each.fault:
            result.value = each.value
            return True
    environment().log(f"expected XML of the type {of.short_name}, but got {_fault(readings)}")
    return False


def encode(template: Any, of: Type) -> str:
    _require_document(of)
    return XmlCodec().encode_text(_least_value(template, root_of(of), of.short_name), of)


def _least_value(template: Any, part: Part, name: str) -> Any:
    """Leaves out what `...` leaves open: optional fields, and the elements of lists."""
    if template is ANY and part.role == "group" and part.of.kind != "union":
        if not part.is_list:
            template = {OTHERS: ANY_OR_NONE}
        elif part.lengths[0] == 0:
            return []
    if isinstance(template, list):
        return [_least_value(e, part.item, f"{name}[{at}]") for at, e in enumerate(template)]
    if isinstance(template, dict):
        fields = {}
        for field, inner in part.fields.items():
            is_open = OTHERS in template and not inner.is_optional
            wanted = template.get(field, ANY if is_open else OMIT)
            is_needed = not inner.is_optional and part.of.kind != "union"
            if is_needed or not (wanted is OMIT or wanted is ANY_OR_NONE):
                fields[field] = _least_value(wanted, inner, f"{name}.{field}")
        return fields
    if not isinstance(template, str | bytes | int | float):
        raise PluginError(f"{name} needs a value to be sent, but it is {show(template, part.of)}")
    return template
