"""DTMF digits as RTP packets (RFC 4733). It does no I/O."""

import struct
from collections import deque
from collections.abc import Iterator

DIGITS = "0123456789*#ABCD"
"""By their event codes (clause 3.2)."""
MOST_UNREAD = 1000
LONGEST = 0xFFFF
"""The greatest duration of a packet, in clock ticks."""

_PAYLOAD = struct.Struct("!BBH")
_END = 0x80
_VOLUME = 10
_END_PACKETS = 3
_MOST_REMEMBERED = 32
_LATEST, _FURTHEST = 0.25, 30
"""By how many seconds and sequence numbers a whole digit can have been overtaken."""
_REPLAYED = 1.0
"""Seconds after which a first packet is no copy. SIPp plays the same capture for each key press."""


def payloads(digit: str, duration: int, step: int) -> Iterator[bytes]:
    """One for each `step` clock ticks. The last is sent three times (clause 2.5.1.4)."""
    code = DIGITS.index(digit)
    for so_far in range(step, duration, step):
        yield _PAYLOAD.pack(code, _VOLUME, so_far)
    yield from [_PAYLOAD.pack(code, _END | _VOLUME, duration)] * _END_PACKETS


class _Event:
    def __init__(self, source: int, code: int, number: int, timestamp: int, now: float) -> None:
        self.source, self.code, self.number, self.start = source, code, number, timestamp
        self.length = 0
        """In clock ticks since `start`."""
        self.has_ended = False
        self.first_heard = self.last_heard = now

    def includes(self, timestamp: int, is_first: bool, now: float) -> bool:
        offset = (timestamp - self.start) % (1 << 32)
        if offset == 0:
            return not (is_first and self.has_ended and now - self.last_heard > _REPLAYED)
        if is_first:
            return False
        # A long event goes on in a new segment (clause 2.5.1.3), whose predecessor's last packet
        # may be lost. Some senders wrongly advance the timestamp with each packet.
        is_next = offset == self.length or offset % LONGEST == 0
        return offset < self.length or (is_next and not self.has_ended)


class DigitReceiver:
    """Any packet of a digit makes it count, and its timestamp keeps it from counting twice."""

    def __init__(self) -> None:
        self._recent: deque[_Event] = deque(maxlen=_MOST_REMEMBERED)
        self._unread: list[_Event] = []
        self.count = 0

    def add(
        self, source: int, number: int, timestamp: int, is_first: bool, payload: bytes, now: float
    ) -> None:
        """A packet may hold several events, one after the other (clause 2.5.1.5)."""
        for code, flags, duration in _PAYLOAD.iter_unpack(payload[: len(payload) // 4 * 4]):
            if code >= len(DIGITS):
                return
            for event in reversed(self._recent):
                is_alike = event.source == source and event.code == code
                if is_alike and event.includes(timestamp, is_first, now):
                    break
            else:
                event = _Event(source, code, number, timestamp, now)
                self._insert(event)
            event.length = max(event.length, (timestamp - event.start) % (1 << 32) + duration)
            event.has_ended, event.last_heard = event.has_ended or bool(flags & _END), now
            if not flags & _END or not duration:  # What follows is padding.
                return
            timestamp = (timestamp + duration) % (1 << 32)

    def settled(self, now: float) -> str:
        """The unread digits, but for those that an earlier one may still be on its way behind."""
        waiting = (at for at, e in enumerate(self._unread) if now - e.first_heard < _LATEST)
        return "".join(DIGITS[each.code] for each in self._unread[: next(waiting, None)])

    def take(self, count: int) -> None:
        del self._unread[:count]

    def _insert(self, event: _Event) -> None:
        self._recent.append(event)
        self.count += 1
        at = len(self._unread)
        while at and _has_overtaken(self._unread[at - 1], event):
            at -= 1
        if len(self._unread) < MOST_UNREAD:
            self._unread.insert(at, event)


def _has_overtaken(one: _Event, other: _Event) -> bool:
    is_later = 0 < (one.number - other.number) % (1 << 16) < _FURTHEST
    return is_later and one.source == other.source and other.first_heard - one.first_heard < _LATEST
