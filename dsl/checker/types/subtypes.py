"""Subtype specifications, and checking a constant against them (clauses 6.1.2 and 6.2.13)."""

import re
from math import copysign, inf
from typing import Any

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.matching import mechanisms
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.types import coercion, compatibility, type_references
from pyttcn.dsl.checker.values import folding
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s


def constrain(
    scope: Scope, of: t.Type, allowed: s.Parenthesized | None, length: s.Length | None
) -> None:
    def find() -> list[c.Expression]:
        # A bound from ASN.1 is left out, since Titan checks no subtype while it runs.
        found, inner = [], scope.nested()
        inner.unsupported = []
        with inner.recovering():
            if allowed:
                found.append(_allowed(inner, of, allowed))
            if length:
                found.append(_length(inner, of, length))
        return found

    if (allowed or length) and not of.shape.unsupported:
        of.find_constraints = find
        of.specification = " ".join(scope.text(each) for each in (allowed, length) if each)
        scope.module.deferred.append(lambda: of.own_constraints)


def _length(scope: Scope, of: t.Type, node: s.Length) -> c.Expression:
    found = mechanisms.with_length(scope, build.mechanism(node, of, "ANY"), node)
    least, most = _bounds(found) or (0, inf)
    for inherited in of.parent.constraints if of.parent else []:
        outer = _bounds(inherited)
        if outer and not outer[0] <= least <= most <= outer[1]:
            message = f"this length is outside that of {of.parent}: {_rule(of.parent)}"
            scope.require_titan(Difference.OUTSIDE_THE_PARENT_TYPE, node, message)
    return found


def _bounds(constraint: c.Expression) -> tuple[int, float] | None:
    if not isinstance(constraint, c.Primitive) or constraint.name != "Length":
        return None
    least, most = (each.constant for each in constraint.arguments[1:])
    return None if c.UNKNOWN in (least, most) else (least, most)


def fixed_length(of: t.Type) -> int | None:
    spans = filter(None, map(_bounds, of.constraints))
    return next((least for least, most in spans if least == most), of.shape.size)


def _allowed(scope: Scope, of: t.Type, node: s.Parenthesized) -> c.Expression:
    base = of.parent or of
    if of.kind in t.REFERENCES:
        raise Refusal(node, f"{type_references.a_kind(of)} has no subtypes")
    items = [_item(scope, base, each) for each in node.items]
    kinds = {
        getattr(e, "name", "").removeprefix("Quadruple") if e.is_template else "" for e in items
    }
    if of.kind in t.TEXTS and len(kinds) > 1 and kinds & {"Range", "Pattern"}:
        raise Refusal(node, "a string type cannot mix patterns, ranges and lists of values")
    if of.kind in t.TEXTS and kinds == {"Range"} and len(items) > 1:
        return build.mechanism(node, of, "Alphabet", build.listed(node, items))
    return items[0] if len(items) == 1 else _any_of(node, of, items)


def _any_of(at: s.Node, of: t.Type, items: list[c.Expression]) -> c.Expression:
    return build.mechanism(at, of, "ValueList", build.listed(at, items))


def _item(scope: Scope, base: t.Type, node: s.Node) -> c.Expression:
    is_label = isinstance(node, s.Name) and node.text in base.shape.labels
    listed = None if is_label else type_references.find_type(scope, node)
    if listed is None:
        item = coercion.template(scope, node, base)
        _open_holes(item)
        for each in base.lineage() if base.kind in t.RECORDS | t.CHOICES else ():
            if any(_excludes(constraint, item) for constraint in each.own_constraints):
                message = f"{scope.text(node)} is outside the type {each}: {_rule(each)}"
                scope.require_titan(Difference.OUTSIDE_THE_PARENT_TYPE, node, message)
        if build.is_primitive(item, "Range") and base.kind in t.NUMBERS:
            assert isinstance(item, c.Primitive)
            bounds = zip(item.arguments[:2], item.arguments[2:], strict=True)
            for bound, excluded in bounds:
                if not excluded.constant and bound.constant not in (inf, -inf):
                    check_constant(scope, bound, base)
        return item
    if listed.kind != base.kind or not compatibility.is_compatible(listed, base):
        raise Refusal(node, f"{listed} is not a subtype of {base.root}")
    everything = [build.mechanism(node, base, "ANY")]
    parts = [build.elsewhere(node, base, each) for each in listed.constraints]
    return build.mechanism(node, base, "Conjunction", build.listed(node, [*parts, *everything]))


def _open_holes(item: c.Expression) -> None:
    """Clause 6.2.13.2: a field that an allowed value leaves out may be anything."""
    for node in item.walk():
        if isinstance(node, c.Fields) and node.type.kind in t.RECORDS:
            node.others = node.others or len(node.names) < len(node.type.fields)
            node.is_template |= node.others


