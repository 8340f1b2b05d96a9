"""The test component that runs the prompt's lines. Its test case lasts until it is abandoned.

Between lines the component waits, and the others go on whenever the prompt calls `resume`.
"""

from collections.abc import Callable
from traceback import walk_tb
from typing import Any, NamedTuple

from greenlet import getcurrent

from pyttcn.interpreter.configuration.settings import Settings
from pyttcn.interpreter.debugger.execution import Execution, Interrupted, Interruption
from pyttcn.interpreter.debugger.runs import WatchedScheduler
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import Judgement, VerdictSet
from pyttcn.interpreter.frontends.repl.definitions import MODULE
from pyttcn.interpreter.frontends.repl.loaded_modules import PROMPT
from pyttcn.interpreter.runtime import stack
from pyttcn.interpreter.runtime.component import RUNNING, Component, Stop
from pyttcn.interpreter.runtime.program import Program, Routine
from pyttcn.interpreter.runtime.side import Side
from pyttcn.interpreter.runtime.snapshot import Default

_NAME = f"{MODULE}.testcase"
"""A keyword, so that no definition has this name."""
_TURNS_IN_BACKGROUND = 100
"""How long busy components may keep the prompt from looking at its input."""


class Outcome(NamedTuple):
    value: Any = None
    has_ended: bool = False
    """Whether it ran to its end."""
    has_failed: bool = False
    error: Judgement | None = None
    was_interrupted: bool = False
    lost_defaults: tuple[Default, ...] = ()


class _Root(Component):
    def interrupt(self, *, kill: bool) -> None:
        # A procedure that gives up stops its component. Here that ends only the line.
        if self.greenlet is getcurrent():
            raise Stop
        super().interrupt(kill=kill)


def _leave_library(me: Component, cause: BaseException) -> tuple[Default, ...]:
    """A procedure that is cut short may have left its defaults working for it alone.

    So they end, as with a behaviour that is stopped, which a library has to expect anyway.
    """
    if not any(
        stack.is_library(frame.f_code.co_filename) for frame, _ in walk_tb(cause.__traceback__)
    ):
        return ()
    lost = tuple(
        each for each in me.defaults if stack.is_library(each.altstep.__code__.co_filename)
    )
    me.defaults = tuple(each for each in me.defaults if each not in lost)
    return lost


class PromptComponent(Execution):
    def __init__(self, program: Program, settings: Settings, interruption: Interruption) -> None:
        # A line that fails ends neither this test case nor the waiting of its components.
        own = settings._replace(timeout=None, gives_up_after_failure=False)
        super().__init__(program, own, interruption)
        self.root: Component | None = None
        self._job: Callable[[], Any] | None = None
        self._outcome = Outcome()
        self._has_failed = False
        self._turns = 0
        self.events.on(VerdictSet, self._note_verdict)

    def start(self, runs_on: str | None, system: str | None) -> None:
        self.program.names[_NAME] = self._serve
        routine = Routine(_NAME, "testcase", runs_on, system, False, (), (PROMPT, 1, 1))
        self.begin(lambda session: session.run(routine))

    def perform(self, job: Callable[[], Any]) -> Outcome:
        assert self.root
        self._job, self._outcome, self._has_failed = job, Outcome(has_failed=True), False
        self.root.wake()
        while self._job is not None and self.is_under_way:
            self.resume()
        return self._outcome

    def _serve(self) -> None:
        me = self.root
        assert me
        while True:
            while self._job is None:
                me.is_waiting = True
                me.scheduler.hub.switch()
            verdict = me.verdict
            self._outcome = self._attempt(me, self._job)
            if not self._outcome.has_ended:
                me.verdict = verdict
            self._job, self._turns = None, 0

    def _attempt(self, me: Component, job: Callable[[], Any]) -> Outcome:
        try:
            return Outcome(job(), True, self._has_failed)
        except Stop:
            if me.state is not RUNNING:
                raise
            return Outcome(has_failed=self._has_failed)
        except Interrupted as interrupted:
            return Outcome(was_interrupted=True, lost_defaults=_leave_library(me, interrupted))
        except Exception as error:
            reason, frames = stack.explain(error, self.program)
            return Outcome(has_failed=True, error=Judgement("error", reason, (), frames))
        finally:
            me.frozen = 0

    def _note_verdict(self, event: VerdictSet) -> None:
        is_bad = event.judgement.verdict not in ("none", "pass")
        self._has_failed |= is_bad and not event.moment.in_stand_in

    def _end_line(self, error: BaseException) -> None:
        root = self.root
        assert root and root.greenlet
        if getcurrent() is root.greenlet:
            raise error
        if root in root.scheduler.ready:
            root.scheduler.ready.remove(root)
        root.is_waiting = False
        self.enter(root)
        root.greenlet.throw(error)

    # ---- What the run asks

    def adopt(self, side: Side) -> None:
        if side.role == "mtc":
            self.root = side.root = _Root(side, side.root.type, side.role)

    def may_finish(self) -> bool:
        """A failure does not end this test case."""
        return self.is_abandoned or bool(self.root and self.root.state is not RUNNING)

    def between_turns(self, scheduler: WatchedScheduler) -> None:
        is_hub = getcurrent() is scheduler.hub
        if self._job:
            is_root = bool(self.root and getcurrent() is self.root.greenlet)
            if (is_hub or is_root) and self.interruption.take():
                self._end_line(Interrupted())
        elif is_hub and self.root:
            self._turns += 1
            if not self._turns % _TURNS_IN_BACKGROUND:
                self.suspend()

    def rest(self, scheduler: WatchedScheduler) -> bool:
        if self._job:
            scheduler.on_deadlock = self._give_up
            return False
        self._turns = 0
        scheduler.poll()
        if not scheduler.ready:
            self.suspend()
        return True

    def _give_up(self) -> None:
        self._end_line(RunError("this would wait for ever: nothing can happen any more"))
