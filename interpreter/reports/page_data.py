"""The ladders of the HTML report, as the data that the page's script draws.

Messages repeat most of their lines, so a long text is a list of numbers into one table of lines.
Everything but `code`, which is highlighted source, is plain text.
"""

from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter

from pyttcn.dsl.highlighting.lexer import Ttcn3Lexer
from pyttcn.dsl.text.diagnostics import printable
from pyttcn.interpreter.events import Frame, worst
from pyttcn.interpreter.network.contract import format_address
from pyttcn.interpreter.reports.explanation import Explainer, calls, own_frame
from pyttcn.interpreter.reports.ladder import marked
from pyttcn.interpreter.reports.steps import Step
from pyttcn.interpreter.runtime.stack import is_library
from pyttcn.interpreter.values.explanation import shortened
from pyttcn.interpreter.values.printing import indented

_MOST_LANES = 10
_LONGEST_LABEL = 160
_LONGEST_TEXT = 100_000


class PageData:
    def __init__(self, explainer: Explainer) -> None:
        self._explainer = explainer
        self._lines: dict[str, int] = {}
        self._ladders: list[dict[str, Any]] = []
        self._code: dict[Frame, str] = {}
        self._sources: dict[tuple[Frame, ...], int] = {}
        self._described: list[dict[str, Any]] = []

    def turn_to(self, explainer: Explainer) -> None:
        """For the ladders of another program, in which a place may hold another line."""
        self._explainer = explainer
        self._code.clear()
        self._sources.clear()

    def whole(self) -> dict[str, Any]:
        return {"lines": list(self._lines), "sources": self._described, "ladders": self._ladders}

    def code(self, frame: Frame) -> str:
        """The source line as HTML."""
        if frame not in self._code:
            line = printable(self._explainer.source_line(frame)[0][:_LONGEST_TEXT])
            self._code[frame] = highlight(line, Ttcn3Lexer(), HtmlFormatter(nowrap=True)).strip()
        return self._code[frame]

    def add_ladder(self, steps: list[Step]) -> None:
        lane_of = _lanes(steps)
        lanes = {name: index for index, name in enumerate(dict.fromkeys(lane_of.values()))}
        index_of = {end: lanes[lane] for end, lane in lane_of.items()}
        rows = [self._row(each, index_of) for each in steps]
        self._ladders.append({"lanes": list(map(self._explainer.clean, lanes)), "rows": rows})

    def _row(self, step: Step, index_of: dict[str, int]) -> dict[str, Any]:
        clean = self._explainer.clean
        title = clean(step.title)
        row: dict[str, Any] = {
            "kind": step.kind,
            "time": round(step.seconds, 6),
            "label": shortened(title, _LONGEST_LABEL).replace("\n", " "),
            "from": index_of.get(step.source, 0),
            "facts": self._text(clean("\n".join(_facts(step)))),
        }
        if step.target:
            row["to"] = index_of[step.target]
        if step.judgement:
            row["verdict"] = step.judgement.verdict
        if step.kind == "verdict" and step.judgement and step.judgement.details:
            row["text"] = self._text(clean(step.judgement.text))
        elif step.kind != "message" and title != row["label"]:
            row["text"] = self._text(title)
        if step.packet:
            row["bytes"] = self._text(_spelled(self._explainer.mask.data(step.packet.data)))
            row["aside"] = bool(step.packet.remark)
        if step.violations:
            rules = (each.violation.rule for each in step.violations)
            row["label"] = clean(marked(row["label"], *rules))
            row["findings"] = [self._text(clean(each.text)) for each in step.violations]
            if failing := {each.violation.verdict for each in step.violations} - {"none"}:
                row["verdict"] = worst(*failing)
        if step.type:
            row["value"] = self._text(clean(indented(step.value, step.type, brief=True)))
        if step.stack:
            row["source"] = self._source(step.stack)
        if step.misses:
            row["misses"] = [
                {
                    "source": self._source((frame,)),
                    "lines": self._text(self._explainer.clean_failure("\n".join(lines))),
                    "inLibrary": is_library(frame.place.path),
                }
                for frame, lines in step.misses.values()
            ]
        return row

    def _text(self, text: str) -> list[int]:
        if (more := len(text) - _LONGEST_TEXT) > 0:
            text = f"{text[:_LONGEST_TEXT]}\n(and {more:,} more characters)"
        return [self._lines.setdefault(each, len(self._lines)) for each in text.split("\n")]

    def _source(self, stack: tuple[Frame, ...]) -> int:
        if stack not in self._sources:
            frame, clean = own_frame(stack), self._explainer.clean
            self._sources[stack] = len(self._described)
            self._described.append(
                {
                    "place": clean(f"{frame.place.path}:{frame.place.line}"),
                    "code": self.code(frame),
                    "calls": list(map(clean, calls(stack))) if stack[1:] else [],
                }
            )
        return self._sources[stack]


def _facts(step: Step) -> list[str]:
    facts = [f"{step.source} \N{RIGHTWARDS ARROW} {step.target}" if step.target else step.source]
    if packet := step.packet:
        own = format_address(packet.source if packet.sent else packet.destination)
        facts += [f"{packet.transport}, local {own}", f"{len(packet.data):,} bytes"]
    if step.port:
        facts.append(f"port {step.port}")
    return [each for each in facts if each]


def _lanes(steps: list[Step]) -> dict[str, str]:
    """The lane of each end, the test's own first. Among too many, those of a kind share one."""
    own = (each.target if each.is_incoming else each.source for each in steps)
    others = (end for each in steps for end in (each.source, each.target))
    ends = list(filter(None, dict.fromkeys([*own, *others])))
    if len(ends) <= _MOST_LANES:
        return {each: each for each in ends}
    kinds = {each: _kind_of(each) for each in ends}
    shown = list(dict.fromkeys(kinds.values()))[: _MOST_LANES - 1]
    return {end: kind if kind in shown else "others" for end, kind in kinds.items()}


def _kind_of(end: str) -> str:
    if end.endswith(")"):
        return f"{end.rpartition('(')[0]}(*)"
    return f"{end.rpartition(':')[0]}:*" if ":" in end else end


def _spelled(data: bytes) -> str:
    """As text with escapes, or as a hex dump if it does not begin like text."""
    if all(each >= 0x20 or each in b"\t\r\n" for each in data[:16]):
        lines = data.decode(errors="backslashreplace").split("\r\n")
        return "\n".join(printable(each) for line in lines for each in line.split("\n"))
    rows = ((at, data[at : at + 16]) for at in range(0, len(data), 16))
    return "\n".join(
        f"{at:04x}  {row.hex(' '):47}  " + "".join(chr(b) if 32 <= b < 127 else "." for b in row)
        for at, row in rows
    )
