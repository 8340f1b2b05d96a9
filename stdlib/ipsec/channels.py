"""Pairs of security associations, each carrying UDP and TCP between two ports."""

from collections import deque
from collections.abc import Callable
from ipaddress import ip_address
from typing import NamedTuple, Protocol

from pyttcn.interpreter.plugin import (
    DecodeError,
    Environment,
    NotPermittedError,
    PluginError,
    SocketAddress,
    Stream,
    StreamReceiver,
    format_address,
)
from pyttcn.stdlib.ipsec import esp, tcp, udp
from pyttcn.stdlib.ipsec.keys import Keys
from pyttcn.stdlib.ipsec.simulated_tcp import SimulatedTunnel

__all__ = ["Channel", "Keys", "Receivers", "open_channel"]

_LARGEST = 65535 - 20 - 8 - 16 - 8 - 17 - 12
"""An IP packet, less the headers of IP and ESP, the IV, UDP's header, the trailer and the ICV."""
_OCTETS_SHOWN = 32
_ASSOCIATIONS_REMEMBERED = 32


class Receivers(NamedTuple):
    datagram: Callable[[bytes], object]
    connection: Callable[[Stream], StreamReceiver]
    refusal: Callable[[str], object]
    """Gets the words for each bad packet."""


class _Tunnel(Protocol):
    def feed(self, segment: bytes) -> None: ...

    def connect(self, receiver: StreamReceiver) -> Stream: ...

    def close(self) -> None: ...


class Channel:
    def __init__(
        self,
        gate: "_Gate",
        ends: tuple[SocketAddress, SocketAddress],
        associations: tuple[esp.Association, esp.Association],
        receivers: Receivers,
    ) -> None:
        self.local, self.remote = self._ends = ends
        self.inward, self.outward = associations
        self.receivers = receivers
        self._gate = gate
        self._simulated: SimulatedTunnel | None = None
        self._tunnel: _Tunnel | None = None

    def listen(self) -> None:
        """A real tunnel waits for its first use, so that UDP needs no right to make a device."""
        network, accepted = self._gate.network, self.receivers.connection
        if network.is_simulated:
            sealing = self._seal_tcp, self._open_write
            self._simulated = SimulatedTunnel(network, self._ends, *sealing, accepted)

    def send(self, data: bytes) -> None:
        self._gate.network.send_protected(data, self._seal_and_send)

    def connect(self, receiver: StreamReceiver) -> Stream:
        return (self._simulated or self._real_tunnel()).connect(receiver)

    def close(self) -> None:
        if self._gate.channels.get(self.inward.spi) is self:
            if tunnel := self._simulated or self._tunnel:
                tunnel.close()
            self._gate.remove(self)

    def hear(self, packet: bytes, source: str) -> None:
        try:
            if source != self.remote[0]:
                raise DecodeError(f"its SPI belongs to {format_address(self.remote)}")
            payload, protocol = self.inward.open(packet)
            if protocol == udp.PROTOCOL:
                payload = udp.unwrap(payload, self.remote, self.local)
            elif protocol == tcp.PROTOCOL:
                tcp.check(payload, self.remote, self.local)
            else:
                raise DecodeError(
                    f"it holds the protocol {protocol}, not UDP or TCP: "
                    "the key CK or the cipher may be wrong"
                )
        except DecodeError as error:
            self._gate.reject(self, packet, source, error)
            return
        if protocol == udp.PROTOCOL:
            self.receivers.datagram(payload)
        else:
            self._real_tunnel().feed(payload)

    def _seal_and_send(self, data: bytes) -> None:
        if len(data) > _LARGEST:
            raise PluginError(f"the message has {len(data)} bytes, but ESP holds {_LARGEST}")
        if self._gate.channels.get(self.inward.spi) is not self:
            raise PluginError(f"the security association with SPI {self.outward.spi} is released")
        datagram = udp.wrap(data, self.local, self.remote)
        packet = self.outward.seal(datagram, udp.PROTOCOL, self._gate.random)
        self._gate.socket.send(packet, self.remote[0])

    def _seal_tcp(self, payload: bytes) -> bytes:
        return self.outward.seal(payload, tcp.PROTOCOL, self._gate.random)

    def _send_segment(self, segment: bytes) -> None:
        self._gate.socket.send(self._seal_tcp(segment), self.remote[0])

    def _open_write(self, packet: bytes) -> bytes | None:
        try:
            if int.from_bytes(packet[:4]) != self.inward.spi:
                raise DecodeError(f"the association between its ports has SPI {self.inward.spi}")
            return self.inward.open(packet)[0]
        except DecodeError as error:
            self._gate.reject(self, packet, self.remote[0], error)
            return None

    def _real_tunnel(self) -> _Tunnel:
        if self._tunnel is None:
            network, accepted = self._gate.network, self.receivers.connection
            try:
                self._tunnel = network.tunnel_tcp(self._ends, self._send_segment, accepted)
            except NotPermittedError as error:
                raise PluginError(
                    "TCP inside ESP needs Linux, /dev/net/tun and the right to make a device "
                    f"(root, or CAP_NET_ADMIN), but pyttcn {error}"
                ) from None
        return self._tunnel


