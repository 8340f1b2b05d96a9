"""Which description is an offer, and which one its answer (RFC 6337 clause 2.2)."""

from pyttcn.stdlib.sip.monitor import descriptions
from pyttcn.stdlib.sip.monitor.message import Message
from pyttcn.stdlib.sip.monitor.reliability import rseq_of
from pyttcn.stdlib.sip.monitor.state import Dialog, Fork, Negotiation, Transaction

_TIMEOUT = 32.0
"""Seconds after which an offer with no answer has been given up."""


def request(transaction: Transaction) -> None:
    """An INVITE or UPDATE in a dialog."""
    dialog, message = transaction.dialog, transaction.request
    if dialog and _is_readable(dialog, message) and message.sdp:
        transaction.negotiation = _offer(dialog, message, is_late=transaction.is_late)


def prack(transaction: Transaction, fork: Fork, acknowledged: Message) -> None:
    dialog, message, negotiation = transaction.dialog, transaction.request, fork.negotiation
    if dialog is None or not _is_readable(dialog, message):
        return
    if negotiation and negotiation.offer is acknowledged:
        if not negotiation.is_settled:
            _answer(dialog, negotiation, message, "prack-answer-missing")
    elif message.sdp:
        # Some repeat their last description in every message.
        is_new = message.sdp.content not in dialog.parties[message.sent].contents
        if is_new and fork.answered_in is not acknowledged:
            message.breaks("offer-in-prack", "the response that it acknowledges held no answer")
        if is_new or fork.answered_in is acknowledged:
            transaction.negotiation = _offer(dialog, message, is_late=transaction.is_late)


def ack(fork: Fork, message: Message) -> None:
    dialog, negotiation = fork.dialog, fork.negotiation
    if dialog and negotiation and negotiation.offer is fork.final and _is_readable(dialog, message):
        _answer(dialog, negotiation, message, "answer-missing")


def response(transaction: Transaction, fork: Fork, message: Message) -> None:
    """To an INVITE, an UPDATE or a PRACK."""
    dialog, asked = fork.dialog, transaction.request
    if message.status >= 300:
        for each in transaction.forks.values():
            for negotiation in (transaction.negotiation, each.negotiation):
                if negotiation and each.dialog:
                    _close(each.dialog, negotiation)
    elif dialog is None or not (_is_readable(dialog, asked) and _is_readable(dialog, message)):
        pass
    elif asked.method == "INVITE":
        _response_to_invite(dialog, transaction, fork, message)
    elif transaction.negotiation and message.is_success:
        rule = "update-answer-missing" if asked.method == "UPDATE" else "prack-answer-missing"
        _answer(dialog, transaction.negotiation, message, rule)


def _response_to_invite(dialog: Dialog, invite: Transaction, fork: Fork, message: Message) -> None:
    is_reliable = message.is_success or (rseq_of(message) is not None and message.status != 199)
    if fork.negotiation is None and invite.request.sdp:
        # Each fork of the first INVITE answers the offer for itself.
        fork.negotiation = invite.negotiation or _offer(dialog, invite.request, is_late=False)
    negotiation = fork.negotiation
    if negotiation is None:
        if is_reliable and message.sdp:
            fork.negotiation = _offer(dialog, message, is_late=False)
        elif is_reliable and len(fork.reliable) <= (not message.is_success):
            message.breaks("offer-missing", "it has no offer, and neither had the INVITE")
        return
    is_answerer = negotiation.offer is invite.request
    first = negotiation.answer if is_answerer else negotiation.offer.sdp
    if message.sdp and first and not (first.fault or message.sdp.fault):
        # After an UPDATE, some repeat its description instead.
        known = first.content, *dialog.parties[message.sent].contents
        if message.sdp.content not in known:
            message.breaks("answer-changed", "its SDP differs from that of an earlier response")
            negotiation.answer = None
            negotiation.baseline = None
    if not is_answerer or negotiation.is_settled:
        return
    if message.is_success or (is_reliable and message.sdp):
        fork.answered_in = message
        _answer(dialog, negotiation, message, "answer-missing")
    elif message.sdp and negotiation.answer is None:
        _check_answer(dialog, negotiation, message)


def _is_readable(dialog: Dialog, message: Message) -> bool:
    dialog.has_hidden_sdp |= message.hides_sdp
    return not dialog.has_hidden_sdp


def _offer(dialog: Dialog, message: Message, *, is_late: bool) -> Negotiation:
    party, other = dialog.parties[message.sent], dialog.parties[not message.sent]
    negotiation = Negotiation(message, other.description)
    if is_late:
        return negotiation
    earlier = party.offer.offer if party.offer else None
    # An offer in a response was called for by the other side.
    if earlier and message.is_request and message.time - earlier.time < _TIMEOUT:
        message.breaks("offer-overlap", f"the offer in the {earlier.name} has no answer yet")
    before, new = party.description, message.sdp
    if before and new and not new.fault and len(new.streams) < len(before.streams):
        text = f"it has {len(new.streams)} m= lines, and the session has {len(before.streams)}"
        message.breaks("offer-streams", text)
    # An answer may be under way, or a proxy may have refused an offer before it came here.
    may_skip = not message.sent and (other.offer is not None or _is_relayed(dialog, message))
    descriptions.check_successor(message, party, before, may_skip=may_skip)
    party.offer = negotiation
    return negotiation


def _is_relayed(dialog: Dialog, message: Message) -> bool:
    """Whether a proxy may stand between. A server that records its own route is none."""
    peer = dialog.parties[False]
    if not any(peer.route_sets):
        return False
    places = (each["components"].get("sip", {}).get("hostPort") for each in peer.targets if each)
    if any(e and (e["host"], e.get("portField", 5060)) == message.packet.source for e in places):
        return False
    return any(not hop.is_local for hops in peer.route_sets for hop in hops)


def _check_answer(dialog: Dialog, negotiation: Negotiation, message: Message) -> None:
    party, offer = dialog.parties[message.sent], negotiation.offer.sdp
    negotiation.answer = message.sdp
    if offer and message.sdp:
        descriptions.check_answer(message.breaks, offer, message.sdp)
    may_skip = not message.sent and _is_relayed(dialog, message)
    descriptions.check_successor(message, party, negotiation.baseline, may_skip=may_skip)


def _answer(dialog: Dialog, negotiation: Negotiation, message: Message, rule: str) -> None:
    _close(dialog, negotiation)
    if message.sdp is None:
        message.breaks(rule, f"it has no answer to the offer in the {negotiation.offer.name}")
    elif negotiation.answer is None:
        _check_answer(dialog, negotiation, message)
    descriptions.settle(dialog.parties[not message.sent], negotiation.offer.sdp)
    descriptions.settle(dialog.parties[message.sent], message.sdp or negotiation.answer)


def _close(dialog: Dialog, negotiation: Negotiation) -> None:
    negotiation.is_settled = True
    party = dialog.parties[negotiation.offer.sent]
    if party.offer is negotiation:
        party.offer = None
