"""Lays a judgement out for a reader: the user's own line first, then why, then the stack."""

import os
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from pyttcn.dsl.text.diagnostics import SourceError, excerpt, printable
from pyttcn.interpreter.events import Frame, Judgement
from pyttcn.interpreter.reports.masking import Mask
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.runtime.stack import is_library, library_prefixes, own_frame

_DEEPEST_SHOWN = 12


class Line(NamedTuple):
    role: str
    """reason, detail, aside, source, caret or call."""
    text: str
    """Masked, and safe for a terminal."""


def encodable(text: str) -> str:
    """A peer's bytes that are not UTF-8 are lone surrogates, which `print` and JSON refuse."""
    return text.encode(errors="backslashreplace").decode()


class Explainer:
    def __init__(self, program: Program, mask: Mask) -> None:
        self._program, self.mask = program, mask

    def clean(self, text: str) -> str:
        """Mask it, name library files without their folders, and spell out what is no text."""
        if os.sep in text:
            for prefix in library_prefixes():
                text = text.replace(prefix, "")
        text = self.mask.text(text)
        return "\n".join(map(printable, text.replace("\r\n", "\n").split("\n")))

    def clean_failure(self, text: str) -> str:
        """As a judgement is, it is also rid of the secrets that are written out in a script."""
        from pyttcn.interpreter.runtime.failure_masking import literals_of

        return self.clean(literals_of(self._program).text(text))

    def source_line(self, frame: Frame) -> tuple[str, int, int]:
        """The masked line, with the column and length that the frame has in it."""
        try:
            line = self._program.line_at(frame.place)
        except (OSError, SourceError):  # An included file may be gone by now.
            return "", 1, 1
        from pyttcn.interpreter.runtime.failure_masking import masked_beginning

        start = frame.place.column - 1
        *beginnings, masked = (
            self.mask.text(masked_beginning(line[:end], frame.place, self._program))
            for end in (start, start + frame.length, len(line))
        )
        before, through = map(len, beginnings)
        indent = min(before, len(masked) - len(masked.lstrip()))
        return masked[indent:], before - indent + 1, max(1, through - before)

    def lines(self, judgement: Judgement, *, folds: bool = False) -> list[Line]:
        """With `folds`, the calls and alternatives inside libraries are left out."""
        if folds:
            judgement = folded(judgement)
        return [
            Line(role, "  " * bool(index) + each)
            for role, text in self._parts(judgement)
            for index, each in enumerate(
                (text if role in ("source", "caret") else self.clean_failure(text)).split("\n")
            )
        ]

    def _parts(self, judgement: Judgement) -> Iterator[tuple[str, str]]:
        if not judgement.stack:
            yield "reason", judgement.reason
            yield from _details(judgement.details)
            return
        frame = own_frame(judgement.stack)
        yield "reason", f"{frame.place}: {judgement.reason or f'setverdict({judgement.verdict})'}"
        yield from _details(judgement.details)
        line, column, length = self.source_line(frame)
        if line:
            yield from zip(
                ("source", "caret"), excerpt(line, column, length).split("\n"), strict=True
            )
        for call in calls(judgement.stack):
            yield "call", call
        if judgement.component not in ("", "mtc", "control"):
            yield "call", f"on the component {judgement.component}"


def folded(judgement: Judgement) -> Judgement:
    own = tuple(each for each in judgement.stack if not is_library(each.place.path))
    if not own:
        return judgement
    return judgement._replace(stack=own, details=tuple(_own_details(judgement.details)))


def _own_details(details: Sequence[str]) -> Iterator[str]:
    """The fields that differ from a library's alternative stay, and take its place."""
    heading = None
    for line in details:
        depth = len(line) - len(line.lstrip(" "))
        if is_library(line[depth:]):
            heading = depth
        elif heading is not None and depth > heading:
            yield line[2:]
        else:
            heading = None
            yield line


def calls(stack: Sequence[Frame]) -> list[str]:
    lines = [
        f"in {frame.routine} at {frame.place}" + " (again and again)" * (len(list(run)) > 3)
        for frame, run in groupby(stack)
    ]
    more, half = len(lines) - _DEEPEST_SHOWN, _DEEPEST_SHOWN // 2
    return lines if more < 2 else [*lines[:half], f"in {more} more calls", *lines[-half:]]


def _details(details: Sequence[str]) -> Iterator[tuple[str, str]]:
    return (("aside" if is_library(each) else "detail", f"  {each}") for each in details)
