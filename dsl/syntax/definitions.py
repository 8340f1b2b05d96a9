"""The syntax tree of modules, definitions and types."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from pyttcn.dsl.syntax.nodes import Alternative, Block, Length, Name, Node, Parenthesized


class AllOfKind(Node):
    kind: str
    exceptions: list[Name]


class Attribute(Node):
    kind: str
    modifier: str | None
    targets: list[Node]
    encodings: list[str]
    text: str


class Definition(Node):
    """The parser sets the attributes below from what stands around a definition."""

    visibility = ""
    attributes = tuple[Attribute, ...]()


class Broken(Definition):
    """A definition with a syntax error."""

    names: frozenset[str]
    """It may define any of these."""
    is_import: bool


class Class(Broken):
    """A class, of which only the name is read."""


# ---- Types


class Member(Node):
    """A field of a structured type, or all of a subtype definition."""

    type: Node
    name: Name
    dimensions: list[Node]
    allowed: Parenthesized | None = None
    length: Length | None = None
    optional: bool = False
    is_default: bool = False


class Structure(Node):
    kind: str
    members: list[Member]


class ListOf(Node):
    kind: str
    length: Length | None
    element: Node


class EnumerationItem(Node):
    name: Name
    numbers: Parenthesized | None


class Enumeration(Node):
    items: list[EnumerationItem]


class MapOf(Node):
    key: Node
    element: Node


class Translation(Node):
    type: Node
    function: Node


class PortListEntry(Node):
    type: Node
    translations: list[Translation]


class PortList(Node):
    direction: str
    everything: str | None
    entries: list[PortListEntry]


class PortAddress(Node):
    type: Node


class PortParameters(Node):
    operation: str
    parameters: list[Parameter]


class PortType(Node):
    name: Name
    kind: str
    realtime: bool
    translated: list[Node]
    items: list[Node]


class ComponentType(Node):
    name: Name
    parents: list[Node]
    members: list[Definition]


class BehaviourType(Node):
    kind: str
    modifiers: list[str]
    name: Name
    parameters: list[Parameter]
    clauses: list[Clause]


class TypeDefinition(Definition):
    content: Member | PortType | ComponentType | BehaviourType


# ---- Data and behaviour


class TemplateMark(Node):
    restriction: str | None


class Declarator(Node):
    name: Name
    dimensions: list[Node]
    value: Node | None


class InferredType(Node):
    """The empty place before the name in `var d := ...`, at a prompt. The checker fills it in."""

    type: Any
    makes_template: bool


class Variables(Definition):
    kind: str
    """const, var, timer, port, modulepar or external const."""
    type: Node | None
    modifiers: list[str]
    template: TemplateMark | None
    declarators: list[Declarator]


class ModuleParameters(Definition):
    lines: list[Variables]


class Parameter(Node):
    direction: str | None
    modifiers: list[str]
    template: TemplateMark | None
    type: Node
    name: Name
    dimensions: list[Node]
    default: Node | None


class TemplateDefinition(Definition):
    mark: TemplateMark
    modifiers: list[str]
    type: Node
    name: Name
    dimensions: list[Node]
    parameters: list[Parameter]
    base: Node | None
    value: Node


class Clause(Node):
    kind: str
    types: list[Node]
    template: TemplateMark | None


class RoutineBody(Block):
    alternatives: list[Alternative]


class Routine(Definition):
    """A function, altstep, test case or signature. A control part is a function named control."""

    external: bool
    kind: str
    modifiers: list[str]
    interleaved: bool
    name: Name
    parameters: list[Parameter]
    clauses: list[Clause]
    body: RoutineBody | None


# ---- Modules


class SelectedItem(Node):
    path: list[Name]
    exceptions: list[Selection]


class Selection(Node):
    kind: str
    everything: str | None
    items: list[SelectedItem]
    """With `everything`, the exceptions."""


class Import(Definition):
    module: Name
    languages: list[str]
    alias: Name | None
    everything: str | None
    selections: list[Selection]
    """With `everything`, the exceptions."""


class FriendDefinition(Definition):
    modules: list[Name]


class Group(Definition):
    name: Name
    definitions: list[Definition]


class Module(Definition):
    name: Name
    languages: list[str]
    definitions: list[Definition]


def flattened(nodes: Sequence[Definition]) -> Iterator[Definition]:
    """The definitions, with those in groups in place of the groups."""
    for node in nodes:
        yield from flattened(node.definitions) if isinstance(node, Group) else [node]
