"""How a record, set or union stands for the members of an object (clauses 6.4.4 and 7.2.8)."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from pyttcn.interpreter.plugin import PluginError, Type, parse_value
from pyttcn.stdlib.json.instructions import field_instructions, instructions_of

TEXTS = ("charstring", "universal charstring")
LISTS = ("record of", "set of", "array")
RECORDS = ("record", "set")
CHOICES = ("union", "anytype")

ORDER, MEMBER_LIST = "order", "memberList"


@dataclass
class Field:
    name: str
    member: str
    """Its name in JSON."""
    type: Type
    is_null_if_omitted: bool
    default: Any
    """None if it has none."""


@dataclass
class Layout:
    fields: dict[str, Field]
    """All but the two that follow."""
    has_order: bool
    """Whether the field `order` names the others, in the order of their members."""
    has_member_list: bool
    """Whether the field `memberList` holds the members that have no field."""
    by_member: dict[str, Field]
    is_bare: bool
    """Whether it is written as the value of its one field or alternative, with no object."""


@lru_cache(maxsize=4096)
def layout_of(of: Type) -> Layout:
    own = instructions_of(of)
    is_record = of.kind in RECORDS
    order, others = (of.fields.get(each) if is_record else None for each in (ORDER, MEMBER_LIST))
    has_order = "useOrder" in own.flags and order is not None
    if order and has_order and not (order.kind in LISTS and order.element.kind in TEXTS):
        raise PluginError(f"useOrder needs the field order of {of.short_name} to list strings")
    has_member_list = others is not None and others.kind in LISTS and is_member(others.element)
    special = [ORDER] * has_order + [MEMBER_LIST] * has_member_list
    fields = {name: _field(of, name) for name in of.fields if name not in special}
    by_member: dict[str, Field] = {}
    for each in fields.values():
        if (first := by_member.setdefault(each.member, each)) is not each:
            both = f"{first.name} and {each.name} of {of.short_name}"
            raise PluginError(f'{both} have the same name in JSON, "{each.member}"')
    if is_record:
        is_bare = "as value" in own.flags and len(fields) == len(of.fields) == 1 and not of.optional
    else:
        is_bare = not own.flags.isdisjoint(("asValue", "as value"))
    return Layout(fields, has_order, has_member_list, by_member, is_bare)


def is_member(of: Type) -> bool:
    """Whether it is a record of a member's name and its value, as `JSON.ObjectMember` is."""
    if instructions_of(of).identification != "objectMember" or of.kind not in RECORDS:
        return False
    kinds = [each.kind for each in of.fields.values()]
    if len(kinds) != 2 or kinds[0] not in TEXTS or of.optional:
        raise PluginError(f"JSON:objectMember needs {of.short_name} to have a name and a value")
    return True


def is_null(of: Type) -> bool:
    """Whether its one value stands for null, as that of `JSON.Null` does."""
    return len(of.labels) == 1 and instructions_of(of).identification == "literal"


def _field(of: Type, name: str) -> Field:
    around, own = instructions_of(of), field_instructions(of, name)
    naming = own.name or around.all_names or str
    is_null_if_omitted = "omit as null" in own.flags | around.flags
    its = of.fields[name]
    # A default that is given for a type serves each field of that type.
    text = instructions_of(its).default
    default = None if text is None else _default(text, its, f"{of.short_name}.{name}")
    return Field(name, naming(name), its, is_null_if_omitted, default)


def _default(text: str, of: Type, whose: str) -> Any:
    """B.3.9: in TTCN-3 notation. Its first edition has a string without the quotes."""
    spellings = [text]
    if of.kind in TEXTS and not text.lstrip().startswith(('"', "char(")):
        spellings.append('"' + text.replace('"', '""') + '"')
    elif of.kind.endswith("string") and text.isalnum():
        spellings.append(f"'{text}'{of.kind[0].upper()}")
    errors = []
    for each in spellings:
        try:
            return parse_value(each, of)
        except PluginError as error:
            errors.append(error)
    raise PluginError(f"the default of {whose} is wrong: {errors[0]}")
