"""Listens for a tone, speech, sound or silence. Only what arrives after the start counts."""

from abc import abstractmethod
from collections import deque
from math import inf

from pyttcn.stdlib.media import explanations
from pyttcn.stdlib.media.audio.g711 import LAWS, RATE
from pyttcn.stdlib.media.audio.levels import level_of
from pyttcn.stdlib.media.audio.speech import SpeechDetector
from pyttcn.stdlib.media.audio.tones import BLOCK, Spectrum
from pyttcn.stdlib.media.call import Call
from pyttcn.stdlib.media.checks.check import INTERVAL, Check, CheckFailedError
from pyttcn.stdlib.media.explanations import counted
from pyttcn.stdlib.media.streams import receiver
from pyttcn.stdlib.media.streams.agreement import NOISE, is_g711, name_of
from pyttcn.stdlib.media.streams.receiver import Frame
from pyttcn.stdlib.sdp.attributes import Record
from pyttcn.stdlib.sdp.streams import Format

MOST_WAITING = 1000
"""Frames that are kept until the check is next asked."""
_LONGEST_GAP = RATE // 10
"""Samples that may be missing without ending a sound."""
_BLOCKS_BETWEEN_FLAWS = 4
_MOST_DESCRIBED = 9
_KEEP_ALIVES = 3
"""Packets of an unknown type that are too few to be audio (RFC 6263 clause 4.6)."""


class Listening(Check):
    def __init__(self, call: Call, limit: float, now: float) -> None:
        super().__init__(call, limit, now)
        self._frames: deque[Frame] = deque(maxlen=MOST_WAITING)
        self.stream.receiver.listeners.append(self._hear)

    def close(self) -> None:
        self.stream.receiver.listeners.remove(self._hear)

    def new_frames(self) -> list[Frame]:
        """In the order in which each source sent them."""
        sources = list(dict.fromkeys(each.ssrc for each in self._frames))
        frames = sorted(self._frames, key=lambda each: (sources.index(each.ssrc), each.number))
        self._frames.clear()
        return frames

    def _hear(self, frame: Frame) -> None:
        self._frames.append(frame)

    @property
    def may_receive(self) -> bool:
        """A phone does not play what comes while it has said that it receives nothing."""
        agreement = self.call.last_agreement
        return agreement is not None and agreement.receives


class Frames(Listening):
    def __init__(self, call: Call, count: int, limit: float, now: float) -> None:
        super().__init__(call, limit, now)
        self._count = count
        self._payloads: list[bytes] = []

    def is_met(self, now: float) -> bool:
        frames = [e.payload for e in self.new_frames() if e.codec.is_codec() and e.payload]
        if self.may_receive:
            self._payloads += frames[: self._count - len(self._payloads)]
        return len(self._payloads) == self._count

    def result(self) -> Record:
        return {"frames": self._payloads}

    def failure(self, when: str) -> str:
        heard = f"only {len(self._payloads)} came from {self.peer}" if self._payloads else ""
        return f"expected {counted(self._count, 'frame')} {when}: {self.circumstances(heard)}"


class Hearing(Listening):
    """Cuts the audio into blocks, and remembers enough of it to say what it was."""

    expected = ""

    def __init__(self, call: Call, quietest: float, limit: float, now: float) -> None:
        super().__init__(call, limit, now)
        self._quietest = quietest
        self._last: Frame | None = None
        self._samples: list[int] = []
        self._loud: deque[list[int]] = deque(maxlen=_MOST_DESCRIBED)
        self._blocks = self._loud_blocks = self._noise = 0
        self._opaque: Format | None = None

    @abstractmethod
    def add(self, block: list[int] | None, level: float) -> bool:
        """None is silence, or a gap. Returns whether the check is met."""

    def is_met(self, now: float) -> bool:
        for frame in self.new_frames():
            if frame.codec.name == NOISE.name:
                self._noise += 1
            elif not is_g711(frame.codec):
                self._opaque = frame.codec
            elif self._decode(frame) and self.may_receive:
                return True
        return False

    def _decode(self, frame: Frame) -> bool:
        last, samples = self._last, self._samples
        if last is not None and (frame.ssrc != last.ssrc or frame.number != last.number + 1):
            if frame.ssrc == last.ssrc and 0 < last.number - frame.number < 128:
                return False  # too late to be played
            samples.clear()
        if last is not None:
            ticks = (frame.timestamp - last.timestamp) % (1 << 32) - len(last.payload)
            gap = ticks if frame.ssrc == last.ssrc else (frame.time - last.time) * RATE
            if gap > _LONGEST_GAP or not self.may_receive:
                self.interrupt()
        self._last = frame
        samples += LAWS[frame.codec.name].decode(frame.payload)
        while len(samples) >= BLOCK:
            block, samples[:BLOCK] = samples[:BLOCK], []
            level = level_of(block)
            self._blocks += 1
            if level > self._quietest:
                self._loud.append(block)
                self._loud_blocks += 1
            if self.add(block if level > self._quietest else None, level):
                return True
        return False

    def interrupt(self) -> None:
        self.add(None, -inf)

    def failure(self, when: str) -> str:
        return f"expected {self.expected} {when}, but {self.circumstances(self._heard())}"

    def _heard(self) -> str:
        source = f"from {self.peer}"
        if self._loud:
            sound = f"heard {explanations.sound_in_words(self._loud)} {source}"
            if 2 * self._loud_blocks > self._blocks > 12:
                return sound
            return f"{sound}, for only {self._loud_blocks * BLOCK / RATE:.2f} s in all"
        if self._opaque:
            return f"the audio {source} is {name_of(self._opaque)}, which cannot be decoded"
        if self._blocks:
            return f"heard only silence {source}, in {counted(self.received, 'packet')}"
        if self._noise:
            return f"heard only silence {source}: {counted(self._noise, 'packet')} of comfort noise"
        return f"only {counted(self.received, 'packet')} came {source}" if self._last else ""


