"""Code for the basic statements."""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import partial
from itertools import groupby, pairwise
from typing import TypeVar

from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.interpreter.compiler.codegen import (
    alternatives,
    analysis,
    assignments,
    binary_strings,
    definitions,
    expressions,
    fast_paths,
    inout_arguments,
    invariants,
    jumps,
    loops,
    narrowing,
)
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context, has_cell

_Node = TypeVar("_Node", bound=c.Checked)


def code(context: Context, node: c.Statement | None) -> list[ast.stmt]:
    if node is None:
        return []
    if context.narrowed:
        narrowing.before(context, node)
    with invariants.suspended(context, node) as lines:
        lines += _code(context, node)
    if node in context.points:
        lines = [ast.Expr(py.call("reached", context.points[node])), *lines]
    return [context.at(each, node) for each in lines]


def each_of(context: Context, nodes: list[c.Statement]) -> list[ast.stmt]:
    lines: list[ast.stmt] = []
    for updated, run in groupby(nodes, partial(assignments.run_key, context)):
        context.updated = updated
        for node in run:
            lines += code(context, node)
        lines += [context.at(each, node) for each in assignments.release(context)]
    context.updated = None
    return lines


def _code(context: Context, node: c.Statement) -> list[ast.stmt]:
    match node:
        case c.Evaluate():
            moved = inout_arguments.code(context, node.expression)
            return moved or [ast.Expr(expressions.code(context, node.expression))]
        case c.Assign():
            is_first = not assignments.is_in_string(node.target)
            return _after_call(context, node.value if is_first else None, assignments.code, node)
        case c.Declare():
            return _after_call(context, node.value, _declare, node)
        case c.If():
            return _if(context, node)
        case c.Block():
            return _block(context, node)
        case c.Loop():
            return loops.code(context, node)
        case c.Return():
            result = _after_call(context, node.value, _result, node.value) if node.value else []
            return _returning(result, jumps.jump(context, "return"))
        case c.Jump():
            return jumps.jump(context, node.word)
        case c.Goto():
            return jumps.jump(context, f"goto {node.name}")
        case c.Alt():
            return alternatives.code(context, node)
        case c.Expect():
            return alternatives.expect(context, node)
    assert isinstance(node, c.Try)
    return _try(context, node)


def _after_call(
    context: Context,
    value: c.Expression | None,
    write: Callable[[Context, _Node], list[ast.stmt]],
    node: _Node,
) -> list[ast.stmt]:
    """A statement whose value may begin with a call that needs statements of its own."""
    lines, call = inout_arguments.ahead(context, value) if value else ([], None)
    lines += write(context, node)
    if call in context.evaluated:
        name = context.evaluated.pop(call)
        is_shared = call.is_template or analysis.is_structured(call.type)
        lines += [py.forget(name)] if is_shared else []
    return lines


def _if(context: Context, node: c.If) -> list[ast.stmt]:
    lines, call = inout_arguments.ahead(context, node.condition)
    if call is None and fast_paths.pays(context, node.condition):
        if node is context.last_of_turn and not node.otherwise:
            return _rest_of_turn(context, node)
        name = context.fresh("holds")

        def decision() -> list[ast.stmt]:
            test = expressions.code(context, node.condition)
            return [py.when(test, [py.assign(name, True)], [py.assign(name, False)])]

        lines = fast_paths.either_way(context, decision)
        test: ast.expr = py.name(name)
    else:
        test = expressions.code(context, node.condition)
    if call:
        del context.evaluated[call]
    with narrowing.given(context, node.condition):
        then = code(context, node.then)
    return [*lines, py.when(test, then, code(context, node.otherwise))]


def _rest_of_turn(context: Context, node: c.If) -> list[ast.stmt]:
    def test() -> list[ast.stmt]:
        return [py.when(py.negation(expressions.code(context, node.condition)), [ast.Continue()])]

    lines = fast_paths.either_way(context, test)
    with narrowing.given(context, node.condition):
        return [*lines, *code(context, node.then)]


def _result(context: Context, value: c.Expression) -> list[ast.stmt]:
    return fast_paths.written(
        context, value, lambda: [py.assign("result", expressions.copied(context, value))]
    )


