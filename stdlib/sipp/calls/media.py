"""The media sockets that the calls at one address share, and the timing of what they play."""

from collections.abc import Callable, Iterator
from functools import partial

from pyttcn.interpreter.plugin import (
    Alarm,
    Clock,
    DatagramSocket,
    Network,
    PluginError,
    PortInUseError,
    SocketAddress,
)

_ATTEMPTS = 100

Schedule = Iterator[tuple[float, bytes]]
"""Datagrams, each with its seconds from the start."""


class MediaPorts:
    def __init__(self, network: Network, host: str, echoes: bool) -> None:
        self.is_echo_paused = False
        self._network, self._host, self._echoes = network, host, echoes
        self._sockets: dict[int, DatagramSocket] = {}

    def open_pair(self, first: int) -> int:
        """The next free port for audio, with the one for video two above it."""
        for port in range(first, min(first + 2 * _ATTEMPTS, 65534), 2) if first > 0 else ():
            if self._open(port) and self._open(port + 2):
                self._usual = self._sockets[port]
                return port
            if port in self._sockets:
                self._sockets.pop(port).close()
        raise PluginError(f"there is no free media port from {first} on")

    def socket(self, port: int | None) -> DatagramSocket:
        return self._sockets[port] if port and port < 65536 and self._open(port) else self._usual

    def _open(self, port: int) -> bool:
        if port not in self._sockets:
            try:
                received = partial(self._received, port)
                self._sockets[port] = self._network.bind((self._host, port), received, _ignore)
            except PortInUseError:
                return False
        return True

    def _received(self, port: int, data: bytes, source: SocketAddress) -> None:
        if self._echoes and not self.is_echo_paused:
            self._sockets[port].send(data, source)


def _ignore(destination: SocketAddress, cause: str) -> None:
    """SIPp plays on, whether or not anyone listens."""


class Player:
    def __init__(self, clock: Clock, schedule: Schedule, send: Callable[[bytes], object]) -> None:
        self.is_muted = False
        self._clock, self._schedule, self._send = clock, schedule, send
        self._began = clock.now()
        self._alarm: Alarm | None = None
        self._wait()

    def _wait(self) -> None:
        if following := next(self._schedule, None):
            ring = partial(self._ring, following[1])
            self._alarm = self._clock.call_at(self._began + following[0], ring)

    def _ring(self, data: bytes) -> None:
        if not self.is_muted:
            self._send(data)
        self._wait()

    def stop(self) -> None:
        if self._alarm is not None:
            self._alarm.cancel()
