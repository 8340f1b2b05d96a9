"""One message as the monitor sees it, with the rules that it has been found to break."""

import re

from pyttcn.interpreter.plugin import Packet
from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.headers import BY_NAME, UNDEFINED
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.start_lines import method_name
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.codec.uris import write_uri
from pyttcn.stdlib.sip.monitor import sdp
from pyttcn.stdlib.sip.text.uri_comparison import same_uri

_NONE: Record = {}
_LONGEST_QUOTE = 120
_PASSWORD = re.compile(r"(<sips?:[^@:>]++):[^@>]*+@")
_HIDDEN_TYPES = ("application/pkcs7-mime", "message/external-body")


class Message:
    __slots__ = (
        *("branch", "call_id", "findings", "from_tag", "has_body", "headers", "hides_sdp"),
        *("line", "malformed", "method", "number", "packet", "sdp", "sent", "status", "time"),
        *("is_request", "is_success", "target", "to_tag", "vias"),
    )

    def __init__(self, packet: Packet, value: Record, time: float) -> None:
        self.packet, self.time = packet, time
        self.sent = packet.sent
        """Whether it comes from the user agent that is watched. It also names the two sides."""
        self.findings: list[tuple[str, str]] = []
        headers: Record = value.get("msgHeader", _NONE)
        self.headers, sequence = headers, headers.get("cSeq", _NONE)
        self.is_request = "requestLine" in value
        if self.is_request:
            line, status, method = value["requestLine"], 0, method_name(value)
        else:
            line, method = value.get("statusLine", _NONE), sequence.get("method", "")
            status = line.get("statusCode", 0)
        self.line: Record = line
        self.status: int = status
        self.is_success: bool = 200 <= status < 300
        self.method: str = method
        """For a response, that of its request."""
        self.number: int = sequence.get("seqNumber", -1)
        try:
            self.call_id: str = headers["callId"]["callid"]
            self.vias: list[Record] = headers["via"]["viaBody"]
            sender, receiver = headers["fromField"], headers["toField"]
        except KeyError:
            self.call_id = headers.get("callId", _NONE).get("callid", "")
            self.vias = headers.get("via", _NONE).get("viaBody", [])
            sender, receiver = headers.get("fromField", _NONE), headers.get("toField", _NONE)
        self.from_tag = find(sender.get("fromParams"), "tag") or ""
        self.to_tag = find(receiver.get("toParams"), "tag") or ""
        self.branch = branch_of(self.vias[0]) if self.vias else ""
        self.target = _target_in(headers["contact"]) if "contact" in headers else None
        """The URI of its one Contact."""
        self.malformed = _malformed(headers[UNDEFINED]) if UNDEFINED in headers else _NONE
        """The name and the fault of each header that could not be read, by its field."""
        self.has_body = "messageBody" in value
        self.sdp: sdp.Description | None = None
        self.hides_sdp = False
        """Whether the body may hold a description that cannot be read."""
        if self.has_body:
            self._read_body(value["messageBody"])

    def _read_body(self, body: Record) -> None:
        text = _sdp_in(body, self.headers)
        if text is not None:
            self.sdp = sdp.read(text)
            self.hides_sdp = self.sdp is None
        else:
            kind = self.headers.get("contentType", _NONE).get("mediaType", "").lower()
            self.hides_sdp = kind in ("", *_HIDDEN_TYPES) or "contentEncoding" in self.headers

    def breaks(self, rule: str, text: str) -> None:
        self.findings.append((rule, text))

    @property
    def uri(self) -> Record:
        uri: Record = self.line["requestUri"]
        return uri

    @property
    def name(self) -> str:
        """Such as "INVITE" or "200 to INVITE"."""
        if self.is_request:
            return self.method
        if not self.line:
            return self.packet.label
        return f"{self.status} to {self.method}" if self.method else str(self.status)

    @property
    def first_branch(self) -> str:
        """The client's own, which all copies of a forked request share."""
        return branch_of(self.vias[-1])

    @property
    def is_on_connection(self) -> bool:
        """Whether one connection joins the client and the server, with no proxy between them."""
        return self.packet.transport != "UDP" and len(self.vias) == 1

    def lacks(self, field: str) -> bool:
        """A malformed header is not also missing."""
        return field not in self.headers and field not in self.malformed

    def seconds(self, field: str) -> int | None:
        seconds: int | None = self.headers.get(field, _NONE).get("deltaSec")
        return seconds

    def has_option(self, field: str, option: str) -> bool:
        if field not in self.headers:
            return False
        return option in map(str.lower, self.headers[field].get("optionsTags", ()))

    def allows(self, option: str) -> bool:
        """True too if Supported cannot be read."""
        headers = self.headers
        return (
            ("supported" in headers and self.has_option("supported", option))
            or ("require" in headers and self.has_option("require", option))
            or "supported" in self.malformed
        )

    def address(self, field: str) -> Record | None:
        """The URI of From or To."""
        return uri_of(self.headers[field]["addressField"]) if field in self.headers else None

    def contacts(self) -> list[Record]:
        body = self.headers.get("contact", _NONE).get("contactBody", _NONE)
        contacts: list[Record] = body.get("contactAddresses", [])
        return contacts

    def routes(self, field: str) -> list[Record]:
        if field not in self.headers:
            return []
        return [each["nameAddr"]["addrSpec"] for each in self.headers[field].get("routeBody", ())]


def _target_in(contact: Record) -> Record | None:
    contacts = contact["contactBody"].get("contactAddresses", ())
    return uri_of(contacts[0]["addressField"]) if len(contacts) == 1 else None


def branch_of(via: Record) -> str:
    return find(via.get("viaParams"), "branch") or ""


def is_same_uri(one: Record | None, other: Record | None) -> bool:
    """One that could not be read is not held against anyone."""
    return one is None or other is None or one == other or same_uri(one, other)


def are_same_uris(ones: list[Record], others: list[Record]) -> bool:
    return len(ones) == len(others) and all(map(is_same_uri, ones, others))


def quoted(text: str) -> str:
    """A peer's text, short enough for a finding."""
    return (
        text if len(text) <= _LONGEST_QUOTE else f"{text[: _LONGEST_QUOTE - 20]} ... {text[-15:]}"
    )


def shown(*uris: Record | None) -> str:
    text = ", ".join(f"<{write_uri(each)}>" for each in uris if each)
    return quoted(_PASSWORD.sub(r"\1@", text)) or "empty"


def _malformed(undefined: list[Record]) -> Record:
    found: Record = {}
    # A good line of a list is set aside with the bad one, whose fault is the one to tell.
    for each in sorted(undefined, key=lambda it: it.get("fault", "").startswith("another line")):
        if "fault" in each:
            header = BY_NAME.get(each["headerName"].lower())
            name = header.name if header else each["headerName"]
            found.setdefault(header.field if header else name, (name, each["fault"]))
    return found


def _sdp_in(body: Record, headers: Record) -> str | None:
    if "sdpMessageBody" in body:
        use = headers.get("contentDisposition", _NONE).get("dispositionType", "session")
        # RFC 3959 negotiates early media apart from the session.
        return None if use.lower() == "early-session" else str(body["sdpMessageBody"])
    for part in body.get("mimeMessageBody", _NONE).get("mimePartList", ()):
        if (text := _sdp_in(part["body"], part.get("header", _NONE))) is not None:
            return text
    return None
