"""Whole messages. What decodes encodes again, in raw mode, to bytes that give the same value."""

from functools import lru_cache
from typing import Final, NamedTuple

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.bodies import content_type_for, read_body, write_body
from pyttcn.stdlib.sip.codec.framing import HEAD_TOO_LONG, declared_length, skip_line_ends
from pyttcn.stdlib.sip.codec.header_section import (
    LONGEST_CACHED,
    has_too_many_pieces,
    read_headers,
    undefined_header,
    unfold,
    write_headers,
)
from pyttcn.stdlib.sip.codec.headers import UNDEFINED, canonical
from pyttcn.stdlib.sip.codec.start_lines import (
    METHODS,
    method_name,
    read_start_line,
    write_start_line,
)
from pyttcn.stdlib.sip.codec.syntax import MalformedError, Record, is_token, to_bytes, to_text

REQUEST: Final = "SIP_Types.Request"
RESPONSE: Final = "SIP_Types.Response"
UNDECODABLE: Final = "SIP_Types.UndecodableMessage"

_REQUEST_TYPES = {f"{name}_E": (f"SIP_Types.{name}_Request", REQUEST) for name in METHODS}
METHOD_TYPES: Final = frozenset(types[0] for types in _REQUEST_TYPES.values())
_RESPONSE_TYPES = (RESPONSE,)
_read_usual_start_line = lru_cache(maxsize=256)(read_start_line)


class Decoded(NamedTuple):
    value: Record
    types: tuple[str, ...]
    """The types that it can be received as, the most specific first."""


def decode(data: bytes) -> Decoded:
    """Read a datagram, or a message that a `Framer` cut. This never raises."""
    return Decoded(*decode_prefix(data)[0])


def decode_prefix(data: bytes) -> tuple[tuple[Record, tuple[str, ...]], int]:
    """The parts of a `Decoded`, and where the message ends.

    If the data ends too soon, that is beyond the data.
    """
    start = skip_line_ends(data) if data[:1] == b"\r" else 0
    end = data.find(b"\r\n\r\n", start, start + limits.HEAD_BYTES)
    if end < 0:
        return _headless(data, start)
    first, _, section = to_text(data[start:end]).partition("\r\n")
    is_folded = "\n " in section or "\t" in section
    lines = (unfold(section) if is_folded else section).split("\r\n") if section else []
    size = len(data)
    # The header that an error is blamed on, and the offset that it counts from.
    blamed, base = None, start
    try:
        is_short = len(first) <= LONGEST_CACHED
        kind, line = _read_usual_start_line(first) if is_short else read_start_line(first)
        if len(lines) > limits.HEADER_LINES:
            reason = f"more than the limit of {limits.HEADER_LINES} header lines"
            raise MalformedError(reason, len(to_bytes(first)) + 2)
        if end > limits.SEPARATORS and has_too_many_pieces(first + section):
            reason = f"more than the limit of {limits.SEPARATORS} list elements and parameters"
            raise MalformedError(reason, 0)
        headers = read_headers(lines)
        if UNDEFINED in headers and section[0] in " \t":
            raise MalformedError("the first header line is indented", len(to_bytes(first)) + 2)
        message = {kind: line, "msgHeader": headers}

        # With no length, the body is the rest of the datagram (RFC 3261 clause 18.3).
        blamed, body_start = "Content-Length", end + 4
        if "contentLength" in headers:
            size = body_start + headers["contentLength"]["len"]
        if UNDEFINED in headers or size > len(data) or size > limits.MESSAGE_BYTES:
            _check_length(data[start:body_start], len(data) - body_start)
        if size > body_start:
            blamed, base = "Content-Type", body_start
            message["messageBody"] = read_body(data[body_start:size], headers)
    except MalformedError as error:
        size = size if size <= limits.MESSAGE_BYTES else len(data)
        return _undecodable(data, error.reason, base + error.offset, blamed), size
    if kind == "statusLine":
        return (message, _RESPONSE_TYPES), size
    return (message, _REQUEST_TYPES.get(line["method"], (REQUEST,))), size


def _check_length(head: bytes, available: int) -> None:
    length, offset = declared_length(head) or (available, len(head))
    if length > available:
        reason = f"Content-Length is {length}, but {available} bytes follow"
        raise MalformedError(f"the message is cut short: {reason}", offset)
    if len(head) + length > limits.MESSAGE_BYTES:
        reason = f"the message is longer than the limit of {limits.MESSAGE_BYTES} bytes"
        raise MalformedError(reason, offset)


