"""The rules that one message can break by itself."""

import re
from collections.abc import Container

from pyttcn.stdlib.sip.codec.framing import skip_line_ends
from pyttcn.stdlib.sip.codec.headers import BY_FIELD
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.monitor.message import Message, quoted

MANDATORY = ("via", "fromField", "toField", "callId", "cSeq")
_ALL_MANDATORY = frozenset(MANDATORY)
_CR = ord("\r")
_STUN_COOKIE = bytes.fromhex("2112a442")
_SETS_TARGET = frozenset({"INVITE", "UPDATE", "SUBSCRIBE", "NOTIFY", "REFER"})
_NEEDED_BY_STATUS = {
    401: ("challenge-missing", "wwwAuthenticate"),
    405: ("allow-missing", "allow"),
    407: ("challenge-missing", "proxyAuthenticate"),
    420: ("extension-unnamed", "unsupported"),
    421: ("extension-unnamed", "require"),
    422: ("min-se-missing", "minSE"),
    423: ("min-expires-missing", "minExpires"),
}
# SIP-date = wkday "," SP 2DIGIT SP month SP 4DIGIT SP time SP "GMT"
_is_date = re.compile(r"\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT").fullmatch
# quoted-pair = "\" (%x00-09 / %x0B-0C / %x0E-7F), and nothing else holds a control character.
_find_control = re.compile(rb"[\0-\x08\x0b\x0c\x0e-\x1f\x7f](?<!\\.)").search
_CONTROLS_AS_NUL = bytes(0 if _find_control(bytes([each])) else each for each in range(256))
"""Translating finds out five times faster whether there is any."""
_is_sdp_line = re.compile(rb"[\r\n]*+[a-z]=").match


def check_undecodable(message: Message, value: Record) -> None:
    # STUN keeps a flow alive (RFC 5626 clause 4.4.2), and our limits are not the RFC's.
    if value["data"][4:8] != _STUN_COOKIE and "the limit of" not in value["reason"]:
        is_length = value.get("header") == "Content-Length"
        message.breaks("content-length" if is_length else "message-syntax", value["reason"])


def check(message: Message, excused: Container[str]) -> None:
    """`excused` are the fields that a response may have copied from a faulty request."""
    if (version := message.line["sipVersion"]) != "SIP/2.0" and version.upper() != "SIP/2.0":
        message.breaks("sip-version", f"the version is {quoted(version)}")
    data, headers = message.packet.data, message.headers
    body = data.find(b"\r\n\r\n", skip_line_ends(data) if data[0] == _CR else 0) + 4
    if message.malformed or "date" in headers or not headers.keys() >= _ALL_MANDATORY:
        _check_headers(message, excused)
    if not (message.malformed or excused):
        _check_header_text(message, body)
    _check_body(message, body)
    if message.is_request:
        _check_request(message)
    else:
        _check_response(message)


def _check_headers(message: Message, excused: Container[str]) -> None:
    headers = message.headers
    for field in MANDATORY:
        if field not in headers and field not in message.malformed and field not in excused:
            message.breaks("header-missing", f"it has no {BY_FIELD[field].name}")
    for field, (name, fault) in message.malformed.items():
        if field in excused:
            continue
        if fault.startswith("a second line"):
            message.breaks("header-repeated", f"it has more than one {name}")
        else:
            message.breaks("header-syntax", f"{quoted(name) or 'a line'} is malformed: {fault}")
    if "date" in headers and not _is_date(headers["date"]["sipDate"]):
        message.breaks("header-syntax", "Date is not a date in GMT, as RFC 1123 writes it")


def _check_header_text(message: Message, end: int) -> None:
    """What the codec lets through."""
    data = message.packet.data
    if 0 in data.translate(_CONTROLS_AS_NUL) and _find_control(data, 0, end):
        message.breaks("header-syntax", "a header holds a control character")
    headers = message.headers
    if "fromField" in headers and len(params := headers["fromField"].get("fromParams", ())) > 1:
        _check_single(message, "From", params, "tag")
    if "toField" in headers and len(params := headers["toField"].get("toParams", ())) > 1:
        _check_single(message, "To", params, "tag")
    if message.vias and len(params := message.vias[0].get("viaParams", ())) > 1:
        _check_single(message, "Via", params, "branch")


def _check_single(message: Message, header: str, parameters: list[Record], name: str) -> None:
    count = 0
    for each in parameters:
        count += each["id"].lower() == name
    if count > 1:
        message.breaks("header-syntax", f"{header} has more than one {name}")


