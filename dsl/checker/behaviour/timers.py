"""Timers (clauses 12 and 23)."""

from __future__ import annotations

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.communication import operations
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, counted
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.checker.values.builtin_arguments import exactly
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax import nodes as s


def operate(scope: Scope, node: s.Operated, subject: operations.Subject) -> c.Expression:
    operation, timer = node.operation, subject.expression
    if operation.name == "running":
        return operations.query(scope, node, subject)
    if operation.name == "start":
        least = 1 if operation.has_parentheses else 0
        given = exactly(node, "start", operation.arguments, least, 1)
        durations = [duration(scope, each) for each in given]
        return build.primitive(node, t.NOTHING, "timer.start", timer, *durations)
    operations.no_arguments(node)
    if timer is None:
        return build.primitive(node, t.NOTHING, "self.stop_timers")
    result = t.FLOAT if operation.name == "read" else t.NOTHING
    return build.primitive(node, result, f"timer.{operation.name}", timer)


def declared(scope: Scope, symbol: Symbol, default: s.Node | None) -> c.Expression:
    """The new timer, or array of timers, of a declaration."""
    durations = None
    if default:
        durations = coercion.value(scope, default, _of_floats(symbol.type), "the duration")
        _check_durations(scope, default, durations)
    name = symbol.name_node
    return build.primitive(
        name, symbol.type, "self.new_timers", symbol.name, symbol.type, durations
    )


def _of_floats(of: t.Type) -> t.Type:
    if of.kind != "array":
        return t.FLOAT
    shape = t.Shape("array")
    shape.first_index, shape.size = of.shape.first_index, of.shape.size
    shape.element = _of_floats(of.element)
    return t.Type(shape, of.name.replace("timer", "float"))


def _check_durations(scope: Scope, node: s.Node, found: c.Expression) -> None:
    if isinstance(node, s.Compound) and len(node.entries) != found.type.shape.size:
        these = counted(found.type.shape.size or 0, "timer")
        raise Refusal(node, f"{these} need as many durations; write - for one that has none")
    pending = [found]
    for each in pending:
        _check_duration(scope, each)
        pending += each.values if isinstance(each, c.Elements) else ()


def duration(scope: Scope, node: s.Node) -> c.Expression:
    """Clause 12."""
    found = coercion.value(scope, node, t.FLOAT, "the duration")
    _check_duration(scope, found)
    return found


def _check_duration(scope: Scope, found: c.Expression) -> None:
    if isinstance(found.constant, float) and not 0 <= found.constant < float("inf"):
        raise Refusal(found, f"a duration is a finite time from 0.0 up, not {scope.text(found)}")
