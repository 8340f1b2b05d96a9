"""How many bytes a message takes once it is decoded, for the limits on what is kept of peers."""

from collections.abc import Callable
from sys import getsizeof
from typing import Any

from pyttcn.interpreter.plugin import PluginError

MOST_UNANSWERED_BYTES = 256 << 20
_FIRST_REVIEW = 256
_NOT_SEPARATORS = bytes(set(range(256)) - set(b",;&\n"))
_AN_ELEMENT, _A_PARAMETER = 600, 250


class UnansweredRequests:
    """Their sizes. It is not told of a response, and asks from time to time instead."""

    def __init__(self) -> None:
        self._entries: list[tuple[int, Callable[[], bool]]] = []
        self._bytes = 0
        self._next_review = _FIRST_REVIEW

    def add(self, size: int, is_unanswered: Callable[[], bool], source: object) -> None:
        self._entries.append((size, is_unanswered))
        self._bytes += size
        if self._bytes > MOST_UNANSWERED_BYTES or len(self._entries) >= self._next_review:
            self._entries = [each for each in self._entries if each[1]()]
            self._bytes = sum(each[0] for each in self._entries)
            self._next_review = _FIRST_REVIEW + 2 * len(self._entries)
        if self._bytes > MOST_UNANSWERED_BYTES:
            raise PluginError(
                f"{len(self._entries)} unanswered SIP requests exceed the limit of "
                f"{MOST_UNANSWERED_BYTES} bytes; the last came from {source}"
            )


def estimated_size(data: bytes) -> int:
    """From its text, which is quick. Each piece of a header becomes a record."""
    end = data.find(b"\r\n\r\n")
    head = data if end < 0 or data.find(b"\r\n--", end) >= 0 else data[:end]
    separators = head.translate(None, _NOT_SEPARATORS)[:16384]
    pieces = _A_PARAMETER * len(separators) + (_AN_ELEMENT - _A_PARAMETER) * separators.count(b",")
    return pieces + len(data) * (2 if data.isascii() else 5)


def measured_size(value: Any) -> int:
    size, waiting = 0, [value]
    for part in waiting:
        size += getsizeof(part)
        if isinstance(part, dict):
            waiting += part.values()
        elif isinstance(part, list):
            waiting += part
    return size
