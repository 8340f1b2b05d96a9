"""A high dynamic range (HDR) histogram of times: its memory does not grow with the samples.

The package hdrhistogram needs a C compiler where it has no wheel, and pyttcn needs none.
"""

from math import ceil

_BITS = 11
"""Of a bucket's value, which is then within 0.1% of any sample in it."""


class Histogram:
    def __init__(self) -> None:
        self._counts: dict[int, int] = {}
        """By the highest number of microseconds in each bucket."""
        self.count = 0

    def add(self, seconds: float) -> None:
        value = round(seconds * 1e6)
        if (excess := value.bit_length() - _BITS) > 0:
            value |= (1 << excess) - 1
        self._counts[value] = self._counts.get(value, 0) + 1
        self.count += 1

    def merge(self, other: "Histogram") -> None:
        for value, count in other._counts.items():
            self._counts[value] = self._counts.get(value, 0) + count
        self.count += other.count

    def milliseconds(self, percent: float) -> float | None:
        """The time within which that share of the samples lies. None if there is no sample."""
        left = max(1, ceil(round(self.count * percent / 100, 6)))
        for value in sorted(self._counts):
            left -= self._counts[value]
            if left <= 0:
                return value / 1000
        return None
