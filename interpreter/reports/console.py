"""What a run prints: a line for each test case, why one did not pass, and a summary."""

from itertools import groupby
from typing import TextIO

from pyttcn.dsl.diagnostics import excerpt, printable
from pyttcn.interpreter import events as e
from pyttcn.interpreter.program import Program
from pyttcn.interpreter.reports.results import Results

_DEEPEST_SHOWN = 12
_IN_SUMMARY = {
    **{"pass": "passed", "fail": "failed", "inconc": "inconclusive", "error": "in error"},
    **{"none": "with no verdict", "skipped": "skipped"},
}


class Console:
    def __init__(self, events: e.Events, program: Program, out: TextIO, verbosity: int) -> None:
        """`verbosity` is -1 for -q and 1 for -v."""
        self._program, self._out, self._verbosity = program, out, verbosity
        events.on(e.TestcaseFinished, self._finished)
        events.on(e.ControlFailed, lambda event: self.show("outside the test cases", event.finding))
        if verbosity >= 0:
            events.on(e.Logged, self._logged)
        if verbosity > 0:
            events.on(e.MessageMoved, self._moved)

    def _print(self, *lines: str) -> None:
        self._out.write(
            "".join(f"{printable(each)}\n" for line in lines for each in line.split("\n"))
        )
        self._out.flush()

    def _logged(self, event: e.Logged) -> None:
        if event.kind != "adapter" or not event.moment.in_stand_in or self._verbosity > 0:
            self._at(event.moment, event.text)

    def _moved(self, event: e.MessageMoved) -> None:
        if event.step != "taken" and not event.moment.in_stand_in:
            self._at(
                event.moment,
                f"{event.port} {'->' if event.step == 'sent' else '<-'} {event.message}",
            )

    def _at(self, moment: e.Moment, text: str) -> None:
        indented = text.replace("\n", "\n    ")
        self._print(f"  {moment.seconds:7.3f} {moment.component}: {indented}")

    def _finished(self, event: e.TestcaseFinished) -> None:
        if self._verbosity >= 0 or event.finding.verdict not in ("pass", "skipped"):
            self.show(f"{event.name}  {event.seconds:.2f} s", event.finding)

    def show(self, title: str, finding: e.Finding) -> None:
        self._print(f"{finding.verdict.upper().replace('SKIPPED', 'SKIP'):5} {title}")
        if finding.verdict != "pass":
            self._print(
                *("  " + each.replace("\n", "\n    ") for each in self._explanation(finding))
            )

    def _explanation(self, finding: e.Finding) -> list[str]:
        details = [f"  {each}" for each in finding.details]
        if not finding.stack:
            return [finding.reason, *details]
        first = finding.stack[0]
        lines = [f"{first.place}: {finding.reason or f'setverdict({finding.verdict})'}", *details]
        lines += excerpt(
            self._program.line_at(first.place), first.place.column, first.length
        ).split("\n")
        calls = []
        for frame, run in groupby(finding.stack):
            times = len(list(run))
            calls.append(
                f"in {frame.routine} at {frame.place}" + " (again and again)" * (times > 3)
            )
        if finding.component not in ("", "mtc", "control"):
            calls.append(f"on the component {finding.component}")
        return lines + calls[:_DEEPEST_SHOWN]

    def summary(self, results: Results, seconds: float) -> None:
        counts = [
            f"{results.counts[k]} {words}" for k, words in _IN_SUMMARY.items() if results.counts[k]
        ]
        self._print(f"{', '.join(counts) or 'no test case ran'} in {seconds:.2f} s")
