"""Tells speech from tones, beeps and noise: its level and its spectrum both keep changing."""

from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from math import log10
from operator import mul, sub

_REMEMBERED = 75
"""Blocks: 3 s."""
_LEAST_BLOCKS = 10
_LEAST_RANGE, _LEAST_STEP = 6.0, 1.0
_LEAST_TILT_RANGE, _LEAST_TILT_STEP = 4.0, 0.5
"""All in dB."""


class SpeechDetector:
    def __init__(self) -> None:
        self._blocks: deque[tuple[float, float] | None] = deque(maxlen=_REMEMBERED)

    def add_silence(self) -> None:
        self._blocks.append(None)

    def add(self, samples: Sequence[int], level: float) -> None:
        """The tilt is the level of the differences between samples, less that of the samples."""
        steps = list(map(sub, samples[1:], samples))
        self._blocks.append((level, 10 * log10(1 + sum(map(mul, steps, steps))) - level))

    def has_speech(self) -> bool:
        # The first and the last block of a beep are partly silent, so they would seem to vary.
        blocks = list(self._blocks)
        inner = [
            b for a, b, c in zip(blocks, blocks[1:], blocks[2:], strict=False) if a and b and c
        ]
        if len(inner) < _LEAST_BLOCKS:
            return False
        levels, tilts = zip(*inner, strict=True)
        return _varies(levels, _LEAST_RANGE, _LEAST_STEP) and _varies(
            tilts, _LEAST_TILT_RANGE, _LEAST_TILT_STEP
        )


def _varies(values: Sequence[float], least_range: float, least_step: float) -> bool:
    ordered, outliers = sorted(values), len(values) // 10
    steps = sum(abs(one - other) >= least_step for one, other in pairwise(values))
    return ordered[-1 - outliers] - ordered[outliers] >= least_range and steps > 0.6 * len(values)
