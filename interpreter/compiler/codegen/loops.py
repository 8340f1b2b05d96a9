"""Code for for, while and do-while."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from pyttcn.dsl.checker.values import references
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax.tree import Tree
from pyttcn.interpreter.compiler.codegen import (
    analysis,
    expressions,
    fast_paths,
    invariants,
    jumps,
    narrowing,
    statements,
    variables,
)
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context, has_cell

_STEADY = ("+", "-", "*", "len", "bound_length", "negate")
_ALSO_STEADY = ("mod", "divide")


def code(context: Context, node: c.Loop) -> list[ast.stmt]:
    def leaving() -> list[ast.stmt]:
        def test() -> list[ast.stmt]:
            return [py.when(py.negation(expressions.code(context, node.condition)), [ast.Break()])]

        return fast_paths.written(context, node.condition, test)

    def next_turn() -> list[ast.stmt]:
        return statements.code(context, node.step) if node.tests_first else leaving()

    landings: dict[str, jumps.Landing] = {
        "break": lambda: [ast.Break()],
        "continue": lambda: [*next_turn(), ast.Continue()],
    }
    with invariants.kept(context, list(node.walk())) as surrounded:
        held = [node.condition] if node.tests_first else []
        with jumps.inside(context, "loop", landings) as frame, narrowing.given(context, *held):
            body = [jumps.burn_fuel(context), *statements.code(context, node.body), *next_turn()]
        # Python 3.11 warms code up only at a jump back that has no condition.
        loop = py.forever([*leaving(), *body] if node.tests_first else body)
    return jumps.around(context, frame, surrounded(loop))


def counted(context: Context, block: c.Block) -> list[ast.stmt] | None:
    """`for (var integer i := a; i < b; i := i + k)` as a Python range, where that is the same."""
    match block.statements:
        case [
            (c.Declare(value=c.Expression() as first) | c.Assign(value=first)) as initial,
            c.Loop(
                condition=c.Primitive(
                    name="<" | "<=" | ">" | ">=" as test,
                    arguments=[c.Read(symbol=counter), limit],
                ),
                step=c.Assign(
                    target=target, value=c.Primitive(name="+" | "-" as sign, arguments=[old, by])
                ),
            ) as loop,
        ] if all(isinstance(e, c.Read) and e.symbol is counter for e in (target, old)):
            pass
        case _:
            return None
    if context.lengths and analysis.changes_in(first.walk()):
        return None
    for each in block.statements if context.narrowed else ():
        narrowing.before(context, each)
    nodes = [*loop.body.walk(), *limit.walk()]
    is_declared = isinstance(initial, c.Declare) and initial.symbol is counter
    if not is_declared and not _is_reused(context, initial, counter, nodes):
        return None
    if not isinstance(by.constant, int) or has_cell(counter):
        return None
    step = by.constant if sign == "+" else -by.constant
    if not step or (step > 0) != (test[0] == "<") or counter in analysis.changed_by(nodes):
        return None
    known = _range(first, test, limit)
    is_kept = test == "<" and known and _keeps_length(context, limit, counter, nodes)
    if not is_kept and not _is_steady(context, limit, counter, nodes):
        return None
    is_from_zero = context.may_be_hot and first.constant == 0 and (test, step) == ("<", 1)
    start, stop = expressions.copied(context, first), expressions.copied(context, limit)
    if "=" in test:
        stop = py.binary(stop, ast.Add, 1 if step > 0 else -1)
    name = context.declare(counter) if is_declared else context.locals[counter]
    before: list[ast.stmt] = []
    after: list[ast.stmt] = []
    end = context.fresh("end")
    if not is_declared:
        # The variable outlives the loop, so it must end as the loop's own step would leave it.
        before = [context.at(py.assign(name, start), initial)]
        start, stop = py.name(name), py.naming(end, stop)
        has_run = py.compare(py.name(name), ast.Lt if step > 0 else ast.Gt, py.name(end))
        after = [py.when(has_run, [py.assign(name, py.binary(py.name(name), ast.Add, step))])]
    numbers: ast.expr = py.mine("paced", start, stop, step)
    if is_from_zero:
        lines, numbers = _from_zero(context, limit, end)
        before += lines
    landings: dict[str, jumps.Landing] = {
        "break": lambda: [ast.Break()],
        "continue": lambda: [ast.Continue()],
    }
    with (
        invariants.kept(context, list(loop.body.walk())) as surrounded,
        _counting(context, counter, known, _indexed(context, limit) if test == "<" else None),
        jumps.inside(context, "loop", landings) as frame,
    ):
        outer, context.last_of_turn = context.last_of_turn, _last_of(loop.body)
        body = statements.code(context, loop.body) or [ast.Pass()]
        context.last_of_turn = outer
    found = surrounded(ast.For(py.stored(name), numbers, body, after))
    return [*before, *jumps.around(context, frame, found)]


def _from_zero(context: Context, limit: c.Expression, end: str) -> tuple[list[ast.stmt], ast.expr]:
    """What `paced` does for a short loop, without the call."""
    lines = fast_paths.written(context, limit, lambda: expressions.copied_to(context, end, limit))
    numbers, fuel = context.fresh("numbers"), py.attribute(py.name("me"), "fuel")
    is_short = ast.Compare(py.const(0), [ast.LtE(), ast.LtE()], [py.name(end), fuel])
    short: list[ast.stmt] = [
        py.assign(fuel, py.binary(fuel, ast.Sub, py.name(end))),
        py.assign(numbers, py.item(py.name("RANGES"), py.name(end))),
    ]
    long = py.assign(numbers, py.mine("paced", 0, py.name(end), 1))
    return [*lines, py.when(is_short, short, [long])], py.name(numbers)


def _indexed(context: Context, limit: c.Expression) -> variables.Path | None:
    """The list or string that has every index below a limit which does not change."""
    if not isinstance(limit, c.Primitive) or not context.may_be_hot:
        return None
    if limit.name == "-" and analysis.range_of(limit.arguments[1]):
        return _indexed(context, limit.arguments[0])
    is_length = limit.name in ("len", "bound_length") and not variables.lets_locals_out(
        context.symbol
    )
    return analysis.fields_to(limit.arguments[0]) if is_length else None


def _last_of(body: c.Block) -> c.Statement | None:
    has_labels = any(isinstance(each, c.Label) for each in body.statements)
    return body.statements[-1] if body.statements and not has_labels else None


def _is_reused(context: Context, initial: c.Statement, counter: Symbol, nodes: list[Tree]) -> bool:
    """Whether the loop begins by setting a variable that nothing else can change meanwhile."""
    target = initial.target if isinstance(initial, c.Assign) else None
    is_set = isinstance(target, c.Read) and target.symbol is counter and counter.storage == "local"
    is_own = is_set and not variables.lets_locals_out(context.symbol)
    return is_own and invariants.can_be_proved(context, nodes)


@contextmanager
def _counting(
    context: Context, counter: Symbol, known: tuple[int, float] | None, within: object
) -> Iterator[None]:
    facts, was_bound = dict(counter.facts), counter in context.always_bound
    counter.facts.update({"range": known, "within": within} if known else {})
    context.always_bound.add(counter)
    yield
    counter.facts = facts
    if not was_bound:
        context.always_bound.remove(counter)


def _range(first: c.Expression, test: str, limit: c.Expression) -> tuple[int, float] | None:
    start, end = analysis.range_of(first), analysis.range_of(limit)
    if test[0] == "<":
        return start and (start[0], end[1] - (test == "<") if end else inf)
    return end and (end[0] + (test == ">"), start[1] if start else inf)


def _is_steady(context: Context, node: c.Expression, counter: Symbol, nodes: list[Tree]) -> bool:
    """Whether it has the same value in every turn."""
    if analysis.is_fixed(node):
        return True
    if isinstance(node, c.Read):
        symbol = node.symbol
        if symbol is counter or symbol in analysis.changed_by(nodes):
            return False
        is_local = symbol.storage == "local" and not has_cell(symbol)
        return is_local or invariants.is_isolated(context, symbol, nodes)
    names = _STEADY + _ALSO_STEADY if context.specialises else _STEADY
    is_plain = isinstance(node, c.Primitive) and node.name in names
    is_part = isinstance(node, c.Field) or (isinstance(node, c.Element) and context.specialises)
    operands = (each for each in node.children() if isinstance(each, c.Expression))
    return (is_plain or is_part) and all(_is_steady(context, e, counter, nodes) for e in operands)


def _keeps_length(
    context: Context, limit: c.Expression, counter: Symbol, nodes: list[Tree]
) -> bool:
    """Whether it is a length, less what is steady, and no element beyond that length is changed."""
    room = 0
    while isinstance(limit, c.Primitive) and limit.name == "-":
        limit, less = limit.arguments
        known = analysis.range_of(less)
        if not known or not _is_steady(context, less, counter, nodes):
            return False
        room += known[0]
    if not isinstance(limit, c.Primitive) or limit.name not in ("len", "bound_length"):
        return False
    (measured,) = limit.arguments
    path = analysis.fields_to(measured)
    if path is None or measured.type.kind == "map":
        return False
    variable = references.variable_of(measured)
    for change in analysis.changes_in(nodes):
        if references.variable_of(change.target) is not variable:
            continue
        steps = references.path_of(change.target)
        names = [each.constant for each in steps[: len(path) - 1]]
        if any(ours != theirs for ours, theirs in zip(path[1:], names, strict=False)):
            continue
        index = steps[len(path) - 1] if len(steps) >= len(path) else None
        if isinstance(index, c.Primitive) and index.name == "+":
            index, more = index.arguments
            index = index if isinstance(more.constant, int) and more.constant <= room else None
        if not isinstance(index, c.Read) or index.symbol is not counter:
            return False
        if limit.name == "bound_length" and not variables.keeps_bound(nodes, change):
            return False
    return invariants.is_isolated(context, variable, nodes)
