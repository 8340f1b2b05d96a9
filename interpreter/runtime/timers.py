"""Timers (clauses 12 and 23).

A timer is only a deadline. The clock hears of it when a component waits for it, so starting and
stopping cost nearly nothing, and a timer that nobody waits for hides no deadlock.
"""

from __future__ import annotations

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
    __slots__ = (
        *("__weakref__", "_is_traced", "deadline", "default", "duration", "is_just_a_deadline"),
        *("_is_listed", "name", "owner"),
    )

    def __init__(self, owner: Component, name: str, default: Any) -> None:
        self.owner = owner
        self.name = name
        self.default: float | None = None
        if default is not UNBOUND and default is not None:
            self.default = (
                default if default >= 0.0 and default < inf else checked_duration(default)
            )
        self.duration = 0.0
        self.deadline = inf
        """Infinite while it is not started. An expired timer keeps it until its timeout."""
        self._is_traced = owner.side.events.detailed
        self._is_listed = self.is_just_a_deadline = False
        """Whether no one else need hear of a start."""

    def start(self, duration: float | None = None) -> None:
        if duration is None:
            duration = self.default
            if duration is None:
                raise RunError(f"the timer {self.name} has no duration: start it with one")
        elif not (duration >= 0.0 and duration < inf):
            checked_duration(duration)
        now = self.owner.clock_time
        self.duration = duration
        self.deadline = now() + duration
        if self.is_just_a_deadline:
            return
        timers = self.owner.timers
        if not self._is_listed:
            self._is_listed = True
            timers.add(self)
        if self._is_traced:
            self._tell("started")
        if timers.deadlines is None:
            self.is_just_a_deadline = not self._is_traced
        else:
            timers.note_deadline(self)

    def stop(self) -> None:
        is_told = self._is_traced and self.deadline != inf
        self.deadline = inf
        if is_told:
            self._tell("stopped")

    def running(self) -> bool:
        self.owner.scheduler.polled = self.duration
        return self.owner.scheduler.clock.now() < self.deadline < inf

    def read(self) -> float:
        left = self.deadline - self.owner.scheduler.clock.now()
        return max(0.0, round(self.duration - left, 9)) if 0 < left < inf else 0.0

    def timeout(self, site: Site) -> bool:
        owner, deadline = self.owner, self.deadline
        now = owner.now
        if now is None:
            clock_time = owner.clock_time
            now = owner.now = clock_time()
        if deadline <= now:
            self.deadline = inf
            if self._is_traced:
                self._tell("expired")
            return True
        if deadline < owner.wake_at:
            owner.wake_at = deadline
        owner.tried.append((self.name, site, None, None, deadline))
        return False

    def _tell(self, step: str) -> None:
        side = self.owner.side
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
    for timer in me.timers.values():
        timer.stop()


def ask_timers(me: Component, quantifier: str, operation: str, *site: Site) -> bool:
    if not site:
        return any(each.running() for each in me.timers.values())
    first = me.timers.first_to_expire()
    if first is None:
        me.tried.append(("any timer", site[0], None, None, inf))
    return first is not None and first.timeout(*site)
