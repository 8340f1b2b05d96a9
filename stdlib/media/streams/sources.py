"""What a stream can send: samples, the packets of a capture, or what it receives."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from math import inf
from typing import NamedTuple, Protocol

from pyttcn.stdlib.media.audio.g711 import RATE, Clip, translation
from pyttcn.stdlib.media.streams.agreement import PCMA, PCMU, Agreement, is_g711, name_of
from pyttcn.stdlib.media.streams.receiver import Frame

AGREED_CODEC, TELEPHONE_EVENT = -1, -2
"""They stand for a payload type that only the agreement can tell."""
_COMFORT_NOISE, _FIRST_DYNAMIC = 13, 96
_LAWS = {0: PCMU, 8: PCMA}
_IDLE = 200
"""Milliseconds with nothing to echo, after which silence is sent to keep a NAT open."""
_SILENCE = Clip([0] * 2 * RATE)


class Output(Protocol):
    """What a source needs of the `Sender`."""

    agreement: Agreement
    payload_type: int
    milliseconds: int
    law: str
    due: int | None
    is_fresh: bool

    def timestamp(self, when: int) -> int: ...

    def send(self, payload_type: int, payload: bytes, timestamp: int, marker: bool) -> None: ...


class Source(ABC):
    is_endless = True

    @abstractmethod
    def send(self, output: Output, due: int) -> int:
        """Sends what is due. Returns the milliseconds until its next turn, or 0 if it had ended."""

    def fault(self, agreement: Agreement) -> str:
        """Why the stream cannot carry it, or ""."""
        return ""


class Playback(Source):
    def __init__(self, clip: Clip, length: float = inf) -> None:
        """The clip is repeated until `length` samples are sent."""
        self._clip, self._left, self._at = clip, length, 0
        self.is_endless = length == inf

    def send(self, output: Output, due: int) -> int:
        if self._left <= 0:
            return 0
        if law := output.law:
            data, size = self._clip.encoded(law), output.milliseconds * (RATE // 1000)
            payload = data[self._at : self._at + size]
            while len(payload) < size:
                payload += data[: size - len(payload)]
            if self._left < size:
                payload = (payload[: int(self._left)] + _SILENCE.encoded(law))[:size]
            self._at, self._left = (self._at + size) % len(data), self._left - size
            output.send(output.payload_type, payload, output.timestamp(due), output.is_fresh)
            output.is_fresh = False
        return output.milliseconds

    def fault(self, agreement: Agreement) -> str:
        if is_g711(agreement.codec):
            return ""
        return f"audio is encoded only as PCMU or PCMA, and the call has {name_of(agreement.codec)}"


def silence() -> Source:
    return Playback(_SILENCE)


class TimedPacket(NamedTuple):
    milliseconds: int
    """Since the first one."""
    payload_type: int
    payload: bytes
    marker: bool = False
    timestamp: int | None = None
    """None follows the clock."""


class Replay(Source):
    """The packets keep their timing, and get the stream's SSRC, numbering and payload types."""

    def __init__(self, packets: Sequence[TimedPacket], repeats: bool, last_gap: int = 20) -> None:
        self._packets, self.is_endless, self._last_gap = packets, repeats, last_gap
        self._at = self._offset = 0

    def send(self, output: Output, due: int) -> int:
        packets = self._packets
        if self._at == len(packets):
            if not self.is_endless:
                return 0
            self._at = 0
        first = packets[self._at]
        if (output.is_fresh or self._at == 0) and first.timestamp is not None:
            self._offset = output.timestamp(due) - first.timestamp
        while self._at < len(packets) and packets[self._at].milliseconds <= first.milliseconds:
            self._send(output, packets[self._at], due)
            self._at += 1
        if self._at == len(packets):
            return self._last_gap
        return packets[self._at].milliseconds - first.milliseconds

    def fault(self, agreement: Agreement) -> str:
        for kind in sorted({each.payload_type for each in self._packets} - {_COMFORT_NOISE}):
            if _number_for(kind, agreement) is None:
                what = "DTMF" if kind == TELEPHONE_EVENT else f"payload type {kind}"
                agreed = ", ".join(map(name_of, agreement.outgoing))
                return f"the capture has {what}, and the call has only {agreed}"
        return ""

    def _send(self, output: Output, packet: TimedPacket, due: int) -> None:
        _, kind, payload, marker, timestamp = packet
        number = _number_for(kind, output.agreement)
        if number is None:
            return
        if kind in _LAWS and _LAWS[kind] not in output.agreement.outgoing:
            payload = payload.translate(translation(_LAWS[kind].name, output.law))
        timestamp = output.timestamp(due) if timestamp is None else timestamp + self._offset
        is_first = output.is_fresh and kind != TELEPHONE_EVENT
        output.send(number, payload, timestamp, marker or is_first)
        output.is_fresh = False


def _number_for(kind: int, agreement: Agreement) -> int | None:
    outgoing, codec = agreement.outgoing, agreement.codec
    if kind == TELEPHONE_EVENT:
        return agreement.event_type
    if kind in _LAWS:
        return outgoing.get(_LAWS[kind], outgoing[codec] if is_g711(codec) else None)
    if kind == AGREED_CODEC or (kind >= _FIRST_DYNAMIC and outgoing[codec] >= _FIRST_DYNAMIC):
        return outgoing[codec]
    return kind if kind < _FIRST_DYNAMIC and kind in outgoing.values() else None


class Echo(Source):
    """The stream gives it each frame that arrives."""

    def __init__(self) -> None:
        self._silence = silence()
        self._last: Frame | None = None
        self._offset = 0

    def send(self, output: Output, due: int) -> int:
        if self._last is None or due - self._last.time * 1000 > _IDLE:
            self._last = None
            self._silence.send(output, due)
        return output.milliseconds

    def reflect(self, output: Output, frame: Frame) -> None:
        last, payload = self._last, frame.payload
        codec = frame.codec
        if is_g711(codec) and output.law and codec not in output.agreement.outgoing:
            payload = payload.translate(translation(codec.name, output.law))
            codec = output.agreement.codec
        if output.due is None or codec not in output.agreement.outgoing:
            return
        is_first = last is None or last.ssrc != frame.ssrc or output.is_fresh
        if is_first:
            self._offset = output.timestamp(output.due) - frame.timestamp
        elif last is not None and frame.number < last.number:
            return
        self._last, output.is_fresh = frame, False
        output.send(
            output.agreement.outgoing[codec], payload, frame.timestamp + self._offset, is_first
        )
