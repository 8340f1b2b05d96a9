"""The calls that a component is in, with their variables."""

import sys
from collections.abc import Iterator
from itertools import islice
from traceback import walk_tb
from types import FrameType
from typing import Any, NamedTuple

from greenlet import getcurrent

from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.interpreter.debugger.stop_points import Point, Points
from pyttcn.interpreter.events import Frame
from pyttcn.interpreter.runtime import stack
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.program import Program

Holders = dict[Symbol, Any]
"""For each local name, what generated code keeps for it: its cell, or else its value."""


class Call(NamedTuple):
    frame: Frame
    point: Point | None
    holders: Holders
    depth: int


def generated(frame: FrameType | None, program: Program) -> Iterator[FrameType]:
    """From the inside out."""
    while frame:
        if frame.f_globals is program.names:
            yield frame
        frame = frame.f_back


def calls_of(
    component: Component, program: Program, points: Points, error: Exception | None = None
) -> list[Call]:
    """From the inside out. If an error has unwound the calls, its traceback still has them."""
    if error:
        unwound = [each for each, _ in walk_tb(error.__traceback__)]
        pythons = [each for each in reversed(unwound) if each.f_globals is program.names]
        frames = stack.at_raise(error, program)
    else:
        own = component.greenlet
        innermost = sys._getframe() if own is getcurrent() else own.gr_frame if own else None
        pythons = list(generated(innermost, program))
        frames = stack.of_component(component, program)
    found = []
    for index, frame in enumerate(frames):
        values = dict(pythons[index].f_locals)
        # A branch of an interleave is a function inside its routine, or inside another branch.
        outer = (i for i in range(index + 1, len(frames)) if frames[i].routine == frame.routine)
        for at in islice(outer, pythons[index].f_code.co_qualname.count("<locals>")):
            values = dict(pythons[at].f_locals) | values
        point = points.at(frame)
        holders = _holders(point, values) if point else {}
        found.append(Call(frame, point, holders, len(pythons) - index))
    return found


def _holders(point: Point, values: dict[str, Any]) -> Holders:
    names = point.routine.facts["watch"].locals
    return {each: values[names[each]] for each in point.visible if names.get(each) in values}
