"""Quick upper bounds for the bytes that a value takes, which spare `queue_sizes` measuring it."""

import marshal
from collections.abc import Callable
from typing import Any

from pyttcn.interpreter.values.predicates import Writer
from pyttcn.interpreter.values.types import Type

Bound = Callable[[Any], int]

_MOST_PER_DUMPED_BYTE = 64
_PER_RECORD, _PER_FIELD = 192, 112
"""Enough for a dict that has grown, and for a field's value if that has a fixed size."""
_MOST_FIELDS = 40
_OF_FIXED_SIZE = ("boolean", "float", "enumerated", "verdicttype")


def of_anything(value: Any) -> int:
    return len(marshal.dumps(value)) * _MOST_PER_DUMPED_BYTE


def compiled(of: Type) -> Bound:
    writer = Writer()
    bound: Bound = eval(f"lambda v: {_bound(writer, 'v', of)}", writer.names)
    return bound


def _bound(writer: Writer, value: str, of: Type) -> str:
    if of.kind == "integer" or of.kind.endswith("string"):
        return f"{value}.__sizeof__()"
    if not of.fields or len(writer.names) + len(of.fields) > _MOST_FIELDS:
        return f"{writer.data(of_anything)}({value})"
    terms = [str(_PER_RECORD + _PER_FIELD * len(of.fields))]
    for name, its in of.fields.items():
        if its.kind not in _OF_FIXED_SIZE:
            key = writer.data(name)
            term = _bound(writer, f"{value}[{key}]", its)
            is_mandatory = of.kind in ("record", "set") and name not in of.optional
            terms.append(term if is_mandatory else f"({term} if {key} in {value} else 0)")
    return " + ".join(terms)
