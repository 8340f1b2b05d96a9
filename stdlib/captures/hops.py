"""Sorts the messages of a call into hops: what passed between the same two nodes.

A node is a host, since one program may use many ports. Only between two programs on one host do
the ports tell them apart.
"""

from dataclasses import dataclass, field

from pyttcn.interpreter.plugin import Packet, SocketAddress
from pyttcn.stdlib.captures.messages.captured import UNKNOWN, Captured
from pyttcn.stdlib.sip.codec.messages import decode, label
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.monitor.message import Message, branch_of

CALLER: SocketAddress = ("caller", 0)
CALLEE: SocketAddress = ("callee", 0)
_SHORTEST_REPEAT = 0.1
"""Seconds. A copy that comes sooner was made by the capture, which saw one packet twice."""
_SECURED = {"TCP": "TLS", "WS": "WSS"}


@dataclass(slots=True, eq=False)
class Sighting:
    """One message at one place on its way."""

    captured: Captured
    value: Record
    message: Message
    time: float
    first_copy: "Sighting | None" = None
    is_duplicate: bool = False
    copies: int = 1
    """How often it was sent, which the first copy counts."""
    last_sent: float = 0.0
    request: "Sighting | None" = None
    """For a response, if the capture has its request."""
    responses: list["Sighting"] = field(default_factory=list)
    sender: SocketAddress = UNKNOWN
    """The nodes. A host alone has the port 0."""
    receiver: SocketAddress = UNKNOWN

    @property
    def packet(self) -> Packet:
        return self.message.packet

    @property
    def final(self) -> "Sighting | None":
        """For a request. A 2xx counts before a refusal from another fork."""
        finals = [each for each in self.responses if each.message.status >= 200]
        return min(finals, key=lambda each: not each.message.is_success, default=None)


@dataclass(slots=True)
class Hop:
    is_whole: bool
    """False if it is known to hold only a part of what the two nodes said to each other."""
    sightings: list[Sighting] = field(default_factory=list)


def sightings_of(messages: list[Captured]) -> list[Sighting]:
    start = next((each.time for each in messages if each.time is not None), 0.0)
    found = [_sighting(each, start) for each in messages]
    _pair(found)
    _name_unknown_ends(found)
    _find_copies(found)
    _find_nodes(found)
    return found


def _sighting(it: Captured, start: float) -> Sighting:
    value = decode(it.data).value
    time = 0.0 if it.time is None else it.time - start
    packet = Packet(False, it.transport, it.source, it.destination, it.data, label(value))
    message = Message(packet, value, time)
    stated = message.vias[0]["sentProtocol"]["transport"].upper() if message.vias else "UDP"
    # TLS can be read only behind what has decrypted it.
    if not it.transport or _SECURED.get(it.transport) == stated:
        message.packet = packet._replace(transport=stated)
    return Sighting(it, value, message, time, last_sent=time)


def _pair(found: list[Sighting]) -> None:
    def key(it: Message) -> object:
        return it.branch, len(it.vias), it.number, it.method, it.from_tag

    requests: dict[object, list[Sighting]] = {}
    for each in found:
        if each.message.is_request:
            copies = requests.setdefault(key(each.message), [])
            if len(copies) < 8 and all(e.packet[2:4] != each.packet[2:4] for e in copies):
                copies.append(each)
    for each in found:
        if each.message.status and (copies := requests.get(key(each.message), [])):
            # A NAT, or a relay that adds no Via, shows one request between several addresses.
            ends = each.packet.destination, each.packet.source
            each.request = max(
                copies, key=lambda e: (e.packet[2:4] == ends, e.packet.source[0] == ends[0][0])
            )
            each.request.responses.append(each)


def _name_unknown_ends(found: list[Sighting]) -> None:
    """Where a log does not say who sent a message, its transaction or its tags do."""
    known: dict[tuple[str, int], tuple[SocketAddress, SocketAddress]] = {}
    for each in found:
        it, (source, destination) = each.message, each.packet[2:4]
        if source != UNKNOWN:
            ends = (source, destination) if it.is_request else (destination, source)
            known.setdefault((it.from_tag, len(it.vias)), ends)
    callers_tag = found[0].message.from_tag
    for each in found:
        it = each.message
        if each.packet.source == UNKNOWN:
            usual = (CALLER, CALLEE) if it.from_tag == callers_tag else (CALLEE, CALLER)
            client, server = known.get((it.from_tag, len(it.vias)), usual)
            source, destination = (server, client) if it.status else (client, server)
            it.packet = it.packet._replace(source=source, destination=destination)


