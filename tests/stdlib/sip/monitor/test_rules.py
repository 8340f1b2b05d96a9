"""For each rule: a flow that breaks it, and the nearest flow that does not."""

import pytest

from pyttcn.stdlib.sip.monitor.rules import RULES
from support.sip_flows import (
    AUDIO,
    FLOWS,
    RELIABLE,
    ROUTE_OF,
    edited,
    exchange,
    findings,
    invitation,
    moved_after,
    request,
    response,
    sdp,
    with_after,
    without,
)

NO_BODY = r"Content-Type.*\n", "", r"^v=0[^$]*", ""
VIDEO = "m=video 4002 RTP/AVP 31\n"
INVITE = FLOWS["call"]["invite"]


def dropped(flow, steps, header):
    return edited(flow, steps, rf"^{header}:.*\n", "")


def added(flow, steps, line):
    return edited(flow, steps, "^Content-Length", f"{line}\nContent-Length")


def either(flow, steps, pattern, wrong, right):
    return edited(flow, steps, pattern, wrong), edited(flow, steps, pattern, right)


def either_line(flow, steps, wrong, right):
    return added(flow, steps, wrong), added(flow, steps, right)


def refused(status, line):
    flow = edited("busy", "invite 486", "486", str(status))
    return flow, added(flow, "invite 486", line)


def renegotiated(offer, answer):
    return with_after("call", "invite ack", invitation("again", "a", 2, offer, answer))


def in_call(*steps):
    return with_after("call", "invite ack", dict(enumerate(steps)))


SIPS = edited("busy", "invite|ack", r"^(\w+) sip:", r"\1 sips:")
WILDCARD = edited("register", "again", "^Contact:.*", "Contact: *")
REQUIRING = edited("prack", "invite", "Supported: 100rel, timer", RELIABLE)
OFFERS = [request("a", "UPDATE", n, body=sdp("a", n, AUDIO + f"a=ptime:{n}0\n")) for n in (2, 3)]
ANSWERS = [response(each, 200, body=sdp("b")) for each in OFFERS]
INVITES = [request("a", "INVITE", n) for n in (2, 3)]
BUSY = [response(each, 488) for each in INVITES]
ACKS = [request("a", "ACK", n, branch="INVITE") for n in (2, 3)]
ACKS = [(by, text.replace("sip:b@example.test S", "sip:b@127.0.0.1:5070 S")) for by, text in ACKS]
INFO = exchange("info", request("a", "INFO", 10))
WITH_VIDEO = edited("call", "invite|invite 200", r"\Z", VIDEO)
NEW_OFFER = sdp("a", 2, AUDIO + "a=sendonly\n"), sdp("b", 2, AUDIO + "a=inactive\n")
LATE_NOTIFY = exchange(
    "late", request("b", "NOTIFY", 3, "Event: presence", "Subscription-State: x")
)
PREVIEW = with_after("call", "100", {"183": response(INVITE, 183, body=sdp("b"))})


REINVITES = [invitation(n, "b", n, sdp("b"), sdp("a")) for n in (5, 4)]
STRICT = edited("routed", "invite|invite 200|invite ack|bye", ";lr", "")


def followed_by(text):
    """The INVITE's datagram goes on after its body."""
    length = len(sdp("a").replace("\n", "\r\n"))
    return edited("call", "invite", "AUTO", str(length), r"\Z", text)


def repeated(flow, step, *edit):
    return with_after(flow, step, {"repeat": edited(flow, step, *edit)[step]})


def offering_in(prack):
    flow = dict(FLOWS["prack"])
    for name, body in zip((prack, f"{prack} 200"), NEW_OFFER, strict=True):
        flow = edited(added(flow, name, "Content-Type: application/sdp"), name, r"\Z", body)
    return flow


