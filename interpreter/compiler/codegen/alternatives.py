"""Code for alt, altsteps, interleave and expect. `runtime.snapshot` is the other half."""

from __future__ import annotations

import ast

from pyttcn.dsl.semantics import checked as c
from pyttcn.interpreter.compiler.codegen import analysis, expressions, flattening, jumps, statements
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context
from pyttcn.interpreter.runtime.snapshot import BREAK, FUEL, MATCHED, NO_MATCH, REPEAT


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
    with jumps.inside(context, "loop", landings) as frame:
        body = _alternatives(context, node, lambda: [ast.Break()])
    if is_interleaved:
        loop = [_yielding(True), py.forever([*body, _yielding(False)])]
    else:
        waits = py.mine("wait") if node.uses_defaults else py.mine("wait", False)
        loop = [py.forever([ast.Expr(py.mine("snapshot")), *body, py.when(waits, [ast.Break()])])]
    return jumps.around(context, frame, loop)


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
    for branch in node.branches:
        outcome = context.fresh("outcome") if isinstance(branch.event, c.Call) else None
        test = _test(context, branch, outcome)
        if after_trigger:
            test = py.both(py.negation(py.attribute(py.name("me"), "dropped")), test)
        after_trigger = after_trigger or analysis.may_drop(branch.event)
        body = statements.each_of(context, [*branch.stores, branch.body])
        if outcome:
            is_repeat = py.compare(py.name(outcome), ast.Eq, REPEAT)
            is_match = py.compare(py.name(outcome), ast.Eq, MATCHED)
            # Clause 19.12: a break leaves the alt, through however many altsteps.
            ending = py.when(is_match, body, jumps.jump(context, "break"))
            body = [py.when(is_repeat, jumps.jump(context, "repeat")), ending]
        found.append(context.at(py.when(test, [*body, *finish()]), branch))
    return found


def _test(context: Context, branch: c.Branch, outcome: str | None = None) -> ast.expr:
    context.is_in_snapshot = True
    guard, event = (
        expressions.code(context, e) if e else None for e in (branch.guard, branch.event)
    )
    context.is_in_snapshot = False
    return py.both(guard, py.naming(outcome, event) if outcome and event else event)


def _interleave(context: Context, node: c.Alt) -> list[ast.stmt]:
    """Each branch is a generator that yields wherever it waits."""
    found = statements.each_of(context, node.declarations)
    outer = set(context.locals.values()) | {"result"}
    generators = []
    with jumps.inside(context, "generator", {}) as frame:
        frame.landings["break"] = lambda: [ast.Return(py.const(-1))]
        for branch in node.branches:
            test = _test(context, branch)
            body = [_yielding(True), ast.While(py.negation(test), [_yielding(False)], [])]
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
    turn = [
        ast.Expr(py.mine("snapshot")),
        py.when(_test(context, node.branch), met),
        py.when(py.method(py.name(name), "unmet"), [ast.Break()]),
    ]
    return [py.assign(name, py.call("Expectation", py.name("me"), *details)), py.forever(turn)]
