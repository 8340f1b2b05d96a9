"""Code for alt, altsteps, interleave and expect. `runtime.snapshot` is the other half."""

from __future__ import annotations

import ast
from itertools import pairwise, takewhile

from pyttcn.dsl.checker import build
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.syntax.tree import Tree
from pyttcn.interpreter.compiler.codegen import (
    analysis,
    communication,
    expressions,
    flattening,
    inline_receives,
    jumps,
    statements,
)
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context
from pyttcn.interpreter.runtime.snapshot import BREAK, FUEL, MATCHED, NO_MATCH, REPEAT

_OF_PORTS = ("port.receive", "port.take", "any_from", "self.ask_ports")


def code(context: Context, node: c.Alt) -> list[ast.stmt]:
    if node.kind == "interleave":
        return _interleave(context, node)
    if node.kind.endswith("altstep"):
        return _altstep(context, node)
    is_interleaved = any(each.kind == "generator" for each in context.frames)
    landings: dict[str, jumps.Landing] = {
        "repeat": lambda: [ast.Continue()],
        "break": lambda: [ast.Break()],
    }
    of_ports = 0 if is_interleaved else _leading_port_branches(context, node)
    with jumps.inside(context, "loop", landings) as frame:
        body = _alternatives(context, node, lambda: [ast.Break()])
    if is_interleaved:
        return jumps.around(
            context, frame, [_yielding(True), py.forever([*body, _yielding(False)])]
        )
    snapshot = _begun_snapshot() if of_ports else ast.Expr(py.mine("snapshot"))
    waits = py.mine("wait", node.uses_defaults, of_ports < len(node.branches))
    if 0 < of_ports < len(node.branches):
        body.insert(of_ports - len(node.branches), ast.Expr(py.mine("complete_snapshot")))
    loop = py.forever([snapshot, *body, py.when(waits, [ast.Break()])])
    return jumps.around(context, frame, [loop])


def _leading_port_branches(context: Context, node: c.Alt) -> int:
    """How many branches at its start need no more of a snapshot than `_begun_snapshot` gives."""
    if not context.specialises or _calls_function(*node.declarations):
        return 0
    return len(list(takewhile(_asks_only_ports, node.branches)))


def _asks_only_ports(branch: c.Branch) -> bool:
    event = branch.event
    if not isinstance(event, c.Primitive) or event.name not in _OF_PORTS:
        return False
    is_of_ports = event.name != "any_from" or event.arguments[3].constant == "take"
    return is_of_ports and not (analysis.may_drop(event) or _calls_function(branch.guard, event))


def _calls_function(*roots: Tree | None) -> bool:
    return any(
        (isinstance(each, c.Call) and not analysis.is_fixed_template(each.routine))
        or (isinstance(each, c.Read) and each.symbol.is_deferred)
        for root in filter(None, roots)
        for each in root.walk()
    )


def _begun_snapshot() -> ast.stmt:
    fuel, tried = (py.attribute(py.name("me"), each) for each in ("fuel", "tried"))
    begun = [py.assign(fuel, py.binary(fuel, ast.Sub, 1)), py.assign(tried, py.a_list([]))]
    return py.when(py.compare(fuel, ast.Gt, 0), [*begun], [ast.Expr(py.mine("snapshot"))])


def _yielding(got_further: bool) -> ast.stmt:
    return ast.Expr(ast.Yield(py.const(got_further)))


def _altstep(context: Context, node: c.Alt) -> list[ast.stmt]:
    def leaving(outcome: int) -> jumps.Landing:
        return lambda: [py.assign("result", outcome), *jumps.jump(context, "end")]

    landings = {"repeat": leaving(REPEAT), "break": leaving(BREAK), "return": leaving(MATCHED)}
    with jumps.inside(context, "function", landings):
        if node.kind == "altstep":
            body = _alternatives(context, node, leaving(MATCHED))
        else:
            body = [*_interleave(context, node), *leaving(MATCHED)()]
    skips = (
        []
        if node.uses_defaults
        else [py.assign(py.attribute(py.name("me"), "skips_defaults"), True)]
    )
    return [*skips, *body, ast.Return(py.const(NO_MATCH))]


