"""The algorithm of a test USIM (TS 34.108 clause 8.1.2), with a RES of 128 bits.

Everything is cut from XDOUT, which is K xor RAND. f1* and f5* are the same as f1 and f5.
"""

from pyttcn.stdlib.sip.authentication.aka import Algorithm, sized


class Xor(Algorithm):
    def __init__(self, k: bytes) -> None:
        self._k = sized("K", k, 16)

    def macs(self, rand: bytes, sqn_and_amf: bytes) -> tuple[bytes, bytes]:
        mac = _xor(_xor(self._k, rand)[:8], sqn_and_amf)
        return mac, mac

    def results(self, rand: bytes) -> tuple[bytes, bytes, bytes]:
        xdout = _xor(self._k, rand)
        return xdout, xdout[1:] + xdout[:1], xdout[2:] + xdout[:2]

    def anonymity_keys(self, rand: bytes) -> tuple[bytes, bytes]:
        key = _xor(self._k, rand)[3:9]
        return key, key


def _xor(one: bytes, other: bytes) -> bytes:
    return bytes(a ^ b for a, b in zip(one, other, strict=True))
