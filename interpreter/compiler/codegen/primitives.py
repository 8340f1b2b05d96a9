"""Code for primitives: a call of the run time's function, unless plain Python does it faster."""

import ast
from collections.abc import Callable
from contextlib import ExitStack
from functools import reduce

from pyttcn.dsl.checker.types import coercion, compatibility
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.interpreter.compiler.codegen import (
    analysis,
    binary_strings,
    communication,
    compounds,
    expressions,
    fast_paths,
    matching,
    narrowing,
    outlines,
    variables,
    wholeness,
)
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context

_ARITHMETIC: dict[str, type[ast.operator]] = {
    "+": ast.Add,
    "-": ast.Sub,
    "*": ast.Mult,
    "divide_floats": ast.Div,
}
_COMPARISONS: dict[str, type[ast.cmpop]] = {
    **{"==": ast.Eq, "!=": ast.NotEq, "<": ast.Lt, ">": ast.Gt, "<=": ast.LtE, ">=": ast.GtE}
}
_SEE_UNBOUND = frozenset(
    "logged any2unistr notation probed is_bound is_present is_chosen is_value"
    " titan_logged titan_probed titan_is_bound titan_is_present"
    " titan_matches self.titan_noted_match titan_notation titan_array_length"
    " titan_match_report partial_match_report is_wildcard".split()
)
"""These look at what is unbound; an argument of any other primitive must be bound."""
_MOST_ADDED = 12
_RAISE_BY_THEMSELVES = frozenset("len int2str value_of complete usable divide remainder".split())


def code(context: Context, node: c.Primitive) -> ast.expr:
    name = node.name
    if name in _COMPARISONS and (order := _float_order(context, node)):
        return order
    if name in _ARITHMETIC or name in _COMPARISONS:
        numbers = binary_strings.compared(context, node) if context.is_unchecked else None
        left, right = numbers or (expressions.code(context, each) for each in node.arguments)
        if name in _ARITHMETIC:
            return py.binary(left, _ARITHMETIC[name], right)
        return py.compare(left, _COMPARISONS[name], right)
    if name == "bound_length" and (known := _known_length(context, node)):
        return known
    rule = fast_paths.RULES.get(name) if context.is_unchecked else None
    if rule and (found := rule(context, node)):
        return found
    rule = _INLINE.get(name) or communication.RULES.get(name)
    if rule and (found := rule(context, node)):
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
    operands = []
    with ExitStack() as known:
        for each in node.arguments[:-1]:
            operands.append(expressions.code(context, each))
            if node.name == "and":
                known.enter_context(narrowing.given(context, each))
        operands.append(expressions.copied(context, node.arguments[-1]))
    return py.both(*operands) if node.name == "and" else py.either(*operands)


def _unary(context: Context, node: c.Primitive) -> ast.expr:
    operator = ast.Not() if node.name == "not" else ast.USub()
    return ast.UnaryOp(operator, expressions.code(context, node.arguments[0]))


def _mod(context: Context, node: c.Primitive) -> ast.expr:
    left, right = (expressions.code(context, each) for each in node.arguments)
    is_positive = analysis.range_of(node.arguments[1])
    return py.binary(left, ast.Mod, right if is_positive else py.call("abs", right))


def _divide(context: Context, node: c.Primitive) -> ast.expr:
    """Python rounds as TTCN-3 does where neither operand is negative."""
    operator = ast.FloorDiv if node.name == "divide" else ast.Mod
    left, right = (expressions.code(context, each) for each in node.arguments)
    if all(map(analysis.range_of, node.arguments)):
        return py.binary(left, operator, right)
    (first, left), (second, right) = (expressions.simple(context, e) for e in (left, right))
    is_known = isinstance(second, ast.Constant) and analysis.range_of(node.arguments[1])
    signs = first if is_known else py.binary(first, ast.BitOr, second)
    general = py.call(node.name, left, right)
    return ast.IfExp(py.compare(signs, ast.GtE, 0), py.binary(left, operator, right), general)


def _float_order(context: Context, node: c.Primitive) -> ast.expr | None:
    """Ranks are needed only for equal operands, such as the two zeros, and for not_a_number."""
    ranks = [e for e in node.arguments if isinstance(e, c.Primitive) and e.name == "float_rank"]
    if len(ranks) != 2:
        return None
    operands = (expressions.code(context, each.arguments[0]) for each in ranks)
    (first, left), (second, right) = (expressions.simple(context, each) for each in operands)
    holds, fails = (ast.Lt, ast.Gt) if node.name[0] == "<" else (ast.Gt, ast.Lt)
    ranked = py.compare(
        py.call("float_rank", left), _COMPARISONS[node.name], py.call("float_rank", right)
    )
    is_open = py.negation(py.compare(left, fails, right))
    return py.either(py.compare(first, holds, second), py.both(is_open, ranked))


def _of_its_type(context: Context, node: c.Primitive) -> ast.expr | None:
    *operands, of = node.arguments
    operations = expressions.operations(context, node, of.type) if context.may_be_hot else None
    evaluate = expressions.code if node.name in _RAISE_BY_THEMSELVES else expressions.copied
    return operations and py.held_function(
        operations, node.name, *(evaluate(context, e) for e in operands)
    )


def _whole(context: Context, node: c.Primitive) -> ast.expr | None:
    template = node.arguments[0]
    if wholeness.is_whole(context, template):
        return expressions.copied(context, template)
    return _of_its_type(context, node)


def _equal(context: Context, node: c.Primitive) -> ast.expr | None:
    *operands, _ = node.arguments
    if found := _of_its_type(context, node):
        return found
    numbers = [each.constant for each in operands if isinstance(each.constant, float)]
    if not any(abs(each) > 0 for each in numbers):  # neither a zero nor not_a_number
        return None
    left, right = (expressions.copied(context, each) for each in operands)
    return py.compare(left, ast.Eq, right)


