"""Short ways to make Python `ast` nodes."""

import ast
from typing import Any

_LOAD, _STORE = ast.Load(), ast.Store()

Operand = ast.expr | str | int | bool | None
"""Anything but a node stands for itself."""


def const(value: Any) -> ast.expr:
    return value if isinstance(value, ast.expr) else ast.Constant(value)


def name(text: str) -> ast.Name:
    return ast.Name(text, _LOAD)


def call(function: ast.expr | str, *arguments: Operand) -> ast.Call:
    callee = name(function) if isinstance(function, str) else function
    return ast.Call(callee, [const(each) for each in arguments], [])


def attribute(subject: ast.expr, text: str) -> ast.Attribute:
    return ast.Attribute(subject, text, _LOAD)


def method(subject: ast.expr, text: str, *arguments: Operand) -> ast.Call:
    return call(attribute(subject, text), *arguments)


def held_function(holder: ast.expr, text: str, *arguments: Operand) -> ast.Call:
    """Python 3.11 is slow to call what an instance holds, if the call looks like a method's."""
    return call(naming("the function", attribute(holder, text)), *arguments)


def mine(text: str, *arguments: Operand) -> ast.Call:
    """A method of the running component."""
    return method(name("me"), text, *arguments)


def item(holder: ast.expr, key: Operand) -> ast.Subscript:
    return ast.Subscript(holder, const(key), _LOAD)


def compare(left: Operand, operator: type[ast.cmpop], right: Operand) -> ast.Compare:
    return ast.Compare(const(left), [operator()], [const(right)])


def binary(left: Operand, operator: type[ast.operator], right: Operand) -> ast.BinOp:
    return ast.BinOp(const(left), operator(), const(right))


def negation(test: ast.expr) -> ast.expr:
    return ast.UnaryOp(ast.Not(), test)


def both(*tests: ast.expr | None) -> ast.expr:
    given = [each for each in tests if each]
    return ast.BoolOp(ast.And(), given) if given[1:] else given[0] if given else const(True)


def either(*tests: ast.expr) -> ast.expr:
    return ast.BoolOp(ast.Or(), list(tests))


def a_list(items: list[ast.expr]) -> ast.List:
    return ast.List(items, _LOAD)


def a_tuple(*items: Operand) -> ast.Tuple:
    return ast.Tuple([const(each) for each in items], _LOAD)


def naming(text: str, value: ast.expr) -> ast.NamedExpr:
    return ast.NamedExpr(ast.Name(text, _STORE), value)


def stored(target: ast.expr | str) -> ast.expr:
    if isinstance(target, ast.Subscript):
        return ast.Subscript(target.value, target.slice, _STORE)
    if isinstance(target, ast.Attribute):
        return ast.Attribute(target.value, target.attr, _STORE)
    return ast.Name(target.id if isinstance(target, ast.Name) else str(target), _STORE)


def assign(target: ast.expr | str, value: Operand, *more: ast.expr | str) -> ast.Assign:
    return ast.Assign([stored(each) for each in (target, *more)], const(value))


def forget(*names: str) -> ast.Delete:
    return ast.Delete([ast.Name(each, ast.Del()) for each in names])


def when(test: ast.expr, then: list[ast.stmt], otherwise: list[ast.stmt] | None = None) -> ast.If:
    return ast.If(test, then or [ast.Pass()], otherwise or [])


def forever(body: list[ast.stmt]) -> ast.While:
    return ast.While(const(True), body, [])


def _arguments(names: list[str]) -> ast.arguments:
    return ast.arguments([], [ast.arg(each) for each in names], None, [], [], None, [])


def function(text: str, parameters: list[str], body: list[ast.stmt]) -> ast.stmt:
    # Python 3.12 added type_params, which 3.11 takes as a harmless extra attribute.
    fields: dict[str, Any] = {"decorator_list": [], "type_params": []}
    return ast.FunctionDef(text, _arguments(parameters), body or [ast.Pass()], **fields)


def thunk(body: ast.expr) -> ast.Lambda:
    return ast.Lambda(_arguments([]), body)


def data(value: Any) -> ast.expr:
    if isinstance(value, dict):
        return ast.Dict([const(each) for each in value], [data(each) for each in value.values()])
    return a_list([data(each) for each in value]) if isinstance(value, list) else const(value)


def add_positions(node: ast.AST, outer: ast.AST | None = None) -> None:
    """Does what `ast.fix_missing_locations` does, in a third of the time."""
    fields = node.__dict__
    if "lineno" in fields:
        outer = node
    elif outer and node._attributes:
        given = outer.__dict__
        fields["lineno"], fields["col_offset"] = given["lineno"], given["col_offset"]
        fields["end_lineno"], fields["end_col_offset"] = (
            given["end_lineno"],
            given["end_col_offset"],
        )
    if type(node) is ast.Name or type(node) is ast.Constant:
        return
    for value in fields.values():
        if type(value) is list:
            for each in value:
                if isinstance(each, ast.AST):
                    add_positions(each, outer)
        elif isinstance(value, ast.AST) and value._fields:
            add_positions(value, outer)
