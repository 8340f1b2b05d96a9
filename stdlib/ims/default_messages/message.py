"""A message of the UE, with what the tables need to know about its circumstances."""

from collections.abc import Sequence
from functools import cached_property

from pyttcn.stdlib.ims.default_messages.history import Arrival
from pyttcn.stdlib.sdp import streams
from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.headers import BY_NAME
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.syntax import Record, unquote
from pyttcn.stdlib.sip.codec.uris import write_uri
from pyttcn.stdlib.sip.fields import Identity, contacts, sdp_of
from pyttcn.stdlib.sip.text.functions import f_has_header, f_header_text

FACTS = {
    "IMS security": "`pc_IMS_Sec` counts, and there are security associations or a REGISTER",
    "GIBA": "`pc_IMS_EarlySec` counts, or an emergency registration has fallen back to it",
    "digest": "`pc_IMS_Digest` counts",
    "WLAN": "the test case insists on WLAN access",
    "cellular": "neither WLAN nor digest; the network is taken to support voice over PS",
    "emergency": "the registration or the call is for an emergency",
    "registered": "the UE has a registration of that kind",
    "protected": "the request came over security associations",
    "UDP": "the message came over UDP",
    "in a dialog": "the request has a tag in To",
    "credentials": "Authorization has a response, and no auts",
    "deregistration": "the REGISTER asks for an expiry of 0",
    "after 423": "the SS has answered an earlier REGISTER with 423",
    "refused": "the ACK is for a response other than 2xx",
    "location": "the request has Geolocation",
    "video": "its SDP has a live video stream",
    "INVITE": "the method is INVITE",
    "UPDATE": "the method is UPDATE",
    "CANCEL": "the method is CANCEL",
    "request": "the message is a request",
}
"""What conditions rest on, beside the PICS."""


class Message:
    def __init__(self, value: Record, situation: Record, earlier: Sequence[Arrival]) -> None:
        """`situation` is an `IMS_Situation`. `earlier` has the UE's requests, up to this one."""
        self.value = value
        self.headers: Record = value["msgHeader"]
        self.situation = situation
        self.identity = Identity(value)
        self.request_method = "" if self.identity.status else self.identity.method
        self.earlier = earlier
        self.facts: set[str] = set(situation["facts"])
        self.facts |= {name for name, is_true in self._own_facts().items() if is_true}

    def _own_facts(self) -> dict[str, object]:
        asked = find(self.contact.get("contactParams"), "expires") or self.text("Expires")
        invite = self.invite
        return {
            "UDP": self.identity.via["sentProtocol"]["transport"].upper() == "UDP",
            "in a dialog": self.identity.to_tag is not None,
            "credentials": self.credential("response") and self.credential("auts") is None,
            "deregistration": asked and not asked.strip("0"),
            "after 423": any(
                e.identity.method == "REGISTER" and e.status == 423 for e in self.earlier
            ),
            "refused": invite and invite.status >= 300,
            "location": self.has("Geolocation"),
            "video": any(e.media == "video" and e.is_live for e in streams.streams_in(self.sdp)),
            self.identity.method: self.identity.method in ("INVITE", "UPDATE", "CANCEL"),
            "request": self.request_method,
        }

    def has(self, name: str) -> bool:
        return f_has_header(self.headers, name)

    def text(self, name: str) -> str:
        return f_header_text(self.headers, name)

    def elements(self, name: str) -> list[Record]:
        header = BY_NAME[name.lower()]
        return header.elements(self.headers[header.field]) if header.field in self.headers else []

    def address(self, name: str) -> Record:
        """The URI of a header that has one, or {}."""
        return next((uri_of(each["addressField"]) for each in self.elements(name)), {})

    @property
    def contact(self) -> Record:
        return next(iter(contacts(self.headers)), {})

    def credential(self, name: str) -> str | None:
        digests = (each.get("digestResponse") for each in self.elements("Authorization"))
        value = find(next(filter(None, digests), None), name)
        return value and unquote(value)

    @property
    def invite(self) -> Arrival | None:
        """The one that an ACK is for."""
        own = self.identity
        wanted = "INVITE", own.call_id, own.from_tag, own.number
        for each in reversed(self.earlier if own.method == "ACK" else ()):
            other = each.identity
            if (other.method, other.call_id, other.from_tag, other.number) == wanted:
                return each
        return None

    @cached_property
    def sdp(self) -> str:
        """It is "" if there is none that can be read, which the procedures report."""
        text = sdp_of(self.value) or ""
        return text if text and not streams.fault_of(text) else ""

    def shown(self, name: str) -> str:
        """What the message has in the place of a row."""
        if name == "Request-URI":
            return f"it is {write_uri(self.value['requestLine']['requestUri'])}"
        if "=" in name:
            start = name.removeprefix("session ").removeprefix("audio ")
            session, _, media = self.sdp.partition("\nm=")
            section = session if name.startswith("session") else "m=" + media.partition("\nm=")[0]
            lines = [e for e in section.splitlines() if e.lower().startswith(start.lower())]
            return f"the SDP has {' | '.join(lines)}" if lines else "there is no such line"
        return f"it is {self.text(name)}" if self.has(name) else "the header is absent"
