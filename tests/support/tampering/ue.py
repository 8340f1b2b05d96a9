"""Tamperings that only an IMS phone has: of its registration, its media, XCAP and SMS."""

import re

from support.tampering.message import Message
from support.tampering.wire import Tampering, replacing

_STUN_KEEP_ALIVE = bytes.fromhex("000100002112a442") + bytes(range(12))
_LATE_IN_QUIET_TIME = 4.0
_ODD_WORDS = (
    *(b"", b"0", b"-1", b"65536", b"9" * 23, b"x.invalid", b"[::1]", b"999.1.1.1", b"224.0.0.1"),
    *(b"*", b'"', b"<", b"%zz", b";", b",", b"@", b"\\", b"{"),
    *(b"\r\n", b"\0", b"\xff", b"\xc3\xa9"),
)


def of_sip(points):
    body = [each for each in points if each.phase == "body"]
    for point in body:
        earlier = points[: point.position]
        yield from _of_one_message(point, earlier)
        if any(each.label == "200 NOTIFY" for each in earlier):
            yield from _of_a_registered_phone(point, earlier)
    for seconds in (0.6, 1.5):
        name = f"delayed by {seconds} s"
        yield Tampering(name, True, None, lambda message, seconds=seconds: [(seconds, message)])
    for point in body[-1:]:
        late = point.request("MESSAGE", point.outside_dialogs()).with_body("Hi", "text/plain")
        name = "extra new MESSAGE, late in the quiet time"
        yield Tampering(name, False, point, added=late, delay=_LATE_IN_QUIET_TIME)


def _of_one_message(point, earlier):
    message = point.message
    yield replacing(point, "followed by what is not SIP", message, b"garbled\r\n\r\n")
    yield replacing(point, "after a STUN keep-alive", _STUN_KEEP_ALIVE, message, is_legal=True)
    # Long enough for the next message to overtake it, and for a repeat.
    for seconds in (0.3, 1.2):
        yield replacing(point, f"delayed by {seconds} s", (seconds, message), is_legal=True)
    for name in ("Via", "Contact") if message.method == "INVITE" and not message.status else ():
        moved = message.with_header(name, message[name].replace("127.0.0.1", "127.0.0.9"))
        yield replacing(point, f"{name}: another's address", moved)
    if 100 < message.status < 300 and point.label.endswith(" INVITE"):
        fork = message.with_header("To", message["To"].replace(";tag=", ";tag=other"))
        yield replacing(point, "followed by another fork", message, fork)
        if message.status < 200:
            bare = fork.without("RSeq", "Require")
            yield replacing(point, "repeated under another tag", message, bare)
    same_call = [e.message.sdp for e in earlier[:-1] if e.message["Call-ID"] == message["Call-ID"]]
    last = next(filter(None, reversed(same_call)), "")
    if message.sdp and last not in ("", message.sdp):
        old = re.sub(r"o=.*\n", re.search(r"o=.*\n", last)[0], message.sdp)
        yield replacing(point, "SDP under the old version", message.with_sdp(old))
    if point.label == "INVITE":
        kept = ("Via", "Route", "Max-Forwards", "From", "To", "Call-ID")
        cancel = message.with_headers(each for each in message.headers if each[0] in kept)
        cancel = cancel.with_header("CSeq", f"{message.number} CANCEL").with_body("")
        for seconds in (0.0, 0.1):
            late = seconds, cancel.with_uri(message.uri)
            yield replacing(point, f"cancelled after {seconds} s", message, late)
    if point.label == "ACK" and point.leg:
        bye = point.request("BYE", point.leg)
        yield Tampering("BYE before the user hangs up", False, point, added=bye)
        lost = bye.with_header("Call-ID", "added-call")
        yield Tampering("request in a call that does not exist", False, point, added=lost)


def _of_a_registered_phone(point, earlier):
    def last(label, text=""):
        sent = (each.message for each in reversed(earlier) if each.label == label)
        return next(each for each in sent if text in each["Event"])

    def again(message):
        via = message["Via"].replace(message.branch, "z9hG4bKadded")
        number = point.next_number(message["Call-ID"])
        return message.with_header("Via", via).with_header("CSeq", f"{number} {message.method}")

    register, subscribe = last("REGISTER"), last("SUBSCRIBE", "reg")
    # Only a test case that leaves the registration alone has room for these.
    if point.message.method in ("REGISTER", "NOTIFY", "SUBSCRIBE") or ";sos" in register["Contact"]:
        if point.label == "200 NOTIFY" and point.last_request == subscribe:
            second = again(subscribe).with_header("Call-ID", "added-call")
            yield Tampering("second subscription to reg", False, point, added=second)
        return
    offer = re.sub(r"(spi-.=|port-c=)\d", r"\g<1>3", register["Security-Client"])
    notified = next(each.message for each in earlier if each.label == "200 NOTIFY")
    in_dialog = again(subscribe).with_header("To", notified["From"]).with_uri("sip:scscf.3gpp.org")
    in_dialog = in_dialog.with_header("Route", subscribe["Route"].partition(",")[0])
    beside = again(subscribe).with_header("Call-ID", "added-call").without("Accept")
    presence = beside.with_header("Event", "presence")
    publish = presence.with_header("CSeq", "1 PUBLISH").with_uri(presence.uri).without("Contact")
    for name, request in {
        "refresh of the registration": again(register).with_header("Security-Client", offer),
        "refresh of the subscription": in_dialog,
        "end of the subscription": in_dialog.with_header("Expires", "0"),
        "SUBSCRIBE for presence": presence,
        "PUBLISH": publish.with_body("<presence/>", "application/pidf+xml"),
    }.items():
        yield Tampering(f"extra {name}", True, point, added=request)


