"""The fast form of operations on bit, hex and octet strings (`fast_paths`).

Where the length of a string is known, it is computed as a number, and spelled only at the end.
A local that always has one length, and that is mostly computed with, is kept as a number too.
"""

import ast
from collections import Counter

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.types import coercion, subtypes
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.interpreter.compiler.codegen import analysis, expressions, fast_paths, variables
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context

BITS = {"bitstring": 1, "hexstring": 4, "octetstring": 8}
_BITWISE: dict[str, type[ast.operator]] = {
    "and4b": ast.BitAnd,
    "or4b": ast.BitOr,
    "xor4b": ast.BitXor,
}
_FROM_INTEGER = ("int2bit", "int2hex", "int2oct")
_RESPELLED = ("bit2hex", "bit2oct", "hex2bit", "hex2oct", "oct2bit", "oct2hex")
_CALCULATED = ("bitwise", "inverted", "shifted_left")
_REARRANGED = (*_RESPELLED, "rotated_left", "joined", "substr", "checked_outside")
"""These are no faster on numbers, unless an operand is one."""
_TAKE_NUMBERS = (
    *_CALCULATED,
    *_RESPELLED,
    "rotated_left",
    "bit2int",
    "hex2int",
    "oct2int",
    "==",
    "!=",
)
_LONGEST = 128


def length_of(node: c.Expression, *, is_sure: bool = False) -> int | None:
    """The length that it should have, if that is known and neither 0 nor large.

    With `is_sure` it does not go by the type of a variable, which a plug-in may have filled.
    """
    found: object = None
    if node.is_template or node.type.kind not in BITS:
        return None
    if isinstance(node.constant, str | bytes):
        found = len(node.constant)
    elif isinstance(node, c.Element) and node.base.type.kind in BITS:
        found = 1
    elif isinstance(node, c.Read) and "length" in node.symbol.facts:
        found = node.symbol.facts["length"]
    elif isinstance(node, c.Read | c.Field | c.Element):
        found = None if is_sure else subtypes.fixed_length(node.type)
    elif isinstance(node, c.Primitive):
        found = _length_of_result(node, is_sure)
    return found if isinstance(found, int) and 0 < found <= _LONGEST else None


