"""Estimates the mean opinion score (MOS) of G.711 by the E-model of ITU-T G.107.

Every parameter but loss and delay keeps its default, so echo and noise are not rated.
"""

from math import log2

_DEFAULT_RATING = 93.2
_ROBUSTNESS = 25.1
"""Bpl of G.711 with loss concealment (G.113 appendix I). Its Ie is 0."""


def rating(loss: float, burst_ratio: float, delay: float) -> float:
    """R, from the loss in percent and the delay from mouth to ear in seconds."""
    equipment = 95 * loss / (loss / burst_ratio + _ROBUSTNESS)
    x = log2(delay / 0.1) if delay > 0.1 else 0.0
    lateness: float = 25 * ((1 + x**6) ** (1 / 6) - 3 * (1 + (x / 3) ** 6) ** (1 / 6) + 2)
    return _DEFAULT_RATING - lateness - equipment


def score(rating: float) -> float:
    """Annex B."""
    r = min(100.0, max(0.0, rating))
    return max(1.0, 1 + 0.035 * r + r * (r - 60) * (100 - r) * 7e-6)
