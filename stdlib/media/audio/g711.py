"""The two laws of ITU-T G.711, by table look-up."""

from array import array
from collections.abc import Callable, Iterable
from functools import cache, cached_property

RATE = 8000


def _expand_mu(code: int) -> int:
    code ^= 0xFF
    size = ((code & 15) * 8 + 132 << (code >> 4 & 7)) - 132
    return -size if code & 0x80 else size


def _expand_a(code: int) -> int:
    code ^= 0x55
    segment, size = code >> 4 & 7, (code & 15) * 16 + 8
    size = size + 256 << segment - 1 if segment else size
    return size if code & 0x80 else -size


def _compress_mu(size: int) -> int:
    biased = min(size + 132, 0x7FFF)
    segment = biased.bit_length() - 8
    return (segment << 4 | biased >> segment + 3 & 15) ^ 0xFF


def _compress_a(size: int) -> int:
    segment = max(0, size.bit_length() - 8)
    return (segment << 4 | size >> max(segment, 1) + 3 & 15) ^ 0xD5


class Law:
    def __init__(self, expand: Callable[[int], int], compress: Callable[[int], int]) -> None:
        self._samples = [expand(code) for code in range(256)]
        self._compress = compress
        self.silence = bytes([compress(0)])

    def decode(self, data: bytes) -> list[int]:
        return list(map(self._samples.__getitem__, data))

    def encode(self, samples: Iterable[int]) -> bytes:
        return bytes(map(self._codes.__getitem__, samples))

    @cached_property
    def _codes(self) -> bytes:
        """A negative sample counts from the end. Neither law looks at the two lowest bits."""
        codes = [self._compress(size) for size in range(0, 1 << 15, 4)]
        codes += [each ^ 0x80 for each in reversed(codes)]
        return array("I", [each * 0x01010101 for each in codes]).tobytes()


LAWS = {"pcmu": Law(_expand_mu, _compress_mu), "pcma": Law(_expand_a, _compress_a)}


@cache
def translation(source: str, target: str) -> bytes:
    """The table for `bytes.translate`."""
    return LAWS[target].encode(LAWS[source].decode(bytes(range(256))))


class Clip:
    """Samples that are encoded once, however many calls play them."""

    def __init__(self, samples: Iterable[int]) -> None:
        self.samples = array("h", samples)
        self._encoded: dict[str, bytes] = {}

    def encoded(self, law: str) -> bytes:
        if law not in self._encoded:
            self._encoded[law] = LAWS[law].encode(self.samples)
        return self._encoded[law]