class _Gate:
    """The raw socket of one local host. It hears all ESP for that host, whoever it is for."""

    def __init__(self, environment: Environment, host: str) -> None:
        self.channels: dict[int, Channel] = {}
        self.random = environment.random.randbytes
        self.network = environment.network
        self._environment = environment
        self._host = host
        self._passed_over: set[int] = set()
        """SPIs that are no news: released ones, and ours coming back over loopback."""
        self._earlier: deque[esp.Association] = environment.lasting.setdefault(
            "ipsec", deque(maxlen=0 if self.network.is_simulated else _ASSOCIATIONS_REMEMBERED)
        )
        """Those of past test cases too, whose SPIs this one may use again."""

    def add(self, channel: Channel) -> None:
        inward = [channel.inward.spi, *self.channels]
        if channel.inward.spi in self.channels:
            raise PluginError(f"the SPI {channel.inward.spi} is already in use at {self._host}")
        for each in (channel, *self.channels.values()):
            if each.remote[0] == self._host and each.outward.spi in inward:
                raise PluginError(f"both ends at {self._host} use the SPI {each.outward.spi}")
        if not self.channels:
            self._open_socket()
        self.channels[channel.inward.spi] = channel
        self._earlier.append(channel.inward)
        channel.listen()
        if channel.remote[0] == self._host:
            self._passed_over.add(channel.outward.spi)

    def remove(self, channel: Channel) -> None:
        del self.channels[channel.inward.spi]
        self._passed_over.add(channel.inward.spi)
        if not self.channels:
            self.socket.close()

    def _open_socket(self) -> None:
        try:
            self.socket = self.network.bind_raw(self._host, esp.PROTOCOL, self._hear)
        except NotPermittedError:
            raise PluginError(
                "ESP needs the right to open a raw socket (root, or CAP_NET_RAW); "
                "px_IMS_UseESP := false uses the protected ports without ESP"
            ) from None

    def _hear(self, packet: bytes, source: str) -> None:
        spi = int.from_bytes(packet[:4])
        if channel := self.channels.get(spi):
            channel.hear(packet, source)
        else:
            self._hear_stranger(spi, packet, source)

    def reject(self, channel: Channel, packet: bytes, source: str, error: DecodeError) -> None:
        if isinstance(error, esp.DuplicateError):
            self._environment.log(_describe(packet, source, "was dropped", error))
        elif not (isinstance(error, esp.IntegrityError) and self._is_late(packet)):
            channel.receivers.refusal(_describe(packet, source, "was refused", error))

    def _is_late(self, packet: bytes) -> bool:
        """A peer's TCP goes on repeating its last segment after a test case has ended."""
        return any(each.has_sealed(packet) for each in self._earlier)

    def _hear_stranger(self, spi: int, packet: bytes, source: str) -> None:
        channel = next((each for each in self.channels.values() if each.remote[0] == source), None)
        if channel is None or spi in self._passed_over or self._is_late(packet):
            return
        reason = "no security association has its SPI"
        if source != self._host or self.network.is_simulated:
            channel.receivers.refusal(_describe(packet, source, "was refused", reason))
        else:  # It may be between two other programs on this machine.
            self._environment.log(_describe(packet, source, "was dropped", reason))


def _describe(packet: bytes, source: str, fate: str, reason: object) -> str:
    shown = packet[:_OCTETS_SHOWN].hex().upper()
    return (
        f"an ESP packet from {source} with SPI {int.from_bytes(packet[:4])} {fate}: {reason}; "
        f"its {len(packet)} octets begin '{shown}'O"
    )


def open_channel(
    environment: Environment,
    local: SocketAddress,
    remote: SocketAddress,
    spi_in: int,
    spi_out: int,
    keys: Keys,
    receivers: Receivers,
) -> Channel:
    try:
        here, there = ip_address(local[0]), ip_address(remote[0])
    except ValueError as error:
        raise PluginError(f"a security association needs IP addresses: {error}") from None
    if here.version != there.version or here.is_unspecified:
        raise PluginError(f"there can be no security association from {here} to {there}")
    for _, port in (local, remote):
        if not 0 < port <= 65535:
            raise PluginError(f"{port} is no port number")
    gates: dict[str, _Gate] = environment.shared.setdefault("ipsec", {})
    gate = gates.setdefault(str(here), _Gate(environment, str(here)))
    ends = (str(here), local[1]), (str(there), remote[1])
    associations = esp.Association(spi_in, keys), esp.Association(spi_out, keys)
    channel = Channel(gate, ends, associations, receivers)
    gate.add(channel)
    return channel
