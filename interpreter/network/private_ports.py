"""Real sockets on which fixed loopback ports are private, so that runs can go side by side.

Where a test or its stand-in binds a fixed port on loopback, the socket gets a free one instead,
and addresses are translated in both directions. Adapters, and so the messages, know only the fixed
port. Other addresses, and ports that nobody here has bound, are left as they are.
"""

from collections.abc import Callable
from ipaddress import ip_address
from typing import TypeVar

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.clock import Clock
from pyttcn.interpreter.network.contract import (
    DatagramSocket,
    Listener,
    PortInUseError,
    RawSocket,
    SocketAddress,
    Stream,
    StreamReceiver,
    Tls,
)
from pyttcn.interpreter.network.sockets import SocketNetwork

_Socket = TypeVar("_Socket", DatagramSocket, Listener)


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return False


def _is_fixed(address: SocketAddress) -> bool:
    return bool(address[1]) and _is_loopback(address[0])


class _Ports:
    """The bound addresses of one transport, each as it is named and as it really is."""

    def __init__(self, transport: str) -> None:
        self._transport = transport
        self._real: dict[SocketAddress, SocketAddress] = {}
        self._named: dict[SocketAddress, SocketAddress] = {}
        """It outlives the socket, whose last datagrams may still be on their way."""

    def real(self, address: SocketAddress) -> SocketAddress:
        return self._real.get(address, address)

    def named(self, address: SocketAddress) -> SocketAddress:
        return self._named.get(address, address)

    def open(
        self, local: SocketAddress, bind: Callable[[SocketAddress], _Socket]
    ) -> tuple[_Socket, SocketAddress]:
        self.require_free(local)
        socket = bind((local[0], 0) if _is_fixed(local) else local)
        if not _is_fixed(local) and socket.local in self._real:
            # The system has handed out a number that is already a name here.
            try:
                return self.open(local, bind)
            finally:
                socket.close()
        name = local if _is_fixed(local) else socket.local
        self._real[name] = socket.local
        self.note(name, socket.local)
        return socket, name

    def require_free(self, local: SocketAddress) -> None:
        if local in self._real:
            raise PortInUseError(self._transport, local)

    def note(self, name: SocketAddress, real: SocketAddress) -> None:
        if name == real:
            self._named.pop(real, None)
        else:
            self._named[real] = name

    def release(self, name: SocketAddress, real: SocketAddress) -> None:
        if self._real.get(name) == real:
            del self._real[name]


class _Datagrams(DatagramSocket):
    def __init__(self, socket: DatagramSocket, name: SocketAddress, ports: _Ports) -> None:
        self._socket, self.local, self._ports = socket, name, ports

    def send(self, data: bytes, destination: SocketAddress) -> None:
        self._socket.send(data, self._ports.real(destination))

    def join_link(self, interface: str, group: str | None = None) -> None:
        self._socket.join_link(interface, group)

    def close(self) -> None:
        self._ports.release(self.local, self._socket.local)
        self._socket.close()


class _Listener(Listener):
    def __init__(self, listener: Listener, name: SocketAddress, ports: _Ports) -> None:
        self._listener, self.local, self._ports = listener, name, ports

    def close(self) -> None:
        self._ports.release(self.local, self._listener.local)
        self._listener.close()


class _Stream(Stream):
    def __init__(self, stream: Stream, ports: _Ports) -> None:
        self._stream = stream
        self.local, self.remote = ports.named(stream.local), ports.named(stream.remote)

    def send(self, data: bytes) -> None:
        self._stream.send(data)

    def close(self) -> None:
        self._stream.close()


class PrivatePortsNetwork(SocketNetwork):
    def __init__(self, clock: Clock) -> None:
        super().__init__(clock)
        self._udp, self._tcp = _Ports("UDP"), _Ports("TCP")

    def bind(
        self,
        local: SocketAddress,
        received: Callable[[bytes, SocketAddress], object],
        failed: Callable[[SocketAddress, str], object],
    ) -> DatagramSocket:
        bind, ports = super().bind, self._udp

        def translated(address: SocketAddress) -> DatagramSocket:
            return bind(
                address,
                lambda data, source: received(data, ports.named(source)),
                lambda destination, cause: failed(ports.named(destination), cause),
            )

        return _Datagrams(*ports.open(local, translated), ports)

    def bind_raw(
        self, host: str, protocol: int, received: Callable[[bytes, str], object]
    ) -> RawSocket:
        if _is_loopback(host):
            raise RunError(
                f"not supported: a raw socket at {host} with private ports, since every worker"
                " would hear its packets; run this in one process, or simulate it"
            )
        return super().bind_raw(host, protocol, received)

    def listen(
        self,
        local: SocketAddress,
        accepted: Callable[[Stream], StreamReceiver],
        tls: Tls | None = None,
    ) -> Listener:
        listen, ports = super().listen, self._tcp

        def translated(address: SocketAddress) -> Listener:
            return listen(address, lambda stream: accepted(_Stream(stream, ports)), tls)

        return _Listener(*ports.open(local, translated), ports)

    def connect(
        self,
        local: SocketAddress,
        remote: SocketAddress,
        receiver: StreamReceiver,
        tls: Tls | None = None,
    ) -> Stream:
        ports = self._tcp
        ports.require_free(local)
        source = (local[0], 0) if _is_fixed(local) else local
        stream = super().connect(source, ports.real(remote), receiver, tls)
        ports.note(local if _is_fixed(local) else stream.local, stream.local)
        return _Stream(stream, ports)
