"""The debugger as its user sees it: one run, the frame in focus, and the halts so far."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from pyttcn.interpreter.debugger.execution import Interrupted
from pyttcn.interpreter.debugger.frames import Call, Holders
from pyttcn.interpreter.debugger.stepping import Goal, Halt, Stepper
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.runtime.component import Component, Stop
from pyttcn.interpreter.session.execution import Session


class _Visit(NamedTuple):
    """Code that was run at a halt. It may have changed something, so a replay runs it again."""

    component: tuple[str, str]
    level: int
    code: Callable[[Holders], Any]
    wakes: bool


class Debugger:
    def __init__(
        self, new_stepper: Callable[[], Stepper], job: Callable[[Session], object]
    ) -> None:
        self._new_stepper, self._job = new_stepper, job
        self.stepper = new_stepper()
        self.level = 0
        """Which call is in focus, from the inside out."""
        self._component: Component | None = None
        self._history: list[tuple[Halt, list[_Visit]]] = []
        self._earlier_repeats = self.stepper.program.repeats.copy()

    @property
    def is_stopped(self) -> bool:
        return self.stepper.is_under_way

    @property
    def component(self) -> Component:
        assert self._component
        return self._component

    @property
    def calls(self) -> list[Call]:
        return self.stepper.calls_of(self.component)

    @property
    def call(self) -> Call | None:
        return next(iter(self.calls[self.level :]), None)

    def begin(self, stop_in: str | None) -> None:
        self.stepper.goal = Goal("enter", routine=stop_in) if stop_in else Goal("continue")
        self.stepper.begin(self._job)
        self._note_halt()

    def go(self, kind: str) -> None:
        goal, call = Goal(kind), self.call
        if kind in ("step", "next", "finish"):
            in_library = bool(call and call.point and call.point.in_library)
            goal = Goal(kind if call else "step", self.component, call.depth if call else 0)
            goal = goal._replace(sees_library=in_library)
        self.stepper.goal = goal
        self.stepper.resume()
        self._note_halt()

    def _note_halt(self) -> None:
        if self.is_stopped and (halt := self.stepper.halt):
            self._history.append((halt, []))
            self._stand_at(halt)

    def _stand_at(self, halt: Halt) -> None:
        self.focus(self._find(halt.component))
        if halt.is_before_statement:
            self.level = 0

    def _find(self, key: tuple[str, str]) -> Component:
        everyone = self.stepper.components()
        return next((each for each in everyone if (each.side.role, each.name) == key), everyone[0])

    def focus(self, component: Component) -> None:
        """On the innermost call that is not the library's."""
        self._component = component
        own = (i for i, each in enumerate(self.calls) if each.point and not each.point.in_library)
        self.level = next(own, 0)

    def evaluate(self, code: Callable[[Holders], Any], *, wakes: bool) -> Any:
        """Run code in the call in focus. With `wakes`, a waiting alt is looked at again."""
        visit = _Visit((self.component.side.role, self.component.name), self.level, code, wakes)
        visits = self._history[-1][1]
        visits.append(visit)
        try:
            return self._pay(visit)
        except Interrupted:
            # It might never end.
            visits.pop()
            raise

    def _pay(self, visit: _Visit) -> Any:
        me = self._find(visit.component)
        calls = self.stepper.calls_of(me)[visit.level :]
        try:
            with self.stepper.evaluating_as(me):
                return visit.code(calls[0].holders if calls else {})
        finally:
            if visit.wakes:
                me.wake()

    def back(self) -> None:
        """Run again from the start, up to the halt before this one."""
        if not self.stepper.session.settings.simulate:
            raise UsageError("a real peer cannot be wound back: :back needs --simulate")
        if self.stepper.session.settings.tamper:
            raise UsageError("a tamper function cannot be wound back: leave out --tamper for :back")
        history = self._history[:-1] if self.is_stopped else self._history
        if not history:
            raise UsageError("there is no earlier stop")
        self.stepper.abandon()
        self.stepper.program.repeats = self._earlier_repeats.copy()
        self.stepper, self._history = self._new_stepper(), history
        self.stepper.script = deque(halt for halt, _ in history)
        self.stepper.begin(self._job)
        for index, (halt, visits) in enumerate(self._history):
            if index:
                self.stepper.resume()
            if not self.is_stopped:
                raise UsageError("the replay took another course, and ended before that stop")
            self._stand_at(halt)
            for visit in visits:
                # It failed in the same way the first time, and that was reported.
                with suppress(Exception, Stop, Interrupted):
                    self._pay(visit)
