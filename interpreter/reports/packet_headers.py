"""Wraps a message in the Ethernet, IP, and UDP or TCP headers that a capture would show."""

from collections.abc import Iterator
from functools import lru_cache
from ipaddress import ip_address
from struct import pack
from zlib import crc32

Address = tuple[str, int]

_UDP, _TCP = 17, 6
_LARGEST_DATAGRAM = 65_507
_LARGEST_SEGMENT = 65_000
_PUSH_AND_ACK = 0x18
_MOST_DIRECTIONS = 50_000


class Framer:
    """It keeps TCP's sequence numbers, which let a reader put each stream together."""

    def __init__(self) -> None:
        self._next: dict[tuple[Address, Address], int] = {}
        self._total = 0

    def datagram(self, source: Address, destination: Address, data: bytes) -> Iterator[bytes]:
        data = data[:_LARGEST_DATAGRAM]
        header = pack("!HHHH", source[1], destination[1], 8 + len(data), 0)
        yield _frame(source[0], destination[0], _UDP, header + data, 6)

    def segments(self, source: Address, destination: Address, data: bytes) -> Iterator[bytes]:
        for start in range(0, len(data), _LARGEST_SEGMENT):
            part = data[start : start + _LARGEST_SEGMENT]
            number = self._advance((source, destination), len(part))
            acknowledged = self._advance((destination, source), 0)
            ports = source[1], destination[1]
            header = pack(
                "!HHIIBBHHH", *ports, number, acknowledged, 5 << 4, _PUSH_AND_ACK, 0xFFFF, 0, 0
            )
            yield _frame(source[0], destination[0], _TCP, header + part, 16)

    def _advance(self, direction: tuple[Address, Address], size: int) -> int:
        # One that was forgotten starts again further on, so that it is not taken for a repeat.
        number = self._next.pop(direction, self._total)
        self._next[direction] = number + size
        self._total += size
        if len(self._next) > _MOST_DIRECTIONS:
            del self._next[next(iter(self._next))]
        return number % 2**32


def _frame(source: str, destination: str, protocol: int, body: bytes, sum_at: int) -> bytes:
    ends = [_packed(source), _packed(destination)]
    if is_version_6 := any(len(each) == 16 for each in ends):
        ends = [each if len(each) == 16 else bytes(10) + b"\xff\xff" + each for each in ends]
    addresses = b"".join(ends)
    checksum = _checksum(addresses + pack("!HH", protocol, len(body)) + body)
    body = body[:sum_at] + checksum + body[sum_at + 2 :]
    if is_version_6:  # RFC 8200 clause 3
        header = pack("!IHBB", 6 << 28, len(body), protocol, 64)
        return bytes(12) + b"\x86\xdd" + header + addresses + body
    header = pack("!BBHHHBB", 0x45, 0, 20 + len(body), 0, 0x4000, 64, protocol)  # RFC 791
    return bytes(12) + b"\x08\x00" + header + _checksum(header + addresses) + addresses + body


def _checksum(data: bytes) -> bytes:
    """RFC 1071: the ones' complement sum of 16-bit words is their number modulo 65535."""
    return (0xFFFF - int.from_bytes(data + bytes(len(data) % 2)) % 0xFFFF).to_bytes(2)


@lru_cache(maxsize=1024)
def _packed(host: str) -> bytes:
    try:
        return ip_address(host).packed
    except ValueError:  # A name gets an address from the range for tests (RFC 2544).
        return bytes([198, 18]) + crc32(host.encode(errors="replace")).to_bytes(4)[:2]
