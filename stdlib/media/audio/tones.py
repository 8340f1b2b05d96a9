"""Makes a sine tone, and finds one in a block of samples."""

import cmath
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import ceil, cos, pi, sin, sqrt, tau
from operator import mul

from pyttcn.stdlib.media.audio.g711 import RATE, Clip
from pyttcn.stdlib.media.audio.levels import FULL_SCALE

BLOCK = 320
"""Samples that are judged together: 40 ms."""
LOWEST, HIGHEST = 100.0, 3900.0
PURE = 0.75
"""The share of a block's power that a tone must have. Two equal tones have half each."""

_WINDOW = [sin(pi * (n + 0.5) / BLOCK) ** 2 for n in range(BLOCK)]  # Hann
_SLOPE = [pi / BLOCK * sin(tau * (n + 0.5) / BLOCK) for n in range(BLOCK)]
_GAIN = 2 * sum(map(mul, _WINDOW, _WINDOW)) / sum(_WINDOW) ** 2
_REACH = 20.0
"""How many Hz from a probe a tone is still found."""


@lru_cache(maxsize=64)
def tone(frequency: float, level: float) -> Clip:
    """Whole periods, so that it can be repeated without a click."""
    step = Fraction(frequency / RATE).limit_denominator(2 * RATE)
    peak, count = sqrt(2) * FULL_SCALE * 10 ** (level / 20), step.denominator
    period = [round(peak * sin(tau * step.numerator * n / count)) for n in range(count)]
    return Clip([max(-32767, min(32767, each)) for each in period] * ceil(BLOCK / count))


class Spectrum:
    """Of one block. Only the frequencies that are asked for are worked out."""

    def __init__(self, samples: Sequence[int]) -> None:
        mean = sum(samples) / BLOCK
        centred = [each - mean for each in samples]
        self._windowed = list(map(mul, centred, _WINDOW))
        self._sloped = list(map(mul, centred, _SLOPE))
        self._power = sum(map(mul, self._windowed, self._windowed)) or 1.0

    def has_tone(self, frequency: float, tolerance: float) -> bool:
        """The tolerance is in Hz."""
        further = max(0, ceil((tolerance - _REACH) / (2 * _REACH)))
        for step in sorted(range(-further, further + 1), key=abs):
            found, share = self._peak_near(frequency + 2 * _REACH * step)
            if share >= PURE:
                return abs(found - frequency) <= tolerance
        return False

    def peaks(self) -> list[tuple[float, float]]:
        """The frequency and the share of each strong tone, the strongest first."""
        probes = range(40, RATE // 2, 20)
        sizes = [abs(_transform(self._windowed, each)) for each in probes]
        tops = [
            self._peak_near(probe)
            for before, size, after, probe in zip(
                [0.0, *sizes], sizes, [*sizes[1:], 0.0], probes, strict=False
            )
            if before <= size > after and self._share(size) > 0.1
        ]
        return sorted(tops, key=lambda each: -each[1])

    def _peak_near(self, probe: float) -> tuple[float, float]:
        """The window's slope tells how far off the probe is (frequency reassignment)."""
        value = _transform(self._windowed, probe)
        if self._share(abs(value)) < 0.05:
            return probe, 0.0
        found = probe - (_transform(self._sloped, probe) / value).imag * RATE / tau
        if abs(found - probe) > 2:
            value = _transform(self._windowed, found)
        return found, self._share(abs(value))

    def _share(self, size: float) -> float:
        return _GAIN * size * size / self._power


def _transform(values: list[float], frequency: float) -> complex:
    """One term of the Fourier transform, by Goertzel's recurrence."""
    angle = tau * frequency / RATE
    factor, last, before = 2 * cos(angle), 0.0, 0.0
    for each in values:
        last, before = each + factor * last - before, last
    return last - cmath.exp(-1j * angle) * before
