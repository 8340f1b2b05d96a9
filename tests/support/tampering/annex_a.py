"""For each row of the default messages, a change to the stand-in that breaks it."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

from support.etsi_suites import EXAMPLES
from support.tampering.bench import Bench
from support.tampering.message import Message

EVERY_FEATURE = (
    *("pc_SMS_MT", "pc_AudioFeatureTag", "pc_VideoFeatureTag", "pc_AccessTypeFeatureTag"),
    *("pc_SRVCC_Alerting", "pc_SRVCC_PreAlerting", "pc_CS2PS_SRVCC", "pc_CS2PS_SRVCC_Alerting"),
)
_FIRST_CALL_ID = "first-call-id"
"""It stands for the Call-ID of the stand-in's first message."""
FULL_PICS = tuple(f"{each}=true" for each in EVERY_FEATURE)


@cache
def _built():
    return Bench(EXAMPLES / "ims_ue")


@lru_cache(maxsize=1)
def bench(*parameters):
    """The one build, whose parameters are set again only when they change."""
    _built().set_parameters(parameters)
    return _built()


def run(case, where, change, *parameters):
    """Changes each SIP message of the stand-in that has the pattern `where`."""
    changed, first = [], {}

    def tamper(data, from_stand_in):
        message = from_stand_in and Message.read(data)
        if message:
            first.setdefault("Call-ID", message["Call-ID"].encode())
        if not (message and re.search(where, data.decode("latin-1"), re.DOTALL)):
            return None
        changed.append(bytes(change(message)) != data)
        return [bytes(change(message)).replace(_FIRST_CALL_ID.encode(), first["Call-ID"])]

    outcome = bench(*parameters).run(case, tamper)
    assert any(changed), outcome
    return outcome


def editing(old, new):
    def change(message):
        edited = Message.read(re.sub(old, new, bytes(message).decode("latin-1")).encode("latin-1"))
        return edited.with_header("Content-Length", str(len(edited.body)))

    return change


def in_header(name, old, new):
    return lambda message: message.with_header(name, re.sub(old, new, message[name]))


def adding(line):
    return lambda message: message.with_header(*line.split(": ", 1))


def dropping(*names):
    return lambda message: message.without(*names)


# ---- Where a condition holds: a test case, a pattern for the message, and further PICS.

GIBA = "pc_IMS_Sec=false", "pc_IMS_EarlySec=true"
DIGEST = "pc_IMS_Sec=false", "pc_IMS_Digest=true"
GRUU = ("pc_GRUU=true",)
FIRST, SECOND = "^REGISTER.*CSeq: 1 ", "^REGISTER.*CSeq: 2 "
RE_INVITE = "^INVITE sip:User-B-Contact"


def _variants(case, where, **pics):
    """The usual place, and the same under other PICS."""
    return {"": (case, where)} | {name: (case, where, *each) for name, each in pics.items()}


_PLACES = {
    "REGISTER": {
        **_variants("TC_8_1", FIRST, A3=GIBA, A5=GRUU, A14=DIGEST),
        **dict.fromkeys(("A2", "answer"), ("TC_8_1", SECOND)),
        "A15": ("TC_8_1", SECOND, *DIGEST),
        "A7": ("TC_19_1_1", "^REGISTER.*;sos"),
        "A16": ("TC_G_8_1", FIRST),
    },
    "SUBSCRIBE": _variants("TC_8_1", "^SUBSCRIBE", A4=GRUU, A5=DIGEST),
    "INVITE": {
        **_variants("TC_12_12", "^INVITE", A2=GIBA, A15=GRUU),
        **dict.fromkeys(("A7", "A8"), ("TC_19_1_1", "^INVITE")),
        "A5": ("TC_17_1", RE_INVITE),
        "A6": ("TC_19_4_6", "^INVITE"),
        "A11": ("TC_12_21", "^INVITE"),
        "A19": ("TC_19_1_6", "^INVITE"),
    },
    "183": _variants("TC_12_13", "^SIP/2.0 183", A9=GRUU),
    "180": _variants("TC_12_13", "^SIP/2.0 180", GRUU=GRUU),
    "ACK": {"": ("TC_12_12", "^ACK"), "A4": ("TC_12_2", "^ACK")},
    "BYE": {**_variants("TC_12_12", "^BYE", A2=GIBA), "A6": ("TC_19_4_6", "^BYE")},
    "REFER": _variants("TC_15_25", "^REFER", A2=GIBA, A3=GRUU),
    "200": _variants("TC_12_13", r"^SIP/2.0 200.*CSeq: \d+ INVITE", A9=GRUU),
    "PRACK,": {"": ("TC_12_12", "^PRACK"), "GRUU": ("TC_15_15", "^SUBSCRIBE.*summary", *GRUU)},
    "SDP": {"": ("TC_12_13", "^SIP/2.0 183"), "first offer": ("TC_12_12", "^INVITE")},
}

