"""Code that leaves the checks to Python, and is run again in its plain form if it raises.

    try:
        x = items[i]
    except Exception:
        x = element(items, i, type)

The fast form either gives what the plain form would, or raises. So it needs no words for its
errors, and may raise for whatever is rare. Only what has no side effect can be run twice.
"""

import ast
from collections.abc import Callable

from pyttcn.dsl.checker import build
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.interpreter.compiler.codegen import analysis, binary_strings, expressions, variables
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context

_Write = Callable[[], list[ast.stmt]]
_Rule = Callable[[Context, c.Primitive], ast.expr | None]


def pays(context: Context, *roots: c.Expression) -> bool:
    """Whether these have a fast form, in a place where twice the code is worth it."""
    if not context.may_be_hot or context.is_unchecked:
        return False
    unknown = (each for each in roots if each.constant is c.UNKNOWN)
    nodes = [each for root in unknown for each in root.walk()]
    return any(_has_fast_form(context, each) for each in nodes) and may_run_twice(*roots)


def may_run_twice(*roots: c.Expression) -> bool:
    # A template may be a plug-in's.
    matches = (e for root in roots for e in root.walk() if isinstance(e, c.Primitive))
    return analysis.runs_no_code(*roots) and not any(
        each.name in ("matches", "titan_matches") and each.arguments[1].is_template
        for each in matches
    )


def _has_fast_form(context: Context, node: object) -> bool:
    if isinstance(node, c.Read):
        return node.symbol in context.numbers
    if isinstance(node, c.Element):
        return not node.is_template and node.base.type.kind != "map"
    return isinstance(node, c.Primitive) and node.name in RULES


def either_way(context: Context, fast: _Write, plain: _Write | None = None) -> list[ast.stmt]:
    """Without `plain`, the one function writes both forms."""
    context.is_unchecked = True
    body = fast()
    context.is_unchecked = False
    handler = ast.ExceptHandler(py.name("Exception"), None, (plain or fast)())
    return [ast.Try(body, [handler], [], [])]


def written(context: Context, operand: c.Expression, write: _Write) -> list[ast.stmt]:
    """A statement that evaluates the operand, and then does something that cannot fail."""
    return either_way(context, write) if pays(context, operand) else write()


def element(context: Context, node: c.Element) -> ast.expr:
    found = stored_element(context, node)
    return py.item(py.name("OCTETS"), found) if node.base.type.kind == "octetstring" else found


def stored_element(context: Context, node: c.Element) -> ast.expr:
    """For an octetstring, it is a number."""
    base = expressions.code(context, node.base)
    return py.item(base, position(context, node, expressions.code(context, node.index)))


def position(context: Context, node: c.Element, index: ast.expr) -> ast.expr:
    """Python's index for that of the element."""
    first, known = node.base.type.shape.first_index, analysis.range_of(node.index)
    found = py.binary(index, ast.Sub, first) if first else index
    return found if known and known[0] >= first else not_negative(context, found)


def natural(context: Context, node: c.Expression) -> ast.expr:
    found = expressions.code(context, node)
    return found if analysis.range_of(node) else not_negative(context, found)


def not_negative(context: Context, number: ast.expr) -> ast.expr:
    """Python would count a negative index from the end."""
    first, again = expressions.simple(context, number)
    return provided(py.compare(first, ast.GtE, 0), again)


def provided(condition: ast.expr, found: ast.expr) -> ast.expr:
    return ast.IfExp(condition, found, py.call("not_provided_for"))


def _bound_length(context: Context, node: c.Primitive) -> ast.expr | None:
    (given,) = node.arguments
    if not _is_cheap(given):
        return None
    items, of = expressions.code(context, given), given.type.element
    last: ast.expr = py.item(items, -1)
    while analysis.is_structured(of):
        fields = of.fields.items() if of.kind in t.RECORDS else ()
        mandatory = [(analysis.is_structured(e.type), name) for name, e in fields if not e.optional]
        if not mandatory:
            return None
        name = min(mandatory)[1]
        last, of = py.item(last, name), of.fields[name].type
    ends_bound = py.either(py.negation(items), py.compare(last, ast.IsNot, py.name("UNBOUND")))
    general = py.call("bound_length", items, context.type(given.type))
    return ast.IfExp(ends_bound, py.call("len", items), general)


def _is_cheap(node: c.Expression) -> bool:
    return isinstance(node, c.Read) or (
        isinstance(node, c.Field | c.Element) and _is_cheap(node.base)
    )


def _reference(node: c.Expression) -> c.Expression | None:
    """What the checker has made a probe of, if it is a value."""
    if not isinstance(node, c.Primitive) or node.name != "probed":
        return None if node.is_template or not _is_cheap(node) else node
    found, _, path = node.arguments
    assert isinstance(path, c.Primitive)
    if any(isinstance(each, c.Field) and each.may_be_omit for each in found.walk()):
        return None
    for step in path.arguments:
        of = found.type
        if found.is_template or not _is_cheap(found):
            return None
        if of.kind in t.LISTS:
            found = c.Element(node.start, node.end, of.element, found, step)
        elif of.fields:
            found = c.Field(
                node.start, node.end, of.fields[step.constant].type, found, step.constant
            )
        else:
            return None
    return found


