"""What is counted of a load. The figures of intervals and of workers add up."""

import re
from collections import Counter
from math import inf
from typing import NamedTuple

from pyttcn.interpreter.events import Judgement
from pyttcn.interpreter.load.histogram import Histogram
from pyttcn.interpreter.reports.explanation import Explainer, folded

MOST_REASONS = 50
SAMPLES_OF_A_REASON = 3
OTHER_REASONS = "other reasons"
WHOLE = "whole execution"
PERCENTILES = {"p50": 50.0, "p90": 90.0, "p99": 99.0, "max": 100.0}

_LONGEST_REASON = 200
_VARYING = re.compile(
    r"(?<!\w)(?=[a-f]*\d)(?=\d*[a-f])[0-9a-f]{8,}|z9hG4bK\S+|\d+\.\d+(?:e-\d+)?(?= s\b)"
    r"|(?<=[\d\]]:)(?:3[3-9]|[45]\d|6[0-5])\d{3}\b"
)
"""Identifiers, measured times and the ports that a system hands out."""


def reason_of(judgement: Judgement, explainer: Explainer) -> str:
    """What failures of one kind have in common. What follows a semicolon is circumstance."""
    text = explainer.clean(judgement.reason or f"setverdict({judgement.verdict})")
    first = text.partition("\n")[0].partition("; ")[0]
    if first.endswith("does not match") and (details := folded(judgement).details):
        first += f": {explainer.clean(details[0].strip())}"
    first = _VARYING.sub("*", first)
    return first if len(first) <= _LONGEST_REASON else f"{first[: _LONGEST_REASON - 3]}..."


class Sample(NamedTuple):
    """One failed execution, in full. Its text is masked."""

    number: int
    title: str
    verdict: str
    explanation: list[str]
    ladder: list[str]


class Figures:
    def __init__(self) -> None:
        self.started = self.passed = self.failed = self.repeats = 0
        self.refused = 0
        """Calls that came in, and got no execution because of the limit."""
        self.asked = 0.0
        self.first_start, self.last_start = inf, -inf
        """In seconds since the load began, without its pauses."""
        self.reasons: Counter[str] = Counter()
        self.samples: dict[str, list[Sample]] = {}
        self.findings: Counter[str] = Counter()
        self.unclaimed = 0
        """Findings that would have failed an execution which had already passed."""
        self.times: dict[str, Histogram] = {}
        self.main: str | None = None
        """The name of the time that stands for the response time."""
        self.seconds_behind = self.seconds_limited = 0.0
        """For how long the tester could not keep up, and for how long the limit held it back."""
        self.error = ""

    def add_time(self, name: str, seconds: float) -> None:
        if (histogram := self.times.get(name)) is None:
            histogram = self.times[name] = Histogram()
        histogram.add(seconds)

    def merge(self, other: "Figures") -> None:
        for name in _SUMS:
            setattr(self, name, getattr(self, name) + getattr(other, name))
        self.first_start = min(self.first_start, other.first_start)
        self.last_start = max(self.last_start, other.last_start)
        for reason, count in other.reasons.items():
            is_listed = reason in self.reasons or len(self.reasons) < MOST_REASONS
            key = reason if is_listed else OTHER_REASONS
            self.reasons[key] += count
            samples = self.samples.setdefault(key, [])
            samples += other.samples.get(reason, [])[: SAMPLES_OF_A_REASON - len(samples)]
        self.findings += other.findings
        for name, histogram in other.times.items():
            self.times.setdefault(name, Histogram()).merge(histogram)
        self.main, self.error = self.main or other.main, self.error or other.error

    @property
    def active(self) -> int:
        return self.started - self.passed - self.failed

    @property
    def rate(self) -> float:
        span = self.last_start - self.first_start
        return (self.started - 1) / span if span > 0 else 0.0

    @property
    def response_name(self) -> str:
        return self.main or next((each for each in self.times if each != WHOLE), WHOLE)

    def milliseconds(self, percent: float, name: str | None = None) -> float | None:
        histogram = self.times.get(name or self.response_name)
        return histogram.milliseconds(percent) if histogram else None


_SUMS = (
    *("started", "passed", "failed", "repeats", "refused", "asked", "unclaimed"),
    *("seconds_behind", "seconds_limited"),
)
