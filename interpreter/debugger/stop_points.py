"""The statements at which a run can stand, and the variables in sight at each."""

from typing import NamedTuple

from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.text.source import Place
from pyttcn.interpreter.compiler.codegen.context import Watch
from pyttcn.interpreter.events import Frame
from pyttcn.interpreter.runtime.stack import is_library

BRANCH = -1
"""What `reached` is told when an alternative has been chosen."""


class Point(NamedTuple):
    place: Place
    end: Place
    statement: c.Statement
    routine: Symbol
    visible: tuple[Symbol, ...]
    in_library: bool
    is_stop: bool
    is_entrance: bool
    """The first statement of its routine, or of a branch of its altstep."""
    leads_line: bool


class Points:
    def __init__(self) -> None:
        self.numbered: list[Point] = []
        self.of_routine: dict[str, list[Point]] = {}
        """Outer statements first."""

    def watch(self, routine: Symbol) -> None:
        """Have a checked routine generated with hooks, and with variables that can be set."""
        if routine.body:
            self.of_routine[routine.qualified_name] = _Survey(routine, self.numbered).found

    def at(self, frame: Frame) -> Point | None:
        inner_first = reversed(self.of_routine.get(frame.routine, ()))
        return next((each for each in inner_first if each.place <= frame.place < each.end), None)

    def stops(self) -> list[Point]:
        return [each for points in self.of_routine.values() for each in points if each.is_stop]


def keep_in_cell(symbol: Symbol) -> None:
    """A Python local cannot be set from outside its frame, but the content of a cell can."""
    if symbol.kind in ("var", "timer", "parameter") and not symbol.is_deferred:
        symbol.is_referenced = True


class _Survey:
    def __init__(self, routine: Symbol, numbered: list[Point]) -> None:
        assert routine.body
        self.found: list[Point] = []
        self._routine, self._numbered = routine, numbered
        self._source = routine.module.source
        self._in_library = is_library(self._source.path)
        self._lines: set[tuple[str, int]] = set()
        self._watch = routine.facts["watch"] = Watch({}, {})
        self._is_entering = True
        for each in routine.parameters:
            keep_in_cell(each)
        self._visit(routine.body, routine.parameters)

    def _visit(self, node: c.Statement, visible: tuple[Symbol, ...], stops: bool = False) -> None:
        if isinstance(node, c.Alt):
            visible += tuple(e.symbol for e in node.declarations if isinstance(e, c.Declare))
        self._add(node, visible, stops)
        match node:
            case c.Declare():
                keep_in_cell(node.symbol)
            case c.Block():
                self._block(node, visible)
            case c.Alt():
                self._alt(node, visible)
            case c.Try():
                keep_in_cell(node.message)
                self._visit(node.body, visible)
                self._visit(node.handler, (*visible, node.message))
            case c.If() | c.Loop():
                for each in node.children():
                    if isinstance(each, c.Statement):
                        self._visit(each, visible)

    def _block(self, node: c.Block, visible: tuple[Symbol, ...]) -> None:
        # The checker makes blocks of its own, for a loop or a select: each is one statement.
        is_written = self._source.text.startswith("{", node.start)
        previous = None
        for each in node.statements:
            is_passed = isinstance(each, c.Label) or getattr(each, "kind", "").endswith("altstep")
            self._visit(each, visible, is_written and not is_passed and each.start != previous)
            previous = each.start
            if isinstance(each, c.Declare):
                visible += (each.symbol,)

    def _alt(self, node: c.Alt, visible: tuple[Symbol, ...]) -> None:
        for each in node.declarations:
            self._visit(each, visible)
        for branch in node.branches:
            self._is_entering |= node.kind.endswith("altstep")
            self._watch.points[branch.body] = BRANCH
            if branch.body.statements:
                self._visit(branch.body, visible)

    def _add(self, node: c.Statement, visible: tuple[Symbol, ...], stops: bool) -> None:
        place, end = self._source.place(node.start), self._source.place(node.end)
        marks = (stops, stops and self._is_entering, stops and place[:2] not in self._lines)
        point = Point(place, end, node, self._routine, visible, self._in_library, *marks)
        self.found.append(point)
        if stops:
            self._is_entering = False
            self._lines.add(place[:2])
            self._watch.points[node] = len(self._numbered)
            self._numbered.append(point)
