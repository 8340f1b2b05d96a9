"""The report of `--junit`, in the dialect that Jenkins, GitLab and GitHub's actions read."""

from collections import Counter, deque
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pyttcn.interpreter import events as e
from pyttcn.interpreter.reports.explanation import Explainer
from pyttcn.interpreter.reports.recent_packets import RecentPackets
from pyttcn.interpreter.reports.report import Report, Subject
from pyttcn.interpreter.reports.results import OUTSIDE

_TAGS = {
    "fail": "failure",
    "error": "error",
    "inconc": "error",
    "none": "error",
    "skipped": "skipped",
}
_COUNTS = {"failures": "failure", "errors": "error", "skipped": "skipped"}
_LOG_LINES_KEPT = 1000


class JunitReport(Report):
    def __init__(self, subject: Subject) -> None:
        super().__init__(subject)
        events = subject.events
        self._began = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%S")
        self._explainer = Explainer(subject.program, subject.mask)
        self._recent = RecentPackets(events, subject.mask)
        self._by_module: dict[str, list[Element]] = {}
        self._counts: Counter[str] = Counter()
        self._log: deque[e.Logged] = deque(maxlen=_LOG_LINES_KEPT)
        events.on(e.Logged, self._log.append)
        events.on(e.RuleBroken, lambda it: self._log.append(e.Logged(it.moment, it.text)))
        events.on(e.TestcaseStarted, lambda _: self._log.clear())
        events.on(e.TestcaseFinished, self._finished)
        events.on(e.Reloaded, self._reloaded)
        # A server that saw only the test cases that passed would call a broken run green.
        events.on(
            e.ControlFailed,
            lambda it: self._add(it.testcase or f"ttcn.{OUTSIDE}", it.judgement, 0.0),
        )

    def _reloaded(self, event: e.Reloaded) -> None:
        self._explainer = Explainer(event.program, self.subject.mask)

    def _finished(self, event: e.TestcaseFinished) -> None:
        name = event.name
        if event.row:
            name += self._explainer.clean(e.title_of("", event.arguments))
        facts = [(f"argument.{formal}", text) for formal, text in event.arguments]
        facts += [("row", event.row)] if event.row else []
        self._add(name, event.judgement, event.seconds, facts)

    def _add(
        self,
        full_name: str,
        judgement: e.Judgement,
        seconds: float,
        facts: Sequence[tuple[str, str]] = (),
    ) -> None:
        module, _, name = full_name.partition(".")
        # A server may keep only the first of two with one name, and hide a later failure.
        self._counts[full_name] += 1
        name += f"[{self._counts[full_name]}]" * (self._counts[full_name] > 1)
        clean = self._explainer.clean
        case = Element("testcase", classname=module, name=name, time=f"{seconds:.3f}")
        if facts:
            properties = SubElement(case, "properties")
            for key, text in facts:
                SubElement(properties, "property", name=key, value=clean(text))
        if tag := _TAGS.get(judgement.verdict):
            outcome = SubElement(case, tag, message=clean(judgement.reason or judgement.verdict))
            if tag != "skipped":
                lines = [each.text for each in self._explainer.lines(judgement)]
                outcome.set("type", judgement.verdict)
                outcome.text = "\n".join([*lines, "", *self._recent.ladder(judgement)]).rstrip()
        if self._log:
            SubElement(case, "system-out").text = "\n".join(
                clean(f"{moment.seconds:.3f} {moment.component}: {text}")
                for moment, text, *_ in self._log
            )
        self._by_module.setdefault(module, []).append(case)
        self._log.clear()
        self._recent.forget()

    def render(self) -> Iterable[bytes]:
        everything = [case for cases in self._by_module.values() for case in cases]
        root = Element("testsuites", _totals(everything), name="ttcn")
        for module, cases in self._by_module.items():
            suite = SubElement(root, "testsuite", _totals(cases), name=module)
            suite.set("timestamp", self._began)
            seed = str(self.subject.settings.seed)
            SubElement(SubElement(suite, "properties"), "property", name="seed", value=seed)
            suite.extend(cases)
        indent(root)
        return [tostring(root, "utf-8", xml_declaration=True), b"\n"]


def _totals(cases: Sequence[Element]) -> dict[str, str]:
    counts = {
        name: str(sum(case.find(tag) is not None for case in cases))
        for name, tag in _COUNTS.items()
    }
    seconds = sum(float(case.attrib["time"]) for case in cases)
    return {"tests": str(len(cases)), **counts, "time": f"{seconds:.3f}"}
