"""A run that stops at breakpoints, at its failures, after steps and on Ctrl-C.

Every place where it could stop is counted. Under --simulate the count names a state, since the
same seed makes the same run: that is all that a replay needs.
"""

import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, NoReturn

from greenlet import getcurrent

from pyttcn.interpreter.configuration.settings import Settings
from pyttcn.interpreter.debugger.breakpoints import Breakpoints
from pyttcn.interpreter.debugger.execution import Execution, Interrupted, Interruption
from pyttcn.interpreter.debugger.frames import Call, calls_of, generated
from pyttcn.interpreter.debugger.message_log import Signal
from pyttcn.interpreter.debugger.runs import WatchedScheduler
from pyttcn.interpreter.debugger.stop_points import BRANCH, Point, Points
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import Judgement, TestcaseFinished, TestcaseStarted, VerdictSet
from pyttcn.interpreter.runtime import stack
from pyttcn.interpreter.runtime.component import RUNNING, Component, Stop
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.runtime.snapshot import FUEL

_OF_THE_SNAPSHOT = ("tried", "received", "now", "wake_at", "skips_defaults", "dropped")
_OF_THE_TURN = ("fuel", "frozen")


class Goal(NamedTuple):
    """How far to go."""

    kind: str
    """continue, signal, step, next, finish, or enter for the first statement of `routine`."""
    component: Component | None = None
    depth: int = 0
    sees_library: bool = False
    routine: str = ""


class Halt(NamedTuple):
    place: int
    """How many places to stop had been counted."""
    reason: str
    """A few words, and perhaps further lines."""
    component: tuple[str, str]
    """The role of its side, and its name."""
    is_before_statement: bool
    failure: Judgement | None = None


