"""The lanes of a ladder on the HTML page: those that carry packets, and then the internal ones."""

from collections.abc import Iterable
from typing import NamedTuple

from pyttcn.interpreter.reports.steps import Step

_MOST_LANES = 10


class Lanes(NamedTuple):
    names: list[str]
    hosts: list[str]
    """One for each lane that carries packets: a peer's host, or nothing for a component."""
    index_of: dict[str, int]
    """The lane of each end of a step."""


def lanes_of(steps: list[Step]) -> Lanes:
    packets = [each for each in steps if each.packet]
    outer = _shared(_ends(packets), "others")
    inner = _shared([each for each in _ends(steps) if each not in outer], "other components")
    lane_of = outer | inner
    index = {name: at for at, name in enumerate(dict.fromkeys(lane_of.values()))}
    # A peer's end is its address, and the test's is a component's name, which may be any text.
    peers = {each.source if each.is_incoming else each.target for each in packets}
    addresses = {outer[each] for each in peers if not each.endswith(")")}
    hosts = [e.rpartition(":")[0] * (e in addresses) for e in dict.fromkeys(outer.values())]
    return Lanes(list(index), hosts, {end: index[lane] for end, lane in lane_of.items()})


def _ends(steps: list[Step]) -> list[str]:
    """The test's own come first."""
    own = (each.target if each.is_incoming else each.source for each in steps)
    others = (end for each in steps for end in (each.source, each.target))
    return list(filter(None, dict.fromkeys([*own, *others])))


def _shared(ends: Iterable[str], rest: str) -> dict[str, str]:
    """The lane of each end. Among too many, those of a kind share one."""
    kinds = {each: _kind_of(each) for each in ends}
    if len(kinds) <= _MOST_LANES:
        return {each: each for each in kinds}
    shown = list(dict.fromkeys(kinds.values()))[: _MOST_LANES - 1]
    return {end: kind if kind in shown else rest for end, kind in kinds.items()}


def _kind_of(end: str) -> str:
    if end.endswith(")"):
        return f"{end.rpartition('(')[0]}(*)"
    return f"{end.rpartition(':')[0]}:*" if ":" in end else end
