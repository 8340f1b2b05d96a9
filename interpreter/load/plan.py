"""What a load is to be, and the orders that change it on the way."""

from math import inf
from typing import NamedTuple


class Plan(NamedTuple):
    rate: float | None
    """Executions a second. With None, each call that comes in starts one."""
    calls: float = inf
    duration: float = inf
    """Seconds during which executions start."""
    ramp: float = 0.0
    limit: float = inf
    worker: int = 0
    workers: int = 1

    def share(self, worker: int) -> "Plan":
        def part(whole: float) -> float:
            return whole if whole == inf else len(range(worker, int(whole), self.workers))

        return self._replace(calls=part(self.calls), limit=part(self.limit), worker=worker)


class Orders(NamedTuple):
    rate: float
    """Of all workers together."""
    is_paused: bool = False
    stops: bool = False
    """Start no more, and let the executions end."""
    aborts: bool = False
    """End them now."""
    is_last: bool = False
    """The other workers have ended, and so need the first one's stand-in no more."""