def _is_present(context: Context, node: c.Primitive) -> ast.expr | None:
    probe = node.arguments[0]
    if not isinstance(probe, c.Primitive) or probe.name != "probed" or probe.is_template:
        return None
    root, of, path = probe.arguments
    assert isinstance(path, c.Primitive)
    holder = of.type
    for step in path.arguments:
        if holder.kind not in t.RECORDS | t.CHOICES or step.constant not in holder.fields:
            return None
        holder = holder.fields[step.constant].type
    names = py.const(tuple(each.constant for each in path.arguments))
    return py.call("has_fields", expressions.code(context, root), names)


def _joined(context: Context, node: c.Primitive) -> ast.expr:
    if len(node.arguments) <= 3:
        parts = [expressions.code(context, each) for each in node.arguments]
        return reduce(lambda left, right: py.binary(left, ast.Add, right), parts)
    parts = [expressions.copied(context, each) for each in node.arguments]
    if context.is_traced and len(parts) <= _MOST_ADDED:
        return reduce(lambda left, right: py.binary(left, ast.Add, right), parts)
    if node.type.kind in t.LISTS:
        return py.a_list([ast.Starred(each, ast.Load()) for each in parts])
    empty = py.const(b"" if node.type.kind == "octetstring" else "")
    return py.method(empty, "join", py.a_tuple(*parts))


def _int2str(context: Context, node: c.Primitive) -> ast.expr | None:
    if context.is_traced:
        return None
    number = expressions.code(context, node.arguments[0])
    return ast.JoinedStr([ast.FormattedValue(number, -1, None)])


def _known_length(context: Context, node: c.Primitive) -> ast.expr | None:
    """A loop keeps it in a name, which is 0 while it is not known (`invariants`)."""
    lengths = context.lengths
    if not (name := lengths.get(analysis.fields_to(node.arguments[0]) or ())):
        return None
    context.lengths = {}
    found = context.at(code(context, node), node)
    context.lengths = lengths
    return py.either(py.name(name), py.naming(name, found))


def _bound_length(context: Context, node: c.Primitive) -> ast.expr:
    """Nearly every list ends in a bound element, and then Python's own length is right."""
    (given,) = node.arguments
    items = expressions.code(context, given)
    general = py.call("bound_length", items, context.type(given.type))
    if not isinstance(items, ast.Name) or analysis.is_structured(given.type.element):
        return general
    ends_bound = py.both(items, py.compare(py.item(items, -1), ast.IsNot, py.name("UNBOUND")))
    return ast.IfExp(ends_bound, py.call("len", items), general)


def _specific(context: Context, node: c.Primitive) -> ast.expr | None:
    value = node.arguments[0]
    is_plain = analysis.is_complete(value) or (
        node.name == "complete"
        and coercion.may_be_omit(value)
        and not analysis.is_structured(value.type)
    )
    if is_plain:
        return expressions.copied(context, value)
    of = node.arguments[1].type
    is_value = not (value.is_template or (node.name == "value_of" and coercion.may_be_omit(value)))
    if not (is_value and context.specialises and analysis.is_structured(of)):
        is_built = node.name == "value_of" and isinstance(value, c.Call)
        outlined = outlines.split(context, value, of) if is_built else None
        if outlined:
            return py.held_function(outlined[0], "value", outlined[1])
        return _of_its_type(context, node) if node.name == "value_of" else None
    # To match, it holds on to the value, which a run of updates takes for unshared.
    is_held = node.name == "complete" and not context.updated
    check = "complete_to_match" if is_held else "complete_to_send"
    return py.call(check, expressions.code(context, value), context.type(of))


def _subtype_check(context: Context, node: c.Primitive) -> ast.expr | None:
    """For one range of integers, or one length of a string."""
    value, of = node.arguments[0], node.arguments[1].type
    if not context.may_be_hot or value.is_template or coercion.may_be_omit(value):
        return None
    rule = of.constraints[0] if len(of.constraints) == 1 else None
    if not isinstance(rule, c.Primitive) or compatibility.may_be_null(of):
        return None
    operands = [each.constant for each in rule.arguments]
    if rule.name == "Range" and of.kind == "integer" and operands[2:] == [False, False]:
        least, most = operands[:2]
    elif rule.name == "Length" and of.kind in t.STRINGS and variables.has_only_lengths(of):
        least, most = operands[1:]
    else:
        return None
    if c.UNKNOWN in (least, most):
        return None
    length = binary_strings.length_of(value, is_sure=True)
    known = analysis.range_of(value) if of.kind == "integer" else length and (length, length)
    if known and least <= known[0] and known[1] <= most:
        return expressions.copied(context, value)
    first, again = expressions.simple(context, expressions.copied(context, value))
    measured = first if of.kind == "integer" else py.call("len", first)
    fits = ast.Compare(py.const(least), [ast.LtE(), ast.LtE()], [measured, py.const(most)])
    return ast.IfExp(fits, again, py.call(node.name, again, context.type(of)))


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
    "checked_outside": _subtype_check,
    "equal": _equal,
    "whole": _whole,
    "is_present": _is_present,
    "list": _list,
    "mod": _mod,
    "joined": _joined,
    "int2str": _int2str,
    "bound_length": _bound_length,
    "matches": lambda context, node: matching.matches(context, node),
    "self.noted_match": lambda context, node: matching.noted_match(context, node),
    "self.titan_noted_match": lambda context, node: matching.noted_match(context, node),
    "titan_matches": lambda context, node: matching.titan_matches(context, node),
    "self.get_self": lambda context, node: py.name("me"),
    "self.set_verdict": _pass_verdict,
}
