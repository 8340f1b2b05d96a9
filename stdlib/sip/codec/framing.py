"""Cuts a stream into messages (RFC 3261 clause 18.3). How it arrives makes no difference."""

import re
from typing import Final

from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.syntax import MalformedError

PING: Final = b"\r\n\r\n"
"""A keep-alive between two messages, to be answered with `PONG` (RFC 5626 clause 3.5.1)."""
PONG: Final = b"\r\n"

# Content-Length = ( "Content-Length" / "l" ) HCOLON 1*DIGIT, folded or not
_LWS = rb"(?:[ \t]|\r\n[ \t])*"
_length_names = re.compile(rb"\r\n(?:content-length|l)" + _LWS + rb":", re.IGNORECASE).finditer
_match_length = re.compile(_LWS + rb"([0-9]{1,1000})" + _LWS + rb"\r\n(?![ \t])").match
_match_line_ends = re.compile(rb"(?:\r\n)*+").match


def is_keep_alive(datagram: bytes) -> bool:
    """Whether a datagram is only the blank filler that keeps a NAT binding open."""
    return not datagram.strip(b"\r\n\0 ")


def skip_line_ends(data: bytes | bytearray, start: int = 0) -> int:
    """Where a message starts: CRLFs before it are ignored (RFC 3261 clause 7.5)."""
    found = _match_line_ends(data, start)
    return found.end() if found else start


def declared_length(head: bytes) -> tuple[int, int] | None:
    """The Content-Length of a head that ends with its empty line, and the offset of its digits."""
    declared = None
    for name in _length_names(head):
        found = _match_length(head, name.end())
        if found is None:
            raise MalformedError("Content-Length is not a number", name.end())
        length = int(found[1])
        if declared and declared[0] != length:
            raise MalformedError("two Content-Length headers disagree", found.start(1))
        if len(head) + length > limits.MESSAGE_BYTES:
            reason = f"the message is longer than the limit of {limits.MESSAGE_BYTES} bytes"
            raise MalformedError(reason, found.start(1))
        declared = length, found.start(1)
    return declared


HEAD_TOO_LONG: Final = f"the headers are longer than the limit of {limits.HEAD_BYTES} bytes"


class Framer:
    """One direction of one connection.

    A message with no Content-Length ends with its headers. When the end of a message cannot be
    known, `feed` returns its head, which decodes as an `UndecodableMessage`, and sets `broken`.
    All later bytes are dropped, so the connection should then be closed.
    """

    def __init__(self) -> None:
        self.broken: str | None = None
        self._buffer = bytearray()
        self._searched = 0
        """How much of the buffer is known to hold no empty line."""
        self._size: int | None = None
        """The size of the message at the start of the buffer, once its head is whole."""
        self._odd_line_end = False

    def feed(self, data: bytes) -> list[bytes]:
        """The messages and `PING`s that these bytes complete."""
        if self.broken:
            return []
        self._buffer += data
        pieces: list[bytes] = []
        while True:
            if self._size is None:
                pieces += [PING] * self._take_pings()
                self._size = self._measure()
            if self._size is None or len(self._buffer) < self._size:
                return pieces
            pieces.append(bytes(self._buffer[: self._size]))
            del self._buffer[: self._size]
            self._size, self._searched, self._odd_line_end = None, 0, False
            if self.broken:
                self._buffer.clear()

    @property
    def unfinished(self) -> int:
        """How many bytes of the next message have come."""
        return len(self._buffer)

    def close(self) -> bytes:
        """The start of a message that the stream's end cut short; empty if there is none."""
        rest = bytes(self._buffer)
        self._buffer.clear()
        return rest

    def _take_pings(self) -> int:
        start = skip_line_ends(self._buffer)
        del self._buffer[:start]
        pings, odd = divmod(start // 2 + self._odd_line_end, 2)
        self._odd_line_end = bool(odd)
        return pings

    def _measure(self) -> int | None:
        end = self._buffer.find(b"\r\n\r\n", self._searched, limits.HEAD_BYTES)
        if end < 0:
            if len(self._buffer) >= limits.HEAD_BYTES:
                self.broken = HEAD_TOO_LONG
                return limits.HEAD_BYTES
            self._searched = max(len(self._buffer) - 3, 0)
            return None
        head = bytes(self._buffer[: end + 4])
        try:
            declared = declared_length(head)
        except MalformedError as error:
            self.broken = error.reason
            return len(head)
        return len(head) + (declared[0] if declared else 0)
