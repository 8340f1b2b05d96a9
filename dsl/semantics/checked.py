"""The checked tree: every name resolved, every expression typed, every conversion spelled out.

Most of the language's operations are a `Primitive`, which names a function of the run time.
"""

from __future__ import annotations

from typing import Any

from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.semantics.types import Type
from pyttcn.dsl.syntax.tree import Tree

UNKNOWN: Any = object()


class Checked(Tree):
    start: int
    end: int


class Expression(Checked):
    type: Type
    is_template = False
    constant = UNKNOWN
    """The complete value as Python data, where the checker could work it out."""


class Constant(Expression):
    constant: Any


class Read(Expression):
    symbol: Symbol


class Field(Expression):
    base: Expression
    name: str
    may_be_omit = False
    """An absent optional field gives omit here, not an error."""


class Element(Expression):
    base: Expression
    index: Expression


class Fields(Expression):
    """A record, set or union written out. A field that is not named is left as it was."""

    names: list[str]
    values: list[Expression]
    others: bool
    """Written with `...`."""


class Elements(Expression):
    """A list or map written out. An element that is not given is left as it was."""

    indices: list[Expression]
    values: list[Expression]
    length: int | None
    """None for the index notation."""


class Patched(Expression):
    base: Expression
    patch: Expression
    implicit_omit: bool = False
    """An optional field that neither gives is omitted."""


class Call(Expression):
    """Of a function, an altstep or a parameterized template, with every argument in order."""

    routine: Symbol
    arguments: list[Expression]
    through: Expression | None = None
    """The value of a behaviour type that is called; `routine` is then that type's header."""
    takes_unbound = False
    """Whether an argument may be wholly unbound."""


class Behaviour(Expression):
    """A call that `start`, `activate` or `execute` makes later."""

    call: Call


class Reference(Expression):
    """An `out` or `inout` argument. `type` is the formal parameter's."""

    target: Expression
    direction: str
    restriction: str | None = None
    """The variable's, which what comes out must obey."""
    may_be_unbound = False


class Deferred(Expression):
    """The expression of something @lazy or @fuzzy."""

    value: Expression
    is_fuzzy: bool


class Elsewhere(Expression):
    """An expression written in another place, such as a parameter's default."""

    value: Expression


class Primitive(Expression):
    """`self.NAME` is an operation of the running component, `KIND.NAME` one of the first
    argument, and any other name a function."""

    name: str
    arguments: list[Expression]


class TypeOf(Expression):
    """`type` itself, as an argument."""


class Site(Expression):
    """This place in the source and its text, as an argument."""


class Statement(Checked):
    pass


class Block(Statement):
    statements: list[Statement]


class Declare(Statement):
    symbol: Symbol
    value: Expression | None


class Assign(Statement):
    target: Expression
    value: Expression
    implicit_omit: bool = False


class Evaluate(Statement):
    expression: Expression


class If(Statement):
    condition: Expression
    then: Statement
    otherwise: Statement | None


class Loop(Statement):
    condition: Expression
    body: Block
    step: Statement | None = None
    tests_first: bool = True


class Jump(Statement):
    word: str
    """break, continue or repeat."""


class Label(Statement):
    name: str


class Goto(Statement):
    name: str


class Return(Statement):
    value: Expression | None


class Branch(Checked):
    guard: Expression | None
    event: Expression | None
    """A boolean, the call of an altstep, or None for `[else]`."""
    stores: list[Statement]
    """The redirects."""
    body: Block


class Alt(Statement):
    kind: str
    """alt or interleave; for the body of an altstep, altstep or interleaved altstep."""
    declarations: list[Statement]
    branches: list[Branch]
    uses_defaults: bool


class Expect(Statement):
    timing: str
    """within, after or during."""
    duration: Expression | None
    branch: Branch
    is_strict: bool
    """Whether another message at the head of the port is a failure."""


class Try(Statement):
    body: Block
    message: Symbol
    handler: Block
