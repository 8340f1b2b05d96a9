"""Turns Python's frames and exceptions into TTCN-3 call stacks and errors.

Generated code carries the TTCN-3 positions, and leaves some checks to Python's own exceptions.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from types import FrameType, TracebackType
from typing import TYPE_CHECKING

from greenlet import getcurrent

from pyttcn.dsl.modules.libraries import library_folders
from pyttcn.dsl.text.source import Place
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import Frame
from pyttcn.interpreter.values.unbound import UNBOUND, UnboundError

if TYPE_CHECKING:
    from pyttcn.interpreter.runtime.component import Component
    from pyttcn.interpreter.runtime.program import Program

_DEEPEST_KEPT = 200
_Step = tuple[FrameType, int]
OPERAND = "operand "
"""So begin the parameters of a function that is only a piece of its caller, and stands for it."""


class InternalError(Exception):
    """Wraps a bug in pyttcn on its way out of a component, so that no plug-in is blamed."""


def library_prefixes() -> tuple[str, ...]:
    return tuple(each + os.sep for each in library_folders())


def is_library(path: str) -> bool:
    """Whether a place is in an installed library, and so not in what the user wrote."""
    return path.startswith(library_prefixes())


def own_frame(frames: Sequence[Frame]) -> Frame:
    """The innermost call that the user wrote."""
    return next((each for each in frames if not is_library(each.place.path)), frames[0])


def _frames(steps: Iterable[_Step], program: Program) -> tuple[Frame, ...]:
    ours = (each for each in steps if each[0].f_globals is program.names)
    found = []
    for frame, instruction in islice(ours, _DEEPEST_KEPT):
        code = frame.f_code
        if code.co_argcount and code.co_varnames[0].startswith(OPERAND):
            next(ours, None)
        line, last_line, column, end = next(islice(code.co_positions(), instruction // 2, None))
        length = (end or 0) - (column or 0) if line == last_line else 1
        routine = code.co_qualname.partition(".<locals>")[0].rpartition(" ")[2]
        found.append(Frame(Place(code.co_filename, line or 1, (column or 0) + 1), length, routine))
    return tuple(found)


def _outwards(frame: FrameType | None) -> Iterator[_Step]:
    while frame:
        yield frame, frame.f_lasti
        frame = frame.f_back


def here(program: Program) -> tuple[Frame, ...]:
    return _frames(_outwards(sys._getframe()), program)


def of_component(component: Component, program: Program) -> tuple[Frame, ...]:
    if component.greenlet is getcurrent():
        return here(program)
    return _frames(_outwards(component.greenlet.gr_frame if component.greenlet else None), program)


def _unwound(trace: TracebackType | None) -> list[_Step]:
    steps = []
    while trace:
        steps.append((trace.tb_frame, trace.tb_lasti))
        trace = trace.tb_next
    return steps[::-1]


def at_raise(error: BaseException, program: Program) -> tuple[Frame, ...]:
    return _frames(_unwound(error.__traceback__), program)


def explain(error: Exception, program: Program) -> tuple[str, tuple[Frame, ...]]:
    """The user's mistake and its stack. Raises `InternalError` for anything else."""
    steps = _unwound(error.__traceback__)
    frames = _frames(steps, program)
    is_direct = bool(steps) and steps[0][0].f_globals is program.names
    text = program.text_at(frames[0]) if frames else ""
    if isinstance(error, UnboundError) and error.unbound is UNBOUND and text:
        is_reference = text.replace("_", "").replace(".", "").isalnum()
        return (
            f"{text} is unbound" if is_reference else f"an unbound value is used in {text}",
            frames,
        )
    if isinstance(error, RunError):
        return str(error), frames
    if isinstance(error, KeyError) and is_direct:
        is_choice = (*frames[0].place, frames[0].length) in program.choices
        what = "alternative {} is not the chosen one" if is_choice else "field {} is omitted"
        return "the " + what.format(error.args[0]), frames
    if isinstance(error, TypeError) and "NoneType" in str(error) and frames:
        return "null is used where a value is needed", frames
    for kind, reason in _REASONS:
        if isinstance(error, kind) and frames:
            return reason, frames
    raise error if isinstance(error, InternalError) else InternalError(error) from error


_REASONS = (
    (ZeroDivisionError, "division by zero"),
    (RecursionError, "calls are nested too deeply; is there a recursion with no end?"),
    (MemoryError, "there is not enough memory"),
    (OverflowError, "a number is too large for this"),
)
