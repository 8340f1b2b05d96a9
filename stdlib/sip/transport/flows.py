"""A flow is the way between one local and one remote address (RFC 5626 clause 3.1)."""

from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import (
    DatagramSocket,
    PluginError,
    SocketAddress,
    Stream,
    Tls,
    format_address,
)
from pyttcn.stdlib.sip.codec.framing import PING, PONG, Framer
from pyttcn.stdlib.sip.transport.hops import Upgrade
from pyttcn.stdlib.transport import backlog

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.transport.endpoint import Endpoint

_MOST_UNCONFIRMED = 128

OnLoss = Callable[[str], object]
"""Hears the cause, if a message is known not to have reached the peer's host."""


class Flow:
    transport: str
    reliable: bool
    local: SocketAddress
    remote: SocketAddress
    advertised: SocketAddress
    """Where the peer can reach us: the address for Via and Contact."""
    ended: str | None = None
    """Why nothing more can be sent."""
    has_lost_count = False
    """Whether more messages are on their way than are remembered for sending them again."""
    upgrade: Upgrade | None = None
    """Set for a WebSocket."""
    is_protected = False
    """Whether it belongs to a security association, which fixes the ports of a response."""
    back: "Flow | None" = None
    """The way for whatever answers a message from this flow, if it is another one."""

    def __init__(self, endpoint: "Endpoint") -> None:
        self.endpoint = endpoint

    def send(self, data: bytes, on_loss: OnLoss) -> None:
        raise NotImplementedError

    def trouble(self, since: float) -> str | None:
        """What the network has reported since that time."""
        return self.ended

    def __str__(self) -> str:
        return f"{format_address(self.remote)} over {self.transport}"


class UnusableFlow(Flow):
    """Stands for a way that a peer has named and that cannot exist. That is the peer's fault."""

    reliable = False

    def __init__(self, beside: Flow, cause: str, remote: SocketAddress | None = None) -> None:
        super().__init__(beside.endpoint)
        self.transport, self.remote = beside.transport, remote or beside.remote
        self.local, self.advertised = beside.local, beside.advertised
        self.ended = cause


class DatagramFlow(Flow):
    transport = "UDP"
    reliable = False

    def __init__(self, endpoint: "Endpoint", socket: DatagramSocket, remote: SocketAddress) -> None:
        super().__init__(endpoint)
        self._socket = socket
        self._largest = 65527 if ":" in remote[0] else 65507
        self.remote = remote
        self.local = self.advertised = endpoint.host_towards(remote[0]), socket.local[1]

    def send(self, data: bytes, on_loss: OnLoss) -> None:
        if len(data) > self._largest:
            raise PluginError(
                f"the message has {len(data)} bytes, but a UDP datagram holds {self._largest}; "
                "use TCP"
            )
        self.endpoint.datagrams.append((self.remote, self.endpoint.clock.now(), on_loss))
        self._socket.send(data, self.remote)

    def trouble(self, since: float) -> str | None:
        when, cause = self.endpoint.unreachable.get(self.remote, (since, None))
        return cause if when >= since else None


class Connection(Flow):
    """It is the receiver of its stream."""

    reliable = True
    is_accepted = False

    def __init__(self, endpoint: "Endpoint", transport: str, tls: Tls | None = None) -> None:
        super().__init__(endpoint)
        self.transport = transport
        self.tls = tls
        """How it was secured, if we opened it."""
        self.known_as: list[SocketAddress] = []
        self.has_failed = False
        """Whether it never came up or could not be used, as opposed to the peer's closing it."""
        self._framer = Framer()
        self._written = 0
        self._unconfirmed: deque[tuple[int, OnLoss]] = deque()
        """The messages that the peer's host has not acknowledged, each with where it ends."""

    def attach(self, stream: Stream, listening_port: int | None) -> None:
        self._stream = stream
        self.local, self.remote = stream.local, stream.remote
        self.has_listener = listening_port is not None
        # With no listener, this connection is the only way back to us.
        self.advertised = stream.local[0], listening_port or stream.local[1]
        self.peer_listens_at = self.remote
        """For a connection that we accepted, the peer's Via corrects this."""

    def send(self, data: bytes, on_loss: OnLoss) -> None:
        if len(self._unconfirmed) >= _MOST_UNCONFIRMED:
            self.is_sending()
        if len(self._unconfirmed) >= _MOST_UNCONFIRMED:
            self._unconfirmed.popleft()
            self.has_lost_count = True
        self._write(data)
        self._unconfirmed.append((self._written, on_loss))

    def _write(self, data: bytes) -> None:
        self._written += len(data)
        self._stream.send(data)

    @property
    def can_reopen(self) -> bool:
        """Nobody can connect to a WebSocket's client."""
        return not (self.upgrade and self.is_accepted)

    @property
    def is_up(self) -> bool:
        return self._stream.is_up

    def is_sending(self) -> bool:
        """Whether a message may still be lost."""
        if self._unconfirmed and self._stream.is_up:
            confirmed = self._written - self._stream.unconfirmed
            while self._unconfirmed and self._unconfirmed[0][0] <= confirmed:
                self._unconfirmed.popleft()
                self.has_lost_count = False
        return bool(self._unconfirmed)

    @property
    def unfinished(self) -> int:
        return self._framer.unfinished

    def announce_close(self) -> None:
        """Tell the peer that we are about to close, if the transport has a way to say so."""

    def close(self, cause: str) -> None:
        """What was written on a connection that is up still goes out."""
        if self.is_up:
            self._unconfirmed.clear()
        self.abandon(cause)

    def abandon(self, cause: str) -> None:
        self.is_sending()
        self._stream.close()
        self._end(cause, has_failed=True)

    def _end(self, cause: str, *, has_failed: bool) -> None:
        if self.ended is None:
            self.ended, self.has_failed = cause, has_failed
            self.endpoint.forget(self)
            while self._unconfirmed:
                self._unconfirmed.popleft()[1](cause)
            self.endpoint.user.disconnected(self)

    def received(self, data: bytes) -> None:
        if self.endpoint.is_closed:
            return
        for piece in self._framer.feed(data):
            if piece == PING:
                self.endpoint.user.pinged(self, PING, PONG)
            else:
                self.endpoint.user.received(piece, self)
        if self._framer.broken:
            self.close(f"closed here, because {self._framer.broken}")
        elif not self.endpoint.backlog.allows(self, self.unfinished):
            self.close(self._with_rest(f"closed here, because {backlog.FULL}"))

    def closed(self, cause: str) -> None:
        # TLS 1.3 refuses a client's certificate only after the handshake.
        has_failed = not self.is_up or cause.startswith("TLS error")
        self.is_sending()
        self._end(self._with_rest(cause), has_failed=has_failed)

    def _with_rest(self, cause: str) -> str:
        rest = self._framer.close()
        if not rest or self.endpoint.is_closed:
            return cause
        self.endpoint.user.received(rest, self)
        return f"{cause}, {len(rest)} bytes into a message"
