"""Finds out whether `subject.operation` is about ports, timers or components, and hands it on."""

from typing import NamedTuple

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.behaviour import timers, verdicts
from pyttcn.dsl.checker.communication import components, ports, receiving
from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.resolution.imports import imported
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.rules import placement
from pyttcn.dsl.checker.types import coercion, compatibility, subtypes
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s

RECEIVING = frozenset({"receive", "trigger", "getcall", "getreply", "catch", "check"})
BLOCKING = RECEIVING | {"timeout", "done", "killed"}

# For each operation, the quantifiers that it takes.
_OPERATIONS = {
    "port": {
        **dict.fromkeys(RECEIVING, "any from"),
        **dict.fromkeys(("send", "call", "reply", "raise"), ""),
        **dict.fromkeys(("start", "stop", "halt", "clear", "setencode"), "all"),
        "checkstate": "any all",
    },
    "timer": {"start": "", "read": "", "stop": "all", "running": "any from", "timeout": "any from"},
    "component": {
        **{"start": "", "call": "", "setencode": "", "stop": "all", "kill": "all"},
        **dict.fromkeys(("running", "alive", "done", "killed"), "any all from"),
    },
}
_CLAUSES = {
    "receiver": ("to", {"send", "call", "reply", "raise"}),
    "sender": ("from", RECEIVING),
    "result": ("value", {"reply", "getreply"}),
    "redirect": ("'->'", BLOCKING | {"running", "alive", "call"}),
}


class Subject(NamedTuple):
    """What an operation is applied to."""

    kind: str
    """port, timer or component."""
    quantifier: str
    """any, all, "from" for `any from`, or nothing."""
    expression: c.Expression | None
    type: t.Type
    """Of one port, timer or component."""
    depth: int = 0
    """For `any from`, the dimensions of the array."""


class Event(NamedTuple):
    test: c.Expression
    stores: list[c.Statement]


def subject_of(scope: Scope, node: s.Operated) -> Subject:
    subject, name = _subject(scope, node), node.operation.name
    takes = _OPERATIONS[subject.kind].get(name)
    if takes is None:
        kinds, what = _kinds_with(name), scope.text(node.subject)
        raise Refusal(node, f"{name} is an operation on a {kinds}, but {what} is a {subject.kind}")
    if subject.quantifier and subject.quantifier not in takes.split():
        written = "any from" if node.any_from else scope.text(node.subject)
        raise Refusal(node, f"{name} cannot be applied to '{written}'")
    if (redirect := node.operation.redirect) and redirect.timestamp:
        raise scope.not_supported(redirect, "the timestamp redirect")
    check_clauses(node.operation)
    if subject.kind == "timer":
        placement.require_behaviour(scope, node, name)
    else:
        placement.require_component(scope, node, name)
    if (
        subject.kind == "port"
        and not subject.type.shape.is_open
        and subject.type.shape.port.translates
    ):
        raise scope.not_supported(node, f"translation and real-time ports, such as {subject.type}")
    return subject


def _kinds_with(operation: str) -> str:
    return " or ".join(kind for kind, names in _OPERATIONS.items() if operation in names)


def check_clauses(operation: s.Operation) -> None:
    for field, (word, allowed) in _CLAUSES.items():
        if (clause := getattr(operation, field)) and operation.name not in allowed:
            raise Refusal(clause, f"{operation.name} takes no {word} clause")


def _subject(scope: Scope, node: s.Operated) -> Subject:
    written = node.subject
    if isinstance(written, s.Every) and not node.any_from:
        of = {"port": t.ANY_PORT, "timer": t.TIMER, "component": t.ANY_COMPONENT}[written.kind]
        return Subject(written.kind, written.quantifier, None, of)
    found = _hidden_subject(scope, written) or coercion.operand(scope, written)
    of, depth = found.type, 0
    while node.any_from and of.kind in ("array", "record of"):
        of, depth = of.element, depth + 1
    if node.any_from and not depth:
        raise Refusal(written, f"any from needs an array, but {scope.text(written)} is {of}")
    if of.kind not in _OPERATIONS:
        name = node.operation.name
        kinds = _kinds_with(name)
        raise Refusal(written, f"{name} needs a {kinds}, but {scope.text(written)} is {found.type}")
    return Subject(of.kind, "from" if depth else "", found if depth else usable(found), of, depth)


