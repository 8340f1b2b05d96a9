"""Collects the verdicts of a run."""

from collections import Counter

from pyttcn.interpreter.events import ControlFailed, Events, Judgement, TestcaseFinished, worst

OUTSIDE = "outside the test cases"
IN_WORDS = {
    "pass": "passed",
    "fail": "failed",
    "inconc": "inconclusive",
    "error": "in error",
    "none": "with no verdict",
    "skipped": "skipped",
}


class Results:
    """Only counts, so that a control part can execute test cases without end."""

    def __init__(self, events: Events) -> None:
        self.counts: Counter[str] = Counter()
        self.control_errors: list[Judgement] = []
        self.findings = 0
        events.on(TestcaseFinished, self._finished)
        events.on(ControlFailed, lambda event: self.control_errors.append(event.judgement))

    def _finished(self, event: TestcaseFinished) -> None:
        self.counts[event.judgement.verdict] += 1
        self.findings += len(event.violations) + event.violations_left_out

    @property
    def verdict(self) -> str:
        return "error" if self.control_errors else worst(*self.counts.keys() - {"skipped"})

    @property
    def has_run_nothing(self) -> bool:
        return not self.control_errors and self.counts.keys() <= {"skipped"}

    @property
    def has_passed(self) -> bool:
        return self.verdict == "pass" and "none" not in self.counts
