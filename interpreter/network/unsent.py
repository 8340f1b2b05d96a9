"""What waits for peers that do not read. One limit covers all the streams of a network."""

from typing import Protocol

MOST_UNSENT_BYTES = 64 << 20


class Sender(Protocol):
    @property
    def unsent(self) -> int: ...

    def abandon(self, cause: str) -> None:
        """Drop what is unsent, and end the stream."""


class Unsent:
    def __init__(self) -> None:
        self._sizes: dict[Sender, int] = {}
        self._total = 0
        """Too high if anything, since nothing tells when a buffer drains."""

    def note(self, sender: Sender) -> None:
        """Past the limit, the stream with the most goes."""
        size = sender.unsent
        self._total += size - self._sizes.get(sender, 0)
        self._sizes[sender] = size
        if self._total > MOST_UNSENT_BYTES:
            self._sizes = {each: each.unsent for each in self._sizes if each.unsent}
            self._total = sum(self._sizes.values())
        if self._total > MOST_UNSENT_BYTES:
            worst = max(self._sizes, key=self._sizes.__getitem__)
            self.forget(worst)
            worst.abandon(
                "the peer has stopped reading, and more than the limit of "
                f"{MOST_UNSENT_BYTES} bytes are unsent"
            )

    def forget(self, sender: Sender) -> None:
        self._total -= self._sizes.pop(sender, 0)
