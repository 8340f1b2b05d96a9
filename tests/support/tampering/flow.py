"""The messages of a clean run, and the dialogs as the stand-in had them at each."""

from dataclasses import dataclass, replace

from support.tampering.message import Message, items, uri_of

# What a UE puts into every request (TS 24.229 clause 5.1.2A.1).
_STANDING = ("Security-Verify", "Proxy-Require", "P-Access-Network-Info")


@dataclass(frozen=True)
class Leg:
    """A dialog of an INVITE, from the stand-in's side."""

    call_id: str
    local: str
    remote: str
    target: str = ""
    route: str = ""
    contact: str = ""
    sdp: str = ""
    """The last that the stand-in sent."""
    state: str = "initial"
    """Then early, confirmed or ended."""
    is_caller: bool = False
    open_exchanges: frozenset = frozenset()
    """Each INVITE that lacks its ACK, and each UPDATE that lacks its final response."""


@dataclass(frozen=True)
class Point:
    """A message of the stand-in, and how things stood once it was sent."""

    position: int
    seconds: float
    message: Message
    label: str
    """Such as INVITE, re-INVITE, 180 INVITE or 200 BYE."""
    phase: str
    """preamble, body or postamble."""
    legs: tuple[Leg, ...]
    """Those that are early or confirmed."""
    numbers: dict[str, int]
    """The stand-in's last CSeq for each Call-ID."""
    last_request: Message | None
    via: str
    """The stand-in's, without parameters."""

    @property
    def leg(self):
        return next((each for each in self.legs if each.call_id == self.message["Call-ID"]), None)

    def next_number(self, call_id):
        return self.numbers.get(call_id, 0) + 1

    def request(self, method, leg, *headers):
        """The request that the stand-in would send next on the leg."""
        last = self.last_request or Message("", ())
        lines = [
            ("Via", f"{self.via};branch=z9hG4bKadded;rport"),
            ("Route", leg.route),
            ("Max-Forwards", "70"),
            ("From", leg.local),
            ("To", leg.remote),
            ("Call-ID", leg.call_id),
            ("CSeq", f"{self.next_number(leg.call_id)} {method}"),
            ("Contact", leg.contact * (method not in ("BYE", "INFO", "MESSAGE", "OPTIONS"))),
            ("Require", "sec-agree" * ("sec-agree" in last["Require"])),
            *((name, last[name]) for name in _STANDING),
            *headers,
            ("Content-Length", "0"),
        ]
        return Message(f"{method} {leg.target} SIP/2.0", tuple(e for e in lines if e[1]))

    def outside_dialogs(self):
        """A leg for a request that is in no dialog, addressed as the point's message shows."""
        message = self.message
        own, other = ("To", "From") if message.status else ("From", "To")
        local, remote = uri_of(message[own]), uri_of(message[other])
        contact = f"<sip:added@{self.via.split()[1]}>"
        return Leg("added-call", f"<{local}>;tag=added", f"<{remote}>", remote, contact=contact)


def points_of(traffic):
    """`traffic` has (data, from_stand_in, seconds, is_in_test_body) for all that was sent."""
    points, seen, legs, numbers, reinvites = [], set(), {}, {}, set()
    last_request, via, has_begun = None, "", False
    for data, is_own, seconds, is_in_body in traffic:
        message = Message.read(data)
        if message is None or data in seen:
            continue
        seen.add(data)
        has_begun = has_begun or is_in_body
        call_id = message["Call-ID"]
        if not message.status and message.method == "INVITE" and message.tag("To"):
            reinvites.add(message.branch)
        if leg := _after(legs.get(call_id), message, is_own):
            legs[call_id] = leg
        if not is_own:
            continue
        if not message.status and message.method not in ("ACK", "CANCEL"):
            last_request, via = message, message["Via"].partition(";")[0]
            numbers = {**numbers, call_id: max(message.number, numbers.get(call_id, 0))}
        elif message.status and not last_request:
            sent_by = uri_of(message["Contact"]).rpartition("@")[2].partition(";")[0]
            via = f"{message['Via'].split()[0]} {sent_by}" if sent_by else via
        is_reinvite = message.method == "INVITE" and message.branch in reinvites
        label = f"{message.status or ''} {'re-' * is_reinvite}{message.method}".strip()
        phase = "body" if is_in_body else "postamble" if has_begun else "preamble"
        live = tuple(each for each in legs.values() if each.state in ("early", "confirmed"))
        own_via = via or f"{message['Via'].split()[0]} 127.0.0.1"
        state = live, numbers, last_request, own_via
        points.append(Point(len(points) + 1, seconds, message, label, phase, *state))
    return points


def _after(leg, message, is_own):
    method, status = message.method, message.status
    is_client = is_own != bool(status)
    if leg is None:
        if method != "INVITE" or status:
            return None
        local, remote = ("From", "To") if is_own else ("To", "From")
        route = "" if is_own else message["Record-Route"]
        leg = Leg(message["Call-ID"], message[local], message[remote], "", route, is_caller=is_own)
    if message["Contact"] and status < 300 and method in ("INVITE", "UPDATE"):
        contact = message["Contact"]
        leg = replace(leg, contact=contact) if is_own else replace(leg, target=uri_of(contact))
    if is_own and message.sdp:
        leg = replace(leg, sdp=message.sdp)
    exchange = {(is_client, message.number)}
    if not status and method in ("INVITE", "UPDATE"):
        leg = replace(leg, open_exchanges=leg.open_exchanges | exchange)
    elif method == "ACK" or (method == "UPDATE" and status >= 200):
        leg = replace(leg, open_exchanges=leg.open_exchanges - exchange)
    if method == "BYE":
        return replace(leg, state="ended")
    if method != "INVITE" or status <= 100 or is_client != leg.is_caller:
        return leg
    if leg.state not in ("initial", "early"):
        return leg
    leg = replace(leg, state="early" if status < 200 else "confirmed" if status < 300 else "ended")
    if is_own:
        return replace(leg, local=message["To"])
    return replace(leg, remote=message["To"], route=", ".join(items(message["Record-Route"])[::-1]))
