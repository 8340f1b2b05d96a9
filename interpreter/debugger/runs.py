"""The run time's own classes, extended so that they ask an `Execution` before they go on."""

from __future__ import annotations

import time
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import TYPE_CHECKING

from greenlet import getcurrent

from pyttcn.interpreter.configuration.settings import Settings
from pyttcn.interpreter.debugger.clocks import SteppedClock, StoppableClock
from pyttcn.interpreter.events import Events, Judgement
from pyttcn.interpreter.network.clock import Clock
from pyttcn.interpreter.runtime.component import Component, Stop
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.runtime.scheduler import Scheduler
from pyttcn.interpreter.runtime.side import Side
from pyttcn.interpreter.runtime.testcase import Run
from pyttcn.interpreter.values.types import Type

if TYPE_CHECKING:
    from pyttcn.interpreter.debugger.execution import Execution


class WatchedScheduler(Scheduler):
    longest_sleep = 0.05
    """So that Ctrl-C is noticed."""

    def __init__(self, execution: Execution, is_simulated: bool) -> None:
        clock = SteppedClock(self.between_turns) if is_simulated else StoppableClock()
        super().__init__(clock, execution.program.names)
        self._execution = execution
        self.after_turn = self.between_turns

    def between_turns(self) -> None:
        if not self.finished:
            self._execution.between_turns(self)

    def check_deadline(self) -> None:
        super().check_deadline()
        self.between_turns()

    def finish(self) -> None:
        if self._execution.may_finish():
            super().finish()

    def poll(self) -> None:
        self._poll(False)

    def _idle(self) -> None:
        if not self.finished and not self._execution.rest(self):
            super()._idle()


class _WatchedSide(Side):
    @property
    def clock(self) -> Clock:
        return _of_adapters(self.scheduler.clock)


def _of_adapters(clock: Clock) -> Clock:
    return clock.of_adapters if isinstance(clock, StoppableClock) else clock


class WatchedRun(Run):
    def __init__(
        self, execution: Execution, program: Program, settings: Settings, events: Events, name: str
    ) -> None:
        self._execution = execution
        self._stopped_at: float | None = None
        super().__init__(program, settings, events, name)

    def new_scheduler(self) -> Scheduler:
        return WatchedScheduler(self._execution, self.settings.simulate)

    def new_side(self, role: str, main: Type, system: Type) -> Side:
        if not self.sides:
            self._execution.runs.append(self)
        side = _WatchedSide(self, role, main, system)
        self._execution.adopt(side)
        return side

    def watchdog(self, seconds: float) -> AbstractContextManager[None]:
        """Time stands still at a stop, and Ctrl-C ends any statement."""
        return nullcontext()

    def elapsed(self) -> float:
        """Messages pass while a run is stopped, so they are stamped with the time of the world."""
        return _of_adapters(self.scheduler.clock).now() - self._started

    def complete(self, limit: float | None = None, timeout: float | None = None) -> Judgement:
        try:
            return super().complete(limit, timeout)
        finally:
            self.scheduler.finished = True
            self._execution.runs.remove(self)

    def _close(self) -> None:
        self._execution.before_closing()
        super()._close()

    @property
    def has_failed(self) -> bool:
        return self.judgement.verdict not in ("none", "pass")

    def record(self, judgement: Judgement, component: Component | None) -> None:
        before = self.judgement
        super().record(judgement, component)
        is_worse = self.has_failed and self.judgement is not before
        self._execution.after_verdict(component, self.judgement if is_worse else None)

    def fail_by(self, error: Exception, component: Component | None) -> None:
        if component is None or component.greenlet is not getcurrent():
            super().fail_by(error, component)
            return
        self._execution.errors[component] = error
        # The run may be closed while it stands here, where the component no longer catches Stop.
        with suppress(Stop):
            super().fail_by(error, component)
        del self._execution.errors[component]

    def stop_time(self) -> None:
        self._stopped_at = time.monotonic()
        if isinstance(self.scheduler.clock, StoppableClock):
            self.scheduler.clock.stop()

    def let_time_pass(self) -> None:
        scheduler = self.scheduler
        if scheduler.deadline is not None and self._stopped_at is not None:
            scheduler.deadline += time.monotonic() - self._stopped_at
        self._stopped_at = None
        if isinstance(scheduler.clock, StoppableClock):
            scheduler.clock.go_on()

    def serve_adapters(self) -> None:
        """While stopped. A simulated network stands still with everything else."""
        clock, network = self.scheduler.clock, self.scheduler.network
        if isinstance(clock, StoppableClock):
            if network:
                self._guarded(lambda: network.wait(0))
            self._guarded(clock.of_adapters.ring_due)
