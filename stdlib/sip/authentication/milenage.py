"""Milenage (TS 35.206)."""

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.authentication.aka import Algorithm, sized

_BLOCK = (1 << 128) - 1


class Milenage(Algorithm):
    """Give either the operator's OP or the derived OPc."""

    def __init__(self, k: bytes, *, op: bytes | None = None, opc: bytes | None = None) -> None:
        from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

        if (op is None) == (opc is None):
            raise PluginError("AKA needs either OP or OPc, and not both")
        self._cipher = Cipher(algorithms.AES(sized("K", k, 16)), modes.ECB()).encryptor()
        if op is not None:
            operator = int.from_bytes(sized("OP", op, 16))
            self._opc = self._encrypt(operator) ^ operator
        elif opc is not None:
            self._opc = int.from_bytes(sized("OPc", opc, 16))

    def macs(self, rand: bytes, sqn_and_amf: bytes) -> tuple[bytes, bytes]:
        block = self._temp(rand) ^ _rotate(int.from_bytes(sqn_and_amf * 2) ^ self._opc, 64)
        first = (self._encrypt(block) ^ self._opc).to_bytes(16)
        return first[:8], first[8:]

    def results(self, rand: bytes) -> tuple[bytes, bytes, bytes]:
        return self._output(rand, 0, 1)[8:], self._output(rand, 32, 2), self._output(rand, 64, 4)

    def anonymity_keys(self, rand: bytes) -> tuple[bytes, bytes]:
        return self._output(rand, 0, 1)[:6], self._output(rand, 96, 8)[:6]

    def _encrypt(self, block: int) -> int:
        return int.from_bytes(self._cipher.update(block.to_bytes(16)))

    def _temp(self, rand: bytes) -> int:
        return self._encrypt(int.from_bytes(rand) ^ self._opc)

    def _output(self, rand: bytes, rotation: int, constant: int) -> bytes:
        """OUT2 to OUT5, by their r and c (clause 4.1)."""
        block = _rotate(self._temp(rand) ^ self._opc, rotation) ^ constant
        return (self._encrypt(block) ^ self._opc).to_bytes(16)


def _rotate(block: int, bits: int) -> int:
    return (block << bits | block >> (128 - bits)) & _BLOCK
