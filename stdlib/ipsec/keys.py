"""The algorithms of TS 34.229-3 table B.1.1, and their keys from AKA (TS 33.203 annex I)."""

from typing import NamedTuple

from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
from cryptography.hazmat.primitives.ciphers import BlockCipherAlgorithm, algorithms

from pyttcn.interpreter.plugin import PluginError


class Keys(NamedTuple):
    integrity: str
    """hmac-md5-96 or hmac-sha-1-96, as in Security-Client."""
    cipher: str
    """null, aes-cbc or des-ede3-cbc."""
    ik: bytes
    ck: bytes

    def for_integrity(self) -> tuple[str, bytes]:
        """hashlib's name for the hash, and the key."""
        ik = _sized("IK", self.ik)
        if self.integrity == "hmac-md5-96":
            return "md5", ik
        if self.integrity == "hmac-sha-1-96":
            return "sha1", ik + bytes(4)
        raise PluginError(f"not supported: the ESP integrity algorithm {self.integrity}")

    def for_ciphering(self) -> BlockCipherAlgorithm | None:
        if self.cipher == "null":
            return None
        ck = _sized("CK", self.ck)
        if self.cipher == "aes-cbc":
            return algorithms.AES(ck)
        if self.cipher == "des-ede3-cbc":
            return TripleDES(ck + ck[:8])
        raise PluginError(f"not supported: the ESP ciphering algorithm {self.cipher}")


def _sized(name: str, key: bytes) -> bytes:
    if len(key) != 16:
        raise PluginError(f"ESP's {name} must have 16 octets, not {len(key)}")
    return key
