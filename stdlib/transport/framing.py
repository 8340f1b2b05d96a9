"""Cutting a stream into messages. The result does not depend on how the stream arrives."""

from collections.abc import Iterator

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.transport.octets import pack_counted

MOST_OCTETS = 1 << 20
_COUNT_SIZES = {"LENGTH_16_E": 2, "LENGTH_32_E": 4}


class Framer:
    def __init__(self, framing: str) -> None:
        self._framing = framing
        self.count_size = _COUNT_SIZES.get(framing, 0)
        self.pending = bytearray()
        self._searched = 0
        """How much of `pending` is known to hold no LF."""

    def frame(self, message: bytes) -> bytes:
        return pack_counted(message, "a message", self.count_size) if self.count_size else message

    def feed(self, data: bytes) -> Iterator[bytes]:
        """Each frame that is now whole, with its count."""
        self.pending += data
        while self.pending and (size := self._next_size()):
            frame = bytes(self.pending[:size])
            del self.pending[:size]
            yield frame

    def _next_size(self) -> int:
        pending = self.pending
        if self._framing == "LINES_E":
            size = pending.find(b"\n", self._searched, MOST_OCTETS) + 1
            self._searched = 0 if size else len(pending)
            if not size and len(pending) >= MOST_OCTETS:
                raise DecodeError(f"a line is longer than {MOST_OCTETS} octets")
            return size
        if not self.count_size:
            return len(pending)
        count = int.from_bytes(pending[: self.count_size])
        if len(pending) >= self.count_size and count > MOST_OCTETS:
            raise DecodeError(f"a message announces {count} octets, but {MOST_OCTETS} is the most")
        return self.count_size + count if len(pending) >= self.count_size + count else 0
