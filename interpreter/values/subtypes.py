"""Subtype checks (clause 6.1.2), and conversion between compatible types (clause 6.3)."""

from functools import partial
from math import inf
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values import mechanisms
from pyttcn.interpreter.values.explanation import shortened
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, OMIT, OTHERS, Matcher
from pyttcn.interpreter.values.matching import matches, total_span
from pyttcn.interpreter.values.parts import CHOICES, key_of, map_keys
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.specific import is_value, value_of
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import Unbound

_ALIKE = ({"charstring", "universal charstring"}, {"record of", "array"})


def violation(value: Any, of: Type) -> str | None:
    """Why a value, or a specific value inside a template, is not of the type."""
    if value.__class__ is list:
        inner = (violation(each, of.element) for each in value)
    elif value.__class__ is dict:
        parts = (each for each in value.items() if each[0] is not OTHERS)
        inner = (violation(part, of.fields.get(name) or of.element) for name, part in parts)
    else:
        return own_violation(value, of)
    return next(filter(None, inner), None) or own_violation(value, of)


def own_violation(value: Any, of: Type) -> str | None:
    """Like `violation`, for a value whose fields and elements are known to be right."""
    if value is None or isinstance(value, Matcher | Unbound):
        return None
    if of.size is not None and not _may_have_length(value, of.size, of.size):
        return f"{of.short_name} has {of.size} elements, not {len(value)}"
    for constraint in of.constraints:
        if value.__class__ not in (dict, list):
            fits = matches(value, constraint, of)
        elif isinstance(constraint, mechanisms.Length) and constraint.template is ANY:
            fits = _may_have_length(value, constraint.least, constraint.most)
        else:
            fits = not is_value(value, of) or matches(value_of(value, of), constraint, of)
        if not fits:
            allowed = shortened(show(constraint, of).removeprefix("? "))
            return f"{shortened(show(value, of))} is outside the type {of.short_name}: {allowed}"
    return None


def _may_have_length(items: Any, least: int, most: float) -> bool:
    shortest, longest = total_span(items)
    return shortest <= most and least <= longest


def checked(value: Any, of: Type) -> Any:
    if reason := violation(value, of):
        raise RunError(reason)
    return value


def checked_outside(value: Any, of: Type) -> Any:
    kind = type(value)
    if kind is int or kind is str or kind is bytes:
        least, most = of.admitted or admitted(of)
        if least <= (value if kind is int else len(value)) <= most:
            return value
    elif value is ANY or value is ANY_OR_NONE:
        return value
    if reason := own_violation(value, of):
        raise RunError(reason)
    return value


def admitted(of: Type) -> tuple[float, float]:
    spans = [(-inf, inf), *map(_span, of.constraints)]
    of.admitted = max(least for least, _ in spans), min(most for _, most in spans)
    return of.admitted


def _span(constraint: Any) -> tuple[float, float]:
    """Integers, or lengths of strings, that are sure to obey it."""
    if type(constraint) is mechanisms.ValueList and constraint.items:
        return _span(constraint.items[0])
    if type(constraint) is mechanisms.Length and constraint.template is ANY:
        return constraint.least, constraint.most
    if type(constraint) is mechanisms.Range and not isinstance(constraint.low, str):
        return constraint.low + constraint.low_excluded, constraint.high - constraint.high_excluded
    return inf, -inf


def converted(value: Any, source: Type, target: Type) -> Any:
    """A value or template of a compatible type, as one of the target type."""
    return checked(reshaped(value, source, target), target)