def _find_copies(found: list[Sighting]) -> None:
    firsts: dict[object, Sighting] = {}
    for each in found:
        first = firsts.setdefault(each.packet[2:5], each)
        if first is not each:
            each.first_copy = first
            is_timed = each.captured.time is not None
            each.is_duplicate = is_timed and each.time - first.last_sent < _SHORTEST_REPEAT
            if not each.is_duplicate:
                first.copies, first.last_sent = first.copies + 1, each.time
    for each in found:
        each.responses = [it for it in each.responses if it.first_copy is None]


def _find_nodes(found: list[Sighting]) -> None:
    same: dict[SocketAddress, SocketAddress] = {}

    def program(end: SocketAddress) -> SocketAddress:
        while end in same:
            parent = same[end]
            same[end], end = same.get(parent, parent), parent
        return end

    arrivals: dict[tuple[str, int], SocketAddress] = {}
    for each in found:
        source, vias = each.packet.source, each.message.vias
        if not (each.message.is_request and vias):
            continue
        # A program has the port that its Via names, and the one where it got what it passes on.
        owned = [(source[0], vias[0]["sentBy"].get("portField", 5060))]
        if vias[1:] and branch_of(vias[1]):
            owned.append(arrivals.get((branch_of(vias[1]), len(vias) - 1), source))
        arrivals[each.message.branch, len(vias)] = each.packet.destination
        for other in owned:
            is_apart = program(other) not in (program(source), program(each.packet.destination))
            if other[0] == source[0] and is_apart:
                same[program(source)] = program(other)
    for each in found:
        source, destination = (each.request or each).packet[2:4]
        ends = [(source[0], 0), (destination[0], 0)]
        if ends[0] == ends[1]:
            ends = [program(source), program(destination)]
        each.sender, each.receiver = reversed(ends) if each.request else ends


def adopt_strays(found: list[Sighting]) -> None:
    """Gives a request with no response those that have its CSeq and no request of their own.

    A proxy's log may hold only what it received, and a peer may get a Via wrong. This is for
    telling how a call went: to the monitor, such a response is a finding or a sign of loss.
    """
    unanswered = {
        (each.message.from_tag, each.message.number, each.message.method): each
        for each in reversed(found)
        if each.message.is_request and each.first_copy is None and each.final is None
    }
    for each in found:
        it = each.message
        request = unanswered.get((it.from_tag, it.number, it.method))
        if request and it.status and each.request is None and each.first_copy is None:
            request.responses.append(each)
    for request in unanswered.values():
        request.responses.sort(key=lambda each: (each.time, each.captured.place))


def hops_of(found: list[Sighting]) -> list[Hop]:
    pairs: dict[object, list[Sighting]] = {}
    for each in found:
        pairs.setdefault(frozenset((each.sender, each.receiver)), []).append(each)
    hops, unseen = [], _passed_on_unseen(found)
    for sightings in pairs.values():
        if not _is_passed_twice(sightings):
            hosts = sightings[0].sender[0], sightings[0].receiver[0]
            others = {other for host in hosts for other in unseen.get(host, ())}
            hops.append(Hop(others <= set(hosts), sightings))
            continue
        rounds: dict[object, Hop] = {}
        for each in sightings:
            key = _client(each), each.message.from_tag, len(each.message.vias)
            rounds.setdefault(key, Hop(False)).sightings.append(each)
        hops += rounds.values()
    return hops


def _passed_on_unseen(found: list[Sighting]) -> dict[str, set[str]]:
    """For each proxy, where it sent messages that the capture does not show it receiving."""
    received = {(each.receiver[0], each.message.number, each.message.name) for each in found}
    proxies = {e.sender[0] for e in found if e.message.is_request and len(e.message.vias) > 1}
    unseen: dict[str, set[str]] = {}
    for each in found:
        it, proxy = each.message, each.sender[0]
        is_passed_on = len(it.vias) > 1 if it.is_request else it.is_success and proxy in proxies
        if is_passed_on and it.method != "CANCEL" and (proxy, it.number, it.name) not in received:
            unseen.setdefault(proxy, set()).add(each.receiver[0])
    return unseen


def _client(it: Sighting) -> SocketAddress:
    return it.receiver if it.message.status else it.sender


def _is_passed_twice(sightings: list[Sighting]) -> bool:
    """As in a spiral, or in a proxy's log that gives no addresses."""
    depths: dict[object, int] = {}
    for each in sightings:
        it = each.message
        if each.sender == each.receiver:
            return True
        # CANCEL and the ACK for a refusal go hop by hop, and so have one Via.
        if it.is_request and it.method not in ("ACK", "CANCEL"):
            key = each.sender, it.from_tag, it.number, it.method
            if depths.setdefault(key, len(it.vias)) != len(it.vias):
                return True
    return False
