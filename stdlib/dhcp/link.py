"""A UDP port that can speak to a whole link, as DHCP must before a client has an address."""

from pyttcn.interpreter.plugin import PluginError, SocketAddress
from pyttcn.stdlib.transport.datagrams import UdpAdapter


class LinkAdapter(UdpAdapter):
    more_settings = ("interface",)
    wildcard: str
    group: str | None = None

    def open(self, local: SocketAddress) -> None:
        interface = self.settings.get("interface")
        if interface and local[0] != self.wildcard:
            raise PluginError(
                f"to hear the link {interface}, the {self.protocol} port's local host must be "
                f"{self.wildcard}, not {local[0]}"
            )
        super().open(local)
        if interface:
            self.sockets[0].join_link(interface, self.group)
