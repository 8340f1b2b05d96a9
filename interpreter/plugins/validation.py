"""Checks what a plug-in hands over, so that its mistake is named where it is made."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import VERDICTS
from pyttcn.interpreter.plugins import discovery
from pyttcn.interpreter.values.explanation import shortened
from pyttcn.interpreter.values.matcher import OTHERS, Difference, Matcher
from pyttcn.interpreter.values.parts import CHOICES, Key
from pyttcn.interpreter.values.subtypes import own_violation, violation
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


def malformation(value: Any, of: Type) -> str | None:
    """Why data from a plug-in is not a value of the type, as `values` lays them out."""
    if isinstance(value, Matcher) or value is None:
        return None
    kind, expected = of.kind, _PYTHON_TYPES.get(of.kind)
    if expected and value.__class__ is not expected:
        return f"{of.short_name} needs a Python {expected.__name__}, not {shortened(repr(value))}"
    if kind in _MEMBERS and not _MEMBERS[kind](value, of):
        return f"{shortened(repr(value))} is no value of {of.short_name}"
    if expected is list or kind == "map":
        inner = (malformation(each, of.element) for each in _elements(value))
    elif expected is dict:
        if reason := _wrong_fields(value, of):
            return reason
        inner = (malformation(value[name], of.fields[name]) for name in of.fields if name in value)
    else:
        return own_violation(value, of)
    return next(filter(None, inner), None) or own_violation(value, of)


def _is_label(value: str, of: Type) -> bool:
    """One that stands for several numbers is written with its number: `label(3)`."""
    if not of.label_numbers or (value in of.labels and value not in of.label_numbers):
        return value in of.labels
    found = re.fullmatch(r"(\w+)\((0|-?[1-9][0-9]*)\)", value)
    if not found:
        return False
    return any(low <= int(found[2]) <= high for low, high in of.label_numbers.get(found[1], ()))


def _has_right_keys(value: dict[Any, Any], of: Type) -> bool:
    """A `Key` comes from the interpreter. A bare float would never be found again."""
    bare = (each for each in value if each.__class__ is not Key)
    return not any(of.key.kind == "float" or wrong_value(each, of.key) for each in bare)


def _elements(value: Any) -> Any:
    return value.values() if value.__class__ is dict else value


def _wrong_fields(value: dict[Any, Any], of: Type) -> str | None:
    if stray := [name for name in value if name is not OTHERS and name not in of.fields]:
        return f"{of.short_name} has no field {stray[0]!r}"
    if of.kind in CHOICES:
        return None if len(value) == 1 else f"{of.short_name} needs exactly one alternative"
    missing = [name for name in of.fields if name not in value and name not in of.optional]
    return (
        f"{of.short_name} lacks its field {missing[0]}" if missing and OTHERS not in value else None
    )


_DIGITS = {"bitstring": "01", "hexstring": "0123456789ABCDEF"}
_PYTHON_TYPES: dict[str, type] = {
    **{"integer": int, "float": float, "boolean": bool, "octetstring": bytes, "objid": tuple},
    **dict.fromkeys(("charstring", "universal charstring", "enumerated", "verdicttype"), str),
    **dict.fromkeys(_DIGITS, str),
    **dict.fromkeys(("record", "set", "map", *CHOICES), dict),
    **dict.fromkeys(("record of", "set of", "array"), list),
}
_REFERENCES = ("component", "default", "port", "timer", "behaviour")
_MEMBERS: dict[str, Callable[[Any, Type], bool]] = {
    **dict.fromkeys(_DIGITS, lambda it, of: not it.strip(_DIGITS[of.kind])),
    **dict.fromkeys(_REFERENCES, lambda it, _: it.__class__ not in _PYTHON_TYPES.values()),
    "enumerated": _is_label,
    "map": _has_right_keys,
    "objid": lambda it, _: all(each.__class__ is int and each >= 0 for each in it),
    "verdicttype": lambda it, _: it in VERDICTS,
}
"""Where the Python type does not settle whether it is a value."""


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
    if of.kind in (*_REFERENCES, "null", "any"):
        return True
    return of.name.endswith(".address") or (of.parent is not None and _may_be_null(of.parent))


def wrong_packet(packet: Any) -> str | None:
    from pyttcn.interpreter.plugins.contract import Packet

    if not isinstance(packet, Packet):
        return f"a Packet is needed, not {shortened(repr(packet))}"
    fits = {
        "transport": packet.transport in ("UDP", "TCP", "TLS", "WS", "WSS"),
        "source": _is_address(packet.source),
        "destination": _is_address(packet.destination),
        "data": isinstance(packet.data, bytes),
        "label": isinstance(packet.label, str),
        "remark": isinstance(packet.remark, str),
    }
    wrong = next((name for name, is_right in fits.items() if not is_right), None)
    return wrong and f"its {wrong} cannot be {shortened(repr(getattr(packet, wrong)))}"


def wrong_violation(violation: Any) -> str | None:
    from pyttcn.interpreter.plugins.contract import Violation

    if not isinstance(violation, Violation):
        return f"a Violation is needed, not {shortened(repr(violation))}"
    if not all(isinstance(each, str) for each in violation[:4]):
        return "its rule, clause, text and message must be texts"
    if violation.verdict not in ("none", "inconc", "fail"):
        return f"its verdict cannot be {shortened(repr(violation.verdict))}"
    wrong = wrong_packet(violation.packet)
    return wrong and f"as to its packet, {wrong}"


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
        with discovery.errors_of(matcher):
            result = method(self, *arguments, **named)
            if not is_right(result):
                raise refusal(f"{method.__name__} of {matcher}", needed, result)
        return result

    return call
