"""Checks what a plug-in hands over, so that its mistake is named where it is made."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

from pyttcn.interpreter import discovery
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values.explanation import shortened
from pyttcn.interpreter.values.matcher import OTHERS, Difference, Matcher
from pyttcn.interpreter.values.subtypes import malformation, violation
from pyttcn.interpreter.values.types import Type


def wrong_value(value: Any, of: Type, *, is_template: bool = False) -> str | None:
    """Why this is no value, or no template, of the type."""
    try:
        return malformation(value, of) or _stray(value, of, is_template)
    except RecursionError:
        return "it contains itself, or is nested too deeply"


def is_only_outside_subtype(value: Any, of: Type, reason: str) -> bool:
    """For what `wrong_value` said. Bytes can be to blame for this, but not for a wrong shape."""
    with suppress(AttributeError, TypeError, KeyError, ValueError, RecursionError):
        return violation(value, of) == reason
    return False


def _stray(value: Any, of: Type, is_template: bool) -> str | None:
    """Finds None, and matching mechanisms, where they have no place."""
    if value is None:
        return None if _may_be_null(of) else f"{of.short_name} is needed, not None"
    if not is_template and (
        isinstance(value, Matcher) or (value.__class__ is dict and OTHERS in value)
    ):
        return "a value is needed, not a template"
    if value.__class__ is list and hasattr(of, "element"):
        parts = [(each, of.element) for each in value]
    elif value.__class__ is dict and of.kind == "map":
        parts = [(each, of.element) for each in value.values()]
    elif value.__class__ is dict:
        for name in of.optional:
            if value.get(name, True) is None and not _may_be_null(of.fields[name]):
                return f"the field {name} is None; to omit it, leave its key out"
        parts = [(each, of.fields[name]) for name, each in value.items() if name in of.fields]
    else:
        return None
    return next(filter(None, (_stray(*each, is_template) for each in parts)), None)


def _may_be_null(of: Type) -> bool:
    if of.kind in ("component", "default", "port", "timer", "behaviour", "null", "any"):
        return True
    return of.name.endswith(".address") or (of.parent is not None and _may_be_null(of.parent))


def wrong_packet(packet: Any) -> str | None:
    from pyttcn.interpreter.plugin import Packet

    if not isinstance(packet, Packet):
        return f"a Packet is needed, not {shortened(repr(packet))}"
    fits = {
        "transport": packet.transport in ("UDP", "TCP", "TLS"),
        "source": _is_address(packet.source),
        "destination": _is_address(packet.destination),
        "data": isinstance(packet.data, bytes),
        "label": isinstance(packet.label, str),
        "remark": isinstance(packet.remark, str),
    }
    wrong = next((name for name, is_right in fits.items() if not is_right), None)
    return wrong and f"its {wrong} cannot be {shortened(repr(getattr(packet, wrong)))}"


def _is_address(address: Any) -> bool:
    match address:
        case tuple((str(), int(port))):
            return 0 <= port <= 65535
    return False


def refusal(plug_in: str, needed: str, given: Any) -> RunError:
    return RunError(f"{plug_in} must return {needed}, not {shortened(repr(given))}")


def encoded(codec: str, data: Any) -> bytes:
    if not isinstance(data, bytes | bytearray):
        raise refusal(f"encode of {codec}", "bytes", data)
    return bytes(data)


def decoded(codec: str, result: Any, size: int) -> tuple[Any, int]:
    match result:
        case tuple((value, int(used))) if 0 <= used <= size:
            return value, used
    raise refusal(f"decode of {codec}", f"a value and a count of 0 to {size} bytes", result)


def _is_difference(found: Any) -> bool:
    match found:
        case Difference(tuple(path), str(), str() | None):
            return all(isinstance(each, str | int) for each in path)
    return False


_MATCHER_RESULTS: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "matches": ("True or False", lambda it: isinstance(it, bool)),
    "describe": ("a str", lambda it: isinstance(it, str)),
    "differences": (
        "a list of Difference",
        lambda it: isinstance(it, list) and all(map(_is_difference, it)),
    ),
}


def guard_matcher(kind: type) -> None:
    """Matching is a hot path, so the check is in a plug-in's class and not in the callers."""
    for name, (needed, is_right) in _MATCHER_RESULTS.items():
        setattr(kind, name, _guarded(getattr(kind, name), needed, is_right))


def _guarded(method: Any, needed: str, is_right: Callable[[Any], bool]) -> Any:
    @wraps(method)
    def call(self: Matcher, *arguments: Any, **named: Any) -> Any:
        matcher = f"the matcher {type(self).__name__}"
        with discovery.answering_for(matcher):
            result = method(self, *arguments, **named)
            if not is_right(result):
                raise refusal(f"{method.__name__} of {matcher}", needed, result)
        return result

    return call
