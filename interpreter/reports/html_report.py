"""The report of `--html`: one page that needs nothing else, and may fetch nothing."""

from base64 import b64encode
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from hashlib import sha256
from importlib import metadata, resources
from itertools import groupby
from time import perf_counter
from typing import Any

from pyttcn.interpreter.events import FigureTable, Frame, title_of
from pyttcn.interpreter.reports.explanation import Explainer
from pyttcn.interpreter.reports.recording import Recorder, Recording
from pyttcn.interpreter.reports.report import Report, Subject
from pyttcn.interpreter.reports.results import IN_WORDS
from pyttcn.interpreter.runtime.stack import own_frame
from pyttcn.interpreter.values.explanation import shortened

_MOST_MODULES_IN_TITLE = 3
_LONGEST_NAME, _LONGEST_ARGUMENT = 120, 2000
_SCRIPTS = ("data.js", "detail.js", "ladder.js", "tools.js", "summary.js")


class HtmlReport(Report):
    def __init__(self, subject: Subject) -> None:
        super().__init__(subject)
        self._date, self._began = datetime.now(UTC), perf_counter()
        self._recorder = Recorder(subject.events, subject.program)

    def render(self) -> Iterable[bytes]:
        seconds = perf_counter() - self._began
        from pyttcn.interpreter.reports.page_data import PageData

        recordings, results, mask = self._recorder.all, self.subject.results, self.subject.mask
        data, summaries = PageData(Explainer(self.subject.program, mask)), []
        for program, alike in groupby(recordings, lambda each: each.program):
            explainer = Explainer(program, mask)
            data.turn_to(explainer)
            for each in alike:
                data.add_ladder(each.steps)
                summaries.append(_summary(each, explainer, data.code))
        verdicts = [each.judgement.verdict for each in recordings]
        page = rendered(
            title=_title(recordings),
            verdict="none" if results.verdict == "pass" and "none" in verdicts else results.verdict,
            counts=[
                (v, verdicts.count(v), words) for v, words in IN_WORDS.items() if v in verdicts
            ],
            facts=self._facts(seconds),
            recordings=summaries,
            data=data.whole(),
        )
        return [page]

    def _facts(self, seconds: float) -> dict[str, object]:
        settings = self.subject.settings
        network = "simulated" if settings.simulate else "real"
        facts = {
            "Started": self._date.strftime("%Y-%m-%d %H:%M UTC"),
            "Duration": f"{seconds:.2f} s",
            "Network": "loopback" if settings.loopback else network,
            "Stand-in": settings.sut,
            "Seed": settings.seed,
            "pyttcn": metadata.version("pyttcn"),
        }
        return {name: fact for name, fact in facts.items() if fact is not None}


def rendered(**contents: object) -> bytes:
    """The page, given what `page/report.html` names."""
    from jinja2 import Environment, StrictUndefined

    jinja = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    jinja.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    script = "".join(map(_part, _SCRIPTS))
    page = jinja.from_string(_part("report.html")).render(
        contents,
        style=_part("report.css"),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )
    return page.encode(errors="backslashreplace")


def _summary(
    recording: Recording, explainer: Explainer, code: Callable[[Frame], str]
) -> dict[str, Any]:
    judgement, clean = recording.judgement, explainer.clean
    module, _, name = recording.name.rpartition(".")
    arguments = tuple((parameter, clean(text)) for parameter, text in recording.arguments)
    lines = explainer.lines(judgement)
    frame = own_frame(judgement.stack) if judgement.stack else None
    return {
        "module": module,
        "name": shortened(title_of(name, arguments), _LONGEST_NAME),
        "arguments": [(each, shortened(text, _LONGEST_ARGUMENT)) for each, text in arguments],
        "row": clean(recording.row),
        "verdict": judgement.verdict,
        "seconds": f"{recording.seconds:.2f} s",
        "messages": sum(each.kind == "message" for each in recording.steps),
        "reason": clean(judgement.reason or (f"setverdict({judgement.verdict})" if frame else "")),
        "findings": [clean(each.text) for each in recording.violations],
        "figures": [_table(each, clean) for each in recording.figures],
        "details": [each for each in lines if each.role in ("detail", "aside")],
        "calls": [each.text for each in lines if each.role == "call"],
        "code": code(frame) if frame else "",
        "place": clean(f"{frame.place.path}:{frame.place.line}") if frame else "",
    }


def _table(table: FigureTable, clean: Callable[[str], str]) -> dict[str, Any]:
    columns = list(dict.fromkeys(name for row in table.rows for name in row))
    return {
        "title": clean(table.title),
        "columns": list(map(clean, columns)),
        "rows": [[clean(str(row.get(name, ""))) for name in columns] for row in table.rows],
        "left_out": table.left_out,
    }


def _title(recordings: list[Recording]) -> str:
    modules = list(dict.fromkeys(e.name.partition(".")[0] for e in recordings if "." in e.name))
    more = len(modules) - _MOST_MODULES_IN_TITLE
    return ", ".join(modules[:_MOST_MODULES_IN_TITLE]) + f" and {more} more" * (more > 0)


def _part(name: str) -> str:
    return (resources.files(__package__) / "page" / name).read_text("utf-8")
