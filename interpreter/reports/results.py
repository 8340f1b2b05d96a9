"""Collects the verdicts of a run."""

from collections import Counter

from pyttcn.interpreter.events import ControlFailed, Events, Finding, TestcaseFinished, worst


class Results:
    def __init__(self, events: Events) -> None:
        self.testcases: list[TestcaseFinished] = []
        self.control_errors: list[Finding] = []
        events.on(TestcaseFinished, self.testcases.append)
        events.on(ControlFailed, lambda event: self.control_errors.append(event.finding))

    @property
    def counts(self) -> Counter[str]:
        return Counter(each.finding.verdict for each in self.testcases)

    @property
    def verdict(self) -> str:
        return "error" if self.control_errors else worst(*self.counts.keys() - {"skipped"})

    @property
    def has_run_nothing(self) -> bool:
        return not self.control_errors and self.counts.keys() <= {"skipped"}

    @property
    def has_passed(self) -> bool:
        return self.verdict == "pass" and "none" not in self.counts
