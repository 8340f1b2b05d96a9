"""Changes the sampling rate, with a low-pass filter so that high tones do not fold back."""

from collections.abc import Sequence
from functools import cache
from math import ceil, cos, pi, sin
from operator import mul

from pyttcn.stdlib.media.audio.g711 import RATE

_REACH = 12
"""How far the filter looks to each side, in samples of the lower rate."""
_PASSED = 0.93
"""The cut-off, as a share of half the lower rate."""
_PHASES = 128


def resampled(samples: Sequence[float], rate: int) -> Sequence[float]:
    if rate == RATE:
        return samples
    stretch = max(1.0, rate / RATE)
    reach = ceil(_REACH * stretch)

    @cache
    def weights(phase: int) -> list[float]:
        distances = [n - phase / _PHASES for n in range(1 - reach, reach + 1)]
        raw = [_sinc(_PASSED * each / stretch) * (1 + cos(pi * each / reach)) for each in distances]
        total = sum(raw)
        return [each / total for each in raw]

    def sample(number: int) -> float:
        at, phase = divmod(number * rate * _PHASES // RATE, _PHASES)
        start, taps = at + 1 - reach, weights(phase)
        if start < 0:
            start, taps = 0, taps[-start:]
        total: float = sum(map(mul, samples[start : at + 1 + reach], taps))
        return total

    return list(map(sample, range(len(samples) * RATE // rate)))


def _sinc(x: float) -> float:
    return sin(pi * x) / (pi * x) if x else 1.0
