"""Finds the SIP in datagrams and in TCP data, on any port."""

import re
from collections.abc import Iterator

from pyttcn.interpreter.plugin import SocketAddress
from pyttcn.stdlib.captures.messages import limits, websocket
from pyttcn.stdlib.captures.messages.captured import Captured
from pyttcn.stdlib.captures.packets.payload import Payload
from pyttcn.stdlib.sip.codec.framing import declared_length
from pyttcn.stdlib.sip.codec.limits import HEAD_BYTES
from pyttcn.stdlib.sip.codec.start_lines import METHODS
from pyttcn.stdlib.sip.codec.syntax import MalformedError

# Looser than the grammar, so that the monitor gets to see a malformed start line.
_match_start = re.compile(
    rb"[\r\n]*+(?:SIP/[0-9]\.[0-9] "
    rb"|[\w.!%*+`'~-]{1,64}+ [^\r\n]{0,4000} SIP/[0-9]\.[0-9] *+[\r\n])",
    re.IGNORECASE,
).match
# In the middle of a stream, a header must follow: a sipfrag has a status line too.
_find_start = re.compile(
    rb"(?:(?:%b) [!-~]{1,2000}+ SIP/2\.0|SIP/2\.0 [0-9]{3} [^\r\n]{0,200}+)\r\n[\w-]{1,64}+ *+:"
    % "|".join(METHODS).encode()
).search
_match_cut_start = re.compile(rb"[A-Z]{3,10}+ (?:sips?|tel):").match
_is_upgrade = re.compile(
    rb"(?:GET |HTTP/1\.1 101).*\nupgrade: *+websocket", re.IGNORECASE | re.DOTALL
).match
_LONGEST_START = 2400


def is_sip(data: bytes) -> bool:
    return _match_start(data) is not None


def in_datagram(payload: Payload) -> Captured | None:
    data = payload.data
    if not (_match_start(data) or (payload.missing and _match_cut_start(data))):
        return None
    message = _captured(payload, data, "" if payload.is_framed else payload.transport)
    return message.cut_short() if payload.missing else message


def _captured(payload: Payload, data: bytes, transport: str) -> Captured:
    frame, time, _, source, destination = payload[:5]
    return Captured(frame, time, transport, source, destination, data.lstrip(b"\r\n"))


class _Stream:
    """One direction of a connection, which may be joined anywhere."""

    def __init__(self, payload: Payload) -> None:
        self.latest = payload
        self.buffer = bytearray()
        self.frames: websocket.Frames | None = None
        self._is_in_message = False
        self._size: int | None = None
        self._searched = 0

    @property
    def held(self) -> int:
        if self.frames is None:
            return len(self.buffer)
        inflater = websocket.INFLATER_BYTES if self.frames.inflater else 0
        return len(self.buffer) + len(self.frames.parts) + inflater

    def feed(self, payload: Payload) -> Iterator[Captured]:
        self.latest = payload._replace(data=b"")
        is_idle = not (self._is_in_message or self.frames)
        if is_idle and is_sip(websocket.start_of_text(payload.data)):
            self.buffer.clear()
            self.frames = websocket.Frames()
        self.buffer += payload.data
        while not self.frames and (message := self._next()):
            yield _captured(payload, message, "TCP")
        if self.frames:
            try:
                for message in filter(is_sip, self.frames.take(self.buffer)):
                    yield _captured(payload, message, "WS")
            except websocket.BrokenFrameError:
                self.frames, self.buffer = None, bytearray()

    def close(self) -> Iterator[Captured]:
        if self.frames:
            rest = websocket.start_of_text(self.buffer, HEAD_BYTES)
        else:
            rest = bytes(self.buffer) if self._is_in_message else b""
        if is_sip(rest):
            yield _captured(self.latest, rest, "WS" if self.frames else "TCP").cut_short()

    def _next(self) -> bytes | None:
        buffer = self.buffer
        if not (self._is_in_message or self._find_message()):
            return None
        if self._size is None:
            end = buffer.find(b"\r\n\r\n", self._searched, HEAD_BYTES)
            if end < 0 and len(buffer) < HEAD_BYTES:
                self._searched = max(len(buffer) - 3, 0)
                return None
            self._size = _size_of(bytes(buffer[: end + 4])) if end >= 0 else HEAD_BYTES
        if len(buffer) < self._size:
            return None
        message = bytes(buffer[: self._size])
        del buffer[: self._size]
        self._is_in_message, self._size, self._searched = False, None, 0
        return message

    def _find_message(self) -> bool:
        buffer = self.buffer
        end = buffer.find(b"\r\n\r\n") if buffer.startswith((b"GET ", b"HTTP/")) else -1
        if end > 0 and _is_upgrade(buffer, 0, min(end, HEAD_BYTES)):
            del buffer[: end + 4]
            self.frames = websocket.Frames()
            return False
        # A sipfrag's status line is followed by the start of the next message.
        if (first := _match_start(buffer)) and not _match_start(buffer, _line_end(first)):
            start = len(buffer) - len(buffer.lstrip(b"\r\n")) if buffer[0] in b"\r\n" else 0
        elif b"SIP/2.0" in buffer and (found := _find_start(buffer)):
            start = found.start()
        else:
            del buffer[:-_LONGEST_START]
            if not buffer.strip(b"\r\n"):
                buffer.clear()
            return False
        del buffer[:start]
        self._is_in_message = True
        return True


def _line_end(start: re.Match[bytes]) -> int:
    return start.string.find(b"\n", start.end() - 1) + 1 or len(start.string)


def _size_of(head: bytes) -> int:
    try:
        return len(head) + (declared_length(head) or (0, 0))[0]
    except MalformedError:
        return len(head)


class Streams:
    def __init__(self) -> None:
        self._streams: dict[tuple[SocketAddress, SocketAddress], _Stream] = {}
        self._held = 0

    def feed(self, payload: Payload) -> Iterator[Captured]:
        key = payload.source, payload.destination
        if payload.after_gap and key in self._streams:
            yield from self._taken(key).close()
        stream = self._taken(key) if key in self._streams else _Stream(payload)
        yield from stream.feed(payload)
        if payload.missing:
            yield from stream.close()
        elif stream.buffer or stream.frames:
            self._streams[key] = stream
            self._held += stream.held
        while len(self._streams) > limits.STREAMS or self._held > limits.STREAM_BYTES:
            yield from self._taken(next(iter(self._streams))).close()

    def close(self) -> Iterator[Captured]:
        for stream in self._streams.values():
            yield from stream.close()

    def _taken(self, key: tuple[SocketAddress, SocketAddress]) -> _Stream:
        stream = self._streams.pop(key)
        self._held -= stream.held
        return stream
