"""Sends the last message again over UDP, by SIPp's schedule."""

from collections.abc import Callable

from pyttcn.interpreter.plugin import Alarm, Clock

T2 = 4.0
_MOST_OF_AN_INVITE = 5


class Retransmission:
    def __init__(
        self,
        clock: Clock,
        interval: float,
        most: int,
        is_invite: bool,
        send: Callable[[], object],
        give_up: Callable[[int, float], object],
    ) -> None:
        """`give_up` gets how often the message was sent, and in how many seconds."""
        self._clock, self._send, self._give_up = clock, send, give_up
        self._most = min(most, _MOST_OF_AN_INVITE) if is_invite else most
        self._is_invite = is_invite
        self._began, self._count = clock.now(), 0
        self._wait(interval)

    def _wait(self, interval: float) -> None:
        self._interval = interval
        self._alarm: Alarm = self._clock.call_later(interval, self._ring)

    def _ring(self) -> None:
        self._count += 1
        if self._count > self._most:
            self._give_up(self._count, self._clock.now() - self._began)
        else:
            self._wait(self._interval * 2 if self._is_invite else min(self._interval * 2, T2))
            self._send()

    def slow_down(self) -> None:
        """RFC 3261 clause 17.1.2.2: a provisional response has come."""
        self.stop()
        self._wait(T2)

    def stop(self) -> None:
        self._alarm.cancel()
