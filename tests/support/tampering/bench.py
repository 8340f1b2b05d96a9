"""One build of a suite, on which its test cases run again and again."""

from dataclasses import dataclass

from pyttcn.interpreter.events import TestcaseFinished
from pyttcn.interpreter.session import loading
from pyttcn.interpreter.session.embedding import embedded
from support.tampering.faults import faults_of
from support.tampering.flow import points_of
from support.tampering.variations import variations_of
from support.tampering.wire import Tampering, Wire


@dataclass(frozen=True)
class Outcome:
    case: str
    tampering: Tampering
    verdict: str
    reason: str

    @property
    def is_right(self):
        """A fault outside the test body may give inconc (ISO/IEC 9646-2)."""
        if self.tampering.is_legal:
            return self.verdict == "pass"
        return self.verdict == "fail" or (self.verdict, self.is_in_body) == ("inconc", False)

    @property
    def is_in_body(self):
        return self.tampering.phase == "body"

    def __str__(self):
        tampering = self.tampering
        place = f"#{tampering.point.position} " if tampering.point else ""
        where = f"{self.case} {place}{tampering.label} ({tampering.phase})"
        reason = "" if self.verdict == "pass" else self.reason.partition("\n")[0]
        return f"{where}, {tampering.change}: {self.verdict} {reason}".strip()


class Bench:
    def __init__(self, folder, parameters=()):
        self._wire, self._runs, self._finished = None, [], []
        with embedded():
            self._session, modules = loading.load(
                [str(folder)], [], False, warn=print, simulate=True, seed=1, tamper=self._tamper
            )
            assert self._session.prepare(parameters)
        self._session.events.on(TestcaseFinished, self._finished.append)
        self._new_run, self._session.new_run = self._session.new_run, self._note_run
        self.cases = {e.name.partition(".")[2]: e for e in self._session.testcases(modules)}

    def set_parameters(self, parameters):
        """NAME=VALUE, in place of the earlier ones."""
        with embedded():
            assert self._session.prepare(parameters)

    def points(self, case):
        """Each message that the stand-in sends in a clean run."""
        traffic = []
        verdict, reason = self.run(
            case, lambda *sent: traffic.append((*sent, self._now(), self._is_in_body()))
        )
        assert verdict == "pass", f"{case}, untouched: {verdict} {reason}"
        return points_of(traffic)

    def tamperings(self, case):
        points = self.points(case)
        return [*faults_of(points), *variations_of(points)]

    def attempt(self, case, tampering):
        wire = Wire(tampering, self._now)
        result = self.run(case, wire)
        if wire.was_mistaken:
            result = self.run(case, Wire(tampering, self._now, wire.answer))
        assert wire.was_applied, f"{case} did not repeat its clean run"
        return Outcome(case, tampering, *result)

    def run(self, case, tamper):
        """The verdict and its reason."""
        self._wire, self._runs = tamper, []
        # A test case that runs again would get other tags and branches.
        self._session.program.repeats.clear()
        with embedded():
            self._session.run(self.cases[case])
        finding = self._finished.pop().judgement
        return finding.verdict, finding.text

    def _tamper(self, data, from_stand_in):
        return self._wire(data, from_stand_in)

    def _note_run(self, *arguments):
        self._runs.append(self._new_run(*arguments))
        return self._runs[-1]

    def _now(self):
        return self._runs[0].elapsed()

    def _is_in_body(self):
        """Nothing on the wire tells the phase, but the verdict that a failure would give does."""
        mtc = self._runs[0].sides[-1].root
        return mtc.own.get("vc_sip_failure") == "fail"
