"""The adapter of IPL4asp_PT."""

import errno
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from pyttcn.interpreter.plugin import (
    DatagramSocket,
    MappedPort,
    NoRouteError,
    PluginError,
    PortInUseError,
    SocketAddress,
    Stream,
    Tls,
    Type,
    can_suspend,
    format_address,
    suspend,
)
from pyttcn.stdlib.titan.ipl4 import options
from pyttcn.stdlib.titan.ipl4.connections import TRANSPORTS, Connection, Measure, PortError
from pyttcn.stdlib.titan.ports import TitanPort
from pyttcn.stdlib.titan.values import Record
from pyttcn.stdlib.transport.backlog import FULL, Backlog

_POLL_SECONDS = 0.001
_INVALID = "ERROR_INVALID_INPUT_PARAMETER"


class _Receiver(NamedTuple):
    received: Callable[[bytes], None]
    closed: Callable[[str], None]


class Ipl4Port(TitanPort):
    name = "IPL4asp_PT"
    parameters = options.PARAMETERS
    without_effect = options.WITHOUT_EFFECT

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self.connections: dict[int, Connection] = {}
        self.measure: Measure | None = None
        self.last_measure: Measure | None = None
        self.tells_results = self._is_on("extendedPortEvents")
        self._count = 0
        self._backlog = Backlog()
        self._host = port.settings.get("defaultListeningHost", "")
        self._port = self.number("defaultListeningPort", 9999)
        self._is_lazy = self._is_on("lazy_conn_id_handling")
        self._blocks = not self._is_on("pureNonBlocking")
        self._verifies = self._is_on("ssl_verify_certificate")
        self._confirms = self.choice("connId_release_mode", "normal", "confirmed") == "confirmed"
        self._failure: str | None = None

    def _is_on(self, parameter: str) -> bool:
        return self.choice(parameter, "no", "yes") == "yes"

    def map(self, *arguments: Any) -> None:
        self.choice("broadcast", "disabled")
        self.choice("useExtendedResult", "no")
        behaviour = self.choice("map_behavior", "none", "connect", "listen")
        protocol = self.choice("map_protocol", "tcp", "udp", "tls").replace("tls", "ssl")
        if behaviour == "listen":
            self.listen("", -1, protocol, [])
        elif behaviour == "connect":
            if not {"RemoteHost", "RemotePort"} <= self.port.settings.keys():
                raise PluginError('map_behavior := "connect" needs RemoteHost and RemotePort')
            remote = self.port.settings["RemoteHost"], self.number("RemotePort", 0)
            self.connect(remote, ("", -1), -1, protocol, [])

    def unmap(self, *arguments: Any) -> None:
        while self.connections:
            connection = self.connections.popitem()[1]
            connection.ended = "the port was unmapped"
            connection.socket.close()

    def explain_silence(self) -> str | None:
        return self._failure or (None if self.connections else "the port has no connection")

    def connection(self, number: int, protocol: Record | None = None) -> Connection:
        if number == -1 and self._is_lazy and len(self.connections) == 1:
            number = next(iter(self.connections))
        if number not in self.connections:
            raise PortError(_INVALID, f"there is no connection {number}")
        connection = self.connections[number]
        if protocol and protocol.keys().isdisjoint(("unspecified", connection.protocol)):
            raise PortError(_INVALID, f"the connection {number} is for {connection.protocol}")
        return connection

    def event(self, kind: str, content: Record) -> None:
        self.deliver("ASP_Event", {kind: content})

    # ---- Opening and closing

    def _new(self, protocol: str) -> Connection:
        if protocol not in TRANSPORTS:
            raise PluginError(f"not supported: {protocol} on {self.name}")
        self._count += 1
        return Connection(self._count, protocol, self.measure, self.last_measure)

    def _resolved(self, host: str, port: int, like: str | None = None) -> SocketAddress:
        if not 0 <= port <= 65535:
            raise PortError(_INVALID, f"{port} is not a port number")
        addresses, problem = self._looked_up(host)
        if not addresses:
            raise PortError("ERROR_HOSTNAME", problem)
        return min(addresses, key=lambda each: (":" in each) != (":" in (like or ""))), port

    def _looked_up(self, host: str) -> tuple[Any, ...]:
        if can_suspend():
            return suspend(partial(self.network.look_up, host))
        return self.network.resolve(host), ""

    def _local(self, host: str, port: int, remote: SocketAddress | None = None) -> SocketAddress:
        host = host or self.local_address(self._host, 0, remote)[0]
        return self._resolved(host, port, remote[0] if remote else None)

    def _tls(self, protocol: str, given: list[Record], server: str | None) -> Tls | None:
        options.check(given, opens=True)
        if protocol != "ssl":
            return None
        return options.tls_of(self.port.settings, given, self._verifies, server)

    def listen(self, host: str, port: int, protocol: str, given: list[Record]) -> Connection:
        connection, tls = self._new(protocol), self._tls(protocol, given, None)
        with _socket_errors():
            local = self._local(host, self._port if port == -1 else port)
            if protocol == "udp":
                received = partial(self._datagram, connection)
                connection.socket = self.network.bind(local, received, self._unreachable)
            else:
                accepted = partial(self._accepted, connection)
                connection.socket = self.network.listen(local, accepted, tls)
        self.connections[connection.number] = connection
        return connection

    def connect(
        self,
        remote: SocketAddress,
        local: SocketAddress,
        number: int,
        protocol: str,
        given: list[Record],
    ) -> Connection:
        tls = self._tls(protocol, given, remote[0])
        with _socket_errors():
            remote = self._resolved(*remote, local[0])
            local = self._local(local[0], 0 if local[1] == -1 else local[1], remote)
            if protocol == "udp":
                is_new = number <= 0
                connection = self.listen(*local, "udp", []) if is_new else self.connection(number)
                connection.remote = remote
                return self.connection(connection.number, {"udp": {}})
            connection = self._new(protocol)
            stream = self.network.connect(local, remote, self._receiver(connection), tls)
        connection.socket, connection.remote, connection.is_announced = stream, remote, False
        self.connections[connection.number] = connection
        if not self._blocks:
            self._when_settled(connection, stream, partial(self._announce, connection))
            return connection
        suspend(partial(self._when_settled, connection, stream))
        if not stream.is_up:
            raise _not_connected(connection)
        return connection

    def _when_settled(
        self, connection: Connection, stream: Stream, then: Callable[[], None]
    ) -> None:
        """A stream tells nobody that it has come up."""
        if stream.is_up or connection.ended:
            connection.is_announced = True
            then()
        else:
            again = partial(self._when_settled, connection, stream, then)
            self.port.environment.clock.call_later(_POLL_SECONDS, again)

    def _announce(self, connection: Connection) -> None:
        assert isinstance(connection.socket, Stream)
        is_up = connection.socket.is_up
        result = {"errorCode": "ERROR_AVAILABLE"} if is_up else _not_connected(connection).result
        self.event("result", {**result, "connId": connection.number})

    def close(self, connection: Connection) -> None:
        connection.ended = connection.ended or "it was closed"
        connection.socket.close()
        self._backlog.forget(connection)
        if self.connections.pop(connection.number, None) and self._confirms:
            self.deliver("ASP_ConnId_ReadyToRelease", {"connId": connection.number})

    # ---- Sending

    def send(self, value: Any, of: Type, to: Any) -> None:
        if of.short_name not in ("ASP_Send", "ASP_SendTo"):
            raise self.refusal(of)
        try:
            self.transmit(value)
        except PortError as error:
            self._failure = str(error)
            self.event("result", {**error.result, "connId": value["connId"]})

    def transmit(self, asp: Record) -> Connection:
        connection = self.connection(asp["connId"], asp.get("proto"))
        socket, remote, data = connection.socket, connection.remote, asp["msg"]
        if "remName" in asp and isinstance(socket, DatagramSocket):
            remote = self._resolved(asp["remName"], asp["remPort"], socket.local[0])
        if remote is None:
            raise PortError("ERROR_SOCKET", "it is not connected", errno.EDESTADDRREQ)
        self.trace(True, TRANSPORTS[connection.protocol], socket.local, remote, data)
        if isinstance(socket, DatagramSocket):
            socket.send(data, remote)
        elif isinstance(socket, Stream):
            socket.send(data)
        return connection

    # ---- Receiving

    def _arrived(self, connection: Connection, data: bytes, source: SocketAddress) -> None:
        transport = TRANSPORTS[connection.protocol]
        packet = self.trace(False, transport, connection.socket.local, source, data)
        ends = {**connection.description, "remName": source[0], "remPort": source[1]}
        self.deliver("ASP_RecvFrom", {**ends, "msg": data}, packet)

    def _datagram(self, connection: Connection, data: bytes, source: SocketAddress) -> None:
        if connection.remote in (None, source):
            self._arrived(connection, data, source)

    def _unreachable(self, destination: SocketAddress, cause: str) -> None:
        self._failure = f"{format_address(destination)}: {cause}"
        for number, each in self.connections.items():
            if each.protocol == "udp" and each.remote == destination:
                error = PortError("ERROR_SOCKET", cause, errno.ECONNREFUSED)
                self.event("result", {**error.result, "connId": number})

    def _receiver(self, connection: Connection) -> Any:
        return _Receiver(partial(self._received, connection), partial(self._closed, connection))

    def _accepted(self, listener: Connection, stream: Stream) -> Any:
        connection = self._new(listener.protocol)
        connection.socket, connection.remote = stream, stream.remote
        connection.measure, connection.last_measure = listener.measure, listener.last_measure
        connection.parent, connection.user_data = listener.number, listener.user_data
        self.connections[connection.number] = connection
        self.event("connOpened", connection.description)
        return self._receiver(connection)

    def _received(self, connection: Connection, data: bytes) -> None:
        connection.buffer += data
        problem = self._deliver_all(connection, connection.messages(self.port.call))
        if problem or not self._backlog.allows(connection, len(connection.buffer)):
            connection.buffer.clear()
            self._closed(connection, problem or FULL)

    def _deliver_all(self, connection: Connection, messages: Iterator[bytes]) -> str | None:
        assert connection.remote
        try:
            for message in messages:
                self._arrived(connection, message, connection.remote)
        except PortError as error:
            self.event("result", {**error.result, "connId": connection.number})
            return str(error)
        return None

    def _closed(self, connection: Connection, cause: str) -> None:
        assert connection.remote and isinstance(connection.socket, Stream)
        connection.ended = cause
        self._failure = f"{format_address(connection.remote)}: {cause}"
        if connection.is_announced or connection.socket.is_up:
            self._deliver_all(connection, connection.last_messages(self.port.call))
            self.event("connClosed", connection.description)
        else:
            del self.connections[connection.number]
        self.close(connection)


def _not_connected(connection: Connection) -> PortError:
    cause = connection.ended or ""
    return PortError("ERROR_SOCKET", cause, errno.ECONNREFUSED if "refused" in cause else errno.EIO)


@contextmanager
def _socket_errors() -> Iterator[None]:
    try:
        yield
    except PortInUseError as error:
        raise PortError("ERROR_SOCKET", str(error), errno.EADDRINUSE) from None
    except NoRouteError as error:
        raise PortError("ERROR_SOCKET", str(error), errno.ENETUNREACH) from None
