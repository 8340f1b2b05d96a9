"""`MessageBody`: the Content-Type chooses the alternative (TS 34.229-3 annex G.1)."""

from collections.abc import Callable

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.multipart import join_parts, split_parts
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.part_headers import as_message_header, as_part_header
from pyttcn.stdlib.sip.codec.summaries import read_summary, write_summary
from pyttcn.stdlib.sip.codec.syntax import (
    MalformedError,
    Record,
    is_token,
    quote,
    to_bytes,
    to_text,
    unquote,
)

_MEDIA_TYPES = {
    "sdpMessageBody": "application/sdp",
    "xmlBody": "application/xml",
    "mimeMessageBody": "multipart/mixed",
    "sipfrag": "message/sipfrag",
    "simpleMsgSummary": "application/simple-message-summary",
    "smsMessage": "application/vnd.3gpp.sms",
    "commonText": "text/plain",
    "commonBinary": "application/octet-stream",
}
_ALTERNATIVES = {media_type: name for name, media_type in _MEDIA_TYPES.items()} | {
    "text/xml": "xmlBody",
    "message/sip": "commonText",
    "message/cpim": "commonText",
    "application/json": "commonText",
    "application/mikey": "commonText",
    "application/dtmf": "commonText",
    "application/dtmf-relay": "commonText",
    "application/x-www-form-urlencoded": "commonText",
}
_USUAL_HEADERS: dict[str, Record] = {
    name: {"fieldName": "CONTENT_TYPE_E", "mediaType": media_type}
    for name, media_type in _MEDIA_TYPES.items()
}
_IN_PARTS = {
    "sipfrag": "commonText",
    "simpleMsgSummary": "commonText",
    "smsMessage": "commonBinary",
}
"""`MIME_Part_Body` has fewer alternatives."""


def _alternative(media_type: str) -> str:
    if media_type in _ALTERNATIVES:
        return _ALTERNATIVES[media_type]
    if media_type.startswith("multipart/"):
        return "mimeMessageBody"
    if media_type.endswith("+xml"):
        return "xmlBody"
    if media_type.startswith("text/") or media_type.endswith("+json"):
        return "commonText"
    return "commonBinary"


def is_xml_type(media_type: str) -> bool:
    return _alternative(media_type.lower()) == "xmlBody"


def read_body(data: bytes, headers: Record, depth: int = 0) -> Record:
    """Read a message's body, or at a `depth` above 0 a part's. Offsets count from its start."""
    content_type = headers.get("contentType")
    if _is_transformed(headers):
        return {"commonBinary": data}
    if content_type is None:
        # RFC 2046 clause 5.1 makes a part with no type plain text.
        name = "commonText" if depth else "commonBinary"
    else:
        name = _alternative(content_type["mediaType"].lower())
    if depth:
        name = _IN_PARTS.get(name, name)
    if name == "sdpMessageBody":
        return {name: to_text(data)}
    if name == "mimeMessageBody":
        boundary = unquote(find(headers["contentType"].get("mediaParams"), "boundary") or "")
        value = _read_multipart(data, boundary, depth)
        return {name: _keep_spelling(value, data, _write_multipart(value, True, _write_unchanged))}
    if name == "simpleMsgSummary":
        value = read_summary(data)
        return {name: _keep_spelling(value, data, write_summary(value, True))}
    if name in ("smsMessage", "commonBinary"):
        return {name: data}
    try:
        return {name: data.decode()}
    except UnicodeDecodeError:
        return {"commonBinary": data}


def _is_transformed(headers: Record) -> bool:
    """Whether the bytes are compressed or armoured, and so not yet what their type says."""
    if "contentEncoding" in headers:
        codings = headers["contentEncoding"]["contentCoding"]
        if any(coding.lower() != "identity" for coding in codings):
            return True
    transfer = headers.get("contentTransferEncoding")
    return transfer is not None and transfer["mechanism"].lower() not in ("7bit", "8bit", "binary")


def _keep_spelling(value: Record, data: bytes, written: bytes) -> Record:
    return value if written == data else {**value, "asReceived": data}


def _write_unchanged(body: Record, raw: bool) -> bytes:
    """Write a part that was just read. Checking `asReceived` would double each depth's work."""
    if inner := body.get("mimeMessageBody"):
        return inner.get("asReceived") or _write_multipart(inner, raw, _write_unchanged)
    return write_body(body, raw)


def _read_multipart(data: bytes, boundary: str, depth: int) -> Record:
    if depth >= limits.BODY_DEPTH:
        raise MalformedError(f"the body nests deeper than the limit of {limits.BODY_DEPTH}", 0)
    parts = []
    for headers, content, offset in split_parts(data, boundary):
        try:
            body = read_body(content, headers, depth + 1)
        except MalformedError as error:
            raise MalformedError(error.reason, offset + error.offset) from None
        parts.append({"header": as_part_header(headers), "body": body})
    return {"boundary": boundary, "mimePartList": parts}


def write_body(body: Record, raw: bool) -> bytes:
    ((name, value),) = body.items()
    if isinstance(value, str):
        return to_bytes(value)
    if isinstance(value, bytes):
        return value
    if name == "simpleMsgSummary":
        return _as_received(value, read_summary) or write_summary(value, raw)
    received = _as_received(value, lambda data: _read_multipart(data, value["boundary"], 0))
    return received or _write_multipart(value, raw, write_body)


def body_bytes(message: Record) -> bytes:
    """A message's body as it is on the wire."""
    return write_body(message["messageBody"], raw=False) if "messageBody" in message else b""


def _as_received(value: Record, read: Callable[[bytes], Record]) -> bytes | None:
    """The bytes that the value came from, unless it has been changed since."""
    data: bytes | None = value.get("asReceived")
    try:
        return data if data and {**read(data), "asReceived": data} == value else None
    except MalformedError:
        return None


def _write_multipart(value: Record, raw: bool, write: Callable[[Record, bool], bytes]) -> bytes:
    parts = []
    for part in value["mimePartList"]:
        headers, body = as_message_header(part["header"]), part["body"]
        if not raw and ("contentType" in headers or "commonText" not in body):
            headers["contentType"] = content_type_for(body, headers.get("contentType"))
        parts.append((headers, write(body, raw)))
    return join_parts(parts, value["boundary"], raw=raw)


def content_type_for(body: Record, given: Record | None) -> Record:
    """The Content-Type to send with a body: the given one, completed where it must be."""
    ((name, value),) = body.items()
    header = given or _USUAL_HEADERS[name]
    if name != "mimeMessageBody":
        return header
    boundary, params = value["boundary"], header.get("mediaParams", [])
    declared = find(params, "boundary")
    if declared is None:
        param = {
            "id": "boundary",
            "paramValue": boundary if is_token(boundary) else quote(boundary),
        }
        return {**header, "mediaParams": [*params, param]}
    if unquote(declared) != boundary:
        raise PluginError(f"Content-Type has the boundary {declared}, but the body has {boundary}")
    return header
