"""The algorithms of TS 33.203 annex H, and their keys from AKA (annex I)."""

import hmac
from typing import NamedTuple

from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
from cryptography.hazmat.primitives.ciphers import BlockCipherAlgorithm, algorithms

from pyttcn.interpreter.plugin import PluginError


class Keys(NamedTuple):
    integrity: str
    """hmac-md5-96, hmac-sha-1-96, aes-gmac or null, as in Security-Client."""
    cipher: str
    """null, aes-cbc, des-ede3-cbc or aes-gcm."""
    ik: bytes
    ck: bytes

    def for_combined_mode(self) -> tuple[bytes, bytes] | None:
        """The key and the salt of AES-GCM or AES-GMAC, which each stand alone."""
        pair = self.integrity, self.cipher
        if pair == ("null", "aes-gcm"):
            return _sized("CK", self.ck), self._salt(0x59, b"AES_GCM_SALT")
        if pair == ("aes-gmac", "null"):
            return _sized("IK", self.ik), self._salt(0x58, b"AES_GMAC_SALT")
        if self.integrity in ("null", "aes-gmac") or self.cipher == "aes-gcm":
            raise PluginError(
                f"alg={self.integrity} cannot go with ealg={self.cipher}: aes-gcm and aes-gmac "
                "each take null as the other, and nothing else has alg=null (TS 33.203 annex H)"
            )
        return None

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

    def _salt(self, code: int, label: bytes) -> bytes:
        """The last 32 bits from the key derivation function of TS 33.220 annex B."""
        key = _sized("CK", self.ck) + _sized("IK", self.ik)
        return hmac.digest(key, bytes([code]) + label + len(label).to_bytes(2), "sha256")[-4:]


def _sized(name: str, key: bytes) -> bytes:
    if len(key) != 16:
        raise PluginError(f"ESP's {name} must have 16 octets, not {len(key)}")
    return key
