"""What is running: the prompt's own component, and perhaps a test case under the debugger."""

from collections.abc import Callable
from functools import partial
from textwrap import indent
from typing import Any

from pyttcn.interpreter import events as e
from pyttcn.interpreter.compiler.codegen.type_table import run_time_name
from pyttcn.interpreter.debugger.breakpoints import Breakpoints
from pyttcn.interpreter.debugger.control import Debugger
from pyttcn.interpreter.debugger.execution import Execution, Interrupted, Interruption
from pyttcn.interpreter.debugger.frames import Holders
from pyttcn.interpreter.debugger.message_log import Signal
from pyttcn.interpreter.debugger.stepping import Stepper
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.repl import views
from pyttcn.interpreter.frontends.repl.namespace import Namespace
from pyttcn.interpreter.frontends.repl.output import Output
from pyttcn.interpreter.frontends.repl.prompt_component import Outcome, PromptComponent
from pyttcn.interpreter.frontends.repl.run_console import RunConsole
from pyttcn.interpreter.reports.console import Console
from pyttcn.interpreter.runtime import stack
from pyttcn.interpreter.runtime.component import RUNNING, Component, Stop
from pyttcn.interpreter.session.execution import Session

_OF_A_TEST = (e.MessageMoved, e.Mismatched, e.TimerChanged, e.VerdictSet, e.Logged, e.RuleBroken)
_ENDINGS = (e.TestcaseFinished, e.ControlFailed)
_AT_FAILURE = "stopped at the failure; try :why, :locals or :queue, and :continue to go on"


