"""Timers (clauses 12 and 23).

A timer is only a deadline. The clock hears of it when a component waits for it, so starting and
stopping cost nearly nothing, and a timer that nobody waits for hides no deadlock.
"""

from __future__ import annotations

from heapq import heappop, heappush
from math import inf
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import TimerChanged
from pyttcn.interpreter.runtime.component import Component, current_component
from pyttcn.interpreter.runtime.snapshot import Site
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.types import BUILT_IN, Type
from pyttcn.interpreter.values.unbound import UNBOUND


class Timer:
    __slots__ = ("__weakref__", "_is_listed", "deadline", "default", "duration", "name", "owner")

    def __init__(self, owner: Component, name: str, default: Any) -> None:
        self.owner = owner
        self.name = name
        self.default = None if default is UNBOUND or default is None else checked_duration(default)
        self.duration = 0.0
        self._is_listed = False
        self.deadline = inf
        """Infinite while it is not started. An expired timer keeps it until its timeout."""

    def start(self, duration: float | None = None) -> None:
        duration = self.default if duration is None else checked_duration(duration)
        if duration is None:
            raise RunError(f"the timer {self.name} has no duration: start it with one")
        owner = self.owner
        self.duration = duration
        self.deadline = owner.scheduler.clock.now() + duration
        if not self._is_listed:
            owner.timers[id(self)], self._is_listed = self, True
        if owner.deadlines is not None:
            heappush(owner.deadlines, (self.deadline, id(self)))
        self._tell("started")

    def stop(self) -> None:
        if self.deadline != inf:
            self.deadline = inf
            self._tell("stopped")

    def running(self) -> bool:
        self.owner.scheduler.polled = self.duration
        return self.owner.scheduler.clock.now() < self.deadline < inf

    def read(self) -> float:
        left = self.deadline - self.owner.scheduler.clock.now()
        return max(0.0, round(self.duration - left, 9)) if 0 < left < inf else 0.0

    def timeout(self, site: Site) -> bool:
        owner, deadline = self.owner, self.deadline
        if deadline <= owner.now:
            self.deadline = inf
            self._tell("expired")
            return True
        if deadline < owner.wake_at:
            owner.wake_at = deadline
        owner.tried.append((self.name, site, None, None, deadline))
        return False

    def _tell(self, step: str) -> None:
        side = self.owner.side
        if side.events.detailed:
            side.events.emit(TimerChanged(side.moment(self.owner), self.name, step, self.duration))

    def __str__(self) -> str:
        return f"timer {self.name}: {'running' if self.running() else 'not running'}"


def checked_duration(seconds: float) -> float:
    if not 0 <= seconds < inf:
        shown = show(seconds, BUILT_IN["float"])
        raise RunError(f"a duration is a finite time from 0.0 up, not {shown}")
    return seconds


def new_timers(me: Component, name: str, of: Type, durations: Any) -> Any:
    if of.size is None:
        return Timer(me, name, durations)
    given = durations if durations.__class__ is list else [None] * of.size
    return [
        new_timers(me, f"{name}[{index}]", of.element, each)
        for index, each in enumerate(given, of.first_index)
    ]


def call_timer(limit: float) -> Timer:
    timer = Timer(current_component(), "of the call", limit)
    timer.start()
    return timer


def stop_timers(me: Component) -> None:
    for timer in list(me.timers.values()):
        timer.stop()


def ask_timers(me: Component, quantifier: str, operation: str, *site: Site) -> bool:
    if not site:
        return any(each.running() for each in me.timers.values())
    first = _first_to_expire(me)
    if first is None:
        me.tried.append(("any timer", site[0], None, None, inf))
    return first is not None and first.timeout(*site)


def _first_to_expire(me: Component) -> Timer | None:
    timers = me.timers
    if me.deadlines is None or len(me.deadlines) > 2 * len(timers) + 64:
        me.deadlines = sorted((each.deadline, key) for key, each in timers.items())
    while me.deadlines:
        deadline, key = me.deadlines[0]
        timer = timers.get(key)
        if timer is not None and timer.deadline == deadline < inf:
            return timer
        heappop(me.deadlines)
    return None
