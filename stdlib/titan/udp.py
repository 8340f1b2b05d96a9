"""The port UDPasp_PT: one socket in basic mode, or those that the test opens in advanced mode."""

from itertools import count
from typing import Any

from pyttcn.interpreter.plugin import (
    DatagramSocket,
    MappedPort,
    PluginError,
    SocketAddress,
    Type,
    format_address,
)
from pyttcn.stdlib.titan.ports import TitanPort
from pyttcn.stdlib.titan.values import Record

_BASIC = -1
"""The id of the one socket in basic mode."""


class UdpPort(TitanPort):
    name = "UDPasp_PT"
    parameters = ("localIPAddr", "localPort", "mode", "broadcast")
    without_effect = ("debugging",)

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self._sockets: dict[int, DatagramSocket] = {}
        self._peers: dict[int, Record] = {}
        self._failure: str | None = None

    def map(self, *arguments: Any) -> None:
        self.choice("broadcast", "disabled")
        if self.choice("mode", "basic", "normal", "advanced") != "advanced":
            host = self.port.settings.get("localIPAddr")
            self._bind(_BASIC, self.local_address(host, self.number("localPort", 50000)))

    def unmap(self, *arguments: Any) -> None:
        while self._sockets:
            self._sockets.popitem()[1].close()

    def send(self, value: Any, of: Type, to: Any) -> None:
        if of.short_name == "ASP_UDP":
            if _BASIC not in self._sockets:
                raise PluginError("ASP_UDP needs the basic mode; send ASP_UDP_message")
            self._send(self._sockets[_BASIC], value["data"], value["addressf"], value["portf"])
        elif of.short_name == "ASP_UDP_message":
            self._send_message(value)
        elif of.short_name == "ASP_UDP_open":
            self._open(value)
        elif of.short_name == "ASP_UDP_close":
            self._socket(value["id"]).close()
            del self._sockets[value["id"]], self._peers[value["id"]]
        else:
            raise self.refusal(of)

    def explain_silence(self) -> str | None:
        addresses = ", ".join(format_address(each.local) for each in self._sockets.values())
        return self._failure or (f"listening on {addresses}" if addresses else "no socket is open")

    def _socket(self, number: int) -> DatagramSocket:
        if number not in self._peers:
            raise PluginError(f"no socket with the id {number} is open")
        return self._sockets[number]

    def _open(self, wanted: Record) -> None:
        number = next(each for each in count() if each not in self._sockets)
        remote = self.address(wanted["remote_addr"], 0) if "remote_addr" in wanted else None
        local = self.local_address(wanted.get("local_addr"), wanted.get("local_port", 0), remote)
        host, port = self._bind(number, local).local
        self._peers[number] = wanted
        self.deliver("ASP_UDP_open_result", {"local_addr": host, "local_port": port, "id": number})

    def _send_message(self, message: Record) -> None:
        socket = None
        if "id" in message:
            socket = self._socket(message["id"])
            # A socket keeps the last address that it was given.
            message = self._peers[message["id"]] = {**self._peers[message["id"]], **message}
        if "remote_addr" not in message or "remote_port" not in message:
            raise PluginError("ASP_UDP_message needs remote_addr and remote_port")
        remote = message["remote_addr"], message["remote_port"]
        if socket:
            self._send(socket, message["data"], *remote)
            return
        local = self.local_address(None, 0, self.address(*remote))
        socket = self.network.bind(local, lambda *_: None, self._failed)
        try:
            self._send(socket, message["data"], *remote)
        finally:
            socket.close()

    def _send(self, socket: DatagramSocket, data: bytes, host: str, port: int) -> None:
        remote = self.address(host, port, socket.local[0])
        self.trace(True, "UDP", socket.local, remote, data)
        socket.send(data, remote)

    def _bind(self, number: int, local: SocketAddress) -> DatagramSocket:
        def received(data: bytes, source: SocketAddress) -> None:
            packet = self.trace(False, "UDP", socket.local, source, data)
            host, port = source
            if number == _BASIC:
                self.deliver("ASP_UDP", {"data": data, "addressf": host, "portf": port}, packet)
            else:
                message = {"data": data, "remote_addr": host, "remote_port": port, "id": number}
                self.deliver("ASP_UDP_message", message, packet)

        socket = self._sockets[number] = self.network.bind(local, received, self._failed)
        return socket

    def _failed(self, destination: SocketAddress, cause: str) -> None:
        self._failure = f"{format_address(destination)}: {cause}"
