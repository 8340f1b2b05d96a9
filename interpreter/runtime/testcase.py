"""One execution of a test case or a control part, from the first statement to the verdict."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import cached_property, partial
from typing import TYPE_CHECKING

from pyttcn.interpreter.configuration.settings import Settings
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import (
    VERDICTS,
    Events,
    FailedEarly,
    Judgement,
    Moment,
    PacketSeen,
    VerdictSet,
)
from pyttcn.interpreter.network.clock import RealClock, VirtualClock
from pyttcn.interpreter.plugins import discovery
from pyttcn.interpreter.runtime import connections, failures, stack
from pyttcn.interpreter.runtime.component import Behaviour, Component
from pyttcn.interpreter.runtime.figures import Figures
from pyttcn.interpreter.runtime.queue_sizes import QueueSizes
from pyttcn.interpreter.runtime.scheduler import Scheduler
from pyttcn.interpreter.runtime.side import Side
from pyttcn.interpreter.runtime.violations import Violations
from pyttcn.interpreter.values.types import BUILT_IN, Type

if TYPE_CHECKING:
    from random import Random

    from pyttcn.interpreter.network.contract import Network
    from pyttcn.interpreter.plugins.contract import Packet
    from pyttcn.interpreter.runtime.program import Program, Routine

_LAST_TURNS = 1000
"""When the MTC ends, components that are ready still get their turn, so no verdict is lost."""
_LEAST_TO_CLOSE = 5.0
"""Seconds for the adapters to let go, however short the --timeout."""


class Run:
    def __init__(
        self,
        program: Program,
        settings: Settings,
        events: Events,
        name: str,
        host: Run | None = None,
    ) -> None:
        """The executions of a load run side by side, on the scheduler of their `host`."""
        self.program = program
        self.settings = settings
        self.events = events
        self.name = name
        self.series = name
        """What its random numbers depend on. Each row of a table is a series of its own."""
        self.scheduler: Scheduler = host.scheduler if host else self.new_scheduler()
        if host is None:
            self.scheduler.on_deadlock = self._deadlock
        self.judgement = Judgement("none")
        self.stand_in_judgement: Judgement | None = None
        self._first_failure: tuple[Judgement, Component] | None = None
        self._spared: dict[Component, None] = {}
        """Those that need not give up after it: they have failed, or have given up already."""
        self.violations: Violations = host.violations if host else Violations()
        self.figures: Figures = host.figures if host else Figures()
        self.queue_sizes: QueueSizes = host.queue_sizes if host else QueueSizes()
        self.sides: list[Side] = []
        self.execute: Callable[[Behaviour, float | None], str] | None = None
        """How a control part runs a test case."""
        self._started = self.scheduler.clock.now()
        self._has_ended_by_itself = False

    @cached_property
    def _watching(self) -> ExitStack:
        return ExitStack()

    def new_scheduler(self) -> Scheduler:
        clock = VirtualClock() if self.settings.simulate else RealClock()
        return Scheduler(clock, self.program.names)

    def new_side(self, role: str, main: Type, system: Type) -> Side:
        return Side(self, role, main, system)

    def watchdog(self, seconds: float) -> AbstractContextManager[None]:
        from pyttcn.interpreter.runtime.watchdog import watching

        return watching(seconds)

    def elapsed(self) -> float:
        return self.scheduler.clock.now() - self._started

    def new_random(self, purpose: str) -> Random:
        from random import Random

        repeats = self.program.repeats.get(self.series, 0)
        return Random(f"{self.settings.seed} {self.series} {repeats} {purpose}")

    def network(self) -> Network:
        scheduler = self.scheduler
        if scheduler.network is None and self.settings.simulate:
            from pyttcn.interpreter.network.simulated import SimulatedNetwork

            random = self.new_random("network")
            scheduler.network = SimulatedNetwork(scheduler.clock, random, self.settings.network)
        elif scheduler.network is None:
            from pyttcn.interpreter.network.sockets import SocketNetwork

            scheduler.network = SocketNetwork(scheduler.clock)
        return scheduler.network

    def network_of(self, side: Side) -> Network:
        network, tamper = self.network(), self.settings.tamper
        if tamper is None:
            return network
        from pyttcn.interpreter.network.simulated import SimulatedNetwork
        from pyttcn.interpreter.network.tampered import TamperedNetwork

        assert isinstance(network, SimulatedNetwork)
        fail = partial(self.fail_by, component=None)
        return TamperedNetwork(network, side.clock, tamper, fail, of_stand_in=side.role == "sut")

    @property
    def traces_packets(self) -> bool:
        return self.events.wanted(PacketSeen)

    def trace(self, component: Component, packet: Packet, adapter: type) -> None:
        self.program.secret_patterns.look_at(packet.data)
        # Every message comes this way, and a named tuple's own constructor takes twice as long.
        when = self.elapsed(), component.name, component.side.role == "sut"
        moment = tuple.__new__(Moment, when)
        self.events.emit(tuple.__new__(PacketSeen, (moment, packet, adapter)))

    # ---- Running

    def finish(self) -> None:
        self.scheduler.finish()

    def launch(self, role: str, routine: Routine | None, behaviour: Behaviour) -> None:
        nothing = BUILT_IN["component"]
        main = self.program.type(routine.runs_on) if routine and routine.runs_on else nothing
        system = self.program.type(routine.system) if routine and routine.system else None
        side = self.new_side(role, main, system or main)
        self.sides.append(side)
        side.root.launch(Behaviour(self._equipped, (side, system, behaviour)))
        if role == "sut":
            # The stand-in listens before the test begins.
            listen = partial(self._guarded, lambda: self.scheduler.run_ready(_LAST_TURNS))
            self._within(self.settings.timeout, listen)

    def _equipped(self, side: Side, system: Type | None, behaviour: Behaviour) -> None:
        side.equip(side.system)
        side.equip(side.root)
        for port in side.root.ports:
            port.maps_itself = system is None
        behaviour.call()

    def complete(self, limit: float | None = None, timeout: float | None = None) -> Judgement:
        """`limit` is on the test case's own clock, `timeout` on the wall clock."""
        scheduler = self.scheduler
        began, its_limit = scheduler.clock.now(), f"its time limit of {limit} s"
        if limit is not None:
            scheduler.clock.call_later(limit, lambda: self._overdue(its_limit))
        try:
            self._within(timeout, self._run_to_end)
            # A component that never paused gave the alarm no chance to ring.
            if limit is not None and scheduler.clock.now() > began + limit:
                self._overdue(its_limit)
        finally:
            self._within(timeout and max(timeout, _LEAST_TO_CLOSE), self._close)
        return self._with_remarks(self.judgement)

    def _run_to_end(self) -> None:
        scheduler = self.scheduler
        self._guarded(scheduler.run)
        if self._has_ended_by_itself and self.judgement.verdict != "error":
            scheduler.finished = False
            self._guarded(lambda: scheduler.run_ready(_LAST_TURNS))

    def _within(self, timeout: float | None, step: Callable[[], None]) -> None:
        if timeout is None:
            step()
            return
        from pyttcn.interpreter.runtime.watchdog import Overdue

        scheduler, limit = self.scheduler, f"the --timeout of {timeout:g} s"
        scheduler.on_deadline = lambda: self._overdue(limit)
        try:
            with self._watching:
                self._start_timeout(timeout)
                step()
            scheduler.check_deadline()
        except Overdue as overdue:
            frames = stack.at_raise(overdue, self.program)
            self.record(Judgement("error", self._lateness(limit), (), frames), None)
            scheduler.finish()

    def _start_timeout(self, timeout: float) -> None:
        self.scheduler.deadline = time.monotonic() + timeout
        self._watching.enter_context(self.watchdog(timeout))

    @contextmanager
    def timeout_suspended(self) -> Iterator[None]:
        """A control part's --timeout is off during each test case, and starts anew after it."""
        self._watching.close()
        self.scheduler.deadline = None
        try:
            yield
        finally:
            if self.settings.timeout is not None:
                self._start_timeout(self.settings.timeout)

    def _guarded(self, step: Callable[[], object]) -> None:
        """Run the scheduler. What it calls besides components are the plug-ins' callbacks."""
        try:
            step()
        except stack.InternalError:
            raise
        except RunError as error:
            self.fail_by(error, None)
        except BaseException as error:
            if discovery.is_own(error):
                raise
            self.fail_by(discovery.blame_callback(error), None)

    def _close(self) -> None:
        self.scheduler.finish()
        try:
            for callback in [each for side in self.sides for each in side.callbacks_at_end]:
                self._guarded(callback)
            for side in reversed(self.sides):
                side.close()
        finally:
            self.scheduler.spare_greenlets.clear()
            if self.scheduler.network:
                self._guarded(self.scheduler.network.close)

    def note_root_ended(self, side: Side) -> None:
        if side is not self.sides[-1] or (side.role == "sut" and self.settings.sut):
            connections.release(side.root)
        elif not self.scheduler.finished:
            self._has_ended_by_itself = side.root.has_returned
            self.scheduler.finish()

    # ---- The verdict

    def record(self, judgement: Judgement, component: Component | None) -> None:
        """A verdict never improves, and the first reason for the worst one is kept."""
        if judgement.verdict != "pass" and (judgement.reason or judgement.details):
            from pyttcn.interpreter.runtime.failure_masking import masked_judgement

            judgement = masked_judgement(judgement, self.program)
        if component:
            self.events.emit(VerdictSet(component.side.moment(component), judgement))
        if component and component.side.role == "sut" and judgement.verdict != "error":
            if judgement.verdict in ("inconc", "fail"):
                self.stand_in_judgement = self.stand_in_judgement or judgement
            return
        if VERDICTS.index(judgement.verdict) > VERDICTS.index(self.judgement.verdict):
            self.judgement = judgement
        if component and judgement.verdict in ("inconc", "fail"):
            self._note_failure(judgement, component)

    def _note_failure(self, judgement: Judgement, component: Component) -> None:
        gives_up = self.settings.gives_up_after_failure
        if gives_up:
            self._spared[component] = None
        if self._first_failure:
            return
        self._first_failure = judgement, component
        if self.events.wanted(FailedEarly):
            # The alarm rings only if the test case has not ended once everything waits.
            event = FailedEarly(component.side.moment(component), judgement)
            self.scheduler.clock.call_later(0, partial(self.events.emit, event))
        for each in component.side.everyone() if gives_up else ():
            each.wake()

    def must_give_up(self, component: Component) -> bool:
        """Whether another component's failure has made this one's wait pointless."""
        if self._first_failure is None or not self.settings.gives_up_after_failure:
            return False
        return component not in self._spared and component.side is self._first_failure[1].side

    def note_giving_up(self, component: Component) -> None:
        """What it waits for from now on is its postamble."""
        if self.must_give_up(component):
            self._spared[component] = None

    def fail_by(self, error: Exception, component: Component | None) -> None:
        reason, frames = stack.explain(error, self.program)
        self.record(
            Judgement("error", reason, (), frames, component.name if component else ""), component
        )
        self.finish()

    def _overdue(self, what: str) -> None:
        self._stuck(self._lateness(what))

    def _lateness(self, limit: str) -> str:
        if self.execute:
            return f"the control part neither ended nor executed a test case within {limit}"
        subject = "the test case" if self.name else "working out the modules' constants"
        return f"{subject} did not end within {limit}"

    def _deadlock(self) -> None:
        self._stuck("deadlock: every component waits, and nothing can happen any more")

    def _stuck(self, reason: str) -> None:
        everyone = [each for side in reversed(self.sides) for each in side.everyone()]
        frames = stack.of_component(everyone[0], self.program)
        details = failures.who_waits(everyone, self.program)
        self.record(Judgement("error", reason, details, frames), None)
        self.finish()

    def _with_remarks(self, judgement: Judgement) -> Judgement:
        if judgement.verdict == "pass":
            return judgement
        remarks = []
        first, failed = self._first_failure or (judgement, None)
        if failed and first is not judgement and failed.name != judgement.component:
            where = f" at {stack.own_frame(first.stack).place}" if first.stack else ""
            remarks.append(f"it began when {failed} set {first.verdict}{where}: {first.reason}")
            remarks += (f"  {each}" for each in first.details if not stack.is_library(each))
        if theirs := self.stand_in_judgement:
            where = f" at {stack.own_frame(theirs.stack).place}" if theirs.stack else ""
            remarks.append(f"the stand-in set {theirs.verdict}{where}: {theirs.reason}")
        if self.settings.simulate and self.settings.network and self.scheduler.network:
            remarks.append(f"--seed {self.settings.seed} repeats this run")
        reason = judgement.reason or ("no verdict was set" if judgement.verdict == "none" else "")
        return judgement._replace(reason=reason, details=(*judgement.details, *remarks))
