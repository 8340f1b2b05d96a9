"""Where and when a run stops by itself."""

import os
from collections.abc import Iterator
from typing import Any, NamedTuple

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


class Breakpoints:
    """They name lines and routines, not code, so they outlive a reload."""

    def __init__(self) -> None:
        self.numbered: dict[int, Breakpoint] = {}
        self._last = 0

    def add(self, breakpoint: Breakpoint) -> int:
        self._last += 1
        self.numbered[self._last] = breakpoint
        return self._last

    def at(self, point: Point) -> int | None:
        for number, each in self.numbered.items():
            if isinstance(each, OnLine) and point.leads_line and each == point.place[:2]:
                return number
            is_entry = isinstance(each, OnEntry) and point.is_entrance
            if is_entry and each == (point.routine.qualified_name,):
                return number
        return None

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


def on_line(points: Points, path: str, line: int) -> OnLine:
    """At the first statement from that line on. The end of a path is enough to name a file."""
    stops = points.stops()
    paths = sorted({each.place.path for each in stops})
    named = [each for each in paths if os.path.realpath(each) == os.path.realpath(path)]
    named = named or [each for each in paths if each.endswith(os.sep + path)]
    if not named:
        raise UsageError(f"no loaded file with statements is called {path}")
    if named[1:]:
        raise UsageError(f"{path} could be {' or '.join(named)}")
    lines = [e.place.line for e in stops if e.place.path == named[0] and e.place.line >= line]
    if not lines:
        raise UsageError(f"{named[0]} has no statement on line {line} or after it")
    return OnLine(named[0], min(lines))


def on_entry(points: Points, routine: str) -> OnEntry:
    if not any(each.is_entrance for each in points.of_routine.get(routine, ())):
        raise UsageError(f"{routine} has no statement to stop at")
    return OnEntry(routine)
