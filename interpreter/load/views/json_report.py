"""The report of `ttcn load --json`. Keys may be added, but none may change."""

import json

from pyttcn.interpreter.load.figures import PERCENTILES, Figures
from pyttcn.interpreter.load.outcome import Outcome

_FORMAT = 1


def render(outcome: Outcome) -> bytes:
    total = outcome.total
    report = {
        "format": _FORMAT,
        "testcase": outcome.name,
        "started": total.started,
        "passed": total.passed,
        "failed": total.failed,
        "rate": round(total.rate, 3),
        "reasons": dict(total.reasons.most_common()),
        "milliseconds": _percentiles(total, total.response_name),
        "times": {name: _percentiles(total, name) for name in total.times},
        "repeats": total.repeats,
        "refused": total.refused,
        "findings": dict(total.findings.most_common()),
        "seconds": round(outcome.seconds, 3),
        "tester_was_bottleneck": outcome.is_bottleneck,
        "interrupted": outcome.was_interrupted,
        "conditions": [
            {"condition": each.text, "value": each.measure(total), "holds": each.holds(total)}
            for each in outcome.conditions
        ],
        "failures": [
            {"reason": reason, "execution": e.number, "verdict": e.verdict}
            | {"explanation": e.explanation, "ladder": e.ladder}
            for reason, samples in total.samples.items()
            for e in samples
        ],
    }
    if total.error:
        report["error"] = total.error
    return json.dumps(report, indent=2).encode() + b"\n"


def _percentiles(figures: Figures, name: str) -> dict[str, float | None]:
    return {label: figures.milliseconds(each, name) for label, each in PERCENTILES.items()}
