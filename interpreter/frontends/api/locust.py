"""Runs a test case as a user of Locust, which spreads a load over machines.

from locust import constant_throughput
from pyttcn.locust import TtcnUser

class Caller(TtcnUser):
    path, testcase = "suite", "tc_call"
    wait_time = constant_throughput(1)
"""

import os
import sys
from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar

try:
    import gevent
    from gevent.event import Event
    from locust import User, task
    from locust.exception import StopUser
except ImportError as error:
    raise ImportError(
        "pyttcn.locust needs Locust: install pyttcn with the extra 'locust'"
    ) from error

from pyttcn._calls import _overrides
from pyttcn._results import Error
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.events import ControlFailed, Judgement, RuleBroken
from pyttcn.interpreter.load import choosing, figures
from pyttcn.interpreter.load.engine import Engine
from pyttcn.interpreter.load.execution import Execution
from pyttcn.interpreter.reports.explanation import Explainer
from pyttcn.interpreter.reports.masking import Mask
from pyttcn.interpreter.session import loading
from pyttcn.interpreter.session.python_limits import wider_limits

__all__ = ["TtcnUser"]

_POLL = 0.005
"""Seconds between the engine's looks at what users have asked for."""
_SECONDS_TO_END = 5.0


class TtcnUser(User):  # type: ignore[misc]
    """Each of its tasks is one execution of a test case, and one request in Locust's statistics."""

    abstract = True
    path: ClassVar[str | os.PathLike[str]]
    """A file or a folder, which each worker must have."""
    testcase: ClassVar[str | None] = None
    config: ClassVar[str | None] = None
    parameters: ClassVar[Mapping[str, str | bool | int | float]] = {}
    data: ClassVar[str | None] = None
    timeout: ClassVar[float | None] = None

    @task  # type: ignore[untyped-decorator]
    def execute(self) -> None:
        kind, events = type(self), self.environment.events
        if kind not in _drivers:
            try:
                _drivers[kind] = _Driver(kind, events)
            except (SourceError, UsageError) as error:
                _drivers[kind] = None
                self._give_up(str(error))
        driver = _drivers[kind]
        if driver is None:
            raise StopUser
        driver.execute()
        if driver.error:
            _drivers[kind] = None
            self._give_up(driver.error)

    def _give_up(self, text: str) -> None:
        """A failed request, so that the master shows it and ends with a status other than 0."""
        print(text, file=sys.stderr)
        _fire(self.environment.events, type(self).__name__, 0.0, text)
        raise StopUser


_drivers: "dict[type[TtcnUser], _Driver | None]" = {}


class _Driver:
    """Runs the engine of one class of user, on a greenlet of its own."""

    def __init__(self, user: type[TtcnUser], events: Any) -> None:
        if any(_drivers.values()):
            raise UsageError("not supported: more than one class of TtcnUser in a process")
        if not hasattr(user, "path"):
            raise UsageError(f"{user.__name__} needs a path")
        with wider_limits():
            self._load(user)
        self._events, self.error = events, ""
        self._asked: list[Event] = []
        self._waiting: dict[Execution, Event] = {}
        self._is_stopping = False
        events.test_start.add_listener(self._begin_again)
        events.test_stopping.add_listener(self._let_end)
        gevent.spawn(self._run)

    def _load(self, user: type[TtcnUser]) -> None:
        session, modules = loading.load(
            [os.fspath(user.path)],
            (),
            False,
            warn=partial(print, file=sys.stderr),
            config=user.config,
            sut="none",
            timeout=user.timeout,
            data=(user.data,) if user.data else (),
        )
        self._session, mask = session, Mask(session.program, session.settings.configuration)
        self._explainer = Explainer(session.program, mask)
        errors: list[str] = []
        session.events.on(ControlFailed, lambda it: errors.append(mask.text(it.judgement.text)))
        if not session.prepare(_overrides(user.parameters)):
            raise UsageError("\n".join(errors))
        self._rows = choosing.rows_to_run(
            session, modules, [user.testcase] if user.testcase else []
        )

    def execute(self) -> None:
        if not self.error:
            self._asked.append(done := Event())
            done.wait()

    def _run(self) -> None:
        engine = Engine(self._session, self._rows, self)
        try:
            with wider_limits():
                engine.clock.call_later(0, partial(self._poll, engine))
                self.error = self._explainer.clean(engine.run().text)
        finally:
            self.error = self.error or "the engine has stopped"
            for each in (*self._asked, *self._waiting.values()):
                each.set()

    def _poll(self, engine: Engine) -> None:
        gevent.sleep(0)  # Locust's own greenlets get a turn, however busy the engine is.
        if not self._is_stopping:
            asked, self._asked = self._asked, []
            self._waiting.update((engine.start(), done) for done in asked)
        engine.clock.call_later(_POLL, partial(self._poll, engine))

    def _begin_again(self, **_: object) -> None:
        self._is_stopping, self._asked = False, []

    def _let_end(self, **_: object) -> None:
        """Locust is about to kill its users. Their calls still end, and are counted."""
        self._is_stopping = True
        with gevent.Timeout(_SECONDS_TO_END, False):
            for done in list(self._waiting.values()):
                done.wait()

    # ---- For the engine

    def ended(self, execution: Execution, judgement: Judgement) -> None:
        seconds = execution.seconds if execution.response_time is None else execution.response_time
        reason = (
            None if judgement.verdict == "pass" else figures.reason_of(judgement, self._explainer)
        )
        _fire(self._events, execution.name, seconds, reason)
        self._waiting.pop(execution).set()

    def timed(self, name: str, seconds: float, is_main: bool) -> None:
        """Locust has one time for a request."""

    def found(self, finding: RuleBroken, is_unclaimed: bool) -> None:
        if is_unclaimed:
            _fire(self._events, "finding", 0.0, finding.violation.rule)


def _fire(events: Any, name: str, seconds: float, reason: str | None) -> None:
    events.request.fire(
        request_type="TTCN-3",
        name=name,
        response_time=seconds * 1000,
        response_length=0,
        exception=None if reason is None else Error(reason),
    )