class Runner:
    def __init__(self, namespace: Namespace, output: Output, interruption: Interruption) -> None:
        self.namespace = namespace
        self.breakpoints = Breakpoints()
        self.live: PromptComponent | None = None
        self.debugger: Debugger | None = None
        self.latest: Execution | None = None
        """Whose messages `:ladder` and `:show` are about."""
        self.reported = e.Events()
        """For report files."""
        self.has_failure = False
        self.is_attended = False
        """Whether someone types the lines, and so sees that a run has stopped at a failure."""
        self.last_step = ""
        """The command that Enter repeats."""
        self.console: RunConsole | None = None
        self.only_run: Debugger | None = None
        """That of `ttcn run --debug`, whose end is the prompt's, unless something replaces it."""
        self._output, self._interruption = output, interruption

    @property
    def stopped(self) -> Debugger | None:
        return self.debugger if self.debugger and self.debugger.is_stopped else None

    @property
    def has_background(self) -> bool:
        """Whether anything can happen while the prompt waits for a line."""
        return bool(self.stopped or self.live) and not self.namespace.options.settings.simulate

    @property
    def _folds(self) -> bool:
        return self.namespace.options.verbosity <= 0

    def serve_background(self) -> None:
        if self.stopped:
            self.stopped.stepper.serve_adapters()
        elif self.live and self.live.is_under_way:
            self.live.resume()

    def current(self) -> tuple[Execution, Component]:
        if debugger := self.stopped:
            return debugger.stepper, debugger.component
        live = self.ensure_live()
        assert live.root
        return live, live.root

    # ---- Running a line

    def perform(self, code: Callable[[Holders], Any], *, acts: bool) -> Outcome:
        variables = dict(self.namespace.variables)
        if debugger := self.stopped:
            outcome = self._in_call(debugger, lambda local: code(variables | local), acts)
        else:
            live = self.ensure_live()
            seen = live.message_log.count
            outcome = live.perform(lambda: code(variables))
            live.message_log.end_statement()
            self.latest = live if live.message_log.count != seen else self.latest
        if outcome.error:
            self._output.judgement(outcome.error, folds=self._folds)
        if outcome.was_interrupted:
            self._output.say("interrupted")
        for each in outcome.lost_defaults:
            self._output.say(f"the {each} is deactivated with its procedure", "aside")
        self.has_failure |= outcome.has_failed
        return outcome

    def _in_call(self, debugger: Debugger, code: Callable[[Holders], Any], acts: bool) -> Outcome:
        me = debugger.component
        was_running, was_over = me.state is RUNNING, me.scheduler.finished
        try:
            outcome = Outcome(debugger.evaluate(code, wakes=acts), True)
        except Stop:
            outcome = Outcome()
        except Interrupted:
            outcome = Outcome(was_interrupted=True)
        except Exception as error:
            reason, frames = stack.explain(error, self.namespace.program)
            outcome = Outcome(has_failed=True, error=e.Judgement("error", reason, (), frames))
        if (me.scheduler.finished and not was_over) or (was_running and me.state is not RUNNING):
            # That was its last statement, so there is no call left to stand in.
            debugger.go("step")
            self.tell_of_halt()
        return outcome

    # ---- The prompt's component

    def ensure_live(self) -> PromptComponent:
        if self.live and not self.live.is_under_way:
            self._output.say("the prompt's component starts afresh", "aside")
            self.end_live()
        if self.live:
            return self.live
        namespace = self.namespace
        settings = namespace.options.settings
        live = PromptComponent(
            namespace.program,
            settings if namespace.clauses else settings._replace(sut=None),
            self._interruption,
        )
        Console(
            self._passed_on(live, e.Logged, e.RuleBroken),
            namespace.program,
            self._output,
            0,
            namespace.explainer.mask,
        )
        live.events.on(e.VerdictSet, self._show_verdict)
        live.events.on(e.TestcaseFinished, lambda event: self._note_end(live, event.judgement))
        if namespace.options.verbosity >= 0:
            live.message_log.on_signal.append(self._show_signal)
        if namespace.clauses:
            self._relay(live, self.reported, e.TestcaseStarted, e.PacketSeen, e.RuleBroken)
            self.latest = live
        runs_on, system, *_ = [
            *(run_time_name(each.type) for each in namespace.clauses),
            None,
            None,
        ]
        live.start(runs_on, system)
        if not live.is_under_way:
            raise UsageError("the component could not be started")
        self.live = live
        return live

    def end_live(self) -> None:
        live, self.live = self.live, None
        if live:
            live.abandon()
            if lost := self.namespace.forget_references():
                names = ", ".join(each.name for each in lost)
                self._output.say(f"gone with their component: {names}", "aside")

    def _show_verdict(self, event: e.VerdictSet) -> None:
        if event.judgement.verdict not in ("none", "pass"):
            self._output.judgement(event.judgement, folds=self._folds)

    def _note_end(self, live: PromptComponent, judgement: e.Judgement) -> None:
        if not live.is_abandoned and self.live is live:
            self.has_failure = True
            self._output.say(f"the prompt's component has ended: {judgement.reason}", "error")

    def _show_signal(self, signal: Signal) -> None:
        self._output.say(views.signal_line(signal, self._output.clean), "aside")

    # ---- Test cases

    def begin(self, job: Callable[[Session], object], stop_in: str | None) -> None:
        self.abandon()
        if self.live and self.namespace.clauses:
            # Its ports, and those of its stand-in, may be the very ones that the test needs.
            self.end_live()
            self._output.say("the prompt's component has ended; it starts afresh later", "aside")
        new_stepper = partial(self._new_stepper, stop_in is not None)
        self.debugger = Debugger(new_stepper, job)
        self.last_step = ""
        self.debugger.begin(stop_in)
        self.tell_of_halt()

    def _new_stepper(self, is_debugged: bool) -> Stepper:
        namespace, verbosity = self.namespace, self.namespace.options.verbosity
        stepper = Stepper(
            namespace.program,
            namespace.options.settings,
            self._interruption,
            namespace.loaded.points,
            self.breakpoints,
        )
        told = self._passed_on(
            stepper, e.TestcaseStarted, e.PacketSeen, e.Logged, e.RuleBroken, *_ENDINGS
        )
        self.console = RunConsole(told, namespace, self._output)
        told.on(e.TestcaseFinished, self._note_ending)
        told.on(e.ControlFailed, self._note_ending)
        self._relay(stepper, self.reported, e.TestcaseStarted, e.PacketSeen, *_OF_A_TEST)

        def report(event: object) -> None:
            # What ends during the replay of a :back was reported the first time.
            if not stepper.script:
                self.reported.emit(event)

        for kind in _ENDINGS:
            told.on(kind, report)

        def show(signal: Signal) -> None:
            if verbosity + (is_debugged or stepper.has_halted) > 0:
                self._show_signal(signal)

        stepper.message_log.on_signal.append(show)
        self.latest = stepper
        return stepper

    def _note_ending(self, event: e.TestcaseFinished | e.ControlFailed) -> None:
        self.has_failure |= event.judgement.verdict not in ("pass", "skipped")

    def _passed_on(self, execution: Execution, *kinds: type) -> e.Events:
        events = e.Events()
        self._relay(execution, events, *kinds)
        return events

    def _relay(self, execution: Execution, target: e.Events, *kinds: type) -> None:
        """A run that is abandoned has no verdict to tell of."""

        def relay(event: object) -> None:
            if not execution.is_abandoned:
                target.emit(event)

        for kind in kinds:
            execution.events.on(kind, relay)

    def tell_of_halt(self) -> None:
        if not self.stopped:
            return
        halt = self.stopped.stepper.halt
        if halt and halt.failure and halt.reason == "failure" and self.console:
            self.console.show_failure(halt.failure)
            self._output.say(_AT_FAILURE, "aside")
        else:
            self.tell_of_place(halt.reason if halt else "stopped")

    def tell_of_place(self, reason: str) -> None:
        assert self.debugger
        heading, source = views.place_lines(self.debugger, self.namespace.explainer)
        reason, _, details = reason.partition("\n")
        self._output.say(f"{reason}: {heading}", "reason")
        if source:
            self._output.say(source, "source")
        if details:
            self._output.say(indent(details, "  "))

    def abandon(self, *, at_once: bool = False) -> None:
        """A failure is still reported. Input from a pipe cannot know of a stop at one."""
        debugger, self.only_run = self.stopped, self.only_run if at_once else None
        if debugger and debugger.stepper.runs[-1].has_failed:
            debugger.stepper.conclude(runs_to_end=not (self.is_attended or at_once))
        elif debugger:
            name = debugger.stepper.runs[-1].name
            debugger.stepper.abandon()
            self._output.say(f"{name} is abandoned", "aside")
        self.debugger = None

    def close(self, *, at_once: bool = False) -> None:
        # Whoever did not see a test case to its end must not be told that all passed.
        self.has_failure |= bool(self.stopped)
        self.abandon(at_once=at_once)
        if self.live:
            self.live.abandon()
