"""Checks an expression against the type that its place asks for, and converts it (clause 6.3)."""

from copy import copy

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.cures import conversions
from pyttcn.dsl.checker.matching import restrictions
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.rules import editions
from pyttcn.dsl.checker.types import compatibility, subtypes
from pyttcn.dsl.checker.values import calls, expressions
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax import nodes as s

_WRITTEN_OUT = (c.Fields, c.Elements, c.Constant)


def value(scope: Scope, node: s.Node, of: t.Type, what: str = "") -> c.Expression:
    """`what` names the place for a message, such as "the field a"."""
    return convert(scope, require_value(scope, expressions.check(scope, node, of)), of, what)


def template(
    scope: Scope, node: s.Node, of: t.Type, what: str = "", *, matches: bool = True
) -> c.Expression:
    """A value is a template too; so is an optional field that may be absent."""
    return convert(scope, or_omit(expressions.check(scope, node, of)), of, what, matches=matches)


def like(scope: Scope, node: s.Node, symbol: Symbol, what: str = "") -> c.Expression:
    """What may be given to a variable, a parameter or a result."""
    if not symbol.is_template:
        return value(scope, node, symbol.type, what or str(symbol))
    matches = symbol.restriction not in ("value", "omit")
    found = template(scope, node, symbol.type, what or str(symbol), matches=matches)
    return restrictions.restrict(scope, found, symbol.restriction)


def operand(scope: Scope, node: s.Node, hint: t.Type | None = None) -> c.Expression:
    """A value of whatever type it has. A union stands for its @default alternative."""
    return through_default(require_value(scope, expressions.check(scope, node, hint)))


def through_default(found: c.Expression) -> c.Expression:
    while found.type.shape.default_alternative:
        found = default_alternative(found)
    return found


def default_alternative(found: c.Expression) -> c.Expression:
    name = found.type.shape.default_alternative or ""
    inner = c.Field(found.start, found.end, found.type.fields[name].type, found, name)
    return build.as_template(inner, found.is_template)


def or_omit(found: c.Expression) -> c.Expression:
    if isinstance(found, c.Field) and found.base.type.fields[found.name].optional:
        found.may_be_omit = True
    return found


def may_be_omit(found: c.Expression) -> bool:
    """Whether something that is no template may still be omit."""
    if isinstance(found, c.Primitive) and found.name in ("converted", "checked_outside"):
        return may_be_omit(found.arguments[0])
    return build.is_primitive(found, "OMIT") or (isinstance(found, c.Field) and found.may_be_omit)


def require_value(scope: Scope, found: c.Expression) -> c.Expression:
    if not found.is_template:
        return found
    culprit = found
    while isinstance(culprit, c.Fields | c.Elements):
        inner = (e for e in culprit.values if e.is_template and not build.is_primitive(e, "OMIT"))
        if (deeper := next(inner, None)) is None:
            break
        culprit = deeper
    text = scope.text(culprit)
    if build.is_primitive(culprit, "OMIT"):
        raise Refusal(culprit, "omit is not a value: only an optional field can be omitted")
    if isinstance(culprit, c.Primitive | c.Fields):
        raise Refusal(culprit, f"expected a value, but {text} is a template")
    raise Refusal(culprit, f"expected a value, but {text} is a template; valueof gives its value")


