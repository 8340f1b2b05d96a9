"""One local address: its UDP socket, its listeners and its connections."""

from collections import deque
from collections.abc import Callable
from functools import cached_property, partial
from typing import Protocol

from pyttcn.interpreter.plugin import (
    Clock,
    DatagramSocket,
    Listener,
    Network,
    PortInUseError,
    SocketAddress,
    Stream,
    Tls,
)
from pyttcn.stdlib.sip.codec.framing import is_keep_alive
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.transport.flows import Connection, DatagramFlow, Flow, OnLoss
from pyttcn.stdlib.sip.transport.hops import SECURE, WEBSOCKETS, Upgrade
from pyttcn.stdlib.transport.backlog import Backlog

_ATTEMPTS_AT_A_FREE_PORT = 20
_SECONDS_FOR_AN_ICMP_ERROR = 1.0

_Key = tuple[str, SocketAddress, Upgrade | None]
"""Two paths at one server are two WebSockets."""


class TransportUser(Protocol):
    def received(self, data: bytes, flow: Flow) -> None: ...

    def pinged(self, flow: Flow, ping: bytes, pong: bytes | None) -> None: ...

    def disconnected(self, flow: Connection) -> None: ...

    def websocket_opens(self) -> None: ...

    def token(self, bits: int) -> str: ...


