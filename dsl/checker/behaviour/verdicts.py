"""Verdicts, logs and actions (clauses 19.11, 24 and 25)."""

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Span, Untyped
from pyttcn.dsl.checker.rules import placement
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.checker.values import expressions, references
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s

_MATCHES = ("matches", "self.noted_match", "titan_matches", "self.titan_noted_match")


def get(scope: Scope, node: s.Node) -> c.Expression:
    placement.require_component(scope, node, "getverdict")
    return build.primitive(node, t.VERDICT, "self.get_verdict")


def set_verdict(scope: Scope, node: s.KeywordCall) -> c.Expression:
    placement.require_component(scope, node, "setverdict")
    if not node.arguments:
        raise Refusal(node, "setverdict needs a verdict")
    verdict = coercion.value(scope, node.arguments[0], t.VERDICT, "the verdict")
    if verdict.constant == "error":
        raise Refusal(verdict, "only the test system sets the verdict error")
    reason = text(scope, node, node.arguments[1:])
    return build.primitive(node, t.NOTHING, "self.set_verdict", verdict, reason, scope.explains)


def log(scope: Scope, node: s.KeywordCall) -> c.Expression:
    items = node.arguments
    if not items:
        scope.require_titan(Difference.EMPTY_LOG, node, f"{node.name} needs something to show")
    while (
        node.name == "action"
        and items
        and isinstance(items[0], s.Binary)
        and items[0].operator == "&"
    ):
        items = [items[0].left, items[0].right, *items[1:]]
    return build.primitive(node, t.NOTHING, f"self.{node.name}", text(scope, node, items))


def text(scope: Scope, at: Span, items: list[s.Node], *, as_titan: bool = False) -> c.Expression:
    parts = [_item(scope, each, as_titan) for each in items] or [
        build.constant(at, "", t.CHARSTRING)
    ]
    return parts[0] if len(parts) == 1 else build.primitive(at, t.UNIVERSAL, "joined", *parts)


def _item(scope: Scope, node: s.Node, as_titan: bool) -> c.Expression:
    try:
        found = coercion.or_omit(expressions.check(scope, node))
    except Untyped:
        # With no name in it, it can be shown as it is written.
        if any(isinstance(each, s.Name) for each in node.walk()):
            raise
        return build.constant(node, scope.text(node), t.CHARSTRING)
    is_quoted = as_titan and isinstance(node, s.Name | s.Field | s.Index)
    if found.type.kind in t.TEXTS and isinstance(found.constant, str) and not is_quoted:
        return found
    if isinstance(found, c.Primitive) and found.name in _MATCHES:
        name = "titan_match_report" if as_titan else "match_report"
        name = "partial_match_report" if "titan" in found.name and not as_titan else name
        return build.primitive(node, t.UNIVERSAL, name, *found.arguments[-3:])
    if isinstance(found, c.Field | c.Element) and not references.root_of(found).is_template:
        found = references.probe(found)
    if as_titan:
        arguments = found, found.type, found.is_template
        return build.primitive(node, t.UNIVERSAL, "titan_logged", *arguments)
    return build.primitive(node, t.UNIVERSAL, "logged", found, found.type)
