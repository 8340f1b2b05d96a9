"""Reads a WAV file of any usual kind as telephone audio.

Python's `wave` refuses floats and G.711, and before 3.12 what most programs write for 24 bits.
"""

import struct
import sys
from array import array
from collections.abc import Iterator, Sequence
from math import isfinite
from operator import add

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.media.audio.g711 import LAWS, Clip
from pyttcn.stdlib.media.audio.resampling import resampled

MOST_BYTES = 64 << 20
MOST_SECONDS = 600
_RATES = range(1000, 384_001)
_MOST_CHANNELS = 32
_PCM, _FLOAT, _A_LAW, _MU_LAW, _EXTENSIBLE = 1, 3, 6, 7, 0xFFFE
_UNKNOWN_SIZE = 0x7FFF0000
"""A program that writes to a pipe gives 0 as the size of the samples, or more than this."""


def read(data: bytes) -> Clip:
    """Raises `DecodeError`."""
    if data[:4] != b"RIFF" or data[8:12] != b"WAVE":
        raise DecodeError("it does not begin with RIFF and WAVE" if data else "it is empty")
    chunks = {name: body for name, body in _chunks(data) if name in (b"fmt ", b"data")}
    form = chunks.get(b"fmt ", b"")
    if len(form) < 16:
        raise DecodeError("it has no whole fmt chunk before its samples")
    encoding, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", form)
    if encoding == _EXTENSIBLE and len(form) >= 26:
        encoding = int.from_bytes(form[24:26], "little")
    if rate not in _RATES:
        raise DecodeError(f"its rate of {rate} Hz is not from {_RATES[0]} to {_RATES[-1]}")
    if not 0 < channels <= _MOST_CHANNELS:
        raise DecodeError(f"it has {channels} channels")
    body, width = chunks.get(b"data", b""), (bits + 7) // 8
    count = len(body) // (channels * width or 1)
    samples, scale = _samples(body[: count * channels * width], encoding, width)
    if count > MOST_SECONDS * rate:
        raise DecodeError(f"it is longer than the limit of {MOST_SECONDS} s")
    mixed = samples[::channels]
    for channel in range(1, channels):
        mixed = array("d", map(add, mixed, samples[channel::channels]))
    scale /= channels
    clip = Clip(round(max(-32768, min(32767, each * scale))) for each in resampled(mixed, rate))
    if not clip.samples:
        raise DecodeError("it has no samples")
    return clip


def _chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Up to the samples."""
    at = 12
    while at + 8 <= len(data):
        name, size = struct.unpack_from("<4sI", data, at)
        at += 8
        if name == b"data":
            if not 0 < size < _UNKNOWN_SIZE:
                size = len(data) - at
            if at + size > len(data):
                raise DecodeError(f"it is cut off: {len(data) - at} of {size} bytes are there")
            yield name, data[at : at + size]
            return
        yield name, data[at : at + size]
        at += size + size % 2


def _samples(body: bytes, encoding: int, width: int) -> tuple[Sequence[float], float]:
    """With the factor that makes them 16-bit."""
    if encoding in (_A_LAW, _MU_LAW) and width == 1:
        return array("h", LAWS["pcma" if encoding == _A_LAW else "pcmu"].decode(body)), 1.0
    if encoding == _PCM and width == 1:
        return array("b", body.translate(bytes(each ^ 0x80 for each in range(256)))), 256.0
    if encoding == _PCM and 2 <= width <= 4:
        highest = bytearray(len(body) // width * 2)
        highest[0::2], highest[1::2] = body[width - 2 :: width], body[width - 1 :: width]
        return _little_endian("h", bytes(highest)), 1.0
    if encoding == _FLOAT and width in (4, 8):
        floats = _little_endian("f" if width == 4 else "d", body)
        if not isfinite(1e6 * sum(map(abs, floats))):
            raise DecodeError("some of its samples are not finite numbers")
        return floats, 32768.0
    raise DecodeError(
        f"not supported: the format {encoding:#x} with {8 * width} bits; "
        "it must be PCM, floating-point, A-law or mu-law"
    )


def _little_endian(kind: str, data: bytes) -> Sequence[float]:
    values = array(kind, data)
    if sys.byteorder == "big":
        values.byteswap()
    return values
