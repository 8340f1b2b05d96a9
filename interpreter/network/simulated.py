"""The network in memory. Time and chance come from outside, so a seed repeats a run.

Every IP address is local here. Streams are delayed but lose nothing, and TLS is only a label that
both ends must agree on: no certificate is read.
"""

import ipaddress
from collections.abc import Callable, Collection, Mapping
from functools import partial
from random import Random
from typing import TypeVar

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.clock import Clock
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
from pyttcn.interpreter.network.wire import Wire

_FREE_PORTS = range(49152, 65536)
_Bound = TypeVar("_Bound")


class SimulatedNetwork(Network):
    is_simulated = True

    def __init__(self, clock: Clock, random: Random, settings: Mapping[str, str]) -> None:
        self._wire = Wire(clock, random, read_conditions(settings))
        self._sockets: dict[SocketAddress, SimulatedSocket] = {}
        self._listeners: dict[SocketAddress, _Listener] = {}
        self._raw_sockets: list[SimulatedRawSocket] = []
        self._ports_given = 0

    def bind(
        self,
        local: SocketAddress,
        received: Callable[[bytes, SocketAddress], object],
        failed: Callable[[SocketAddress, str], object],
    ) -> "SimulatedSocket":
        local = self._claim("UDP", local, self._sockets)
        self._sockets[local] = SimulatedSocket(self._wire, self._sockets, local, received, failed)
        return self._sockets[local]

    def bind_raw(
        self, host: str, protocol: int, received: Callable[[bytes, str], object]
    ) -> "SimulatedRawSocket":
        self._raw_sockets.append(
            SimulatedRawSocket(self._wire, self._raw_sockets, host, protocol, received)
        )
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
        self._listeners[local] = _Listener(self._listeners, local, accepted, secure=tls is not None)
        return self._listeners[local]

    def connect(
        self,
        local: SocketAddress,
        remote: SocketAddress,
        receiver: StreamReceiver,
        tls: Tls | None = None,
    ) -> Stream:
        local = self._claim("TCP", local, self._listeners)
        source = _as_seen_from(remote, local)
        near, far = _Stream(self._wire, local, remote), _Stream(self._wire, remote, source)
        near.other, far.other, near.receiver = far, near, receiver

        def arrive() -> None:
            listener = _find(self._listeners, remote)
            if listener is None:
                self._wire.carry(remote, source, partial(near.end, "connection refused"))
                return
            far.receiver = listener.accepted(far)
            if listener.secure != (tls is not None):
                cause = "TLS error: only one end speaks TLS"
                far.end(cause)
                self._wire.carry(remote, source, partial(near.end, cause))
            else:
                near.has_come_up = far.has_come_up = True

        self._wire.carry(local, remote, arrive)
        return near

    def resolve(self, host: str) -> list[str]:
        if host.lower() == "localhost":
            return ["127.0.0.1", "::1"]
        try:
            return [str(ipaddress.ip_address(host))]
        except ValueError:
            raise RunError(f"cannot resolve {host}: the simulated network has no names") from None

    def source_for(self, host: str) -> str:
        return _loopback(host)

    @property
    def can_wake(self) -> bool:
        return False

    def wait(self, seconds: float | None) -> None:
        """There is no I/O to wait for."""

    def close(self) -> None:
        self._wire.is_closed = True
        self._sockets.clear()
        self._listeners.clear()

    def _claim(
        self, transport: str, local: SocketAddress, taken: Collection[SocketAddress]
    ) -> SocketAddress:
        host, port = local
        if port:
            if _is_taken(local, taken):
                raise PortInUseError(transport, local)
            return local
        for _ in _FREE_PORTS:
            local = host, _FREE_PORTS[self._ports_given % len(_FREE_PORTS)]
            self._ports_given += 1
            if local not in taken:
                return local
        raise RunError(f"no {transport} port is free at {host}")


def largest_datagram(destination: SocketAddress) -> int:
    return 65527 if ":" in destination[0] else 65507


def _wildcard(host: str) -> str:
    return "::" if ":" in host else "0.0.0.0"


def _loopback(host: str) -> str:
    return "::1" if ":" in host else "127.0.0.1"


def _as_seen_from(remote: SocketAddress, local: SocketAddress) -> SocketAddress:
    return (_loopback(remote[0]), local[1]) if local[0] == _wildcard(local[0]) else local


