"""Writes what a stream receives to a WAV file, with silence where nothing came."""

import wave
from array import array

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.media.audio.g711 import LAWS, RATE
from pyttcn.stdlib.media.streams.agreement import NOISE, is_g711
from pyttcn.stdlib.media.streams.receiver import Frame
from pyttcn.stdlib.sdp.streams import Format

MOST_SECONDS = 3600.0
_MOST_DRIFT = RATE
"""Samples by which timestamps may differ from the clock, before they are no longer believed."""


class Recording:
    def __init__(self, path: str, seconds: float, now: float) -> None:
        self.path, self._most, self._start = path, round(seconds * RATE), now
        self._samples = array("h")
        self._anchor: tuple[int, int, int] | None = None
        """An SSRC, a timestamp of it, and that timestamp's place among the samples."""
        self.is_cut = False
        self.left_out: Format | None = None
        """A codec that came and cannot be decoded."""
        self._write()  # A bad path is better known now than after the call.

    def add(self, frame: Frame) -> None:
        if not is_g711(frame.codec):
            self.left_out = self.left_out if frame.codec.name == NOISE.name else frame.codec
            return
        at = by_clock = round((frame.time - self._start) * RATE)
        if self._anchor is not None:
            ticks = (frame.timestamp - self._anchor[1] + 0x80000000 & 0xFFFFFFFF) - 0x80000000
            at = self._anchor[2] + ticks
        is_off = at < by_clock - _MOST_DRIFT
        is_off = is_off or at > max(by_clock, len(self._samples)) + _MOST_DRIFT
        if self._anchor is None or self._anchor[0] != frame.ssrc or is_off:
            at = max(by_clock, len(self._samples))
            self._anchor = frame.ssrc, frame.timestamp, at
        payload = frame.payload[: max(0, self._most - at)]
        self.is_cut = self.is_cut or len(payload) < len(frame.payload)
        if payload and at >= 0:
            self._pad(at)
            self._samples[at : at + len(payload)] = array(
                "h", LAWS[frame.codec.name].decode(payload)
            )

    def finish(self, now: float) -> None:
        self._pad(min(self._most, round((now - self._start) * RATE)))
        self._write()

    def _pad(self, length: int) -> None:
        self._samples.frombytes(bytes(2 * max(0, length - len(self._samples))))

    def _write(self) -> None:
        try:
            with open(self.path, "wb") as file, wave.open(file, "wb") as sound:
                sound.setparams((1, 2, RATE, len(self._samples), "NONE", ""))
                sound.writeframes(self._samples.tobytes())
        except (OSError, ValueError) as error:
            cause = (getattr(error, "strerror", None) or str(error)).lower()
            raise PluginError(f"cannot write the recording {self.path}: {cause}") from None
