"""Code for for, while and do-while."""

from __future__ import annotations

import ast

from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.interpreter.compiler.codegen import analysis, expressions, jumps, statements
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context, has_cell

_STEADY = ("+", "-", "*", "len", "bound_length", "negate")


def code(context: Context, node: c.Loop) -> list[ast.stmt]:
    def next_turn() -> list[ast.stmt]:
        if node.tests_first:
            return statements.code(context, node.step)
        return [py.when(py.negation(expressions.code(context, node.condition)), [ast.Break()])]

    landings: dict[str, jumps.Landing] = {
        "break": lambda: [ast.Break()],
        "continue": lambda: [*next_turn(), ast.Continue()],
    }
    with jumps.inside(context, "loop", landings) as frame:
        body = [jumps.burn_fuel(context), *statements.code(context, node.body), *next_turn()]
    test = expressions.code(context, node.condition) if node.tests_first else py.const(True)
    return jumps.around(context, frame, [ast.While(test, body, [])])


def counted(context: Context, block: c.Block) -> list[ast.stmt] | None:
    """`for (var integer i := a; i < b; i := i + k)` as a Python range, where that is the same."""
    match block.statements:
        case [
            c.Declare(symbol=counter, value=c.Expression() as first),
            c.Loop(
                condition=c.Primitive(
                    name="<" | "<=" | ">" | ">=" as test, arguments=[left, limit]
                ),
                step=c.Assign(
                    target=target, value=c.Primitive(name="+" | "-" as sign, arguments=[old, by])
                ),
            ) as loop,
        ] if all(isinstance(e, c.Read) and e.symbol is counter for e in (left, target, old)):
            pass
        case _:
            return None
    changed = analysis.changed_in(loop.body)
    if not isinstance(by.constant, int) or has_cell(counter) or counter in changed:
        return None
    step = by.constant if sign == "+" else -by.constant
    if not step or (step > 0) != (test[0] == "<") or not _is_steady(limit, {*changed, counter}):
        return None
    if step > 0 and (least := analysis.range_of(first)):
        most = limit.constant - (test == "<") if isinstance(limit.constant, int) else float("inf")
        counter.facts["range"] = least[0], most
    start, stop = expressions.copied(context, first), expressions.copied(context, limit)
    if "=" in test:
        stop = py.binary(stop, ast.Add, 1 if step > 0 else -1)
    name = context.declare(counter)
    context.always_bound.add(counter)
    landings: dict[str, jumps.Landing] = {
        "break": lambda: [ast.Break()],
        "continue": lambda: [ast.Continue()],
    }
    with jumps.inside(context, "loop", landings) as frame:
        body = statements.code(context, loop.body) or [ast.Pass()]
    numbers = py.mine("paced", start, stop, step)
    return jumps.around(context, frame, [ast.For(py.stored(name), numbers, body, [])])


def _is_steady(node: c.Expression, changed: set[Symbol]) -> bool:
    """Whether it has the same value in every turn."""
    if analysis.is_fixed(node):
        return True
    if isinstance(node, c.Read):
        symbol = node.symbol
        return symbol.storage == "local" and not has_cell(symbol) and symbol not in changed
    is_plain = isinstance(node, c.Field) or (isinstance(node, c.Primitive) and node.name in _STEADY)
    return is_plain and all(
        _is_steady(e, changed) for e in node.children() if isinstance(e, c.Expression)
    )
