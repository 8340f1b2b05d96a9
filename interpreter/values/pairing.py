"""Gives each template a value of its own, for `set of`, superset, subset and permutation.

No template is matched against a value twice, or nested lists would take exponential time.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pyttcn.interpreter.values.types import Type

_AT_A_TIME = 256
_SOME = (1 << _AT_A_TIME) - 1


class Pairing:
    """A set of values is an integer, with a bit for each index."""

    def __init__(
        self,
        items: Sequence[Any],
        values: Sequence[Any],
        of: Type,
        matches: Callable[[Any, Any, Type], bool],
    ) -> None:
        self._items, self._values, self._of, self._matches = items, values, of, matches
        self._tried = [0] * len(items)
        self._fitting = [0] * len(items)

    def recall(self, taken: list[int]) -> None:
        """The first templates each took the first free value that they match; the next had none."""
        free = (1 << len(self._values)) - 1
        for index, at in enumerate(taken):
            self._tried[index], self._fitting[index] = free & ((2 << at) - 1), 1 << at
            free ^= 1 << at
        self._tried[len(taken)] = free

    def left_over(self, start: int, stop: int) -> Iterator[int]:
        """The templates that a largest pairing with these values has no value for."""
        window = free = (1 << stop) - (1 << start)
        owners: dict[int, int] = {}
        for index in range(len(self._items)):
            if taken := self._augment(index, free, window ^ free, owners):
                free ^= taken
            else:
                yield index

    def _augment(self, first: int, free: int, held: int, owners: dict[int, int]) -> int:
        """Take a free value for one more template, moving earlier ones to others if need be."""
        came_from: dict[int, int | None] = {}
        queue: list[tuple[int, int | None]] = [(first, None)]
        for index, own in queue:
            if taken := self._find(index, free):
                at = taken.bit_length()
                while own is not None:
                    owners[at] = owners[own]
                    at, own = own, came_from[own]
                owners[at] = first
                return taken
            while other := self._find(index, held):
                held ^= other
                came_from[at := other.bit_length()] = own
                queue.append((owners[at], at))
        return 0

    def _find(self, index: int, among: int) -> int:
        """One of the values that the template matches, or 0."""
        if known := self._fitting[index] & among:
            return known & -known
        untried = among & ~self._tried[index]
        if not untried:
            return 0
        item, values, of, matches = self._items[index], self._values, self._of, self._matches
        first = (untried & -untried).bit_length() - 1
        rest, found = untried >> first, 0
        # Looking at a large integer's bits one by one would take quadratic time.
        while rest and not found:
            for at, bit in enumerate(bin(rest & _SOME)[:1:-1], first):
                if bit == "1" and matches(values[at], item, of):
                    found = 1 << at
                    break
            rest, first = rest >> _AT_A_TIME, first + _AT_A_TIME
        self._tried[index] |= untried & (2 * found - 1)
        self._fitting[index] |= found
        return found
