"""One end of a WebSocket with the subprotocol sip (RFC 6455, RFC 7118 clause 4). No I/O.

How the bytes arrive makes no difference. Whatever the peer does wrong sets `ended`.
"""

import re
from http import HTTPStatus

import h11
from wsproto import ConnectionType, events
from wsproto.frame_protocol import CloseReason, FrameProtocol, Opcode, ParseFailed
from wsproto.handshake import H11Handshake
from wsproto.utilities import ProtocolError, RemoteProtocolError

from pyttcn.stdlib.sip.codec.limits import MESSAGE_BYTES
from pyttcn.stdlib.sip.transport.hops import Upgrade

HANDSHAKE_BYTES = 16 << 10
_SUBPROTOCOL = "sip"
_find_empty_line = re.compile(rb"\n\r?\n").search


class WebSocket:
    def __init__(self, upgrade: Upgrade, *, is_client: bool) -> None:
        self.has_opened = False
        self.ended: str | None = None
        self.has_failed = False
        """Whether it ended in another way than by a Close frame."""
        self._upgrade = upgrade
        self._is_client = is_client
        self._handshake = H11Handshake(
            ConnectionType.CLIENT if is_client else ConnectionType.SERVER
        )
        self._frames = FrameProtocol(is_client, [])
        self._buffer = bytearray()
        """The handshake so far, and then the fragments of a message."""
        self._output = bytearray()
        if is_client:
            origin = [(b"Origin", upgrade.origin.encode())] if upgrade.origin else []
            request = events.Request(upgrade.host, upgrade.path or "/", [], origin, [_SUBPROTOCOL])
            self._output += self._handshake.send(request)

    @property
    def unfinished(self) -> int:
        return len(self._buffer)

    def take_output(self) -> bytes:
        """The handshake and the control frames that are due."""
        output = bytes(self._output)
        self._output.clear()
        return output

    def frame(self, message: bytes) -> bytes:
        """Clause 4.2 of RFC 7118: as text, unless it is not UTF-8."""
        try:
            return bytes(self._frames.send_data(message.decode()))
        except UnicodeDecodeError:
            return bytes(self._frames.send_data(message))

    def close(self, cause: str, code: CloseReason = CloseReason.NORMAL_CLOSURE) -> None:
        if self.ended is None:
            self.ended = cause
            self._buffer.clear()
            if self.has_opened:
                self._output += self._frames.close(code)

    def feed(self, data: bytes) -> list[bytes]:
        """The messages that these bytes complete. One that is too long is cut, and is the last."""
        messages: list[bytes] = []
        if not (self.has_opened or self.ended):
            data = self._feed_handshake(data)
        if self.has_opened and not self.ended:
            self._frames.receive_bytes(data)
            try:
                self._read_frames(messages)
            except ParseFailed as error:
                is_text = error.code is CloseReason.INVALID_FRAME_PAYLOAD_DATA
                fault = "its text is not UTF-8" if is_text else error
                self._fail(f"closed here, because a WebSocket frame is bad: {fault}", error.code)
        return messages

    def _read_frames(self, messages: list[bytes]) -> None:
        for frame in self._frames.received_frames():
            payload = frame.payload
            if isinstance(payload, tuple):
                code, reason = payload
                why = f" {int(code)}" if code is not CloseReason.NO_STATUS_RCVD else ""
                why += f" {reason!r}" if reason else ""
                self.close("closed by the peer" + (why and f", with the WebSocket status{why}"))
                return
            data = payload.encode() if isinstance(payload, str) else payload
            if frame.opcode is Opcode.PING:
                self._output += self._frames.pong(data)
            elif frame.opcode is not Opcode.PONG:
                self._buffer += data
                if len(self._buffer) > MESSAGE_BYTES:
                    messages.append(bytes(self._buffer[: MESSAGE_BYTES + 1]))
                    cause = f"a message is longer than the limit of {MESSAGE_BYTES} bytes"
                    self._fail(f"closed here, because {cause}", CloseReason.MESSAGE_TOO_BIG)
                    return
                if frame.message_finished:
                    messages.append(bytes(self._buffer))
                    self._buffer.clear()

    def _fail(self, cause: str, code: CloseReason = CloseReason.PROTOCOL_ERROR) -> None:
        self.has_failed = True
        self.close(cause, code)

    # ---- The opening handshake

    def _feed_handshake(self, data: bytes) -> bytes:
        """Returns what follows it."""
        buffer, searched = self._buffer, max(len(self._buffer) - 2, 0)
        buffer += data
        start = b"HTTP/" if self._is_client else b"GET "
        if not start.startswith(buffer[: len(start)]):
            kind = "TLS" if buffer[0] in b"\x15\x16" else repr(_first_line(buffer))
            self._refuse(f"the peer sent {kind} in its place")
        elif found := _find_empty_line(buffer, searched, HANDSHAKE_BYTES):
            head, rest = bytes(buffer[: found.end()]), bytes(buffer[found.end() :])
            buffer.clear()
            self._read_handshake(head)
            return rest
        elif len(buffer) >= HANDSHAKE_BYTES:
            self._refuse(f"it is longer than the limit of {HANDSHAKE_BYTES} bytes", 431)
        return b""

    def _read_handshake(self, head: bytes) -> None:
        try:
            self._handshake.receive_data(head)
            event = next(self._handshake.events(), None)
            if isinstance(event, events.Request):
                self._answer(event)
            elif not isinstance(event, events.AcceptConnection):
                status = _first_line(head).partition(" ")[2]
                self._refuse(f"GET {self._upgrade.path or '/'} was answered with {status!r}")
            elif event.subprotocol != _SUBPROTOCOL:
                self._refuse("the server did not agree to the subprotocol sip")
            else:
                self.has_opened = True
        except RemoteProtocolError as error:
            status_code = getattr(error.event_hint, "status_code", 400)
            fault = "the version is not 13" if status_code == 426 else str(error)
            self._refuse(fault[:1].lower() + _printable(fault[1:]), status_code)
        except (ProtocolError, h11.ProtocolError, UnicodeError):
            self._refuse("bad HTTP message")

    def _answer(self, request: events.Request) -> None:
        path, asked = self._upgrade.path, request.target.partition("?")[0]
        if path and asked != path.partition("?")[0]:
            self._refuse(f"the client asked for {_printable(asked)}, not for {path}", 404)
        elif _SUBPROTOCOL not in request.subprotocols:
            self._refuse("the client did not offer the subprotocol sip")
        else:
            self._output += self._handshake.send(events.AcceptConnection(_SUBPROTOCOL))
            self.has_opened = True

    def _refuse(self, fault: str, status: int = 400) -> None:
        if not self._is_client:
            version = "Sec-WebSocket-Version: 13\r\n" if status == 426 else ""
            head = f"HTTP/1.1 {status} {HTTPStatus(status).phrase}\r\n{version}"
            self._output += f"{head}Connection: close\r\nContent-Length: 0\r\n\r\n".encode()
        self._fail(f"the WebSocket handshake failed: {fault}")


def _first_line(data: bytes | bytearray) -> str:
    return data[:80].splitlines()[0].decode("ascii", "replace")


def _printable(text: str) -> str:
    return re.sub(r"[^ -~]", "?", text[:80])
