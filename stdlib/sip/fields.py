"""The header fields that name a transaction or a dialog. A peer may leave out any of them."""

from functools import lru_cache
from typing import Any

from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.start_lines import NAMES, method_name
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.malformed import party

_NO_VIA: Record = {"sentBy": {"host": ""}}
_NO_SEQUENCE: Record = {"seqNumber": -1, "method": ""}


class Identity:
    """What places one message, read once."""

    __slots__ = ("branch", "call_id", "from_tag", "method", "number", "status", "to_tag", "via")
    branch: str
    call_id: str
    from_tag: str
    method: str
    number: int
    status: int
    to_tag: str | None
    via: Record

    def __init__(self, message: Record) -> None:
        headers = message["msgHeader"]
        # Nearly every message has all of them, with the branch and the tag as first parameters.
        try:
            sequence, self.call_id = headers["cSeq"], headers["callId"]["callid"]
            via = self.via = headers["via"]["viaBody"][0]
            branch, tag = via["viaParams"][0], headers["fromField"]["fromParams"][0]
            self.branch = branch["paramValue"] if branch["id"] == "branch" else _branch(via)
            self.from_tag = tag["paramValue"] if tag["id"] == "tag" else from_tag(headers) or ""
        except LookupError:
            sequence, self.call_id = headers.get("cSeq", _NO_SEQUENCE), call_id(headers)
            vias = headers["via"]["viaBody"] if "via" in headers else None
            self.via = vias[0] if vias else _NO_VIA
            self.branch, self.from_tag = _branch(self.via), from_tag(headers) or ""
        self.to_tag = to_tag(headers)
        self.number = sequence["seqNumber"]
        if "statusLine" in message:
            self.status, self.method = message["statusLine"]["statusCode"], sequence["method"]
        else:
            self.status = 0
            self.method = NAMES.get(message["requestLine"]["method"]) or method_name(message)

    def asks_for_rport(self) -> bool:
        return find(self.via.get("viaParams"), "rport") is not None

    def transaction(self, method: str | None = None) -> tuple[Any, ...]:
        """Clauses 17.1.3 and 17.2.3; Call-ID and CSeq tell apart peers that reuse a branch."""
        sent_by = self.via["sentBy"]
        host, port = sent_by["host"], sent_by.get("portField")
        return self.branch, host, port, self.call_id, self.number, method or self.method


def call_id(headers: Record) -> str:
    return headers["callId"]["callid"] if "callId" in headers else ""


def _branch(via: Record) -> str:
    return find(via.get("viaParams"), "branch") or ""


# These two run several times for each message, and the tag nearly always comes first.
def from_tag(headers: Record) -> str | None:
    try:
        first: dict[str, str] = headers["fromField"]["fromParams"][0]
        if first["id"] == "tag":
            return first["paramValue"]
    except LookupError:
        pass
    header = headers.get("fromField") or party(headers, "fromField")
    return find(header.get("fromParams"), "tag") if header else None


def to_tag(headers: Record) -> str | None:
    try:
        if "toParams" not in headers["toField"]:
            return None
        first: dict[str, str] = headers["toField"]["toParams"][0]
        if first["id"] == "tag":
            return first["paramValue"]
    except LookupError:
        pass
    header = headers.get("toField") or party(headers, "toField")
    return find(header.get("toParams"), "tag") if header else None


def with_parameter(params: list[Record] | None, name: str, value: str) -> list[Record]:
    others = [each for each in params or () if each["id"].lower() != name]
    return [*others, {"id": name, "paramValue": value}]


def from_header(address: Record, tag: str) -> Record:
    params = [{"id": "tag", "paramValue": tag}]
    return {"fieldName": "FROM_E", "addressField": address, "fromParams": params}


def to_header(address: Record, tag: str | None) -> Record:
    header = {"fieldName": "TO_E", "addressField": address}
    return {**header, "toParams": [{"id": "tag", "paramValue": tag}]} if tag else header


@lru_cache(maxsize=64)
def sequence_header(number: int, method: str) -> Record:
    return {"fieldName": "CSEQ_E", "seqNumber": number, "method": method}


def contacts(headers: Record) -> list[Record]:
    body = headers["contact"]["contactBody"] if "contact" in headers else {}
    found: list[Record] = body.get("contactAddresses", [])
    return found


def contact_uri(headers: Record) -> Record | None:
    found = "contact" in headers and headers["contact"]["contactBody"].get("contactAddresses")
    return uri_of(found[0]["addressField"]) if found else None


def routes(headers: Record, field: str) -> list[Record]:
    found: list[Record] = headers[field]["routeBody"] if field in headers else []
    return found


def user_of(uri: Record) -> str | None:
    components = uri["components"]
    user: str | None = (
        components["tel"]["subscriber"]
        if "tel" in components
        else components.get("sip", {}).get("userInfo", {}).get("userOrTelephoneSubscriber")
    )
    return user


def reliable_number(response: Record) -> int | None:
    """The RSeq of a provisional response that must be acknowledged (RFC 3262 clause 4)."""
    headers = response["msgHeader"]
    if (
        "rSeq" in headers
        and "require" in headers
        and 100 < response["statusLine"]["statusCode"] < 200
    ):
        required = headers["require"]["optionsTags"]
        if any(tag.lower() == "100rel" for tag in required):
            return int(headers["rSeq"]["responseNum"])
    return None


def sdp_of(message: Record) -> str | None:
    """The session description in the body, or in one of its parts."""
    if "messageBody" not in message:
        return None
    body = message["messageBody"]
    if "sdpMessageBody" in body:
        return str(body["sdpMessageBody"])
    if "commonText" in body:  # as a test may send it
        media_type = message["msgHeader"].get("contentType", {}).get("mediaType", "")
        return str(body["commonText"]) if media_type.lower() == "application/sdp" else None
    return _sdp_in(body)


def _sdp_in(body: Record) -> str | None:
    if "sdpMessageBody" in body:
        return str(body["sdpMessageBody"])
    parts = body["mimeMessageBody"]["mimePartList"] if "mimeMessageBody" in body else ()
    return next(filter(None, (_sdp_in(part["body"]) for part in parts)), None)
