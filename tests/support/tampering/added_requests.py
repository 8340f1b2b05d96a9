"""Requests that a flow does not have: faulty ones, and harmless ones."""

import re

from support.tampering.wire import Tampering, replacing

_AFTER_LAST_STEP = 0.3
"""Seconds, which every suite's quiet time must cover."""
_ROUND_TRIP = 0.05
_SDP = "application/sdp"
_SESSION_TIMER = (("Supported", "timer"), ("Session-Expires", "1800;refresher=uac"))
_OFFER = (
    "v=0\r\no=- 7 7 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
    "m=audio 40300 RTP/AVP 0\r\n"
)


def misplaced(point):
    """The point's own request: once more, or on another leg."""
    message = point.message
    if message.status or message.method == "CANCEL":
        return
    again = message.with_header("Via", message["Via"].replace(message.branch, "z9hG4bKadded"))
    if message.tag("To") or message.method == "REGISTER":
        again = again.with_header("CSeq", f"{message.number + 1} {message.method}")
    else:
        again = again.with_header("Call-ID", "added-call")
    # Another ACK belongs to no new transaction.
    if message.method != "ACK":
        yield Tampering("doubled", False, point, added=again)
    for leg in point.legs:
        if leg.call_id == message["Call-ID"] or not message.tag("To"):
            continue
        moved, addressed = again.with_uri(leg.target), point.request(message.method, leg)
        for name in ("Route", "From", "To", "Call-ID", "CSeq"):
            moved = moved.with_header(name, addressed[name])
        if message.method == "ACK":
            yield replacing(point, "moved to another leg", moved)
        else:
            yield Tampering("moved to another leg", False, point, lambda _: [], moved)
            yield Tampering("copied to another leg", False, point, added=moved)


def unexpected(point, is_last):
    for name, request in _unexpected(point):
        yield Tampering(f"extra {name}", False, point, added=request)
        if is_last:
            late = f"extra {name}, after the last step"
            yield Tampering(late, False, point, added=request, delay=_AFTER_LAST_STEP)


def _unexpected(point):
    outside = point.outside_dialogs()
    yield "new INVITE", point.request("INVITE", outside).with_body(_OFFER, _SDP)
    yield "new MESSAGE", point.request("MESSAGE", outside).with_body("Hello", "text/plain")
    yield "new SUBSCRIBE", point.request("SUBSCRIBE", outside, ("Event", "dialog"))
    for leg in point.legs:
        state = ("Event", "dialog"), ("Subscription-State", "active;expires=60")
        yield "NOTIFY", point.request("NOTIFY", leg, *state)
        yield "BYE", point.request("BYE", leg)
        yield "MESSAGE", point.request("MESSAGE", leg).with_body("Hello", "text/plain")
        yield "INFO", point.request("INFO", leg).with_body("Signal=1\r\n", "application/dtmf-relay")
        yield "REFER", point.request("REFER", leg, ("Refer-To", "<sip:other@other.example>"))
        offer = _with_other_media(leg.sdp or _OFFER)
        yield "re-INVITE with other media", point.request("INVITE", leg).with_body(offer, _SDP)
        yield "UPDATE with other media", point.request("UPDATE", leg).with_body(offer, _SDP)


def _with_other_media(sdp):
    sdp = re.sub(r"(o=\S+ \S+ )(\d+)", lambda found: f"{found[1]}{int(found[2]) + 1}", sdp)
    sdp = re.sub(r"a=(sendrecv|sendonly|recvonly|inactive)\r\n", "", sdp)
    return re.sub(r"(m=\w+ )\d+", r"\g<1>40300", sdp) + "a=inactive\r\n"


def harmless(point, later_points):
    soon = [each.message for each in later_points if each.seconds < point.seconds + _ROUND_TRIP]
    busy = {e["Call-ID"] for e in soon if not e.status and e.method in ("INVITE", "UPDATE", "BYE")}
    for name, request in _harmless(point, busy):
        yield Tampering(f"extra {name}", True, point, added=request)


def _harmless(point, busy):
    """In a `busy` call, the stand-in's next request would not wait for an added offer to settle."""
    yield "new OPTIONS", point.request("OPTIONS", point.outside_dialogs())
    for leg in point.legs:
        if leg.state != "confirmed":
            continue
        yield "OPTIONS", point.request("OPTIONS", leg)
        # RFC 4028 clause 7.4. RFC 3261 clause 14.1 allows one INVITE at a time.
        for name, headers in (("refresh by", _SESSION_TIMER), ("idle", ())):
            yield f"{name} UPDATE", point.request("UPDATE", leg, *headers)
            if leg.sdp and not leg.open_exchanges and leg.call_id not in busy:
                update = point.request("UPDATE", leg, *headers)
                yield f"{name} UPDATE with the same SDP", update.with_body(leg.sdp, _SDP)
                reinvite = point.request("INVITE", leg, *headers)
                yield f"{name} re-INVITE", reinvite.with_body(leg.sdp, _SDP)
