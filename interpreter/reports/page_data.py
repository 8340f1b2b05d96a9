"""The ladders of the HTML report, as the data that the page's script draws.

Messages repeat most of their lines, so a long text is a list of numbers into one table of lines.
Everything but `code`, which is highlighted source, is plain text.
"""

from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter

from pyttcn.dsl.highlighting.lexer import Ttcn3Lexer
from pyttcn.dsl.text.diagnostics import printable
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import Frame, worst
from pyttcn.interpreter.network.contract import format_address
from pyttcn.interpreter.plugins import discovery, validation
from pyttcn.interpreter.plugins.contract import Annotation
from pyttcn.interpreter.reports.captions import is_caption, with_captions_first
from pyttcn.interpreter.reports.explanation import Explainer, calls
from pyttcn.interpreter.reports.ladder import marked
from pyttcn.interpreter.reports.lanes import lanes_of
from pyttcn.interpreter.reports.steps import Step
from pyttcn.interpreter.runtime.stack import is_library, own_frame
from pyttcn.interpreter.values.explanation import shortened
from pyttcn.interpreter.values.printing import indented

_LONGEST_LABEL = 160
_LONGEST_MARK, _MOST_MARKS = 32, 4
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
        clean, lanes = self._explainer.clean, lanes_of(steps)
        rows, numbers = [], dict[str, int]()
        for step in with_captions_first(steps):
            rows.append(row := self._row(step, lanes.index_of))
            if step.packet:
                self._annotate(row, step, numbers)
        self._ladders.append(
            {
                "lanes": list(map(clean, lanes.names)),
                "hosts": list(map(clean, lanes.hosts)),
                "calls": [self._brief(each, _LONGEST_LABEL) for each in numbers],
                "rows": rows,
            }
        )

    def _annotate(self, row: dict[str, Any], step: Step, numbers: dict[str, int]) -> None:
        try:
            annotation = _annotation(step)
        except RunError as error:  # The verdicts are in, and the page is worth more than a colour.
            row["text"] = self._text(self._explainer.clean(str(error)))
            annotation = Annotation(marks=("adapter error",))
        if annotation.call:
            row["call"] = numbers.setdefault(annotation.call, len(numbers))
        if marks := annotation.marks[:_MOST_MARKS]:
            row["marks"] = [self._brief(each, _LONGEST_MARK) for each in marks]
        if annotation.context:
            row["context"] = self._brief(annotation.context, _LONGEST_MARK)

    def _brief(self, text: str, longest: int) -> str:
        text = self._explainer.clean(text).replace("\n", " ")
        return text if len(text) <= longest else text[: longest - 3] + "..."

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
        if is_caption(step):
            row["caption"] = True
        if step.kind == "timer" and step.stack and is_library(step.stack[0].place.path):
            row["inLibrary"] = True
        if step.judgement:
            row["verdict"] = step.judgement.verdict
        if step.kind == "verdict" and step.judgement and step.judgement.details:
            row["text"] = self._text(clean(step.judgement.text))
        elif step.kind != "message" and title != row["label"]:
            row["text"] = self._text(title)
        if step.packet:
            row["bytes"] = self._text(_spelled(self._explainer.mask.data(step.packet.data)))
            row["aside"] = bool(step.packet.remark)
            row["port"] = (step.packet.destination if step.packet.sent else step.packet.source)[1]
        if step.violations:
            rules = list(dict.fromkeys(clean(each.violation.rule) for each in step.violations))
            row["rules"], row["unmarked"] = rules, row["label"]
            row["label"] = marked(row["label"], *rules)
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


def _annotation(step: Step) -> Annotation:
    if not hasattr(step.adapter, "annotate_packet"):
        return Annotation()
    hook = f"annotate_packet of {step.adapter.__name__}"
    with discovery.errors_of(hook):
        found = step.adapter.annotate_packet(step.packet)
    match found:
        case None:
            return Annotation()
        case Annotation(str(), tuple() | list(), str()):
            if all(isinstance(each, str) for each in found.marks):
                return found
    raise validation.refusal(hook, "None or an Annotation of texts", found)


def _facts(step: Step) -> list[str]:
    facts = [f"{step.source} \N{RIGHTWARDS ARROW} {step.target}" if step.target else step.source]
    if packet := step.packet:
        own = format_address(packet.source if packet.sent else packet.destination)
        facts += [f"{packet.transport}, local {own}", f"{len(packet.data):,} bytes"]
    if step.port:
        facts.append(f"port {step.port}")
    return [each for each in facts if each]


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
