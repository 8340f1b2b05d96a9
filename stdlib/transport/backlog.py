"""The unfinished messages of a port's connections. Each is limited, and so is their sum."""

MOST_BYTES = 128 << 20
FULL = f"the port's unfinished messages together exceed the limit of {MOST_BYTES} bytes"
_ALWAYS_ALLOWED = 8 << 10
"""So that a message of the usual size still gets through in pieces."""


class Backlog:
    def __init__(self) -> None:
        self._sizes: dict[object, int] = {}
        self._total = 0

    def allows(self, connection: object, size: int) -> bool:
        """Note what a connection now holds. If that is too much, it has to be closed."""
        self.forget(connection)
        if size <= _ALWAYS_ALLOWED:
            return True
        if self._total + size > MOST_BYTES:
            return False
        self._sizes[connection] = size
        self._total += size
        return True

    def forget(self, connection: object) -> None:
        self._total -= self._sizes.pop(connection, 0)
