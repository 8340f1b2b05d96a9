"""Tells speech from tones, ring tones and noise.

The level and the spectrum of speech keep changing, as those of a bell or a melody do too. But the
pitch of a voice glides, where theirs stays or jumps.
"""

from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from math import log, log10
from operator import mul, sub

from pyttcn.stdlib.media.audio.pitch import pitch_of

_REMEMBERED = 75
"""Blocks: 3 s."""
_LEAST_BLOCKS = 10
_LEAST_RANGE, _LEAST_STEP = 6.0, 1.0
_LEAST_TILT_RANGE, _LEAST_TILT_STEP = 4.0, 0.5
"""All in dB."""
_HIGHEST_VOICE = 450.0
_GLIDE = 0.01, 0.2
"""By what part of itself the pitch of a voice changes from one block to the next."""
_LEAST_GLIDES, _LEAST_SHARE_OF_GLIDES = 4, 0.3


class SpeechDetector:
    def __init__(self) -> None:
        self._blocks: deque[tuple[float, float] | None] = deque(maxlen=_REMEMBERED)
        self._pitches: deque[float | None] = deque(maxlen=_REMEMBERED)

    def add_silence(self) -> None:
        self._blocks.append(None)
        self._pitches.append(None)

    def add(self, samples: Sequence[int], level: float) -> None:
        """The tilt is the level of the differences between samples, less that of the samples."""
        steps = list(map(sub, samples[1:], samples))
        self._blocks.append((level, 10 * log10(1 + sum(map(mul, steps, steps))) - level))
        self._pitches.append(pitch_of(samples))

    def has_speech(self) -> bool:
        # The first and the last block of a beep are partly silent, so they would seem to vary.
        blocks = list(self._blocks)
        inner = [
            b for a, b, c in zip(blocks, blocks[1:], blocks[2:], strict=False) if a and b and c
        ]
        if len(inner) < _LEAST_BLOCKS:
            return False
        levels, tilts = zip(*inner, strict=True)
        return (
            _varies(levels, _LEAST_RANGE, _LEAST_STEP)
            and _varies(tilts, _LEAST_TILT_RANGE, _LEAST_TILT_STEP)
            and self._glides()
        )

    def _glides(self) -> bool:
        steps = [
            max(one, other) <= _HIGHEST_VOICE and _GLIDE[0] < abs(log(one / other)) < _GLIDE[1]
            for one, other in pairwise(self._pitches)
            if one and other
        ]
        return sum(steps) >= max(_LEAST_GLIDES, _LEAST_SHARE_OF_GLIDES * len(steps))


def _varies(values: Sequence[float], least_range: float, least_step: float) -> bool:
    ordered, outliers = sorted(values), len(values) // 10
    steps = sum(abs(one - other) >= least_step for one, other in pairwise(values))
    return ordered[-1 - outliers] - ordered[outliers] >= least_range and steps > 0.6 * len(values)