def _headless(data: bytes, start: int) -> tuple[Decoded, int]:
    if len(data) - start >= limits.HEAD_BYTES:
        return _undecodable(data, HEAD_TOO_LONG, start + limits.HEAD_BYTES), len(data)
    first, line_end, _ = data[start:].partition(b"\r\n")
    try:
        read_start_line(to_text(first))
    except MalformedError as error:
        may_go_on = not line_end and b"\n" not in first
        reason = f"{error.reason}; the data ends in its first line" if may_go_on else error.reason
        return _undecodable(data, reason, start + error.offset), len(data) + may_go_on
    reason = "the message is cut short: no empty line ends the headers"
    return _undecodable(data, reason, len(data)), len(data) + 1


def _undecodable(data: bytes, reason: str, offset: int, header: str | None = None) -> Decoded:
    value = {"data": data, "reason": reason, "offset": offset}
    if header:
        value["header"] = header
    return Decoded(value, (UNDECODABLE,))


def encode(message: Record, raw: bool = False) -> bytes:
    """Write a `Request` or `Response`, or hand back the bytes of a `RawMessage`.

    Normally Content-Length is computed, a body with no Content-Type gets one, and a line break in
    a value is refused. With `raw`, nothing is added or refused; only a `len` of 0 is still replaced
    by the body's length (TS 34.229-3 clause 7.3.3.1).
    """
    if "data" in message:
        return bytes(message["data"])
    try:
        first = write_start_line(message)
        headers = message["msgHeader"]
        body = write_body(message["messageBody"], raw=raw) if "messageBody" in message else b""
        if raw:
            counted = headers.get("contentLength", {}).get("len") == 0
            if UNDEFINED in headers and "contentLength" in headers:
                headers = _with_length_first(headers, len(body))
                counted = counted and "contentLength" in headers
        else:
            counted = True
            _check_sendable(message, first)
            if "messageBody" in message:
                headers = _with_content_type(headers, message["messageBody"])
        if counted and "contentLength" in headers:
            headers = headers.copy()
            del headers["contentLength"]
        last = f"Content-Length: {len(body)}\r\n" if counted else ""
        return to_bytes(f"{first}\r\n{write_headers(headers, raw=raw)}{last}\r\n") + body
    except UnicodeEncodeError as error:
        character = ord(error.object[error.start])
        raise PluginError(f"the message holds U+{character:X}, which UTF-8 cannot carry") from None


def _with_length_first(headers: Record, size: int) -> Record:
    """A Content-Length that came as the second one stays the second."""
    undefined = headers[UNDEFINED]
    if not any("fault" in e and canonical(e["headerName"]) == "content-length" for e in undefined):
        return headers
    first = undefined_header("Content-Length", str(headers["contentLength"]["len"] or size))
    others = {field: value for field, value in headers.items() if field != "contentLength"}
    return {**others, UNDEFINED: [first, *undefined]}


def _check_sendable(message: Record, first: str) -> None:
    if "\n" in first or "\r" in first:
        raise PluginError("the start line holds a line break; only raw mode can send it")
    line = message.get("requestLine")
    if line and line["method"] == "UNKNOWN_METHOD_E" and not is_token(method_name(message)):
        raise PluginError("UNKNOWN_METHOD_E needs the method's name in extensionMethod")
    for each in message["msgHeader"].get(UNDEFINED, ()):
        if canonical(each["headerName"]) == "content-length":
            raise PluginError("Content-Length is computed; only raw mode can send another")


def _with_content_type(headers: Record, body: Record) -> Record:
    for each in headers.get(UNDEFINED, ()):
        if canonical(each["headerName"]) == "content-type":
            return headers
    given = headers.get("contentType")
    needed = content_type_for(body, given)
    return headers if needed is given else {**headers, "contentType": needed}


def label(message: Record) -> str:
    """A few words for a log or a ladder diagram."""
    if line := message.get("statusLine"):
        return f"{line['statusCode']} {line['reasonPhrase']}".rstrip()
    if "requestLine" in message:
        return method_name(message)
    size = len(message["data"])
    return f"{size} undecodable bytes" if "reason" in message else f"{size} raw bytes"
