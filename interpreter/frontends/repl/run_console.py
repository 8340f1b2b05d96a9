"""The console of `ttcn run`, for a run that stops at its failures and shows each of them once."""

from pyttcn.interpreter import events as e
from pyttcn.interpreter.frontends.repl.namespace import Namespace
from pyttcn.interpreter.frontends.repl.output import Output
from pyttcn.interpreter.reports.console import Console
from pyttcn.interpreter.reports.results import OUTSIDE


class RunConsole:
    def __init__(self, events: e.Events, namespace: Namespace, output: Output) -> None:
        self._output = output
        self._title = OUTSIDE
        self._shown: e.Judgement | None = None
        self._own = e.Events()
        verbosity, mask = min(namespace.options.verbosity, 0), namespace.explainer.mask
        self.console = Console(self._own, namespace.program, output, verbosity, mask)
        for kind in (e.TestcaseStarted, e.PacketSeen, e.Logged, e.RuleBroken):
            events.on(kind, self._own.emit)
        events.on(e.TestcaseStarted, self._started)
        events.on(e.TestcaseFinished, self._finished)
        events.on(e.ControlFailed, self._control_failed)

    def show_failure(self, judgement: e.Judgement) -> None:
        self._shown = judgement
        self.console.show(self._title, judgement)

    def _started(self, event: e.TestcaseStarted) -> None:
        self._title = event.name + self._output.clean(e.title_of("", event.arguments))

    def _was_shown(self, judgement: e.Judgement) -> bool:
        shown = self._shown
        return bool(shown and (shown.verdict, shown.stack) == (judgement.verdict, judgement.stack))

    def _finished(self, event: e.TestcaseFinished) -> None:
        judgement, output = event.judgement, self._output
        if self._shown and self._was_shown(judgement):
            with output.hushed():
                self._own.emit(event)
            # Not a second heading, so that there is one for each test case.
            output.say(f"{self._title} has ended with the verdict {judgement.verdict}", "aside")
            for remark in judgement.details[len(self._shown.details) :]:
                output.say(f"    {remark}", "detail")
        else:
            self._own.emit(event)
        self._title, self._shown = OUTSIDE, None

    def _control_failed(self, event: e.ControlFailed) -> None:
        if not self._was_shown(event.judgement):
            self._own.emit(event)
        self._shown = None
