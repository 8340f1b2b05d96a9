"""One security association (RFC 4303). Nothing in a packet counts before its ICV has. No I/O.

SPI | sequence number | IV | ciphered: payload, padding, its length, next header | ICV
"""

import struct
from collections.abc import Callable

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.ipsec.keys import Keys
from pyttcn.stdlib.ipsec.transforms import transform_for

PROTOCOL = 50
WINDOW = 64
"""Clause 3.4.3's default."""

_HEADER = struct.Struct("!II")
_LAST_NUMBER = 0xFFFF_FFFF


class DuplicateError(DecodeError):
    """The very packet that has come before, as any network may deliver it."""


class IntegrityError(DecodeError):
    """Its ICV is wrong."""


class Association:
    """It serves one direction: either `seal` or `open`."""

    def __init__(self, spi: int, keys: Keys) -> None:
        if not 256 <= spi <= _LAST_NUMBER:  # clause 2.1
            raise PluginError(f"an SPI lies between 256 and {_LAST_NUMBER}, so it cannot be {spi}")
        self.spi = spi
        self.number = 0
        """The highest sequence number so far."""
        self._keys = keys
        self._transform = transform_for(keys)
        self._window: dict[int, bytes] = {}
        """The ICV of each packet received within the window."""

    def seal(self, payload: bytes, next_header: int, random: Callable[[int], bytes]) -> bytes:
        if self.number == _LAST_NUMBER:  # clause 3.3.3
            raise PluginError(f"the sequence numbers of SPI {self.spi} are used up")
        self.number += 1
        transform, header = self._transform, _HEADER.pack(self.spi, self.number)
        padding = -(len(payload) + 2) % transform.alignment
        inside = payload + bytes([*range(1, padding + 1), padding, next_header])
        iv = random(transform.iv_size) if transform.iv_size else b""
        return header + iv + transform.protect(header, iv, inside)

    def open(self, packet: bytes) -> tuple[bytes, int]:
        """The payload and its protocol, or `DecodeError`."""
        transform = self._transform
        size = len(packet) - _HEADER.size - transform.iv_size - transform.icv_size
        if size < transform.alignment:
            raise DecodeError(f"it is too short for {self._keys.cipher}")
        inside = self._unprotected(packet)
        if inside is None:
            raise IntegrityError(
                f"it fails its integrity check {transform.suspects} or the algorithm is wrong, "
                "or the packet was changed"
            )
        self._admit(_HEADER.unpack_from(packet)[1], packet[-transform.icv_size :])
        doubt = f"the key CK or the algorithm ({self._keys.cipher}) is wrong"
        if size % transform.alignment:
            raise DecodeError(f"it is not made of blocks of {transform.alignment} octets: {doubt}")
        padding, end = inside[-2], len(inside) - 2
        if padding > end or inside[end - padding : end] != bytes(range(1, padding + 1)):
            raise DecodeError(f"its padding is broken: {doubt}")
        return inside[: end - padding], inside[-1]

    def has_sealed(self, packet: bytes) -> bool:
        """Whether the packet is from this association's other end."""
        least = _HEADER.size + self._transform.iv_size + self._transform.icv_size
        if len(packet) < least or int.from_bytes(packet[:4]) != self.spi:
            return False
        return self._unprotected(packet) is not None

    def _unprotected(self, packet: bytes) -> bytes | None:
        end = _HEADER.size + self._transform.iv_size
        header, iv = packet[: _HEADER.size], packet[_HEADER.size : end]
        return self._transform.unprotect(header, iv, packet[end:])

    def _admit(self, number: int, icv: bytes) -> None:
        if self._window.get(number) == icv:
            raise DuplicateError(f"it is a replay of packet {number}")
        if number in self._window:
            raise DecodeError(f"it uses the sequence number {number} again")
        if number <= max(0, self.number - WINDOW):
            raise DecodeError(f"its sequence number {number} is behind the replay window")
        self.number = max(self.number, number)
        self._window = {n: i for n, i in self._window.items() if n > self.number - WINDOW}
        self._window[number] = icv
