"""Where the console's lines go. This is the plain kind; `terminal` has colour and a bar."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TextIO

from pyttcn.interpreter.events import Events

Spans = list[tuple[str, str]]
"""One line: pieces of text, each after its role."""


class Screen:
    width = 100

    def __init__(self, out: TextIO) -> None:
        self._out = out
        self._is_closed = False

    def write(self, lines: Sequence[Spans]) -> None:
        """When nobody reads any more, the run goes on: its status and its reports still count."""
        if self._is_closed:
            return
        try:
            self._put(lines)
        except OSError as error:
            self._is_closed = True
            with suppress(OSError):
                # Python would try the unwritten rest again as it exits.
                nowhere = os.open(os.devnull, os.O_WRONLY)
                os.dup2(nowhere, self._out.fileno())
                os.close(nowhere)
                if not isinstance(error, BrokenPipeError):
                    print(f"ttcn: warning: the output is lost: {error.strerror}", file=sys.stderr)

    def _put(self, lines: Sequence[Spans]) -> None:
        self._out.write("".join("".join(text for _, text in line) + "\n" for line in lines))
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
