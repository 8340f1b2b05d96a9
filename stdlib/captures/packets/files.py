"""The frames of a pcap or pcapng file, which may be compressed.

dpkt's own readers take only a pcapng file's first interface, and believe any length that a damaged
file states, so the blocks are walked here.
"""

import io
import struct
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple

import dpkt

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.captures.packets import limits

Frame = tuple[int, float, int, bytes]
"""Its number, its time, its link type and its bytes."""

_SECTION = b"\n\r\r\n"
_PCAP = {  # the byte order, the unit of the time's fraction, and the size of a record's header
    b"\xd4\xc3\xb2\xa1": ("<", 1e-6, 16),
    b"\xa1\xb2\xc3\xd4": (">", 1e-6, 16),
    b"\x4d\x3c\xb2\xa1": ("<", 1e-9, 16),
    b"\xa1\xb2\x3c\x4d": (">", 1e-9, 16),
    b"\x34\xcd\xb2\xa1": ("<", 1e-6, 24),
    b"\xa1\xb2\xcd\x34": (">", 1e-6, 24),
}
_BYTE_ORDERS = {b"\x4d\x3c\x2b\x1a": "<", b"\x1a\x2b\x3c\x4d": ">"}
_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _ENHANCED_PACKET = 1, 2, 3, 6
_NUMBERED_BY_WIRESHARK = (9, 0xBAD, 0x40000BAD)
_CHUNK = 1 << 16


class Content:
    """The bytes of a file or a pipe, decompressed if they need it."""

    def __init__(self, file: IO[bytes], progress: Callable[[int], object] | None = None) -> None:
        self.damage = ""
        """Why decompression stopped early, if it did."""
        self._buffer, self._at = b"", 0
        start = file.read(6)
        self._read = _decompressor(start, _Counted(start, file, progress))

    def peek(self, size: int) -> bytes:
        data = self.read(size)
        self._at -= len(data)
        return data

    def read(self, size: int) -> bytes:
        """It gives fewer bytes only at the end."""
        end = self._at + size
        if end > len(self._buffer):
            self._fill(size)
            end = min(size, len(self._buffer))
        data = self._buffer[self._at : end]
        self._at = end
        return data

    def _fill(self, size: int) -> None:
        parts = [self._buffer[self._at :]]
        have = len(parts[0])
        while have < size and (more := self._more()):
            parts.append(more)
            have += len(more)
        self._buffer, self._at = b"".join(parts), 0

    def _more(self) -> bytes:
        import lzma

        try:
            return b"" if self.damage else self._read(_CHUNK)
        except EOFError:
            self.damage = "the compressed file is cut off"
        except (OSError, zlib.error, lzma.LZMAError) as error:
            self.damage = f"the file is damaged ({error})"
        return b""


class _Counted(io.RawIOBase):
    def __init__(
        self, start: bytes, file: IO[bytes], progress: Callable[[int], object] | None
    ) -> None:
        self._start, self._file, self._progress = start, file, progress
        self._count = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size = len(buffer)
        data, self._start = self._start[:size] or self._file.read(size), self._start[size:]
        buffer[: len(data)] = data
        self._count += len(data)
        if self._progress:
            self._progress(self._count)
        return len(data)


def _decompressor(start: bytes, raw: _Counted) -> Callable[[int], bytes]:
    file = io.BufferedReader(raw, _CHUNK)
    if start.startswith(b"\x1f\x8b"):
        import gzip

        return gzip.GzipFile(fileobj=file).read1
    if start.startswith(b"BZh") and start[4:] == b"1A":
        import bz2

        return bz2.BZ2File(file).read1
    if start == b"\xfd7zXZ\0":
        import lzma

        return lzma.LZMAFile(file).read1
    return file.read1


def is_capture(start: bytes) -> bool:
    """Whether these 12 bytes begin a pcap or pcapng file."""
    return start[:4] in _PCAP or (start[:4] == _SECTION and start[8:12] in _BYTE_ORDERS)


class _BrokenError(Exception):
    """Nothing more can be read. Its text is "cut off" or "damaged"."""


def frames(content: Content, warn: Callable[[str], object]) -> Iterator[Frame]:
    start = content.peek(12)
    if not is_capture(start):
        raise DecodeError(content.damage or "it is not a pcap or pcapng file")
    number = 0
    try:
        for frame in _pcapng(content) if start[:4] == _SECTION else _pcap(content):
            number = frame[0]
            yield frame
        trouble = content.damage
    except _BrokenError as error:
        trouble = content.damage or f"the capture is {error}"
    if trouble:
        warn(
            f"{trouble} after frame {number}; what comes before was read"
            if number
            else f"{trouble} before its first frame"
        )


def _exactly(content: Content, size: int) -> bytes:
    if not 0 <= size <= limits.BLOCK_BYTES:
        raise _BrokenError("damaged")
    data = content.read(size)
    if len(data) < size:
        raise _BrokenError("cut off")
    return data


def _pcap(content: Content) -> Iterator[Frame]:
    header = _exactly(content, 24)
    order, unit, size = _PCAP[header[:4]]
    link = struct.unpack_from(order + "I", header, 20)[0] & 0xFFFF
    unpack = struct.Struct(order + "III").unpack_from
    number = 0
    while record := content.read(size):
        if len(record) < size:
            raise _BrokenError("cut off")
        seconds, fraction, length = unpack(record)
        number += 1
        yield number, seconds + fraction * unit, link, _exactly(content, length)


class _Interface(NamedTuple):
    link: int
    units_a_second: int
    offset: int


def _pcapng(content: Content) -> Iterator[Frame]:
    order, number, time = "<", 0, 0.0
    interfaces: list[_Interface] = []
    while head := content.peek(12):
        if len(head) < 12:
            raise _BrokenError("cut off")
        if is_capture(head) and head[:4] == _SECTION:
            order, interfaces = _BYTE_ORDERS[head[8:]], []
        kind, size = struct.unpack_from(order + "II", head)
        block = _exactly(content, size)
        if size < 12 or block[-4:] != head[4:8]:
            raise _BrokenError("damaged")
        try:
            if kind == _INTERFACE and len(interfaces) < limits.INTERFACES:
                interfaces.append(_interface(block, order))
            elif kind in (_ENHANCED_PACKET, _OLD_PACKET):
                layout = "IIII" if kind == _ENHANCED_PACKET else "H2xIII"
                index, high, low, length = struct.unpack_from(order + layout, block, 8)
                link, units, offset = interfaces[index]
                number, time = number + 1, (high << 32 | low) / units + offset
                yield number, time, link, block[28 : min(28 + length, size - 4)]
            elif kind == _SIMPLE_PACKET:  # It has no time of its own.
                number += 1
                yield number, time, interfaces[0].link, block[12:-4]
            elif kind in _NUMBERED_BY_WIRESHARK:
                number += 1
        except (struct.error, IndexError):
            raise _BrokenError("damaged") from None


def _interface(block: bytes, order: str) -> _Interface:
    units, offset, at = 10**6, 0, 16
    while at + 8 <= min(len(block), _CHUNK):
        code, size = struct.unpack_from(order + "HH", block, at)
        if code == dpkt.pcapng.PCAPNG_OPT_IF_TSRESOL:
            power = block[at + 4]
            units = 2 ** (power & 0x7F) if power & 0x80 else 10**power
        elif code == dpkt.pcapng.PCAPNG_OPT_IF_TSOFFSET:
            offset = struct.unpack_from(order + "q", block, at + 4)[0]
        at += 4 + size + -size % 4
    return _Interface(struct.unpack_from(order + "H", block, 8)[0], units, offset)
