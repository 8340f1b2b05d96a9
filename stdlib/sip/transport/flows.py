"""A flow is the way between one local and one remote address (RFC 5626 clause 3.1)."""

from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import (
    DatagramSocket,
    PluginError,
    SocketAddress,
    Stream,
    format_address,
)
from pyttcn.stdlib.sip.codec.framing import PING, PONG, Framer
from pyttcn.stdlib.transport import backlog

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.transport.endpoint import Endpoint


class Flow:
    transport: str
    reliable: bool
    local: SocketAddress
    remote: SocketAddress
    advertised: SocketAddress
    """Where the peer can reach us: the address for Via and Contact."""
    ended: str | None = None
    """Why nothing more can be sent."""
    back: "Flow | None" = None
    """The way for whatever answers a message from this flow, if it is another one."""

    def __init__(self, endpoint: "Endpoint") -> None:
        self.endpoint = endpoint

    def send(self, data: bytes) -> None:
        raise NotImplementedError

    def trouble(self, since: float) -> str | None:
        """What the network has reported since that time."""
        return self.ended

    def __str__(self) -> str:
        return f"{format_address(self.remote)} over {self.transport}"


class DatagramFlow(Flow):
    transport = "UDP"
    reliable = False

    def __init__(self, endpoint: "Endpoint", socket: DatagramSocket, remote: SocketAddress) -> None:
        super().__init__(endpoint)
        self._socket = socket
        self._largest = 65527 if ":" in remote[0] else 65507
        self.remote = remote
        self.local = self.advertised = endpoint.host_towards(remote[0]), socket.local[1]

    def send(self, data: bytes) -> None:
        if len(data) > self._largest:
            raise PluginError(
                f"the message has {len(data)} bytes, but a UDP datagram holds {self._largest}; "
                "use TCP"
            )
        self._socket.send(data, self.remote)

    def trouble(self, since: float) -> str | None:
        when, cause = self.endpoint.unreachable.get(self.remote, (since, None))
        return cause if when >= since else None


class Connection(Flow):
    """It is the receiver of its stream."""

    reliable = True

    def __init__(self, endpoint: "Endpoint", transport: str) -> None:
        super().__init__(endpoint)
        self.transport = transport
        self.known_as: list[SocketAddress] = []
        self._framer = Framer()

    def attach(self, stream: Stream, listening_port: int | None) -> None:
        self._stream = stream
        self.local, self.remote = stream.local, stream.remote
        # With no listener, this connection is the only way back to us.
        self.advertised = stream.local[0], listening_port or stream.local[1]

    def send(self, data: bytes) -> None:
        self._stream.send(data)

    @property
    def unfinished(self) -> int:
        return self._framer.unfinished

    def close(self, cause: str) -> None:
        self._stream.close()
        self._end(cause)

    def _end(self, cause: str) -> None:
        if self.ended is None:
            self.ended = cause
            self.endpoint.forget(self)

    def received(self, data: bytes) -> None:
        for piece in self._framer.feed(data):
            if piece == PING:
                self.endpoint.user.pinged(self, PING, PONG)
            else:
                self.endpoint.user.received(piece, self)
        if self._framer.broken:
            self.close(f"closed here, because {self._framer.broken}")
        elif not self.endpoint.backlog.allows(self, self.unfinished):
            self._stream.close()
            self.closed(f"closed here, because {backlog.FULL}")

    def closed(self, cause: str) -> None:
        if rest := self._framer.close():
            self.endpoint.user.received(rest, self)
            cause = f"{cause}, {len(rest)} bytes into a message"
        self._end(cause)
