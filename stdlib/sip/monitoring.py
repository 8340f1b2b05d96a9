"""Joins the monitor to one side of a test case, and has the external functions of SIP_Monitor."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import (
    Environment,
    Packet,
    PluginError,
    SocketAddress,
    Violation,
    environment,
)
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.recent import Recent

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.fields import Identity
    from pyttcn.stdlib.sip.monitor.monitor import Breach, Monitor
    from pyttcn.stdlib.sip.settings import Settings


def monitoring_of(environment: Environment) -> "Monitoring":
    environment = environment.host
    monitoring: Monitoring | None = environment.shared.get("sip monitor")
    if monitoring is None:
        monitoring = environment.shared["sip monitor"] = Monitoring(environment)
    return monitoring


class _Refusals:
    """An outbox that holds a passing test case open until its refusals are acknowledged.

    No component runs by then, so only what a transaction sends by itself can be awaited.
    """

    def __init__(self, is_sending: Callable[[], bool]) -> None:
        self.is_sending = is_sending

    def abandon(self, cause: str) -> None:
        """The monitor reports what is still missing."""

    def note_unread(self, values: Iterable[object]) -> None:
        """The monitor has seen them."""

    def failure(self) -> None:
        """A finding sets the verdict."""


class Monitoring:
    def __init__(self, environment: Environment) -> None:
        self._environment = environment
        self._clock = environment.clock
        self._given: str | None = environment.given_parameter("SIP_Monitor.px_sip_monitor")
        if environment.load and self._given is None:
            self._given = "off"
        self._fails = self._given == "fail"
        self._waived: set[str] = set()
        self._own: Recent[tuple[str, SocketAddress], None] = Recent(4096)
        """The addresses of this side. What passes between two of them is no peer's doing."""
        self._has_heard = False
        self._monitor: Monitor | None = None
        if waived := environment.given_parameter("SIP_Monitor.px_sip_waived"):
            self.waive(waived)
        self.is_on = self._given != "off" and environment.is_reported
        if self.is_on:
            from pyttcn.stdlib.sip.monitor import monitor

            self._monitor = monitor.Monitor()
            environment.at_end(self._finish)
            environment.shared.setdefault("outboxes", []).append(_Refusals(self._awaits_ack))

    def enforce(self) -> None:
        self._fails |= self._given is None

    def waive(self, ids: str) -> None:
        from pyttcn.stdlib.sip.monitor.rules import RULES

        for name in ids.replace(",", " ").split():
            if name not in RULES:
                from difflib import get_close_matches

                hint = "".join(f"; did you mean {e}?" for e in get_close_matches(name, RULES, 1))
                raise PluginError(f"the SIP monitor has no rule {name!r} to waive{hint}")
            self._waived.add(name)

    def observe(self, packet: Packet, value: Record | None, settings: "Settings") -> None:
        """The packet has just been traced, so a finding can mark its arrow."""
        if self._monitor is None:
            return
        own = packet.transport, packet.source if packet.sent else packet.destination
        if own not in self._own:
            self._own.add(own, None)
        if not (packet.sent or self._has_heard):
            self._has_heard = (packet.transport, packet.source) not in self._own
        now = self._clock.now()
        self._monitor.observe(now, packet, value, t1=settings.t1, is_exempt=settings.raw)
        if self._monitor.breaches:
            self._report_all(self._monitor)

    def expect_no_response(self, request: "Identity") -> None:
        """A server that is down breaks no rule, if another can take its place."""
        if self._monitor is not None:
            self._monitor.excuse(request.call_id, request.branch, request.number, request.method)

    def withdraw(self, request: "Identity") -> None:
        if self._monitor is not None:
            self._monitor.withdraw(request.call_id, request.branch, request.number, request.method)

    def is_owed_a_message(self) -> bool:
        if self._monitor is None:
            return False
        self._monitor.advance(self._clock.now())
        self._report_all(self._monitor)
        return any(rule not in self._waived for rule in self._monitor.owed_by_peer())

    def _awaits_ack(self) -> bool:
        if self._monitor is None or not self._fails or "ack-missing" in self._waived:
            return False
        return self._monitor.awaits_ack_for_refusal(self._clock.now())

    def _finish(self) -> None:
        if self._monitor is not None:
            self._monitor.finish(self._clock.now())
            self._report_all(self._monitor)

    def _report_all(self, monitor: "Monitor") -> None:
        while monitor.breaches:
            self._report(monitor.breaches.pop(0))

    def _report(self, breach: "Breach") -> None:
        rule, is_local, packet, message, text = breach
        peer = packet.transport, packet.destination if packet.sent else packet.source
        if rule.id in self._waived or (not is_local and peer in self._own):
            return
        verdict = "none"
        if self._fails and not is_local:
            # A peer that has sent nothing at all may not be there.
            verdict = "fail" if self._has_heard else "inconc"
        violation = Violation(rule.id, rule.clause, text, message, packet, is_local, verdict)
        self._environment.report(violation)


def fx_enforce() -> None:
    monitoring_of(environment()).enforce()


def fx_waive(ids: str) -> None:
    monitoring_of(environment()).waive(ids)


def fx_is_owed_a_message() -> bool:
    return monitoring_of(environment()).is_owed_a_message()