def _length_of_result(node: c.Primitive, is_sure: bool) -> object:
    name, given = node.name, node.arguments
    if name in _FROM_INTEGER:
        return given[1].constant
    if name == "substr":
        return None if given[0].is_template else given[2].constant
    if name == "checked_outside":
        is_plain = variables.has_only_lengths(given[1].type) and not coercion.may_be_omit(node)
        return subtypes.fixed_length(given[1].type) if is_plain else None
    if name not in (*_CALCULATED, *_REARRANGED):
        return None
    lengths = [length_of(each, is_sure=is_sure) or 0 for each in given]
    if name == "bitwise":
        return lengths[1] or lengths[2]
    if name == "joined":
        return all(lengths) and sum(lengths)
    if name in _RESPELLED:
        return -(-lengths[0] * BITS[given[0].type.kind] // BITS[node.type.kind])
    return lengths[0]


def kept_as_numbers(routine: Symbol) -> set[Symbol]:
    nodes = analysis.nodes_of(routine)
    known = {e.symbol for e in nodes if isinstance(e, c.Declare) and "length" in e.symbol.facts}
    balance: Counter[Symbol] = Counter()
    for node in nodes if known else ():
        is_primitive = isinstance(node, c.Primitive) and node.name in _TAKE_NUMBERS
        for each in node.children():
            if isinstance(each, c.Read) and each is not getattr(node, "target", None):
                balance[each.symbol] += 1 if is_primitive or isinstance(node, c.Element) else -1
    return {each for each in known if balance.get(each, -1) >= 0}


def stored(context: Context, variable: Symbol, value: c.Expression) -> list[ast.stmt]:
    """The assignment of a variable that is kept as a number."""
    name = context.locals[variable]

    def plain() -> list[ast.stmt]:
        return [py.assign(name, _read(expressions.copied(context, value), value.type.kind))]

    def fast() -> list[ast.stmt]:
        return [py.assign(name, number(context, value, variable.facts["length"]))]

    if value.constant is not c.UNKNOWN:
        return fast()
    return (
        fast_paths.either_way(context, fast, plain) if fast_paths.may_run_twice(value) else plain()
    )


def is_number(context: Context, node: c.Expression) -> bool:
    """Whether it is cheaper as a number than as a string."""
    if not length_of(node) or node.constant is not c.UNKNOWN:
        return False
    if isinstance(node, c.Read):
        return node.symbol in context.numbers
    if isinstance(node, c.Element) and node.base.type.kind in BITS:
        return node.type.kind == "octetstring" or is_number(context, node.base)
    if isinstance(node, c.Primitive) and node.name in _REARRANGED:
        return any(is_number(context, each) for each in node.arguments)
    return isinstance(node, c.Primitive)


def compared(context: Context, node: c.Primitive) -> list[ast.expr] | None:
    """The operands of == or != as numbers."""
    left, right = node.arguments
    length = length_of(left)
    if not length or length != length_of(right):
        return None
    is_faster = is_number(context, left) or is_number(context, right)
    return [number(context, each, length) for each in node.arguments] if is_faster else None


def integer(context: Context, node: c.Expression) -> ast.expr:
    if length := length_of(node):
        return number(context, node, length)
    return _read(expressions.code(context, node), node.type.kind)


def _read(found: ast.expr, kind: str) -> ast.expr:
    if kind == "octetstring":
        return py.call("from_octets", found)
    return py.call("int", found, 2 ** BITS[kind])


def string(context: Context, node: c.Primitive) -> ast.expr | None:
    length = length_of(node)
    if length and node.name == "int2oct" and length > 1:
        return py.method(expressions.code(context, node.arguments[0]), "to_bytes", length)
    found = _computed(context, node, length) if length else None
    return found and spelled(found, node)


def spelled(found: ast.expr, node: c.Expression) -> ast.expr:
    """The string that a number stands for."""
    length, kind = length_of(node), node.type.kind
    if kind != "octetstring":
        form = ast.JoinedStr([py.const(f"0{length}{'b' if kind == 'bitstring' else 'X'}")])
        return ast.JoinedStr([ast.FormattedValue(found, -1, form)])
    if length == 1:
        return py.item(py.name("OCTETS"), found)
    return py.method(found, "to_bytes", length)


def number(context: Context, node: c.Expression, length: int) -> ast.expr:
    """The string as a number. The code raises unless the string has that length."""
    kind = node.type.kind
    if length_of(node) == length and (known := _of_that_length(context, node, length)):
        return known
    found = expressions.code(context, node)
    if (kind, length) == ("octetstring", 1):
        return py.call("ord", found)
    first, again = expressions.simple(context, found)
    return fast_paths.provided(
        py.compare(py.call("len", first), ast.Eq, length), _read(again, kind)
    )


def _of_that_length(context: Context, node: c.Expression, length: int) -> ast.expr | None:
    if isinstance(node.constant, bytes):
        return py.const(int.from_bytes(node.constant))
    if isinstance(node.constant, str):
        return py.const(int(node.constant, 2 ** BITS[node.type.kind]))
    if node in context.evaluated:
        return None
    if isinstance(node, c.Read) and node.symbol in context.numbers:
        return context.home(node.symbol)
    if isinstance(node, c.Element) and node.base.type.kind in BITS:
        if is_number(context, node.base):
            return _part(context, node.base, node.index, 1)
        if node.type.kind == "octetstring":
            return fast_paths.stored_element(context, node)
    return _computed(context, node, length) if isinstance(node, c.Primitive) else None


def _part(context: Context, whole: c.Expression, index: c.Expression, count: int) -> ast.expr:
    """Python refuses the negative shift that a part beyond the end gives."""
    bits, last = BITS[whole.type.kind], (length_of(whole) or 0) - count
    places = py.binary(py.binary(last, ast.Sub, fast_paths.natural(context, index)), ast.Mult, bits)
    shifted = py.binary(integer(context, whole), ast.RShift, places)
    return py.binary(shifted, ast.BitAnd, 2 ** (count * bits) - 1)


def _computed(context: Context, node: c.Primitive, length: int) -> ast.expr | None:
    given, bits = node.arguments, BITS[node.type.kind]
    most = 2 ** (length * bits) - 1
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
    if node.name == "shifted_left" and (count := _places(given[1])) is not None:
        shifted = number(context, given[0], length)
        if count < 0:
            return py.binary(shifted, ast.RShift, -count * bits)
        return py.binary(py.binary(shifted, ast.LShift, count * bits), ast.BitAnd, most)
    if node.name in _RESPELLED:
        return integer(context, given[0])
    return _rearranged(context, node, length) if is_number(context, node) else None


def _rearranged(context: Context, node: c.Primitive, length: int) -> ast.expr | None:
    given, bits = node.arguments, BITS[node.type.kind]
    if node.name == "checked_outside":
        return number(context, given[0], length)
    if node.name == "substr":
        return _part(context, given[0], given[1], length)
    if node.name == "joined":
        found = integer(context, given[0])
        for each in given[1:]:
            shifted = py.binary(found, ast.LShift, (length_of(each) or 0) * bits)
            found = py.binary(shifted, ast.BitOr, integer(context, each))
        return found
    if node.name == "rotated_left" and (count := _places(given[1])) is not None:
        doubled = py.binary(number(context, given[0], length), ast.Mult, 2 ** (length * bits) + 1)
        shifted = py.binary(doubled, ast.RShift, -count % length * bits)
        return py.binary(shifted, ast.BitAnd, 2 ** (length * bits) - 1)
    return None


def _places(count: c.Expression) -> int | None:
    """The checker writes a shift to the right as one to the left, by a negated count."""
    places = count.constant
    if isinstance(count, c.Primitive) and build.is_primitive(count, "negate"):
        inner = count.arguments[0].constant
        places = -inner if isinstance(inner, int) else places
    return places if isinstance(places, int) and abs(places) <= _LONGEST else None
