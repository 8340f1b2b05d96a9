"""Annex A.2: the requests of a call."""

from urllib.parse import unquote

from pyttcn.stdlib.ims.default_messages.message import Message
from pyttcn.stdlib.ims.default_messages.requirements import (
    ACCESS,
    EMERGENCY_IDENTITY,
    GRUU,
    INSTANCE,
    NEXT_NUMBER,
    PLAIN_SDP,
    RPORT,
    SERVER_PORT,
    absent,
    anyway,
    feature,
    has,
    if_present,
    is_among,
    mmtel,
    present,
)
from pyttcn.stdlib.ims.default_messages.tables import Requirement, Row, Table
from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.text.uri_comparison import same_uri

_PANI = "P-Access-Network-Info"


def _preferred(message: Message) -> list[Record]:
    return [uri_of(each["addressField"]) for each in message.elements("P-Preferred-Identity")]


def _is_anonymous(message: Message) -> bool:
    name = message.headers["fromField"]["addressField"].get("nameAddr", {}).get("displayName", "")
    return bool(name.strip('"').lower() == "anonymous") and _is_from_sip_uri(message)


def _is_from_sip_uri(message: Message) -> bool:
    return "sip" in message.address("From")["components"]


def _is_from_registered_user(message: Message) -> bool:
    known = message.situation["identities"]
    return _is_from_sip_uri(message) and is_among(message.address("From"), known)


def _is_from_preferred_user(message: Message) -> bool:
    preferred = _preferred(message)
    return not preferred or any(same_uri(message.address("From"), each) for each in preferred)


def _prefers_emergency_identity(message: Message) -> bool:
    return any(is_among(e, message.situation["emergencyIdentities"]) for e in _preferred(message))


def _names_location_part(message: Message) -> bool:
    """RFC 2392. The SS keeps no locations, so none can be given by reference."""
    parts = message.value.get("messageBody", {}).get("mimeMessageBody", {}).get("mimePartList", ())
    ids = [each["header"].get("contentId", {}).get("msgId", "").strip("<>") for each in parts]
    urls = [each["url"] for each in message.elements("Geolocation")]
    return all(url.lower().startswith("cid:") and unquote(url[4:]) in ids for url in urls)


INVITE = Table(
    "annex A.2.1",
    "INVITE",
    lambda e: e.request_method == "INVITE",
    {
        "A1": "IMS security",
        "A2": "GIBA",
        "A3": "pc_MTSI",
        "A4": "NOT in a dialog",
        "A5": "in a dialog",
        "A6": "emergency AND NOT registered AND NOT in a dialog",
        "A7": "emergency AND IMS security AND NOT in a dialog",
        "A8": "emergency AND location",
        "A10": "pc_VideoFeatureTag",
        "A11": "video AND NOT in a dialog",
        "A12": "pc_SRVCC_Alerting AND NOT in a dialog",
        "A14": "pc_CS2PS_SRVCC_Alerting AND NOT video AND NOT in a dialog",
        "A15": "pc_GRUU AND registered",
        "A16": "pc_EarlyMedia",
        "A18": "pc_SRVCC_PreAlerting",
        "A19": "emergency AND GIBA AND registered AND NOT in a dialog",
        "A22": "pc_AudioFeatureTag",
        "A23": "cellular",
        "A26": "pc_SessionTimer",
        "normal": "NOT emergency",
    },
    (
        anyway("Request-URI", "", "be the callee, the emergency service or the remote target"),
        anyway("Via", "", "name the transport in use, and have a branch with z9hG4bK"),
        Row("Via", "A1", SERVER_PORT),
        Row("Via", "A6", RPORT),
        anyway("Route", "", "be the P-CSCF and the Service-Route, or the dialog's route set"),
        Row("From", "A6", Requirement("be a SIP URI with the name Anonymous", _is_anonymous)),
        Row("From", "A7, A19", EMERGENCY_IDENTITY),
        Row("From", "A4 AND normal", Requirement(
            "be a SIP URI that is registered", _is_from_registered_user)),
        Row("From", "A4 AND normal", Requirement(
            "be in P-Preferred-Identity, if that is present", _is_from_preferred_user)),
        anyway("To", "", "be the callee with no tag, or the dialog's remote party"),
        anyway("Call-ID", "A4", "differ from that of the REGISTER"),
        Row("CSeq", "A5", NEXT_NUMBER),
        has("Supported", "", "100rel"),
        has("Supported", "A14", "norefersub"),
        has("Supported", "A4 AND A26 AND normal", "timer"),
        has("P-Early-Media", "A16 AND NOT A5", "supported"),
        Row("Geolocation", "A8", Requirement(
            "be a cid URL that names a part of the body", _names_location_part)),
        has("Geolocation-Routing", "A8", "yes"),
        anyway("Require", "A1", "have sec-agree"),
        absent("Require", "A6"),
        anyway("Proxy-Require", "A1", "have sec-agree"),
        absent("Proxy-Require", "A6"),
        anyway("Security-Verify", "A1", "be the same as Security-Server"),
        absent("Security-Verify", "A2, A6"),
        anyway("Contact", "A1 AND NOT A15", "name the UE's protected server port"),
        Row("Contact", "A15", GRUU),
        Row("Contact", "A6", INSTANCE),
        mmtel("Contact", "A3"),
        feature("Contact", "A10", "video"),
        feature("Contact", "A12", "+g.3gpp.srvcc-alerting"),
        feature("Contact", "A22 AND A23", "audio"),
        feature("Contact", "A18 AND NOT A5", "+g.3gpp.ps2cs-srvcc-orig-pre-alerting"),
        anyway("Max-Forwards", "", "be above 0"),
        Row(_PANI, "NOT A2", ACCESS),
        Row(_PANI, "A2", if_present(_PANI, ACCESS)),
        has("Accept", "A4", "application/sdp, application/3gpp-ims+xml"),
        has("Accept", "A14", "application/vnd.3gpp.state-and-event-info+xml"),
        anyway("P-Preferred-Service", "A3 AND A4 AND normal", "name multimedia telephony"),
        Row("P-Preferred-Identity", "A7", Requirement(
            "have the emergency public user identity", _prefers_emergency_identity)),
        has("Recv-Info", "A14", "g.3gpp.state-and-event"),
        mmtel("Accept-Contact", "A3 AND A4 AND normal"),
        feature("Accept-Contact", "A10 AND A11", "video"),
        Row("Content-Type", "NOT A8 AND normal", PLAIN_SDP),
        has("Content-Type", "A8", "multipart/mixed"),
    ),
)  # fmt: skip


