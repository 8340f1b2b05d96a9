"""Records what the HTML report tells of each test case: messages, mismatches, timers, verdicts."""

from collections import deque
from typing import NamedTuple

from pyttcn.interpreter import events as e
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.reports.results import OUTSIDE
from pyttcn.interpreter.reports.steps import Messages, Miss, Step, port_named, remember
from pyttcn.interpreter.runtime import failures, stack
from pyttcn.interpreter.runtime.program import Program

# A page has to open, and a long run must not fill the memory.
KEPT_AT_EACH_END = 10_000
KEPT_IN_ALL = 100_000
_KEPT_OF_A_LATE_FAILURE = 100
_MOST_MISSES = 16


class Recording(NamedTuple):
    name: str
    judgement: e.Judgement
    seconds: float
    steps: list[Step]
    program: Program
    """It has the source lines, as they were when this ran."""
    violations: list[e.RuleBroken]
    arguments: e.Arguments
    row: str
    """Where the arguments stand, if in a table."""
    figures: tuple[e.FigureTable, ...] = ()


class _Look(NamedTuple):
    """The last message that a component took or failed to match."""

    step: Step
    snapshot: float
    unexplained: dict[object, e.Mismatched]


class Recorder:
    def __init__(self, events: e.Events, program: Program) -> None:
        self.all: list[Recording] = []
        self._program = program
        self._room = KEPT_IN_ALL
        self._arguments: e.Arguments
        self._begin()
        # It has to find a message that is taken before `Messages` forgets it.
        events.on(e.MessageMoved, self._moved)
        self._messages = Messages(events, program, self._add)
        events.on(e.Mismatched, self._missed)
        events.on(e.TimerChanged, self._timed)
        events.on(e.VerdictSet, self._judged)
        events.on(e.RuleBroken, lambda it: self._violations.append(it))
        events.on(e.Logged, self._logged)
        events.on(e.TestcaseStarted, self._started)
        events.on(e.TestcaseFinished, self._finished)
        events.on(e.ControlFailed, lambda it: self._end(it.testcase or OUTSIDE, it.judgement, 0.0))
        events.on(e.Reloaded, self._reloaded)

    def _reloaded(self, event: e.Reloaded) -> None:
        self._program = event.program

    def _started(self, event: e.TestcaseStarted) -> None:
        self._begin()
        self._arguments, self._row = event.arguments, event.row

    def _finished(self, event: e.TestcaseFinished) -> None:
        self._arguments, self._row = event.arguments, event.row
        self._end(event.name, event.judgement, event.seconds)
        self.all[-1] = self.all[-1]._replace(figures=event.figures)

    def _begin(self) -> None:
        self._arguments, self._row = (), ""
        self._first: list[Step] = []
        self._last: deque[Step] = deque(maxlen=KEPT_AT_EACH_END)
        self._count = 0
        self._violations: list[e.RuleBroken] = []
        self._looks: dict[str, _Look] = {}
        self._expired: set[tuple[str, str]] = set()
        """The library's timers that have run out since the last step of another kind."""

    def _add(self, step: Step) -> None:
        if step.kind != "timer":
            self._expired.clear()
        step.number = self._count = self._count + 1
        has_room = len(self._first) < min(KEPT_AT_EACH_END, self._room)
        (self._first if has_room else self._last).append(step)

    def _end(self, name: str, judgement: e.Judgement, seconds: float) -> None:
        least = 0 if judgement.verdict == "pass" else _KEPT_OF_A_LATE_FAILURE
        room = max(least, self._room - len(self._first))
        last = list(self._last)[max(0, len(self._last) - room) :]
        left_out = self._count - len(self._first) - len(last)
        steps = self._first
        if left_out:
            when = steps[-1].seconds if steps else 0.0
            steps.append(Step("log", when, "", label=f"{left_out:,} steps are left out here"))
        steps += last
        rest = self._program, self._violations, self._arguments, self._row
        self.all.append(Recording(name, judgement, seconds, steps, *rest))
        self._room = max(0, self._room - self._count + left_out)
        self._begin()

    def _look_at(self, message: object, moment: e.Moment) -> _Look | None:
        step = self._messages.step_of(message, moment.component)
        if step is None or moment.in_stand_in:
            return None
        before = self._looks.pop(moment.component, None)
        unexplained = before.unexplained if before and before.step is step else {}
        look = _Look(step, self._program.names["me"].now, unexplained)
        remember(self._looks, moment.component, look)
        return look

    def _moved(self, event: e.MessageMoved) -> None:
        if event.step == "taken":
            if look := self._look_at(event.message, event.moment):
                look.step.taken_after = self._count
        elif event.step == "sent" and not event.moment.in_stand_in:
            self._looks.pop(event.moment.component, None)

    def _missed(self, event: e.Mismatched) -> None:
        look = self._look_at(event.message, event.moment)
        if look and stack.is_library(event.place.path):
            # A library tries each message often, and why it missed matters only after a failure.
            look.unexplained[event.place] = event
        elif look:
            self._explain(look.step, event)

    def _explain(self, step: Step, event: e.Mismatched) -> None:
        if event.place in step.misses or len(step.misses) >= _MOST_MISSES:
            return
        port = port_named(self._program, event.port)
        try:
            summary, lines = failures.mismatch(port, event.message, event.of, event.template)
        except RunError as error:  # In a field that the match itself never came to.
            summary, lines = str(error), ()
        step.misses[event.place] = Miss(e.Frame(event.place, 1, ""), lines or (summary,))

    def _timed(self, event: e.TimerChanged) -> None:
        moment, frames = event.moment, stack.here(self._program)
        if moment.in_stand_in:
            return
        if event.step == "expired":
            self._looks.pop(moment.component, None)
        if frames and stack.is_library(frames[0].place.path):
            # A procedure that polls would crowd the messages out.
            if event.step != "expired" or (moment.component, event.timer) in self._expired:
                return
            self._expired.add((moment.component, event.timer))
        label = f"{event.timer} {event.step}" + f", {event.duration:g} s" * (
            event.step != "stopped"
        )
        self._add(Step("timer", moment.seconds, moment.component, label=label, stack=frames))

    def _judged(self, event: e.VerdictSet) -> None:
        moment, judgement = event
        if moment.in_stand_in and judgement.verdict == "pass":
            return
        label = ": ".join(filter(None, [judgement.verdict, judgement.reason]))
        step = _note("verdict", moment, label, judgement.stack or stack.here(self._program))
        step.judgement = judgement
        self._add(step)
        if judgement.verdict not in ("fail", "inconc") or moment.in_stand_in:
            return
        look = self._looks.get(moment.component)
        if look and look.snapshot == self._program.names["me"].now:
            look.step.judgement = look.step.judgement or judgement
            for each in look.unexplained.values():
                self._explain(look.step, each)

    def _logged(self, event: e.Logged) -> None:
        is_script = event.kind != "adapter"
        if is_script or not event.moment.in_stand_in:
            frames = stack.here(self._program) if is_script else ()
            self._add(_note("log", event.moment, event.text, frames))


def _note(kind: str, moment: e.Moment, label: str, frames: tuple[e.Frame, ...]) -> Step:
    if moment.in_stand_in:
        return Step(kind, moment.seconds, "", label=f"stand-in: {label}", stack=frames)
    return Step(kind, moment.seconds, moment.component, label=label, stack=frames)
