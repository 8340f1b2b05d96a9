"""Titan's external functions that stand for a codec: `extension "prototype(…) encode(…)"`."""

import re
from collections.abc import Callable, Sequence
from copy import copy
from functools import lru_cache
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.plugins.contract import DecodeError, IncompleteError
from pyttcn.interpreter.runtime import encoding
from pyttcn.interpreter.runtime.component import current_component
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import UNBOUND, bound

_PROTOTYPE = re.compile(r"\bprototype\s*\(\s*(convert|fast|backtrack|sliding)\s*\)")
_CODING = re.compile(r"\b(encode|decode)\s*\(\s*([\w.]+)[^)]*\)")
_TOLERANT = re.compile(r"\berrorbehavior\s*\(\s*ALL\s*:\s*(WARNING|IGNORE)\s*\)")
_STRINGS = ("octetstring", "bitstring", "charstring", "universal charstring")


@lru_cache
def _encodable(of: Type, codec: str) -> Type:
    """A built-in type can have no attribute, and Titan encodes it as JSON all the same."""
    if codec == "JSON" and of.name == of.kind and not of.encodings:
        of = copy(of)
        of.encodings = (codec,)
    return of


def _chosen(of: Type, codec: str) -> str:
    """The type's own name for a codec that Titan's attribute names."""
    family = "XML" if codec == "XER" else codec
    for each in of.encodings:
        if each.startswith((family, codec)):
            return each
    raise RunError(f'not supported: the encoding "{codec}" of {of.short_name}, which lacks it')


def encode(value: Any, of: Type, stream: Type, codec: str) -> Any:
    # Titan writes no wrapper around a JSON value.
    info = "noType" if codec == "JSON" else None
    of = _encodable(of, codec)
    return encoding.encvalue(bound(value), of, stream.kind, None, info, _chosen(of, codec))


def decode(string: Any, stream: Type, of: Type, codec: str) -> tuple[Any, Any]:
    """The value and the rest of the string, or `DecodeError`."""
    of = _encodable(of, codec)
    return encoding.decode_prefix(bound(string), of, stream.kind, None, _chosen(of, codec))


def function_for(
    name: str, extension: str, result: Type | None, formals: Sequence[Type | None]
) -> Callable[..., Any] | None:
    """None if the attribute asks for no codec. An out or inout argument is a `Reference`."""
    prototype, coding = _PROTOTYPE.search(extension), _CODING.search(extension)
    if not (prototype and coding):
        return None
    way, encodes, codec = prototype[1], coding[1] == "encode", coding[2]
    ends = [*formals, result] if way == "convert" else formals
    source, target = ends if len(ends) == 2 else (None, None)
    if source is None or target is None or (encodes and way not in ("convert", "fast")):
        raise RunError(f"{name} does not have the form of prototype({way}) {coding[1]}({codec})")
    if (target if encodes else source).kind not in _STRINGS:
        raise RunError(f"{name} needs an octetstring or a character string for what is encoded")

    def convert(given: Any) -> Any:
        if encodes:
            return encode(given, source, target, codec)
        try:
            return decode(given, source, target, codec)[0]
        except DecodeError as error:
            complaint = f"{name}: this does not decode as {target.short_name}: {error}"
            if not (tolerance := _TOLERANT.search(extension)):
                raise RunError(complaint) from None
            if tolerance[1] == "WARNING":
                current_component().side.log(f"warning: {complaint}")
            return UNBOUND

    def fast(given: Any, made: Any) -> None:
        made.value = convert(given)

    def attempt(given: Any, made: Any) -> int:
        slides = way == "sliding"
        try:
            made.value, rest = decode(given.value if slides else given, source, target, codec)
        except DecodeError as error:
            return 2 if slides and isinstance(error, IncompleteError) else 1
        if slides:
            given.value = rest
        return 0

    return convert if way == "convert" else fast if way == "fast" else attempt
