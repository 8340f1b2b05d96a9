"""Finds the secrets that only a protocol's syntax gives away, such as a key that a peer sends."""

import re
from collections import deque
from typing import AnyStr

from pyttcn.interpreter.errors import RunError

_MOST_RECENT = 32


class SecretPatterns:
    def __init__(self) -> None:
        self._patterns: dict[str, tuple[re.Pattern[str], re.Pattern[bytes]]] = {}
        self._recent: deque[bytes] = deque(maxlen=_MOST_RECENT)
        """A value that is shown without its middle may have lost what the pattern looks for."""

    def add(self, pattern: str, owner: str) -> None:
        try:
            if pattern not in self._patterns:
                both = re.compile(pattern), re.compile(pattern.encode())
                if both[0].groups != 1:
                    raise re.error("it must have one group")
                self._patterns[pattern] = both
        except (re.error, TypeError, AttributeError) as error:
            raise RunError(f"the secret_pattern of {owner} is wrong: {error}") from None

    def look_at(self, data: bytes) -> None:
        for _, in_data in self._patterns.values():
            self._recent += in_data.findall(data)

    def text(self, text: str) -> str:
        from pyttcn.interpreter.masking.values import CUT, MASK, SecretValues

        if self._recent and CUT in text:
            text = SecretValues(each.decode("latin-1") for each in self._recent).text(text)
        for in_text, _ in self._patterns.values():
            text = in_text.sub(lambda found: _replaced(found, MASK), text)
        return text

    def data(self, data: bytes) -> bytes:
        """Of the same length, so that a protocol's own lengths still hold."""
        for _, in_data in self._patterns.values():
            data = in_data.sub(lambda found: _replaced(found, b"*" * len(found[1] or b"")), data)
        return data


def _replaced(found: re.Match[AnyStr], mask: AnyStr) -> AnyStr:
    if not found[1]:
        return found[0]
    whole = found.string
    return whole[found.start() : found.start(1)] + mask + whole[found.end(1) : found.end()]
