"""The named points that a side's components have reached, and who waits for them."""

from collections import Counter, defaultdict

from pyttcn.interpreter.plugin import environment, trusted
from pyttcn.stdlib.sip.functions.agents import current_stack

_POINTS = "sip sync points"
_MOST_NAMED = 8


class _Points:
    def __init__(self) -> None:
        self.reached: Counter[str] = Counter()
        self.waits: Counter[tuple[str, str]] = Counter()
        """How often each component has waited for a point."""
        self.waiting: defaultdict[str, list[int]] = defaultdict(list)
        """The numbers of the agents to wake."""


def _points() -> _Points:
    shared = environment().shared
    points: _Points = shared.get(_POINTS) or shared.setdefault(_POINTS, _Points())
    return points


def fx_reach(point: str) -> None:
    points = _points()
    points.reached[point] += 1
    for number in points.waiting.pop(point, ()):
        if agent := current_stack().agents.get(number):
            agent.port.deliver({"point": point}, "SIP_Agent.PointReached")


def fx_count_wait(point: str, component: str) -> int:
    waits = _points().waits
    waits[point, component] += 1
    return waits[point, component]


@trusted
def fx_times_reached(point: str) -> int:
    return _points().reached[point]


def fx_wake_when_reached(number: int, point: str) -> None:
    _points().waiting[point].append(number)


def fx_not_reached(number: int, point: str, seconds: float) -> str:
    points = _points()
    points.waiting[point].remove(number)
    again = " again" * (point in points.reached)
    others = [f'"{each}"' for each in points.reached if each != point][-_MOST_NAMED:]
    hint = f"; these were reached: {', '.join(others)}" if others else ""
    return f'no component reached "{point}"{again} within {seconds:g} s{hint}'