def _hidden_subject(scope: Scope, node: s.Node) -> c.Expression | None:
    """A library's port or timer stays in reach behind a name of the user's that has no operations.

    So a constant `http`, imported from anywhere, does not take `http.send` away.
    """
    if not isinstance(node, s.Name) or scope.component is None:
        return None
    member = scope.component.shape.members.get(node.text)
    if member is None or member.kind not in ("port", "timer"):
        return None
    symbol = scope.find_local(node.text) or next(iter(imported(scope.module)[node.text]))
    if symbol.storage != "global":
        return None
    if symbol.kind == "const" and definitions.declare(symbol).type.find(*_OPERATIONS):
        return None
    scope.module.uses.append((node, member))
    return build.read(node, definitions.declare(member))


def usable(found: c.Expression) -> c.Expression:
    """A reference that is neither null nor unbound."""
    root = references.root_of(found)
    is_declared = isinstance(root, c.Read) and root.symbol.kind in ("port", "timer")
    if is_declared or build.is_primitive(found, "self.get_self"):
        return found
    return build.primitive(found, found.type, "usable", found)


def check(scope: Scope, node: s.Operated) -> c.Expression:
    """An operation that does not wait."""
    operation = node.operation
    stops_testcase = operation.name == "stop" and scope.text(node.subject) == "testcase"
    if node.any_from and (stops_testcase or operation.name == "create"):
        raise Refusal(node, f"{operation.name} cannot be applied to 'any from'")
    if operation.name == "create":
        return components.create(scope, node)
    if stops_testcase:
        check_clauses(operation)
        placement.require_component(scope, node, "testcase.stop")
        reason = verdicts.text(scope, node, operation.arguments)
        return build.primitive(node, t.NOTHING, "self.stop_testcase", reason)
    subject = subject_of(scope, node)
    if operation.name in BLOCKING or operation.name == "call":
        raise Refusal(node, f"{operation.name} waits, so it is a statement and gives no value")
    module = {"port": ports, "timer": timers, "component": components}[subject.kind]
    found: c.Expression = module.operate(scope, node, subject)
    return found


def event(scope: Scope, node: s.Operated, *, searches: bool = False) -> Event:
    """An operation that waits. One that `searches` looks through the whole queue."""
    if node.operation.name not in BLOCKING:
        raise Refusal(node, f"{node.operation.name} does not wait for anything, so it is no event")
    subject = subject_of(scope, node)
    if subject.kind == "port":
        return receiving.event(scope, node, subject, searches)
    if subject.kind == "timer":
        return Event(query(scope, node, subject, build.site(node)), [])
    return components.event(scope, node, subject)


def query(
    scope: Scope,
    node: s.Operated,
    subject: Subject,
    *arguments: c.Expression,
    name: str = "",
    redirect: s.Redirect | None = None,
) -> c.Expression:
    """Ask one port, timer or component, or any or all of several."""
    name = name or node.operation.name
    redirect = redirect or node.operation.redirect
    if subject.kind != "port":
        no_arguments(node)
        allow_redirects(
            redirect, name, "index", *(["values"] if name in ("done", "killed") else [])
        )
    index = index_target(scope, redirect.index, subject) if redirect and redirect.index else None
    if subject.expression is None:
        asks = f"self.ask_{subject.kind}s"
        return build.primitive(node, t.BOOLEAN, asks, subject.quantifier, name, *arguments)
    if subject.quantifier:
        array = subject.expression
        return build.primitive(
            node, t.BOOLEAN, "any_from", array, array.type, index, name, *arguments
        )
    return build.primitive(
        node, t.BOOLEAN, f"{subject.kind}.{name}", subject.expression, *arguments
    )


def no_arguments(node: s.Operated) -> None:
    if node.operation.arguments or node.operation.has_parentheses:
        raise Refusal(node, f"{node.operation.name} takes no parentheses")


def allow_redirects(redirect: s.Redirect | None, name: str, *allowed: str) -> None:
    words = {"values": "value", "parameters": "param", "index": "@index"}
    for part in ("values", "parameters", "verdict", "sender", "index"):
        if redirect and getattr(redirect, part) and part not in allowed:
            raise Refusal(redirect, f"{name} cannot store a {words.get(part, part)} here")


def index_target(scope: Scope, node: s.Node, subject: Subject) -> c.Expression:
    """Clause 21.3.5."""
    if subject.quantifier != "from":
        raise Refusal(node, "only an operation with 'any from' finds an index")
    target = references.variable(scope, node)
    references.variable_of(target).is_referenced = True
    of = t.INTEGER
    if subject.depth > 1:
        of = t.list_of(t.INTEGER)
        if subtypes.fixed_length(target.type) not in (None, subject.depth):
            raise Refusal(node, f"the index has {subject.depth} parts, but {target.type} has not")
    if not compatibility.is_compatible(of, target.type):
        raise coercion.mismatch(scope, target, of, "the index")
    return c.Reference(node.start, node.end, of, target, "out")
