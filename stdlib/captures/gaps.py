"""Signs that a capture lacks some of the messages of a hop.

Each is something that a lost message explains better than a fault does. A message that went
unanswered on the network would have been repeated, so one that is not repeated had its answer.
"""

from pyttcn.stdlib.captures.hops import Sighting
from pyttcn.stdlib.sip.monitor.message import Message
from pyttcn.stdlib.sip.monitor.reliability import rseq_of


def has_gap(hop: list[Sighting]) -> bool:
    """`hop` holds no copies."""
    if not all(map(_is_placed, (each.message for each in hop))):
        return True
    signs = _lacks_request, _lacks_response, _lacks_ack, _lacks_prack, _lacks_start, _skips_number
    return any(sign(hop) for sign in signs)


def _is_placed(it: Message) -> bool:
    """A message whose transaction or dialog is in doubt is as good as lost."""
    ends = (it.headers.get("fromField", {}), it.headers.get("toField", {}))
    params = [each.get("fromParams") or each.get("toParams") or () for each in ends]
    has_two_tags = any(sum(it["id"].lower() == "tag" for it in each) > 1 for each in params)
    return bool(all(ends) and it.vias and it.number >= 0) and not has_two_tags


def _series(it: Message) -> tuple[str, int, str]:
    return it.from_tag, it.number, it.method


def _lacks_request(hop: list[Sighting]) -> bool:
    """A response with a wrong branch or a wrong CSeq is no sign: it leaves a request unanswered."""
    seen: set[Sighting] = set()
    unanswered: set[object] = set()
    for each in hop:
        it = each.message
        if it.is_request:
            seen.add(each)
            if each.final is None and it.method != "ACK":
                unanswered |= {_series(it), (it.branch, it.method)}
        elif each.request not in seen and not unanswered & {_series(it), (it.branch, it.method)}:
            return True
    return False


def _lacks_response(hop: list[Sighting]) -> bool:
    strays = {
        key
        for each in hop
        if each.message.status >= 200 and each.request is None
        for key in (_series(each.message), (each.message.branch, each.message.method))
    }
    acknowledged = {_series(each.message)[:2] for each in hop if each.message.method == "ACK"}
    for each in hop[:-1]:
        it = each.message
        if not it.is_request or it.method == "ACK" or each.final:
            continue
        if strays & {_series(it), (it.branch, it.method)}:
            continue
        if it.method == "INVITE" and _series(it)[:2] in acknowledged:
            return True
        is_ringing = it.method == "INVITE" and each.responses and not _goes_on(hop, it)
        if each.copies == 1 and not is_ringing:
            return True
    return False


def _goes_on(hop: list[Sighting], invite: Message) -> bool:
    later = (each.message for each in hop if each.message.time > invite.time)
    return any(each.method in ("BYE", "INVITE") and each.is_request for each in later)


def _lacks_ack(hop: list[Sighting]) -> bool:
    """An ACK with a wrong CSeq or tag is no sign: it leaves a final response with none."""

    def key(it: Message) -> object:
        return it.from_tag, it.to_tag, it.number

    finals = {
        key(e.message): e for e in hop if e.message.status >= 200 and e.message.method == "INVITE"
    }
    acks = {key(each.message) for each in hop if each.message.method == "ACK"}
    waiting = [each for name, each in finals.items() if name not in acks and each is not hop[-1]]
    strays = len(acks - finals.keys())
    return not sum(each.copies == 1 for each in waiting) <= strays <= len(waiting)


def _lacks_prack(hop: list[Sighting]) -> bool:
    """Or the response that an accepted PRACK is for."""
    reliable = {
        (it.to_tag, it.number, rseq): each
        for each in hop
        if (rseq := rseq_of(it := each.message) if each.message.status else None) is not None
    }
    pracks = {
        (each.message.to_tag, rack["seqNumber"], rack["responseNum"]): each
        for each in hop
        if each.message.is_request and (rack := each.message.headers.get("rAck"))
    }
    waiting = [e for name, e in reliable.items() if name not in pracks and e is not hop[-1]]
    strays = [each for name, each in pracks.items() if name not in reliable]
    accepted = sum(bool(each.final and each.final.message.is_success) for each in strays)
    return sum(each.copies == 1 for each in waiting) > len(strays) or accepted > len(waiting)


def _lacks_start(hop: list[Sighting]) -> bool:
    """A request is in a dialog that no response has made, while another one could have."""
    dialogs: set[frozenset[str]] = set()
    is_confirmed = False
    for each in hop:
        it = each.message
        tags = frozenset((it.from_tag, it.to_tag))
        if it.status:
            dialogs.add(tags)
            is_confirmed |= it.is_success and it.method in ("INVITE", "SUBSCRIBE", "REFER")
        elif it.to_tag and tags not in dialogs and not is_confirmed and it.method != "REGISTER":
            return True
    return False


def _skips_number(hop: list[Sighting]) -> bool:
    """In a dialog, CSeq rises by one (RFC 3261 clause 12.2.1.1)."""
    numbers: dict[object, set[int]] = {}
    for each in hop:
        it = each.message
        if it.is_request and it.method not in ("ACK", "CANCEL"):
            numbers.setdefault((each.sender, it.from_tag), set()).add(it.number)
    return any(max(each) - min(each) >= len(each) for each in numbers.values())
