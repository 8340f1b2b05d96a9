"""A template that takes one of its parts from another, as Titan allows."""

from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s


def referred_to(scope: Scope, node: s.Field | s.Index) -> c.Expression | None:
    """What is written for a part of the definition at hand, checked once more in this place."""
    owner, root, steps = scope.owner, node.base, [node]
    if owner is None or owner.kind != "template" or owner.parameters:
        return None
    while isinstance(root, s.Field | s.Index):
        steps.insert(0, root)
        root = root.base
    if not isinstance(root, s.Name) or root.text != owner.name:
        return None
    assert isinstance(owner.node, d.TemplateDefinition)
    written: s.Node | None = owner.node.value
    of = owner.type
    for step in steps:
        written, of = _part(written, of, step)
    if written is None:
        return None
    if not scope.follows(Difference.OWN_FIELD):
        owner.refers_to_own_part = True
        return None
    if written in scope.entered:
        raise Refusal(node, f"{scope.text(node)} is defined by itself")
    scope.module.uses.append((root, owner))
    inner = scope.nested()
    inner.entered |= {written}
    return coercion.retyped(coercion.template(inner, written, of), of)


def _part(
    whole: s.Node | None, of: t.Type, step: s.Field | s.Index
) -> tuple[s.Node | None, t.Type]:
    key: object
    if isinstance(step, s.Field) and step.name.text in of.fields:
        key, its = step.name.text, of.fields[step.name.text].type
    elif (
        isinstance(step, s.Index)
        and getattr(step.index, "kind", "") == "integer"
        and of.kind in t.LISTS
    ):
        assert isinstance(step.index, s.Literal)
        key, its = step.index.value - of.shape.first_index, of.element
    else:
        return None, of
    order = dict(enumerate(of.fields))
    for at, entry in enumerate(whole.entries if isinstance(whole, s.Compound) else ()):
        if not entry.index and (entry.field.text if entry.field else order.get(at, at)) == key:
            return None if isinstance(entry.value, s.NotUsed) else entry.value, its
    return None, of
