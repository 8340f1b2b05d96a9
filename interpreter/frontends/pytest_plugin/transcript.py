"""What the console would print for a piece of a suite, and what that means to pytest."""

import re
from io import StringIO
from typing import Literal, NamedTuple

from pyttcn.interpreter.events import Judgement, TestcaseFinished
from pyttcn.interpreter.reports.console import Console
from pyttcn.interpreter.reports.masking import Mask
from pyttcn.interpreter.reports.results import Results
from pyttcn.interpreter.runtime.program import Routine
from pyttcn.interpreter.session.execution import Session


class Outcome(NamedTuple):
    kind: Literal["passed", "failed", "skipped"]
    text: str
    """Why it failed, or was skipped."""
    output: str
    verdicts: list[tuple[str, str]]
    """After the name of each test case."""


class Transcript(Console):
    """Keeps the findings apart from the log, as pytest shows them apart."""

    def __init__(self, session: Session, *, is_verbose: bool) -> None:
        self._log = StringIO()
        self._mask = Mask(session.program, session.settings.configuration)
        super().__init__(session.events, session.program, self._log, int(is_verbose), self._mask)
        self._results = Results(session.events)
        self._failures: list[str] = []
        self._ended: list[TestcaseFinished] = []
        session.events.on(TestcaseFinished, self._ended.append)

    def show(self, title: str, judgement: Judgement) -> None:
        start = self._log.tell()
        super().show(title, judgement)
        if judgement.verdict not in ("pass", "skipped"):
            self._log.seek(start)
            self._failures.append(self._log.read().rstrip())
            self._log.truncate(self._log.seek(start))

    def arguments_of(self, routine: Routine) -> str:
        """In their brackets. pytest would cut a node id at "::", as in an IPv6 address."""
        text = self._explainer.clean(routine.title.removeprefix(routine.name))
        return re.sub(":(?=:)", r":\\", text)

    def take(self, *, is_control: bool) -> Outcome:
        """Of all that has happened since the last call."""
        verdicts = [(self._name_of(each), each.judgement.verdict) for each in self._ended]
        outcome = Outcome(*self._judged(is_control), self._log.getvalue(), verdicts)
        self._log.truncate(self._log.seek(0))
        results = self._results
        for each in (self._failures, self._ended, results.counts, results.control_errors):
            each.clear()
        return outcome

    def _name_of(self, event: TestcaseFinished) -> str:
        return event.name + self._explainer.clean(event.result_name.removeprefix(event.name))

    def _judged(self, is_control: bool) -> tuple[Literal["passed", "failed", "skipped"], str]:
        if self._results.has_passed:
            return "passed", ""
        if not self._results.has_run_nothing:
            text = "\n".join(self._failures)
            if is_control:
                return "failed", text
            # pytest names the test case, and its summary shows only the first line.
            title, _, rest = text.partition("\n")
            return "failed", f"{title.split()[0]} {rest.lstrip()}"
        if not self._ended:
            return "failed", "the control part executed no test case"
        reasons = (self._mask.text(each.judgement.reason) for each in self._ended)
        return "skipped", "; ".join(dict.fromkeys(reasons))
