"""The command line that runs one test case of this run again."""

import glob
import shlex
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from pyttcn.interpreter.events import Events, TestcaseStarted

if TYPE_CHECKING:
    from pyttcn.interpreter.reports.explanation import Explainer

_LEFT_OUT = frozenset({"patterns", "seed", "quiet", "json", "junit", "html", "pcap"})


class Repetition:
    def __init__(self, events: Events, seed: int, explainer: "Explainer") -> None:
        """`explainer` masks the secrets, which the user then has to type again."""
        context = click.get_current_context()
        self._words = [context.command.name or "", *_as_given(context)]
        self._patterns: list[str] = list(context.params["patterns"])
        self._seed, self._explainer = seed, explainer
        self._executions: Counter[str] = Counter()
        self._choice: list[str] = []
        if not context.params["statements"]:
            events.on(TestcaseStarted, self._started)

    def _started(self, event: TestcaseStarted) -> None:
        self._executions[event.result_name] += 1
        if event.row:
            self._choice = [event.title]
        elif event.arguments or self._executions[event.name] > 1:
            # Only the control part can give it these arguments, or these random numbers.
            self._choice = self._patterns
        else:
            self._choice = [glob.escape(event.name)]

    def command(self) -> str:
        words = [*self._words, *(word for each in self._choice for word in ("-k", each))]
        # Whole values go first: `password=` alone would mask only up to a space.
        masked = (self._explainer.clean_failure(self._explainer.mask.text(e)) for e in words)
        return f"ttcn {shlex.join(masked)} --seed {self._seed}"


def _as_given(context: click.Context) -> Iterator[str]:
    for parameter in context.command.params:
        value = context.params.get(parameter.name or "")
        if parameter.name in _LEFT_OUT or value is None or value is False:
            continue
        for each in value if isinstance(value, tuple) else [value]:
            if isinstance(parameter, click.Option):
                yield parameter.opts[0]
            if each is not True:
                yield f"{each:g}" if isinstance(each, float) else str(each)
