"""Puts IP fragments together (RFC 791 clause 3.2, RFC 8200 clause 4.5)."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pyttcn.stdlib.captures.packets import limits

_LIFETIME = 15.0
"""Seconds after which an identification may belong to another datagram."""


class Datagram(NamedTuple):
    """What an IP packet carries."""

    frame: int
    time: float
    source: bytes
    destination: bytes
    protocol: int
    data: bytes
    missing: int
    """How many bytes after `data` the capture lacks; at least 1 if that is not known."""


@dataclass
class _Waiting:
    since: float
    parts: dict[int, Datagram] = field(default_factory=dict)
    size: int | None = None
    was_whole: bool = False
    """A capture may hold each frame twice, and a copy that is left over is no loss."""

    def joined(self) -> tuple[bytes, int]:
        """The bytes up to the first hole, and how far the fragments reach with none lost."""
        data, reach = b"", 0
        for offset, part in sorted(self.parts.items()):
            if offset <= len(data):
                data += part.data[len(data) - offset :]
            if offset <= reach:
                reach = max(reach, offset + len(part.data) + part.missing)
        return data, reach


class Fragments:
    def __init__(self) -> None:
        self._waiting: dict[tuple[bytes, bytes, int, int], _Waiting] = {}

    def add(self, part: Datagram, identity: int, offset: int, more: bool) -> Iterator[Datagram]:
        """The datagram that this completes, and the starts of those that are given up."""
        key = part.source, part.destination, part.protocol, identity
        known = self._waiting.get(key)
        if known and (
            abs(part.time - known.since) > _LIFETIME
            or known.parts.get(offset, part).data != part.data
        ):
            yield from self._given_up(self._waiting.pop(key))
        waiting = self._waiting.setdefault(key, _Waiting(part.time))
        held = sum(len(each.data) for each in waiting.parts.values())
        if len(waiting.parts) < limits.FRAGMENTS and held <= 0xFFFF:
            waiting.parts[offset] = part
        if not more:
            waiting.size = offset + len(part.data) + part.missing
        if waiting.size is not None:
            data, reach = waiting.joined()
            if reach >= waiting.size:
                self._waiting[key] = _Waiting(waiting.since, was_whole=True)
                yield part._replace(data=data, missing=max(waiting.size - len(data), 0))
        if len(self._waiting) > limits.FRAGMENTED_DATAGRAMS:
            yield from self._given_up(self._waiting.pop(next(iter(self._waiting))))

    def close(self) -> Iterator[Datagram]:
        while self._waiting:
            yield from self._given_up(self._waiting.pop(next(iter(self._waiting))))

    @staticmethod
    def _given_up(waiting: _Waiting) -> Iterator[Datagram]:
        """A filter such as "port 5060" keeps only first fragments, which still say much."""
        if 0 in waiting.parts and not waiting.was_whole:
            data, _ = waiting.joined()
            missing = max((waiting.size or 0) - len(data), 1)
            yield waiting.parts[0]._replace(data=data, missing=missing)
