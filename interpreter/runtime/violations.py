"""The protocol rules that plug-ins have found broken in one test case."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from pyttcn.interpreter.events import Judgement, RuleBroken

if TYPE_CHECKING:
    from pyttcn.interpreter.plugins.contract import Violation
    from pyttcn.interpreter.runtime.side import Side

MOST_OF_A_KIND = 50
"""Of one rule, side and verdict. A load test would otherwise report the same for every call."""


class Violations:
    def __init__(self) -> None:
        self.kept: list[RuleBroken] = []
        self.left_out = 0
        self._counts: Counter[tuple[str, bool, str]] = Counter()

    def add(self, side: Side, violation: Violation) -> None:
        kind = violation.rule, violation.by_test, violation.verdict
        self._counts[kind] += 1
        if self._counts[kind] > MOST_OF_A_KIND:
            self.left_out += 1
            return
        event = RuleBroken(side.moment(side.root), violation)
        self.kept.append(event)
        side.events.emit(event)
        if violation.verdict != "none":
            side.run.record(Judgement(violation.verdict, event.text), side.root)