def _excludes(constraint: c.Expression, item: c.Expression) -> bool:
    """Whether no value is known to match both. Either may leave fields open."""
    if isinstance(constraint, c.Elsewhere):
        return _excludes(constraint.value, item)
    constraint, item = _unchecked(constraint), _unchecked(item)
    if build.is_primitive(constraint, "ValueList", "Conjunction"):
        assert isinstance(constraint, c.Primitive)
        assert isinstance(constraint.arguments[0], c.Primitive)
        verdicts = (_excludes(each, item) for each in constraint.arguments[0].arguments)
        return all(verdicts) if constraint.name == "ValueList" else any(verdicts)
    if isinstance(constraint, c.Fields) and isinstance(item, c.Fields):
        if item.type.kind in t.CHOICES and constraint.names != item.names:
            return True
        allowed = dict(zip(constraint.names, constraint.values, strict=True))
        given = zip(item.names, item.values, strict=True)
        return any(name in allowed and _excludes(allowed[name], each) for name, each in given)
    is_omit = [build.is_primitive(each, "OMIT") for each in (constraint, item)]
    if any(is_omit):
        return not all(is_omit) and (constraint.constant, item.constant) != (c.UNKNOWN, c.UNKNOWN)
    return item.constant not in (c.UNKNOWN, None) and matches(constraint, item.constant) is False


def _unchecked(found: c.Expression) -> c.Expression:
    if isinstance(found, c.Primitive) and found.name == "checked_outside":
        return found.arguments[0]
    return found


def check_constant(scope: Scope, expression: c.Expression, of: t.Type) -> None:
    """Refuse what is known not to be of the type. The run time checks the rest."""
    for each in of.lineage():
        for constraint in each.own_constraints:
            if _admits(constraint, expression) is False:
                message = f"{scope.text(expression)} is outside the type {each}: {_rule(each)}"
                is_listed = of.kind in t.RECORDS | t.CHOICES or (
                    scope.owner and scope.owner.kind == "type"
                )
                if not is_listed:
                    raise Refusal(expression, message)
                scope.require_titan(Difference.OUTSIDE_THE_PARENT_TYPE, expression, message)


def is_admitted(expression: c.Expression, of: t.Type) -> bool:
    return all(_admits(each, expression) for each in of.constraints)


def _rule(of: t.Type | None) -> str:
    return (
        next((each.specification for each in of.lineage() if each.specification), "") if of else ""
    )


def _admits(constraint: c.Expression, expression: c.Expression) -> bool | None:
    if expression.constant is not c.UNKNOWN and expression.constant is not None:
        return matches(constraint, expression.constant)
    span = _bounds(constraint)
    if span and isinstance(expression, c.Elements) and expression.length is not None:
        return None if expression.is_template else span[0] <= expression.length <= span[1]
    return None


def matches(template: c.Expression, value: Any) -> bool | None:
    """Whether a constant matches; None where only the run time can tell."""
    if isinstance(template, c.Elsewhere):
        return matches(template.value, value)
    if template.constant is not c.UNKNOWN:
        if isinstance(value, list | dict) and not folding.is_comparable(value):
            return None
        return _equal(template.constant, value, template.type)
    if not isinstance(template, c.Primitive):
        return None
    name, arguments = template.name, template.arguments
    if name in ("ANY", "ANY_OR_NONE"):
        return True
    if name in ("ValueList", "Conjunction"):
        assert isinstance(arguments[0], c.Primitive)
        results = {matches(each, value) for each in arguments[0].arguments}
        decisive = name == "ValueList"
        return decisive if decisive in results else None if None in results else not decisive
    if name == "Length" and (span := _bounds(template)):
        return span[0] <= len(value) <= span[1] and matches(arguments[0], value)
    constants = [each.constant for each in arguments]
    if any(each is c.UNKNOWN for each in constants):
        return None
    if name == "Range":
        low, high, without_low, without_high = constants
        if isinstance(value, float) and value == 0:
            # Clause 7.1.3: -0.0 is below 0.0.
            low, value, high = ((each, copysign(1, each)) for each in (low, value, high))
        return all(
            (low < each if without_low else low <= each)
            and (each < high if without_high else each <= high)
            for each in (value if isinstance(value, str) else [value])
        )
    if name == "Pattern":
        from pyttcn.dsl.patterns import compile_pattern

        compiled = compile_pattern(*constants)
        if isinstance(compiled, re.Pattern) or compiled.is_quick(value):
            return compiled.fullmatch(value) is not None
    return None


def _equal(one: Any, other: Any, of: t.Type) -> bool | None:
    if of.find("float"):
        # Unlike in Python, -0.0 differs from 0.0, and not_a_number equals itself (clause 7.1.3).
        if repr(one) == repr(other):
            return True
        return False if of.kind == "float" else None
    return True if one == other else None if of.find("set of") else False
