"""What `ttcn inspect` prints: each call with its ladder and findings, and a summary."""

from collections import Counter
from collections.abc import Sequence

from pyttcn.dsl.text.diagnostics import printable
from pyttcn.interpreter.network.contract import SocketAddress, format_address
from pyttcn.interpreter.plugins.inspectors import CapturedCall, CapturedPacket, Finding
from pyttcn.interpreter.reports import ladder
from pyttcn.interpreter.reports.screen import Screen, Spans
from pyttcn.interpreter.values.explanation import shortened

_MOST_LADDERS, _MOST_ARROWS = 50, 200
_SHOWN_OF_A_RULE = 3
"""These three do not hold for the one call that --call asks for."""
_MOST_SPLIT_LANES = 3
_LONGEST_LINE = 400


def name_of(end: SocketAddress) -> str:
    return format_address(end) if end[1] else end[0]


def finding_text(call: CapturedCall, it: CapturedPacket, finding: Finding) -> str:
    rule = f"{name_of(finding.by)} breaks {finding.rule} ({finding.clause})"
    return f"{call.unit} {it.place}: {rule}: {finding.message}: {finding.text}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


class CaptureConsole:
    def __init__(self, screen: Screen, is_one_call: bool) -> None:
        self._screen, self._is_one_call = screen, is_one_call
        self._calls = self._messages = 0
        self._rules: Counter[str] = Counter()

    def add(self, call: CapturedCall) -> None:
        self._calls += 1
        self._messages += call.messages
        facts = f"Call-ID {call.call_id}, {counted(call.messages, 'message')}"
        lines: list[Spans] = [
            [("reason", f"call {call.number}: "), ("", _safe(call.summary))],
            [("aside", f"  {_safe(facts)}")],
        ]
        if self._calls <= _MOST_LADDERS:
            lines += [[("", f"  {each}")] for each in self._ladder(call.packets)]
        lines += [[("inconc", "  finding: "), ("", _safe(e))] for e in self._findings(call)]
        self._screen.write([*lines, []])

    def _ladder(self, packets: Sequence[CapturedPacket]) -> list[str]:
        shown = packets if self._is_one_call else packets[:_MOST_ARROWS]
        lanes, arrows = _lanes(shown), []
        for place, seconds, packet, findings in shown:
            label = packet.label + f" ({packet.remark})" * bool(packet.remark)
            label = ladder.marked(label, *(each.rule for each in findings))
            ends = lanes[packet.source], lanes[packet.destination]
            arrows.append(ladder.Arrow(seconds, *ends, label, number=place))
        more = len(packets) - len(shown)
        rest = [f"and {counted(more, 'more message')}, which --call shows"] * bool(more)
        return ladder.draw(arrows, self._screen.width - 2, list(lanes.values())) + rest

    def _findings(self, call: CapturedCall) -> list[str]:
        texts, counts = [], Counter[str]()
        for it in call.packets:
            for finding in it.findings:
                counts[finding.rule] += 1
                if self._is_one_call or counts[finding.rule] <= _SHOWN_OF_A_RULE:
                    texts.append(finding_text(call, it, finding))
        self._rules += counts
        more = counts.total() - len(texts)
        return texts + [f"{more:,} more of the same rules, which --call shows"] * bool(more)

    def summary(self) -> None:
        lines: list[Spans] = []
        if self._calls > _MOST_LADDERS:
            note = f"Only the first {_MOST_LADDERS} ladders were drawn; --call N draws another."
            lines.append([("aside", note)])
        total = f"{counted(self._calls, 'call')}, {counted(self._messages, 'message')}, "
        rules = ", ".join(f"{rule} ({count:,})" for rule, count in self._rules.most_common())
        findings = f"{counted(self._rules.total(), 'finding')}: {printable(rules)}"
        lines.append([("", total), ("inconc", findings) if rules else ("pass", "no findings")])
        self._screen.write(lines)


def _safe(text: str) -> str:
    return printable(shortened(text, _LONGEST_LINE))


def _lanes(packets: Sequence[CapturedPacket]) -> dict[SocketAddress, str]:
    """Among many lanes, the ports of a host share one, unless they talk to one another."""
    pairs = [(each.packet.source, each.packet.destination) for each in packets]
    ends = dict.fromkeys(end for pair in pairs for end in pair)
    ports = Counter(host for host, _ in ends)
    split = {source[0] for source, destination in pairs if source[0] == destination[0]}
    is_crowded = len(ends) > _MOST_SPLIT_LANES
    return {
        end: end[0] if is_crowded and ports[end[0]] > 1 and end[0] not in split else name_of(end)
        for end in ends
    }
