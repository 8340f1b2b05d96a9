"""When executions are due. It follows the clock, so that what fails or is slow changes no rate."""

from math import ceil, floor, inf

from pyttcn.interpreter.load.plan import Plan

_LONGEST_BACKLOG = 1.0
"""Seconds. What is later than this is left out, rather than sent in a burst."""


class Pacer:
    def __init__(self, plan: Plan, now: float) -> None:
        self.rate = (plan.rate or 0.0) / plan.workers
        self.is_paused = False
        self.running = 0.0
        """The seconds since the start, without the pauses."""
        self.asked = 0.0
        """How many executions the rate has called for."""
        self._ramp, self._last = plan.ramp, now
        # Each worker starts in its own turn.
        self._credit = 1.0 - plan.worker / plan.workers

    def due(self, now: float) -> int:
        before, seconds, self._last = self.running, now - self._last, now
        if self.is_paused:
            return 0
        self.running += seconds
        more = self.rate * (self._at_full_rate(self.running) - self._at_full_rate(before))
        self.asked += more
        self._credit = min(self._credit + more, 1.0 + self.rate * _LONGEST_BACKLOG)
        return floor(self._credit + 1e-9)

    def _at_full_rate(self, seconds: float) -> float:
        """The time that the full rate would take for as many."""
        ramp = self._ramp
        return seconds - ramp / 2 if seconds >= ramp else seconds * seconds / (2 * ramp)

    def take(self, count: int) -> None:
        self._credit -= count

    def hold_back(self) -> None:
        """The limit is reached. When there is room again, one is due, and not all that were."""
        self._credit = min(self._credit, 1.0)

    @property
    def lateness(self) -> float:
        """The seconds since the oldest execution that has not started was due."""
        return max(0.0, self._credit - 1.0) / self.rate if self.rate else 0.0

    def seconds_to_next(self) -> float:
        if self.is_paused or not self.rate:
            return inf
        full = self._at_full_rate(self.running) + (1.0 - self._credit) / self.rate
        ramp = self._ramp
        at = full + ramp / 2 if full >= ramp / 2 else (2 * ramp * max(0.0, full)) ** 0.5
        return max(0.0, float(at) - self.running)

    def due_since(self, end: float) -> int:
        """How many of those that are due became so only at or after that time."""
        since = self.rate * (self._at_full_rate(self.running) - self._at_full_rate(end))
        return floor(self._credit + 1e-9) - max(0, ceil(self._credit - since - 1e-6) - 1)