def _is_taken(local: SocketAddress, taken: Collection[SocketAddress]) -> bool:
    """The wildcard address shares a port with no other of its family."""
    host, port = local
    wildcard = _wildcard(host)
    if host == wildcard:
        return any((_wildcard(other), its) == local for other, its in taken)
    return local in taken or (wildcard, port) in taken


def _find(bound: Mapping[SocketAddress, _Bound], address: SocketAddress) -> _Bound | None:
    return bound.get(address) or bound.get((_wildcard(address[0]), address[1]))


class SimulatedSocket(DatagramSocket):
    def __init__(
        self,
        wire: Wire,
        bound: dict[SocketAddress, "SimulatedSocket"],
        local: SocketAddress,
        received: Callable[[bytes, SocketAddress], object],
        failed: Callable[[SocketAddress, str], object],
    ) -> None:
        self._wire, self._bound = wire, bound
        self.local = local
        self.received = received
        self._failed = failed

    @property
    def is_open(self) -> bool:
        return self._bound.get(self.local) is self

    def send(self, data: bytes, destination: SocketAddress, delay: float = 0.0) -> None:
        if not self.is_open:
            return
        wire, source = self._wire, _as_seen_from(destination, self.local)

        def fail(cause: str) -> None:
            if self.is_open:
                self._failed(destination, cause)

        def arrive() -> None:
            found = _find(self._bound, destination)
            if found is None:
                wire.carry(destination, source, partial(fail, "port unreachable (ICMP)"))
            else:
                found.received(data, source)

        if len(data) > largest_datagram(destination):
            wire.clock.call_later(0, partial(fail, "message too long"))
        else:
            wire.carry_unreliably(source, destination, arrive, delay)

    def join_link(self, interface: str, group: str | None = None) -> None:
        """There is one link, and a socket at the wildcard address already hears all of it."""

    def close(self) -> None:
        if self.is_open:
            del self._bound[self.local]


class SimulatedRawSocket(RawSocket):
    def __init__(
        self,
        wire: Wire,
        bound: list["SimulatedRawSocket"],
        host: str,
        protocol: int,
        received: Callable[[bytes, str], object],
    ) -> None:
        self._wire, self._bound = wire, bound
        self.host = host
        self.protocol = protocol
        self.received = received
        self.is_open = True

    def send(self, payload: bytes, host: str, delay: float = 0.0) -> None:
        def arrive() -> None:
            for each in list(self._bound):
                if (each.host, each.protocol) == (host, self.protocol) and each.is_open:
                    each.received(payload, self.host)

        if self.is_open:
            self._wire.carry_unreliably((self.host, 0), (host, 0), arrive, delay)

    def close(self) -> None:
        if self.is_open:
            self.is_open = False
            self._bound.remove(self)


class _Listener(Listener):
    def __init__(
        self,
        bound: dict[SocketAddress, "_Listener"],
        local: SocketAddress,
        accepted: Callable[[Stream], StreamReceiver],
        *,
        secure: bool,
    ) -> None:
        self._bound = bound
        self.local = local
        self.accepted = accepted
        self.secure = secure

    def close(self) -> None:
        if self._bound.get(self.local) is self:
            del self._bound[self.local]


class _Stream(Stream):
    other: "_Stream"
    receiver: StreamReceiver | None = None

    def __init__(self, wire: Wire, local: SocketAddress, remote: SocketAddress) -> None:
        self._wire = wire
        self._closed = False
        self.local = local
        self.remote = remote
        self.has_come_up = False
        self._on_the_way = 0

    @property
    def is_up(self) -> bool:
        return self.has_come_up

    @property
    def unconfirmed(self) -> int:
        return self._on_the_way

    def send(self, data: bytes) -> None:
        self._on_the_way += len(data)
        if data and not self._closed:
            self._wire.carry(self.local, self.remote, partial(self.other.arrive, data))

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            ending = partial(self.other.end, "closed by the peer")
            self._wire.carry(self.local, self.remote, ending)

    def arrive(self, data: bytes) -> None:
        if self.receiver is not None and not self._closed:
            self.other._on_the_way -= len(data)
            self.receiver.received(data)

    def end(self, cause: str) -> None:
        if self.receiver is not None and not self._closed:
            self._closed = True
            self.receiver.closed(cause)
