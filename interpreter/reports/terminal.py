"""The console on a terminal: colours, and a progress bar. No text is read as rich's markup."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TextIO

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.text import Text

from pyttcn.interpreter.events import Events, TestcaseFinished, TestcaseStarted
from pyttcn.interpreter.reports.screen import Screen, Spans

_STYLES = {
    "pass": "bold green",
    "fail": "bold red",
    "error": "bold magenta",
    "inconc": "bold yellow",
    "none": "bold yellow",
    "skipped": "dim",
    "reason": "bold",
    "source": "cyan",
    "caret": "red",
    "call": "dim",
    "aside": "dim",
}


class Terminal(Screen):
    def __init__(self, out: TextIO) -> None:
        super().__init__(out)
        self._console = Console(file=out)
        self.width = max(60, self._console.width)
        self._progress = Progress(
            BarColumn(bar_width=24),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False),
            console=self._console,
            transient=True,
            refresh_per_second=4,
        )

    def _put(self, lines: Sequence[Spans]) -> None:
        texts = [Text.assemble(*((t, _STYLES.get(role, "")) for role, t in e)) for e in lines]
        self._console.print(Text("\n").join(texts), soft_wrap=True)

    @contextmanager
    def progress(self, events: Events, total: int | None) -> Iterator[None]:
        progress = self._progress
        task = progress.add_task("", total=total)
        events.on(TestcaseStarted, lambda event: progress.update(task, description=event.name))
        events.on(TestcaseFinished, lambda _: progress.advance(task))
        progress.start()
        try:
            yield
        finally:
            with suppress(OSError):  # The terminal may have hung up.
                progress.stop()
