"""Holds the executions of one process, on one scheduler and one network."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any, Protocol

from pyttcn.interpreter.events import Judgement, RuleBroken
from pyttcn.interpreter.load.execution import Execution
from pyttcn.interpreter.runtime.component import RUNNING
from pyttcn.interpreter.runtime.program import Routine
from pyttcn.interpreter.runtime.side import Side
from pyttcn.interpreter.runtime.testcase import Run
from pyttcn.interpreter.runtime.violations import Violations
from pyttcn.interpreter.session.execution import Session
from pyttcn.interpreter.values.types import BUILT_IN, Type

if TYPE_CHECKING:
    from pyttcn.interpreter.plugins.contract import Environment, Violation

_MOST_TURNS = 1000


class Observer(Protocol):
    def ended(self, execution: Execution, judgement: Judgement) -> None: ...

    def timed(self, name: str, seconds: float, is_main: bool) -> None: ...

    def found(self, finding: RuleBroken, is_unclaimed: bool) -> None:
        """With `is_unclaimed`, it would have failed an execution that has already ended."""


class _Host(Run):
    """It outlives the executions, and runs their stand-in."""

    stand_ins_state: dict[str, Any] | None = None
    """A stand-in that starts anew finds its addresses still open."""

    def new_side(self, role: str, main: Type, system: Type) -> Side:
        side = super().new_side(role, main, system)
        side.shared = self.stand_ins_state = self.stand_ins_state or side.shared
        return side

    def note_root_ended(self, side: Side) -> None:
        if side.role == "sut":
            super().note_root_ended(side)


class _Findings(Violations):
    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self._engine = engine

    def add(self, side: Side, violation: Violation) -> None:
        event, counts = RuleBroken(side.moment(side.root), violation), violation.verdict != "none"
        execution = self._engine.holder_of(violation.packet) if counts else None
        if execution:
            execution.record(Judgement(violation.verdict, event.text), execution.sides[0].root)
        self._engine.observer.found(event, counts and not execution)


class Engine:
    """It is the `plugin.Load`."""

    def __init__(
        self,
        session: Session,
        routines: Sequence[Routine],
        observer: Observer,
        numbers: tuple[int, int] = (1, 1),
    ) -> None:
        """`routines` are the rows of one test case. `numbers` are the first and the step."""
        self._session, self.observer = session, observer
        self._rows = [(each, session.behaviour_of(each)) for each in routines]
        self._first, self._step = numbers
        self._number = self._first
        self.host = host = _Host(
            session.program, session.settings, session.events, routines[0].name
        )
        host.series += f" load {self._number}"
        host.violations = _Findings(self)
        self.scheduler, self.clock = host.scheduler, host.scheduler.clock
        nothing = BUILT_IN["component"]
        self.environment = Side(host, "mtc", nothing, nothing)
        self.environment.load = self
        host.sides.append(self.environment)
        self.active: dict[Execution, None] = {}
        self.repeats = 0
        self.last_traced: Execution | None = None
        self.answers = False
        self.is_listening = False
        self.on_call: Callable[[], Execution | None] = lambda: None
        self._retired: list[Execution] = []
        self._stand_in: Side | None = None

    def start_stand_in(self) -> None:
        """One serves all executions. If it has ended, as after a call, it starts anew."""
        routine, last, host = self._session.stand_in, self._stand_in, self.host
        if routine is None or (last and (last.root.state is RUNNING or last.running)):
            return
        if last:
            last.close()
            host.sides.remove(last)
        host.launch("sut", routine, self._session.behaviour_of(routine))
        self._stand_in = host.sides[-1]

    def start(self, *, is_counted: bool = True) -> Execution:
        if self._stand_in:
            self.start_stand_in()
        routine, behaviour = self._rows[(self._number - 1) % len(self._rows)]
        execution = Execution(self, routine, self._number)
        if is_counted:
            self._number += self._step
            self.active[execution] = None
        else:
            execution.is_counted = False
        execution.launch("mtc", routine, behaviour)
        if timeout := self.host.settings.timeout:
            reason = f"the execution did not end within the --timeout of {timeout:g} s"
            execution.alarm = self.clock.call_later(timeout, partial(execution.end_with, reason))
        return execution

    def run(self) -> Judgement:
        """Until `host.finish`. The verdict is error if something outside the executions failed."""
        return self.host.complete()

    def retire(self, execution: Execution) -> None:
        if not self._retired:
            self.clock.call_later(0, self.close_retired)
        self._retired.append(execution)

    def close_retired(self) -> None:
        retired, self._retired = self._retired, []
        for execution in retired:
            judgement = execution.close()
            if execution.is_counted:
                del self.active[execution]
                self.observer.ended(execution, judgement)
            execution.discard()

    def abort(self, reason: str) -> None:
        for execution in list(self.active):
            execution.end_with(reason)
        self.close_retired()

    def holder_of(self, packet: Any) -> Execution | None:
        """The execution that has traced it, if that is still under way."""
        for execution in (self.last_traced,), self.active:
            for each in execution:
                if each in self.active and any(e[2].data is packet.data for e in each.packets):
                    return each
        return None

    # ---- For plug-ins

    def numbers(self) -> Iterator[int]:
        return count(self._first, self._step)

    def note_time(
        self, environment: Environment, name: str, seconds: float, *, is_main: bool = False
    ) -> None:
        execution = _execution_of(environment)
        if execution.is_counted:
            if is_main and execution.response_time is None:
                execution.response_time = seconds
            self.observer.timed(name, seconds, is_main)

    def note_listening(self) -> None:
        self.is_listening = True

    def answer(self) -> Environment | None:
        execution = self.on_call()
        if execution is None:
            return None
        (side,) = execution.sides
        self.scheduler.run_ready(len(self.scheduler.ready) + _MOST_TURNS)
        return side


def _execution_of(environment: Any) -> Execution:
    execution: Execution = environment.run
    return execution
