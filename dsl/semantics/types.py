"""Types as the checker knows them (clause 6)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from pyttcn.dsl.semantics.checked import Expression
    from pyttcn.dsl.semantics.symbols import Module, Symbol
    from pyttcn.dsl.syntax.definitions import Attribute
    from pyttcn.dsl.syntax.nodes import Name

TEXTS = frozenset({"charstring", "universal charstring"})
BINARIES = frozenset({"bitstring", "hexstring", "octetstring"})
STRINGS = TEXTS | BINARIES
NUMBERS = frozenset({"integer", "float"})
LISTS = frozenset({"record of", "set of", "array"})
RECORDS = frozenset({"record", "set", "signature"})
CHOICES = frozenset({"union", "anytype"})
REFERENCES = frozenset({"component", "default", "port", "timer", "behaviour"})


class Member(NamedTuple):
    """A field, an alternative, or a parameter of a signature."""

    type: Type
    optional: bool = False
    name: Name | None = None


class Conversion(NamedTuple):
    """What a dual-faced port does with messages of one type."""

    direction: str
    source: Type
    target: Type | None
    way: str
    """simple, discard, encode, decode, or the prototype of a function."""
    name: str
    """Of the codec or the function."""


class PortShape:
    def __init__(self, style: str) -> None:
        self.style = style
        """message, procedure or mixed."""
        self.incoming: list[Type] = []
        self.outgoing: list[Type] = []
        self.unlimited: set[str] = set()
        """The directions, "in" and "out", that are declared with `all`."""
        self.incomplete: set[str] = set()
        """The directions whose lists had an error. They count as unlimited, to give no more."""
        self.address: Type | None = None
        self.parameters: dict[str, list[Symbol]] = {}
        """Those of "map" and "unmap"."""
        self.translates = False
        self.provider: Type | None = None
        """For a dual-faced port: the port type that it is to its peers."""
        self.conversions: list[Conversion] = []

    @property
    def outer(self) -> PortShape:
        """The lists that connect and map go by."""
        return self.provider.shape.port if self.provider else self


class Shape:
    """What a type shares with its synonyms and subtypes. Filled in late, since types recurse."""

    element: Type
    key: Type
    port: PortShape
    routine: Symbol
    """For a signature or a behaviour type: its parameters and clauses."""
    lacks: frozenset[str] = frozenset()
    """Kinds that are known not to be inside it. A large type is asked at each use."""
    unsupported = ""
    """The error that any use of a value gives, as for a type from ASN.1."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.fields: dict[str, Member] = {}
        self.default_alternative: str | None = None
        self.labels: dict[str, int] = {}
        self.label_names: dict[str, Name] = {}
        self.label_numbers: dict[str, list[tuple[int, int]]] = {}
        self.first_index = 0
        self.size: int | None = None
        self.members: dict[str, Symbol] = {}
        """By name; a library's that one of the user's hides, by `libraries.hidden(name)`."""
        self.parents: list[Type] = []
        self.generation = 0
        """The length of the longest chain of `extends` above it."""
        self.pending: dict[str, Callable[[], None]] = {}
        """For each field that is not resolved yet, what resolves it."""
        self.unfinished: set[str] = set()
        self.home: Module | None = None
        """The module of an anytype, until all its alternatives are added."""
        self.can_end = False
        self.is_open = False
        """A component or port whose type is known only at run time."""


class Type:
    def __init__(self, shape: Shape, name: str, parent: Type | None = None) -> None:
        self.shape = shape
        self.kind = shape.kind
        self.name = name
        """What messages call it."""
        self.parent = parent
        self.symbol: Symbol | None = None
        """The type definition that it is, or is nested in."""
        self.is_named = False
        self.attributes: tuple[Attribute, ...] = ()
        """Those given for a nested type or a variable. A definition's are on its symbol."""
        self.find_constraints: Callable[[], list[Expression]] | None = None
        self.specification = ""
        """The source text of its own constraints."""
        self._constraints: list[Expression] | None = None

    @property
    def fields(self) -> dict[str, Member]:
        return self.shape.fields

    @property
    def element(self) -> Type:
        return self.shape.element

    def lineage(self) -> Iterator[Type]:
        each: Type | None = self
        while each:
            yield each
            each = each.parent

    @property
    def root(self) -> Type:
        return self.parent.root if self.parent else self

    @property
    def nominal(self) -> Type:
        """The type that strong typing sees: a field's own subtype or attributes do not count."""
        return self if self.is_named or not self.parent else self.parent.nominal

    @property
    def is_constrained(self) -> bool:
        return bool(self.find_constraints or (self.parent and self.parent.is_constrained))

    @property
    def own_constraints(self) -> list[Expression]:
        """Templates that every value matches. Found late, as they may use the type's constants."""
        if self._constraints is None:
            self._constraints = []
            self._constraints = self.find_constraints() if self.find_constraints else []
        return self._constraints

    @property
    def constraints(self) -> list[Expression]:
        return [found for each in self.lineage() for found in each.own_constraints]

    def derive(self, name: str) -> Type:
        return Type(self.shape, name, self)

    def parts(self) -> list[Type]:
        if hasattr(self.shape, "element"):
            keys = [self.shape.key] if self.kind == "map" else []
            return [*keys, self.element]
        return [member.type for member in self.fields.values()]

    def find(self, *kinds: str) -> Type | None:
        """This type, or one at any depth inside it, that is of one of the kinds."""
        if self.shape.lacks.issuperset(kinds):
            return None
        seen: set[Any] = set()
        pending: list[Type] = [self]
        is_complete = True
        while pending:
            each = pending.pop()
            if each.kind in kinds:
                return each
            is_complete &= each.symbol is None or each.symbol.stage != "declaring"
            if each.shape not in seen and each.kind != "anytype":
                seen.add(each.shape)
                pending += each.parts()
        if is_complete:
            self.shape.lacks = self.shape.lacks.union(kinds)
        return None

    def __str__(self) -> str:
        return self.nominal.name

    __repr__ = __str__


def _basic(kind: str) -> Type:
    return Type(Shape(kind), kind)


def list_of(element: Type, kind: str = "record of") -> Type:
    shape = Shape(kind)
    shape.element = element
    return Type(shape, f"{kind} {element}")


def of_any_length(of: Type) -> Type:
    """The type of a part of a string or a list, or of several that are joined."""
    if of.kind == "array" or (of.kind in LISTS and of.root.is_constrained):
        return list_of(of.element, of.kind.replace("array", "record of"))
    return of.root


BASIC = {
    kind: _basic(kind)
    for kind in ("boolean", "verdicttype", "objid", "default", "timer", *NUMBERS, *STRINGS)
}
INTEGER, FLOAT, BOOLEAN = BASIC["integer"], BASIC["float"], BASIC["boolean"]
CHARSTRING, UNIVERSAL = BASIC["charstring"], BASIC["universal charstring"]
BITSTRING, OCTETSTRING = BASIC["bitstring"], BASIC["octetstring"]
VERDICT, DEFAULT, TIMER = BASIC["verdicttype"], BASIC["default"], BASIC["timer"]
TEXT_LIST = list_of(UNIVERSAL)

ANY_COMPONENT = _basic("component")
ANY_COMPONENT.shape.is_open = True
ANY_PORT = _basic("port")
ANY_PORT.shape.is_open = True
OPEN = _basic("any")
"""Clause 6.2.16: a parameter of an external function that takes every type."""
NULL = _basic("null")
NOTHING = _basic("nothing")
"""The type of what has no value."""
FAULTY = _basic("faulty")
"""The type of what had an error. Using it gives no further error."""