def _way_to(context: Context, node: c.Expression) -> list[ast.expr]:
    """Tests that the optional fields and the alternatives in a reference are there."""
    if not isinstance(node, c.Field | c.Element):
        return []
    tests = _way_to(context, node.base)
    if isinstance(node, c.Field) and not variables.is_mandatory(node):
        tests.append(py.compare(node.name, ast.In, expressions.code(context, node.base)))
    return tests


def _is_present(context: Context, node: c.Primitive) -> ast.expr | None:
    found = _reference(node.arguments[0])
    if not isinstance(found, c.Field) or not build.is_primitive(node.arguments[0], "probed"):
        return None
    is_bound = py.compare(expressions.code(context, found), ast.IsNot, py.name("UNBOUND"))
    return py.both(*_way_to(context, found), is_bound)


def _is_bound(context: Context, node: c.Primitive) -> ast.expr | None:
    """isbound or isvalue, of an element."""
    found, of = _reference(node.arguments[0]), node.arguments[1].type
    if found is None or not build.is_primitive(node.arguments[0], "probed"):
        return None
    if _way_to(context, found) or not isinstance(found, c.Element):
        return None
    index, base = expressions.code(context, found.index), expressions.code(context, found.base)
    first, again = expressions.simple(context, position(context, found, index))
    is_there = py.compare(first, ast.Lt, py.call("len", base))
    if node.name == "is_bound" and not analysis.is_structured(of):
        return py.both(is_there, py.compare(py.item(base, again), ast.IsNot, py.name("UNBOUND")))
    return py.both(is_there, py.call(node.name, py.item(base, again), context.type(of)))


def _is_chosen(context: Context, node: c.Primitive) -> ast.expr | None:
    found = _reference(node.arguments[0])
    if found is None:
        return None
    way = _way_to(context, found) if build.is_primitive(node.arguments[0], "probed") else []
    return py.both(
        *way, py.compare(node.arguments[1].constant, ast.In, expressions.code(context, found))
    )


def _chosen(context: Context, node: c.Primitive) -> ast.expr | None:
    return py.call("next", py.call("iter", expressions.code(context, node.arguments[0])))


def _label_number(context: Context, node: c.Primitive) -> ast.expr | None:
    label, of = node.arguments
    if of.type.shape.label_numbers:
        return None
    return py.item(py.attribute(context.type(of.type), "labels"), expressions.code(context, label))


def _substr(context: Context, node: c.Primitive) -> ast.expr | None:
    given, index, count, _ = node.arguments
    is_string = given.type.kind in t.STRINGS and not given.is_template
    if not is_string:
        return None
    if binary_strings.is_number(context, node):
        return _string(context, node)
    first, start = expressions.simple(context, natural(context, index))
    if not isinstance(count.constant, int) or count.constant < 1:
        if not _is_cheap(given):
            return None
        string = expressions.code(context, given)
        beyond = py.binary(first, ast.Add, natural(context, count))
        stop, end = expressions.simple(context, beyond)
        fits = py.compare(stop, ast.LtE, py.call("len", string))
        return provided(fits, py.item(string, ast.Slice(start, end)))
    places = ast.Slice(first, py.binary(start, ast.Add, count.constant))
    part, again = expressions.simple(context, py.item(expressions.code(context, given), places))
    return provided(py.compare(py.call("len", part), ast.Eq, count.constant), again)


def _integer(context: Context, node: c.Primitive) -> ast.expr | None:
    return binary_strings.integer(context, node.arguments[0])


def _string(context: Context, node: c.Primitive) -> ast.expr | None:
    return binary_strings.string(context, node)


def _of_number(context: Context, node: c.Primitive) -> ast.expr | None:
    return _string(context, node) if binary_strings.is_number(context, node) else None


def _looked_up(table: str) -> _Rule:
    return lambda context, node: py.item(
        py.name(table), expressions.code(context, node.arguments[0])
    )


def _called(function: str) -> _Rule:
    return lambda context, node: py.call(function, expressions.code(context, node.arguments[0]))


def _in_ascii(method: str) -> _Rule:
    return lambda context, node: py.method(
        expressions.code(context, node.arguments[0]), method, "ascii"
    )


RULES: dict[str, _Rule] = {
    "bound_length": _bound_length,
    "is_present": _is_present,
    "is_chosen": _is_chosen,
    **dict.fromkeys(("is_bound", "is_value"), _is_bound),
    "chosen": _chosen,
    "label_number": _label_number,
    "substr": _substr,
    "char2int": _looked_up("ASCII_CODES"),
    "int2char": _looked_up("ASCII_CHARACTERS"),
    "int2float": _called("float"),
    "float2int": _called("int"),
    "char2oct": _in_ascii("encode"),
    "oct2char": _in_ascii("decode"),
    **dict.fromkeys(("bit2int", "hex2int", "oct2int"), _integer),
    **dict.fromkeys(("int2bit", "int2hex", "int2oct"), _string),
    **dict.fromkeys(("bitwise", "inverted", "shifted_left"), _string),
    **dict.fromkeys(
        ("rotated_left", "bit2hex", "bit2oct", "hex2bit", "hex2oct", "oct2bit", "oct2hex"),
        _of_number,
    ),
}
