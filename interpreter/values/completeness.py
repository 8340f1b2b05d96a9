"""Checks that a structured value has nothing unbound in it, before it is sent or matched.

For a type that is checked often, the check is compiled to look only at the type's own fields.
"""

from collections.abc import Callable
from typing import Any

from pyttcn.interpreter.values import prepared
from pyttcn.interpreter.values.predicates import Writer
from pyttcn.interpreter.values.specific import complete, is_plain
from pyttcn.interpreter.values.types import Type

MOST_FIELDS = 16
"""Of a wider type, most fields are absent, and it is faster to go through those that are there."""
_MOST_NAMES = 100
_STRUCTURED = (
    "record",
    "set",
    "signature",
    "union",
    "anytype",
    "record of",
    "set of",
    "array",
    "map",
)

_last_matched: Any = None
"""One value is often matched against several templates. While it is held here it cannot change."""
_promised: Any = object()


def note_complete(value: Any) -> None:
    """Promises that no part of a value is unbound, so that a `send` that follows need not look."""
    global _promised
    _promised = value


def complete_to_send(value: Any, of: Type) -> Any:
    """Like `complete`, for what is no template."""
    test = of.completeness
    try:
        if value is _promised or (test(value) if test else _is_complete(value, of)):
            return value
    except Exception:  # It is unbound, omit or null where the test expects a part.
        pass
    return complete(value, of)


def complete_to_match(value: Any, of: Type) -> Any:
    global _last_matched
    if value is not _last_matched:
        value = _last_matched = complete_to_send(value, of)
    return value


def _is_complete(value: Any, of: Type) -> bool:
    of.times_checked += 1
    if of.times_checked == prepared.USES_BEFORE_COMPILING:
        of.completeness = _compiled(Writer(), of)
    return is_plain(value)


def _compiled(writer: Writer, of: Type) -> Callable[[Any], bool]:
    test: Callable[[Any], bool] = eval(f"lambda v: {expression(writer, 'v', of)}", writer.names)
    return test


def expression(writer: Writer, value: str, of: Type) -> str:
    """Code that is true only of a complete value. It may raise for another."""
    if of.kind not in _STRUCTURED:
        return f"{value} is not UNBOUND"
    is_small = len(writer.names) < _MOST_NAMES
    if is_small and of.kind != "map" and not of.fields and getattr(of, "element", of).fields:
        each = writer.data(None)  # It counts, so that a type of lists of itself comes to an end.
        writer.names[each] = _compiled(writer, of.element)
        return f"all(map({each}, {value}))"
    if not is_small or not 0 < len(of.fields) <= MOST_FIELDS:
        return f"{writer.data(is_plain)}({value})"
    tests = []
    for name, its in of.fields.items():
        key = writer.data(name)
        test = expression(writer, f"{value}[{key}]", its)
        is_mandatory = of.kind in ("record", "set") and name not in of.optional
        tests.append(test if is_mandatory else f"({key} not in {value} or {test})")
    return f"({' and '.join(tests)})"
