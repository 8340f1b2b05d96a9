"""Reads lines and feeds them to the shell.

A line is read on a thread of its own. This one meanwhile keeps components and adapters alive.
"""

import os
import sys
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from threading import Event, Thread

from pyttcn.interpreter.frontends.repl.shell import Shell

_POLL = 0.005
_IDLE_POLL = 0.2


def awaited(shell: Shell, read: Callable[[], str | None]) -> str | None:
    result: Future[str | None] = Future()
    is_read = Event()

    def work() -> None:
        try:
            result.set_result(read())
        except BaseException as error:
            result.set_exception(error)
        is_read.set()

    Thread(target=work, daemon=True).start()
    while not is_read.wait(_POLL if shell.runner.has_background else _IDLE_POLL):
        if shell.runner.has_background:
            with shell.surviving():
                shell.runner.serve_background()
    # A Ctrl-C that came while nothing ran is not meant for the next line.
    shell.interruption.take()
    return result.result()


class _Pipe:
    """Unbuffered by Python, whose lock a thread that still waits would hold at exit."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._rest = b""

    def fill(self) -> str | None:
        while not self.lines:
            data = b""
            with suppress(OSError):
                data = os.read(sys.stdin.fileno(), 1 << 16)
            if not data and not self._rest:
                return None
            *whole, self._rest = (self._rest + (data or b"\n")).split(b"\n")
            self.lines += [_decoded(each) for each in reversed(whole)]
        return self.lines.pop()


def _decoded(line: bytes) -> str:
    try:
        return line.decode("utf-8-sig").removesuffix("\r")
    except UnicodeDecodeError:
        return line.decode("latin-1").removesuffix("\r")


def read_plainly(shell: Shell, *, prompts: bool) -> None:
    """From a pipe, or from a terminal that cannot move its cursor."""
    pipe = _Pipe()
    while not shell.is_over:
        if prompts:
            print("... " if shell.pending else shell.prompt, end="", flush=True)
        line = pipe.lines.pop() if pipe.lines else awaited(shell, pipe.fill)
        if line is None:
            shell.flush()
            return
        shell.feed(line)