def reshaped(value: Any, source: Type, target: Type) -> Any:
    if source is target or value is None or value is OMIT or value.__class__ is Unbound:
        return value
    if isinstance(value, Matcher):
        return _reshaped_matcher(value, source, target)
    if (source.kind in CHOICES) != (target.kind in CHOICES):
        return _through_default(value, source, target)
    if (source.default_alternative or target.default_alternative) and len(value) == 1:
        return _reshaped_choice(value, source, target)
    if value.__class__ is list:
        return [reshaped(each, source.element, target.element) for each in value]
    if target.kind == "map":
        return _reshaped_map(value, source, target)
    if value.__class__ is dict:
        return _reshaped_fields(value, source, target)
    if target.kind == "enumerated":
        label = value.partition("(")[0]
        if target.labels.get(label) != source.labels[label]:
            raise RunError(f"{target.short_name} has no label {label} with the same number")
    if target.kind == "charstring" and not value.isascii():
        raise RunError(f"{shortened(show(value, source))} is not a charstring: it is not ASCII")
    return value


def _reshaped_map(value: dict[Any, Any], source: Type, target: Type) -> dict[Any, Any]:
    keys = (key_of(converted(each, source.key, target.key), target.key) for each in map_keys(value))
    elements = (reshaped(each, source.element, target.element) for each in value.values())
    return dict(zip(keys, elements, strict=True))


def _through_default(value: Any, source: Type, target: Type) -> Any:
    """Clause 6.3.2.4: a union stands for its @default alternative, and the other way round."""
    if name := target.default_alternative:
        return {name: reshaped(value, source, target.fields[name])}
    name = source.default_alternative or ""
    if name not in value:
        raise RunError(f"the default alternative {name} of {source.short_name} is not chosen")
    return reshaped(value[name], source.fields[name], target)


def _reshaped_choice(value: dict[str, Any], source: Type, target: Type) -> Any:
    """Clause 6.3.2.4: the alternative of the same name, or else a way through a @default one."""
    (name,) = value
    chosen = source.fields[name]
    if name in target.fields and _may_fit(chosen, target.fields[name]):
        return _reshaped_fields(value, source, target)
    if name == source.default_alternative and _may_fit(chosen, target):
        return reshaped(value[name], chosen, target)
    if (default := target.default_alternative) and _may_fit(source, target.fields[default]):
        return {default: reshaped(value, source, target.fields[default])}
    raise RunError(f"{target.short_name} has no alternative {name} for this value")


def _may_fit(source: Type, target: Type, met: frozenset[tuple[Type, Type]] = frozenset()) -> bool:
    """Whether some value of the source could be reshaped to the target."""
    if source is target or (source, target) in met:
        return True
    fits = partial(_may_fit, met=met | {(source, target)})
    if (name := target.default_alternative) and fits(source, target.fields[name]):
        return True
    if (name := source.default_alternative) and fits(source.fields[name], target):
        return True
    if source.kind != target.kind and {source.kind, target.kind} not in _ALIKE:
        return False
    ours, theirs = source.fields, target.fields
    if source.kind in CHOICES:
        return any(fits(ours[name], theirs[name]) for name in ours if name in theirs)
    if hasattr(source, "element"):
        return fits(source.element, target.element)
    return len(ours) == len(theirs) and all(map(fits, ours.values(), theirs.values()))


def _reshaped_fields(value: dict[Any, Any], source: Type, target: Type) -> dict[Any, Any]:
    if target.kind in CHOICES:
        names = {name: name for name in value}
        if stray := next((name for name in names if name not in target.fields), None):
            raise RunError(f"{target.short_name} has no alternative {stray}")
    else:
        names = dict(zip(source.fields, target.fields, strict=True))
    result: dict[Any, Any] = {OTHERS: value[OTHERS]} if OTHERS in value else {}
    for old, new in names.items():
        if old in value:
            result[new] = reshaped(value[old], source.fields[old], target.fields[new])
    return result


def _reshaped_matcher(matcher: Matcher, source: Type, target: Type) -> Any:
    if matcher is ANY or not (source.fields or target.fields or hasattr(target, "element")):
        return matcher
    if isinstance(matcher, mechanisms.Superset | mechanisms.Subset):
        source, target = source.element, target.element
    return mechanisms.with_each_nested(matcher, lambda each: reshaped(each, source, target))
