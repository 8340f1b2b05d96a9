"""Annex A.1: REGISTER, and SUBSCRIBE for the reg event."""

from pyttcn.stdlib.ims.default_messages.message import Message
from pyttcn.stdlib.ims.default_messages.requirements import (
    ACCESS,
    DSL_ACCESS,
    EMERGENCY_IDENTITY,
    GRUU,
    INSTANCE,
    RPORT,
    SERVER_PORT,
    absent,
    anyway,
    feature,
    has,
    if_present,
    mmtel,
)
from pyttcn.stdlib.ims.default_messages.tables import Requirement, Row, Table
from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.syntax import Record, unquote
from pyttcn.stdlib.sip.text.uri_comparison import same_uri

_EXPIRY = "600000"


def _offers(message: Message) -> list[Record]:
    """The parameters of each ipsec-3gpp in Security-Client, in lower case."""
    return [
        {e["id"].lower(): e.get("paramValue", "").lower() for e in each.get("mechParams", ())}
        for each in message.elements("Security-Client")
        if each["mechName"].lower() == "ipsec-3gpp"
    ]


def _offers_sha_1(message: Message) -> bool:
    return any(
        (each.get("alg"), each.get("prot", "esp"), each.get("mod", "trans"))
        == ("hmac-sha-1-96", "esp", "trans")
        and each.get("ealg", "null") in ("des-ede3-cbc", "aes-cbc", "null")
        for each in _offers(message)
    )


def _offers_are_whole(message: Message) -> bool:
    names = "spi-c", "spi-s", "port-c", "port-s"
    return all(each.get(name, "").isdigit() for each in _offers(message) for name in names)


def _has_unprotected_port(message: Message) -> bool:
    uri = uri_of(message.contact["addressField"]) if message.contact else {"components": {}}
    port = str(uri["components"].get("sip", {}).get("hostPort", {}).get("portField"))
    return all(port not in (each.get("port-c"), each.get("port-s")) for each in _offers(message))


def _contact_expiry(message: Message) -> str | None:
    found = find(message.contact.get("contactParams"), "expires")
    return found and found.lstrip("0")


def _has_expiry(message: Message) -> bool:
    return (
        message.text("Expires") == _EXPIRY
        if message.has("Expires")
        else bool(_contact_expiry(message))
    )


def _names_one_user(message: Message) -> bool:
    return same_uri(message.address("From"), message.address("To"))


def _digest(condition: str, name: str, value: str) -> Row:
    def is_met(message: Message) -> bool:
        return (message.credential(name) or "").lower() == value.lower()

    return Row("Authorization", condition, Requirement(f"have {name}={value}", is_met))


def _has_empty_digest(message: Message) -> bool:
    situation = message.situation
    wanted = {"username": situation["privateIdentity"], "realm": situation["domain"]}
    wanted |= {"nonce": "", "response": ""}
    uri = (message.credential("uri") or "").lower()
    is_for_home = uri == f"sip:{situation['domain']}".lower()
    return is_for_home and all(message.credential(k) == v for k, v in wanted.items())


def _counts_from_one(message: Message) -> bool:
    """A later REGISTER may repeat its last response, with that count (TS 24.229 5.1.1.4.2)."""
    nonce = message.credential("nonce")
    uses = sum(
        unquote(find(digest.get("digestResponse"), "nonce") or "") == nonce
        for each in message.earlier
        for digest in each.request["msgHeader"].get("authorization", {}).get("body", ())
    )
    return (message.credential("nc") or "").lower() in {f"{n + 1:08x}" for n in range(uses + 1)}