def _is_cut_short(message: Message, end: int) -> bool:
    """A datagram may hold more than the message (clause 18.3), but not the rest of its body."""
    data = message.packet.data
    if not data[end:].strip(b"\r\n\0"):
        return False
    if message.sdp and not message.sdp.fault and data[end - 1] == ord("\n"):
        return bool(_is_sdp_line(data, end))
    return message.has_body or not message.lacks("contentType") or bool(_is_sdp_line(data, end))


def _check_body(message: Message, start: int) -> None:
    data = message.packet.data
    if "contentLength" in message.headers:
        length = message.headers["contentLength"]["len"]
        if start + length < len(data) and _is_cut_short(message, start + length):
            text = f"Content-Length is {length}, but {len(data) - start} bytes follow"
            message.breaks("content-length", text)
    elif message.packet.transport in ("TCP", "TLS") and message.lacks("contentLength"):
        message.breaks("content-length-missing", "it has no Content-Length")
    if message.has_body and message.lacks("contentType"):
        message.breaks("content-type-missing", "it has a body, but no Content-Type")


def _check_request(request: Message) -> None:
    headers, method, uri = request.headers, request.method, request.uri
    if "headers" in uri or find(uri.get("urlParameters"), "method") is not None:
        request.breaks("request-uri", "the Request-URI has headers or a method parameter")
    if "maxForwards" in headers:
        if headers["maxForwards"]["forwards"] > 255:
            request.breaks("max-forwards", "Max-Forwards is above 255")
    elif request.lacks("maxForwards"):
        request.breaks("max-forwards", "it has no Max-Forwards")
    if request.vias:
        _check_via(request)
    if "cSeq" in headers and headers["cSeq"]["method"] != method:
        request.breaks("cseq-method", f"CSeq names {quoted(headers['cSeq']['method'])}")
    # Only the first number of a dialog is bound by 2**31; later ones may count on from there.
    if request.number >= 1 << (32 if request.to_tag else 31):
        request.breaks("cseq-range", f"the sequence number is {quoted(str(request.number))}")
    if "fromField" in headers and not request.from_tag and not request.to_tag:
        request.breaks("from-tag", "From has no tag")
    if method in _SETS_TARGET:
        _check_contact(request)
        target = request.target
        if uri["scheme"] == "sips" and target and target["scheme"] == "sip":
            request.breaks("contact-sips", "the Request-URI is a SIPS URI, but Contact is not")
    elif method == "REGISTER":
        _check_register(request)
    elif method == "CANCEL" and ("require" in headers or "proxyRequire" in headers):
        request.breaks("cancel-require", "it requires an extension")


def _check_via(request: Message) -> None:
    protocol, used = request.vias[0]["sentProtocol"], request.packet.transport
    name = f"{protocol['protocolName']}/{protocol['protocolVersion']}"
    if name.upper() != "SIP/2.0":
        request.breaks("via-protocol", f"Via names {quoted(name)}")
    if protocol["transport"].upper() != used:
        text = f"Via says {quoted(protocol['transport'])}, but it went over {used}"
        request.breaks("via-transport", text)
    if not request.branch:
        request.breaks("via-branch", "Via has no branch")
    elif not request.branch.startswith("z9hG4bK"):
        request.breaks("via-branch", "the branch does not begin with z9hG4bK")


def _check_contact(message: Message) -> None:
    if "contact" in message.headers:
        target = message.target
        if target is None or "sip" not in target["components"]:
            message.breaks("contact-uri", "Contact is not one SIP or SIPS URI")
    elif message.lacks("contact"):
        message.breaks("contact-missing", "it has no Contact")


def _check_register(request: Message) -> None:
    if "userInfo" in request.uri["components"].get("sip", ()):
        request.breaks("register-uri", "the Request-URI names a user")
    if "contact" in request.headers and not request.contacts() and request.seconds("expires") != 0:
        request.breaks("register-wildcard", "Contact is *, but Expires is not 0")


def _check_response(response: Message) -> None:
    status, method = response.status, response.method
    if not 100 <= status <= 699:
        response.breaks("status-code", f"the status code is {status:03}")
    if status > 100 and "toField" in response.headers and not response.to_tag:
        response.breaks("to-tag", "To has no tag")
    if status in _NEEDED_BY_STATUS:
        rule, field = _NEEDED_BY_STATUS[status]
        if response.lacks(field):
            response.breaks(rule, f"it has no {BY_FIELD[field].name}")
    if response.is_success and method in ("INVITE", "UPDATE", "SUBSCRIBE"):
        _check_contact(response)
    if response.is_success and method == "REGISTER" and response.lacks("expires"):
        params = (each.get("contactParams") for each in response.contacts())
        if any(find(each, "expires") is None for each in params):
            response.breaks("register-expires", "a Contact has no expires parameter")


def check_early_contact(response: Message) -> None:
    """For a provisional response that makes a dialog (RFC 3261 clause 12.1.1)."""
    _check_contact(response)
