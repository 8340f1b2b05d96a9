"""Loss, order and jitter of what arrives (RFC 3550 appendices A.1, A.3 and A.8)."""

_MOST_DROPOUT, _MOST_MISORDER = 3000, 128
_WINDOW = (1 << _MOST_MISORDER) - 1
_MOST_SOURCES = 16


class _Numbering:
    """One run of one source's sequence numbers, extended beyond 16 bits."""

    __slots__ = ("highest", "lowest", "received", "restart", "seen")

    def __init__(self, number: int) -> None:
        self.lowest, self.highest = number, number - 1
        self.received = 0
        self.seen = 0
        """A bit for each recent number; the lowest is for `highest`."""
        self.restart = -1
        """The number that would confirm a jump."""

    @property
    def lost(self) -> int:
        return self.highest - self.lowest + 1 - self.received


class Statistics:
    def __init__(self) -> None:
        self.sources: dict[int, _Numbering] = {}
        self.ssrc: int | None = None
        """That of the last audio."""
        self.received = self.duplicates = self.reordered = self.gaps = 0
        self._lost_earlier = 0
        self.jitter = self.highest_jitter = 0.0
        """In seconds."""
        self._last: tuple[int, float] | None = None

    @property
    def lost(self) -> int:
        return self._lost_earlier + sum(each.lost for each in self.sources.values())

    @property
    def loss(self) -> float:
        """In percent."""
        return 100 * self.lost / (self.received + self.lost or 1)

    def count(self, ssrc: int, number: int) -> int | None:
        """Returns the extended number, or None for a duplicate or a packet far out of line."""
        run = self.sources.get(ssrc) or self._add_source(ssrc, number)
        ahead = number - run.highest & 0xFFFF
        if 0 < ahead < _MOST_DROPOUT:
            run.highest = extended = run.highest + ahead
            run.seen = (run.seen << ahead | 1) & _WINDOW
            self.gaps += ahead > 1
        elif (behind := -ahead & 0xFFFF) < _MOST_MISORDER:
            if run.seen >> behind & 1:
                self.duplicates += 1
                return None
            run.seen |= 1 << behind
            extended = run.highest - behind
            run.lowest = min(run.lowest, extended)
            self.reordered += 1
        elif number == run.restart:
            self._lost_earlier += run.lost
            self.sources[ssrc], self._last = _Numbering(number), None
            return self.count(ssrc, number)
        else:
            run.restart = number + 1 & 0xFFFF
            return None
        run.received += 1
        self.received += 1
        return extended

    def time(self, ssrc: int, timestamp: int, rate: int, is_first: bool, now: float) -> None:
        """For audio. Many senders stop their clock between talkspurts, which is no jitter."""
        last, self._last = self._last, (timestamp, now)
        if last is None or is_first or ssrc != self.ssrc or not rate:
            self.ssrc = ssrc
            return
        ticks = (timestamp - last[0] + 0x80000000 & 0xFFFFFFFF) - 0x80000000
        self.jitter += (abs(now - last[1] - ticks / rate) - self.jitter) / 16
        if self.jitter > self.highest_jitter:
            self.highest_jitter = self.jitter

    def interrupt(self) -> None:
        """The next packet's time says nothing about jitter."""
        self._last = None

    def _add_source(self, ssrc: int, number: int) -> _Numbering:
        if len(self.sources) >= _MOST_SOURCES:
            oldest = next(each for each in self.sources if each != self.ssrc)
            self._lost_earlier += self.sources.pop(oldest).lost
        run = self.sources[ssrc] = _Numbering(number)
        return run
