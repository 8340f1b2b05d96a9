"""The fast form of operations on bit, hex and octet strings (`fast_paths`).

Where the length of a string is known, it is computed as a number, and spelled only at the end.
"""

import ast

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.types import subtypes
from pyttcn.dsl.semantics import checked as c
from pyttcn.interpreter.compiler.codegen import analysis, expressions, fast_paths
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context

_BITS = {"bitstring": 1, "hexstring": 4, "octetstring": 8}
_BITWISE: dict[str, type[ast.operator]] = {
    "and4b": ast.BitAnd,
    "or4b": ast.BitOr,
    "xor4b": ast.BitXor,
}
_FROM_INTEGER = ("int2bit", "int2hex", "int2oct")
_RESPELLED = ("bit2hex", "bit2oct", "hex2bit", "hex2oct", "oct2bit", "oct2hex")
_LONGEST = 128


def length_of(node: c.Expression) -> int | None:
    """The length that it should have, if that is known and neither 0 nor large."""
    found: object = None
    if isinstance(node.constant, str | bytes):
        found = len(node.constant)
    elif isinstance(node, c.Element) and node.base.type.kind in _BITS:
        found = 1
    elif isinstance(node, c.Read | c.Field | c.Element):
        found = subtypes.fixed_length(node.type)
    elif isinstance(node, c.Primitive):
        found = _length_of_result(node.name, node.arguments, _BITS.get(node.type.kind, 0))
    return (
        found if isinstance(found, int) and 0 < found <= _LONGEST and not node.is_template else None
    )


def _length_of_result(name: str, arguments: list[c.Expression], bits: int) -> object:
    if name in _FROM_INTEGER:
        return arguments[1].constant
    if name == "substr":
        return arguments[2].constant
    if name == "bitwise":
        return length_of(arguments[1]) or length_of(arguments[2])
    if name in ("inverted", "shifted_left"):
        return length_of(arguments[0])
    if name in _RESPELLED and (given := length_of(arguments[0])):
        return -(-given * _BITS[arguments[0].type.kind] // bits)
    return None


def integer(context: Context, node: c.Expression) -> ast.expr:
    if length := length_of(node):
        return number(context, node, length)
    return _read(expressions.code(context, node), node.type.kind)


def _read(found: ast.expr, kind: str) -> ast.expr:
    if kind == "octetstring":
        return py.call("from_octets", found)
    return py.call("int", found, 2 ** _BITS[kind])


def string(context: Context, node: c.Primitive) -> ast.expr | None:
    length, kind = length_of(node), node.type.kind
    if length and node.name == "int2oct" and length > 1:
        return py.method(expressions.code(context, node.arguments[0]), "to_bytes", length)
    found = _computed(context, node, length) if length else None
    if found is None:
        return None
    if kind != "octetstring":
        form = ast.JoinedStr([py.const(f"0{length}{'b' if kind == 'bitstring' else 'X'}")])
        return ast.JoinedStr([ast.FormattedValue(found, -1, form)])
    return (
        py.item(py.name("OCTETS"), found) if length == 1 else py.method(found, "to_bytes", length)
    )


def number(context: Context, node: c.Expression, length: int) -> ast.expr:
    """The string as a number. The code raises unless the string has that length."""
    kind = node.type.kind
    if length_of(node) == length:
        if isinstance(node.constant, bytes):
            return py.const(int.from_bytes(node.constant))
        if isinstance(node.constant, str):
            return py.const(int(node.constant, 2 ** _BITS[kind]))
        if isinstance(node, c.Element) and node.base.type.kind == "octetstring":
            return fast_paths.stored_element(context, node)
        if isinstance(node, c.Primitive) and (computed := _computed(context, node, length)):
            return computed
    found = expressions.code(context, node)
    if (kind, length) == ("octetstring", 1):
        return py.call("ord", found)
    first, again = expressions.simple(context, found)
    return fast_paths.provided(
        py.compare(py.call("len", first), ast.Eq, length), _read(again, kind)
    )


def _computed(context: Context, node: c.Primitive, length: int) -> ast.expr | None:
    given, most = node.arguments, 2 ** (length * _BITS[node.type.kind]) - 1
    if node.name in _FROM_INTEGER:
        found, known = expressions.code(context, given[0]), analysis.range_of(given[0])
        if known and known[1] <= most:
            return found
        first, again = expressions.simple(context, found)
        fits = ast.Compare(py.const(0), [ast.LtE(), ast.LtE()], [first, py.const(most)])
        return fast_paths.provided(fits, again)
    if node.name == "bitwise":
        left, right = (number(context, each, length) for each in given[1:3])
        return py.binary(left, _BITWISE[given[0].constant], right)
    if node.name == "inverted":
        return py.binary(number(context, given[0], length), ast.BitXor, most)
    if node.name in _RESPELLED:
        return integer(context, given[0])
    if node.name == "shifted_left" and (count := _places(given[1])) is not None:
        shifted, bits = number(context, given[0], length), _BITS[node.type.kind]
        if count < 0:
            return py.binary(shifted, ast.RShift, -count * bits)
        return py.binary(py.binary(shifted, ast.LShift, count * bits), ast.BitAnd, most)
    return None


def _places(count: c.Expression) -> int | None:
    """The checker writes a shift to the right as one to the left, by a negated count."""
    places = count.constant
    if isinstance(count, c.Primitive) and build.is_primitive(count, "negate"):
        inner = count.arguments[0].constant
        places = -inner if isinstance(inner, int) else places
    return places if isinstance(places, int) and abs(places) <= _LONGEST else None
