"""The requirements that several tables have. All compare by SIP's rules, not letter by letter."""

import re

from pyttcn.stdlib.ims.default_messages.message import Message
from pyttcn.stdlib.ims.default_messages.tables import Requirement, Row
from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.headers import BY_NAME
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.syntax import Record, unquote
from pyttcn.stdlib.sip.codec.uris import parse_uri
from pyttcn.stdlib.sip.text.comparison import header_says
from pyttcn.stdlib.sip.text.uri_comparison import same_uri, uri_says

_MMTEL = "urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"
# RFC 7254 clause 3, without its optional parameters.
_IMEI = re.compile(r'"<urn:gsma:imei:[0-9]{8}-[0-9]{6}-[0-9]>"', re.IGNORECASE)
_CELL = re.compile(r"[0-9A-Fa-f]{10,}")
# TS 24.229 clause 7.2A.4: the access types, each with the parameter that tells the place.
_ACCESS_TYPES = {
    r"3GPP-GERAN": "cgi-3gpp",
    r"3GPP-(E-UTRAN|UTRAN|NR|NR-U)-[FT]DD|3GPP-E-UTRAN-ProSe-UNR": "utran-cell-id-3gpp",
    r"3GPP2-1X(-HRPD)?|3GPP2-UMB": "ci-3gpp2",
    r"IEEE-802\.11[a-z]{0,2}": "i-wlan-node-id",
    r"3GPP2-1X-Femto|IEEE-802\.3[a-z]{0,2}|[A-Z.]*DSL[2+]*|DOCSIS|GPON|XGPON1|GSTN|DVB-RCS2": "",
}


def absent(header: str, condition: str = "") -> Row:
    return Row(header, condition, Requirement("be absent", lambda e: not e.has(header)))


def present(header: str, condition: str = "") -> Row:
    return Row(header, condition, Requirement("be present", lambda e: e.has(header)))


def has(name: str, condition: str, value: str) -> Row:
    """Other elements and parameters may be there too."""
    header = BY_NAME[name.lower()]
    wanted = header.parse(value)

    def is_met(message: Message) -> bool:
        found = message.headers.get(header.field)
        return found is not None and header_says(header, wanted, found)

    return Row(name, condition, Requirement(f"have {value}", is_met))


def anyway(header: str, condition: str, text: str) -> Row:
    return Row(header, condition, Requirement(text))


def feature(header: str, condition: str, tag: str, value: str = "") -> Row:
    """A feature tag of RFC 3840 clause 9, whose value is a list. With none, it says TRUE."""

    def is_met(message: Message) -> bool:
        if header == "Contact":
            lists = [message.contact.get("contactParams")]
        else:
            lists = [each.get("params") for each in message.elements(header)]
        values = [found for each in lists if (found := find(each, tag)) is not None]
        listed = ",".join(unquote(each) or "true" for each in values).lower().split(",")
        return (value or "true").lower() in map(str.strip, listed)

    text = f'{tag}="{value}"' if value else tag
    return Row(header, condition, Requirement(f"have the feature tag {text}", is_met))


def mmtel(header: str, condition: str) -> Row:
    return feature(header, condition, "+g.3gpp.icsi-ref", _MMTEL)


def is_among(uri: Record, texts: list[str]) -> bool:
    return bool(uri) and any(same_uri(uri, parse_uri(each)) for each in texts)


def _is_gruu(message: Message) -> bool:
    contact, gruu = message.contact, message.situation["gruu"]
    return bool(contact) and uri_says(parse_uri(gruu), uri_of(contact["addressField"]))


def _names_access(message: Message) -> bool:
    for each in message.elements("P-Access-Network-Info")[:1]:
        for pattern, place in _ACCESS_TYPES.items():
            if re.fullmatch(pattern, each["token"], re.IGNORECASE):
                value = unquote(find(each.get("params"), place) or "")
                return not place or bool(value if "wlan" in place else _CELL.fullmatch(value))
    return False


def _names_dsl(message: Message) -> bool:
    return any(
        "DSL" in each["token"].upper() and find(each.get("params"), "dsl-location")
        for each in message.elements("P-Access-Network-Info")
    )


def _follows_last_request(message: Message) -> bool:
    """One whose predecessor is still on its way cannot be told from one that skips a number."""
    own = message.identity
    numbers = [
        each.identity.number
        for each in message.earlier
        if (each.identity.call_id, each.identity.from_tag) == (own.call_id, own.from_tag)
    ]
    return not numbers or own.number <= max(numbers) + 1


def _has_plain_sdp(message: Message) -> bool:
    media_type: str = message.headers.get("contentType", {}).get("mediaType", "")
    return "messageBody" not in message.value or media_type.lower() == "application/sdp"


def if_present(header: str, requirement: Requirement) -> Requirement:
    text, is_met = requirement
    assert is_met is not None
    return Requirement(f"{text}, if it is present", lambda e: not e.has(header) or is_met(e))


RPORT = Requirement("have rport", lambda e: "UDP" not in e.facts or e.identity.asks_for_rport())
SERVER_PORT = Requirement(
    "name the UE's protected server port",
    lambda e: e.identity.via["sentBy"].get("portField") == e.situation["serverPort"],
)
GRUU = Requirement("be the public GRUU of the registration", _is_gruu)
INSTANCE = Requirement(
    "have +sip.instance with the IMEI as a URN",
    lambda e: _IMEI.fullmatch(find(e.contact.get("contactParams"), "+sip.instance") or ""),
)
ACCESS = Requirement("name the access technology, and the cell if it has cells", _names_access)
DSL_ACCESS = Requirement("name a kind of DSL, with dsl-location", _names_dsl)
PLAIN_SDP = Requirement("be application/sdp", _has_plain_sdp)
NEXT_NUMBER = Requirement("be one above that of the UE's last request", _follows_last_request)
EMERGENCY_IDENTITY = Requirement(
    "be the emergency public user identity",
    lambda e: is_among(e.address("From"), e.situation["emergencyIdentities"]),
)