class Endpoint:
    _socket: DatagramSocket

    def __init__(self, network: Network, clock: Clock, user: TransportUser, host: str) -> None:
        self.user = user
        self.host = host
        self.unreachable: Recent[SocketAddress, tuple[float, str]] = Recent(256)
        self.pinned: dict[SocketAddress, Flow] = {}
        """Peers that are reached only by a way of their own, such as a security association."""
        self.pinned_connections: dict[SocketAddress, Callable[[], Connection]] = {}
        """The same for TCP."""
        self.backlog = Backlog()
        self.is_closed = False
        self._network = network
        self.clock = clock
        self.websocket_path: str | None = None
        """The only one that its listener takes, if it is set."""
        self._listeners: dict[str, Listener] = {}
        self.datagrams: deque[tuple[SocketAddress, float, OnLoss]] = deque(maxlen=32)
        """The last ones that were sent, so that an error finds its message."""
        self._flows: Recent[SocketAddress, Flow] = Recent(1024)
        self._connections: dict[_Key, Connection] = {}
        self._open: dict[Connection, None] = {}

    def listen(self, port: int, transport: str, tls: Tls | None) -> None:
        """Take UDP, and TCP or what stands in its place, at one port (RFC 3261 clause 18.2.1)."""
        for attempts_left in reversed(range(1 if port else _ATTEMPTS_AT_A_FREE_PORT)):
            self._socket = self._network.bind((self.host, port), self._received, self._failed)
            try:
                self._listen(self._socket.local[1], transport, tls)
            except Exception as error:
                self._socket.close()
                if not (attempts_left and isinstance(error, PortInUseError)):
                    raise
            else:
                return

    def _listen(self, port: int, transport: str, tls: Tls | None) -> None:
        accept = partial(self.accept, transport=transport)
        self._listeners[transport] = self._network.listen((self.host, port), accept, tls)

    def listening_port(self, transport: str, tls: Tls) -> int | None:
        """Where peers can connect. A second kind of connection takes a free port."""
        if transport not in self._listeners:
            if self.is_closed or (transport in SECURE and not tls.certificate):
                return None
            own = Tls(tls.certificate, tls.key) if transport in SECURE else None
            self._listen(0, transport, own)
        return self._listeners[transport].local[1]

    @property
    def address(self) -> SocketAddress:
        return self._socket.local

    @cached_property
    def invalid_name(self) -> str:
        """What a WebSocket's client calls itself (RFC 7118 appendix B.1)."""
        return f"w{self.user.token(48)}.invalid"

    def host_towards(self, remote_host: str) -> str:
        unspecified = self.host in ("0.0.0.0", "::")
        return self._network.source_for(remote_host) if unspecified else self.host

    def datagram_flow(self, remote: SocketAddress) -> Flow:
        flow = self.pinned.get(remote) or self._flows.get(remote)
        if flow is None:
            flow = DatagramFlow(self, self._socket, remote)
            self._flows.add(remote, flow)
        return flow

    def connection(
        self, transport: str, remote: SocketAddress, tls: Tls, upgrade: Upgrade | None = None
    ) -> Connection:
        """A WebSocket needs `upgrade`."""
        if self.pinned_connections and remote in self.pinned_connections:
            return self.pinned_connections[remote]()
        known = self._connections
        connection = known.get((transport, remote, None)) or known.get((transport, remote, upgrade))
        if connection is None:
            port = None if upgrade else self.listening_port(transport, tls)
            connection = self._new(transport, tls if transport in SECURE else None, upgrade)
            local = self.host_towards(remote[0]), 0
            stream = self._network.connect(local, remote, connection, connection.tls)
            self.keep(connection, stream, port)
        return connection

    def _new(self, transport: str, tls: Tls | None, upgrade: Upgrade | None) -> Connection:
        if upgrade is None:
            return Connection(self, transport, tls)
        from pyttcn.stdlib.sip.transport.websocket_flow import WebSocketConnection

        self.user.websocket_opens()
        return WebSocketConnection(self, transport, tls, upgrade)

    def alias(self, connection: Connection, port: int) -> None:
        """Requests for the peer's own port reuse its connection (RFC 5923), but only its host's."""
        remote = connection.remote[0], port
        key = _key(connection, remote)
        if connection.is_accepted and 0 < port <= 65535:
            connection.peer_listens_at = remote
        if key not in self._connections and not connection.ended and len(connection.known_as) < 8:
            self._connections[key] = connection
            connection.known_as.append(remote)

    def forget(self, connection: Connection) -> None:
        del self._open[connection]
        self.backlog.forget(connection)
        for remote in connection.known_as:
            del self._connections[_key(connection, remote)]

    def explain_silence(self) -> list[str]:
        """A few of the connections that are in the middle of a message."""
        stalled = [each for each in self._open if each.unfinished][:4]
        return [f"only {e.unfinished} bytes of a message have come from {e}" for e in stalled]

    def announce_close(self) -> None:
        for connection in self._open:
            connection.announce_close()

    def close(self) -> None:
        """A connection that is still sending is left to whoever waits for that."""
        self.is_closed = True
        for connection in list(self._open):
            if not connection.is_sending():
                connection.close("closed here")
        for listener in self._listeners.values():
            listener.close()
        self._socket.close()

    def _received(self, data: bytes, source: SocketAddress) -> None:
        if self.unreachable:
            self.unreachable.pop(source, None)
        if len(data) < 16 and is_keep_alive(data):
            self.user.pinged(self.datagram_flow(source), data, None)
        else:
            self.user.received(data, self.datagram_flow(source))

    def _failed(self, destination: SocketAddress, cause: str) -> None:
        now = self.clock.now()
        self.unreachable.add(destination, (now, cause))
        # Each error is about one datagram, and those before it may have arrived.
        for entry in reversed(self.datagrams):
            if entry[0] == destination and now - entry[1] <= _SECONDS_FOR_AN_ICMP_ERROR:
                self.datagrams.remove(entry)
                entry[2](cause)
                return

    def accept(self, stream: Stream, transport: str = "TCP") -> Connection:
        upgrade = Upgrade("", self.websocket_path) if transport in WEBSOCKETS else None
        connection = self._new(transport, None, upgrade)
        connection.is_accepted = True
        listener = self._listeners.get(transport)
        self.keep(connection, stream, listener.local[1] if listener else stream.local[1])
        return connection

    def keep(self, connection: Connection, stream: Stream, listening_port: int | None) -> None:
        connection.attach(stream, listening_port)
        self._open[connection] = None
        self.alias(connection, stream.remote[1])


def _key(connection: Connection, remote: SocketAddress) -> _Key:
    return connection.transport, remote, None if connection.is_accepted else connection.upgrade
