"""TTCN-3 code that runs on a greenlet of its own, and can hand control back to the prompt."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import FrameType

from greenlet import getcurrent, greenlet

from pyttcn.interpreter.configuration.settings import Settings
from pyttcn.interpreter.debugger.message_log import MessageLog
from pyttcn.interpreter.debugger.runs import WatchedRun, WatchedScheduler
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import Events, Judgement
from pyttcn.interpreter.runtime.component import Component, Stop
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.runtime.side import Side
from pyttcn.interpreter.session.execution import Session


class Interrupted(BaseException):
    """Ctrl-C ends what was typed. `@try` does not catch it."""


class Interruption:
    """Ctrl-C waits for a safe place. A second one, while the first still waits, does not."""

    def __init__(self) -> None:
        self.is_due = False

    def on_signal(self, number: int, frame: FrameType | None) -> None:
        if self.take():
            raise KeyboardInterrupt
        self.is_due = True

    def take(self) -> bool:
        was_due, self.is_due = self.is_due, False
        return was_due


class Execution:
    """By itself it runs to its end, or to Ctrl-C. Its subclasses suspend it."""

    def __init__(self, program: Program, settings: Settings, interruption: Interruption) -> None:
        self.program = program
        self.interruption = interruption
        self.events = Events()
        self.message_log = MessageLog(self.events, program)
        self.session = Session(program, settings, self.events)
        self.session.new_run = partial(WatchedRun, self)
        self.runs: list[WatchedRun] = []
        """Those under way: a control part comes before the test case that it executes."""
        self.is_abandoned = False
        self.errors: dict[Component, Exception] = {}
        """The run-time error that a component is dying of, while that is being recorded."""
        self._prompt = getcurrent()
        self._driver: greenlet | None = None
        self._suspended: greenlet | None = None
        self._running: Component | None = None

    @property
    def is_under_way(self) -> bool:
        return bool(self._driver)

    def begin(self, job: Callable[[Session], object]) -> None:
        self._driver = self._suspended = greenlet(lambda: job(self.session))
        self.resume()

    def resume(self) -> None:
        """Returns when the job is suspended again, or over."""
        self.enter(self._running)
        if self._suspended is None or self._suspended.dead:
            # What was typed at a stop may have ended the very component that stood there.
            self._suspended = self.runs[-1].scheduler.hub
        self._suspended.switch()

    def enter(self, component: Component | None) -> None:
        """All executions share the globals of generated code."""
        own = component.own if component else None
        self.program.names.update(me=component, own=own, reached=self.reached)

    @contextmanager
    def acting_as(self, me: Component) -> Iterator[None]:
        """For the prompt's greenlet: a plug-in's matcher may ask which component is running."""
        self.enter(me)
        before = getattr(getcurrent(), "component", None)
        getcurrent().component = me  # type: ignore[attr-defined]
        try:
            yield
        finally:
            getcurrent().component = before  # type: ignore[attr-defined]

    def suspend(self) -> None:
        self._suspended, self._running = getcurrent(), self.program.names["me"]
        self._prompt.switch()

    def abandon(self) -> None:
        """End it where it stands, closing its ports."""
        self.is_abandoned = True
        if self.is_under_way:
            for run in self.runs:
                run.scheduler.finish()
            self._suspended = None
            self.resume()

    def components(self) -> list[Component]:
        sides = (side for run in reversed(self.runs) for side in reversed(run.sides))
        return [each for side in sides for each in side.everyone()]

    # ---- What the run asks

    def reached(self, number: int) -> None:
        """Before each statement."""
        if self.is_abandoned:
            raise Stop

    def between_turns(self, scheduler: WatchedScheduler) -> None:
        """Wherever the scheduler could be left for a while."""
        if self.interruption.take():
            self.runs[-1].fail_by(RunError("interrupted"), None)

    def rest(self, scheduler: WatchedScheduler) -> bool:
        """Every component waits. False lets the scheduler wait for the next thing to happen."""
        return False

    def after_verdict(self, component: Component | None, failure: Judgement | None) -> None:
        """`failure` is given if the verdict of the whole run has become worse than pass."""

    def before_closing(self) -> None:
        """The run is over, but its components and ports are still as they were."""

    def may_finish(self) -> bool:
        return True

    def adopt(self, side: Side) -> None:
        """A side has been made, and has not started yet."""
