"""The operators that Python has no exact twin for (clauses 7.1 and 15.11)."""

import operator
from collections.abc import Callable
from functools import reduce
from math import copysign, inf
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, Matcher
from pyttcn.interpreter.values.mechanisms import BinaryPattern, Length, Pattern
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import bound

_BITWISE: dict[str, Callable[[int, int], int]] = {
    "and4b": operator.and_,
    "or4b": operator.or_,
    "xor4b": operator.xor,
}
_from_bytes = int.from_bytes


def divide(left: int, right: int) -> int:
    """Rounds towards zero."""
    quotient = left // right
    return quotient + 1 if quotient < 0 and quotient * right != left else quotient


def remainder(left: int, right: int) -> int:
    return left - right * divide(left, right)


def divide_floats(left: float, right: float) -> float:
    if right == 0:
        raise RunError("division by zero")
    return left / right


def float_rank(value: float) -> tuple[bool, float, float]:
    """Clause 7.1.3: -0.0 is below 0.0, and not_a_number is above everything."""
    return (True, inf, 1.0) if value != value else (False, value, copysign(1, value))


def label_number(label: str, of: Type) -> int:
    if label in of.labels:
        return of.labels[label]
    name, _, number = bound(label).partition("(")
    return int(number[:-1]) if number else of.labels[name]


def _as_number(string: Any, kind: str) -> int:
    if kind == "octetstring":
        return int.from_bytes(string)
    return int(string or "0", 2 if kind == "bitstring" else 16)


def _as_string(number: int, length: int, kind: str) -> Any:
    if kind == "octetstring":
        return number.to_bytes(length)
    return format(number, f"0{length}{'b' if kind == 'bitstring' else 'X'}") if length else ""


def bitwise(name: str, left: Any, right: Any, kind: str) -> Any:
    if len(left) != len(right):
        raise RunError(f"{name} needs operands of one length, not {len(left)} and {len(right)}")
    if kind == "octetstring":
        return _BITWISE[name](_from_bytes(left), _from_bytes(right)).to_bytes(len(left))
    result = _BITWISE[name](_as_number(left, kind), _as_number(right, kind))
    return _as_string(result, len(left), kind)


def inverted(string: Any, kind: str) -> Any:
    bits = len(string) * {"bitstring": 1, "hexstring": 4, "octetstring": 8}[kind]
    return _as_string(_as_number(string, kind) ^ ((1 << bits) - 1), len(string), kind)


def shifted_left(string: Any, count: int) -> Any:
    """A negative count shifts to the right."""
    zero, length = b"\0" if type(string) is bytes else "0", len(string)
    if not -length < count < length:
        return zero * length
    return string[count:] + zero * count if count >= 0 else zero * -count + string[:count]


def rotated_left(items: Any, count: int) -> Any:
    at = count % (len(items) or 1)
    return items[at:] + items[:at]


def joined_templates(of: Type, *parts: Any) -> Any:
    """The operator & on templates of a string or list type."""
    return reduce(lambda left, right: _joined(left, right, of), parts)


def _joined(left: Any, right: Any, of: Type) -> Any:
    if not isinstance(left, Matcher) and not isinstance(right, Matcher):
        return left + right
    if left is ANY and right is ANY:
        return ANY
    if of.kind.endswith("charstring"):
        cases = {each.no_case for each in (left, right) if isinstance(each, Pattern)}
        if len(cases) > 1:
            raise RunError("a pattern with @nocase cannot be joined to one without it")
        return Pattern(pattern_text(left, of) + pattern_text(right, of), True in cases)
    if of.kind.endswith("string"):
        return BinaryPattern(_digits(left, of) + _digits(right, of), of.kind)
    return _items(left, of) + _items(right, of)


def _wildcard_span(template: Any, of: Type) -> tuple[int, float]:
    if template is ANY:
        return 0, inf
    if isinstance(template, Length) and (
        template.template is ANY or template.template is ANY_OR_NONE
    ):
        return template.least, template.most
    raise RunError(f"{show(bound(template), of)} cannot be joined to another template")


def pattern_text(template: Any, of: Type) -> str:
    from pyttcn.dsl.patterns import escape

    if template.__class__ is str:
        return escape(template)
    if isinstance(template, Pattern):
        return f"({template.text})" if "|" in template.text else template.text
    least, most = _wildcard_span(template, of)
    return "*" if (least, most) == (0, inf) else f"?#({least},{'' if most == inf else most})"


def _digits(template: Any, of: Type) -> str:
    if template.__class__ in (str, bytes):
        return template.hex().upper() if isinstance(template, bytes) else str(template)
    if isinstance(template, BinaryPattern):
        return template.text
    least, most = (0, inf) if template is ANY_OR_NONE else _wildcard_span(template, of)
    if (least, most) == (0, inf):
        return "*"
    if least != most:
        raise RunError(f"to be joined to a {of.kind}, {show(template, of)} needs a fixed length")
    return "?" * least


def _items(template: Any, of: Type) -> list[Any]:
    if template.__class__ is list:
        return list(template)
    least, most = (0, inf) if template is ANY_OR_NONE else _wildcard_span(template, of)
    if least == most:
        return [ANY] * least
    return [ANY_OR_NONE if (least, most) == (0, inf) else Length(ANY_OR_NONE, least, most)]
