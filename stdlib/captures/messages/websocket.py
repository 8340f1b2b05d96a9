"""SIP in WebSocket frames (RFC 7118, RFC 6455 clause 5.2), seen from outside."""

import zlib
from collections.abc import Iterator
from typing import NamedTuple

from pyttcn.stdlib.sip.codec.limits import MESSAGE_BYTES

_CONTINUATION, _TEXT, _BINARY = 0, 1, 2
_CONTROL = (8, 9, 10)
_LAST, _COMPRESSED = 0x80, 0x40
INFLATER_BYTES = 48 << 10


class BrokenFrameError(Exception):
    """The data is not WebSocket, or not at the start of a frame."""


class _Header(NamedTuple):
    size: int
    length: int
    mask: bytes


def _header(data: bytes | bytearray) -> _Header | None:
    if len(data) < 2:
        return None
    extra = {126: 2, 127: 8}.get(data[1] & 0x7F, 0)
    size = 2 + extra + (4 if data[1] & 0x80 else 0)
    if len(data) < size:
        return None
    length = int.from_bytes(data[2 : 2 + extra]) if extra else data[1] & 0x7F
    return _Header(size, length, bytes(data[2 + extra : size]))


def _unmasked(data: bytes | bytearray, mask: bytes) -> bytes:
    key = (mask * (len(data) // 4 + 1))[: len(data)]
    return (int.from_bytes(data) ^ int.from_bytes(key)).to_bytes(len(data))


def start_of_text(data: bytes | bytearray, most: int = 2048) -> bytes:
    """What the data begins to say, if it is a frame."""
    header = _header(data) if data and data[0] & 0x7F in (_TEXT, _BINARY) else None
    return _unmasked(data[header.size : header.size + most], header.mask) if header else b""


class Frames:
    """One direction of a connection."""

    def __init__(self) -> None:
        self.parts = bytearray()
        self.inflater: zlib._Decompress | None = None
        self._is_compressed = False

    def take(self, buffer: bytearray) -> Iterator[bytes]:
        """Removes the whole frames, and gives the messages that they complete."""
        while header := _header(buffer):
            first, kind, end = buffer[0], buffer[0] & 0x3F, header.size + header.length
            is_known = kind in (_CONTINUATION, _TEXT, _BINARY, *_CONTROL)
            if not is_known or len(self.parts) + header.length > MESSAGE_BYTES:
                raise BrokenFrameError
            if len(buffer) < end:
                return
            data = _unmasked(buffer[header.size : end], header.mask)
            del buffer[:end]
            if kind in _CONTROL:
                continue
            if kind != _CONTINUATION:
                self.parts, self._is_compressed = bytearray(), bool(first & _COMPRESSED)
            self.parts += data
            if first & _LAST:
                whole, self.parts = bytes(self.parts), bytearray()
                yield self._inflated(whole) if self._is_compressed else whole

    def _inflated(self, data: bytes) -> bytes:
        """RFC 7692 clause 7.2.2."""
        self.inflater = self.inflater or zlib.decompressobj(-zlib.MAX_WBITS)
        try:
            text = self.inflater.decompress(data + b"\0\0\xff\xff", MESSAGE_BYTES)
        except zlib.error:
            raise BrokenFrameError from None
        if self.inflater.unconsumed_tail or self.inflater.unused_data:
            self.inflater = None
        return text