def _has_invites_sender(message: Message) -> bool:
    return (
        not message.invite
        or message.identity.via["sentBy"] == message.invite.identity.via["sentBy"]
    )


ACK = Table(
    "annex A.2.7",
    "ACK",
    lambda e: e.request_method == "ACK",
    {"A3": "NOT refused", "A4": "refused"},
    (
        anyway("Request-URI", "A3", "be the remote target"),
        anyway("Request-URI", "A4", "be that of the INVITE"),
        Row("Via", "", Requirement("have the sent-by of the INVITE", _has_invites_sender)),
        anyway("Via", "A4", "have the branch of the INVITE"),
        anyway("Route", "A3", "be the dialog's route set"),
        anyway("Route", "A4", "be that of the INVITE"),
        anyway("From", "", "be that of the INVITE"),
        anyway("To", "", "be that of the response"),
        anyway("CSeq", "", "have the number of the INVITE"),
        anyway("Max-Forwards", "", "be above 0"),
    ),
)

BYE = Table(
    "annex A.2.8",
    "BYE",
    lambda e: e.request_method == "BYE",
    {"A1": "IMS security", "A2": "GIBA", "A6": "emergency AND NOT registered"},
    (
        anyway("Request-URI", "", "be the remote target"),
        Row("Via", "A1", SERVER_PORT),
        anyway("Route", "", "be the dialog's route set"),
        anyway("From", "", "be the dialog's local party"),
        anyway("To", "", "be the dialog's remote party"),
        Row("CSeq", "", NEXT_NUMBER),
        anyway("Require", "A1", "have sec-agree"),
        absent("Require", "A2, A6"),
        anyway("Proxy-Require", "A1", "have sec-agree"),
        absent("Proxy-Require", "A2, A6"),
        anyway("Security-Verify", "A1", "be the same as Security-Server"),
        absent("Security-Verify", "A2, A6"),
        anyway("Max-Forwards", "", "be above 0"),
        Row(_PANI, "A1", ACCESS),
        Row(_PANI, "A2", if_present(_PANI, ACCESS)),
    ),
)

REFER = Table(
    "annex A.2.10",
    "REFER",
    lambda e: e.request_method == "REFER",
    {"A1": "IMS security", "A2": "GIBA", "A3": "pc_GRUU"},
    (
        anyway("Request-URI", "", "be the remote target"),
        Row("Via", "A1", SERVER_PORT),
        anyway("Route", "", "be the dialog's route set"),
        anyway("From", "", "be the dialog's local party"),
        anyway("To", "", "be the dialog's remote party"),
        Row("CSeq", "", NEXT_NUMBER),
        anyway("Require", "A1", "have sec-agree"),
        anyway("Proxy-Require", "A1", "have sec-agree"),
        anyway("Security-Verify", "A1", "be the same as Security-Server"),
        absent("Security-Verify", "A2"),
        present("Contact"),
        anyway("Contact", "A1 AND NOT A3", "name the UE's protected server port"),
        Row("Contact", "A3", GRUU),
        anyway("Refer-To", "", "be the target of the transfer"),
        anyway("Max-Forwards", "", "be above 0"),
        Row(_PANI, "A1", ACCESS),
        Row(_PANI, "A2", if_present(_PANI, ACCESS)),
    ),
)

OTHER_REQUESTS = Table(
    "annex A",
    "PRACK, UPDATE, NOTIFY, MESSAGE and other SUBSCRIBE requests",
    lambda e: e.request_method in ("PRACK", "UPDATE", "NOTIFY", "MESSAGE", "SUBSCRIBE"),
    {"protected": "IMS security", "in a dialog": "in a dialog", "GRUU": "pc_GRUU AND registered"},
    (
        Row("Via", "protected", SERVER_PORT),
        Row("CSeq", "in a dialog", NEXT_NUMBER),
        Row("Contact", "GRUU", if_present("Contact", GRUU)),
        Row(_PANI, "", if_present(_PANI, ACCESS)),
    ),
)
"""Their own tables were not at hand. These are the rows that those above have in common."""
