"""The adapter of a plain TCP port."""

from collections import deque
from typing import Any

from pyttcn.interpreter.plugin import (
    Adapter,
    DecodeError,
    Listener,
    MappedPort,
    Packet,
    PluginError,
    SocketAddress,
    Stream,
    Type,
    format_address,
)
from pyttcn.stdlib.transport import backlog, endpoints
from pyttcn.stdlib.transport.endpoints import UNDECODABLE, endpoint_of
from pyttcn.stdlib.transport.framing import Framer

_ENDINGS_KEPT = 256


class TcpAdapter(Adapter):
    trusted = True

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self._network = port.environment.network
        self._framing = "UNFRAMED_E"
        self._listener: Listener | None = None
        self.connections: dict[SocketAddress, _Connection] = {}
        self.backlog = backlog.Backlog()
        self.endings: deque[tuple[SocketAddress, str]] = deque(maxlen=_ENDINGS_KEPT)

    def map(self, *arguments: Any) -> None:
        settings = endpoints.read_settings(self.port, "TCP", arguments[:2])
        self._framing = arguments[2] if len(arguments) > 2 else self._framing
        local, remote = endpoints.read_ends(self._network, settings)
        if remote is None:
            self._listener = self._network.listen(local, self._accepted)
            endpoints.note_opened(self.port, self._listener.local)
        else:
            connection = self.connections[remote] = _Connection(self, self._framing)
            connection.stream = self._network.connect(local, remote, connection)
            endpoints.note_opened(self.port, connection.stream.local)

    def unmap(self, *arguments: Any) -> None:
        if self._listener is not None:
            self._listener.close()
        while self.connections:
            self.connections.popitem()[1].stream.close()

    def send(self, value: Any, of: Type, to: Any) -> None:
        peer = self._peer(to)
        connection = self.connections.get(peer)
        if connection is None:
            # The peer may close at any moment, so this is no mistake of the test's.
            if isinstance(value, bytes):
                where = format_address(peer)
                self.port.environment.log(f"not sent to {where}: {dict(self.endings)[peer]}")
        elif isinstance(value, bytes):
            data, stream = connection.framer.frame(value), connection.stream
            self.port.trace(Packet(True, "TCP", stream.local, peer, data, f"{len(value)} octets"))
            stream.send(data)
        else:
            connection.end("closed by the test")

    def explain_silence(self) -> str | None:
        notes = [
            f"{format_address(peer)} has sent {len(each.framer.pending)} octets of a next message"
            for peer, each in self.connections.items()
        ]
        notes += [f"{format_address(peer)}: {cause}" for peer, cause in list(self.endings)[-1:]]
        if self._listener is not None:
            notes.insert(0, f"the TCP port listens at {format_address(self._listener.local)}")
        return "; ".join(notes[:4]) or None

    def _peer(self, to: Any) -> SocketAddress:
        if to is not None:
            peer = endpoints.resolve(self._network, to)
            if peer not in self.connections and peer not in dict(self.endings):
                raise PluginError(f"the TCP port has no connection with {format_address(peer)}")
            return peer
        if len(self.connections) > 1:
            raise PluginError("the TCP port has several connections, so send needs `to`")
        if self.connections:
            return next(iter(self.connections))
        if not self.endings:
            raise PluginError("the TCP port has no connection yet: await TcpAccepted first")
        return self.endings[-1][0]

    def _accepted(self, stream: Stream) -> "_Connection":
        connection = self.connections[stream.remote] = _Connection(self, self._framing)
        connection.stream = stream
        self.port.deliver({}, "TCP.TcpAccepted", sender=endpoint_of(stream.remote))
        return connection


class _Connection:
    stream: Stream

    def __init__(self, adapter: TcpAdapter, framing: str) -> None:
        self._adapter = adapter
        self.framer = Framer(framing)

    def received(self, data: bytes) -> None:
        try:
            for frame in self.framer.feed(data):
                message = frame[self.framer.count_size :]
                self._deliver(message, "octetstring", frame, f"{len(message)} octets")
            if not self._adapter.backlog.allows(self, len(self.framer.pending)):
                raise DecodeError(backlog.FULL)
        except DecodeError as error:
            self._give_up_pending(str(error))
            self.closed("closed, since the stream cannot be read further")

    def closed(self, cause: str) -> None:
        if self.framer.pending:
            self._give_up_pending(f"the stream ends inside a message: {cause}")
        self.end(cause)
        sender = endpoint_of(self.stream.remote)
        self._adapter.port.deliver({"reason": cause}, "TCP.TcpClosed", sender=sender)

    def end(self, cause: str) -> None:
        self.stream.close()
        self._adapter.backlog.forget(self)
        self._adapter.connections.pop(self.stream.remote, None)
        self._adapter.endings.append((self.stream.remote, cause))

    def _give_up_pending(self, reason: str) -> None:
        data = bytes(self.framer.pending)
        self.framer.pending.clear()
        self._deliver({"data": data, "reason": reason}, UNDECODABLE, data, "no whole message")

    def _deliver(self, value: Any, of: str, data: bytes, label: str) -> None:
        port, remote = self._adapter.port, self.stream.remote
        packet = Packet(False, "TCP", remote, self.stream.local, data, label)
        port.trace(packet)
        port.deliver(value, of, sender=endpoint_of(remote), packet=packet)