# ---- The changes

_OTHER = "sip:other@other.example"
_LOOSE_PORT = r"(?<=127.0.0.1:)\d+", "5999"


def _with_next_number(step):
    return lambda e: e.with_header("CSeq", f"{e.number + step} {e.method}")


def _with_server_port(message):
    port = re.search(r"port-s=(\d+)", message["Security-Client"])[1]
    return in_header("Contact", _LOOSE_PORT[0], port)(message)


def _in_multipart(message):
    body = f"--b\r\nContent-Type: application/sdp\r\n\r\n{message.body}\r\n--b--\r\n"
    return message.with_body(body, "multipart/mixed;boundary=b")


def _unreliable_with_sdp(message):
    sdp = "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nt=0 0\r\n"
    return message.without("Require", "RSeq").with_body(sdp, "application/sdp")


_BY_WORDS = {
    "Request-URI": lambda e: e.with_uri(_OTHER),
    "Via have rport": editing(";rport", ""),
    "Via name the transport": editing("SIP/2.0/UDP", "SIP/2.0/TCP"),
    "Via name the UE": in_header("Via", *_LOOSE_PORT),
    "Via have the sent-by": in_header("Via", *_LOOSE_PORT),
    "Via": editing("z9hG4bK", "z9hG4bK0"),
    "Route": in_header("Route", "$", ", <sip:other.example;lr>"),
    "Record-Route": in_header("Record-Route", ",[^,]*$", ""),
    "From be the emergency": editing(r"(From|To): <sip:\w+@(?=\S*3gpp)", r"\1: <sip:PublicId2@"),
    "From be a SIP URI with": editing('"Anonymous" ', ""),
    "From be a SIP URI that": in_header("From", "<.*>", "<tel:+331234567>"),
    "From be in P-Preferred": adding("P-Preferred-Identity: <sip:PublicId2@3gpp.org>"),
    "From be an identity": editing("PublicId1", "other"),
    "From": in_header("From", "<.*>", f"<{_OTHER}>"),
    "To have no tag": in_header("To", "$", ";tag=1"),
    "To be the same": in_header("To", "Id1", "Id2"),
    "To": in_header("To", "<.*>", f"<{_OTHER}>"),
    "Call-ID differ": adding(f"Call-ID: {_FIRST_CALL_ID}"),
    "Call-ID": adding("Call-ID: other"),
    "CSeq be one above": _with_next_number(1),
    "CSeq be above": _with_next_number(-1),
    "CSeq": _with_next_number(7),
    "RSeq be one above": lambda e: e.with_header("Require", "100rel").with_header("RSeq", "7"),
    "Max-Forwards": adding("Max-Forwards: 0"),
    "Contact name no protected": _with_server_port,
    "Contact name": in_header("Contact", *_LOOSE_PORT),
    "Contact have the parameter sos": editing(";sos", ""),
    "Contact have +sip.instance": editing("-0>", "-0;svn=01>"),
    "Contact have expires": in_header("Contact", "$", ";expires=3600"),
    "Contact be the public GRUU": editing(";gr=", ";gr=x"),
    "Expires": editing("600000", "3600"),
    "Require have 100rel, if": _unreliable_with_sdp,
    "Security-Client offer": editing("(alg=hmac-sha-1-96)", r"\1;mod=tun"),
    "Security-Client have both": editing(r"(md5-96;ealg=null);spi-c=\d+", r"\1"),
    "Security-Verify be the same": in_header("Security-Verify", ",.*", ""),
    "Authorization name the user": adding(
        'Authorization: Digest username="x", realm="3gpp.org", uri="sip:3gpp.org", nonce="", '
        'response=""'
    ),
    "Authorization have the user": editing(r'response="\w{4}', 'response="0000'),
    "Authorization have the opaque": editing('opaque="', 'opaque="0'),
    "Authorization have qop": editing("qop=auth", "qop=auth-int"),
    "Authorization have a cnonce": editing(r', cnonce="[^"]*"', ""),
    "Authorization have an nc": editing("nc=00000001", "nc=00000002"),
    "Authorization have algorithm": editing(r", algorithm=[\w-]+", ""),
    "P-Access-Network-Info name a kind": adding("P-Access-Network-Info: ADSL"),
    "P-Access-Network-Info": adding("P-Access-Network-Info: 3GPP-E-UTRAN-FDD"),
    "P-Preferred-Identity": adding("P-Preferred-Identity: <sip:PublicId2@3gpp.org>"),
    "P-Preferred-Service": dropping("P-Preferred-Service"),
    "Accept have application/reginfo": adding("Accept: text/plain"),
    "Geolocation be": editing("<cid:here", "<cid:there"),
    "Content-Type be application/sdp": _in_multipart,
    "Content-Type have multipart": editing("multipart/mixed", "multipart/related"),
    "Refer-To": in_header("Refer-To", "User-B", "other"),
    "session b=AS": editing(r"b=AS:\d+\r\n(?=t=)", ""),
    "audio b=AS": editing(r"b=AS:\d+\r\n(?=b=R)", ""),
    "b=RS": editing("b=RS.*\n", ""),
    "b=RR be present": editing("b=RR.*\n", ""),
    "b=RR": editing(r"b=RR:\d+", "b=RR:0"),
    "m=audio": editing("RTP/AVP", "RTP/AVPF"),
    "a=rtpmap have AMR-WB": editing("AMR-WB/16000/1", "AMR-WB/16000/2"),
    "a=rtpmap have AMR": editing("AMR/8000", "X/8000"),
    "a=rtpmap have telephone-event/16": editing("telephone-event/16", "x/16"),
    "a=rtpmap": editing("telephone-event/8", "x/8"),
    "a=fmtp be present for AMR": editing("a=fmtp.*mode-change.*\n", ""),
    "a=fmtp be present": editing("a=fmtp.* 0-15\r\n", ""),
    "a=fmtp have mode-change": editing("capability=2", "capability=1"),
    "a=fmtp have a max-red": editing("max-red=220", "max-red=221"),
    "a=fmtp": editing("capability=2", "capability=2; crc=0"),
    "a=ptime": editing("a=ptime.*\n", ""),
    "a=maxptime": editing("maxptime:240", "maxptime:80"),
}
"""By how the row begins. The first that fits counts."""

