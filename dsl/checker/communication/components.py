"""Test component operations (clause 21.3)."""

from __future__ import annotations

from pyttcn.dsl.checker import attributes, build
from pyttcn.dsl.checker.behaviour import statements, timers
from pyttcn.dsl.checker.communication import operations, ports, receiving
from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.rules import placement
from pyttcn.dsl.checker.types import coercion, type_references
from pyttcn.dsl.checker.values import calls, expressions
from pyttcn.dsl.checker.values.builtin_arguments import exactly, in_order
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s


def special(scope: Scope, node: s.Word) -> c.Expression:
    """self, mtc or system."""
    if scope.routine and scope.routine.is_control and node.text != "self":
        raise Refusal(node, f"there is no {node.text} outside a test case")
    of = scope.component
    if node.text != "self":
        of = definitions.clause_type(scope.routine, node.text) if scope.routine else None
    return build.primitive(node, of or t.ANY_COMPONENT, f"self.get_{node.text}")


def create(scope: Scope, node: s.Operated) -> c.Expression:
    placement.require_component(scope, node, "create")
    of = type_references.component_type(scope, node.subject)
    written = [each for each in node.operation.arguments if isinstance(each, s.Argument)]
    given = in_order(node, "create", written, ["name?", "location?"])
    if written and isinstance(written[-1].value, s.NotUsed):
        raise Refusal(written[-1], "only the name can be left out with '-', and only before a host")
    if any(each.name for each in written):
        scope.dialect(node, "naming an argument of create")
    name, host = (coercion.value(scope, e, t.CHARSTRING, "create") if e else None for e in given)
    return build.primitive(node, of, "self.create", of, name, host, node.operation.alive)


def operate(scope: Scope, node: s.Operated, subject: operations.Subject) -> c.Expression:
    name, component = node.operation.name, subject.expression
    if name in ("running", "alive"):
        return operations.query(scope, node, subject)
    if name == "setencode":
        if scope.text(node.subject) != "self":
            raise Refusal(node, "a component can set only its own encoding: self.setencode")
        return build.primitive(
            node, t.NOTHING, "self.set_encode", *ports.encoding_choice(scope, node)
        )
    if name == "start":
        (argument,) = exactly(node, name, node.operation.arguments, 1)
        behaviour = _behaviour(scope, argument, subject.type)
        started: c.Expression = behaviour
        if scope.follows(Difference.DONE_WITH_RESULT) and _is_for_done(of := behaviour.call.type):
            started = build.primitive(node, t.NOTHING, "keeping_result", behaviour, of.root)
        return build.primitive(node, t.NOTHING, "component.start", component, started)
    operations.no_arguments(node)
    if component is None:
        return build.primitive(node, t.NOTHING, "self.stop_all", name == "kill")
    return build.primitive(node, t.NOTHING, f"component.{name}", component)


def _behaviour(scope: Scope, node: s.Node, component: t.Type) -> c.Behaviour:
    call = calls.resolve(scope, node)
    routine = call.routine
    if routine.kind not in ("function", "altstep") or routine.is_control or routine.is_external:
        raise Refusal(call, f"a component can run a function or an altstep, not {routine}")
    if routine.runs_on is None and (routine.kind == "altstep" or scope.module.strict):
        raise Refusal(call, f"{routine} needs a runs on clause to be run by a component")
    if routine.runs_on_self:
        raise Refusal(call, f"{routine} runs on self, so no other component can run it")
    calls.require_runnable_on(call, routine, component, "to run it")
    for index, given in enumerate(call.arguments):
        # Clause 5.4.2: a default belongs to the component that runs the behaviour.
        if isinstance(given, c.Elsewhere) and any(map(_uses_component, given.walk())):
            call.arguments[index] = build.primitive(
                given,
                given.type,
                "Theirs",
                c.Deferred(given.start, given.end, given.type, given, False),
            )
    for formal in routine.parameters:
        # Clause 21.3.2: ports, timers and defaults stay in their component.
        what = f"{formal} of a behaviour that another component runs"
        type_references.require_data(call, formal.type, what)
    return build.behaviour(call)


def _uses_component(node: object) -> bool:
    if isinstance(node, c.Read):
        return node.symbol.storage == "component"
    return isinstance(node, c.Call) and node.routine.runs_on is not None


