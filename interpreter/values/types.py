"""Types at run time: what matching, printing, codecs and subtype checks need to know."""

from collections.abc import Callable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

from pyttcn.dsl.modules.libraries import as_written
from pyttcn.interpreter.values.unbound import UNBOUND

_NOTHING: Mapping[str, Any] = MappingProxyType({})


class Type:
    """A TTCN-3 type. Generated code fills it in after creating it, since types may recurse."""

    kind: str
    """The keyword: "integer", "universal charstring", "record", "set of", "array", "map", ..."""
    name: str
    """`Module.Type` for a defined type, `Module.Type.field` for a nested one, else the kind."""
    fields: Mapping[str, "Type"] = _NOTHING
    """The fields of a record or set, or the alternatives of a union or anytype, in order."""
    optional: frozenset[str] = frozenset()
    """The names of the optional fields."""
    element: "Type"
    """The element type of a record of, set of or array; the value type of a map."""
    key: "Type"
    """The key type of a map."""
    labels: Mapping[str, int] = _NOTHING
    """The labels of an enumerated type, with their numbers."""
    encodings: tuple[str, ...] = ()
    """The `encode` attributes that apply."""
    variants: tuple[str, ...] = ()
    """The `variant` attributes that apply. A field's own are on that field's type."""
    own_variants: tuple[str, ...] = ()
    """Those of them that are written for this type or around it, and not inherited."""
    variant_encodings: Mapping[str, tuple[str, ...]] = _NOTHING
    """The encodings of each variant that is only for some, as in `variant "XML"."attribute"`."""
    parent: "Type | None" = None
    """The type that this one is a synonym or a subtype of."""

    # The rest is private to the interpreter.
    first_index = 0
    size: int | None = None
    default_alternative: str | None = None
    label_numbers: Mapping[str, Any] = _NOTHING
    """For a label that stands for several numbers, their ranges."""
    own_constraints: Callable[[], list[Any]] = list
    admitted: tuple[float, float] | None = None
    """Once a value has been checked: the integers, or the lengths, that need no more checking."""
    times_checked = 0
    completeness: Callable[[Any], bool] | None = None
    """Once its values are checked often: a quick test that one is complete."""
    operations: Any = None
    """Its `type_operations.Operations`, once generated code has asked for them."""
    extensions: tuple[str, ...] = ()
    incoming: frozenset[str] | None = None
    outgoing: frozenset[str] | None = None
    """For a port type: the names of what it carries, or None for `all`."""
    provider: "Type | None" = None
    conversions: tuple[tuple[str, str, str | None, str, str], ...] = ()
    """For a dual-faced port type: the type that it is to its peers, and how it converts."""
    ports: Mapping[str, "Type"] = _NOTHING
    initialisers: tuple[tuple[Callable[[], None], Callable[[], None]], ...] = ()
    """For a component type and each that it extends: what makes its ports, and what the rest."""
    definitions: frozenset[str] = frozenset()
    """For a component type: its variables, timers and ports, by name and type."""
    hidden_members: frozenset[str] = frozenset()
    """For a component type: the names that both a library and the user have given a member."""

    def __init__(self, kind: str, name: str) -> None:
        self.kind = kind
        # Plug-ins know a library's types by their own names, whatever the user has defined.
        self.name = as_written(name)
        self.identity = name
        """Unlike the name, it tells a library's type from the user's of the same name."""
        self.names = frozenset({name})

    @cached_property
    def constraints(self) -> tuple[Any, ...]:
        """Templates that every value matches. They may use constants, so they are found late."""
        return (*self.own_constraints(), *(self.parent.constraints if self.parent else ()))

    @cached_property
    def labels_by_number(self) -> dict[int, str]:
        return {number: label for label, number in self.labels.items()}

    @cached_property
    def unbound_fields(self) -> dict[str, Any]:
        return dict.fromkeys(self.fields, UNBOUND)

    @property
    def short_name(self) -> str:
        """The name without its module."""
        return self.name.partition(".")[2] or self.name

    def __repr__(self) -> str:
        return f"<type {self.name}>"


BUILT_IN: Mapping[str, Type] = {
    kind: Type(kind, kind)
    for kind in (
        *("integer", "float", "boolean", "verdicttype", "objid", "default", "timer"),
        *("charstring", "universal charstring", "bitstring", "hexstring", "octetstring"),
        *("component", "port", "behaviour", "null", "any"),
    )
}
