"""Code for primitives: a call of the run time's function, unless plain Python does it faster."""

import ast
from collections.abc import Callable
from functools import reduce

from pyttcn.dsl import checked as c
from pyttcn.dsl import types as t
from pyttcn.dsl.checker import coercion
from pyttcn.interpreter.generator import analysis, compounds, expressions
from pyttcn.interpreter.generator import python as py
from pyttcn.interpreter.generator.context import Context

_ARITHMETIC: dict[str, type[ast.operator]] = {"+": ast.Add, "-": ast.Sub, "*": ast.Mult}
_COMPARISONS: dict[str, type[ast.cmpop]] = {
    **{"==": ast.Eq, "!=": ast.NotEq, "<": ast.Lt, ">": ast.Gt, "<=": ast.LtE, ">=": ast.GtE}
}
_SEE_UNBOUND = frozenset(
    "logged any2unistr notation probed is_bound is_present is_chosen is_value".split()
)
"""These look at what is unbound; an argument of any other primitive must be bound."""
_RAISE_BY_THEMSELVES = frozenset("len int2str value_of complete usable divide remainder".split())


def code(context: Context, node: c.Primitive) -> ast.expr:
    name = node.name
    if name in _ARITHMETIC or name in _COMPARISONS:
        left, right = (expressions.code(context, each) for each in node.arguments)
        if name in _ARITHMETIC:
            return py.binary(left, _ARITHMETIC[name], right)
        return py.compare(left, _COMPARISONS[name], right)
    if name in _INLINE and (found := _INLINE[name](context, node)):
        return found
    evaluate = (
        expressions.code if name in _SEE_UNBOUND | _RAISE_BY_THEMSELVES else expressions.copied
    )
    arguments = [evaluate(context, each) for each in node.arguments]
    owner, _, operation = name.rpartition(".")
    if owner == "self":
        return py.call(operation, py.name("me"), *arguments)
    if owner:
        return py.method(arguments[0], operation.replace("raise", "raise_"), *arguments[1:])
    return py.call(name, *arguments)


def _symbol(context: Context, node: c.Primitive) -> ast.expr:
    return py.name(node.name.upper())


def _list(context: Context, node: c.Primitive) -> ast.expr:
    return py.a_list([compounds.item(context, each) for each in node.arguments])


def _logical(context: Context, node: c.Primitive) -> ast.expr:
    *tested, last = node.arguments
    operands = [*(expressions.code(context, e) for e in tested), expressions.copied(context, last)]
    return py.both(*operands) if node.name == "and" else py.either(*operands)


def _unary(context: Context, node: c.Primitive) -> ast.expr:
    operator = ast.Not() if node.name == "not" else ast.USub()
    return ast.UnaryOp(operator, expressions.code(context, node.arguments[0]))


def _mod(context: Context, node: c.Primitive) -> ast.expr:
    left, right = (expressions.code(context, each) for each in node.arguments)
    is_positive = analysis.range_of(node.arguments[1])
    return py.binary(left, ast.Mod, right if is_positive else py.call("abs", right))


def _divide(context: Context, node: c.Primitive) -> ast.expr | None:
    if not all(map(analysis.range_of, node.arguments)):
        return None
    left, right = (expressions.code(context, each) for each in node.arguments)
    return py.binary(left, ast.FloorDiv if node.name == "divide" else ast.Mod, right)


def _joined(context: Context, node: c.Primitive) -> ast.expr:
    if len(node.arguments) <= 3:
        parts = [expressions.code(context, each) for each in node.arguments]
        return reduce(lambda left, right: py.binary(left, ast.Add, right), parts)
    parts = [expressions.copied(context, each) for each in node.arguments]
    if node.type.kind in t.LISTS:
        return py.a_list([ast.Starred(each, ast.Load()) for each in parts])
    empty = py.const(b"" if node.type.kind == "octetstring" else "")
    return py.method(empty, "join", py.a_tuple(*parts))


def _int2str(context: Context, node: c.Primitive) -> ast.expr:
    number = expressions.code(context, node.arguments[0])
    return ast.JoinedStr([ast.FormattedValue(number, -1, None)])


def _specific(context: Context, node: c.Primitive) -> ast.expr | None:
    value = node.arguments[0]
    is_plain = analysis.is_complete(value) or (
        node.name == "complete"
        and coercion.may_be_omit(value)
        and not analysis.is_structured(value.type)
    )
    return expressions.copied(context, value) if is_plain else None


def _matches(context: Context, node: c.Primitive) -> ast.expr | None:
    value, template, of = node.arguments
    if prepared := expressions.prepared(context, template, of.type):
        return py.method(prepared, "test", expressions.copied(context, value))
    if template.is_template or analysis.is_structured(of.type) or of.type.kind == "float":
        return None
    both = [expressions.code(context, each) for each in (value, template)]
    return py.compare(both[0], ast.Eq, both[1])


def _receive(context: Context, node: c.Primitive) -> ast.expr | None:
    port, site, of, template = node.arguments
    first = subject = expressions.code(context, port)
    if not isinstance(port, c.Read):
        name = context.fresh("port")
        first, subject = py.naming(name, subject), py.name(name)
    where = context.site(site)
    prepared = expressions.prepared(context, template, of.type)
    wanted = (expressions.code(context, of), prepared or expressions.copied(context, template))
    received = py.method(subject, "receive", where, *wanted)
    return ast.IfExp(py.attribute(first, "queue"), received, py.method(subject, "idle", where))


def _pass_verdict(context: Context, node: c.Primitive) -> ast.expr | None:
    verdict, reason, _ = node.arguments
    if verdict.constant != "pass" or reason.constant is c.UNKNOWN:
        return None
    is_passed = py.compare(py.attribute(py.name("me"), "verdict"), ast.Eq, "pass")
    return py.either(
        is_passed, py.call("set_verdict", py.name("me"), "pass", reason.constant, False)
    )


_INLINE: dict[str, Callable[[Context, c.Primitive], ast.expr | None]] = {
    **dict.fromkeys(("ANY", "ANY_OR_NONE", "OMIT", "unbound"), _symbol),
    **dict.fromkeys(("and", "or"), _logical),
    **dict.fromkeys(("not", "negate"), _unary),
    **dict.fromkeys(("divide", "remainder"), _divide),
    **dict.fromkeys(("value_of", "complete"), _specific),
    "list": _list,
    "mod": _mod,
    "joined": _joined,
    "int2str": _int2str,
    "matches": _matches,
    "port.receive": _receive,
    "self.get_self": lambda context, node: py.name("me"),
    "self.set_verdict": _pass_verdict,
}
