"""SRTP and SRTCP with AES in counter mode and HMAC-SHA1 (RFC 3711). It does no I/O."""

import hmac
from functools import lru_cache

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from pyttcn.stdlib.media.streams.agreement import Key

_RTP_LABELS, _RTCP_LABELS = 0, 3
_RTCP_TAG = 10
"""Also in a suite whose RTP tag is shorter (RFC 4568 clause 6.2.2)."""
_ENCRYPTED = 1 << 31
_REPLAY_WINDOW = 128
_MOST_SOURCES = 64


class CounterMode:
    """Clause 4.1.1. One ECB context serves every packet, since making a context is slow."""

    def __init__(self, key: bytes, salt: bytes) -> None:
        self._encrypt = Cipher(algorithms.AES(key), modes.ECB()).encryptor().update
        self._salt = int.from_bytes(salt)

    def apply(self, data: bytes, source: int, index: int) -> bytes:
        size = len(data)
        blocks = (size + 15) // 16
        copies, counts = _counters(blocks)
        start = (self._salt ^ source << 48 ^ index) << 16
        stream = self._encrypt((start * copies + counts).to_bytes(16 * blocks))
        return (int.from_bytes(data) ^ int.from_bytes(stream[:size])).to_bytes(size)


@lru_cache(maxsize=32)
def _counters(blocks: int) -> tuple[int, int]:
    """The factor that repeats a block, and the term that numbers the copies."""
    counts = b"".join(each.to_bytes(16) for each in range(blocks))
    return int.from_bytes((1).to_bytes(16) * blocks), int.from_bytes(counts)


def derive(secret: bytes, label: int, size: int) -> bytes:
    """Clause 4.3, with a key derivation rate of 0."""
    return CounterMode(secret[:16], secret[16:]).apply(bytes(size), label, 0)


class _SessionKeys:
    def __init__(self, key: Key, label: int, tag_size: int) -> None:
        secret = key.secret
        self.cipher = CounterMode(derive(secret, label, 16), derive(secret, label + 2, 14))
        self._authentication = derive(secret, label + 1, 20)
        self._identifier, self._tag_size = key.identifier, tag_size
        self.trailer_size = len(key.identifier) + tag_size

    def trailer(self, data: bytes) -> bytes:
        return self._identifier + hmac.digest(self._authentication, data, "sha1")[: self._tag_size]


class Context:
    """For one direction and one master key."""

    def __init__(self, key: Key) -> None:
        self._rtp = _SessionKeys(key, _RTP_LABELS, int(key.suite.rpartition("_")[2]) // 8)
        self._rtcp = _SessionKeys(key, _RTCP_LABELS, _RTCP_TAG)
        self._highest: dict[int, int] = {}
        """The packet index, by SSRC."""
        self._reports = 0

    def protect(self, packet: bytes) -> bytes:
        if len(packet) < 12:
            return packet
        source, index = self._position(packet)
        self._advance(source, index)
        data = self._ciphered(packet, source, index)
        return data + self._rtp.trailer(data + (index >> 16).to_bytes(4))

    def unprotect(self, data: bytes) -> bytes | None:
        """None unless it is authentic, and b"" if it is too old to tell from a replay."""
        end = len(data) - self._rtp.trailer_size
        if end < 12:
            return None
        packet, (source, index) = data[:end], self._position(data)
        expected = self._rtp.trailer(packet + (index >> 16).to_bytes(4))
        if not hmac.compare_digest(data[end:], expected):
            return None
        if index <= self._advance(source, index) - _REPLAY_WINDOW:
            return b""
        return self._ciphered(packet, source, index)

    def protect_report(self, packet: bytes) -> bytes:
        """Clause 3.4."""
        index, self._reports = self._reports, self._reports + 1
        body = self._rtcp.cipher.apply(packet[8:], int.from_bytes(packet[4:8]), index)
        data = packet[:8] + body + (_ENCRYPTED | index).to_bytes(4)
        return data + self._rtcp.trailer(data)

    def unprotect_report(self, data: bytes) -> bytes | None:
        end = len(data) - self._rtcp.trailer_size
        if end < 12 or not hmac.compare_digest(data[end:], self._rtcp.trailer(data[:end])):
            return None
        body, index = data[8 : end - 4], int.from_bytes(data[end - 4 : end])
        if index & _ENCRYPTED:
            body = self._rtcp.cipher.apply(body, int.from_bytes(data[4:8]), index ^ _ENCRYPTED)
        return data[:8] + body

    def _position(self, packet: bytes) -> tuple[int, int]:
        """The SSRC, and the index that is nearest to its highest so far (clause 3.3.1)."""
        source, number = int.from_bytes(packet[8:12]), packet[2] << 8 | packet[3]
        highest = self._highest.get(source, number)
        index = highest + (number - highest + 0x8000 & 0xFFFF) - 0x8000
        return source, index if index >= 0 else number

    def _advance(self, source: int, index: int) -> int:
        highest = self._highest.get(source)
        if highest is None and len(self._highest) >= _MOST_SOURCES:
            del self._highest[next(iter(self._highest))]
        if highest is None or index > highest:
            highest = self._highest[source] = index
        return highest

    def _ciphered(self, packet: bytes, source: int, index: int) -> bytes:
        start = 12 + 4 * (packet[0] & 15)
        if packet[0] & 16:
            start += 4 + 4 * int.from_bytes(packet[start + 2 : start + 4])
        return packet[:start] + self._rtp.cipher.apply(packet[start:], source, index)
