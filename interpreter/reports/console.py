"""What a run prints: a line for each test case, why one did not pass, and a summary."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, TextIO

from pyttcn.interpreter import events as e
from pyttcn.interpreter.reports.explanation import Explainer
from pyttcn.interpreter.reports.masking import Mask
from pyttcn.interpreter.reports.recent_packets import RecentPackets
from pyttcn.interpreter.reports.results import IN_WORDS, OUTSIDE, Results
from pyttcn.interpreter.reports.screen import Screen, Spans
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.values.explanation import shortened

if TYPE_CHECKING:
    from pyttcn.interpreter.reports.steps import Step

_LONGEST_MESSAGE = 160
_SHOWN_OF_A_KIND = 3
"""Findings of one rule and side, in one test case."""


class Console:
    def __init__(
        self,
        events: e.Events,
        program: Program,
        out: TextIO | Screen,
        verbosity: int,
        mask: Mask,
    ) -> None:
        """`verbosity` is -1 for -q and 1 for -v."""
        self._screen = out if isinstance(out, Screen) else Screen(out)
        self._verbosity = verbosity
        self._explainer = Explainer(program, mask)
        self._recent = RecentPackets(events, self._explainer.mask)
        self._findings: Counter[tuple[str, str]] = Counter()
        self.command_to_repeat: Callable[[], str] | None = None
        if verbosity > 0:
            from pyttcn.interpreter.reports.steps import Messages

            Messages(events, program, self._moved)
        events.on(e.Logged, self._logged)
        if verbosity >= 0:
            events.on(e.RuleBroken, self._found)
        events.on(e.TestcaseFinished, self._finished)
        events.on(e.ControlFailed, lambda it: self.show(it.testcase or OUTSIDE, it.judgement))

    def show_early_failures(self, events: e.Events) -> None:
        """For a reader who watches the run, and so need not wait for the test case to end."""
        events.on(e.FailedEarly, self._failed_early)

    def _failed_early(self, event: e.FailedEarly) -> None:
        moment, judgement = event
        reason, *rest = self._explainer.lines(judgement, folds=True)
        when, who = f"  {moment.seconds:7.3f} ", self._explainer.clean(f"{moment.component}: ")
        verdict = (judgement.verdict, judgement.verdict)
        lines: list[Spans] = [[("aside", when), ("", who), verdict, ("", f": {reason.text}")]]
        lines += [[(role, f"    {text}")] for role, text in rest if role == "detail"]
        self._screen.write(lines)

    def _logged(self, event: e.Logged) -> None:
        if event.kind == "action":
            # Someone is to do something, so even -q shows it.
            self._at(event.moment.seconds, event.moment.component, f"ACTION: {event.text}")
        elif self._verbosity < 0:
            return
        elif event.kind != "adapter" or not event.moment.in_stand_in or self._verbosity > 0:
            self._at(event.moment.seconds, event.moment.component, event.text)

    def _found(self, event: e.RuleBroken) -> None:
        kind = event.violation.rule, event.side
        self._findings[kind] += 1
        if self._findings[kind] <= _SHOWN_OF_A_KIND:
            self._at(event.moment.seconds, "finding", event.text)

    def _moved(self, step: Step) -> None:
        title = shortened(self._explainer.mask.text(step.title), _LONGEST_MESSAGE)
        if not step.target:
            self._at(step.seconds, step.source, title)
        elif step.is_incoming:
            self._at(step.seconds, f"{step.target} <- {step.source}", title)
        else:
            self._at(step.seconds, f"{step.source} -> {step.target}", title)

    def _at(self, seconds: float, who: str, text: str) -> None:
        clean = self._explainer.clean
        indented = clean(f"{who}: {text}").replace("\n", "\n    ")
        self._screen.write([[("aside", f"  {seconds:7.3f} "), ("", indented)]])

    def _finished(self, event: e.TestcaseFinished) -> None:
        more = sum(max(0, each - _SHOWN_OF_A_KIND) for each in self._findings.values())
        if more:
            text = f"{more + event.violations_left_out:,} more of the same rules"
            self._at(event.clock_seconds, "finding", text)
        self._findings.clear()
        if self._verbosity >= 0 or event.judgement.verdict not in ("pass", "skipped"):
            title = event.name + self._explainer.clean(e.title_of("", event.arguments))
            self.show(f"{title}  {event.seconds:.2f} s", event.judgement)
            if self.command_to_repeat and event.judgement.verdict not in ("pass", "skipped"):
                self._screen.write([[("aside", f"  to repeat it: {self.command_to_repeat()}")]])
        self._recent.forget()

    def show(self, title: str, judgement: e.Judgement) -> None:
        word = judgement.verdict.upper().replace("SKIPPED", "SKIP")
        lines: list[Spans] = [[(judgement.verdict, f"{word:5}"), ("", f" {title}")]]
        if judgement.verdict != "pass":
            explained = self._explainer.lines(judgement, folds=self._verbosity <= 0)
            lines += [[(role, f"  {text}")] for role, text in explained]
            if rungs := self._recent.ladder(judgement, self._screen.width - 4):
                lines += [[], *([("", f"  {each}")] for each in rungs), []]
        self._screen.write(lines)

    def summary(self, results: Results, seconds: float) -> None:
        spans: Spans = []
        for verdict, words in IN_WORDS.items():
            if count := results.counts[verdict]:
                spans += [("", ", "), (verdict, f"{count} {words}")]
        counted = spans[1:] or [("", "no test case ran")]
        if count := results.findings:
            counted += [("", ", "), ("inconc", f"{count:,} finding{'s' * (count > 1)}")]
        self._screen.write([[*counted, ("", f" in {seconds:.2f} s")]])
