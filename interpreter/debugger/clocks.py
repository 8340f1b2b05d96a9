"""The clocks of a run that can be stopped."""

import heapq
from collections.abc import Callable

from pyttcn.interpreter.network.clock import Clock, RealClock, VirtualClock


class StoppableClock(Clock):
    """The time of TTCN-3 timers. The adapters have a clock of their own, which never stops."""

    def __init__(self) -> None:
        super().__init__()
        self.of_adapters = RealClock()
        self._lost = 0.0
        self._stopped_at: float | None = None
        self.now = self._now

    def _now(self) -> float:
        return self.of_adapters.now() - self._lost if self._stopped_at is None else self._stopped_at

    def stop(self) -> None:
        self._stopped_at = self._now()

    def go_on(self) -> None:
        if self._stopped_at is not None:
            self._lost, self._stopped_at = self.of_adapters.now() - self._stopped_at, None

    def next_due(self) -> float | None:
        own, theirs = super().next_due(), self.of_adapters.next_due()
        if theirs is None:
            return own
        return theirs - self._lost if own is None else min(own, theirs - self._lost)

    def ring_due(self) -> None:
        self.of_adapters.ring_due()
        super().ring_due()


class SteppedClock(VirtualClock):
    """Simulated messages often arrive at one instant; this lets a run stop after each."""

    def __init__(self, after_alarm: Callable[[], None]) -> None:
        super().__init__()
        self._after_alarm = after_alarm

    def ring_due(self) -> None:
        while (due := self.next_due()) is not None and due <= self.now():
            alarm = heapq.heappop(self.alarms)[2]
            callback, alarm.callback = alarm.callback, None
            assert callback
            callback()
            self._after_alarm()
