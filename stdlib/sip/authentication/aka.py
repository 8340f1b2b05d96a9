"""The tokens of AKA (TS 33.102 clause 6.3), from the functions f1 to f5 of any algorithm."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from pyttcn.interpreter.plugin import PluginError

_SQN_BITS = 48
_RESYNCHRONISATION_AMF = bytes(2)  # clause 6.3.3


class Vector(NamedTuple):
    rand: bytes
    autn: bytes
    res: bytes
    ck: bytes
    ik: bytes


class Algorithm(ABC):
    """One subscriber's functions."""

    @abstractmethod
    def macs(self, rand: bytes, sqn_and_amf: bytes) -> tuple[bytes, bytes]:
        """f1 and f1*: MAC-A and MAC-S."""

    @abstractmethod
    def results(self, rand: bytes) -> tuple[bytes, bytes, bytes]:
        """f2 to f4: RES, CK and IK."""

    @abstractmethod
    def anonymity_keys(self, rand: bytes) -> tuple[bytes, bytes]:
        """f5 and f5*."""

    def vector(self, rand: bytes, sqn: int, amf: bytes) -> Vector:
        mac = self.macs(sized("RAND", rand, 16), _joined(sqn, amf))[0]
        autn = _conceal(sqn, self.anonymity_keys(rand)[0]) + amf + mac
        return Vector(rand, autn, *self.results(rand))

    def open_autn(self, rand: bytes, autn: bytes) -> tuple[int, Vector] | None:
        """The network's SQN and what follows from it, or None if the MAC is wrong."""
        key = self.anonymity_keys(sized("RAND", rand, 16))[0]
        sqn = int.from_bytes(autn[:6]) ^ int.from_bytes(key)
        vector = self.vector(rand, sqn, autn[6:8])
        return (sqn, vector) if vector.autn == autn else None

    def auts(self, rand: bytes, sqn: int) -> bytes:
        mac = self.macs(sized("RAND", rand, 16), _joined(sqn, _RESYNCHRONISATION_AMF))[1]
        return _conceal(sqn, self.anonymity_keys(rand)[1]) + mac

    def open_auts(self, rand: bytes, auts: bytes) -> int | None:
        """The subscriber's SQN, or None if the MAC is wrong."""
        key = self.anonymity_keys(sized("RAND", rand, 16))[1]
        sqn = int.from_bytes(auts[:6]) ^ int.from_bytes(key)
        return sqn if self.auts(rand, sqn) == auts else None


def sized(name: str, octets: bytes, size: int) -> bytes:
    if len(octets) != size:
        raise PluginError(f"AKA's {name} must have {size} octets, not {len(octets)}")
    return octets


def _joined(sqn: int, amf: bytes) -> bytes:
    if not 0 <= sqn < 1 << _SQN_BITS:
        raise PluginError(f"an AKA sequence number has 48 bits, so it cannot be {sqn}")
    return sqn.to_bytes(6) + sized("AMF", amf, 2)


def _conceal(sqn: int, anonymity_key: bytes) -> bytes:
    return (sqn ^ int.from_bytes(anonymity_key)).to_bytes(6)
