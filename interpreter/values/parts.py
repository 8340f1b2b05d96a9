"""Reading the fields and elements of values and templates (clauses 6.2 and 15.6)."""

from collections.abc import Sequence
from typing import Any, NoReturn

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, OMIT, OTHERS, Matcher
from pyttcn.interpreter.values.matching import matches_omit, span_of
from pyttcn.interpreter.values.mechanisms import IfPresent, Length, Permutation, ValueList
from pyttcn.interpreter.values.printing import notation, show
from pyttcn.interpreter.values.specific import value_of
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import UNBOUND, Unbound, bound

STRINGS = frozenset({"charstring", "universal charstring", "bitstring", "hexstring", "octetstring"})
CHOICES = frozenset({"union", "anytype"})
OCTETS = tuple(bytes([each]) for each in range(256))


class Key:
    """A structured value as the key of a map."""

    def __init__(self, value: Any, of: Type) -> None:
        self.value = value
        self._identity = _identity(value, of)

    def __hash__(self) -> int:
        return hash(self._identity)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Key) and self._identity == other._identity


def _identity(value: Any, of: Type) -> str:
    if of.kind == "map":
        keys = (_identity(each, of.key) for each in map_keys(value))
        elements = (_identity(each, of.element) for each in value.values())
        return repr(sorted(zip(keys, elements, strict=True)))
    if value.__class__ is dict:
        return repr(sorted((name, _identity(value[name], of.fields[name])) for name in value))
    if value.__class__ is list:
        parts = [_identity(each, of.element) for each in value]
        return repr(sorted(parts) if of.kind == "set of" else parts)
    return notation(value, of)


def key_of(value: Any, of: Type) -> Any:
    value = value_of(value, of)
    return Key(value, of) if value.__class__ in (dict, list, float) else value


def map_keys(mapping: dict[Any, Any]) -> list[Any]:
    return [key.value if key.__class__ is Key else key for key in mapping]


def map_values(mapping: dict[Any, Any]) -> list[Any]:
    return list(bound(mapping).values())


def bad_index(index: int, first: int = 0, length: int | None = None) -> NoReturn:
    if index < first or length is None:
        raise RunError(f"the index {index} is below the first one, {first}")
    if length == 0:
        raise RunError(f"there is no element at index {index}: there are none at all")
    raise RunError(f"the index {index} is beyond the last one, {first + length - 1}")


def element(value: Any, index: Any, of: Type) -> Any:
    """An element of a list, string or map value. It may be unbound."""
    if value is None:
        raise RunError("null has no elements")
    if of.kind == "map":
        key = key_of(index, of.key)
        if key not in value:
            raise RunError(f"the map has no key {show(index, of.key)}")
        return value[key]
    at = index - of.first_index
    if not 0 <= at < len(value):
        bad_index(index, of.first_index, len(value))
    return OCTETS[value[at]] if of.kind == "octetstring" else value[at]


def optional_field(value: Any, name: str) -> Any:
    """A field of a value, or OMIT."""
    return value[name] if name in value else OMIT  # noqa: SIM401 (an unbound value has no get)


def template_field(template: Any, name: str, of: Type) -> Any:
    if template.__class__ is dict:
        if name in template:
            return template[name]
        if of.kind in CHOICES:
            raise RunError(f"the alternative {name} is not the chosen one")
        if OTHERS not in template:
            return OMIT
    elif template is not ANY:
        _refuse_part(template, of, f"field {name}")
    return ANY_OR_NONE if name in of.optional else ANY


def template_element(template: Any, index: Any, of: Type) -> Any:
    if type(template) is list and not Permutation.has_been_made:  # noqa: SIM102
        if 0 <= (at := index - of.first_index) < len(template):
            return template[at]
    if isinstance(template, Length):
        if index >= template.most:
            bad_index(index, 0, int(template.most))
        template = template.template
    if template is ANY and of.kind not in STRINGS:
        return ANY if index >= of.first_index else bad_index(index, of.first_index)
    if isinstance(template, Matcher):
        _refuse_part(template, of, f"element {index}")
    if template.__class__ is not list:
        return element(template, index, of)
    return template[slot_of(template, index, of)]


def slot_of(items: list[Any], index: int, of: Type, *, may_grow: bool = False) -> int:
    """Where the item for an index is, in a list template that may hold permutations."""
    wanted = index - of.first_index
    at = 0
    for slot, item in enumerate(items):
        least, most = span_of(item) or (1, 1)
        if isinstance(item, Permutation):
            if least != most or at <= wanted < at + least:
                raise RunError(f"the element {index} is in or after {show(item, of.element)}")
            at += least
        elif at == wanted:
            return slot
        else:
            at += 1
    if wanted < 0 or not may_grow:
        bad_index(index, of.first_index, at)
    return len(items) + wanted - at


def _refuse_part(template: Any, of: Type, part: str) -> NoReturn:
    raise RunError(f"there is no {part} to refer to in {show(bound(template), of)}")


def probed(value: Any, of: Type, path: Sequence[Any]) -> Any:
    """What is at the end of a path, or UNBOUND where there is no way through (clause 7.1.8)."""
    for step in path:
        if value.__class__ is dict and of.fields and step in value:
            value = value[step]
        elif value.__class__ is dict and of.fields and OTHERS not in value:
            value = UNBOUND if of.kind in CHOICES else OMIT
        elif value is UNBOUND:
            return UNBOUND
        elif isinstance(value, ValueList):
            parts = [probed(item, of, [step]) for item in value.items]
            value = UNBOUND if any(part is UNBOUND for part in parts) else ValueList(parts)
        elif value is OMIT:
            return UNBOUND
        elif value is ANY and of.kind in CHOICES:
            value = ANY_OR_NONE
        else:
            try:
                value = (template_field if of.fields else template_element)(value, step, of)
            except RunError:
                return UNBOUND
        of = of.fields[step] if of.fields else of if of.kind in STRINGS else of.element
    return value


def is_bound(value: Any, of: Type) -> bool:
    """Whether it is at least partly bound. An omitted field is bound."""
    if value.__class__ is list and value:
        for each in value:  # noqa: SIM110 (lengthof comes here, and a generator costs more)
            if is_bound(each, of.element):
                return True
        return False
    if value.__class__ is dict and value and of.kind != "map" and of.optional <= value.keys():
        for name in value:  # noqa: SIM110
            if name is OTHERS or is_bound(value[name], of.fields[name]):
                return True
        return False
    return value.__class__ is not Unbound


def is_present(template: Any) -> bool:
    return template.__class__ is not Unbound and not matches_omit(template)


def has_fields(value: Any, path: Sequence[str]) -> bool:
    """`is_present` for a value, and a path of fields alone."""
    for name in path:
        if value.__class__ is not dict or name not in value:
            return False
        value = value[name]
    return value.__class__ is not Unbound


def is_chosen(template: Any, name: str) -> bool:
    if isinstance(template, ValueList):
        return all(is_chosen(item, name) for item in template.items)
    return not isinstance(template, IfPresent) and template.__class__ is dict and name in template
