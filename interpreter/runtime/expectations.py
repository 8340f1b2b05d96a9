"""The expect statement."""

from typing import NoReturn

from pyttcn.interpreter.runtime import failures
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.ports import Port
from pyttcn.interpreter.runtime.snapshot import Attempt, Site
from pyttcn.interpreter.runtime.timers import checked_duration
from pyttcn.interpreter.runtime.verdicts import judge


class Expectation:
    """Generated code tries the event in each snapshot, and calls `met` or `unmet`."""

    def __init__(
        self, me: Component, site: Site, timing: str, duration: float | None, is_strict: bool
    ) -> None:
        """With `is_strict`, another message at the head of the port is a failure."""
        me.side.require_test("expect")
        settings = me.side.run.settings
        self._me, self._text, self._timing, self._is_strict = me, site[3], timing, is_strict
        self._duration = settings.expect_timeout if duration is None else checked_duration(duration)
        self._slack = self._duration * settings.timer_tolerance if timing == "after" else 0.0
        self._began = me.scheduler.clock.now()
        self._deadline = self._began + self._duration + self._slack

    def met(self) -> None:
        me = self._me
        waited = me.now - self._began
        if self._timing == "during":
            came = f": {me.received}" if me.received else ""
            rule = f"{self._text} must not happen for {self._seconds}"
            self._fail(f"{rule}, but did after {waited:.3g} s{came}")
        if self._timing == "after" and not abs(waited - self._duration) <= self._slack + 1e-9:
            self._fail(f"{self._text} came after {waited:.3g} s, not after {self._seconds}")
        if me.verdict == "none":
            judge(me, "pass", "")

    def unmet(self) -> bool:
        """Wait for a change. True once an `expect no` has held for its whole time."""
        me = self._me
        own = list(me.tried)
        # A default that takes a message does not fulfil the expectation, so the wait goes on.
        was_taken = me.dropped or bool(me.defaults and me.try_defaults())
        if not was_taken and self._is_strict:
            for subject, _, message, of, template in own:
                if isinstance(subject, Port) and message is not None:
                    summary, lines = failures.mismatch(subject, message, of, template)
                    self._fail(summary, (*lines, *failures.in_brief(me.tried[len(own) :])))
        if me.now >= self._deadline and not (was_taken and me.now == self._deadline):
            return self._run_out(own)
        if not was_taken:
            me.wake_at = min(me.wake_at, self._deadline)
            me.wait(False)
        return False

    def _run_out(self, own: list[Attempt]) -> bool:
        if self._timing == "during":
            judge(self._me, "pass", "")
            return True
        when = "within" if self._timing == "within" else "after"
        reasons = dict.fromkeys(failures.miss(each).summary for each in own)
        self._fail(f"{self._text} did not happen {when} {self._seconds}", tuple(reasons))

    @property
    def _seconds(self) -> str:
        return f"{self._duration:g} s" + (
            f" (give or take {self._slack:.3g} s)" * bool(self._slack)
        )

    def _fail(self, reason: str, details: tuple[str, ...] = ()) -> NoReturn:
        me = self._me
        judge(me, "fail", reason, details)
        if me.side.role == "sut":
            me.interrupt(kill=False)
        me.leave()
