"""Milenage (TS 35.206), and the tokens that AKA builds from it (TS 33.102 clause 6.3)."""

from collections.abc import Mapping
from typing import NamedTuple

from pyttcn.interpreter.plugin import PluginError

_SQN_BITS = 48
_BLOCK = (1 << 128) - 1
_RESYNCHRONISATION_AMF = bytes(2)  # TS 33.102 clause 6.3.3


class Vector(NamedTuple):
    rand: bytes
    autn: bytes
    res: bytes
    ck: bytes
    ik: bytes


class Milenage:
    """One subscriber's functions f1 to f5. Give either the operator's OP or the derived OPc."""

    def __init__(self, k: bytes, *, op: bytes | None = None, opc: bytes | None = None) -> None:
        from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

        if (op is None) == (opc is None):
            raise PluginError("AKA needs either OP or OPc, and not both")
        self._cipher = Cipher(algorithms.AES(_sized("K", k, 16)), modes.ECB()).encryptor()
        if op is not None:
            operator = int.from_bytes(_sized("OP", op, 16))
            self._opc = self._encrypt(operator) ^ operator
        elif opc is not None:
            self._opc = int.from_bytes(_sized("OPc", opc, 16))

    def vector(self, rand: bytes, sqn: int, amf: bytes) -> Vector:
        second = self._output(rand, 0, 1)
        mac = self._first_output(rand, sqn, amf)[:8]
        autn = _conceal(sqn, second[:6]) + amf + mac
        return Vector(rand, autn, second[8:], self._output(rand, 32, 2), self._output(rand, 64, 4))

    def open_autn(self, rand: bytes, autn: bytes) -> tuple[int, Vector] | None:
        """The network's SQN and what follows from it, or None if the MAC is wrong."""
        sqn = int.from_bytes(autn[:6]) ^ int.from_bytes(self._output(rand, 0, 1)[:6])
        vector = self.vector(rand, sqn, autn[6:8])
        return (sqn, vector) if vector.autn == autn else None

    def auts(self, rand: bytes, sqn: int) -> bytes:
        mac = self._first_output(rand, sqn, _RESYNCHRONISATION_AMF)[8:]
        return _conceal(sqn, self._output(rand, 96, 8)[:6]) + mac

    def open_auts(self, rand: bytes, auts: bytes) -> int | None:
        """The subscriber's SQN, or None if the MAC is wrong."""
        sqn = int.from_bytes(auts[:6]) ^ int.from_bytes(self._output(rand, 96, 8)[:6])
        return sqn if self.auts(rand, sqn) == auts else None

    def _encrypt(self, block: int) -> int:
        return int.from_bytes(self._cipher.update(block.to_bytes(16)))

    def _temp(self, rand: bytes) -> int:
        return self._encrypt(int.from_bytes(_sized("RAND", rand, 16)) ^ self._opc)

    def _first_output(self, rand: bytes, sqn: int, amf: bytes) -> bytes:
        """OUT1: MAC-A, then MAC-S."""
        if not 0 <= sqn < 1 << _SQN_BITS:
            raise PluginError(f"an AKA sequence number has 48 bits, so it cannot be {sqn}")
        given = int.from_bytes((sqn.to_bytes(6) + _sized("AMF", amf, 2)) * 2)
        block = self._temp(rand) ^ _rotate(given ^ self._opc, 64)
        return (self._encrypt(block) ^ self._opc).to_bytes(16)

    def _output(self, rand: bytes, rotation: int, constant: int) -> bytes:
        """OUT2 to OUT5, by their r and c (clause 4.1)."""
        block = _rotate(self._temp(rand) ^ self._opc, rotation) ^ constant
        return (self._encrypt(block) ^ self._opc).to_bytes(16)


def milenage_of(keys: Mapping[str, bytes]) -> Milenage:
    """For a TTCN-3 `AkaKeys`."""
    return Milenage(keys["k"], op=keys.get("op"), opc=keys.get("opc"))


def _rotate(block: int, bits: int) -> int:
    return (block << bits | block >> (128 - bits)) & _BLOCK


def _conceal(sqn: int, anonymity_key: bytes) -> bytes:
    return (sqn ^ int.from_bytes(anonymity_key)).to_bytes(6)


def _sized(name: str, octets: bytes, size: int) -> bytes:
    if len(octets) != size:
        raise PluginError(f"AKA's {name} must have {size} octets, not {len(octets)}")
    return octets
