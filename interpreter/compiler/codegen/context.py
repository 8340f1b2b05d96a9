"""What the generator remembers while it writes a unit, and one definition in it."""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from pyttcn.dsl.checker.values.calls import is_by_reference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.semantics.types import Type
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.type_table import TypeTable

if TYPE_CHECKING:
    from pyttcn.interpreter.compiler.codegen.jumps import Frame

_SPECIALISES = True
"""Tests turn it off, to compare the results with those of plain code."""

_Node = TypeVar("_Node", bound=ast.stmt | ast.expr)


class Unit:
    def __init__(self, modules: list[Module]) -> None:
        self.name = modules[0].name
        self.types = TypeTable(modules)
        self.hoisted: list[str] = []
        """The globals that each keep the value of a constant expression once it is known."""
        self.choices: list[tuple[str, int, int, int]] = []
        """Where an alternative of a union is read, to word the error."""


class Watch(NamedTuple):
    """A debugger leaves this in a routine's facts, as "watch", before its code is written."""

    points: dict[c.Statement, int]
    """Before each of these statements, the code calls `reached` with the number."""
    locals: dict[Symbol, str]
    """The generator fills in their Python names."""


class Context:
    def __init__(self, unit: Unit, symbol: Symbol) -> None:
        self.unit = unit
        self.symbol = symbol
        self.source = symbol.module.source
        watch: Watch = symbol.facts.get("watch") or Watch({}, {})
        self.points, self.locals = watch
        self.specialises = _SPECIALISES and "watch" not in symbol.facts
        """A debugger needs plain code, since it may change variables between any two statements."""
        self.is_traced = symbol.kind == "template"
        """Inside code that `values.holes` may run. It can follow only operators and calls."""
        self.is_unchecked = False
        """Inside the fast form of a statement (`fast_paths`)."""
        self.loops = 0
        """How many loops are around. The next four say what those keep true (`invariants`)."""
        self.flags: dict[object, str] = {}
        self.fetched: dict[Symbol, str] = {}
        self.octet_arrays: dict[Symbol, ast.expr] = {}
        """With the place that gets the bytes back."""
        self.lengths: dict[tuple[object, ...], str] = {}
        self.turn_start = 0
        """Where the innermost loop begins in the source."""
        self.last_of_turn: c.Statement | None = None
        """The statement after which a Python `for` goes on to its next turn."""
        self.numbers: set[Symbol] = set()
        """The binary strings that are kept as numbers (`binary_strings`)."""
        self.narrowed: dict[Symbol, tuple[int, float] | None] = {}
        """The variables whose range a condition has narrowed, with the range that they had."""
        self.always_bound: set[Symbol] = set()
        self.frames: list[Frame] = []
        self.updated: Symbol | None = None
        """The variable of the run of updates that is being written."""
        self.holders: dict[object, str] = {}
        """The names of its parts that the run has already unshared, by `analysis.fields_to`."""
        self.evaluated: dict[c.Expression, str] = {}
        """The names that hold what the assignment being written has worked out ahead."""
        self.uses_fuel = False
        self.notes_whole = False
        """Whether the function being written assigns `wholeness.LAST_WHOLE`."""
        self.hoists = True
        self.is_elsewhere = False
        """Inside an expression from another place, whose offsets mean nothing here."""
        self.is_in_snapshot = False
        self._serial = 0

    @property
    def may_be_hot(self) -> bool:
        """Whether speed is worth more code here. Libraries wait more than they compute."""
        is_function = self.symbol.kind == "function" and not self.symbol.module.is_library
        return self.specialises and bool(self.loops or is_function) and not self.is_traced

    def fresh(self, purpose: str) -> str:
        """A name with a space in it, so that no TTCN-3 name is the same."""
        self._serial += 1
        return f"{purpose} {self._serial}"

    def declare(self, symbol: Symbol) -> str:
        # The mark keeps it apart from the vocabulary and from Python's own words.
        name = f"${symbol.name}"
        is_taken = not symbol.name or name in self.locals.values()
        self.locals[symbol] = self.fresh(name) if is_taken else name
        return self.locals[symbol]

    def home(self, symbol: Symbol) -> ast.expr:
        """Where a symbol's value, or its cell, is kept."""
        if symbol.storage == "local":
            return py.name(self.locals[symbol])
        if symbol.storage == "component":
            return py.item(members_with(symbol), symbol.name)
        return py.name(symbol.qualified_name)

    def variable(self, symbol: Symbol) -> ast.expr:
        if symbol in self.fetched:
            return py.name(self.fetched[symbol])
        return py.item(self.home(symbol), 0) if has_cell(symbol) else self.home(symbol)

    def type(self, of: Type) -> ast.expr:
        return py.name(self.unit.types.key(of))

    def at(self, node: _Node, span: c.Checked | Symbol) -> _Node:
        if not self.is_elsewhere and not hasattr(node, "lineno"):
            where = span.name_node if isinstance(span, Symbol) else span
            _, line, column = self.source.place(where.start)
            line_end = self.source.text.find("\n", where.start, where.end)
            length = (where.end if line_end < 0 else line_end) - where.start
            node.lineno = node.end_lineno = line
            node.col_offset, node.end_col_offset = column - 1, column - 1 + length
        return node

    def site(self, span: c.Checked) -> ast.expr:
        text = " ".join(self.source.text[span.start : span.end].split())
        shown = text if len(text) <= 100 else f"{text[:97]}..."
        return py.const((*self.source.place(span.start), shown))


def members_with(member: Symbol) -> ast.expr:
    """Where the running component keeps this member."""
    if member.module.is_library:
        return ast.Attribute(py.name("me"), "of_library", ast.Load())
    return py.name("own")


def has_cell(symbol: Symbol) -> bool:
    """Whether it is kept in something that is read as `cell[0]`, so that others can refer to it."""
    if symbol.is_deferred:
        return not symbol.parameters
    if is_in_place(symbol):
        return False
    is_inout = symbol.direction == "inout" and is_by_reference(symbol)
    return is_inout or (symbol.is_referenced and symbol.storage == "local")


def is_in_place(parameter: Symbol) -> bool:
    """True while the version of its function is written that takes it so (`inout_arguments`)."""
    return "is_in_place" in parameter.facts
