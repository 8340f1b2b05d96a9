"""Pairs of security associations, each carrying UDP between two ports, on the run's network."""

from collections.abc import Callable
from ipaddress import ip_address

from pyttcn.interpreter.plugin import (
    DecodeError,
    Environment,
    NotPermittedError,
    PluginError,
    SocketAddress,
    format_address,
)
from pyttcn.stdlib.ipsec import esp, udp
from pyttcn.stdlib.ipsec.keys import Keys

__all__ = ["Channel", "Keys", "open_channel"]

_TCP = 6
_LARGEST = 65535 - 20 - 8 - 16 - 8 - 17 - 12
"""An IP packet, less the headers of IP and ESP, the IV, UDP's header, the trailer and the ICV."""
_OCTETS_SHOWN = 32


class Channel:
    def __init__(
        self,
        gate: "_Gate",
        ends: tuple[SocketAddress, SocketAddress],
        associations: tuple[esp.Association, esp.Association],
        received: Callable[[bytes], object],
        refused: Callable[[str], object],
    ) -> None:
        self.local, self.remote = ends
        self.inward, self.outward = associations
        self.received = received
        self.refused = refused
        self._gate = gate

    def send(self, data: bytes) -> None:
        self._gate.network.send_protected(data, self._seal_and_send)

    def _seal_and_send(self, data: bytes) -> None:
        if len(data) > _LARGEST:
            raise PluginError(f"the message has {len(data)} bytes, but ESP holds {_LARGEST}")
        if self._gate.channels.get(self.inward.spi) is not self:
            raise PluginError(f"the security association with SPI {self.outward.spi} is released")
        datagram = udp.wrap(data, self.local, self.remote)
        packet = self.outward.seal(datagram, udp.PROTOCOL, self._gate.random)
        self._gate.socket.send(packet, self.remote[0])

    def close(self) -> None:
        if self._gate.channels.get(self.inward.spi) is self:
            self._gate.remove(self)

    def open(self, packet: bytes, source: str) -> bytes:
        if source != self.remote[0]:
            raise DecodeError(f"its SPI belongs to {format_address(self.remote)}")
        payload, protocol = self.inward.open(packet)
        if protocol == _TCP:
            raise DecodeError("not supported: TCP inside ESP")
        if protocol != udp.PROTOCOL:
            raise DecodeError(
                f"it holds the protocol {protocol}, not UDP: the key CK or the cipher may be wrong"
            )
        return udp.unwrap(payload, self.remote, self.local)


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
        channel = self.channels.get(spi)
        if channel is None:
            self._hear_stranger(spi, packet, source)
            return
        try:
            data = channel.open(packet, source)
        except esp.DuplicateError as error:
            self._environment.log(_describe(packet, source, "was dropped", error))
        except DecodeError as error:
            channel.refused(_describe(packet, source, "was refused", error))
        else:
            channel.received(data)

    def _hear_stranger(self, spi: int, packet: bytes, source: str) -> None:
        channel = next((each for each in self.channels.values() if each.remote[0] == source), None)
        if channel is None or spi in self._passed_over:
            return
        reason = "no security association has its SPI"
        if source != self._host or self.network.is_simulated:
            channel.refused(_describe(packet, source, "was refused", reason))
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
    received: Callable[[bytes], object],
    refused: Callable[[str], object],
) -> Channel:
    """`received` gets the data of each good packet, and `refused` the words for each bad one."""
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
    channel = Channel(gate, ends, associations, received, refused)
    gate.add(channel)
    return channel
