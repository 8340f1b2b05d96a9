"""The page of `ttcn inspect --html`: that of a run, with a call in place of each test case."""

import os
from collections import Counter
from collections.abc import Iterator
from importlib import metadata
from typing import Any

from pyttcn.dsl.text.diagnostics import printable
from pyttcn.interpreter.masking.patterns import SecretPatterns
from pyttcn.interpreter.plugins.inspectors import CapturedCall, Inspector
from pyttcn.interpreter.reports.capture_console import finding_text, name_of
from pyttcn.interpreter.reports.explanation import Explainer
from pyttcn.interpreter.reports.html_report import rendered
from pyttcn.interpreter.reports.ladder import marked
from pyttcn.interpreter.reports.masking import Mask
from pyttcn.interpreter.reports.page_data import PageData
from pyttcn.interpreter.reports.steps import Step
from pyttcn.interpreter.values.explanation import shortened

# A page has to open. Calls with no finding may take half of the room.
_MOST_CALLS, _MOST_MESSAGES, _MOST_BYTES = 2_000, 40_000, 32 << 20
_BADGES = {"pass": "clean", "inconc": "faults", "none": "empty"}
_IN_WORDS = {"inconc": "with findings", "pass": "clean"}
_LONGEST_NAME = 200


def _brief(summary: str) -> str:
    """For the list of calls. A summary has the outcome at its end."""
    return summary if len(summary) <= 60 else f"{summary[:30]} ... {summary[-25:]}"


class _PatternMask(Mask, Explainer):
    """There is no program, so the only secrets are those that the protocol's syntax gives away."""

    def __init__(self, inspector: type[Inspector]) -> None:
        self.mask, self._patterns = self, SecretPatterns()
        if inspector.secret_pattern:
            self._patterns.add(inspector.secret_pattern, "an inspector")

    def text(self, text: str) -> str:
        return self._patterns.text(text)

    def data(self, data: bytes) -> bytes:
        return self._patterns.data(data)


class _CallData(PageData):
    def add_call(self, call: CapturedCall, inspector: type[Inspector]) -> None:
        steps = []
        for it in call.packets:
            packet = it.packet
            label = packet.label + f" ({packet.remark})" * bool(packet.remark)
            ends = name_of(packet.source), name_of(packet.destination)
            steps.append(
                Step("message", it.seconds, *ends, label, packet=packet, adapter=inspector)
            )
        self.add_ladder(steps)
        ladder, clean = self._ladders[-1], self._explainer.clean
        # No lane is the test's own, so they stand in the order in which the call reaches them.
        order = list(dict.fromkeys(row[end] for row in ladder["rows"] for end in ("from", "to")))
        ladder["lanes"] = [ladder["lanes"][each] for each in order]
        ladder["hosts"] = [each.rpartition(":")[0] for each in ladder["lanes"]]
        for row, step, it in zip(ladder["rows"], steps, call.packets, strict=True):
            facts = [f"{step.source} \N{RIGHTWARDS ARROW} {step.target}", it.packet.transport]
            row["facts"] = self._text(clean("\n".join([*facts, f"{call.unit} {it.place}"])))
            row["from"], row["to"] = order.index(row["from"]), order.index(row["to"])
            del row["port"]  # It is that of the one end which is a peer, and here both are.
            if it.findings:
                rules = list(dict.fromkeys(clean(each.rule) for each in it.findings))
                row["rules"], row["unmarked"] = rules, row["label"]
                row["label"] = marked(row["label"], *rules)
                texts = (finding_text(call, it, each) for each in it.findings)
                row["findings"] = [self._text(clean(each)) for each in texts]


class CapturePage:
    def __init__(self, path: str, inspector: type[Inspector]) -> None:
        self._title, self._inspector = printable(os.path.basename(path)), inspector
        self._plain = _PatternMask(inspector)
        self._data = _CallData(self._plain)
        self._summaries: list[dict[str, Any]] = []
        self._messages = self._bytes = 0
        self._facts = Counter({"Calls": 0, "Messages": 0, "Findings": 0})

    def add(self, call: CapturedCall) -> None:
        clean = self._plain.clean
        findings = [clean(finding_text(call, it, e)) for it in call.packets for e in it.findings]
        self._facts.update(Calls=1, Messages=call.messages, Findings=len(findings))
        shares = len(self._summaries) / _MOST_CALLS, self._messages / _MOST_MESSAGES
        if max(*shares, self._bytes / _MOST_BYTES) >= (1.0 if findings else 0.5):
            self._facts["Calls left out"] += 1
            return
        self._messages += len(call.packets)
        self._bytes += sum(len(each.packet.data) for each in call.packets)
        self._data.add_call(call, self._inspector)
        self._summaries.append(
            dict.fromkeys(("module", "reason", "figures"), "")
            | {
                "name": clean(f"{call.number}. {_brief(call.summary)}"),
                "row": clean(shortened(call.summary, 2 * _LONGEST_NAME)),
                "arguments": [("Call-ID", clean(shortened(call.call_id, _LONGEST_NAME)))],
                "verdict": "inconc" if findings else "pass",
                "seconds": f"{max((each.seconds for each in call.packets), default=0):.2f} s",
                "messages": call.messages,
                "findings": findings,
            }
        )

    def render(self) -> Iterator[bytes]:
        counts = Counter(each["verdict"] for each in self._summaries)
        facts = {name: f"{count:,}" for name, count in self._facts.items()}
        yield rendered(
            title=self._title,
            verdict=next((each for each in _IN_WORDS if counts[each]), "none"),
            badges=_BADGES,
            counts=[
                (each, counts[each], words) for each, words in _IN_WORDS.items() if counts[each]
            ],
            facts=facts | {"pyttcn": metadata.version("pyttcn")},
            recordings=self._summaries,
            data=self._data.whole(),
        )
