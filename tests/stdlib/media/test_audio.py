"""G.711, WAV files, the speech detector and the E-model."""

import struct
from math import exp, sin, tau
from random import Random

import pytest

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.media.audio import tones, wav
from pyttcn.stdlib.media.audio.g711 import LAWS
from pyttcn.stdlib.media.audio.levels import level_of
from pyttcn.stdlib.media.audio.speech import SpeechDetector
from pyttcn.stdlib.media.streams import e_model

GUID_REST = bytes.fromhex("000000001000800000aa00389b71")


def wav_file(
    rate=8000, width=2, channels=1, encoding=1, frequency=440, extensible=False, size=None
):
    """A tenth of a second at half the full scale, which is -9 dBov."""

    def sample(value):
        if encoding == 3:
            return struct.pack("<f" if width == 4 else "<d", value)
        if encoding in (6, 7):
            return LAWS["pcma" if encoding == 6 else "pcmu"].encode([round(value * 32768)])
        number = round(value * (1 << 8 * width - 1))
        return (
            bytes([number + 128]) if width == 1 else number.to_bytes(width, "little", signed=True)
        )

    body = b"".join(
        sample(sin(tau * frequency * n / rate) / 2) * channels for n in range(rate // 10)
    )
    step, tag = width * channels, 0xFFFE if extensible else encoding
    form = struct.pack("<HHIIHH", tag, channels, rate, rate * step, step, 8 * width)
    if extensible:
        form += struct.pack("<HHIH", 22, 8 * width, 0, encoding) + GUID_REST
    chunks = b"LIST\3\0\0\0abc\0fmt " + struct.pack("<I", len(form)) + form
    chunks += b"data" + struct.pack("<I", len(body) if size is None else size) + body
    return b"RIFF" + struct.pack("<I", len(chunks) + 4) + b"WAVE" + chunks


@pytest.mark.parametrize(
    ("law", "codes", "samples"),
    [
        ("pcmu", "ff fe ef 80 00 6f", [0, 8, 132, 32124, -32124, -132]),
        ("pcma", "d5 55 c5 aa 2a", [8, -8, 264, 32256, -32256]),
    ],
)
def test_the_laws_have_their_known_values(law, codes, samples):
    assert LAWS[law].decode(bytes.fromhex(codes)) == samples


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_a_sample_comes_back_within_half_a_step(law):
    levels = law.decode(bytes(range(256)))
    assert law.decode(law.encode(levels)) == levels
    samples = range(-32768, 32768, 37)
    for sample, back in zip(samples, law.decode(law.encode(samples)), strict=True):
        assert abs(back - sample) <= 8 + abs(sample) / 31


@pytest.mark.parametrize(
    "kind",
    [
        {},
        {"rate": 44100, "channels": 2},
        {"rate": 48000, "width": 3, "channels": 6, "extensible": True},
        {"rate": 11025, "width": 1},
        {"rate": 16000, "width": 4},
        {"rate": 6000},
        {"rate": 22050, "width": 4, "encoding": 3, "extensible": True},
        {"width": 8, "encoding": 3},
        {"width": 1, "encoding": 6},
        {"width": 1, "encoding": 7, "rate": 16000},
        {"size": 0xFFFFFFFF},
        {"size": 0},
    ],
    ids=str,
)
def test_a_wav_file_keeps_its_pitch_level_and_length(kind):
    samples = wav.read(wav_file(**kind)).samples
    ((frequency, share),) = tones.Spectrum(samples[240:560]).peaks()
    assert abs(len(samples) - 800) <= 1 and abs(frequency - 440) < 0.5 and share > 0.99
    assert level_of(samples) == pytest.approx(-9, abs=0.2)


def test_what_a_telephone_cannot_carry_does_not_fold_back():
    assert level_of(wav.read(wav_file(48000, frequency=7560)).samples[100:700]) < -60


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "it is empty"),
        (b"ID3" + bytes(100), "does not begin with RIFF"),
        (wav_file()[:30], "no whole fmt chunk"),
        (wav_file()[:48], "no samples"),
        (wav_file()[:500], "cut off: 444 of 1600 bytes"),
        (wav_file(encoding=0x31), "not supported: the format 0x31"),
        (wav_file(channels=0), "0 channels"),
        (wav_file(rate=10), "rate of 10 Hz"),
        (wav_file(width=4, encoding=3)[:-4] + b"\xff" * 4, "not finite"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_bad_wav_file_is_refused_with_the_cause(data, words):
    with pytest.raises(DecodeError, match=words):
        wav.read(data)


def syllables(seconds):
    """Harmonics of a gliding pitch under a moving formant, four syllables a second."""
    for n in range(int(seconds * 8000)):
        t = n / 8000
        phase, formant = tau * 130 * t + 20 * sin(5 * t), 7 + 5 * sin(17 * t)
        vowel = sum(sin(k * phase) / (1 + (k - formant) ** 2) for k in range(1, 14))
        yield 5000 * (1.1 + sin(tau * 4 * t)) * vowel


def keypad(seconds):
    random = Random(1)
    for _ in range(int(seconds * 5)):
        low, high = random.choice((697, 941)), random.choice((1209, 1477))
        yield from (
            4000 * (sin(tau * low * n / 8000) + sin(tau * high * n / 8000)) for n in range(1300)
        )
        yield from [0] * 300


def tremolo(seconds):
    return (4000 * (1.1 + sin(n / 300)) * sin(n / 3) for n in range(int(seconds * 8000)))


def chimes(seconds):
    """Struck notes in the range of a voice, whose higher harmonics die away sooner."""
    for note in (220, 277, 330, 262, 196, 294)[: int(seconds * 5)]:
        for t in (n / 8000 for n in range(1600)):
            yield 5000 * sum(sin(tau * k * note * t) * exp(-(8 + 3 * k) * t) for k in (1, 2, 3, 7))


def siren(seconds):
    for t in (n / 8000 for n in range(int(seconds * 8000))):
        yield 4000 * (1.2 + sin(tau * 2 * t)) * sin(tau * 900 * t + 400 * sin(8 * t))


@pytest.mark.parametrize(
    ("sound", "is_speech"),
    [(syllables, True), (keypad, False), (tremolo, False), (chimes, False), (siren, False)],
)
def test_speech_changes_in_level_and_in_spectrum_and_its_pitch_glides(sound, is_speech):
    samples, detector, found = list(sound(1.2)), SpeechDetector(), []
    for at in range(0, len(samples) - tones.BLOCK, tones.BLOCK):
        block = samples[at : at + tones.BLOCK]
        detector.add(block, level) if (level := level_of(block)) > -50 else detector.add_silence()
        found.append(detector.has_speech())
    assert any(found) == is_speech


@pytest.mark.parametrize(("rating", "score"), [(93.2, 4.41), (80, 4.02), (50, 2.58), (-5, 1)])
def test_a_rating_gives_its_score(rating, score):
    assert e_model.score(rating) == pytest.approx(score, abs=0.01)


def test_loss_bursts_and_delay_each_lower_the_rating():
    assert e_model.rating(0, 1, 0.1) == 93.2
    assert e_model.rating(5, 1, 0.1) == pytest.approx(93.2 - 95 * 5 / 30.1)
    assert e_model.rating(5, 4, 0.1) < e_model.rating(5, 1, 0.1) - 2
    assert e_model.rating(0, 1, 0.4) == pytest.approx(93.2 - 24.1, abs=0.1)
