"""What ESP's algorithms do to a packet (RFC 4303 clause 3.2). No I/O."""

import hmac
from typing import Protocol

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers import Cipher, modes
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from pyttcn.stdlib.ipsec.keys import Keys


class Transform(Protocol):
    iv_size: int
    icv_size: int
    alignment: int
    suspects: str
    """The name of the integrity check, and the keys that a failure of it puts in doubt."""

    def protect(self, header: bytes, iv: bytes, clear: bytes) -> bytes:
        """What follows the IV."""

    def unprotect(self, header: bytes, iv: bytes, rest: bytes) -> bytes | None:
        """None if the ICV is wrong."""


def transform_for(keys: Keys) -> Transform:
    combined = keys.for_combined_mode()
    if combined is None:
        return _CipherAndHmac(keys)
    return _Gcm(*combined) if keys.cipher == "aes-gcm" else _Gmac(*combined)


class _CipherAndHmac:
    icv_size = 12

    def __init__(self, keys: Keys) -> None:
        self._hash, self._key = keys.for_integrity()
        self._cipher = keys.for_ciphering()
        self.iv_size = self._cipher.block_size // 8 if self._cipher else 0
        self.alignment = self.iv_size or 4
        self.suspects = f"({keys.integrity}): the key IK"

    def protect(self, header: bytes, iv: bytes, clear: bytes) -> bytes:
        if self._cipher is not None:
            clear = Cipher(self._cipher, modes.CBC(iv)).encryptor().update(clear)
        return clear + self._icv(header + iv + clear)

    def unprotect(self, header: bytes, iv: bytes, rest: bytes) -> bytes | None:
        inside, icv = rest[: -self.icv_size], rest[-self.icv_size :]
        if not hmac.compare_digest(icv, self._icv(header + iv + inside)):
            return None
        if self._cipher is None:
            return inside
        return Cipher(self._cipher, modes.CBC(iv)).decryptor().update(inside)

    def _icv(self, covered: bytes) -> bytes:
        return hmac.digest(self._key, covered, self._hash)[: self.icv_size]


class _Gcm:
    """RFC 4106, with the ICV of 16 octets."""

    iv_size, icv_size, alignment = 8, 16, 4
    suspects = "(aes-gcm): the key CK or IK"

    def __init__(self, key: bytes, salt: bytes) -> None:
        self._aes, self._salt = AESGCM(key), salt

    def protect(self, header: bytes, iv: bytes, clear: bytes) -> bytes:
        return self._aes.encrypt(self._salt + iv, clear, header)

    def unprotect(self, header: bytes, iv: bytes, rest: bytes) -> bytes | None:
        try:
            return self._aes.decrypt(self._salt + iv, rest, header)
        except InvalidTag:
            return None


class _Gmac(_Gcm):
    """RFC 4543: GCM with nothing to cipher. The IV is signed too, as in its figure 4."""

    suspects = "(aes-gmac): the key CK or IK"

    def protect(self, header: bytes, iv: bytes, clear: bytes) -> bytes:
        return clear + super().protect(header + iv + clear, iv, b"")

    def unprotect(self, header: bytes, iv: bytes, rest: bytes) -> bytes | None:
        clear, icv = rest[: -self.icv_size], rest[-self.icv_size :]
        return None if super().unprotect(header + iv + clear, iv, icv) is None else clear
