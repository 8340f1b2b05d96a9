"""The report of `--json`."""

import json
from typing import Any

from pyttcn.interpreter.events import Finding
from pyttcn.interpreter.reports.results import Results

_FORMAT = 1


def render(results: Results, seed: int) -> bytes:
    testcases = [
        {"name": each.name, **_finding(each.finding), "seconds": round(each.seconds, 6)}
        for each in results.testcases
    ]
    report = {"format": _FORMAT, "verdict": results.verdict, "testcases": testcases, "seed": seed}
    if results.control_errors:
        report["errors"] = [_finding(each) for each in results.control_errors]
    return json.dumps(report, indent=2).encode() + b"\n"


def _finding(finding: Finding) -> dict[str, Any]:
    stack = [f"{each.place} in {each.routine}" for each in finding.stack]
    return {"verdict": finding.verdict, "reason": finding.text} | (
        {"stack": stack} if stack else {}
    )
