"""What an adapter may ask of a network, and what the scheduler needs from it.

A mistake in the set-up (a port in use, a missing certificate) raises `RunError` at once. What the
network or a peer does wrong is told to a callback later, with its cause in a few words.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple, Protocol

from pyttcn.interpreter.errors import RunError

SocketAddress = tuple[str, int]
"""An IP address, without brackets, and a port. Binding port 0 takes a free one."""


def format_address(address: SocketAddress) -> str:
    """HOST:PORT, with an IPv6 address in brackets."""
    host, port = address
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


class PortInUseError(RunError):
    """Something else holds the local address."""

    def __init__(self, transport: str, address: SocketAddress) -> None:
        super().__init__(f"the {transport} port {format_address(address)} is already in use")


class NoRouteError(RunError):
    """This machine knows no way to an IP address."""

    def __init__(self, host: str, cause: str) -> None:
        super().__init__(f"cannot reach {host}: {cause}")
        self.cause = cause


class NotPermittedError(RunError):
    """The process lacks the right to open a socket of this kind."""


class Tls(NamedTuple):
    """How to secure a stream. Files are in PEM format."""

    certificate: str | None = None
    """Our certificate chain. A listener needs one."""
    key: str | None = None
    """Its private key, unless that is in the same file."""
    authorities: str | None = None
    """Whom to trust, in place of the system's list. A listener then asks clients for theirs."""
    verify: bool = True
    server_name: str | None = None
    """The name that a server's certificate must hold; by default, its IP address."""


class DatagramSocket(ABC):
    """A UDP socket."""

    local: SocketAddress

    @abstractmethod
    def send(self, data: bytes, destination: SocketAddress) -> None: ...

    def join_link(self, interface: str, group: str | None = None) -> None:
        """Keep to one network interface, allow broadcasts, and hear an IPv6 multicast group."""
        raise RunError("not supported: tying this socket to a network interface")

    @abstractmethod
    def close(self) -> None: ...


class RawSocket(ABC):
    """Carries the payloads of one IP protocol."""

    @abstractmethod
    def send(self, payload: bytes, host: str) -> None: ...

    @abstractmethod
    def close(self) -> None: ...


class Stream(ABC):
    """A TCP or TLS connection."""

    local: SocketAddress
    remote: SocketAddress

    @property
    def is_up(self) -> bool:
        """Whether it has come up, with its TLS handshake. It may have ended since."""
        return True

    @property
    def unconfirmed(self) -> int:
        """How many of the last bytes sent are not known to have reached the peer's host.

        Once the receiver has heard `closed`, these are lost. Only Linux tells what the peer has
        acknowledged; elsewhere a byte counts as confirmed once the system has taken it.
        """
        return 0

    @abstractmethod
    def send(self, data: bytes) -> None:
        """Bytes sent before the connection is up wait for it; after its end they are dropped."""

    def send_framed(self, message: bytes, frame: Callable[[bytes], bytes]) -> None:
        """Send a message in a frame, as WebSocket does. `--tamper` sees it without the frame."""
        self.send(frame(message))

    def send_control(self, data: bytes) -> None:
        """Send the framing's own bytes, such as its handshake. `--tamper` does not see them."""
        self.send(data)

    @abstractmethod
    def close(self) -> None:
        """Send what is buffered, then close. The receiver hears nothing more."""


class StreamReceiver(Protocol):
    """Hears what happens on one stream."""

    def received(self, data: bytes) -> None: ...

    def closed(self, cause: str) -> None:
        """The peer closed the stream, it broke, or it never came up. This is the last call."""


class Listener(ABC):
    """A port that accepts streams. Closing it leaves them open."""

    local: SocketAddress

    @abstractmethod
    def close(self) -> None: ...


class TcpTunnel(ABC):
    """TCP between two fixed addresses, whose segments a plug-in carries."""

    @abstractmethod
    def feed(self, segment: bytes) -> None:
        """Take a segment from the peer. The caller has checked its header, ports and checksum."""

    @abstractmethod
    def connect(self, receiver: StreamReceiver) -> Stream: ...

    @abstractmethod
    def close(self) -> None:
        """The last segments are sent before this returns."""


class Network(ABC):
    """One test case's network. Callbacks run inside `wait` or from the clock, never in a send."""

    is_simulated = False
    """Whether nothing outside this process can be reached."""

    @abstractmethod
    def bind(
        self,
        local: SocketAddress,
        received: Callable[[bytes, SocketAddress], object],
        failed: Callable[[SocketAddress, str], object],
    ) -> DatagramSocket:
        """Open a UDP socket.

        `received` gets each datagram and its source. `failed` gets a destination that could not
        be reached and the cause, such as an ICMP error.
        """

    @abstractmethod
    def bind_raw(
        self, host: str, protocol: int, received: Callable[[bytes, str], object]
    ) -> RawSocket:
        """Open a raw socket, or raise `NotPermittedError`.

        `received` gets each payload and its source. Every raw socket of a host and protocol hears
        every packet for them, even one that it has sent itself.
        """

    @abstractmethod
    def listen(
        self,
        local: SocketAddress,
        accepted: Callable[[Stream], StreamReceiver],
        tls: Tls | None = None,
    ) -> Listener:
        """Accept streams. `accepted` runs before the TLS handshake, so a failed one is heard.

        It runs for a stream beyond a limit too, which then ends at once with that cause.
        """

    @abstractmethod
    def connect(
        self,
        local: SocketAddress,
        remote: SocketAddress,
        receiver: StreamReceiver,
        tls: Tls | None = None,
    ) -> Stream:
        """Start a connection. The stream can be used at once."""

    def tunnel_tcp(
        self,
        ends: tuple[SocketAddress, SocketAddress],
        send: Callable[[bytes], object],
        accepted: Callable[[Stream], StreamReceiver],
    ) -> TcpTunnel:
        """Run the system's TCP from the first address to the second, with `send` for its segments.

        It needs Linux and the right to make a TUN device, or it raises `NotPermittedError`.
        """
        raise RunError("not supported: TCP segments on a network without sockets")

    def send_protected(self, data: bytes, send: Callable[[bytes], object]) -> None:
        """Send data that the plug-in itself encrypts or signs, as ESP does.

        `send` protects what it is given, and writes it to a socket or stream of this network. It
        is called before this returns: once with `data`, or under `--tamper` once for each item
        that takes its place. So the tamper function sees the data in clear, and only in clear.
        """
        send(data)

    @abstractmethod
    def resolve(self, host: str) -> list[str]:
        """The IP addresses of a host, each in its shortest form, or `RunError`. It may block."""

    def look_up(self, host: str, done: Callable[[list[str], str], object]) -> None:
        """The same without blocking. `done` gets the addresses, or none and the error's text.

        If there is nothing to wait for, it is called before this returns.
        """
        done(*self._try_to_resolve(host))

    def _try_to_resolve(self, host: str) -> tuple[list[str], str]:
        try:
            return self.resolve(host), ""
        except RunError as error:
            return [], str(error)

    @abstractmethod
    def source_for(self, host: str) -> str:
        """The local IP address from which an IP address is reached, or `NoRouteError`."""

    @property
    @abstractmethod
    def can_wake(self) -> bool:
        """Whether something may still arrive that no alarm of the clock stands for."""

    @abstractmethod
    def wait(self, seconds: float | None) -> None:
        """Handle I/O. Return once a callback has run or the time is up; 0 only polls."""

    @abstractmethod
    def close(self) -> None:
        """Send what is still buffered, and free every socket."""
