"""One end of a connection: bytes to messages and back, by h11. No I/O."""

from http import HTTPStatus
from typing import NamedTuple

import h11

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.http.messages import Record, Url, body_of, header_lines, with_body

LARGEST_MESSAGE = 4 << 20
LARGEST_HEAD = 64 << 10
"""The start line and the headers; also the trailers, and the line that begins a chunk."""
MOST_HEADERS = 512
MOST_CHUNKS = 65536
"""With the 1xx responses before a message."""
_SLICE = 1024
"""h11 gets this much at a time, so that a line is looked at before h11 parses it.

Its expressions take quadratic time over a run of white space.
"""
_BODILESS = (204, 304)


class Arrival(NamedTuple):
    message: Record
    data: bytes


class Malformed(NamedTuple):
    reason: str
    data: bytes
    status: int
    """What a server should answer."""


class _BeyondLimitError(Exception):
    def __init__(self, what: str, limit: int, unit: str, status: int) -> None:
        super().__init__(f"{what} more than the limit of {limit} {unit}")
        self.status = status


class Framer:
    def __init__(self, *, is_server: bool) -> None:
        self._h11 = h11.Connection(h11.SERVER if is_server else h11.CLIENT, LARGEST_MESSAGE)
        self._data = bytearray()
        """Everything since the last whole message."""
        self._given = 0
        """How much of that h11 has."""
        self._lines_start = 0
        """Where the lines begin whose end h11 awaits."""
        self._has_ended = False
        self._asked_for_head = False
        self._chunks = 0
        self._message: Record = {}
        self._body = bytearray()

    @property
    def unfinished(self) -> int:
        """How many bytes have come since the last whole message."""
        return len(self._data)

    def feed(self, data: bytes) -> None:
        """No bytes mean that the stream has ended."""
        self._data += data
        self._has_ended = not data

    def read(self) -> Arrival | Malformed | None:
        """The next message. A server's next request waits until the last one is answered."""
        try:
            if len(self._data) > LARGEST_MESSAGE:
                raise _BeyondLimitError("it has", LARGEST_MESSAGE, "bytes", 413)
            while True:
                event = self._next_event()
                if isinstance(event, h11.Request | h11.Response):
                    self._message, self._body = _read_head(event), bytearray()
                    self._check_length()
                elif isinstance(event, h11.EndOfMessage):
                    return self._finish(_read_headers(event))
                elif isinstance(event, h11.Data):
                    self._body += event.data
                    self._chunks += event.chunk_end
                elif isinstance(event, h11.InformationalResponse):
                    self._chunks += 1
                else:
                    return None
                if self._chunks > MOST_CHUNKS:
                    raise _BeyondLimitError("it has", MOST_CHUNKS, "chunks or 1xx responses", 413)
        except _BeyondLimitError as error:
            return self.refuse(str(error), error.status)
        except h11.RemoteProtocolError as error:
            return self.refuse(str(error).replace("bytearray", "")[:200], error.error_status_hint)

    def refuse(self, reason: str, status: int) -> Malformed:
        return Malformed(reason, bytes(self._data), status)

    def _next_event(self) -> object:
        while (event := self._h11.next_event()) is h11.NEED_DATA:
            awaited = self._given - self._lines_start
            if awaited >= LARGEST_HEAD:
                raise _BeyondLimitError("its headers have", LARGEST_HEAD, "bytes", 431)
            if awaited >= _SLICE and self._data[self._given - _SLICE : self._given].isspace():
                raise _BeyondLimitError("its headers have", _SLICE, "blanks in a row", 431)
            piece = self._data[self._given : self._given + min(_SLICE, LARGEST_HEAD - awaited)]
            if not (piece or self._has_ended):
                return event
            self._given += len(piece)
            self._h11.receive_data(bytes(piece))
        self._lines_start = self._given - len(self._h11.trailing_data[0])
        return event

    def _check_length(self) -> None:
        """A body that will be too long is refused before it comes."""
        lengths = header_lines(self._message["headers"], "content-length")
        has_body = not self._asked_for_head and self._message.get("status") not in _BODILESS
        if lengths and has_body and int(lengths[0]) > LARGEST_MESSAGE:
            raise _BeyondLimitError("it announces", LARGEST_MESSAGE, "bytes", 413)

    def _finish(self, trailers: list[Record]) -> Arrival:
        end = self._lines_start
        data = bytes(self._data[:end])
        del self._data[:end]
        self._given, self._lines_start, self._chunks = self._given - end, 0, 0
        message = {**self._message, "headers": self._message["headers"] + trailers}
        body, self._body = bytes(self._body), bytearray()
        return Arrival(with_body(message, body), data)

    def encourage(self) -> bytes:
        """100 Continue, if the client waits for it."""
        if not self._h11.they_are_waiting_for_100_continue:
            return b""
        event = h11.InformationalResponse(status_code=100, headers=[], reason="Continue")
        return self._h11.send(event) or b""

    def write_request(self, request: Record, url: Url) -> bytes:
        body, self._asked_for_head = body_of(request), request["method"] == "HEAD"
        has_length = body or request["method"] in ("PUT", "POST")
        headers = _write_headers(request, len(body) if has_length else None)
        if not header_lines(request["headers"], "host"):
            headers.insert(0, (b"Host", url.authority.encode()))
        try:
            head = h11.Request(method=request["method"], target=url.target, headers=headers)
            return self._write(head, body)
        except h11.LocalProtocolError as error:
            raise PluginError(f"the request is not valid HTTP: {error}") from None

    def write_response(self, response: Record) -> bytes:
        body, status, reason = body_of(response), response["status"], response["reason"]
        if not reason.isprintable():
            raise PluginError(f"the response is not valid HTTP: its reason is {reason!r}")
        headers = _write_headers(response, None if status in _BODILESS else len(body))
        try:
            head = h11.Response(status_code=status, headers=headers, reason=reason.encode())
            return self._write(head, b"" if self._message.get("method") == "HEAD" else body)
        except h11.LocalProtocolError as error:
            raise PluginError(f"the response is not valid HTTP: {error}") from None

    def _write(self, head: h11.Event, body: bytes) -> bytes:
        events = [head, *([h11.Data(body)] if body else []), h11.EndOfMessage()]
        return b"".join(self._h11.send(event) or b"" for event in events)

    def start_again(self) -> bool:
        """Make ready for another request, if the connection may carry one."""
        if self._h11.states != {h11.CLIENT: h11.DONE, h11.SERVER: h11.DONE}:
            return False
        self._h11.start_next_cycle()
        self._message = {}
        return True


def usual_reason(status: int) -> str:
    return next((each.phrase for each in HTTPStatus if each == status), "")


def _read_head(event: h11.Request | h11.Response) -> Record:
    headers = _read_headers(event)
    if isinstance(event, h11.Response):
        return {"status": event.status_code, "reason": _text(event.reason), "headers": headers}
    return {"method": event.method.decode(), "target": event.target.decode(), "headers": headers}


def _read_headers(event: h11.Request | h11.Response | h11.EndOfMessage) -> list[Record]:
    if len(event.headers) > MOST_HEADERS:
        raise _BeyondLimitError("it has", MOST_HEADERS, "headers", 431)
    return [{"name": name.decode(), "text": _text(text)} for name, text in event.headers]


def _text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _write_headers(message: Record, length: int | None) -> list[tuple[bytes, bytes]]:
    given = message["headers"]
    headers = [(each["name"].encode(), each["text"].encode(errors="replace")) for each in given]
    is_framed = header_lines(given, "content-length") or header_lines(given, "transfer-encoding")
    if length is not None and not is_framed:
        headers.append((b"Content-Length", str(length).encode()))
    return headers
