"""Time, real or virtual, and the alarms that ring in it."""

import heapq
import time
from collections.abc import Callable


class Alarm:
    """A call that is due at a time."""

    __slots__ = ("_clock", "callback")

    def __init__(self, clock: "Clock", callback: Callable[[], object]) -> None:
        self._clock = clock
        self.callback: Callable[[], object] | None = callback

    def cancel(self) -> None:
        """Drop the call. Cancelling twice, or after it rang, does nothing."""
        if self.callback is not None:
            self.callback = None
            self._clock.note_cancelled()


class Clock:
    """Alarms ring in order of time, and in the order of setting where times are equal."""

    now: Callable[[], float]
    """Seconds since an arbitrary start."""

    def __init__(self) -> None:
        self.alarms: list[tuple[float, int, Alarm]] = []
        self._serial = 0
        self._cancelled = 0

    def call_at(self, when: float, callback: Callable[[], object]) -> Alarm:
        alarm = Alarm(self, callback)
        self._serial += 1
        heapq.heappush(self.alarms, (when, self._serial, alarm))
        return alarm

    def call_later(self, seconds: float, callback: Callable[[], object]) -> Alarm:
        return self.call_at(self.now() + seconds, callback)

    def note_cancelled(self) -> None:
        # Most guard timers never expire; without this their alarms would pile up.
        self._cancelled += 1
        if self._cancelled > 64 and 2 * self._cancelled > len(self.alarms):
            self.alarms[:] = [entry for entry in self.alarms if entry[2].callback is not None]
            heapq.heapify(self.alarms)
            self._cancelled = 0

    def next_due(self) -> float | None:
        alarms = self.alarms
        while alarms and alarms[0][2].callback is None:
            heapq.heappop(alarms)
        return alarms[0][0] if alarms else None

    def ring_due(self) -> None:
        alarms, now = self.alarms, self.now()
        while alarms and alarms[0][0] <= now:
            alarm = heapq.heappop(alarms)[2]
            callback, alarm.callback = alarm.callback, None
            if callback is not None:
                callback()


class RealClock(Clock):
    def __init__(self) -> None:
        super().__init__()
        self.now = time.monotonic


class VirtualClock(Clock):
    """Stands still until it is moved."""

    def __init__(self) -> None:
        super().__init__()
        self._time = 0.0
        self.now = lambda: self._time

    def move_to(self, when: float) -> None:
        self._time = max(self._time, when)
