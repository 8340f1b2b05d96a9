"""A load's figures as they grow: in all, and over time."""

from collections.abc import Sequence
from typing import NamedTuple

from pyttcn.interpreter.load.conditions import Condition
from pyttcn.interpreter.load.figures import Figures
from pyttcn.interpreter.load.plan import Plan

_MOST_POINTS = 600
_LATE_SHARE, _LEAST_LATE = 0.1, 0.5
"""A tester that was behind for less of the time, or fewer seconds, has only hiccupped."""


class Point(NamedTuple):
    """An interval of the load. The counts are for each second."""

    seconds: float
    """When it ended."""
    asked: float
    started: float
    failed: float
    repeats: float
    active: int
    p50: float | None
    p99: float | None
    is_behind: bool
    is_limited: bool


class Outcome:
    def __init__(self, name: str, plan: Plan, conditions: Sequence[Condition]) -> None:
        self.name, self.plan, self.conditions = name, plan, conditions
        self.total = Figures()
        self.seconds = 0.0
        self.was_interrupted = False
        self.points: list[Point] = []
        """As many as a chart can show. The longer the load, the longer each interval."""
        self.latest: Point | None = None
        """The last whole second."""
        self._second, self._interval = _Interval(), _Interval()
        self._width = 1.0

    def add(self, seconds: float, figures: Figures) -> bool:
        """Whether another second is over."""
        self.seconds = seconds
        for each in (self.total, self._second.figures, self._interval.figures):
            each.merge(figures)
        if self._interval.is_full(seconds, self._width):
            self._end_interval()
        if not self._second.is_full(seconds, 1.0):
            return False
        self.latest = self._second.take(seconds, self.total)
        return True

    def finish(self) -> None:
        if self._interval.is_full(self.seconds, 0.1):
            self._end_interval()

    def _end_interval(self) -> None:
        self.points.append(self._interval.take(self.seconds, self.total))
        if len(self.points) >= _MOST_POINTS:
            self.points = list(map(_joined, self.points[::2], self.points[1::2]))
            self._width *= 2

    @property
    def is_bottleneck(self) -> bool:
        return self.total.seconds_behind > max(_LEAST_LATE, _LATE_SHARE * self.seconds)

    @property
    def has_passed(self) -> bool:
        total = self.total
        if total.error or not total.started:
            return False
        if self.conditions:
            return all(each.holds(total) for each in self.conditions)
        return total.passed == total.started and not (total.unclaimed or total.refused)


class _Interval:
    def __init__(self) -> None:
        self.figures, self._began = Figures(), 0.0

    def is_full(self, now: float, width: float) -> bool:
        return now - self._began >= width - 0.01

    def take(self, now: float, total: Figures) -> Point:
        it, width = self.figures, now - self._began
        self.figures, self._began = Figures(), now
        asked, started, failed, repeats = (
            each / width for each in (it.asked, it.started, it.failed, it.repeats)
        )
        p50, p99 = (it.milliseconds(each, total.response_name) for each in (50, 99))
        states = it.seconds_behind > width / 2, it.seconds_limited > width / 2
        return Point(now, asked, started, failed, repeats, total.active, p50, p99, *states)


def _joined(one: Point, other: Point) -> Point:
    """Rates are averaged. Of the rest the worse is kept, so that a peak stays in view."""
    asked, started, failed, repeats = (
        (a + b) / 2 for a, b in zip(one[1:5], other[1:5], strict=True)
    )
    return Point(
        *(other.seconds, asked, started, failed, repeats, max(one.active, other.active)),
        max(filter(None, (one.p50, other.p50)), default=None),
        max(filter(None, (one.p99, other.p99)), default=None),
        one.is_behind or other.is_behind,
        one.is_limited or other.is_limited,
    )
