"""What the adapters of Titan's ports have in common: parameters, types and local addresses."""

from collections.abc import Collection
from typing import Any

from pyttcn.interpreter.plugin import (
    Adapter,
    MappedPort,
    Packet,
    PluginError,
    SocketAddress,
    Type,
)
from pyttcn.stdlib.titan.values import fitted

LOOPBACK = "127.0.0.1"


class TitanPort(Adapter):
    trusted = True
    name: str
    parameters: Collection[str]
    without_effect: Collection[str] = ()
    """Parameters that tune Titan's logging or its sockets, and that no test can observe."""

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self.network = port.environment.network
        self._incoming = {each.short_name: each for each in port.incoming}
        # Titan only warns too, since an entry for *.* reaches ports of every kind.
        for each in port.settings:
            if each not in self.parameters and each not in self.without_effect:
                self.warn(f"not supported: the parameter {each}, which is left aside")

    def warn(self, text: str) -> None:
        self.port.environment.log(f"warning: {self.name}: {text}")

    def choice(self, parameter: str, *choices: str) -> str:
        """One of the choices, which are in lower case. The first is the default."""
        given = self.port.settings.get(parameter, choices[0])
        if given.lower() not in choices:
            raise PluginError(
                f"not supported: {parameter} := {given!r} for {self.name};"
                f" it can be {', '.join(choices)}"
            )
        return given.lower()

    def number(self, parameter: str, default: int, most: int = 65535) -> int:
        given = self.port.settings.get(parameter, str(default)).strip()
        if given == str(default):
            return default
        if not (given.isascii() and given.isdigit() and len(given) < 12 and int(given) <= most):
            raise PluginError(f"{parameter} of {self.name} is a number up to {most}, not {given!r}")
        return int(given)

    def address(self, host: str, port: int, like: str | None = None) -> SocketAddress:
        """Resolved to the IP version of `like`, or else to IPv4 if the host has it."""
        if not 0 <= port <= 65535:
            raise PluginError(f"{port} is not a port number")
        wants_ipv6 = ":" in (like or "")
        return min(self.network.resolve(host), key=lambda each: (":" in each) != wants_ipv6), port

    def local_address(
        self, host: str | None, port: int, remote: SocketAddress | None = None
    ) -> SocketAddress:
        """Where Titan would take every interface, this takes the peer's, or else loopback."""
        host = host or (self.network.source_for(remote[0]) if remote else LOOPBACK)
        return self.address(host, port, remote[0] if remote else None)

    def incoming(self, name: str) -> Type:
        if name not in self._incoming:
            raise PluginError(f"not supported: a port type {self.name} that cannot receive {name}")
        return self._incoming[name]

    def deliver(
        self, name: str, value: Any, packet: Packet | None = None, sender: Any = None
    ) -> None:
        of, address = self.incoming(name), self.port.address_type
        sender = fitted(sender, address) if address and sender is not None else None
        self.port.deliver(fitted(value, of), of.name, sender=sender, packet=packet)

    def trace(
        self,
        sent: bool,
        transport: str,
        local: SocketAddress,
        remote: SocketAddress,
        data: bytes,
        label: str = "",
    ) -> Packet:
        ends = (local, remote) if sent else (remote, local)
        packet = Packet(sent, transport, *ends, data, label or f"{len(data)} bytes")
        self.port.trace(packet)
        return packet

    def refusal(self, of: Type) -> PluginError:
        return PluginError(f"not supported: sending {of.short_name} through {self.name}")
