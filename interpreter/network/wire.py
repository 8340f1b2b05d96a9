"""What carries the simulated network's traffic. Every delivery is an alarm of the clock."""

from collections.abc import Callable
from random import Random

from pyttcn.interpreter.network.clock import Clock
from pyttcn.interpreter.network.conditions import Conditions
from pyttcn.interpreter.network.contract import SocketAddress

_LONGEST_HOLD = 0.1
"""Seconds by which a reordered or repeated datagram may come late."""


class Wire:
    def __init__(self, clock: Clock, random: Random, conditions: Conditions) -> None:
        self.clock = clock
        self.is_closed = False
        self._random = random
        self._conditions = conditions
        self._last_arrival: dict[tuple[SocketAddress, SocketAddress], float] = {}

    def carry(
        self,
        source: SocketAddress,
        destination: SocketAddress,
        arrive: Callable[[], object],
        hold: float = 0.0,
    ) -> None:
        """Delay alone keeps the order between two addresses; only `hold` lets others overtake."""
        shortest, longest = self._conditions.delay
        when = self.clock.now() + shortest
        if longest > shortest:
            when += self._random.random() * (longest - shortest)
            when = max(when, self._last_arrival.get((source, destination), when))
            self._last_arrival[source, destination] = when
        self.clock.call_at(when + hold, lambda: self.is_closed or arrive())

    def carry_unreliably(
        self,
        source: SocketAddress,
        destination: SocketAddress,
        arrive: Callable[[], object],
        hold: float = 0.0,
    ) -> None:
        if not self._happens(self._conditions.loss):
            late = self._happens(self._conditions.reorder)
            self.carry(source, destination, arrive, hold + (self._hold() if late else 0.0))
            if self._happens(self._conditions.repeat):
                self.carry(source, destination, arrive, hold + self._hold())

    def _happens(self, rate: float) -> bool:
        return rate > 0 and self._random.random() < rate

    def _hold(self) -> float:
        return self._random.random() * _LONGEST_HOLD
