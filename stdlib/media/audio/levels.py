"""Levels in dBov, where 0 is a square wave of the greatest amplitude (RFC 3389 clause 3.1)."""

from collections.abc import Sequence
from math import log10
from operator import mul

FULL_SCALE = 32768
LOWEST = -96.0


def level_of(samples: Sequence[int]) -> float:
    """A constant offset cannot be heard, so it does not count."""
    count = len(samples) or 1
    power = sum(map(mul, samples, samples)) / count - (sum(samples) / count) ** 2
    return max(LOWEST, 10 * log10(power / FULL_SCALE**2)) if power > 0 else LOWEST
