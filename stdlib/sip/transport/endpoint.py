"""One local address: its UDP socket, its listener and its connections."""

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
from pyttcn.stdlib.sip.transport.flows import Connection, DatagramFlow, Flow
from pyttcn.stdlib.transport.backlog import Backlog

_ATTEMPTS_AT_A_FREE_PORT = 20


class TransportUser(Protocol):
    def received(self, data: bytes, flow: Flow) -> None: ...

    def pinged(self, flow: Flow, ping: bytes, pong: bytes | None) -> None: ...

    def disconnected(self, flow: Flow) -> None: ...


class Endpoint:
    def __init__(self, network: Network, clock: Clock, user: TransportUser, host: str) -> None:
        self.user = user
        self.host = host
        self.unreachable: Recent[SocketAddress, tuple[float, str]] = Recent(256)
        self.pinned: dict[SocketAddress, Flow] = {}
        """Peers that are reached only by a way of their own, such as a security association."""
        self.backlog = Backlog()
        self._network = network
        self._clock = clock
        self._socket: DatagramSocket | None = None
        self._listener: Listener | None = None
        self._listens_for = ""
        self._flows: Recent[SocketAddress, Flow] = Recent(1024)
        self._connections: dict[tuple[str, SocketAddress], Connection] = {}
        self._open: dict[Connection, None] = {}

    def listen(self, port: int, tls: Tls | None) -> None:
        """Take UDP and TCP at one port number (RFC 3261 clause 18.2.1), or TLS in place of TCP."""
        self._listens_for = "TLS" if tls else "TCP"
        for attempts_left in reversed(range(1 if port else _ATTEMPTS_AT_A_FREE_PORT)):
            socket = self._bind(port)
            try:
                self._listener = self._network.listen(socket.local, self.accept, tls)
            except Exception as error:
                socket.close()
                if not (attempts_left and isinstance(error, PortInUseError)):
                    raise
            else:
                return

    @property
    def address(self) -> SocketAddress:
        return (self._socket or self._bind(0)).local

    def host_towards(self, remote_host: str) -> str:
        unspecified = self.host in ("0.0.0.0", "::")
        return self._network.source_for(remote_host) if unspecified else self.host

    def datagram_flow(self, remote: SocketAddress) -> Flow:
        flow = self.pinned.get(remote) or self._flows.get(remote)
        if flow is None:
            flow = DatagramFlow(self, self._socket or self._bind(0), remote)
            self._flows.add(remote, flow)
        return flow

    def connection(self, transport: str, remote: SocketAddress, tls: Tls) -> Flow:
        connection = self._connections.get((transport, remote))
        if connection is None:
            connection = Connection(self, transport)
            stream = self._network.connect(
                (self.host_towards(remote[0]), 0),
                remote,
                connection,
                tls if transport == "TLS" else None,
            )
            self._keep(connection, stream)
        return connection

    def alias(self, connection: Connection, port: int) -> None:
        """Requests for the peer's own port reuse its connection (RFC 5923), but only its host's."""
        remote = connection.remote[0], port
        key = connection.transport, remote
        if key not in self._connections and not connection.ended and len(connection.known_as) < 8:
            self._connections[key] = connection
            connection.known_as.append(remote)

    def forget(self, connection: Connection) -> None:
        del self._open[connection]
        self.backlog.forget(connection)
        for remote in connection.known_as:
            del self._connections[connection.transport, remote]
        self.user.disconnected(connection)

    def explain_silence(self) -> list[str]:
        """A few of the connections that are in the middle of a message."""
        stalled = [each for each in self._open if each.unfinished][:4]
        return [f"only {e.unfinished} bytes of a message have come from {e}" for e in stalled]

    def close(self) -> None:
        for connection in list(self._open):
            connection.close("closed here")
        if self._listener is not None:
            self._listener.close()
        if self._socket is not None:
            self._socket.close()

    def _bind(self, port: int) -> DatagramSocket:
        self._socket = self._network.bind((self.host, port), self._received, self._failed)
        return self._socket

    def _received(self, data: bytes, source: SocketAddress) -> None:
        if self.unreachable:
            self.unreachable.pop(source, None)
        if len(data) < 16 and is_keep_alive(data):
            self.user.pinged(self.datagram_flow(source), data, None)
        else:
            self.user.received(data, self.datagram_flow(source))

    def _failed(self, destination: SocketAddress, cause: str) -> None:
        self.unreachable.add(destination, (self._clock.now(), cause))

    def accept(self, stream: Stream) -> Connection:
        connection = Connection(self, self._listens_for)
        self._keep(connection, stream)
        return connection

    def _keep(self, connection: Connection, stream: Stream) -> None:
        listener = self._listener if connection.transport == self._listens_for else None
        connection.attach(stream, listener.local[1] if listener else None)
        self._open[connection] = None
        self.alias(connection, stream.remote[1])
