"""WAV files."""

from contextlib import suppress

from fuzz.codec_rules import samples_of

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.media.audio import wav
from pyttcn.stdlib.media.audio.g711 import LAWS


def seeds():
    wav_file = samples_of("media/test_audio.py")["wav_file"]
    kinds = [{}, {"width": 3, "extensible": True}, {"width": 4, "encoding": 3}, {"channels": 2}]
    return [wav_file(rate=2000, size=0, **each)[:200] for each in kinds]


def check(data):
    with suppress(DecodeError):
        samples = wav.read(data).samples
        assert 0 < len(LAWS["pcmu"].encode(samples)) <= 8 * len(data)
