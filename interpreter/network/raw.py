"""Real raw sockets. The kernel writes the IP header, and cuts and joins fragments."""

import errno
import socket
from collections.abc import Callable
from contextlib import suppress

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.contract import NotPermittedError, RawSocket
from pyttcn.interpreter.network.loop import Loop
from pyttcn.interpreter.network.tcp import describe_error

_BUFFER_BYTES = 4 << 20


class IpSocket(RawSocket):
    def __init__(
        self, loop: Loop, host: str, protocol: int, received: Callable[[bytes, str], object]
    ) -> None:
        self._loop = loop
        self._received = received
        self._socket = _open(host, protocol)
        loop.events.add_reader(self._socket.fileno(), self._read)
        loop.open.add(self)

    def send(self, payload: bytes, host: str) -> None:
        if self in self._loop.open:
            try:
                self._socket.sendto(payload, (host, 0))
            except OSError as error:
                if error.errno not in (errno.EAGAIN, errno.ENOBUFS):  # A full queue loses packets.
                    raise RunError(f"cannot send to {host}: {describe_error(error)}") from None

    def close(self) -> None:
        if self in self._loop.open:
            self._loop.open.discard(self)
            self._loop.events.remove_reader(self._socket.fileno())
            self._socket.close()

    def _read(self) -> None:
        try:
            data, source = self._socket.recvfrom(65535)
        except OSError:
            return
        if self._socket.family == socket.AF_INET:  # Only IPv4 delivers its header too.
            data = data[(data[0] & 0x0F) * 4 :]
        self._loop.tell(self._received, data, source[0])


def _open(host: str, protocol: int) -> socket.socket:
    opened = None
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        opened = socket.socket(family, socket.SOCK_RAW, protocol)
        opened.setblocking(False)
        opened.bind((host, 0))
    except OSError as error:
        if opened is not None:
            opened.close()
        kind = NotPermittedError if isinstance(error, PermissionError) else RunError
        raise kind(f"cannot open a raw socket at {host}: {describe_error(error)}") from None
    with suppress(OSError):
        opened.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER_BYTES)
    return opened