def _returning(result: list[ast.stmt], leaving: list[ast.stmt]) -> list[ast.stmt]:
    match result, leaving:
        case [ast.Assign(value=value)], [ast.Return(value=ast.Name())]:
            return [ast.Return(value)]
    return [*result, *leaving]


def _declare(context: Context, node: c.Declare) -> list[ast.stmt]:
    symbol, value = node.symbol, node.value
    if symbol.parameters:
        return [definitions.parameterized(context, symbol, context.declare(symbol))]
    is_new = symbol not in context.locals
    name = context.declare(symbol) if is_new else context.locals[symbol]

    def write() -> list[ast.stmt]:
        # What comes out of a dict or list is never borrowed.
        is_part = isinstance(value, c.Field | c.Element)
        is_free = is_part or not assignments.is_changed_in_local(context, symbol)
        if value and is_free and not has_cell(symbol):
            return expressions.copied_to(context, name, value)
        return [py.assign(name, initial_value(context, symbol, value))]

    if value and symbol in context.numbers:
        lines = binary_strings.stored(context, symbol, value)
    else:
        lines = fast_paths.written(context, value, write) if value else write()
    if value and is_new and not symbol.is_deferred:
        context.always_bound.add(symbol)
    return lines


def initial_value(context: Context, symbol: Symbol, value: c.Expression | None) -> ast.expr:
    found: ast.expr = py.name("UNBOUND")
    if value:
        found = assignments.counted(context, symbol, expressions.copied(context, value))
    needs_cell = has_cell(symbol) and not isinstance(value, c.Deferred)
    return py.a_list([found]) if needs_cell else found


def _block(context: Context, node: c.Block) -> list[ast.stmt]:
    if counted := loops.counted(context, node):
        return counted
    labels = [at for at, each in enumerate(node.statements) if isinstance(each, c.Label)]
    body = _labelled(context, node, labels) if labels else each_of(context, node.statements)
    if node is context.symbol.body:
        return body
    # A timer that leaves its scope must no longer answer to `any timer`.
    timers = [
        e.symbol for e in node.statements if isinstance(e, c.Declare) and e.symbol.kind == "timer"
    ]
    forgotten: list[ast.stmt] = [py.assign(context.home(each), None) for each in timers]
    return [ast.Try(body, [], [], forgotten)] if timers else body


def _labelled(context: Context, node: c.Block, labels: list[int]) -> list[ast.stmt]:
    """A loop over the stretches between labels, which starts at the one that a goto chose."""
    stretch = context.fresh("stretch")
    before: list[ast.stmt] = [py.assign(stretch, 0)]
    for each in node.statements:
        if isinstance(each, c.Declare) and not each.symbol.parameters:
            # A goto may pass over the declaration.
            before.append(
                py.assign(context.declare(each.symbol), initial_value(context, each.symbol, None))
            )

    def landing(number: int) -> list[ast.stmt]:
        return [py.assign(stretch, number), ast.Continue()]

    names = [f"goto {getattr(node.statements[at], 'name', '')}" for at in labels]
    landings: dict[str, jumps.Landing] = {n: partial(landing, i) for i, n in enumerate(names, 1)}
    with jumps.inside(context, "loop", landings) as frame:
        body = [jumps.burn_fuel(context)]
        for number, (first, last) in enumerate(pairwise([-1, *labels, len(node.statements)])):
            is_due = py.compare(py.name(stretch), ast.LtE, number)
            body.append(py.when(is_due, each_of(context, node.statements[first + 1 : last])))
    return [*before, *jumps.around(context, frame, [py.forever([*body, ast.Break()])])]


def _try(context: Context, node: c.Try) -> list[ast.stmt]:
    body = code(context, node.body) or [ast.Pass()]
    error, before = context.fresh("error"), context.fresh("frozen")
    frozen = py.attribute(py.name("me"), "frozen")
    message: ast.expr = py.call("caught", py.name(error))
    message = py.a_list([message]) if has_cell(node.message) else message
    handler = [
        # A call inside a snapshot that ends in an error has not thawed its component.
        py.assign(frozen, py.name(before)),
        py.assign(context.declare(node.message), message),
        *code(context, node.handler),
    ]
    catching = ast.ExceptHandler(py.name("Exception"), error, handler)
    return [py.assign(before, frozen), ast.Try(body, [catching], [], [])]