class Sound(Hearing):
    """Something that lasts. A lost packet or a click may spoil a block now and then."""

    expected = "sound"

    def __init__(
        self, call: Call, seconds: float, quietest: float, limit: float, now: float
    ) -> None:
        super().__init__(call, quietest, limit + seconds, now)
        self._needed, self._run = seconds * RATE, 0
        self._since_flaw = 0

    def fits(self, block: list[int]) -> bool:
        return True

    def add(self, block: list[int] | None, level: float) -> bool:
        if block is not None and self.fits(block):
            self._run, self._since_flaw = self._run + BLOCK, self._since_flaw + 1
            return self._run >= self._needed
        if self._since_flaw < _BLOCKS_BETWEEN_FLAWS:
            self._run = 0
        self._since_flaw = 0
        return False

    def interrupt(self) -> None:
        self._run = self._since_flaw = 0


class Tone(Sound):
    frequency = tolerance = 0.0

    def tune(self, frequency: float, percent: float) -> "Tone":
        self.frequency, self.tolerance = frequency, frequency * percent / 100
        self.expected = f"a tone of {frequency:g} Hz for {self._needed / RATE:g} s"
        return self

    def fits(self, block: list[int]) -> bool:
        return Spectrum(block).has_tone(self.frequency, self.tolerance)


class Speech(Hearing):
    expected = "speech"

    def __init__(self, call: Call, quietest: float, limit: float, now: float) -> None:
        super().__init__(call, quietest, limit, now)
        self._detector = SpeechDetector()

    def add(self, block: list[int] | None, level: float) -> bool:
        if block is None:
            self._detector.add_silence()
            return False
        self._detector.add(block, level)
        return self._detector.has_speech()


class Silence(Listening):
    """No RTP, comfort noise and quiet samples are all silence. What cannot be judged is not."""

    def __init__(
        self, call: Call, seconds: float, settling: float, quietest: float, now: float
    ) -> None:
        super().__init__(call, inf, now)
        self._seconds, self._quietest = seconds, quietest
        # Counting the turns gives old packets theirs even if this process stalls for a while.
        self._turns = round(settling / INTERVAL + 0.49)
        self._end: float | None = None
        self._loud: list[int] = []
        self._has_waited = False

    def is_met(self, now: float) -> bool:
        frames = self.new_frames()
        if self._end is None:
            self._turns -= 1
            if self._turns < 0:
                self._end = now + self._seconds
                self.ignored_before = self.stream.receiver.ignored.copy()
            return False
        for frame in frames:
            if is_g711(frame.codec):
                samples = LAWS[frame.codec.name].decode(frame.payload)
                self._loud += samples if level_of(samples) > self._quietest else []
            elif frame.codec.name != NOISE.name:
                self._fail(f"the audio from {self.peer} is {name_of(frame.codec)}, not decoded")
        if self._loud and (self._has_waited or now >= self._end or self.call.is_over):
            self._fail(f"heard {self._sound()} from {self.peer}")
        self._has_waited = bool(self._loud)  # A little more of it tells what it is.
        if now < self._end or self.call.is_over:
            return False
        if self.stream.agreement is None or self._is_in_doubt():
            self._fail("" if self.stream.agreement is None else "cannot tell what the peer sends")
        return True

    def failure(self, when: str) -> str:
        return f"could not listen for {self._seconds:g} s of silence {when}"

    def _is_in_doubt(self) -> bool:
        """A stranger may be the peer, unless that has been heard at its own address."""
        is_heard = self.stream.receiver.source is not None
        kinds = [receiver.WRONG_KEY, receiver.UNKNOWN_TYPE]
        kinds += [] if is_heard else [receiver.STRANGER, receiver.FORMER]
        return sum(n for each, n in self.ignored().items() if each.kind in kinds) > _KEEP_ALIVES

    def _sound(self) -> str:
        loud = self._loud[: _MOST_DESCRIBED * BLOCK]
        blocks = [loud[at : at + BLOCK] for at in range(0, len(loud) - BLOCK + 1, BLOCK)]
        click = f"a click at {level_of(loud):.0f} dBov"
        return explanations.sound_in_words(blocks) if blocks else click

    def _fail(self, heard: str) -> None:
        raise CheckFailedError(f"expected silence, but {self.circumstances(heard)}")
