"""The adapter of a plain UDP port. A protocol over UDP adds its codec by subclassing."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from pyttcn.interpreter.plugin import (
    Adapter,
    Codec,
    DatagramSocket,
    DecodeError,
    MappedPort,
    Packet,
    PluginError,
    SocketAddress,
    Type,
    format_address,
)
from pyttcn.stdlib.transport import endpoints
from pyttcn.stdlib.transport.endpoints import UNDECODABLE, endpoint_of


class DatagramCodec(Codec):
    """The codec of a protocol with one message type, whose messages fill their datagrams."""

    type_name: str
    read: Callable[[bytes], Any]
    write: Callable[[Any], bytes]
    label: Callable[[Any], str]

    def encode(self, value: Any, of: Type) -> bytes:
        self._check(of)
        return self.write(value)

    def decode(self, data: bytes, of: Type) -> tuple[Any, int]:
        self._check(of)
        return self.read(data), len(data)

    def _check(self, of: Type) -> None:
        ancestor: Type | None = of
        while ancestor is not None and ancestor.name != self.type_name:
            ancestor = ancestor.parent
        if ancestor is None:
            raise PluginError(f"this codec is for {self.type_name}, not {of.name}")


class UdpAdapter(Adapter):
    trusted = True
    protocol = "UDP"
    loopback = "127.0.0.1"
    codec: ClassVar[DatagramCodec | None] = None
    more_settings: ClassVar[tuple[str, ...]] = ()

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self.network = port.environment.network
        self.settings: dict[str, str] = {}
        self.sockets: list[DatagramSocket] = []
        self.remote: SocketAddress | None = None
        self._trouble = ""

    def encode(self, value: Any, of: Type) -> tuple[bytes, str]:
        """The datagram, and its label for reports."""
        if self.codec is None or isinstance(value, bytes):
            return value, f"{len(value)} octets"
        return self.codec.write(value), self.codec.label(value)

    def decode(self, data: bytes) -> tuple[Any, str, str]:
        """The value, its type and its label, or `DecodeError`."""
        if self.codec is None:
            return data, "octetstring", f"{len(data)} octets"
        value = self.codec.read(data)
        return value, self.codec.type_name, self.codec.label(value)

    def map(self, *arguments: Any) -> None:
        self.settings = endpoints.read_settings(
            self.port, self.protocol, arguments, self.more_settings
        )
        local, self.remote = endpoints.read_ends(self.network, self.settings, self.loopback)
        self.open(local)
        endpoints.note_opened(self.port, self.sockets[0].local)
        endpoints.open_adapters(self.port.environment)[self.sockets[0].local] = self

    def open(self, local: SocketAddress) -> None:
        received = partial(self.received, len(self.sockets))
        self.sockets.append(self.network.bind(local, received, self._failed))

    def unmap(self, *arguments: Any) -> None:
        while self.sockets:
            socket = self.sockets.pop()
            socket.close()
            endpoints.open_adapters(self.port.environment).pop(socket.local, None)

    def send(self, value: Any, of: Type, to: Any) -> None:
        data, label = self.encode(value, of)
        self.transmit(0, data, self.destination(to, self.remote), label)

    def destination(self, to: Any, default: SocketAddress | None) -> SocketAddress:
        if to is not None:
            return endpoints.resolve(self.network, to, self.sockets[0].local[0])
        if default is None:
            raise PluginError(f"the {self.protocol} port has no remote address, so send needs `to`")
        return default

    def transmit(self, socket: int, data: bytes, destination: SocketAddress, label: str) -> None:
        self.port.trace(Packet(True, "UDP", self.sockets[socket].local, destination, data, label))
        self.sockets[socket].send(data, destination)

    def received(self, socket: int, data: bytes, source: SocketAddress) -> None:
        value, of, packet = self.read(socket, data, source)
        self.port.trace(packet)
        self.port.deliver(value, of, sender=endpoint_of(source), packet=packet)

    def read(self, socket: int, data: bytes, source: SocketAddress) -> tuple[Any, str, Packet]:
        try:
            value, of, label = self.decode(data)
        except DecodeError as error:
            value, of = {"data": data, "reason": str(error)}, UNDECODABLE
            label = f"not {self.protocol}"
        return value, of, Packet(False, "UDP", source, self.sockets[socket].local, data, label)

    def explain_silence(self) -> str | None:
        if not self.sockets:
            return None
        peer = f", and sends to {format_address(self.remote)}" if self.remote else ""
        local = format_address(self.sockets[0].local)
        return f"the {self.protocol} port listens at UDP {local}{peer}{self._trouble}"

    def _failed(self, destination: SocketAddress, cause: str) -> None:
        trouble = f"; {format_address(destination)}: {cause}"
        if not self._trouble:
            self.port.environment.log(f"{self.protocol} to {format_address(destination)}: {cause}")
        self._trouble = trouble
