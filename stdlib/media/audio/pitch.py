"""Finds the period of a block of samples, by normalised autocorrelation at half the rate."""

from collections.abc import Sequence
from itertools import accumulate
from math import sqrt
from operator import add, mul

from pyttcn.stdlib.media.audio.g711 import RATE

_LONGEST_LAG = 60
"""It stands for 67 Hz."""
_LEAST_LIKENESS = 0.6


def pitch_of(samples: Sequence[int]) -> float | None:
    """In Hz. None if the block is not periodic."""
    offset = 2 * sum(samples) / len(samples)
    values = [each - offset for each in map(add, samples[::2], samples[1::2])]
    energy = list(accumulate(map(mul, values, values), initial=0.0))
    likeness = [
        sum(map(mul, values, values[lag:]))
        / sqrt(1 + energy[-1 - lag] * (energy[-1] - energy[lag]))
        for lag in range(_LONGEST_LAG + 2)
    ]
    peaks = []
    for lag in range(2, _LONGEST_LAG + 1):
        before, here, after = likeness[lag - 1 : lag + 2]
        if before < here >= after:  # The top of a parabola through the three.
            shift = (before - after) / (2 * (before - 2 * here + after))
            peaks.append((lag + shift, here - (before - after) * shift / 4))
    best = max((height for _, height in peaks), default=0.0)
    if best < _LEAST_LIKENESS:
        return None
    # Each multiple of the period has a peak too.
    return RATE / 2 / next(lag for lag, height in peaks if height >= 0.9 * best)
