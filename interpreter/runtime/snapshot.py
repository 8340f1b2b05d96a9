"""Waiting for one of several alternatives, and defaults (clauses 20.1 and 20.5)."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from itertools import chain
from math import inf
from types import FunctionType
from typing import TYPE_CHECKING, Any, Self

from greenlet import getcurrent, greenlet

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.runtime.scheduler import Scheduler
from pyttcn.interpreter.values.prepared import Instance, Outline

if TYPE_CHECKING:
    from pyttcn.interpreter.network.clock import Alarm

Site = tuple[str, int, int, str]
"""The file, line, column and text of an operation."""

Attempt = tuple[Any, Site, Any, Any, Any]
"""What was asked (a port, timer or component) and where; for a port, also the message at its
head, and the type and template that it did not match. Specialised code has two shorter forms,
which `Waiter.attempts` writes out: an outline and its operands for the type and template, and a
list of ports, alone or with the port that it ends before, and the heads of their queues."""

_Branch = Generator[bool, None, int | None]

# What an altstep returns.
NO_MATCH, MATCHED, REPEAT, BREAK = range(4)

FUEL = 1024
"""How many turns of a loop a component takes before the others get theirs."""


class Default:
    __slots__ = ("altstep", "attempt")

    def __init__(self, altstep: Callable[..., int], arguments: tuple[Any, ...]) -> None:
        self.altstep = altstep
        self.attempt: Callable[[], int] = altstep
        """The altstep with its arguments as defaults, since Python makes such a call fastest."""
        if arguments:
            self.attempt = FunctionType(altstep.__code__, altstep.__globals__, None, arguments)

    def __str__(self) -> str:
        return f"default {self.altstep.__name__}"


def _refuse_snapshot() -> float:
    raise RunError("not supported: waiting in an initial value of a parallel test component")


class Waiter:
    """The part of a component that takes turns with the others."""

    # With these in its dict too, a component would have more than Python reads quickly.
    __slots__ = (
        *("scheduler", "own", "of_library", "greenlet", "defaults", "tried", "received", "now"),
        *("wake_at", "skips_defaults", "dropped", "is_waiting", "fuel", "frozen"),
        *("has_expected", "clock_time", "_snapshot_time", "_alarm", "_alarm_at"),
    )

    def __init__(self, scheduler: Scheduler) -> None:
        self.scheduler = scheduler
        self.own: dict[str, Any] = {}
        """The variables, constants, timers and ports of its component type."""
        self.of_library: Any = self.own
        """The same, as the code of a library sees them."""
        self.greenlet: greenlet | None = None
        self.defaults: tuple[Default, ...] = ()
        """The newest first."""
        self.tried: list[Attempt] = []
        self.received: Any = None
        self.now: float | None = 0.0
        """The time of the snapshot, or None until a timer needs it."""
        self.wake_at = inf
        """When the first timer that was asked in this snapshot expires."""
        self.skips_defaults = False
        self.dropped = False
        """Set when a trigger has dropped a message, so that the snapshot is out of date."""
        self.is_waiting = False
        self.has_expected = False
        """Only `expect` asks when a message came, and only if that was after it began."""
        self.clock_time = self._snapshot_time = scheduler.clock.now
        self._alarm: Alarm | None = None
        self._alarm_at = inf
        self.fuel = FUEL
        """What is left of its turn."""
        self.frozen = 0
        """How many calls inside a snapshot are under way. Meanwhile a loop does not pause."""

    def snapshot(self) -> None:
        self.fuel -= 1
        if self.fuel < 0:
            self.pause()
        self.tried = []
        clock_time = self._snapshot_time
        self.now = clock_time()
        self.wake_at = inf
        self.skips_defaults = self.dropped = False

    def complete_snapshot(self) -> None:
        """Specialised code begins a snapshot with its fuel and `tried`, which is all that ports
        need. The rest is done when it comes to something else, here or in `wait`."""
        clock_time = self._snapshot_time
        self.now = clock_time()
        self.wake_at = inf
        self.skips_defaults = self.dropped = False

    def attempts(self) -> list[Attempt]:
        """The alternatives that have not matched in this snapshot."""
        found: list[Attempt] = []
        for subject, site, message, of, template in self.tried:
            if type(of) is Outline:
                built = Instance()
                built.outline, built.operands = of, template
                found.append((subject, site, message, of.of, built))
            elif type(message) is dict and type(subject) is not str:
                ports, stop = subject if type(subject) is tuple else (subject, None)
                for port in ports[: ports.index(stop)] if stop else ports:
                    head = message.get(port)
                    idle = port, site, None, None, None
                    found.append((port, site, head, of, template) if head else idle)
            else:
                found.append((subject, site, message, of, template))
        return found

    def wait(self, uses_defaults: bool = True, is_complete: bool = True) -> bool:
        """No alternative matched. True if a default ends the alt; else take a new snapshot."""
        if not is_complete:
            self.now = self._snapshot_time() if self.frozen else None
            self.wake_at = inf
            self.skips_defaults = self.dropped = False
        if self.defaults and uses_defaults and not (self.skips_defaults or self.dropped):
            for default in self.defaults:
                attempt = default.attempt
                if outcome := attempt():
                    return outcome != REPEAT
                if self.dropped:
                    break
            self.received = None  # Or each of many calls that are held would keep a message.
        if self.dropped:
            return False
        wake_at = self.wake_at
        # An alarm that is too early only costs a snapshot, so a guard timer keeps its first one.
        if wake_at < self._alarm_at or (self._alarm and wake_at == inf):
            self._set_alarm(wake_at)
        self.is_waiting = True
        self.fuel = FUEL
        scheduler = self.scheduler
        ready = scheduler.ready
        # One that has not begun must begin on the hub, or the stacks would pile up.
        if ready and scheduler.spare_turns and not scheduler.finished and ready[0].greenlet:
            scheduler.spare_turns -= 1
            successor, names = ready.popleft(), scheduler.names
            names["me"] = successor
            names["own"] = successor.own
            successor.greenlet.switch()  # type: ignore[union-attr]
        else:
            scheduler.hub.switch()
        return False

    def suspend(self, start: Callable[[Callable[..., None]], object]) -> tuple[Any, ...]:
        """Let the others go on until the function that `start` is given has been called."""
        results: list[tuple[Any, ...]] = []

        def resume(*arguments: Any) -> None:
            results.append(arguments)
            self.wake()

        start(resume)
        while not results:
            self.is_waiting, self.tried = True, []
            self.scheduler.hub.switch()
        return results[0]

    def try_defaults(self) -> int:
        for default in self.defaults:
            outcome = default.attempt()
            if outcome or self.dropped:
                return outcome
        return NO_MATCH

    def wake(self) -> None:
        if self.is_waiting:
            self.is_waiting = False
            self.scheduler.ready.append(self)  # type: ignore[arg-type]

    def _set_alarm(self, when: float) -> None:
        if self._alarm:
            self._alarm.cancel()
        self._alarm_at = when
        self._alarm = None if when == inf else self.scheduler.clock.call_at(when, self._ring)

    def _ring(self) -> None:
        self._alarm, self._alarm_at = None, inf
        self.wake()

    def forget_waiting(self) -> None:
        self._set_alarm(inf)
        if self.greenlet is not None and self.greenlet is not getcurrent() and not self.is_waiting:
            with suppress(ValueError):
                self.scheduler.ready.remove(self)  # type: ignore[arg-type]
        self.greenlet = None
        self.is_waiting, self.frozen = False, 0
        self.defaults, self.tried, self.received = (), [], None

    def pause(self) -> int:
        """Let the others, time and the network go on. Returns new fuel for the caller's loop."""
        scheduler = self.scheduler
        self.fuel = FUEL
        if self.frozen:
            scheduler.check_deadline()
            if not scheduler.finished:
                return FUEL
        scheduler.is_busy = True
        scheduler.ready.append(self)  # type: ignore[arg-type]
        scheduler.hub.switch()
        return FUEL

    def paced(self, first: int, stop: int, step: int) -> Iterable[int]:
        """The numbers of a counting loop, with pauses that cost the loop's body nothing."""
        count = (stop - first) // step
        if count > 4 * FUEL:
            return chain.from_iterable(self._stretches(first, stop, step))
        self.fuel -= count if count > 0 else 0
        if self.fuel < 0:
            self.pause()
        return range(first, stop, step)

    def _stretches(self, first: int, stop: int, step: int) -> Iterable[range]:
        length = 4 * FUEL * step
        for start in range(first, stop, length):
            yield range(
                start, min(start + length, stop) if step > 0 else max(start + length, stop), step
            )
            self.pause()

    def before_its_turn(self, step: Callable[[Self], None]) -> None:
        """Run a step on its creator's greenlet, where it can neither pause nor wait."""
        clock_time, self._snapshot_time, self.frozen = self._snapshot_time, _refuse_snapshot, 1
        step(self)
        self._snapshot_time, self.frozen = clock_time, 0

    def freeze(self) -> Waiter:
        """Generated code calls `me.freeze().thawed(f(...))` for a function inside a snapshot."""
        self.frozen += 1
        return self

    def thawed(self, result: Any) -> Any:
        self.frozen -= 1
        return result

    def run_altstep(self, altstep: Callable[..., int], arguments: tuple[Any, ...]) -> None:
        while True:
            self.snapshot()
            outcome = altstep(*arguments)
            if outcome != REPEAT and (outcome or self.wait()):
                return

    def interleave(
        self, branches: list[_Branch], uses_defaults: bool, is_altstep: bool = False
    ) -> int | None:
        """Clause 20.4. A branch yields whether it got further; what it returns leaves them all.

        An altstep begins in its caller's snapshot, and gives None if no branch matches in that.
        """
        while branches:
            if not is_altstep:
                self.snapshot()
            for branch in branches:
                try:
                    if next(branch):
                        break
                    if self.dropped:
                        if is_altstep:
                            return None
                        break
                except StopIteration as ended:
                    if ended.value:
                        return int(ended.value)
                    branches.remove(branch)
                    break
            else:
                if is_altstep:
                    return None
                if self.wait(uses_defaults):
                    break
            is_altstep = False
        return 0

    def inner_interleave(self, branches: list[_Branch]) -> Generator[bool, None, int]:
        """An interleave inside a branch of another. It waits by yielding, as that branch does."""
        got_further = True
        while branches:
            yield got_further
            for branch in branches:
                try:
                    got_further = next(branch)
                except StopIteration as ended:
                    if ended.value:
                        return int(ended.value)
                    branches.remove(branch)
                    got_further = True
                if got_further or self.dropped:
                    break
        return 0
