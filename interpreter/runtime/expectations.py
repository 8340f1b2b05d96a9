"""The expect statement."""

from collections import deque
from typing import NoReturn

from pyttcn.interpreter.errors import RunError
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
        self._passed_over: deque[Attempt] = deque(maxlen=8)
        """The last messages that did not match, while a default took its turn."""
        self._began = me.scheduler.clock.now()
        self._deadline = self._began + self._duration + self._slack
        self._was_held_up = False
        """A default has run. That may have taken long, so a message counts from its arrival."""
        self._spare_turns: int | None = None
        """Once the time is up, the defaults may still clear what was queued by then."""
        me.received, me.has_expected = None, True

    def met(self) -> None:
        me = self._me
        assert me.now is not None
        waited = me.now - self._began
        if self._was_held_up and me.received:
            waited = max(0.0, me.received.arrived - self._began)
            if me.received.arrived > self._deadline:
                self._run_out([])
                return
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
        own, looked_at = me.attempts(), me.now
        assert looked_at is not None
        # A default that takes a message does not fulfil the expectation, so the wait goes on.
        was_taken = me.dropped or bool(me.defaults and me.try_defaults()) or me.dropped
        if was_taken:
            self._was_held_up, me.received = True, None
        if was_taken and self._is_strict:
            self._passed_over += [each for each in own if each[2] is not None]
        if not was_taken and self._is_strict:
            for subject, _, message, of, template in own:
                if isinstance(subject, Port) and message is not None:
                    summary, lines = failures.mismatch(subject, message, of, template)
                    of_defaults = failures.in_brief(me.attempts()[len(own) :])
                    self._fail(summary, (*lines, *of_defaults))
        if looked_at >= self._deadline and not (was_taken and self._takes_spare_turn()):
            return self._run_out(own)
        if not was_taken:
            if me.side.run.must_give_up(me) and any(isinstance(each[0], Port) for each in own):
                me.side.run.note_giving_up(me)
                me.interrupt(kill=False)
            me.wake_at = min(me.wake_at, self._deadline)
            me.wait(False)
        return False

    def _takes_spare_turn(self) -> bool:
        if self._spare_turns is None:
            self._spare_turns = sum(len(port.queue) for port in self._me.ports)
        self._spare_turns -= 1
        return self._spare_turns >= 0

    def _run_out(self, own: list[Attempt]) -> bool:
        if self._timing == "during":
            ports = [each[0] for each in own if isinstance(each[0], Port)]
            if ports and not any(each.was_linked for each in ports):
                raise RunError(f"nothing could have come: {ports[0]} was never connected or mapped")
            judge(self._me, "pass", "")
            return True
        when = "within" if self._timing == "within" else "after"
        reasons = dict.fromkeys(failures.miss(each).summary for each in own)
        self._fail(
            f"{self._text} did not happen {when} {self._seconds}",
            (*reasons, *self._nearest_passed_over()),
        )

    def _nearest_passed_over(self) -> tuple[str, ...]:
        misses = [each for each in map(failures.miss, self._passed_over) if each.differences]
        nearest = min(misses, key=lambda each: len(each.differences), default=None)
        if nearest is None:
            return ()
        lines = (f"  {each}" for each in nearest.differences)
        return (f"before that, and left to a default: {nearest.summary}", *lines)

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
