"""The external functions of SIPmsg_Types. Older releases declare them with fewer parameters."""

from typing import Any

from pyttcn.interpreter.plugin import DecodeError, Reference, Type, environment
from pyttcn.stdlib.titan.sip import reading
from pyttcn.stdlib.titan.sip.writing import Style, write
from pyttcn.stdlib.titan.values import Record, to_bytes, to_text


def _type(name: str) -> Type:
    return environment().type(f"SIPmsg_Types.{name}")


def f_SIP_encode_formatted_binary(pdu: Record, *style: bool) -> bytes:
    ((kind, message),) = pdu.items()
    if kind == "raw":
        return to_bytes(message)
    return write(message, _type("PDU_SIP").fields[kind], Style(*style))


def f_SIP_encode_formatted(pdu: Record, *style: bool) -> str:
    return to_text(f_SIP_encode_formatted_binary(pdu, *style))


def f_SIP_encode_fragment_formatted(pdu: Record, *style: bool) -> str:
    return to_text(write(pdu, _type("PDU_SIP_Fragment"), Style(*style)))


f_SIP_encode = f_SIP_encode_formatted
f_SIP_encode_binary = f_SIP_encode_formatted_binary
f_SIP_encode_fragment = f_SIP_encode_fragment_formatted


def f_SIP_decode_binary(data: bytes, *options: Any) -> Record:
    """The options are ipv6enabled, wildcarded_uri and body_mode. Only the last changes anything."""
    try:
        lines, body = reading.split(data)
        kind = "response" if reading.is_response(lines[0]) else "request"
        message = reading.read_head(lines, _type("PDU_SIP").fields[kind])
    except DecodeError as error:
        environment().log(f"warning: this is not a SIP message: {error}")
        return {"raw": to_text(data)}
    mode = options[2] if options[2:] else "COMPATIBLE"
    if mode == "AUTOMATIC":
        mode = "COMPATIBLE" if body.isascii() and 0 not in body else "PAYLOAD"
    if body and mode != "PAYLOAD":
        message["messageBody"] = to_text(body)
    if body and mode != "COMPATIBLE":
        message["payload"] = {"payloadvalue": body}
    return {kind: message}


def f_SIP_decode(text: str, *options: bool) -> Record:
    return f_SIP_decode_binary(to_bytes(text))


def f_SIP_decode_backtrack(text: str, message: Reference, *options: bool) -> None:
    message.value = f_SIP_decode(text)


def f_SIP_decode_binary_backtrack(data: bytes, message: Reference, *options: Any) -> None:
    message.value = f_SIP_decode_binary(data, *options)


def f_SIP_decode_fragment(text: str, *options: bool) -> Record:
    """RFC 3420: any of a start line, headers and a body."""
    of, fragment = _type("PDU_SIP_Fragment"), dict[str, Any]()
    head, _, body = f"\r\n{text}".partition("\r\n\r\n")
    lines = [e for e in reading.split(to_bytes(f"{head.rstrip()}\r\nx:\r\n\r\n"))[0][:-1] if e]
    if lines and (reading.is_response(lines[0]) or " " in lines[0].partition(":")[0].rstrip()):
        field = "statusLine" if reading.is_response(lines[0]) else "requestLine"
        line = reading.read_start_line(lines.pop(0), of.fields["firstLine"].fields[field])
        fragment["firstLine"] = {field: line}
    if lines:
        fragment["msgHeader"] = reading.read_headers(lines, of.fields["msgHeader"])
    return {**fragment, "messageBody": body} if body else fragment
