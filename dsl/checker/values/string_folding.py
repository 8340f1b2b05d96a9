"""Works out the string functions that Titan allows in array sizes and in the numbers of labels.

It runs only where a constant is required. Whatever is wrong is left to the run time to explain.
"""

from collections.abc import Callable
from operator import and_, or_, xor
from typing import Any

from pyttcn.dsl.checker.values import folding
from pyttcn.dsl.semantics import checked as c

_BITS = {"bit": 1, "hex": 4, "oct": 8}
_BITWISE = {"and4b": and_, "or4b": or_, "xor4b": xor}
_DEEPEST = 20


class _UnknownError(Exception):
    pass


def value_of(found: c.Expression) -> Any:
    try:
        return _value(found, {}, 0)
    except (_UnknownError, ValueError, TypeError, OverflowError, LookupError):
        return c.UNKNOWN


def _value(found: c.Expression, known: dict[c.Expression, Any], depth: int) -> Any:
    if found.constant is not c.UNKNOWN:
        return found.constant
    if found not in known:
        if depth > _DEEPEST:
            raise _UnknownError
        known[found] = _evaluated(found, lambda each: _value(each, known, depth + 1))
        if not folding.is_small(known[found]):
            raise _UnknownError
    return known[found]


def _evaluated(found: c.Expression, value: Callable[[c.Expression], Any]) -> Any:
    if (written := _written(found)) is not found:
        return value(written)
    if isinstance(found, c.Element):
        index, whole = value(found.index), _written(found.base)
        if isinstance(whole, c.Elements):
            return value(whole.values[list(map(value, whole.indices)).index(index)])
        return _substring(value(whole), index, 1)
    if not isinstance(found, c.Primitive):
        raise _UnknownError
    name, kind = found.name.removeprefix("titan_"), found.type.kind[:3]
    if name in ("len", "bound_length", "array_length"):
        whole = _written(found.arguments[0])
        if isinstance(whole, c.Elements) and whole.length == len(whole.values):
            return whole.length
    given = [value(each) for each in found.arguments if not isinstance(each, c.TypeOf)]
    source, _, target = name.partition("2")
    if source == "int" and target in _BITS:
        return _string(given[0], given[1] * _BITS[target], target)
    if source in _BITS and target in _BITS:
        return _string(*_number(given[0], source), target)
    if name == "bitwise":
        (left, size), (right, _) = (_number(each, kind) for each in given[1:3])
        return _string(_BITWISE[given[0]](left, right), size, kind)
    if name == "shifted_left":
        number, size = _number(given[0], kind)
        count = max(-size, min(size, given[1] * _BITS[kind]))
        shifted = (number << count) % (1 << size) if count > 0 else number >> -count
        return _string(shifted, size, kind)
    return (_OTHERS.get(name) or folding.FOLDED[name])(*given)


def _written(found: c.Expression) -> c.Expression:
    """What a constant was given, or else the expression itself."""
    if isinstance(found, c.Read) and found.symbol.kind == "const":
        return found.symbol.value or found
    return found


def _substring(whole: Any, start: int, count: int) -> Any:
    if not 0 <= start <= start + count <= len(whole):
        raise _UnknownError
    return whole[start : start + count]


def _number(digits: Any, kind: str) -> tuple[int, int]:
    """Its value, and its length in bits."""
    number = int.from_bytes(digits) if kind == "oct" else int(digits or "0", 1 << _BITS[kind])
    return number, len(digits) * _BITS[kind]


def _string(number: int, size: int, kind: str) -> str | bytes:
    if not 0 < size < folding.LARGEST or number < 0 or number >> size:
        raise _UnknownError
    length = -(-size // _BITS[kind])
    if kind == "oct":
        return number.to_bytes(length)
    return format(number, f"0{length}{'b' if kind == 'bit' else 'X'}")


_OTHERS: dict[str, Callable[..., Any]] = {
    "str2int": int,
    "int2str": str,
    "char2int": ord,
    "char2oct": str.encode,
    "joined": lambda *parts: parts[0][:0].join(parts),
    "substr": _substring,
}
