"""The network in memory. Every delivery is an alarm of the clock, so a seed repeats a run.

Every IP address is local here. Streams are delayed but lose nothing, and TLS is only a label that
both ends must agree on: no certificate is read.
"""

import ipaddress
from collections.abc import Callable, Container, Mapping
from functools import partial
from random import Random
from typing import TypeVar

from pyttcn.interpreter.clock import Clock
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.conditions import read_conditions
from pyttcn.interpreter.network.contract import (
    DatagramSocket,
    Listener,
    Network,
    PortInUseError,
    RawSocket,
    SocketAddress,
    Stream,
    StreamReceiver,
    Tls,
    format_address,
)

_LONGEST_HOLD = 0.1
"""Seconds by which a reordered or repeated datagram may come late."""
_FREE_PORTS = range(49152, 65536)
_Bound = TypeVar("_Bound")


class SimulatedNetwork(Network):
    is_simulated = True

    def __init__(self, clock: Clock, random: Random, settings: Mapping[str, str]) -> None:
        self._clock = clock
        self._random = random
        self._conditions = read_conditions(settings)
        self._sockets: dict[SocketAddress, _Socket] = {}
        self._listeners: dict[SocketAddress, _Listener] = {}
        self._raw_sockets: list[_RawSocket] = []
        self._last_arrival: dict[tuple[SocketAddress, SocketAddress], float] = {}
        self._ports_given = 0
        self._closed = False

    def bind(
        self,
        local: SocketAddress,
        received: Callable[[bytes, SocketAddress], object],
        failed: Callable[[SocketAddress, str], object],
    ) -> DatagramSocket:
        local = self._claim("UDP", local, self._sockets)
        self._sockets[local] = _Socket(self, local, received, failed)
        return self._sockets[local]

    def bind_raw(
        self, host: str, protocol: int, received: Callable[[bytes, str], object]
    ) -> RawSocket:
        self._raw_sockets.append(_RawSocket(self, host, protocol, received))
        return self._raw_sockets[-1]

    def listen(
        self,
        local: SocketAddress,
        accepted: Callable[[Stream], StreamReceiver],
        tls: Tls | None = None,
    ) -> Listener:
        if tls is not None and not tls.certificate:
            raise RunError(f"listening for TLS at {format_address(local)} needs a certificate")
        local = self._claim("TCP", local, self._listeners)
        self._listeners[local] = _Listener(self, local, accepted, secure=tls is not None)
        return self._listeners[local]

    def connect(
        self,
        local: SocketAddress,
        remote: SocketAddress,
        receiver: StreamReceiver,
        tls: Tls | None = None,
    ) -> Stream:
        local = self._claim("TCP", local, self._listeners)
        near, far = _Stream(self, local, remote), _Stream(self, remote, local)
        near.other, far.other, near.receiver = far, near, receiver

        def arrive() -> None:
            listener = _find(self._listeners, remote)
            if listener is None:
                self._carry(remote, local, partial(near.end, "connection refused"))
                return
            far.receiver = listener.accepted(far)
            if listener.secure != (tls is not None):
                cause = "TLS error: only one end speaks TLS"
                far.end(cause)
                self._carry(remote, local, partial(near.end, cause))

        self._carry(local, remote, arrive)
        return near

    def resolve(self, host: str) -> list[str]:
        if host.lower() == "localhost":
            return ["127.0.0.1", "::1"]
        try:
            return [str(ipaddress.ip_address(host))]
        except ValueError:
            raise RunError(f"cannot resolve {host}: the simulated network has no names") from None

    def source_for(self, host: str) -> str:
        return "::1" if ":" in host else "127.0.0.1"

    @property
    def can_wake(self) -> bool:
        return False

    def wait(self, seconds: float | None) -> None:
        """There is no I/O to wait for."""

    def close(self) -> None:
        self._closed = True
        self._sockets.clear()
        self._listeners.clear()

    def _claim(
        self, transport: str, local: SocketAddress, taken: Container[SocketAddress]
    ) -> SocketAddress:
        host, port = local
        if port:
            if local in taken or (_wildcard(host), port) in taken:
                raise PortInUseError(transport, local)
            return local
        for _ in _FREE_PORTS:
            local = host, _FREE_PORTS[self._ports_given % len(_FREE_PORTS)]
            self._ports_given += 1
            if local not in taken:
                return local
        raise RunError(f"no {transport} port is free at {host}")

    def _carry(
        self,
        source: SocketAddress,
        destination: SocketAddress,
        arrive: Callable[[], object],
        hold: float = 0.0,
    ) -> None:
        """Delay alone keeps the order between two addresses; only `hold` lets others overtake."""
        shortest, longest = self._conditions.delay
        when = self._clock.now() + shortest
        if longest > shortest:
            when += self._random.random() * (longest - shortest)
            when = max(when, self._last_arrival.get((source, destination), when))
            self._last_arrival[source, destination] = when
        self._clock.call_at(when + hold, lambda: self._closed or arrive())

    def _send_datagram(self, sender: "_Socket", data: bytes, destination: SocketAddress) -> None:
        source = sender.local
        if source[0] == _wildcard(source[0]):
            source = self.source_for(destination[0]), source[1]

        def fail(cause: str) -> None:
            if sender.is_open:
                sender.failed(destination, cause)

        def arrive() -> None:
            found = _find(self._sockets, destination)
            if found is None:
                self._carry(destination, source, partial(fail, "port unreachable (ICMP)"))
            else:
                found.received(data, source)

        if len(data) > (65527 if ":" in destination[0] else 65507):
            self._clock.call_later(0, partial(fail, "message too long"))
        else:
            self._carry_unreliably(source, destination, arrive)

    def _send_raw(self, sender: "_RawSocket", payload: bytes, host: str) -> None:
        def arrive() -> None:
            for each in list(self._raw_sockets):
                if (each.host, each.protocol) == (host, sender.protocol) and each.is_open:
                    each.received(payload, sender.host)

        self._carry_unreliably((sender.host, 0), (host, 0), arrive)

    def _carry_unreliably(
        self, source: SocketAddress, destination: SocketAddress, arrive: Callable[[], object]
    ) -> None:
        if not self._happens(self._conditions.loss):
            late = self._happens(self._conditions.reorder)
            self._carry(source, destination, arrive, self._hold() if late else 0.0)
            if self._happens(self._conditions.repeat):
                self._carry(source, destination, arrive, self._hold())

    def _happens(self, rate: float) -> bool:
        return rate > 0 and self._random.random() < rate

    def _hold(self) -> float:
        return self._random.random() * _LONGEST_HOLD


