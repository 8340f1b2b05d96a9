"""What the simulated network does to datagrams, as the configuration sets it."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from pyttcn.interpreter.errors import UsageError


class Conditions(NamedTuple):
    loss: float
    repeat: float
    reorder: float
    delay: tuple[float, float]
    """The shortest and the longest time on the way, in seconds."""


def read_conditions(settings: Mapping[str, str]) -> Conditions:
    loss, repeat, reorder = (
        _rate(name, settings.get(name, "0")) for name in ("loss", "repeat", "reorder")
    )
    return Conditions(loss, repeat, reorder, _delay(settings.get("delay", "0")))


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _rate(name: str, text: str) -> float:
    rate = _number(text[:-1]) / 100 if text.endswith("%") else _number(text)
    if not 0 <= rate <= 1:
        raise UsageError(f"{name} must be a rate from 0 to 1, such as 0.1 or 10%, not {text!r}")
    return rate


def _delay(text: str) -> tuple[float, float]:
    first, dots, second = text.strip("() ").partition("..")
    shortest, longest = _number(first), _number(second if dots else first)
    if not 0 <= shortest <= longest < math.inf:
        raise UsageError(f"delay must be seconds, such as 0.02 or 0.01..0.2, not {text!r}")
    return shortest, longest
