"""All that the REPL prints. It is masked, and no text in it can steer the terminal."""

import sys
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from pyttcn.dsl.text.diagnostics import printable
from pyttcn.interpreter.events import Judgement
from pyttcn.interpreter.reports.explanation import Explainer
from pyttcn.interpreter.reports.screen import Screen, Spans, screen_for


class Output(Screen):
    def __init__(self) -> None:
        super().__init__(sys.stdout)
        self.explainer: Explainer | None = None
        self._is_hushed = False
        self.is_holding = False
        """While a line is being typed, the terminal chooses the moment to `release`."""
        self.held: deque[Sequence[Spans]] = deque()
        self._screen = screen_for(sys.stdout)
        self.width = self._screen.width

    def write(self, lines: Sequence[Spans]) -> None:
        """For lines that are clean already."""
        if not self._is_hushed:
            self.held.append(lines)
            if not self.is_holding:
                self.release()

    @contextmanager
    def hushed(self) -> Iterator[None]:
        before, self._is_hushed = self._is_hushed, True
        try:
            yield
        finally:
            self._is_hushed = before

    def release(self) -> None:
        while self.held:
            self._screen.write(self.held.popleft())

    def clean(self, text: str) -> str:
        if self.explainer:
            return self.explainer.clean(text)
        return "\n".join(map(printable, text.split("\n")))

    def say(self, text: str, role: str = "") -> None:
        self.write([[(role, each)] for each in self.clean(text).split("\n")])

    def listing(self, lines: Iterable[str], if_none: str) -> None:
        self.say("\n".join(lines) or if_none)

    def judgement(
        self, judgement: Judgement, *, folds: bool = False, with_source: bool = True
    ) -> None:
        assert self.explainer
        # The prompt's own line is no call worth listing.
        lines = [
            each
            for each in self.explainer.lines(judgement, folds=folds)
            if not each.text.startswith("in prompt at")
            and (with_source or each.role not in ("source", "caret", "call"))
        ]
        heading = [(judgement.verdict, judgement.verdict.upper()), ("", f" {lines[0].text}")]
        self.write([heading, *([(role, f"  {text}")] for role, text in lines[1:])])

    def complain(self, text: str) -> None:
        print(self.clean(text), file=sys.stderr, flush=True)