def _wildcard(host: str) -> str:
    return "::" if ":" in host else "0.0.0.0"


def _find(bound: Mapping[SocketAddress, _Bound], address: SocketAddress) -> _Bound | None:
    return bound.get(address) or bound.get((_wildcard(address[0]), address[1]))


class _Socket(DatagramSocket):
    def __init__(
        self,
        network: SimulatedNetwork,
        local: SocketAddress,
        received: Callable[[bytes, SocketAddress], object],
        failed: Callable[[SocketAddress, str], object],
    ) -> None:
        self._network = network
        self.local = local
        self.received = received
        self.failed = failed

    @property
    def is_open(self) -> bool:
        return self._network._sockets.get(self.local) is self

    def send(self, data: bytes, destination: SocketAddress) -> None:
        if self.is_open:
            self._network._send_datagram(self, data, destination)

    def join_link(self, interface: str, group: str | None = None) -> None:
        """There is one link, and a socket at the wildcard address already hears all of it."""

    def close(self) -> None:
        if self.is_open:
            del self._network._sockets[self.local]


class _RawSocket(RawSocket):
    def __init__(
        self,
        network: SimulatedNetwork,
        host: str,
        protocol: int,
        received: Callable[[bytes, str], object],
    ) -> None:
        self._network = network
        self.host = host
        self.protocol = protocol
        self.received = received
        self.is_open = True

    def send(self, payload: bytes, host: str) -> None:
        if self.is_open:
            self._network._send_raw(self, payload, host)

    def close(self) -> None:
        if self.is_open:
            self.is_open = False
            self._network._raw_sockets.remove(self)


class _Listener(Listener):
    def __init__(
        self,
        network: SimulatedNetwork,
        local: SocketAddress,
        accepted: Callable[[Stream], StreamReceiver],
        *,
        secure: bool,
    ) -> None:
        self._network = network
        self.local = local
        self.accepted = accepted
        self.secure = secure

    def close(self) -> None:
        if self._network._listeners.get(self.local) is self:
            del self._network._listeners[self.local]


class _Stream(Stream):
    other: "_Stream"
    receiver: StreamReceiver | None = None

    def __init__(
        self, network: SimulatedNetwork, local: SocketAddress, remote: SocketAddress
    ) -> None:
        self._network = network
        self._closed = False
        self.local = local
        self.remote = remote

    def send(self, data: bytes) -> None:
        if data and not self._closed:
            self._network._carry(self.local, self.remote, partial(self.other.arrive, data))

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            ending = partial(self.other.end, "closed by the peer")
            self._network._carry(self.local, self.remote, ending)

    def arrive(self, data: bytes) -> None:
        if self.receiver is not None and not self._closed:
            self.receiver.received(data)

    def end(self, cause: str) -> None:
        if self.receiver is not None and not self._closed:
            self._closed = True
            self.receiver.closed(cause)
