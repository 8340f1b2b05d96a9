"""What `--titan` makes of values and templates that are only partly bound."""

from collections.abc import Sequence
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.predefined.sequences import bound_length
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, OMIT
from pyttcn.interpreter.values.matching import matches, span_of
from pyttcn.interpreter.values.mechanisms import Complement, IfPresent, Length, ValueList
from pyttcn.interpreter.values.parts import CHOICES, STRINGS, is_present, probed, template_field
from pyttcn.interpreter.values.prepared import Instance, Prepared
from pyttcn.interpreter.values.specific import equal, is_plain, restricted
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import UNBOUND, Unbound, UnboundError, bound

_LONGEST_LIST = 10_000_000


def titan_is_bound(value: Any, of: Type) -> bool:
    """A list is bound as soon as it has a length."""
    if value.__class__ is not dict or not of.fields:
        return value.__class__ is not Unbound
    if of.kind in CHOICES:
        return any(titan_is_bound(each, of.fields[name]) for name, each in value.items())
    return any(n not in value or titan_is_bound(value[n], its) for n, its in of.fields.items())


def titan_is_present(value: Any, of: Type) -> bool:
    return is_present(value) and titan_is_bound(value, of)


def titan_probed(template: Any, of: Type, path: Sequence[Any]) -> Any:
    """Like `probed`, but neither `?` nor a list of templates has elements."""
    for step in path:
        if not of.fields and (template is ANY or isinstance(template, ValueList)):
            return UNBOUND
        template = probed(template, of, [step])
        of = of.fields[step] if of.fields else of if of.kind in STRINGS else of.element
    return template


def titan_value_of(template: Any, of: Type) -> Any:
    """What is unbound inside it stays so."""
    if is_plain(template):
        return template
    return _without_omits(restricted(bound(template), "value", of), of)


def _without_omits(value: Any, of: Type) -> Any:
    if value.__class__ is list:
        return [_without_omits(each, of.element) for each in value]
    if value.__class__ is not dict or not of.fields:
        return value
    return {n: _without_omits(e, of.fields[n]) for n, e in value.items() if e is not OMIT}


def titan_equal(left: Any, right: Any, of: Type) -> bool:
    """An unbound element or optional field equals another, and nothing else."""
    kinds = {left.__class__, right.__class__}
    if (is_plain(left) and is_plain(right)) or kinds not in ({list}, {dict}):
        return equal(left, right, of)
    if len(left) != len(right):
        return False
    if of.kind == "set of":
        others = list(right)
        for each in left:
            found = (at for at, other in enumerate(others) if _alike(each, other, of.element))
            if (at := next(found, None)) is None:
                return False
            del others[at]
        return True
    if kinds == {list}:
        return all(_alike(*pair, of.element) for pair in zip(left, right, strict=True))
    return left.keys() == right.keys() and all(
        (_alike if name in of.optional else titan_equal)(left[name], right[name], its)
        for name, its in of.fields.items()
        if name in left
    )


def _alike(left: Any, right: Any, of: Type) -> bool:
    are_bound = [titan_is_bound(each, of) for each in (left, right)]
    return titan_equal(left, right, of) if all(are_bound) else not any(are_bound)


def titan_matches(value: Any, template: Any, of: Type) -> bool:
    """An unbound part matches nothing, but a wildcard for the whole does not look at it."""
    if value is OMIT or is_plain(value):
        return matches(value, bound(template), of)
    if not titan_is_bound(value, of):
        return False
    if isinstance(template, Prepared | Instance):
        template = template.template
    match bound(template):
        case dict() if of.kind in CHOICES:
            return value.keys() == template.keys() and _parts_match(value, template, of)
        case dict():
            return _parts_match(value, template, of)
        case list() if of.kind != "set of" and not any(map(span_of, template)):
            pairs = zip(value, template, strict=False)
            return len(value) == len(template) and all(titan_matches(*e, of.element) for e in pairs)
        case list():
            # Only `*` can pass over an unbound element, as it does over nothing.
            value = [each if titan_is_bound(each, of.element) else OMIT for each in value]
        case ValueList():
            return any(titan_matches(value, each, of) for each in template.items)
        case Complement():
            return not titan_matches(value, template.excluded, of)
        case IfPresent():
            return titan_matches(value, template.template, of)
        case Length():
            is_within = template.least <= len(value) <= template.most
            return is_within and titan_matches(value, template.template, of)
    try:
        return matches(value, template, of)
    except UnboundError:
        return False


def _parts_match(value: dict[str, Any], template: dict[str, Any], of: Type) -> bool:
    return all(
        titan_matches(value.get(name, OMIT), template_field(template, name, of), of.fields[name])
        for name in (value if of.kind in CHOICES else of.fields)
    )


def titan_array_length(items: Any, of: Type) -> int:
    return 0 if items.__class__ is Unbound else bound_length(items, of)


def is_wildcard(template: Any) -> bool:
    return template is ANY or template is ANY_OR_NONE


def wildcards_up_to(index: int) -> list[Any]:
    if not 0 <= index < _LONGEST_LIST:
        raise RunError(f"the index {index} is not from 0 to {_LONGEST_LIST - 1:,}")
    return [ANY] * (index + 1)


def titan_objid(*arcs: Any) -> tuple[int, ...]:
    return tuple(arcs)
