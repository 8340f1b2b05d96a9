"""The sockets of one SIPmsg_PT. It has no transactions: the suite retransmits for itself."""

from collections.abc import Callable
from typing import NamedTuple

from pyttcn.interpreter.plugin import DatagramSocket, Listener, Network, SocketAddress, Stream
from pyttcn.stdlib.sip.codec.framing import PING, Framer, is_keep_alive
from pyttcn.stdlib.transport.backlog import FULL, Backlog


class Flow(NamedTuple):
    transport: str
    local: SocketAddress
    remote: SocketAddress


class Sockets:
    def __init__(
        self,
        network: Network,
        received: Callable[[Flow, bytes], None],
        failed: Callable[[Flow, str, str | None], None],
    ) -> None:
        """`failed` gets the cause, and the operation to blame unless Titan would not notice."""
        self.network, self.received, self.failed = network, received, failed
        self.datagrams: dict[SocketAddress, DatagramSocket] = {}
        self.listeners: list[Listener] = []
        self.connections: dict[SocketAddress, _Connection] = {}
        self.backlog = Backlog()

    def bind(self, local: SocketAddress) -> DatagramSocket:
        def received(data: bytes, source: SocketAddress) -> None:
            if not is_keep_alive(data):
                self.received(Flow("UDP", socket.local, source), data)

        def failed(destination: SocketAddress, cause: str) -> None:
            self.failed(Flow("UDP", socket.local, destination), cause, None)

        if local not in self.datagrams:
            self.datagrams[local] = self.network.bind(local, received, failed)
        socket = self.datagrams[local]
        return socket

    def listen(self, local: SocketAddress) -> None:
        self.stop_listening("TCP")
        self.listeners.append(self.network.listen(local, lambda it: _Connection(self).take(it)))

    def connect(self, host: str, remote: SocketAddress) -> Stream:
        if remote not in self.connections:
            connection = _Connection(self)
            connection.take(self.network.connect((host, 0), remote, connection))
        return self.connections[remote].stream

    def disconnect(self, remote: SocketAddress) -> bool:
        if connection := self.connections.pop(remote, None):
            self.backlog.forget(connection)
            connection.stream.close()
        return connection is not None

    def stop_listening(self, transport: str) -> None:
        while transport == "TCP" and self.listeners:
            self.listeners.pop().close()
        while transport == "UDP" and self.datagrams:
            self.datagrams.popitem()[1].close()

    def close(self) -> None:
        self.stop_listening("TCP")
        self.stop_listening("UDP")
        for remote in list(self.connections):
            self.disconnect(remote)


class _Connection:
    stream: Stream

    def __init__(self, sockets: Sockets) -> None:
        self._sockets = sockets
        self._framer = Framer()

    def take(self, stream: Stream) -> "_Connection":
        self.stream = stream
        self._sockets.connections[stream.remote] = self
        return self

    @property
    def _flow(self) -> Flow:
        return Flow("TCP", self.stream.local, self.stream.remote)

    def received(self, data: bytes) -> None:
        for message in self._framer.feed(data):
            if message != PING:
                self._sockets.received(self._flow, message)
        is_allowed = self._sockets.backlog.allows(self, self._framer.unfinished)
        if self._framer.broken or not is_allowed:
            self._sockets.disconnect(self.stream.remote)
            self._sockets.failed(self._flow, self._framer.broken or FULL, "SIP_OP_RECEIVE")

    def closed(self, cause: str) -> None:
        self._sockets.connections.pop(self.stream.remote, None)
        self._sockets.backlog.forget(self)
        operation = None if self.stream.is_up else "SIP_OP_SOCKET_CONNECT"
        self._sockets.failed(self._flow, cause, operation)
