"""Puts the segments of TCP connections in order, and leaves out those that are sent again."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pyttcn.interpreter.plugin import SocketAddress
from pyttcn.stdlib.captures.packets import limits
from pyttcn.stdlib.captures.packets.payload import Payload

_PATIENCE = 10.0
"""Seconds to wait for a segment before taking it that the capture lacks it."""
_PATIENCE_AT_START = 0.5
"""With no SYN in the capture, the segment that is seen first need not be the earliest."""
_FAR = 1 << 26
"""Numbers that lie further apart belong to two connections."""
_SAMPLE = 512


def _distance(number: int, origin: int) -> int:
    return (number - origin + (1 << 31)) % (1 << 32) - (1 << 31)


@dataclass(slots=True)
class _Direction:
    next: int
    is_placed: bool = False
    """Whether `next` is known to be the number of the first byte that has not been given out."""
    syn: int | None = None
    after_gap: bool = True
    held: list[tuple[int, Payload]] = field(default_factory=list)
    latest: tuple[int, bytes] = (-1, b"")

    def is_contradicted(self, number: int, data: bytes) -> bool:
        """Tools that make a capture from a log may give every segment the same number."""
        size = min(len(data), len(self.latest[1]))
        differs = number == self.latest[0] and size > 1 and data[:size] != self.latest[1][:size]
        return differs or abs(_distance(number, self.next)) > _FAR


class Streams:
    """Data that had to wait keeps its own frame, so it may come out after later frames."""

    def __init__(self) -> None:
        self._directions: dict[tuple[SocketAddress, SocketAddress], _Direction] = {}
        self._held_bytes = 0

    def add(self, segment: Payload, number: int, is_syn: bool) -> Iterator[Payload]:
        if not (is_syn or segment.data or segment.missing):
            return
        key = segment.source, segment.destination
        number = (number + is_syn) % (1 << 32)
        it = self._directions.pop(key, None)
        if it and (it.syn != number if is_syn else it.is_contradicted(number, segment.data)):
            yield from self._release(it, everything=True)
            it = None
        if it is None:
            it = _Direction(number, is_syn, number if is_syn else None)
        self._directions[key] = it
        if it.held:
            patience = _PATIENCE if it.is_placed else _PATIENCE_AT_START
            if segment.time - min(each.time for _, each in it.held) > patience:
                yield from self._release(it, everything=True)
        if segment.data or segment.missing:
            it.latest = number, segment.data[:_SAMPLE]
            it.held.append((number, segment))
            self._held_bytes += len(segment.data)
            is_full = (
                len(it.held) > limits.TCP_HELD_SEGMENTS or self._held_bytes > limits.TCP_HELD_BYTES
            )
            if it.is_placed or is_full:
                yield from self._release(it, everything=is_full)
        if len(self._directions) > limits.TCP_DIRECTIONS:
            oldest = self._directions.pop(next(iter(self._directions)))
            yield from self._release(oldest, everything=True)

    def close(self) -> Iterator[Payload]:
        for it in self._directions.values():
            yield from self._release(it, everything=True)

    def _release(self, it: _Direction, everything: bool) -> Iterator[Payload]:
        it.held.sort(key=lambda each: (-_distance(each[0], it.next), -each[1].frame))
        frame, time = 0, 0.0
        while it.held:
            number, segment = it.held[-1]
            ahead = _distance(number, it.next)
            if ahead > 0 and not everything:
                return
            it.held.pop()
            self._held_bytes -= len(segment.data)
            if ahead > 0 or not it.is_placed:
                it.next, it.is_placed, it.after_gap, ahead = number, True, True, 0
            size = len(segment.data) + segment.missing
            if size + ahead <= 0:
                continue
            if segment.frame > frame:
                frame, time = segment.frame, segment.time
            data = segment.data[-ahead:]
            missing = size + ahead - len(data)
            yield Payload(frame, time, *segment[2:5], data, missing, it.after_gap)
            it.next, it.after_gap = (number + size) % (1 << 32), missing > 0
