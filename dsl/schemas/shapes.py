"""TTCN-3 types as the translation builds them, and their text."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pyttcn.dsl.text.diagnostics import printable
from pyttcn.dsl.text.source import Place

Line = tuple[str, Place]


class TypeName(NamedTuple):
    module: str
    name: str


@dataclass
class Shape:
    kind: Literal["reference", "record", "union", "enumerated", "record of"]
    reference: TypeName | None = None
    fields: list["Field"] = field(default_factory=list)
    labels: list[Line] = field(default_factory=list)
    item: "Shape | None" = None
    length: str = ""
    """Of a `record of`, as in "length(1 .. 5)"."""
    constraint: str = ""
    """The subtyping of a reference."""
    variants: list[str] = field(default_factory=list)

    def with_variants(self, *variants: str) -> "Shape":
        self.variants += variants
        return self

    def references(self) -> Iterator[TypeName]:
        if self.reference:
            yield self.reference
        for inner in [self.item] if self.item else [each.shape for each in self.fields]:
            yield from inner.references()


@dataclass
class Field:
    name: str
    shape: Shape
    place: Place
    optional: bool = False
    is_default: bool = False


class Definition(NamedTuple):
    name: str
    shape: Shape
    place: Place
    comment: str = ""


def reference_to(name: TypeName) -> Shape:
    return Shape("reference", name)


def built_in(name: str) -> Shape:
    return reference_to(TypeName("XSD", name[0].upper() + name[1:]))


def length_text(least: int, most: int | None) -> str:
    if least == most:
        return f"length({least})"
    return "" if (least, most) == (0, None) else f"length({least} .. {_or_infinity(most)})"


def _or_infinity(most: int | None) -> str:
    return "infinity" if most is None else str(most)


def definition_lines(definition: Definition, module: str) -> list[Line]:
    """Each field and label has a line to itself, since a line has one place in the schema."""
    name, shape, place, comment = definition
    lines = [(f"// {each}", place) for each in textwrap.wrap(printable(comment), 94)]
    if shape.kind in ("record", "union", "enumerated"):
        lines += _braced(f"type {shape.kind} {name}", shape, place, module)
    else:
        lines += _declaration("type ", shape, name, place, module)
    variants = [(f"  variant {each};", at) for each, at in _variants(shape, "", place)]
    if not variants:
        return _ended(lines, ";")
    return [*_ended(lines, " with {"), *variants, ("}", place)]


def _declaration(start: str, shape: Shape, name: str, place: Place, module: str) -> list[Line]:
    while shape.item:
        start += f"record {shape.length} of " if shape.length else "record of "
        shape = shape.item
    if shape.reference is None:
        return _ended(_braced(start + shape.kind, shape, place, module), f" {name}")
    prefix = "" if shape.reference.module == module else f"{shape.reference.module}."
    return [(f"{start}{prefix}{shape.reference.name} {name} {shape.constraint}".rstrip(), place)]


def _braced(start: str, shape: Shape, place: Place, module: str) -> list[Line]:
    members = [[each] for each in shape.labels] + [
        _ended(
            _declaration("@default " * each.is_default, each.shape, each.name, each.place, module),
            " optional" * each.optional,
        )
        for each in shape.fields
    ]
    if not members:
        return [(start + " { }", place)]
    inner = [line for each in members[:-1] for line in _ended(each, ",")] + members[-1]
    return [(start + " {", place), *((f"  {text}", at) for text, at in inner), ("}", place)]


def _ended(lines: list[Line], end: str) -> list[Line]:
    return [*lines[:-1], (lines[-1][0] + end, lines[-1][1])]


def _variants(shape: Shape, path: str, place: Place) -> Iterator[Line]:
    target = f"({path}) " if path else ""
    yield from ((f'{target}"{each}"', place) for each in shape.variants)
    if shape.item:
        yield from _variants(shape.item, f"{path}[-]", place)
    for each in shape.fields:
        yield from _variants(each.shape, f"{path}.{each.name}".lstrip("."), each.place)
