"""Works out constant expressions, for array sizes, subtypes and early errors."""

import operator
from collections.abc import Callable
from typing import Any

from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Span
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.checker.values import string_folding
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s

LARGEST = 1024
"""Beyond this many octets or elements, the run time does the work."""


def _quotient(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


FOLDED: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "negate": operator.neg,
    "divide": _quotient,
    "divide_floats": operator.truediv,
    "mod": lambda left, right: left % abs(right),
    "remainder": lambda left, right: left - right * _quotient(left, right),
    "not": operator.not_,
    "and": lambda *operands: all(operands),
    "or": lambda *operands: any(operands),
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "len": len,
    "float2int": int,
    "int2float": float,
    "bit2int": lambda bits: int(bits, 2),
    "hex2int": lambda digits: int(digits, 16),
    "oct2int": int.from_bytes,
}


def folded(found: c.Primitive) -> c.Primitive:
    operands = [each.constant for each in found.arguments]
    divides = found.name in ("divide", "divide_floats", "mod", "remainder")
    if divides and operands[1] == 0:
        raise Refusal(found, "division by zero")
    is_length = found.name == "len" and isinstance(operands[0], str | bytes | list)
    if is_length or (found.name in FOLDED and all(map(is_small, operands))):
        try:
            found.constant = FOLDED[found.name](*operands)
        except (ValueError, OverflowError):
            # The run time has the words for it.
            return found
    return found


def is_small(value: Any) -> bool:
    if isinstance(value, str | bytes):
        return len(value) < LARGEST
    return isinstance(value, float) or (isinstance(value, int) and value.bit_length() < LARGEST * 4)


def is_comparable(value: Any) -> bool:
    """Constants share their parts, so a short text can describe more of them than can be seen."""
    pending = [value]
    for each in pending:
        if isinstance(each, list | dict):
            pending += each.values() if isinstance(each, dict) else each
            if len(pending) > 16 * LARGEST:
                return False
    return True


def integer(scope: Scope, node: s.Node, what: str) -> int:
    value = known(scope, coercion.value(scope, node, t.INTEGER, what), what)
    if value is c.UNKNOWN:
        raise Refusal(node, _unknown(scope, node, what))
    return int(value)


def known(scope: Scope, found: c.Expression, what: str) -> Any:
    """Its value before the run, or UNKNOWN."""
    if found.constant is not c.UNKNOWN:
        return found.constant
    if (value := string_folding.value_of(found)) is not c.UNKNOWN:
        scope.require_titan(Difference.CONSTANT_FUNCTIONS, found, _unknown(scope, found, what))
    return value


def _unknown(scope: Scope, at: Span, what: str) -> str:
    return f"{what} must be known before the run, but {scope.text(at)} is not"