REGISTER = Table(
    "annex A.1.1",
    "REGISTER",
    lambda e: e.request_method == "REGISTER",
    {
        "A1": "IMS security AND NOT protected",
        "A2": "IMS security AND protected",
        "A3": "GIBA",
        "A4": "pc_MTSI AND NOT deregistration",
        "A5": "pc_GRUU AND NOT deregistration",
        "A6": "pc_SMS_MT AND NOT deregistration",
        "A7": "emergency",
        "A10": "pc_VideoFeatureTag AND NOT deregistration",
        "A11": "pc_CS2PS_SRVCC AND NOT deregistration",
        "A12": "pc_CS2PS_SRVCC_Alerting AND NOT deregistration",
        "A13": "pc_AccessTypeFeatureTag AND NOT deregistration",
        "A14": "digest AND NOT credentials",
        "A15": "digest AND credentials",
        "A16": "WLAN",
        "A28": "pc_AudioFeatureTag AND NOT deregistration",
        "A29": "cellular",
        "usual expiry": "NOT deregistration AND NOT after 423",
        "answer": "IMS security AND protected AND credentials, digest AND credentials",
    },
    (
        anyway("Request-URI", "", "be the home domain"),
        absent("Route"),
        anyway("Via", "", "name the transport in use, and have a branch with z9hG4bK"),
        anyway("Via", "A2", "name the UE's protected server port, over UDP"),
        Row("Via", "A1, A3", RPORT),
        anyway("From", "", "be an identity of the UICC, the same each time, and have a tag"),
        Row("From", "A7", EMERGENCY_IDENTITY),
        Row("To", "", Requirement("be the same identity as From", _names_one_user)),
        anyway("To", "", "have no tag"),
        Row("Contact", "A1", Requirement("name no protected port", _has_unprotected_port)),
        anyway("Contact", "A2", "name the UE's protected server port"),
        anyway("Contact", "A7", "have the parameter sos"),
        mmtel("Contact", "A4"),
        feature("Contact", "A6 AND NOT A7", "+g.3gpp.smsip"),
        feature("Contact", "A10", "video"),
        feature("Contact", "A28 AND A29", "audio"),
        feature("Contact", "A11 AND NOT A7", "+g.3gpp.cs2ps-srvcc"),
        feature("Contact", "A12 AND NOT A7", "+g.3gpp.cs2ps-srvcc-alerting"),
        feature("Contact", "A13 AND NOT A16", "+g.3gpp.accesstype", "cellular2"),
        feature("Contact", "A13 AND A16", "+g.3gpp.accesstype", "wlan1"),
        Row("Contact", "A5", INSTANCE),
        Row("Contact", "usual expiry", Requirement(
            f"have expires={_EXPIRY}, or no expires",
            lambda e: _contact_expiry(e) in (None, _EXPIRY))),
        Row("Expires", "usual expiry", Requirement(
            f"be {_EXPIRY}, or be absent if Contact has expires", _has_expiry)),
        anyway("Require", "A1, A2", "have sec-agree"),
        anyway("Proxy-Require", "A1, A2", "have sec-agree"),
        has("Supported", "A5", "gruu"),
        anyway("Supported", "", "have path"),
        anyway("CSeq", "A2, A15", "be above that of the last REGISTER"),
        Row("Security-Client", "A1, A2", Requirement(
            "offer hmac-sha-1-96 for ESP in transport mode, whichever algorithms "
            "px_IMS_IPSecAlgorithm and px_IMS_CiphAlgo_Def choose", _offers_sha_1)),
        Row("Security-Client", "A1, A2", Requirement(
            "have both SPIs and both ports in each offer", _offers_are_whole)),
        absent("Security-Client", "A14, A15"),
        anyway("Security-Verify", "A2", "be the same as Security-Server"),
        absent("Security-Verify", "A1, A3, A14, A15"),
        anyway("Authorization", "A1", "name the user and the domain, with no nonce or response"),
        Row("Authorization", "A14", if_present("Authorization", Requirement(
            "name the user and the domain, with no nonce or response", _has_empty_digest))),
        anyway("Authorization", "answer", "have the user, realm, nonce, uri and right response"),
        Row("Authorization", "answer", Requirement(
            "have the opaque of the challenge",
            lambda e: e.credential("opaque") == e.situation["opaque"])),
        _digest("answer", "qop", "auth"),
        Row("Authorization", "answer", Requirement(
            "have a cnonce", lambda e: e.credential("cnonce"))),
        Row("Authorization", "answer", Requirement(
            "have an nc that counts the uses of the nonce from 1", _counts_from_one)),
        _digest("A2 AND answer", "algorithm", "AKAv1-MD5"),
        _digest("A15", "algorithm", "MD5"),
        anyway("Max-Forwards", "", "be above 0"),
        Row("P-Access-Network-Info", "A2", ACCESS),
        Row("P-Access-Network-Info", "A14 AND NOT A16",
            if_present("P-Access-Network-Info", DSL_ACCESS)),
        Row("P-Access-Network-Info", "A15 AND NOT A16", DSL_ACCESS),
    ),
)  # fmt: skip

SUBSCRIBE = Table(
    "annex A.1.4",
    "SUBSCRIBE for the reg event",
    lambda e: (
        e.request_method == "SUBSCRIBE"
        and "in a dialog" not in e.facts
        and e.headers.get("event", {}).get("eventType") == "reg"
    ),
    {"A1": "IMS security", "A4": "pc_GRUU", "A5": "digest"},
    (
        anyway("Request-URI", "", "be the default identity, or the one that was registered"),
        anyway("Route", "", "be the P-CSCF, and then the Service-Route"),
        Row("Via", "A1", SERVER_PORT),
        Row("From", "", Requirement(
            "be the identity in the Request-URI",
            lambda e: same_uri(e.address("From"), e.value["requestLine"]["requestUri"]))),
        anyway("To", "", "be the identity in the Request-URI, with no tag"),
        anyway("Contact", "A1 AND NOT A4", "name the UE's protected server port"),
        Row("Contact", "A4", GRUU),
        has("Expires", "", _EXPIRY),
        anyway("Security-Verify", "A1", "be the same as Security-Server"),
        absent("Security-Verify", "A5"),
        anyway("Require", "A1", "have sec-agree"),
        absent("Require", "A5"),
        anyway("Proxy-Require", "A1", "have sec-agree"),
        absent("Proxy-Require", "A5"),
        anyway("Max-Forwards", "", "be above 0"),
        Row("P-Access-Network-Info", "A1, A5", ACCESS),
        anyway("Accept", "", "have application/reginfo+xml, if it is present"),
    ),
)  # fmt: skip
