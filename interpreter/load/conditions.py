"""The conditions of `--require`, such as `failed < 1%` and `p99 < 200ms`."""

import operator
import re
from typing import NamedTuple

from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.load.figures import PERCENTILES, WHOLE, Figures

_COMPARISONS = {
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"=": operator.eq, "==": operator.eq},
}
_COUNTS = ("started", "passed", "failed", "repeats", "findings", "refused")
_NUMBER = r"[0-9]{1,15}(?:\.[0-9]{1,15})?"
_CONDITION = re.compile(rf"\s*([\w.]+)\s*([<>=]=?)\s*({_NUMBER})\s*(%|ms|s|/s|)\s*")


class Condition(NamedTuple):
    text: str
    name: str
    comparison: str
    bound: float
    unit: str

    def measure(self, figures: Figures) -> float | None:
        """In its own unit. None if nothing was measured, and then it does not hold."""
        if self.name == "rate":
            if self.unit != "%":
                return figures.rate
            return 100 * figures.started / figures.asked if figures.asked else None
        if self.name in _COUNTS:
            count: int = (
                figures.findings.total() if self.name == "findings" else getattr(figures, self.name)
            )
            if self.unit != "%":
                return count
            return 100 * count / figures.started if figures.started else None
        if figures.response_name == WHOLE and not figures.passed:
            return None  # How long it took to fail is no response time.
        milliseconds = figures.milliseconds(PERCENTILES.get(self.name) or float(self.name[1:]))
        return milliseconds and milliseconds / (1000 if self.unit == "s" else 1)

    def holds(self, figures: Figures) -> bool:
        value = self.measure(figures)
        return value is not None and bool(_COMPARISONS[self.comparison](value, self.bound))


def read_condition(text: str) -> Condition:
    found = _CONDITION.fullmatch(text)
    if not found:
        raise UsageError(
            f"--require {text}: expected a name, a comparison and a number, all in quotes,"
            " as in 'failed < 1%'"
        )
    name, comparison, number, unit = found.groups()
    if name in _COUNTS:
        units = ["", "%"]
    elif name == "rate":
        units = ["", "/s", "%"]
    elif name == "max" or (re.fullmatch(f"p{_NUMBER}", name) and 0 < float(name[1:]) <= 100):
        units = ["ms", "s"]
    else:
        known = ", ".join([*_COUNTS, "rate", "max"])
        raise UsageError(f"--require {text}: there are {known}, and percentiles such as p99")
    if unit not in units:
        wanted = " or ".join(each or "no unit" for each in units)
        raise UsageError(f"--require {text}: {name} takes {wanted}")
    return Condition(text.strip(), name, comparison, float(number), unit)