def _alternatives(context: Context, node: c.Alt, finish: jumps.Landing) -> list[ast.stmt]:
    """Try each branch; control comes out at the end only if none matched."""
    context.is_in_snapshot = True
    found = statements.each_of(context, node.declarations)
    context.is_in_snapshot = False
    after_trigger = False
    for before, branch in pairwise([None, *node.branches]):
        assert branch
        outcome = context.fresh("outcome") if isinstance(branch.event, c.Call) else None
        test, taking = _test(context, branch, outcome, before)
        if after_trigger:
            test = py.both(py.negation(py.attribute(py.name("me"), "dropped")), test)
        after_trigger = after_trigger or analysis.may_drop(branch.event)
        body = [*taking, *statements.each_of(context, [*branch.stores, branch.body])]
        if outcome:
            is_repeat = py.compare(py.name(outcome), ast.Eq, REPEAT)
            is_match = py.compare(py.name(outcome), ast.Eq, MATCHED)
            # Clause 19.12: a break leaves the alt, through however many altsteps.
            ending = py.when(is_match, body, jumps.jump(context, "break"))
            body = [py.when(is_repeat, jumps.jump(context, "repeat")), ending]
        found.append(context.at(py.when(test, [*body, *finish()]), branch))
    return found


def _test(
    context: Context, branch: c.Branch, outcome: str | None = None, before: c.Branch | None = None
) -> tuple[ast.expr, list[ast.stmt]]:
    """Whether the branch is chosen, and what must be done before its redirects."""
    context.is_in_snapshot = True
    guard = expressions.code(context, branch.guard) if branch.guard else None
    taking: list[ast.stmt] = []
    event = inline_receives.code(context, branch.event)
    if event and branch.stores:
        outcome = inline_receives.HEAD
        taking = [py.assign(py.attribute(py.name("me"), "received"), py.name(outcome))]
    elif before and not before.guard and _is_any_from(before) and _is_any_from(branch):
        assert isinstance(branch.event, c.Primitive)
        event = communication.any_from(context, branch.event, follows=True)
    if branch.event:
        event = context.at(event or expressions.code(context, branch.event), branch.event)
    context.is_in_snapshot = False
    return py.both(guard, py.naming(outcome, event) if outcome and event else event), taking


def _is_any_from(branch: c.Branch) -> bool:
    return build.is_primitive(branch.event, "any_from") and _asks_only_ports(branch)


def _interleave(context: Context, node: c.Alt) -> list[ast.stmt]:
    """Each branch is a generator that yields wherever it waits."""
    found = statements.each_of(context, node.declarations)
    outer = set(context.locals.values()) | {"result"}
    generators = []
    with jumps.inside(context, "generator", {}) as frame:
        frame.landings["break"] = lambda: [ast.Return(py.const(-1))]
        for branch in node.branches:
            test, taking = _test(context, branch)
            body = [ast.While(py.negation(test), [_yielding(False)], []), *taking]
            rest = statements.each_of(context, [*branch.stores, branch.body])
            body += flattening.flattened(context, rest)
            shared = sorted(outer & _assigned(body))
            prologue: list[ast.stmt] = [ast.Nonlocal(shared)] if shared else []
            generators.append(context.fresh("branch"))
            found.append(
                py.function(generators[-1], [], [*prologue, py.assign("fuel", FUEL), *body])
            )
            if "result" in shared:
                found.insert(0, py.assign("result", None))
    running = py.mine("interleave", py.a_list([py.call(e) for e in generators]), node.uses_defaults)
    lines: list[ast.stmt] = [py.assign(frame.variable, running)]
    if any(each.kind == "generator" for each in context.frames):
        inner = py.mine("inner_interleave", running.args[0])
        lines = [py.assign(frame.variable, ast.YieldFrom(inner))]
    if node.kind != "interleave":
        running.args.append(py.const(True))
        has_not_begun = py.compare(py.name(frame.variable), ast.Is, None)
        lines.append(py.when(has_not_begun, [ast.Return(py.const(NO_MATCH))]))
    return [*found, *jumps.around(context, frame, lines)]


def _assigned(body: list[ast.stmt]) -> set[str]:
    nodes = (each for statement in body for each in ast.walk(statement))
    return {e.id for e in nodes if isinstance(e, ast.Name) and isinstance(e.ctx, ast.Store)}


def expect(context: Context, node: c.Expect) -> list[ast.stmt]:
    name = context.fresh("expectation")
    duration = expressions.copied(context, node.duration) if node.duration else None
    details = (context.site(node.branch), node.timing, duration, node.is_strict)
    met = [
        ast.Expr(py.method(py.name(name), "met")),
        *statements.each_of(context, node.branch.stores),
        ast.Break(),
    ]
    assert node.branch.event
    context.is_in_snapshot = True
    test = expressions.code(context, node.branch.event)
    context.is_in_snapshot = False
    turn = [
        ast.Expr(py.mine("snapshot")),
        py.when(test, met),
        py.when(py.method(py.name(name), "unmet"), [ast.Break()]),
    ]
    return [py.assign(name, py.call("Expectation", py.name("me"), *details)), py.forever(turn)]
