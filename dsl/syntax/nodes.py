"""The syntax tree. A class named like a rule of the grammar has that rule's attributes.

Nodes hold no meaning and do not change once parsed: the checker builds a tree of its own.
"""

from __future__ import annotations

from typing import Any

from pyttcn.dsl.syntax.tree import Tree


class Node(Tree):
    start: int
    end: int


# ---- Expressions and templates


class Name(Node):
    text: str


class Word(Node):
    """A keyword or macro that stands for a value or a type."""

    text: str


class Literal(Node):
    kind: str
    value: Any


class BinaryPattern(Node):
    """A bit, hex or octet string with `?` or `*` in it."""

    kind: str
    text: str


class NotUsed(Node):
    text: str


class Every(Node):
    quantifier: str
    kind: str


class Unary(Node):
    operator: str
    operand: Node


class Binary(Node):
    operator: str
    left: Node
    right: Node

    def operands(self) -> list[Node]:
        """Of a chain of this operator. By a loop, since a body may join thousands of lines."""
        nodes: list[Node] = [self]
        while isinstance(first := nodes[-1], Binary) and first.operator == self.operator:
            nodes[-1:] = first.right, first.left
        return nodes[::-1]


class Field(Node):
    base: Node
    name: Name
    module_id: Node | None = None
    """Titan's `Module.objid { 0 4 }.name`. The module is found by its name alone."""


class Index(Node):
    base: Node
    index: Node


class Argument(Node):
    name: Name | None
    value: Node


class Call(Node):
    callee: Node
    arguments: list[Argument]
    no_case: bool


class KeywordCall(Node):
    name: str
    arguments: list[Node]
    parameters: list[Argument]


class Decoded(Node):
    base: Node
    type: Node
    encoding: Node | None


class Typed(Node):
    """`Type:template`, and also `component:port`."""

    type: Node
    value: Node


class Entry(Node):
    value: Node
    field: Name | None = None
    index: Node | None = None
    is_path: bool = False
    """Written as `a.b := v`, which is kept as `a := { b := v }`."""


class Others(Node):
    """The `...` of a record or set template."""


class Compound(Node):
    entries: list[Entry]


class Parenthesized(Node):
    items: list[Node]


class Range(Node):
    low: Node
    high: Node
    low_excluded: bool
    high_excluded: bool


class Length(Node):
    bounds: Node


class Wildcard(Node):
    symbol: str


class Qualified(Node):
    """A template with `length` or `ifpresent` after it."""

    template: Node
    length: Length | None
    if_present: bool


class Pattern(Node):
    no_case: bool
    parts: list[Node]


class Modifies(Node):
    base: Node
    value: Node


class DecodedMatch(Node):
    encoding: Node | None
    template: Node


class DynamicMatch(Node):
    test: Node


class AllFrom(Node):
    source: Node


class ObjectIdentifierPart(Node):
    value: Node
    number: Node | None


class ObjectIdentifier(Node):
    parts: list[ObjectIdentifierPart]


# ---- Operations


class FieldPath(Node):
    steps: list[Name | Node]
    """A `Name` for a field, a `Parenthesized` holding the index for an element."""


class Store(Node):
    target: Node
    decoded: bool = False
    encoding: Node | None = None
    source: FieldPath | None = None


class Redirect(Node):
    values: list[Store]
    parameters: list[Store]
    verdict: Node | None
    sender: Node | None
    index: Node | None
    timestamp: Node | None


class Checked(Node):
    operation: Operation | None
    sender: Node | None
    redirect: Redirect | None


class Responses(Node):
    opening: str
    alternatives: list[Alternative]


class Handler(Node):
    cause: str
    body: Block


class Operation(Node):
    name: str
    checked: Checked | None
    arguments: list[Node]
    """Those of `create` are each an `Argument`."""
    has_parentheses: str | None
    alive: bool
    receiver: Node | None
    redirect: Redirect | None
    responses: Responses | None
    handlers: list[Handler]
    result: Node | None
    sender: Node | None


class Operated(Node):
    """`subject.operation`, or `any from subject.operation`."""

    subject: Node
    operation: Operation
    any_from: bool = False


# ---- Statements


class Block(Node):
    statements: list[Node]


class Action(Node):
    """An assignment, or a call or an operation that stands alone."""

    no_default: bool
    target: Node
    value: Node | None


class Arm(Node):
    condition: Node
    then: Block


class If(Node):
    arms: list[Arm]
    """The `if`, and each `else if`."""
    otherwise: Block | None


class For(Node):
    initial: Node
    condition: Node
    step: Action
    body: Block


class While(Node):
    condition: Node
    body: Block


class DoWhile(Node):
    body: Block
    condition: Node


class Case(Node):
    templates: list[Node]
    body: Block


class Select(Node):
    on_union: bool
    subject: Node
    cases: list[Case]


class Return(Node):
    keyword: str
    value: Node | None


class Goto(Node):
    label: Name


class Label(Node):
    name: Name


class Jump(Node):
    word: str


class Alternative(Node):
    guard: Node | None
    event: Node | None
    body: Block | None


class Alt(Node):
    kind: str
    no_default: bool
    statements: list[Node]
    alternatives: list[Alternative]


class Expect(Node):
    negated: str | None
    event: Node
    timing: str | None
    duration: Node | None


class Try(Node):
    body: Block
    name: Name
    handler: Block


class Update(Node):
    target: Node
    with_part: object
