"""Where the console's lines go. This is the plain kind; `terminal` has colour and a bar."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

from pyttcn.interpreter.events import Events

Spans = list[tuple[str, str]]
"""One line: pieces of text, each after its role."""


class Screen:
    width = 100

    def __init__(self, out: TextIO) -> None:
        self._out = out
        self._postponed: list[Spans] | None = None

    def write(self, lines: Sequence[Spans]) -> None:
        if self._postponed is None:
            self._put(lines)
        else:
            self._postponed += lines

    def postpone(self) -> None:
        """Until `catch_up`, so that a reader who has stopped reading holds up no report."""
        self._postponed = self._postponed or []

    def catch_up(self) -> None:
        lines, self._postponed = self._postponed, None
        if lines:
            self._put(lines)

    def _put(self, lines: Sequence[Spans]) -> None:
        whole = "".join("".join(text for _, text in line) + "\n" for line in lines)
        try:
            self._out.write(whole)
        except UnicodeEncodeError:  # The stream that `pyttcn.run` is given may be a narrow one.
            self._out.write(whole.encode("ascii", "backslashreplace").decode())
        self._out.flush()

    @contextmanager
    def progress(self, events: Events, total: int | None) -> Iterator[None]:
        """`total` is None where a control part decides what runs."""
        yield


def screen_for(out: TextIO) -> Screen:
    if not out.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return Screen(out)
    # Importing rich takes longer than a short run.
    from pyttcn.interpreter.reports.terminal import Terminal

    return Terminal(out)