def convert(
    scope: Scope, found: c.Expression, target: t.Type, what: str = "", *, matches: bool = False
) -> c.Expression:
    """`matches` says that the place takes a template, which decides what an error suggests."""
    source = found.type
    is_written_out = isinstance(found, _WRITTEN_OUT)
    if source is target and not is_written_out and source.kind != "behaviour":
        return found
    if not compatibility.is_compatible(source, target):
        raise mismatch(scope, found, target, what, matches=matches)
    is_other_enumeration = (
        source.kind == target.kind == "enumerated" and source.shape != target.shape
    )
    if is_other_enumeration and editions.is_before(scope.module, 2017):
        raise mismatch(scope, found, target, what, matches=matches)
    if source.kind == target.kind == "behaviour" and target.shape.routine.runs_on_self:
        calls.require_runnable_on(found, source.shape.routine, scope.component, "here")
    is_address = source.kind not in (*t.REFERENCES, "null") and compatibility.may_be_null(source)
    if is_address and not compatibility.may_be_null(target):
        # Clause 15.6.5 holds an alternative of a union template to the rule for values.
        is_alternative = isinstance(found, c.Field) and found.base.type.kind in t.CHOICES
        if is_alternative or not found.is_template:
            usable = build.primitive(found, source, "usable", found)
            found = build.as_template(usable, found.is_template)
    if source is t.NULL or (target in source.lineage() and not is_written_out):
        return found
    if source.kind == "component" and source.shape.is_open and not target.shape.is_open:
        return build.primitive(found, target, "component_of", found, target)
    if target.kind == "charstring" and isinstance(found.constant, str):
        if source.kind != "charstring" and not found.constant.isascii():
            message = f"{scope.text(found)} is not a charstring: it is not ASCII"
            if max(found.constant) > "\xff":
                raise Refusal(found, message)
            scope.require_titan(Difference.EIGHT_BIT_CHARSTRING, found, message)
            found = build.constant(found, found.constant, t.CHARSTRING)
    elif not compatibility.same_layout(source, target):
        if (name := target.shape.default_alternative) and _goes_into_default(found, target):
            inner = convert(scope, found, target.fields[name].type)
            whole = c.Fields(found.start, found.end, target, [name], [inner], False)
            return build.as_template(whole, found.is_template)
        converted = build.primitive(found, target, "converted", found, source, target)
        return build.as_template(converted, found.is_template)
    return _within_subtype(scope, found, target)


def _goes_into_default(found: c.Expression, target: t.Type) -> bool:
    """Otherwise the run decides: by the chosen alternative, or by whether a field is omitted."""
    source = found.type
    if isinstance(found, c.Field) and found.may_be_omit:
        return False
    if source.kind not in t.CHOICES:
        return True
    is_direct = compatibility.is_direct(source, target)
    return not is_direct and compatibility.holds_by_default(target, source)


def _within_subtype(scope: Scope, found: c.Expression, target: t.Type) -> c.Expression:
    resized = target.shape.size not in (None, found.type.shape.size)
    if target.is_constrained or resized:
        subtypes.check_constant(scope, found, target)
        if not resized and scope.follows(Difference.UNCHECKED_SUBTYPE):
            return found
        is_matcher = isinstance(found, c.Primitive) and found.name[0].isupper()
        if not is_matcher and (resized or not subtypes.is_admitted(found, target)):
            if has_holes(found):
                # It is checked once it has been laid over what was there before.
                return found
            checked = build.primitive(found, target, "checked_outside", found, target)
            return build.as_template(checked, found.is_template)
    return found


def has_holes(found: c.Expression) -> bool:
    """Whether a compound expression leaves some part as it was."""
    if isinstance(found, c.Fields):
        lacks = found.type.kind in t.RECORDS and len(found.names) < len(found.type.fields)
        return (lacks and not found.others) or any(map(has_holes, found.values))
    if isinstance(found, c.Elements):
        if found.type.kind == "map":
            return bool(found.values)
        return found.length != len(found.values) or any(map(has_holes, found.values))
    return False


def retyped(found: c.Expression, of: t.Type) -> c.Expression:
    found = copy(found)
    found.type = of
    return found


def mismatch(
    scope: Scope, found: c.Expression, target: t.Type, what: str = "", *, matches: bool = False
) -> Refusal:
    source = found.type
    names = [str(target), str(source)]
    if names[0] == names[1] and source.symbol and target.symbol:
        names = [f"{each.symbol.module.name}.{each}" for each in (target, source) if each.symbol]
    place = f" for {what}" if what else ""
    message = f"expected {names[0]}{place}, but {scope.text(found)} is {names[1]}"
    if source.kind == target.kind == "component":
        lacking = compatibility.missing_definition(source, target)
        message += f", which lacks {lacking} as {target} has it"
    elif source.kind == target.kind == "behaviour":
        message += "; their parameters, results and runs on clauses must agree"
    return Refusal(found, message, lambda: conversions.cure(scope, found, target, matches=matches))
