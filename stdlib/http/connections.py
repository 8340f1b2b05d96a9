"""Connections in either role. Whatever goes wrong on one reaches the test as an HttpFailure."""

from collections.abc import Callable

from pyttcn.interpreter.plugin import MappedPort, Packet, Stream, format_address
from pyttcn.stdlib.http.framing import Arrival, Framer, Malformed, usual_reason
from pyttcn.stdlib.http.messages import Record, Url, label
from pyttcn.stdlib.transport.backlog import FULL, Backlog

_ORDERLY_ENDS = ("closed by the peer", "connection reset by peer")


class Connection:
    stream: Stream
    is_server: bool

    def __init__(
        self,
        port: MappedPort,
        number: int,
        secure: bool,
        ended: Callable[[int], object],
        backlog: Backlog,
    ) -> None:
        self._port = port
        self._number = number
        self._transport = "TLS" if secure else "TCP"
        self._ended = ended
        self._backlog = backlog
        self._framer = Framer(is_server=self.is_server)

    def explain_silence(self) -> str | None:
        peer = format_address(self.stream.remote)
        if self._framer.unfinished:
            return f"only {self._framer.unfinished} bytes of a message have come from {peer}"
        return None if self.is_server else f"a request to {peer} is unanswered"

    def _next(self) -> Arrival | Malformed | None:
        found = self._framer.read()
        has_room = self._backlog.allows(self, self._framer.unfinished)
        return found if found or has_room else self._framer.refuse(FULL, 503)

    def close(self) -> None:
        self.stream.close()
        self._backlog.forget(self)
        self._ended(self._number)

    def _transmit(self, data: bytes, message: Record) -> None:
        stream = self.stream
        stream.send(data)
        self._port.trace(
            Packet(True, self._transport, stream.local, stream.remote, data, label(message))
        )

    def _hand_up(self, value: Record, kind: str, data: bytes, words: str) -> None:
        stream, packet = self.stream, None
        if data:
            packet = Packet(False, self._transport, stream.remote, stream.local, data, words)
            self._port.trace(packet)
        sender = format_address(stream.remote)
        self._port.deliver(value, f"HTTP.{kind}", sender=sender, packet=packet)

    def _deliver(self, arrival: Arrival) -> None:
        message = {**arrival.message, "connection": self._number}
        kind = "HttpRequest" if self.is_server else "HttpResponse"
        self._hand_up(message, kind, arrival.data, label(message))

    def _fail(self, what: str, cause: str, data: bytes = b"") -> None:
        reason = f"{what} {format_address(self.stream.remote)} over {self._transport}: {cause}"
        self._hand_up({"reason": reason, "data": data}, "HttpFailure", data, "not HTTP")


class ClientConnection(Connection):
    """It carries one request."""

    is_server = False

    def write(self, request: Record, url: Url) -> bytes:
        return self._framer.write_request(request, url)

    def start(self, stream: Stream, data: bytes, request: Record) -> None:
        self.stream = stream
        self._transmit(data, request)

    def received(self, data: bytes) -> None:
        self._framer.feed(data)
        if (found := self._next()) is not None:
            self._conclude(found)

    def closed(self, cause: str) -> None:
        self._framer.feed(b"")
        found = self._framer.read()
        if isinstance(found, Arrival) and cause == _ORDERLY_ENDS[0]:  # a body with no length
            self._conclude(found)
        else:
            data = found.data if found else b""
            self._fail("no whole response from" if data else "no response from", cause, data)
            self.close()

    def _conclude(self, found: Arrival | Malformed) -> None:
        if isinstance(found, Arrival):
            self._deliver(found)
        else:
            self._fail("a malformed HTTP response from", found.reason, found.data)
        self.close()


class ServerConnection(Connection):
    is_server = True
    awaits_response = False

    def received(self, data: bytes) -> None:
        self._framer.feed(data)
        self._read()

    def closed(self, cause: str) -> None:
        self._framer.feed(b"")
        found = None if self.awaits_response else self._framer.read()
        if found is not None:
            self._fail("no whole request from", cause, found.data)
        elif cause not in _ORDERLY_ENDS:
            self._fail("a failed connection from", cause)
        self.close()

    def respond(self, response: Record) -> None:
        self._write(response)
        self.awaits_response = False
        if self._framer.start_again():
            self._read()
        else:
            self.close()

    def _write(self, response: Record) -> None:
        response = {**response, "reason": response["reason"] or usual_reason(response["status"])}
        self._transmit(self._framer.write_response(response), response)

    def _read(self) -> None:
        found = self._next()
        if isinstance(found, Arrival):
            self.awaits_response = True
            self._deliver(found)
        elif isinstance(found, Malformed):
            self._fail("a malformed HTTP request from", found.reason, found.data)
            closing = {"name": "Connection", "text": "close"}
            self._write({"status": found.status, "reason": "", "headers": [closing]})
            self.close()
        elif encouragement := self._framer.encourage():
            self._transmit(encouragement, {"status": 100, "reason": "Continue"})
