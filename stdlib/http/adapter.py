"""The adapter behind `with { extension "adapter http" }`."""

from functools import partial
from itertools import islice
from typing import Any

from pyttcn.interpreter.plugin import (
    Adapter,
    Listener,
    MappedPort,
    PluginError,
    Stream,
    Tls,
    Type,
    format_address,
    parse_address,
)
from pyttcn.stdlib.http.connections import ClientConnection, Connection, ServerConnection
from pyttcn.stdlib.http.functions import LISTENING
from pyttcn.stdlib.http.messages import Record, label, read_url
from pyttcn.stdlib.transport.backlog import Backlog
from pyttcn.stdlib.transport.endpoints import ipv4_first

_SETTINGS = ("certificate", "key", "ca_file", "verify", "server_name")
_MOST_NOTES = 4


class HttpAdapter(Adapter):
    trusted = True

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self._settings: dict[str, str] = {}
        self._listeners: list[Listener] = []
        self._connections: dict[int, Connection] = {}
        self._backlog = Backlog()
        self._numbered = 0

    def map(self, *arguments: Any) -> None:
        for name, text in self.port.settings.items():
            self._set(name, text)

    def unmap(self, *arguments: Any) -> None:
        for listener in self._listeners:
            listener.close()
        for connection in list(self._connections.values()):
            connection.close()

    def send(self, value: Any, of: Type, to: Any) -> None:
        if "method" in value:
            self._request(value, to)
        elif "status" in value:
            self._respond(value)
        elif "local" in value:
            self._listen(value["local"], value["secure"])
        else:
            self._set(value["name"], value["text"])

    def explain_silence(self) -> str | None:
        parts = [f"the port listens at {format_address(each.local)}" for each in self._listeners]
        notes = (each.explain_silence() for each in self._connections.values())
        parts += islice(filter(None, notes), _MOST_NOTES)
        return "; ".join(parts) or None

    def _set(self, name: str, text: str) -> None:
        if name not in _SETTINGS:
            known = ", ".join(_SETTINGS)
            raise PluginError(f"an HTTP port has no setting {name!r}; it has {known}")
        if name == "verify" and text not in ("true", "false"):
            raise PluginError(f"the HTTP port's verify must be true or false, not {text!r}")
        self._settings[name] = text

    def _tls(self, host: str | None) -> Tls:
        given = self._settings.get
        verify, name = given("verify") != "false", given("server_name") or host
        return Tls(given("certificate"), given("key"), given("ca_file"), verify, name)

    def _listen(self, local: str, secure: bool) -> None:
        environment, tls = self.port.environment, self._tls(None) if secure else None
        address = ipv4_first(environment.network, parse_address(local))
        listener = environment.network.listen(address, partial(self._accept, secure), tls)
        self._listeners.append(listener)
        environment.shared.setdefault(LISTENING, []).append(format_address(listener.local))

    def _accept(self, secure: bool, stream: Stream) -> ServerConnection:
        self._numbered += 1
        connection = ServerConnection(
            self.port, self._numbered, secure, self._connections.pop, self._backlog
        )
        connection.stream = stream
        self._connections[self._numbered] = connection
        return connection

    def _request(self, request: Record, to: str | None) -> None:
        network, url = self.port.environment.network, read_url(request["target"])
        self._numbered += 1
        connection = ClientConnection(
            self.port, self._numbered, url.secure, self._connections.pop, self._backlog
        )
        data = connection.write(request, url)
        remote = ipv4_first(network, (url.host, url.port) if to is None else parse_address(to))
        tls = self._tls(url.host) if url.secure else None
        stream = network.connect((network.source_for(remote[0]), 0), remote, connection, tls)
        self._connections[self._numbered] = connection
        connection.start(stream, data, request)

    def _respond(self, response: Record) -> None:
        number = response.get("connection", 0)
        connection = self._connections.get(number)
        if isinstance(connection, ServerConnection) and connection.awaits_response:
            connection.respond(response)
        elif connection is None and 0 < number <= self._numbered:
            self.port.environment.log(f"HTTP {label(response)} was not sent: the client has gone")
        else:
            raise PluginError("no request awaits this response: give it its request's connection")
