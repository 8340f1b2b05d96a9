"""Faultless SIP flows between two user agents, a and b, written by hand, and ways to edit them.

A flow is a dict from a step's name to its sender and text. `findings` shows it to a monitor.
"""

import re

from pyttcn.interpreter.plugin import Packet
from pyttcn.stdlib.sip.monitor.monitor import Monitor

ADDRESSES = {"a": ("127.0.0.1", 5060), "b": ("127.0.0.1", 5070)}
OTHER = {"a": "b", "b": "a"}
AUDIO = "m=audio 4000 RTP/AVP 0 96\na=rtpmap:96 AMR/8000\n"
RELIABLE = "Require: 100rel"
ROUTE_OF = {side: f"<sip:127.0.0.1:{port + 1};lr>" for side, (_, port) in ADDRESSES.items()}


def sdp(by, version=1, media=AUDIO):
    return f"v=0\no={by} 7 {version} IN IP4 127.0.0.1\ns=-\nc=IN IP4 127.0.0.1\nt=0 0\n{media}"


def contact(by):
    return f"sip:{by}@127.0.0.1:{ADDRESSES[by][1]}"


def _message(by, lines, body):
    lines = [*lines, f"Contact: <{contact(by)}>", *["Content-Type: application/sdp"] * bool(body)]
    return by, "\n".join([*lines, "Content-Length: AUTO", "", body])


def request(by, method, number, *lines, body="", first=False, branch=None):
    """With `first`, it is outside a dialog."""
    to = OTHER[by]
    uri = f"sip:{to}@example.test" if first or branch else contact(to)
    branch = f"z9hG4bK{by}{branch or method}{number}"
    head = [
        f"{method} {uri} SIP/2.0",
        f"Via: SIP/2.0/UDP 127.0.0.1:{ADDRESSES[by][1]};branch={branch}",
        "Max-Forwards: 70",
        f"From: <sip:{by}@example.test>;tag=t{by}",
        f"To: <sip:{to}@example.test>" + f";tag=t{to}" * (not first),
        "Call-ID: call",
        f"CSeq: {number} {method}",
    ]
    return _message(by, [*head, *lines], body)


def response(to, status, *lines, body=""):
    by = OTHER[to[0]]
    copied = re.findall(r"(?m)^(?:Via|From|To|Call-ID|CSeq|Record-Route):.*", to[1])
    needs_tag = status > 100 and f"tag=t{by}" not in to[1]
    copied = [each + f";tag=t{by}" * (needs_tag and each[:3] == "To:") for each in copied]
    return _message(by, [f"SIP/2.0 {status} X", *copied, *lines], body)


def exchange(name, asked, status=200, *lines, body=""):
    return {name: asked, f"{name} {status}": response(asked, status, *lines, body=body)}


def invitation(name, by, number, offer, answer, *lines, first=False, ack=""):
    invite = request(by, "INVITE", number, *lines, body=offer, first=first)
    return exchange(name, invite, body=answer) | {
        f"{name} ack": request(by, "ACK", number, body=ack)
    }


