"""One alarm for all the senders that are due in the same millisecond."""

import gc
from functools import partial
from typing import Protocol

from pyttcn.interpreter.plugin import Clock, Environment


class Paced(Protocol):
    due: int | None
    """In milliseconds on the clock. Changing it drops the earlier turn."""

    def tick(self, due: int) -> None: ...


class Ticker:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._turns: dict[int, list[Paced]] = {}

    def schedule(self, paced: Paced, due: int) -> None:
        paced.due = due
        turn = self._turns.get(due)
        if turn is None:
            turn = self._turns[due] = []
            self._clock.call_at(due / 1000, partial(self._ring, due))
        turn.append(paced)

    def catch_up(self) -> None:
        """For work that comes in bursts, during which the clock's alarms have no chance to ring."""
        now = self._clock.now() * 1000
        while self._turns and (due := min(self._turns)) < now - 1:
            self._ring(due)

    def _ring(self, due: int) -> None:
        for each in self._turns.pop(due, ()):
            if each.due == due:
                each.tick(due)


def ticker_of(environment: Environment) -> Ticker:
    ticker: Ticker | None = environment.shared.get("media ticker")
    if ticker is None:
        if not environment.network.is_simulated:
            gc.collect(0)  # Later, its search of all that start-up has made would delay packets.
        ticker = environment.shared["media ticker"] = Ticker(environment.clock)
    return ticker