def _in_media(is_rtcp, change):
    def tamper(data):
        is_media = data[0] >> 6 == 2
        return change(data) if is_media and (200 <= data[1] <= 207) == is_rtcp else None

    return tamper


def _in_http(change):
    return lambda data: change(data) if b" HTTP/1.1\r\n" in data else None


def _replaced(old, new):
    return lambda data: [re.sub(old, new, data)]


def _in_sip(method, change):
    def tamper(data):
        message = Message.read(data)
        is_meant = message and not message.status and message.method == method
        return change(message) if is_meant else None

    return tamper


def _in_sms(change):
    return _in_sip("MESSAGE", lambda message: [bytes(message.with_body(change(message.body)))])


def _later(method, seconds):
    return _in_sip(method, lambda message: [(seconds, bytes(message))])


_UPPER_CASE_QOS = _replaced(rb"(?<=a=curr:)[^\r]+|(?<=a=des:)[^\r]+", lambda e: e[0].upper())

# A name, a test case, the right verdict, and what becomes of each write of the phone.
OF_A_WHOLE_RUN = [
    ("no RTP", "TC_12_13", "fail", _in_media(False, lambda _: [])),
    ("no RTCP", "TC_12_12", "fail", _in_media(True, lambda _: [])),
    ("RTP cut short", "TC_12_12", "fail", _in_media(False, lambda e: [e[:7]])),
    ("RTCP cut short", "TC_15_11", "inconc", _in_media(True, lambda e: [e[:-3]])),
    ("RTP of another type", "TC_12_13", "fail", _in_media(False, lambda e: [b"\x80\x12" + e[2:]])),
    ("RTP from another port", "TC_12_12", "fail", _replaced(rb"m=audio 4", b"m=audio 3")),
    ("RTP repeated", "TC_15_12", "pass", _in_media(False, lambda e: [e, e])),
    ("RTP delayed", "TC_15_12", "pass", _in_media(False, lambda e: [(0.3, e)])),
    ("preconditions in upper case", "TC_15_27", "pass", _UPPER_CASE_QOS),
    ("a late BYE after a transfer", "TC_15_25", "pass", _later("BYE", 3.0)),
    ("no XCAP", "TC_15_1", "fail", _in_http(lambda _: [])),
    ("XCAP garbled", "TC_15_2", "fail", _in_http(lambda e: [e[9:]])),
    ("XCAP for another user", "TC_15_5", "fail", _in_http(_replaced(b"PublicId1", b"PublicId2"))),
    ("XCAP with bad XML", "TC_15_2", "fail", _in_http(_replaced(b"</default", b"<<default"))),
    ("XCAP replayed", "TC_15_29", "fail", _in_http(lambda e: [e, e])),
    ("XCAP in pieces", "TC_15_5", "pass", _in_http(lambda e: [e[:40], (0.1, e[40:])])),
    ("XCAP in lower case", "TC_15_29", "pass", _in_http(_replaced(b"User-Agent", b"user-agent"))),
    ("SMS cut short", "TC_18_1", "fail", _in_sms(lambda body: body[:-3])),
    ("SMS of another kind", "TC_18_2", "fail", _in_sms(lambda body: "\x04" + body[1:])),
    ("SMS in the wrong direction", "TC_18_1", "fail", _in_sms(lambda body: "\x01" + body[1:])),
]


def garbled(data, random):
    """One word of the head or of the body replaced, under the right Content-Length."""
    head, blank, body = data.partition(b"\r\n\r\n")
    is_in_body = bool(re.search(rb"\w", body)) and random.random() < 0.5
    text = body if is_in_body else head
    word = random.choice(list(re.finditer(rb"[\w.]+", text)))
    text = text[: word.start()] + random.choice(_ODD_WORDS) + text[word.end() :]
    if not is_in_body:
        return text + blank + body
    return re.sub(rb"(?i)(?<=Content-Length: )\d+", b"%d" % len(text), head) + blank + text
