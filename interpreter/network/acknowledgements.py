"""What the peer's host has acknowledged on a TCP socket, as far as the system tells."""

import socket
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_SIOCOUTQ, _SIOCOUTQNSD = 0x5411, 0x894B
_LONGEST_TLS_ALERT = 96


class TlsSocket(socket.socket):
    """asyncio closes the socket under TLS before it says that the stream has ended."""

    counts_at_close = (0, 0)
    has_failed = False
    """Whether a write has failed, which asyncio's TLS does not show until later."""

    def send(self, data: "ReadableBuffer", flags: int = 0, /) -> int:
        try:
            return super().send(data, flags)
        except ConnectionError:
            self.has_failed = True
            raise

    def close(self) -> None:
        if self.fileno() >= 0:
            self.counts_at_close = _ask(self, _SIOCOUTQ), _ask(self, _SIOCOUTQNSD)
        super().close()


def unacknowledged(connection: socket.socket, *, is_reset: bool = False) -> int:
    """A reset acknowledges nothing, not even what was read, so only what never left counts."""
    is_open, request = connection.fileno() >= 0, _SIOCOUTQNSD if is_reset else _SIOCOUTQ
    if not isinstance(connection, TlsSocket):
        return _ask(connection, request) if is_open else 0
    count = _ask(connection, request) if is_open else connection.counts_at_close[is_reset]
    # A peer that has closed never acknowledges our closing alert.
    return max(0, count - _LONGEST_TLS_ALERT)


def _ask(connection: socket.socket, request: int) -> int:
    if sys.platform != "linux":
        return 0
    import fcntl

    try:
        return int.from_bytes(fcntl.ioctl(connection, request, bytes(4)), sys.byteorder)
    except OSError:  # Not every kernel that runs Linux programs has these.
        return 0