def _flows():
    invite = request("a", "INVITE", 1, "Supported: 100rel, timer", body=sdp("a"), first=True)
    offerless = request("a", "INVITE", 1, "Supported: 100rel", first=True)
    answered = {
        "invite": invite,
        "100": response(invite, 100),
        "180": response(invite, 180),
        "invite 200": response(invite, 200, body=sdp("b")),
        "invite ack": request("a", "ACK", 1),
    }
    bye = exchange("bye", request("a", "BYE", 9))
    refusal = request("a", "ACK", 1, branch="INVITE")
    held = sdp("a", 2, AUDIO + "a=sendonly\n"), sdp("b", 2, AUDIO + "a=recvonly\n")
    register = request("a", "REGISTER", 1, "Expires: 60", first=True)
    register = "a", register[1].replace("sip:b@example.test SIP", "sip:example.test SIP")
    again = "a", register[1].replace("CSeq: 1", "CSeq: 2").replace("REGISTER1", "REGISTER2")
    timer = request("a", "UPDATE", 2, "Supported: timer", "Session-Expires: 600", "Min-SE: 120")
    event = "Event: presence"
    active, ended = "Subscription-State: active;expires=60", "Subscription-State: terminated"
    subscribe = request("a", "SUBSCRIBE", 1, event, "Expires: 60", first=True)
    # b records a route of its own, as a tester does that also plays a proxy, and so does a.
    recorded = request(
        "a", "INVITE", 1, f"Record-Route: {ROUTE_OF['a']}", first=True, body=sdp("a")
    )
    return {
        "call": answered | bye,
        "callee hangs up": answered | exchange("bye", request("b", "BYE", 1)),
        "hold": answered | invitation("hold", "a", 2, *held) | bye,
        "update": answered
        | exchange("update", request("a", "UPDATE", 2, body=held[0]), body=held[1])
        | exchange("info", request("a", "INFO", 3))
        | bye,
        "late offer": invitation("invite", "a", 1, "", sdp("b"), first=True, ack=sdp("a")) | bye,
        "busy": exchange("invite", invite, 486) | {"ack": refusal},
        "cancel": exchange("invite", invite, 180)
        | exchange("cancel", request("a", "CANCEL", 1, first=True, branch="INVITE"))
        | {"487": response(invite, 487), "ack": refusal},
        "prack": {"invite": invite, "100": response(invite, 100)}
        | {"183": response(invite, 183, RELIABLE, "RSeq: 5", body=sdp("b"))}
        | exchange("prack", request("a", "PRACK", 2, "RAck: 5 1 INVITE"))
        | {"180": response(invite, 180, RELIABLE, "RSeq: 6")}
        | exchange("second prack", request("a", "PRACK", 3, "RAck: 6 1 INVITE"))
        | {"invite 200": response(invite, 200), "invite ack": request("a", "ACK", 1)}
        | bye,
        "offer in 183": {"invite": offerless}
        | {"183": response(offerless, 183, RELIABLE, "RSeq: 1", body=sdp("b"))}
        | exchange("prack", request("a", "PRACK", 2, "RAck: 1 1 INVITE", body=sdp("a")))
        | {"invite 200": response(offerless, 200), "invite ack": request("a", "ACK", 1)}
        | bye,
        "register": exchange("register", register, 401, 'WWW-Authenticate: Digest realm="r"')
        | exchange("again", again, 200, "Expires: 60"),
        "timer": answered
        | exchange("refresh", timer, 200, "Require: timer", "Session-Expires: 300;refresher=uac")
        | bye,
        "subscribe": exchange("subscribe", subscribe, 200, "Expires: 60")
        | exchange("notify", request("b", "NOTIFY", 1, event, active))
        | exchange("last", request("b", "NOTIFY", 2, event, ended)),
        "refer": answered
        | exchange("refer", request("a", "REFER", 2, "Refer-To: <sip:c@example.test>"), 202)
        | exchange("notify", request("b", "NOTIFY", 1, "Event: refer;id=2", ended))
        | bye,
        "routed": exchange("invite", recorded, body=sdp("b"))
        | {"invite ack": request("a", "ACK", 1, f"Route: {ROUTE_OF['a']}")}
        | exchange("bye", request("b", "BYE", 1, f"Route: {ROUTE_OF['a']}")),
    }


FLOWS = _flows()


def edited(flow, steps, *pairs):
    """In each of the steps, whose names have "|" between them, replace what the patterns match."""
    flow = dict(FLOWS[flow] if isinstance(flow, str) else flow)
    for step in steps.split("|"):
        by, before = flow[step]
        text = before
        for pattern, replacement in zip(pairs[::2], pairs[1::2], strict=True):
            text = re.sub(pattern, replacement, text, flags=re.M)
        assert text != before, f"the edit changes nothing in {step}"
        flow[step] = by, text
    return flow


def without(flow, *steps):
    flow = FLOWS[flow] if isinstance(flow, str) else flow
    assert set(steps) <= flow.keys()
    return {name: each for name, each in flow.items() if name not in steps}


def with_after(flow, step, added):
    """The steps are inserted or, if the flow has them, moved."""
    flow, result = FLOWS[flow] if isinstance(flow, str) else flow, {}
    assert step in flow
    for name, each in flow.items():
        result |= {} if name in added else {name: each}
        result |= added if name == step else {}
    return result


def moved_after(flow, step, *moved):
    flow = FLOWS[flow] if isinstance(flow, str) else flow
    return with_after(flow, step, {name: flow[name] for name in moved})


def as_bytes(text):
    head, _, body = text.replace("\n", "\r\n").partition("\r\n\r\n")
    return f"{head.replace('AUTO', str(len(body)))}\r\n\r\n{body}".encode()


def packet_of(by, data, viewer, transport="UDP"):
    return Packet(by == viewer, transport, ADDRESSES[by], ADDRESSES[OTHER[by]], data, "message")


def findings(flow, viewer, transport="UDP", end=40.0):
    """Each as its rule and the side that broke it, from where `viewer` stands."""
    monitor = Monitor()
    for index, (by, text) in enumerate(flow.values()):
        data = as_bytes(text.replace("SIP/2.0/UDP", f"SIP/2.0/{transport}"))
        monitor.observe(index / 1000, packet_of(by, data, viewer, transport))
    monitor.finish(end)
    return [(each.rule.id, viewer if each.is_local else OTHER[viewer]) for each in monitor.breaches]