_SAMPLES = {
    "Route": "<sip:127.0.0.1:15060;lr>",
    "Require": "sec-agree",
    "Proxy-Require": "sec-agree",
}


def _change(header, text):
    if text == "be absent":
        return adding(f"{header}: {_SAMPLES.get(header, 'ipsec-3gpp;alg=hmac-md5-96')}")
    if tag := re.match(r"have the feature tag ([^=]+)", text):
        return in_header(header, f';{re.escape(tag[1])}(="[^"]*")?(?=;|$)', "")
    for words, change in _BY_WORDS.items():
        if f"{header} {text}".startswith(words) and words.startswith(header):
            return change
    if text == "be present":
        return dropping(header)
    last = re.escape(re.fullmatch(r"have (?:\S+, )?(\S+)", text)[1])
    return in_header(header, f", {last}|{last}(, )?", "")


class Breach(NamedTuple):
    name: str
    reason: str
    change: Callable
    case: str
    where: str
    pics: tuple

    def __str__(self):
        return self.name


def breaches(tables):
    """One for each alternative of each row's condition."""
    found = (
        _breach(table, row, choice)
        for table in tables
        for row in table.rows
        for choice in row.condition.split(", ")
    )
    return sorted(found, key=lambda each: each.pics)


def _breach(table, row, choice):
    header, _, (text, is_met) = row
    places = _PLACES[table.title.split()[0]]
    terms = [each for each in choice.split(" AND ") if each in places]
    case, where, *pics = places[terms[-1] if terms else ""]
    reason = "(?i)" + header.split()[-1].replace("Request-URI", "Request-URI|remote-target")
    if is_met:
        reason = re.escape(f"{header} must {text} (TS 34.229-1 {table.clause}")
        pics.append("px_sip_monitor=off")  # It would be first to notice some of them.
    name = f"{table.title.split()[0]}: {header} must {text} [{choice}]"
    return Breach(name, reason, _change(header, text), case, where, (*FULL_PICS, *pics))
