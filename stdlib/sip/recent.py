"""Tables that cannot grow without bound, however long a run is and whatever a peer sends."""

from collections import OrderedDict
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

MOST_BYTES = 32 << 20
_SMALL = 2048
"""Entries up to this size are bounded by their number alone."""
_LONGEST_TEXT = 2048

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class Recent(OrderedDict[_Key, _Value]):
    """Holds the entries that were added last, up to a number and up to MOST_BYTES."""

    __slots__ = ("_bytes", "_large", "_limit")

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._large: dict[_Key, int] | None = None
        """The sizes of large entries, oldest first. Some may have been removed since."""
        self._bytes = 0

    def add(self, key: _Key, value: _Value, size: int = 0) -> None:
        """Give the size, in bytes, where a peer chooses it."""
        self[key] = value
        self.move_to_end(key)
        if len(self) > self._limit:
            self.popitem(last=False)
        if size > _SMALL:
            self._large = self._large or {}
            self._bytes += size - self._large.pop(key, 0)
            self._large[key] = size
            while self._bytes > MOST_BYTES and len(self._large) > 1:
                oldest = next(iter(self._large))
                self._bytes -= self._large.pop(oldest)
                self.pop(oldest, None)


def remembering(read: Callable[[str], _Value]) -> Callable[[str], _Value]:
    """Remembers the results for recent texts. A long one may quote a peer, so few of those stay."""
    short, long = lru_cache(maxsize=512)(read), lru_cache(maxsize=8)(read)
    return lambda text: short(text) if len(text) <= _LONGEST_TEXT else long(text)
