"""Numbers and paces what a stream sends: its source's audio, and DTMF in place of that."""

import struct
from collections import deque
from collections.abc import Callable, Iterator

from pyttcn.interpreter.plugin import Environment
from pyttcn.stdlib.media.streams import telephone_events
from pyttcn.stdlib.media.streams.agreement import Agreement, is_g711
from pyttcn.stdlib.media.streams.sources import Source, silence
from pyttcn.stdlib.media.streams.ticker import ticker_of

LATE = 20
"""Milliseconds after its time, from which a packet counts as late."""
_GIVEN_UP = 500
"""Milliseconds of a stall, from which the overdue packets are skipped and not sent in a burst."""

_header = struct.Struct("!BBHII").pack


class Sender:
    """It is the `sources.Output`. Times are whole milliseconds on the clock."""

    agreement: Agreement
    """It and the three below are set by `agree`."""
    payload_type: int
    milliseconds: int
    law: str
    """The codec's name if that is G.711, and otherwise ""."""

    def __init__(self, environment: Environment, transmit: Callable[[bytes], object]) -> None:
        self.now, self._ticker = environment.clock.now, ticker_of(environment)
        self._transmit = transmit
        random = environment.random
        # A real peer may remember the last run's stream, even one with this seed.
        self.ssrc = random.getrandbits(32) ^ int(self.now() * 1000) & 0xFFFFFF
        self._first_number, self._ticks = random.getrandbits(15), random.getrandbits(31)
        self._ticks_at, self.rate = round(self.now() * 1000), 8000
        self.due: int | None = None
        self.source: Source = silence()
        self.is_playing = False
        """Whether the source that `play` was given has more to send."""
        self.is_fresh = True
        """Whether the source's next packet follows a gap, and so begins a talkspurt."""
        self._digits: deque[tuple[str, int, int]] = deque()
        self._digit: Iterator[None] | None = None
        self._pressed = self.digits_sent = self.packets = self.octets = self.late = 0

    def agree(self, agreement: Agreement) -> None:
        codec, now = agreement.codec, round(self.now() * 1000)
        self.agreement, self.payload_type = agreement, agreement.outgoing[codec]
        self.milliseconds, self.law = agreement.milliseconds, codec.name if is_g711(codec) else ""
        if codec.rate and codec.rate != self.rate:
            self._ticks, self._ticks_at, self.rate = self.timestamp(now), now, codec.rate
        if not agreement.sends:
            self.stop()
        elif self.due is None:
            self._begin(now)

    def stop(self) -> None:
        """A digit that is cut short must not go on later."""
        self.due = self._digit = None
        self._digits.clear()
        self._pressed = self.digits_sent

    def play(self, source: Source) -> None:
        self.source, self.is_playing = source, True

    def press(self, digits: str, milliseconds: int, gap: int) -> int:
        """Returns what `digits_sent` will be after them."""
        self._digits.extend((each, milliseconds, gap) for each in digits)
        self._pressed += len(digits)
        return self._pressed

    @property
    def is_pressing(self) -> bool:
        return bool(self._digits)

    def timestamp(self, when: int) -> int:
        return self._ticks + (when - self._ticks_at) * self.rate // 1000

    def send(self, payload_type: int, payload: bytes, timestamp: int, marker: bool) -> None:
        number = self._first_number + self.packets & 0xFFFF
        self.packets += 1
        self.octets += len(payload)
        kind = payload_type | 0x80 if marker else payload_type
        self._transmit(_header(0x80, kind, number, timestamp & 0xFFFFFFFF, self.ssrc) + payload)

    def tick(self, due: int) -> None:
        delay = self.now() * 1000 - due
        if delay >= _GIVEN_UP:
            self.late += int(delay // self.milliseconds)
            self._begin(due + int(delay))
            return
        self.late += delay >= LATE
        if self._digits and self._goes_on_pressing(due):
            gap = self.milliseconds
        else:
            while not (gap := self.source.send(self, due)):
                self.source, self.is_playing = silence(), False
        self._ticker.schedule(self, due + gap)

    def _begin(self, now: int) -> None:
        """At a multiple of the packet's length, so that streams share their ticks."""
        self.is_fresh = True
        self._ticker.schedule(self, now - now % self.milliseconds + self.milliseconds)

    def _goes_on_pressing(self, due: int) -> bool:
        while self._digits:
            self._digit = self._digit or self._send_digit(*self._digits[0], due)
            for _ in self._digit:
                return True
            self._digits.popleft()
            self._digit = None
        return False

    def _send_digit(self, digit: str, milliseconds: int, gap: int, start: int) -> Iterator[None]:
        """Yields after each tick. Silence fills what the repeats of the end leave of the gap."""
        duration = min(milliseconds * self.rate // 1000, telephone_events.LONGEST)
        step, timestamp = max(1, self.milliseconds * self.rate // 1000), self.timestamp(start)
        for count, payload in enumerate(telephone_events.payloads(digit, duration, step)):
            if (payload_type := self.agreement.event_type) is not None:
                self.send(payload_type, payload, timestamp, count == 0)
            self.digits_sent += count == 0  # A voice menu may hang up on the first packet.
            yield
        self.is_fresh = True
        while self.due is not None and self.due < start + milliseconds + gap:
            silence().send(self, self.due)
            yield
