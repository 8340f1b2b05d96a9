"""Types at run time: what matching, printing, codecs and subtype checks need to know."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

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

    # The rest is private to the interpreter.
    first_index = 0
    size: int | None = None
    default_alternative: str | None = None
    label_numbers: Mapping[str, Any] = _NOTHING
    """For a label that stands for several numbers, the template that they match."""
    constraints: tuple[Any, ...] = ()
    """Templates that every value of the type must match."""
    definitions: frozenset[str] = frozenset()
    """For a component type: its variables, timers and ports, by name and type."""
    attributes: Mapping[str, tuple[str, ...]] = _NOTHING

    def __init__(self, kind: str, name: str) -> None:
        self.kind = kind
        self.name = name
        self.names = frozenset({name})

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
        *("component", "port", "behaviour"),
    )
}
