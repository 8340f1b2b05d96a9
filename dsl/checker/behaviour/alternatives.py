"""alt, interleave, altsteps and expect (clauses 16.2 and 20)."""

from __future__ import annotations

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.behaviour import statements, timers
from pyttcn.dsl.checker.communication import operations
from pyttcn.dsl.checker.resolution import names
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.rules import determinism, interleaving
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.checker.values import calls
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s


def alt(scope: Scope, node: s.Alt | d.RoutineBody, kind: str, uses_defaults: bool) -> c.Alt:
    inner = scope.nested()
    declarations = []
    for each in node.statements:
        if not isinstance(each, d.Definition):
            scope.report(each, "only declarations can stand before the alternatives")
        with inner.recovering():
            declarations += statements.check(inner, each)
    if kind.endswith("altstep"):
        for declaration in declarations:
            determinism.require(scope, declaration, "a declaration of an altstep")
    if not node.alternatives and (kind != "altstep" or scope.module.strict):
        scope.report(node, f"this {kind} needs at least one alternative: [] event {{ ... }}")
    inner.jumps |= {"break"} if kind.startswith("interleave") else {"break", "repeat"}
    branches = _branches(inner, node.alternatives)
    found = c.Alt(node.start, node.end, kind, declarations, branches, uses_defaults)
    if kind.startswith("interleave"):
        interleaving.require(scope, found)
    return found


def _branches(scope: Scope, nodes: list[s.Alternative]) -> list[c.Branch]:
    branches = []
    for node in nodes:
        guard: c.Expression | None = None
        test: c.Expression | None = None
        stores: list[c.Statement] = []
        if node.guard:
            with scope.recovering():
                guard = coercion.value(scope, node.guard, t.BOOLEAN, "the guard")
                determinism.require(scope, guard, "a guard")
        if node.event:
            test = build.constant(node, False, t.BOOLEAN)
            with scope.recovering():
                test, stores = event(scope, node.event)
        inside = scope.nested()
        inside.explains, inside.called = True, None
        body = statements.block(inside, node.body) if node.body else build.block(node)
        branches.append(c.Branch(node.start, node.end, guard, test, stores, body))
    return branches


def event(scope: Scope, node: s.Node, *, searches: bool = False) -> operations.Event:
    if isinstance(node, s.Operated):
        found = operations.event(scope, node, searches=searches)
        for each in (found.test, *found.stores):
            determinism.require_of_operands(scope, each, f"a {node.operation.name} operation")
        return found
    if not isinstance(node, s.Call) and not names.find(scope, node):
        raise Refusal(node, f"expected an event such as p.receive, but found {scope.text(node)}")
    call = calls.resolve(scope, node)
    if call.routine.kind != "altstep":
        raise Refusal(node, f"{call.routine} is no altstep, so it cannot be an alternative")
    calls.require_runnable_here(scope, call)
    determinism.require_of_operands(scope, call, "an argument of an altstep")
    return operations.Event(call, [])


def standalone(scope: Scope, node: s.Node, uses_defaults: bool) -> c.Alt:
    test, stores = event(scope, node)
    branch = c.Branch(node.start, node.end, None, test, stores, build.block(node))
    return c.Alt(node.start, node.end, "alt", [], [branch], uses_defaults)


def responses(
    scope: Scope, node: s.Operated, signature: t.Type, limit: c.Expression | None
) -> list[c.Statement]:
    """The response part of a call: an alt with no defaults, under the call's own timer."""
    written = node.operation.responses.alternatives if node.operation.responses else []
    for each in written:
        answer = each.event
        if not isinstance(answer, s.Operated) or answer.operation.name not in ("getreply", "catch"):
            raise Refusal(each, "a response part holds only getreply and catch operations")
        if scope.text(answer.subject) != scope.text(node.subject):
            raise Refusal(
                answer, f"the answer comes on the port of the call, {scope.text(node.subject)}"
            )
    before: list[c.Statement] = []
    timer = None
    if limit:
        timer = statements.temporary(scope, node, t.TIMER, "timer")
        made = build.primitive(node, t.TIMER, "call_timer", limit)
        before.append(c.Declare(node.start, node.end, timer, made))
    inner = scope.nested()
    inner.called = (signature, timer)
    inner.jumps |= {"break", "repeat"}
    return [*before, c.Alt(node.start, node.end, "alt", [], _branches(inner, written), False)]


def expect(scope: Scope, node: s.Expect) -> c.Expect:
    if not isinstance(node.event, s.Operated):
        raise Refusal(node.event, "expect needs a receiving operation, timeout, done or killed")
    if scope.routine and scope.routine.is_control:
        raise Refusal(node, "expect sets a verdict, so it cannot be used in the control part")
    test, stores = event(scope, node.event, searches=bool(node.negated))
    if node.negated and stores:
        raise Refusal(node.event, "what must not happen has nothing to store")
    duration = timers.duration(scope, node.duration) if node.duration else None
    branch = c.Branch(node.event.start, node.event.end, None, test, stores, build.block(node))
    drops = node.event.operation.name == "trigger" or node.negated
    return c.Expect(node.start, node.end, node.timing or "within", duration, branch, not drops)


def is_altstep_call(scope: Scope, node: s.Node) -> bool:
    if not isinstance(node, s.Call):
        return False
    named: Symbol | None = names.find(scope, node.callee)
    if named is None and isinstance(node.callee, s.Field) and node.callee.name.text == "apply":
        named = calls.resolve(scope, node).routine
    return named is not None and named.kind == "altstep"
