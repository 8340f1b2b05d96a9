"""The report of `--json`."""

import json
from collections.abc import Iterable
from typing import Any

from pyttcn.interpreter.events import FigureTable, Judgement, RuleBroken, TestcaseFinished, title_of
from pyttcn.interpreter.reports.explanation import encodable
from pyttcn.interpreter.reports.report import Report, Subject

_FORMAT = 1


class JsonReport(Report):
    def __init__(self, subject: Subject) -> None:
        super().__init__(subject)
        self._finished: list[TestcaseFinished] = []
        subject.events.on(TestcaseFinished, self._finished.append)

    def render(self) -> Iterable[bytes]:
        results = self.subject.results
        testcases = [
            self._identity(each)
            | {**self._entry(each.judgement), "seconds": round(each.seconds, 6)}
            | {"clock_seconds": round(each.clock_seconds, 6)}
            | {"findings": list(map(self._finding, each.violations))}
            | ({"findings_left_out": each.violations_left_out} if each.violations_left_out else {})
            | ({"figures": list(map(self._table, each.figures))} if each.figures else {})
            for each in self._finished
        ]
        report = {
            "format": _FORMAT,
            "passed": results.has_passed,
            "verdict": results.verdict,
            "testcases": testcases,
            "seed": self.subject.settings.seed,
        }
        if results.control_errors:
            report["errors"] = [self._entry(each) for each in results.control_errors]
        return [json.dumps(report, indent=2).encode(), b"\n"]

    def _identity(self, event: TestcaseFinished) -> dict[str, Any]:
        mask = self.subject.mask
        arguments = {name: encodable(mask.text(text)) for name, text in event.arguments}
        further = {"arguments": arguments, "row": encodable(event.row)}
        name = title_of(event.name, tuple(arguments.items())) if event.row else event.name
        return {"name": name} | {key: value for key, value in further.items() if value}

    def _table(self, table: FigureTable) -> dict[str, Any]:
        def clean(each: str | float) -> str | float:
            return encodable(self.subject.mask.text(each)) if isinstance(each, str) else each

        rows = [{clean(name): clean(each) for name, each in row.items()} for row in table.rows]
        return {"title": clean(table.title), "rows": rows, "rows_left_out": table.left_out}

    def _finding(self, event: RuleBroken) -> dict[str, Any]:
        from pyttcn.interpreter.network.contract import format_address

        violation, mask = event.violation, self.subject.mask
        return {
            "rule": violation.rule,
            "clause": violation.clause,
            "side": event.side,
            "message": encodable(mask.text(violation.message)),
            "text": encodable(mask.text(violation.text)),
            "source": format_address(violation.packet.source),
            "destination": format_address(violation.packet.destination),
            "clock_seconds": round(event.moment.seconds, 6),
        }

    def _entry(self, judgement: Judgement) -> dict[str, Any]:
        reason = encodable(self.subject.mask.text(judgement.text))
        entry = {"verdict": judgement.verdict, "reason": reason}
        stack = [encodable(f"{each.place} in {each.routine}") for each in judgement.stack]
        return {**entry, "stack": stack} if stack else entry
