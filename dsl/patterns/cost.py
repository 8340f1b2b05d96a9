"""An upper bound on the steps that `re` takes to match a pattern.

A choice, between alternatives or between another turn and what follows, is *decided* if the next
few characters tell which option can succeed. Only the others multiply the ways that `re` may try.
"""

from collections.abc import Callable
from itertools import combinations
from math import inf
from typing import NamedTuple

from pyttcn.dsl.patterns.syntax import (
    ANY_STRING,
    Boundary,
    Characters,
    Group,
    Part,
    Repetition,
    Search,
)

_SIGHT = 8
_MOST_COMPARED = 100
# A set of characters has a bit for each of ASCII, one for all others, and one for the end.
_ASCII = (1 << 128) - 1
_OTHERS = 1 << 128
_END = 1 << 129
_UPPER = ((1 << 26) - 1) << ord("A")
_LOWER = _UPPER << 32


class Subject(NamedTuple):
    length: int
    occurrences: Callable[[tuple[Part, ...]], int]
    """At most how often these characters stand in a row."""


Cost = Callable[[Subject], tuple[float, float]]
"""In how many ways a part can match from one place, and the steps to try them all."""


class _Ahead(NamedTuple):
    """What the rest of the pattern asks of the next characters."""

    sets: tuple[int, ...] = ()
    certain: tuple[Part, ...] = ()
    """Those that come before any choice."""

    def either(self, other: "_Ahead") -> "_Ahead":
        return _Ahead(tuple(a | b for a, b in zip(self.sets, other.sets, strict=False)))

    def excludes(self, other: "_Ahead") -> bool:
        return any(not a & b for a, b in zip(self.sets, other.sets, strict=False))


def cost_of(whole: Group, nocase: bool) -> Cost:
    # A star at the very end takes whatever is left, so reaching it ends the search.
    cut = [each[:-1] if each[-1:] == [ANY_STRING] else each for each in whole.alternatives]
    return _Estimator(nocase).part(Group(cut), _Ahead((_END,) * _SIGHT))[0]


def _width(part: Part) -> int:
    """The fewest characters that it takes."""
    if isinstance(part, Group):
        return min(sum(map(_width, each)) for each in part.alternatives)
    if isinstance(part, Repetition):
        return part.least * _width(part.part)
    return sum(map(_width, part.parts)) if isinstance(part, Search) else int(part != Boundary())


def _size(part: Part) -> int:
    if isinstance(part, Group):
        return 1 + sum(1 + sum(map(_size, each)) for each in part.alternatives)
    return 1 + _size(part.part) if isinstance(part, Repetition) else 1


def _is_never_idle(part: Part) -> bool:
    """Whether each turn of each loop inside takes a character."""
    if isinstance(part, Group):
        return all(_is_never_idle(inner) for each in part.alternatives for inner in each)
    if isinstance(part, Repetition):
        return _width(part.part) > 0 and _is_never_idle(part.part)
    return True


class _Estimator:
    def __init__(self, nocase: bool) -> None:
        self._nocase = nocase

    def part(self, part: Part, ahead: _Ahead) -> tuple[Cost, _Ahead]:
        """Its cost, and what is ahead at its start."""
        if isinstance(part, Group):
            return self._group(part, ahead)
        if isinstance(part, Repetition):
            return self._repetition(part, ahead), self._start(part, ahead)
        if isinstance(part, Search):
            width = _width(part) + 1
            return lambda subject: (1, subject.length * min(width, subject.length) + 1), _Ahead()
        return lambda _: (1, 1), self._start(part, ahead)

    def _start(self, part: Part, ahead: _Ahead) -> _Ahead:
        if isinstance(part, Characters):
            return _Ahead((self._set(part), *ahead.sets)[:_SIGHT], (part, *ahead.certain)[:_SIGHT])
        if isinstance(part, Group):
            starts = []
            for parts in part.alternatives:
                starts.append(ahead)
                for each in reversed(parts):
                    starts[-1] = self._start(each, starts[-1])
            return _any_of(starts)
        if isinstance(part, Repetition):
            if isinstance(part.part, Characters) and part.least == part.most:
                return self._start(Group([[part.part] * min(part.least, _SIGHT)]), ahead)
            turn = self._start(part.part, ahead if part.most == 1 else _Ahead())
            return turn if part.least else turn.either(ahead)
        return _Ahead() if isinstance(part, Search) else ahead

    def _set(self, characters: Characters) -> int:
        """It may hold too much, but never too little and never nothing."""
        found = 0
        for low, high in characters.ranges:
            found |= (2 << min(high, 128)) - (1 << min(low, 128))
        if characters.negated:
            return _ASCII & ~found | _OTHERS | (_UPPER | _LOWER) * self._nocase
        if self._nocase:
            # A few characters outside ASCII, such as the Kelvin sign, are cases of letters in it.
            found |= _UPPER if found & _OTHERS else 0
            found |= (found & _UPPER) << 32 | (found & _LOWER) >> 32
        return found or _OTHERS

    def _group(self, group: Group, ahead: _Ahead) -> tuple[Cost, _Ahead]:
        options = [self._sequence(each, ahead) for each in group.alternatives]
        starts = [start for _, start in options]
        is_decided = len(starts) <= _MOST_COMPARED and all(
            one.excludes(other) for one, other in combinations(starts, 2)
        )

        def cost(subject: Subject) -> tuple[float, float]:
            ways, steps = zip(*(each(subject) for each, _ in options), strict=True)
            return max(ways) if is_decided else sum(ways), sum(steps)

        return options[0] if len(options) == 1 else (cost, _any_of(starts))

    def _sequence(self, parts: list[Part], ahead: _Ahead) -> tuple[Cost, _Ahead]:
        costs: list[Cost | float] = [1.0]  # From the last part on. A number counts plain steps.
        for part in reversed(parts):
            each, ahead = self.part(part, ahead)
            if not isinstance(part, Characters):
                costs += each, 0.0
            elif isinstance(costs[-1], float):
                costs[-1] += 1

        def cost(subject: Subject) -> tuple[float, float]:
            ways, steps = 1.0, 0.0
            for each in costs:
                own_ways, own_steps = (1, each) if isinstance(each, float) else each(subject)
                ways, steps = ways * own_ways, own_steps + own_ways * steps
            return ways, steps

        return cost, ahead

    def _repetition(self, part: Repetition, ahead: _Ahead) -> Cost:
        inner, least, most = part.part, part.least, inf if part.most is None else part.most
        again = self._start(inner, ahead if most == 1 else _Ahead())
        turn, _ = self.part(inner, ahead if most == 1 else again.either(ahead))
        is_decided = least == most or again.excludes(ahead)
        width, size, is_never_idle = _width(inner), _size(inner), _is_never_idle(part)

        def cost(subject: Subject) -> tuple[float, float]:
            length = subject.length
            turns = min(most, length // width + 1 if width else least + length + 1)
            ways, steps = turn(subject) if turns else (1, 1)
            if ways == 1 and is_never_idle:
                steps = min(turns * steps, steps + length * size)
            elif turns > 1:
                ways = ways**turns if ways == 1 or (turns < 64 and ways < 1e4) else inf
                steps *= turns * ways
            if is_decided:
                return ways, steps + 1
            exits = tried = max(turns - least, 1) + 1
            if ahead.certain:
                exits = min(exits, subject.occurrences(ahead.certain) + 2)
            return ways * exits, steps + ways * tried * (len(ahead.certain) + 1)

        return cost


def _any_of(starts: list[_Ahead]) -> _Ahead:
    found = starts[0]
    for each in starts[1:]:
        found = found.either(each)
    return found
