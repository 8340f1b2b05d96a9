"""Code for match, and for the cases of a select."""

import ast

from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.interpreter.compiler.codegen import (
    analysis,
    expressions,
    fast_paths,
    outlines,
    wholeness,
)
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context

_COMPARED = t.STRINGS | {"integer", "boolean", "enumerated", "verdicttype"}


def matches(context: Context, node: c.Primitive) -> ast.expr | None:
    value, template, of = node.arguments
    if context.specialises and _is_simple(template, of.type):
        first, again = expressions.simple(context, expressions.copied(context, value))
        return _simple_test(template, first, again)
    if prepared := expressions.prepared(context, template, of.type):
        return py.held_function(prepared, "test", expressions.copied(context, value))
    if outlined := outlines.split(context, template, of.type):
        outline, operands = outlined
        return py.held_function(outline, "test", expressions.copied(context, value), operands)
    if operations := expressions.operations(context, node, of.type):
        given = (expressions.copied(context, each) for each in (value, template))
        is_whole = wholeness.is_whole(context, template)
        general = context.at(py.held_function(operations, "matches", *given, is_whole), node)
        if is_whole and analysis.is_complete(value):
            return general
        if not (test := _whole_test(context, node, value, template)):
            return general
        first, again = expressions.simple(context, test)
        return ast.IfExp(py.compare(first, ast.IsNot, None), again, general)
    if template.is_template or analysis.is_structured(of.type) or of.type.kind == "float":
        return None
    both = [expressions.code(context, each) for each in (value, template)]
    return py.compare(both[0], ast.Eq, both[1])


def _whole_test(
    context: Context, node: c.Primitive, value: c.Expression, template: c.Expression
) -> ast.expr | None:
    """One call for a match and the checks of its operands. If it gives None, they must be made."""
    if not context.may_be_hot or not isinstance(template, c.Primitive) or template.name != "whole":
        return None
    template, of = template.arguments
    operations = expressions.operations(context, node, of.type)
    if not operations or not fast_paths.may_run_twice(value, template):
        return None
    method = "test"
    if isinstance(value, c.Primitive) and value.name == "complete":
        # What is wrong with the value is told before what is wrong with the way to the template.
        if analysis.is_complete(value.arguments[0]) or not isinstance(template, c.Read):
            method = "test_complete"
        else:
            value = value.arguments[0]
    operands = (expressions.code(context, each) for each in (value, template))
    return py.held_function(operations, method, *operands, wholeness.test(context, template))


def _is_simple(template: c.Expression, of: t.Type) -> bool:
    """Whether it is a list of constants, or a range of integers between constants."""
    if not isinstance(template, c.Primitive) or of.kind not in _COMPARED:
        return False
    if template.name == "ValueList":
        items = template.arguments[0].children()
        return all(isinstance(getattr(each, "constant", None), int | str | bytes) for each in items)
    is_constant = all(each.constant is not c.UNKNOWN for each in template.arguments)
    return template.name == "Range" and of.kind == "integer" and is_constant


def _simple_test(template: c.Expression, first: ast.expr, again: ast.expr) -> ast.expr:
    assert isinstance(template, c.Primitive)
    if isinstance(listed := template.arguments[0], c.Primitive) and listed.name == "list":
        return py.compare(first, ast.In, py.const(frozenset(e.constant for e in listed.arguments)))
    low, high, *excluded = (each.constant for each in template.arguments)
    operators: list[ast.cmpop] = [ast.Lt() if each else ast.LtE() for each in excluded]
    # It may be omit or null.
    is_number = py.compare(py.call("type", first), ast.Is, py.name("int"))
    return py.both(is_number, ast.Compare(py.const(low), operators, [again, py.const(high)]))


def noted_match(context: Context, node: c.Primitive) -> ast.expr:
    site, value, template, of = node.arguments
    is_bound = node.name == "self.noted_match"
    given = (expressions.copied if is_bound else expressions.code)(context, value)
    where, its_type = (expressions.code(context, each) for each in (site, of))
    if is_bound and (outlined := outlines.split(context, template, of.type)):
        return py.call("noted_test", py.name("me"), where, given, *outlined, its_type)
    operands = given, to_match(context, template, of.type, bound=is_bound)
    found = py.call(node.name.removeprefix("self."), py.name("me"), where, *operands, its_type)
    test = _whole_test(context, node, value, template)
    return py.either(test, context.at(found, node)) if test else found


def titan_matches(context: Context, node: c.Primitive) -> ast.expr:
    value, template, of = node.arguments
    operands = expressions.code(context, value), to_match(context, template, of.type, bound=False)
    found = context.at(py.call(node.name, *operands, context.type(of.type)), node)
    if not (test := _whole_test(context, node, value, template)):
        return found
    first, again = expressions.simple(context, test)
    return ast.IfExp(py.compare(first, ast.IsNot, None), again, found)


def to_match(
    context: Context, template: c.Expression, of: t.Type, *, bound: bool = True
) -> ast.expr:
    """The template, or something that matches and explains as it does, only faster."""
    if context.specialises:
        if prepared := expressions.prepared(context, template, of, "prepared_if_complete"):
            return prepared
        if outlined := outlines.split(context, template, of):
            return py.method(outlined[0], "instance", outlined[1])
    return (expressions.copied if bound else expressions.code)(context, template)