def event(scope: Scope, node: s.Operated, subject: operations.Subject) -> operations.Event:
    """done or killed."""
    redirect = node.operation.redirect
    if node.operation.name == "done" and len(node.operation.arguments) == 1 and subject.expression:
        scope.require_titan(Difference.DONE_WITH_RESULT, node, "done takes no parentheses")
        return _done_with_result(scope, node, subject)
    stores: list[c.Statement] = []
    test = operations.query(scope, node, subject, build.site(node))
    for store in redirect.values if redirect else []:
        if subject.expression is None or store.source:
            raise Refusal(store, "only the verdict of one component can be stored")
        verdict = build.primitive(store, t.VERDICT, "self.get_ended_verdict")
        stores.append(statements.store(scope, store.target, verdict))
    return operations.Event(test, stores)


def _is_for_done(of: t.Type) -> bool:
    return any("done" in each.split() for each in attributes.for_codecs(of)[2])


def _done_with_result(
    scope: Scope, node: s.Operated, subject: operations.Subject
) -> operations.Event:
    redirect, template = (
        node.operation.redirect,
        expressions.check(scope, node.operation.arguments[0]),
    )
    of = template.type
    if not _is_for_done(of):
        raise Refusal(template, f'done can match only a type with extension "done", not {of}')
    operations.allow_redirects(redirect, "done", "index", "values")
    index = (
        operations.index_target(scope, redirect.index, subject)
        if redirect and redirect.index
        else None
    )
    wanted, asked = (build.site(node), template, of.root), subject.expression
    assert asked
    if subject.quantifier:
        test = build.primitive(node, t.BOOLEAN, "any_done_with", asked, asked.type, index, *wanted)
    else:
        test = build.primitive(node, t.BOOLEAN, "done_with", asked, *wanted)
    result = build.primitive(node, of, "self.get_call_result")
    stores = [
        receiving.store(scope, e, result, template) for e in (redirect.values if redirect else ())
    ]
    return operations.Event(test, stores)


def call(scope: Scope, node: s.Operated, subject: operations.Subject) -> c.Statement:
    """Clause 21.3.10."""
    operation = node.operation
    if operation.responses or operation.receiver:
        raise Refusal(node, "only a call on a port has a to clause or a response part")
    first, *rest = exactly(node, "call", operation.arguments, 1, 2)
    behaviour = _behaviour(scope, first, subject.type)
    routine = behaviour.call.routine
    type_references.require_data(first, routine.type, f"the result of {routine}")
    limit = timers.duration(scope, rest[0]) if rest else None
    caught = {each.cause: statements.block(scope, each.body) for each in operation.handlers}
    if len(caught) < len(operation.handlers):
        raise Refusal(operation.handlers[-1], "this cause is already caught")
    if "timeout" in caught and limit is None:
        raise Refusal(node, "catch(timeout) needs a time limit in the call")
    arguments = (behaviour, limit, "timeout" in caught, "stop" in caught)
    finished = build.primitive(node, t.BOOLEAN, "component.call", subject.expression, *arguments)
    timed_out = build.primitive(node, t.BOOLEAN, "self.get_call_timed_out")
    on_timeout = caught.get("timeout") or build.block(node)
    otherwise = c.If(node.start, node.end, timed_out, on_timeout, caught.get("stop"))
    stores = build.block(node, *_call_stores(scope, operation.redirect, behaviour.call))
    return c.If(node.start, node.end, finished, stores, otherwise)


def _call_stores(scope: Scope, redirect: s.Redirect | None, called: c.Call) -> list[c.Statement]:
    operations.allow_redirects(redirect, "call", "values", "verdict")
    stores = []
    for store in redirect.values if redirect else []:
        if called.type is t.NOTHING or store.source:
            raise Refusal(store, f"{called.routine} returns no such value")
        result = build.primitive(store, called.type, "self.get_call_result")
        stores.append(
            statements.store(scope, store.target, build.as_template(result, called.is_template))
        )
    if redirect and redirect.verdict:
        verdict = build.primitive(redirect, t.VERDICT, "self.get_ended_verdict")
        stores.append(statements.store(scope, redirect.verdict, verdict))
    return stores
