"""Reads the audio files that a test names. Each is converted once, however often it is played."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.media.audio import wav
from pyttcn.stdlib.media.audio.g711 import LAWS, Clip
from pyttcn.stdlib.media.streams.sources import TimedPacket

_Version = tuple[int, int, int]


def wav_clip(path: str) -> Clip:
    with _reading(f"the WAV file {path}"):
        return _wav_clip(path, _version(path))


def captured_packets(path: str, index: int) -> list[TimedPacket]:
    with _reading(f"the capture {path}"):
        return _captured_packets(path, index, _version(path))


@lru_cache(maxsize=64)
def _wav_clip(path: str, version: _Version) -> Clip:
    if version[0] > wav.MOST_BYTES:
        raise DecodeError(f"it is larger than the limit of {wav.MOST_BYTES} bytes")
    with open(path, "rb") as file:
        clip = wav.read(file.read())
    for law in LAWS:  # Now, and not while a call waits for its next packet.
        clip.encoded(law)
    return clip


@lru_cache(maxsize=32)
def _captured_packets(path: str, index: int, version: _Version) -> list[TimedPacket]:
    from pyttcn.stdlib.media.streams import captured

    with open(path, "rb") as file:
        return captured.read(file, index)


def _version(path: str) -> _Version:
    status = os.stat(path)
    if not stat.S_ISREG(status.st_mode):
        raise DecodeError("it is not a file")
    return status.st_size, status.st_mtime_ns, status.st_ino


@contextmanager
def _reading(what: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).lower()
        raise PluginError(f"cannot read {what}: {cause}") from None
    except DecodeError as error:
        raise PluginError(f"cannot read {what}: {error}") from None