# The rule, the side that breaks it, the flow in which it does, and the one in which it does not.
CASES = [
    (
        "message-syntax",
        "a",
        in_call(("a", "INFO\n\n")),
        in_call(*exchange("i", request("a", "INFO", 2)).values()),
    ),
    ("sip-version", "b", *either("call", "180", "^SIP/2.0", "SIP/3.0", "sip/2.0")),
    ("status-code", "b", *either("busy", "invite 486", "486", "786", "699")),
    ("request-uri", "a", *either("call", "invite", "test SIP", "test?a=b SIP", "test;a=b SIP")),
    ("header-missing", "b", dropped("call", "180", "From"), edited("call", "180", "From:", "f:")),
    ("header-syntax", "a", *either_line("call", "bye", "Expires: soon", "X-Expires: soon")),
    (
        "header-syntax",
        "a",
        *either_line("call", "bye", "Date: today", "Date: Sat, 13 Nov 2010 23:29:00 GMT"),
    ),
    ("header-repeated", "a", *either_line("call", "invite", "Max-Forwards: 9", "Supported: x")),
    ("max-forwards", "a", dropped("call", "bye", "Max-Forwards"), FLOWS["call"]),
    ("max-forwards", "a", *either("call", "bye", "Forwards: 70", "Forwards: 256", "Forwards: 0")),
    (
        "content-length",
        "a",
        *either("call", "bye", r"AUTO\n\n", "1\nc: text/plain\n\nxy", "1\nc: text/plain\n\nx\n"),
    ),
    ("content-length", "a", *either("call", "bye", r"AUTO\n\n", "0\n\nv=0", "0\n\npadding")),
    ("content-length", "a", *(followed_by(each) for each in ("a=sendonly\n", "padding"))),
    ("header-syntax", "a", *either_line("call", "bye", "Subject: a\0b", 'X-Name: "a\\\\\0b"')),
    ("header-syntax", "a", *either("call", "bye", "tag=ta", "tag=ta;TAG=x", "tag=ta;tags=x")),
    ("header-syntax", "b", *either("call", "180", "INVITE1", "INVITE1;branch=x", "INVITE1;x")),
    ("content-length", "b", *either("call", "180", "AUTO", "1", "000")),
    ("content-type-missing", "a", *either("call", "bye", r"\n\n", "\n\nx", "\nc: text/plain\n\nx")),
    ("via-protocol", "a", *either("call", "bye|bye 200", "SIP/2.0/", "SIP/1.0/", "sip / 2.0 / ")),
    ("via-transport", "a", *either("call", "bye|bye 200", "/UDP", "/TCP", "/udp")),
    ("via-branch", "a", *either("call", "bye|bye 200", "=z9hG4bK", "=z9", "=z9hG4bK-")),
    ("cseq-method", "a", edited("call", "invite ack", "1 ACK", "1 INVITE"), FLOWS["call"]),
    (
        "cseq-range",
        "a",
        *either("busy", "invite|invite 486|ack", "q: 1", f"q: {2**31}", f"q: {2**31 - 1}"),
    ),
    ("from-tag", "a", *either("busy", "invite|invite 486|ack", ";tag=ta", "", ";TAG=ta")),
    ("to-tag", "b", edited("call", "180", ";tag=tb", ""), FLOWS["call"]),
    (
        "contact-missing",
        "a",
        dropped("call", "invite", "Contact"),
        dropped("call", "bye", "Contact"),
    ),
    ("contact-missing", "b", dropped("call", "180", "Contact"), dropped("call", "100", "Contact")),
    (
        "contact-missing",
        "b",
        dropped("call", "invite 200", "Contact"),
        dropped("busy", "invite 486", "Contact"),
    ),
    ("contact-uri", "a", *either("call", "invite", "^Contact:.*", "m: <tel:1>", "m: sip:a@h")),
    ("contact-sips", "a", SIPS, edited(SIPS, "invite", "Contact: <sip", "Contact: <sips")),
    ("challenge-missing", "b", *refused(401, 'WWW-Authenticate: Digest realm="r"')),
    ("challenge-missing", "b", *refused(407, 'Proxy-Authenticate: Digest realm="r"')),
    ("allow-missing", "b", *refused(405, "Allow: OPTIONS")),
    ("extension-unnamed", "b", *refused(420, "Unsupported: x")),
    ("extension-unnamed", "b", *refused(421, "Require: x")),
    ("min-expires-missing", "b", *refused(423, "Min-Expires: 60")),
    ("min-se-missing", "b", *refused(422, "Min-SE: 90")),
    ("register-uri", "a", *either("register", "again", "R sip:", "R sip:a@", "R sip:a.")),
    ("register-wildcard", "a", WILDCARD, edited(WILDCARD, "again", "Expires: 60", "Expires: 0")),
    (
        "register-expires",
        "b",
        *either("register", "again 200", r"Expires: 60\n(.*)", r"\1", r"\1;expires=60"),
    ),
    # Transactions
    ("branch-reused", "a", *either("call", "bye|bye 200", "BYE9", "INVITE1", "INVITE9")),
    ("branch-reused", "a", edited("call", "invite ack", "ACK1", "INVITE1"), FLOWS["busy"]),
    *(
        ("branch-reused", "a", repeated(flow, step, *edit), repeated(flow, step, "s: 70", "s: 9"))
        for flow, step, *edit in (
            ("hold", "hold", "sendonly", "inactive"),
            ("call", "invite", "^INVITE sip:b", "INVITE sip:c"),
            ("register", "register", "^Expires", 'Authorization: Digest realm="r"\nExpires'),
            ("prack", "prack", "RAck: 5", "RAck: 6"),
        )
    ),
    ("response-unmatched", "b", edited("call", "180", "1 INVITE", "2 INVITE"), FLOWS["call"]),
    ("response-unmatched", "b", edited("call", "180", "1 INVITE", "1 BYE"), FLOWS["call"]),
    (
        "response-unmatched",
        "b",
        edited("call", "180", "ID: call", "ID: other"),
        # It may be for a request from before the watch began.
        edited("call", "180", "ID: call", "ID: other", "INVITE1", "old"),
    ),
    ("response-via", "b", *either("call", "180", "INVITE1", "other", "INVITE1;received=::1")),
    ("response-via", "b", edited("call", "180", "5060;", "5061;"), FLOWS["call"]),
    ("response-via", "b", added("call", "180", "Via: SIP/2.0/UDP h"), FLOWS["call"]),
    ("response-from", "b", *either("call", "180", "a@example", "c@example", "a@EXAMPLE")),
    ("response-from", "b", edited("call", "180", "tag=ta", "tag=x"), FLOWS["call"]),
    ("response-to", "b", *either("call", "180", "To: <sip:b", "To: <sip:c", 'To: "B" <sip:b')),
    ("response-to", "b", *(edited("call", e, "tag=tb", "tag=x") for e in ("bye 200", "180"))),
    (
        "response-twice",
        "b",
        in_call(response(INVITE, 486)),
        in_call(FLOWS["call"]["invite 200"], response(INVITE, 183)),
    ),
    (
        "response-twice",
        "b",
        *(repeated("call", "invite 200", *e) for e in (("4000", "4002"), ("AMR", "amr"))),
    ),
    (
        "response-twice",
        "b",
        repeated("busy", "invite 486", "486", "603", "tag=tb", "tag=tc"),
        repeated("call", "invite 200", "200 X", "408 X", "tag=tb", "tag=tc"),
    ),
    ("response-missing", "b", without("call", "bye 200"), {"i": INVITE, 0: response(INVITE, 100)}),
    ("response-missing", "b", edited("call", "bye 200", "200", "100"), FLOWS["call"]),
    ("ack-missing", "a", without("busy", "ack"), FLOWS["busy"]),
    (
        "ack-missing",
        "a",
        without("call", "invite ack", "bye", "bye 200"),
        without("call", "invite ack"),
    ),
    ("ack-unmatched", "a", *(in_call(request("a", "ACK", number)) for number in (2, 1))),
    ("ack-unmatched", "a", edited("call", "invite ack", "tag=tb", "tag=x"), FLOWS["call"]),
    ("ack-differs", "a", *either("busy", "ack", "ACK sip:b@e", "ACK sip:c@e", "ACK sip:b@E")),
    ("ack-unmatched", "a", repeated("busy", "ack", "tag=ta", "tag=x"), FLOWS["busy"]),
    ("ack-differs", "a", edited("busy", "ack", "INVITE1", "new"), FLOWS["busy"]),
    ("cancel-differs", "a", *either("cancel", "cancel", "L sip:b@e", "L sip:c@e", "L sip:b@E")),
    ("cancel-differs", "a", edited("cancel", "cancel|cancel 200", "q: 1", "q: 2"), FLOWS["cancel"]),
    (
        "cancel-early",
        "a",
        moved_after("cancel", "cancel", "invite 180"),
        edited("cancel", "invite 180", "180", "100"),
    ),
    ("cancel-require", "a", *either_line("cancel", "cancel", "Require: x", "Supported: x")),
    ("cancel-unfinished", "b", without("cancel", "487", "ack"), FLOWS["cancel"]),
    # Dialogs
    ("cseq-order", "a", *either("call", "bye|bye 200", "q: 9", "q: 0", "q: 2")),
    ("cseq-order", "a", *either("update", "info|info 200", "q: 3", "q: 2", "q: 8")),
    ("cseq-order", "a", *either("register", "again|again 200", "q: 2", "q: 1", "q: 7")),
    (
        "cseq-order",
        "b",
        with_after("call", "invite ack", REINVITES[0] | REINVITES[1]),
        with_after("call", "invite ack", REINVITES[1] | REINVITES[0]),
    ),
    ("dialog-tags", "a", edited("call", "bye|bye 200", "tag=ta", "tag=x"), FLOWS["call"]),
    *(
        (
            "dialog-tags",
            "a",
            stray,
            # With other tags too, it may be from before the watch began.
            edited(stray, steps, "tag=tb", "tag=old"),
        )
        for stray, steps in (
            (edited("call", "bye|bye 200", "ID: call", "ID: other"), "bye|bye 200"),
            (repeated("busy", "ack", "ID: call", "ID: other"), "repeat"),
        )
    ),
    ("dialog-tags", "a", edited("call", "bye", ";tag=tb", ""), FLOWS["call"]),
    (
        "dialog-uris",
        "a",
        edited("call", "bye|bye 200", "b@example.test>", "b@example.test:5070>"),
        edited(
            "call", "invite|100|180|invite 200", "b@example.test>", "b@example.test:5070;ttl=1>"
        ),
    ),
    ("dialog-uris", "a", *either("call", "bye|bye 200", "<sip:a@e", "<sip:c@e", "A <sip:a@e")),
    (
        "dialog-uris",
        "a",
        changed := edited("call", "bye|bye 200", "<sip:b@e", "<sip:c@e"),
        added(changed, "invite", "Supported: from-change"),
    ),
    (
        "tag-outside-dialog",
        "a",
        edited("register", "again", "^To.*", r"\g<0>;tag=tb"),
        FLOWS["register"],
    ),
    ("remote-target", "a", *either("call", "bye", ":5070 SIP", ":5071 SIP", ":5070;ob SIP")),
    (
        "remote-target",
        "a",
        moved := edited("call", "invite 200", "Contact: <sip:b", "Contact: <sip:new"),
        edited(moved, "invite ack|bye", r"^(\w+) sip:b", r"\1 sip:new"),
    ),
    (
        "remote-target",
        "b",
        refreshed := with_after(
            without(edited("hold", "hold", "t: <sip:a", "t: <sip:new"), "bye", "bye 200"),
            "hold ack",
            exchange("bye", request("b", "BYE", 1)),
        ),
        edited(refreshed, "bye", "^BYE sip:a", "BYE sip:new"),
    ),
    ("remote-target", "a", *either("prack", "invite ack", ":5070 SIP", ":5071 SIP", ":5070;x SIP")),
    (
        "remote-target",
        "a",
        moved := edited("hold", "hold 200", "Contact: <sip:b", "Contact: <sip:new"),
        edited(moved, "hold ack|bye", r"^(\w+) sip:b", r"\1 sip:new"),
    ),
    ("route-set", "a", added("prack", "invite ack", f"Route: {ROUTE_OF['b']}"), FLOWS["prack"]),
    ("route-set", "b", dropped(STRICT, "bye", "Route"), STRICT),
    ("route-set", "b", dropped("routed", "bye", "Route"), FLOWS["routed"]),
    ("route-set", "a", added("call", "bye", f"Route: {ROUTE_OF['b']}"), FLOWS["call"]),
    (
        "record-route",
        "b",
        *either("routed", "invite 200|invite ack", r"5061;lr>", "5062;lr>", "5061;lr>;x"),
    ),
    (
        "invite-overlap",
        "a",
        in_call(*INVITES, *BUSY, *ACKS),
        in_call(INVITES[0], BUSY[0], INVITES[1], ACKS[0], BUSY[1], ACKS[1]),
    ),
    (
        "bye-early",
        "b",
        moved_after("callee hangs up", "bye 200", "invite ack"),
        moved_after("call", "bye 200", "invite ack"),
    ),
    (
        "request-after-bye",
        "a",
        FLOWS["call"] | INFO,
        edited("call", "bye 200", "200", "500") | INFO,
    ),
    # Reliable provisional responses
    ("reliable-unasked", "b", edited("prack", "invite", "100rel, ", ""), REQUIRING),
    ("reliable-required", "b", with_after(REQUIRING, "100", {0: response(INVITE, 181)}), REQUIRING),
    ("reliable-100", "b", added("prack", "100", f"{RELIABLE}\nRSeq: 4"), FLOWS["prack"]),
    (
        "reliable-overlap",
        "b",
        moved_after("prack", "183", "180"),
        moved_after("prack", "prack", "180"),
    ),
    ("rseq-missing", "b", *either_line("call", "180", RELIABLE, "Supported: 100rel")),
    ("rseq-missing", "b", added("call", "180", "RSeq: 1"), FLOWS["call"]),
    (
        "rseq-order",
        "b",
        edited("prack", "180|second prack", r"(RSeq|RAck): 6", r"\1: 7"),
        FLOWS["prack"],
    ),
    (
        "rseq-order",
        "b",
        *either("offer in 183", "183|prack", r"(RSeq|RAck): 1", r"\1: 0", rf"\1: {2**31 - 1}"),
    ),
    ("rack", "a", *either("prack", "second prack", "6 1 INV", "6 2 INV", "6  1 INV")),
    ("rack", "a", edited("prack", "second prack", "RAck: 6", "RAck: 5"), FLOWS["prack"]),
    ("rack", "a", dropped("prack", "second prack", "RAck"), FLOWS["prack"]),
    (
        "prack-missing",
        "a",
        dict(list(FLOWS["prack"].items())[:3]),
        without("prack", "second prack", "second prack 200"),
    ),
    (
        "success-before-prack",
        "b",
        without("prack", "prack", "prack 200", "180", "second prack", "second prack 200"),
        moved_after("prack", "180", "invite 200"),
    ),
    # Offers and answers
    ("sdp-syntax", "a", *either("call", "invite", "^s=-\n", "", "s= \n")),
    ("sdp-syntax", "b", *either("call", "invite 200", r"^(c=.*\n)(.*\n.*\n)", r"\2", r"\2\1")),
    ("sdp-syntax", "b", *either("call", "invite 200", r"AMR/8000", "AMR", "amr/8000/1")),
    ("sdp-syntax", "a", *either("call", "invite", "^c=.*", "c=IN IP4 1.2.3.256", "c=IN IP4 1.2.h")),
    ("sdp-syntax", "a", *either("call", "invite", "^c=.*", "c=IN IP4 1.2.3", "c=IN IP4 0.0.0.0")),
    ("sdp-syntax", "a", *either("call", "invite", " 0 96", " 0 96 PCMA", " 0 96 8")),
    ("sdp-syntax", "a", *either("hold", "hold", r"\Z", "a=sendrecv\n", "a=sendonly\n")),
    (
        "sdp-rtpmap",
        "b",
        *either("call", "invite 200", r"\Z", "a=rtpmap:0 G729/8000\n", "a=rtpmap:0 pcmu/8000/1\n"),
    ),
    ("sdp-rtpmap", "a", *either("call", "invite", " 0 96", " 0 96 97", " 0 96 8")),
    (
        "offer-missing",
        "b",
        edited("late offer", "invite 200|invite ack", *NO_BODY),
        FLOWS["offer in 183"],
    ),
    (
        "offer-overlap",
        "a",
        in_call(*OFFERS, *ANSWERS),
        in_call(OFFERS[0], response(OFFERS[0], 488), OFFERS[1], ANSWERS[1]),
    ),
    ("offer-in-prack", "a", offering_in("second prack"), offering_in("prack")),
    (
        "offer-streams",
        "a",
        fewer := with_after(WITH_VIDEO, "invite ack", invitation("again", "a", 2, *NEW_OFFER)),
        edited(fewer, "again|again 200", r"\Z", VIDEO.replace("4002", "0")),
    ),
    (
        "answer-missing",
        "b",
        edited(PREVIEW, "invite 200", *NO_BODY),
        edited("call", "invite 200", "^Content-Type", "Content-Encoding: gzip\nContent-Type"),
    ),
    ("answer-missing", "a", edited("late offer", "invite ack", *NO_BODY), FLOWS["late offer"]),
    ("prack-answer-missing", "a", edited("offer in 183", "prack", *NO_BODY), FLOWS["prack"]),
    (
        "update-answer-missing",
        "b",
        edited("update", "update 200", *NO_BODY),
        edited("update", "update|update 200", *NO_BODY),
    ),
    ("answer-changed", "b", edited(PREVIEW, "183", "4000", "4002"), PREVIEW),
    ("answer-streams", "b", *either(WITH_VIDEO, "invite 200", "m=video 4002", "a=x:", "m=video 0")),
    (
        "answer-formats",
        "b",
        *either("call", "invite 200", "0 96\n.*", "8", "8 97\na=rtpmap:97 amr/8000"),
    ),
    (
        "answer-formats",
        "b",
        edited("call", "invite 200", "0 96", "96", "/8000", "/16000"),
        FLOWS["call"],
    ),
    ("answer-formats", "b", edited("call", "invite 200", "RTP/AVP", "RTP/SAVP"), FLOWS["call"]),
    ("answer-direction", "b", *either("hold", "hold 200", "recvonly", "sendrecv", "inactive")),
    (
        "answer-port",
        "b",
        *(edited(WITH_VIDEO, each, "video 4002", "video 0") for each in ("invite", "invite 200")),
    ),
    (
        "answer-time",
        "b",
        *(edited("call", e, "t=0", "t=9") for e in ("invite", "invite|invite 200")),
    ),
    (
        "origin-changed",
        "a",
        *(edited("hold", e, "o=a 7", "o=a 8") for e in ("hold", "invite|hold")),
    ),
    (
        "origin-version",
        "b",
        edited("hold", "hold 200", "7 2", "7 1"),
        renegotiated(sdp("a"), sdp("b")),
    ),
    ("origin-version", "a", edited("update", "update", "7 2", "7 0"), FLOWS["update"]),
    (
        "origin-version",
        "a",
        *(renegotiated(sdp("a").replace("AMR", e), sdp("b")) for e in ("AMR/8000\na=x:", "amr")),
    ),
    ("origin-step", "a", edited("hold", "hold", "7 2", "7 3"), renegotiated(sdp("a", 2), sdp("b"))),
    ("payload-remapped", "a", *either("hold", "hold", "AMR/8000", "opus/48000/2", "AMR/8000/1")),
    # Session timers
    ("session-interval", "a", *either_line("call", "invite", "x: 89", "x: 90")),
    ("session-interval", "b", *either("timer", "refresh 200", "300", "119", "120")),
    ("session-interval-raised", "b", *either("timer", "refresh 200", "300", "601", "600")),
    ("min-se", "a", *either("timer", "refresh", "120", "89", "90")),
    ("min-se", "b", added("timer", "refresh 200", "Min-SE: 90"), FLOWS["timer"]),
    ("refresher", "b", *either("timer", "refresh 200", ";refresher=uac", "", ";refresher=uas")),
    (
        "refresher",
        "b",
        *either("timer", "refresh", "600", "600;refresher=uas", "600;refresher=uac"),
    ),
    ("refresher", "a", *either("timer", "refresh", "600", "600;refresher=me", "600;refresher=UAC")),
    ("refresher", "b", dropped("timer", "refresh", "Supported"), FLOWS["timer"]),
    (
        "timer-require",
        "b",
        lax := dropped("timer", "refresh 200", "Require"),
        edited(lax, "refresh 200", "uac", "uas"),
    ),
    # Subscriptions
    (
        "event-missing",
        "b",
        dropped("subscribe", "last", "Event"),
        edited("subscribe", "last", "Event", "o"),
    ),
    ("subscribe-expires", "b", *either("subscribe", "subscribe 200", "s: 60", "s: 61", "s: 1")),
    ("subscribe-expires", "b", dropped("subscribe", "subscribe 200", "Expires"), FLOWS["refer"]),
    (
        "subscription-state",
        "b",
        dropped("subscribe", "notify", "Subscription-State"),
        FLOWS["subscribe"],
    ),
    (
        "notify-expires",
        "b",
        *either("subscribe", "notify", "active;.*", "active", "pending;expires=1"),
    ),
    ("notify-unmatched", "b", *either("subscribe", "last", "presence", "dialog", "presence;x")),
    ("notify-unmatched", "b", *either("refer", "notify", ";id=2", ";id=3", "")),
    (
        "notify-after-end",
        "b",
        FLOWS["subscribe"] | LATE_NOTIFY,
        edited("subscribe", "last", "terminated", "active;expires=9") | LATE_NOTIFY,
    ),
    (
        "notify-missing",
        "b",
        silent := without("refer", "notify", "notify 200"),
        added(silent, "refer 202", "Refer-Sub: false"),
    ),
    (
        "notify-missing",
        "b",
        silent := without("subscribe", "notify", "notify 200", "last", "last 200"),
        edited(silent, "subscribe 200", "200", "204"),
    ),
]
OVER_TCP = [
    (
        "content-length-missing",
        "a",
        dropped("call", "bye", "Content-Length"),
        edited("call", "bye", "Content-Length", "l"),
    )
]
ALL = [pytest.param(*e, "UDP", id=e[0]) for e in CASES]
ALL += [pytest.param(*e, "TCP", id=e[0]) for e in OVER_TCP]


def test_every_rule_has_a_case():
    assert {each[0] for each in CASES + OVER_TCP} == RULES.keys()


@pytest.mark.parametrize(("rule", "culprit", "wrong", "right", "transport"), ALL)
def test_a_rule_fires_alone_and_blames_the_right_side(rule, culprit, wrong, right, transport):
    for viewer in "ab":
        assert set(findings(wrong, viewer, transport)) == {(rule, culprit)}, viewer


@pytest.mark.parametrize(("rule", "culprit", "wrong", "right", "transport"), ALL)
def test_the_nearest_legal_flow_has_no_finding(rule, culprit, wrong, right, transport):
    for viewer in "ab":
        assert findings(right, viewer, transport) == [], viewer
