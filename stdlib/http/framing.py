"""One end of a connection: bytes to messages and back, by h11. No I/O."""

from http import HTTPStatus
from typing import NamedTuple

import h11

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.http.messages import Record, Url, body_of, header_lines, with_body

LARGEST_MESSAGE = 4 << 20
_BODILESS = (204, 304)


class Arrival(NamedTuple):
    message: Record
    data: bytes


class Malformed(NamedTuple):
    reason: str
    data: bytes
    status: int
    """What a server should answer."""


class Framer:
    def __init__(self, *, is_server: bool) -> None:
        self._h11 = h11.Connection(h11.SERVER if is_server else h11.CLIENT)
        self._data = bytearray()
        """Everything since the last whole message."""
        self._message: Record = {}
        self._body = bytearray()

    def feed(self, data: bytes) -> None:
        """No bytes mean that the stream has ended."""
        self._data += data
        self._h11.receive_data(data)

    def read(self) -> Arrival | Malformed | None:
        """The next message. A server's next request waits until the last one is answered."""
        if len(self._data) > LARGEST_MESSAGE:
            reason = f"it is longer than the limit of {LARGEST_MESSAGE} bytes"
            return Malformed(reason, bytes(self._data), 413)
        try:
            while True:
                event = self._h11.next_event()
                if isinstance(event, h11.Request | h11.Response):
                    self._message, self._body = _read_head(event), bytearray()
                elif isinstance(event, h11.Data):
                    self._body += event.data
                elif isinstance(event, h11.EndOfMessage):
                    return self._finish(_read_headers(event))
                elif not isinstance(event, h11.InformationalResponse):
                    return None
        except h11.RemoteProtocolError as error:
            reason = str(error).replace("bytearray", "")[:200]
            return Malformed(reason, bytes(self._data), error.error_status_hint)

    def _finish(self, trailers: list[Record]) -> Arrival:
        end = len(self._data) - len(self._h11.trailing_data[0])
        data, self._data = bytes(self._data[:end]), self._data[end:]
        message = {**self._message, "headers": self._message["headers"] + trailers}
        return Arrival(with_body(message, bytes(self._body)), data)

    def encourage(self) -> bytes:
        """100 Continue, if the client waits for it."""
        if not self._h11.they_are_waiting_for_100_continue:
            return b""
        event = h11.InformationalResponse(status_code=100, headers=[], reason="Continue")
        return self._h11.send(event) or b""

    def write_request(self, request: Record, url: Url) -> bytes:
        body = body_of(request)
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
