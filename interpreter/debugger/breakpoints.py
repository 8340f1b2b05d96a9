"""Where and when a run stops by itself."""

import os
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, Protocol

from pyttcn.interpreter.debugger.frames import Call
from pyttcn.interpreter.debugger.stop_points import Point, Points
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.types import Type


class OnLine(NamedTuple):
    path: str
    line: int

    def __str__(self) -> str:
        return f"at {self.path}:{self.line}"


class OnEntry(NamedTuple):
    routine: str

    def __str__(self) -> str:
        return f"in {self.routine}"


class OnMessage(NamedTuple):
    text: str
    template: Any
    type: Type

    def __str__(self) -> str:
        return f"on a message that matches {self.text}"


class OnFail:
    def __str__(self) -> str:
        return "on fail"


Breakpoint = OnLine | OnEntry | OnMessage | OnFail


class Condition(Protocol):
    def holds(self, call: Call) -> bool: ...


class Breakpoints:
    """They name lines and routines, not code, so they outlive a reload."""

    def __init__(self) -> None:
        self.numbered: dict[int, Breakpoint] = {}
        self.conditions: dict[int, Condition] = {}
        self._last = 0

    def add(self, breakpoint: Breakpoint, condition: Condition | None = None) -> int:
        self._last += 1
        self.numbered[self._last] = breakpoint
        if condition:
            self.conditions[self._last] = condition
        return self._last

    def in_words(self, number: int) -> str:
        condition = self.conditions.get(number)
        return str(self.numbered[number]) + (f" if {condition}" if condition else "")

    def at(self, point: Point) -> list[int]:
        return [number for number, each in self.numbered.items() if is_at(each, point)]

    def matching(self, value: Any, type_names: frozenset[str]) -> Iterator[int]:
        for number, each in self.numbered.items():
            if (
                isinstance(each, OnMessage)
                and each.type.identity in type_names
                and matches(value, each.template, each.type)
            ):
                yield number

    def on_fail(self) -> int | None:
        return next((n for n, each in self.numbered.items() if isinstance(each, OnFail)), None)


def is_at(breakpoint: Breakpoint, point: Point) -> bool:
    if isinstance(breakpoint, OnLine):
        return point.leads_line and breakpoint == point.place[:2]
    is_entry = isinstance(breakpoint, OnEntry) and point.is_entrance
    return is_entry and breakpoint == (point.routine.qualified_name,)


def file_named(known: Iterable[str], path: str, what: str = "file") -> str:
    """The end of a path is enough to name a file."""
    paths = sorted(set(known))
    named = [each for each in paths if os.path.realpath(each) == os.path.realpath(path)]
    named = named or [each for each in paths if each.endswith(os.sep + path)]
    if not named:
        raise UsageError(f"no loaded {what} is called {path}")
    if named[1:]:
        raise UsageError(f"{path} could be {' or '.join(named)}")
    return named[0]


def on_line(points: Points, path: str, line: int) -> OnLine:
    """At the first statement from that line on."""
    stops = points.stops()
    path = file_named((each.place.path for each in stops), path, "file with statements")
    lines = [e.place.line for e in stops if e.place.path == path and e.place.line >= line]
    if not lines:
        raise UsageError(f"{path} has no statement on line {line} or after it")
    return OnLine(path, min(lines))


def on_entry(points: Points, routine: str) -> OnEntry:
    if not any(each.is_entrance for each in points.of_routine.get(routine, ())):
        raise UsageError(f"{routine} has no statement to stop at")
    return OnEntry(routine)
