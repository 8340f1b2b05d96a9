"""Gives `var d := ...`, which only a prompt accepts, the type of its value."""

from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.values import expressions
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import definitions as d


def infer(scope: Scope, node: d.Variables, blank: d.InferredType) -> t.Type:
    """It also fills in the blank, from which the type can be written out."""
    first = node.declarators[0]
    assert first.value
    value = expressions.check(scope, first.value)
    of = _writable(value.type)
    if of is None:
        words = f"the type of this value has no name; write one before {first.name.text}"
        raise Refusal(first.value, words)
    blank.type = of
    blank.makes_template = value.is_template and node.kind == "var" and not node.template
    return of


def _writable(of: t.Type) -> t.Type | None:
    """The type under the name by which a declaration could give it."""
    of = of.nominal
    if of.symbol or of.kind == "anytype":
        return of
    if of.kind == "array":
        return of if _writable(of.element) else None
    return t.BASIC.get(of.kind) if of.kind != "timer" else None
