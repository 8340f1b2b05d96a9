"""A progress bar on standard error, for reading a large file or checking a large suite."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from pyttcn.dsl.text.diagnostics import printable
from pyttcn.dsl.text.progress import observer

_QUIET_SECONDS = 0.5


@contextmanager
def reading(path: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of the bytes read and the bytes in all. A quick job shows no bar."""
    shown_from = time.monotonic() + _QUIET_SECONDS
    is_terminal = sys.stderr.isatty()
    bar: Any = None

    def advance(done: int, total: int) -> None:
        nonlocal bar
        if bar is None:
            if not is_terminal or time.monotonic() < shown_from:
                return
            bar = stack.enter_context(_bar(printable(path)))
        bar.update(bar.task_ids[0], completed=done, total=total)

    with ExitStack() as stack:
        yield advance


@contextmanager
def checking() -> Iterator[None]:
    with reading("checking") as advance:
        token = observer.set(advance if sys.stderr.isatty() else None)
        try:
            yield
        finally:
            observer.reset(token)


def _bar(title: str) -> Any:
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.DownloadColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task(title)
    return bar