class Stepper(Execution):
    def __init__(
        self,
        program: Program,
        settings: Settings,
        interruption: Interruption,
        points: Points,
        breakpoints: Breakpoints,
    ) -> None:
        super().__init__(program, settings, interruption)
        self.goal = Goal("continue")
        self.halt: Halt | None = None
        self.has_halted = False
        self.script: deque[Halt] = deque()
        """For a replay: the only halts to make."""
        self._points, self._breakpoints = points, breakpoints
        self._count = 0
        self._due: tuple[str, str] | None = None
        """A message is a reason to halt, but an adapter may be at work: why, and for whom."""
        self._failure: Halt | None = None
        """One that is still to be halted at."""
        self._has_set_fail = False
        self._may_halt = True
        self._is_last_testcase = False
        self._is_evaluating = False
        self.message_log.on_signal.append(self._note_signal)
        self.message_log.on_value.append(self._note_value)
        self.events.on(VerdictSet, self._note_verdict)
        self.events.on(TestcaseStarted, lambda _: self._forget_due())
        self.events.on(TestcaseFinished, self._note_end)

    def calls_of(self, component: Component) -> list[Call]:
        return calls_of(component, self.program, self._points, self.errors.get(component))

    def reached(self, number: int) -> None:
        if self._is_evaluating:
            self._mind_interruption()
        elif self.is_abandoned:
            raise Stop
        elif number != BRANCH:
            self._consider(self._points.numbered[number])

    def between_turns(self, scheduler: WatchedScheduler) -> None:
        if not self._is_evaluating and not self.is_abandoned:
            self._consider(None)

    def _note_signal(self, signal: Signal) -> None:
        if self.goal.kind == "signal" and not (self.halt or self._due or signal.is_absorbed):
            self._due = (f"message #{signal.number}", signal.component)

    def _note_value(self, signal: Signal, type_names: frozenset[str]) -> None:
        for number in self._breakpoints.matching(signal.step.value, type_names):
            self._due = (f"breakpoint {number}, message #{signal.number}", signal.component)

    def _forget_due(self) -> None:
        self._due = None

    def _note_end(self, _: TestcaseFinished) -> None:
        # A plug-in may fail a test case while it closes, when there is nothing left to stand in.
        self._failure = None
        self.session.has_stopped |= self._is_last_testcase

    def _note_verdict(self, event: VerdictSet) -> None:
        if event.judgement.verdict == "fail" and not (
            self._is_evaluating or event.moment.in_stand_in
        ):
            self._has_set_fail = bool(event.judgement.stack)
            if number := self._breakpoints.on_fail():
                reason = f"breakpoint {number}, fail\n{event.judgement.text}"
                self._due = (reason, event.moment.component)

    def after_verdict(self, component: Component | None, failure: Judgement | None) -> None:
        has_set_fail, self._has_set_fail = self._has_set_fail, False
        if self._is_evaluating or self.is_abandoned:
            return
        if failure and self.runs:
            me = component or self.components()[0]
            self._failure = Halt(0, "failure", (me.side.role, me.name), False, failure)
        # At once, since a failed expect has no next statement. An adapter's verdict has no stack.
        is_running = component is not None and component.greenlet is getcurrent()
        if is_running and (has_set_fail or (failure and failure.stack)):
            self._consider(None)

    def before_closing(self) -> None:
        if self._failure and not self.is_abandoned:
            self._consider(None)

    def _consider(self, point: Point | None) -> None:
        if not self._may_halt:
            if self.interruption.take():
                self._end_testcase()
            return
        self._count += 1
        self.message_log.end_statement()
        if self.script:
            if self.script[0].place == self._count:
                self._make(self.script.popleft())
            return
        if self._failure:
            is_asked_for = self._due and self._due[0].startswith("breakpoint")
            reason = self._due[0] if self._due and is_asked_for else self._failure.reason
            self._make(self._failure._replace(place=self._count, reason=reason))
            return
        reason = self._reason_at(point) if point else ""
        if reason or (point and self.interruption.is_due):
            me = self.program.names["me"]
            reason = "interrupted" if self.interruption.take() else reason
            self._make(Halt(self._count, reason, (me.side.role, me.name), True))
        elif self._due:
            self._make(Halt(self._count, self._due[0], ("mtc", self._due[1]), False))
        elif self.interruption.take():
            first = self.components()[0]
            self._make(Halt(self._count, "interrupted", (first.side.role, first.name), False))

    def _reason_at(self, point: Point) -> str:
        for number in self._breakpoints.at(point) if self._breakpoints.numbered else ():
            if reason := self._reason_of_breakpoint(number):
                return reason
        return "stopped" if self._is_at_goal(point) else ""

    def _reason_of_breakpoint(self, number: int) -> str:
        me, reason = self.program.names["me"], f"breakpoint {number}"
        if (condition := self._breakpoints.conditions.get(number)) is None:
            return reason
        call = self.calls_of(me)[0]
        try:
            with self.evaluating_as(me):
                return reason if condition.holds(call) else ""
        except Interrupted:
            return "interrupted"
        except Exception as error:
            return f"{reason}\nits condition has an error: {stack.explain(error, self.program)[0]}"

    def _is_at_goal(self, point: Point) -> bool:
        goal = self.goal
        if goal.component is None:
            return goal.kind == "enter" and point.routine.qualified_name == goal.routine
        me: Component = self.program.names["me"]
        if point.in_library and not goal.sees_library:
            return False
        if me is not goal.component:
            is_executed = goal.kind == "step" and me.side.run is not goal.component.side.run
            return me.side.role != "sut" and (is_executed or goal.component.state is not RUNNING)
        if goal.kind == "step":
            return True
        depth = sum(1 for _ in generated(sys._getframe(), self.program))
        return depth <= goal.depth - (goal.kind == "finish")

    def _make(self, halt: Halt) -> None:
        self.halt, self._due, self._failure = halt, None, None
        self.has_halted |= halt.reason != "failure"
        me: Component | None = getattr(getcurrent(), "component", None)
        seen = self.message_log.count
        for run in self.runs:
            run.stop_time()
        self.suspend()
        if me and self.message_log.count != seen:
            # It may have stood inside a snapshot, past the port that has now got a message.
            me.dropped = True

    def resume(self) -> None:
        self.halt = None
        for run in self.runs:
            run.let_time_pass()
        if self.runs and self.runs[-1].scheduler.finished:
            # The test case ended while it was stopped, so no further statement of it may run.
            self._suspended = None
        super().resume()

    def conclude(self, *, runs_to_end: bool) -> None:
        """Halt no more. Unlike abandoning, this gives the test case its verdict."""
        self._may_halt = False
        if not runs_to_end:
            self._end_testcase()
        self.resume()

    def _end_testcase(self) -> None:
        self._is_last_testcase = self.session.has_stopped = True
        self.runs[-1].scheduler.finish()

    # ---- While it is stopped

    def serve_adapters(self) -> None:
        for run in self.runs:
            run.serve_adapters()

    @contextmanager
    def evaluating_as(self, me: Component) -> Iterator[None]:
        """Let the prompt run code as a stopped component, which is then left as it was."""
        state = vars(me)
        before = {name: getattr(me, name) for name in (*_OF_THE_SNAPSHOT, *_OF_THE_TURN)}
        state.update(wait=_refuse_to_wait, pause=self._mind_interruption)
        me.tried = []
        self._is_evaluating = True
        try:
            with self.acting_as(me):
                yield
        finally:
            self._is_evaluating = False
            self.message_log.end_statement()
            del state["wait"], state["pause"]
            for name, each in before.items():
                setattr(me, name, each)

    def _mind_interruption(self) -> int:
        if self.interruption.take():
            raise Interrupted
        return FUEL


def _refuse_to_wait(*_: bool) -> NoReturn:
    raise RunError("this would wait, and nothing can while the test case is stopped")
