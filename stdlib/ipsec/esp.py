"""One security association (RFC 4303). Nothing in a packet counts before its ICV has. No I/O.

SPI | sequence number | IV | ciphered: payload, padding, its length, next header | ICV
"""

import hmac
import struct
from collections.abc import Callable

from cryptography.hazmat.primitives.ciphers import Cipher, modes

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.ipsec.keys import Keys

PROTOCOL = 50
WINDOW = 64
"""Clause 3.4.3's default."""

_HEADER = struct.Struct("!II")
_ICV = 12
_LAST_NUMBER = 0xFFFF_FFFF


class DuplicateError(DecodeError):
    """The very packet that has come before, as any network may deliver it."""


class Association:
    """It serves one direction: either `seal` or `open`."""

    def __init__(self, spi: int, keys: Keys) -> None:
        if not 256 <= spi <= _LAST_NUMBER:  # clause 2.1
            raise PluginError(f"an SPI lies between 256 and {_LAST_NUMBER}, so it cannot be {spi}")
        self.spi = spi
        self.number = 0
        """The highest sequence number so far."""
        self._keys = keys
        self._hash, self._integrity_key = keys.for_integrity()
        self._cipher = keys.for_ciphering()
        self._iv_size = self._cipher.block_size // 8 if self._cipher else 0
        self._alignment = self._iv_size or 4
        self._window: dict[int, bytes] = {}
        """The ICV of each packet received within the window."""

    def seal(self, payload: bytes, next_header: int, random: Callable[[int], bytes]) -> bytes:
        if self.number == _LAST_NUMBER:  # clause 3.3.3
            raise PluginError(f"the sequence numbers of SPI {self.spi} are used up")
        self.number += 1
        padding = -(len(payload) + 2) % self._alignment
        inside = payload + bytes([*range(1, padding + 1), padding, next_header])
        if self._cipher is not None:
            iv = random(self._iv_size)
            inside = iv + Cipher(self._cipher, modes.CBC(iv)).encryptor().update(inside)
        packet = _HEADER.pack(self.spi, self.number) + inside
        return packet + self._icv(packet)

    def open(self, packet: bytes) -> tuple[bytes, int]:
        """The payload and its protocol, or `DecodeError`."""
        if len(packet) < _HEADER.size + self._iv_size + self._alignment + _ICV:
            raise DecodeError(f"it is too short for {self._keys.cipher}")
        covered, icv = packet[:-_ICV], packet[-_ICV:]
        if not hmac.compare_digest(icv, self._icv(covered)):
            raise DecodeError(
                f"it fails its integrity check ({self._keys.integrity}): "
                "the key IK or the algorithm is wrong, or the packet was changed"
            )
        self._admit(_HEADER.unpack_from(packet)[1], icv)
        return self._decipher(covered[_HEADER.size :])

    def _icv(self, covered: bytes) -> bytes:
        return hmac.digest(self._integrity_key, covered, self._hash)[:_ICV]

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

    def _decipher(self, inside: bytes) -> tuple[bytes, int]:
        doubt = f"the key CK or the algorithm ({self._keys.cipher}) is wrong"
        if len(inside) % self._alignment:
            raise DecodeError(f"it is not made of blocks of {self._alignment} octets: {doubt}")
        if self._cipher is not None:
            iv, inside = inside[: self._iv_size], inside[self._iv_size :]
            inside = Cipher(self._cipher, modes.CBC(iv)).decryptor().update(inside)
        padding, end = inside[-2], len(inside) - 2
        if padding > end or inside[end - padding : end] != bytes(range(1, padding + 1)):
            raise DecodeError(f"its padding is broken: {doubt}")
        return inside[: end - padding], inside[-1]
