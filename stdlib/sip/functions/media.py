"""The library's offers and answers in a dialog, and what is wrong with the peer's."""

from pyttcn.interpreter.plugin import PluginError, environment, trusted
from pyttcn.stdlib.sdp import revision
from pyttcn.stdlib.sdp.streams import (
    RECEIVE,
    SEND,
    SENDRECV,
    Stream,
    agreed,
    disagreement,
    fault_of,
    read,
    streams_in,
)
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.dialog.session import Exchange, opposite
from pyttcn.stdlib.sip.fields import Identity, sdp_of
from pyttcn.stdlib.sip.functions.agents import agent_numbered, current_stack
from pyttcn.stdlib.sip.functions.dialogs import named

_LAST_ANSWER = "sip last answer"


@trusted
def fx_recall_offer(recipe: Record) -> str:
    known, offer = current_stack().last_offer
    return offer if known == recipe else ""


@trusted
def fx_remember_offer(recipe: Record, offer: str) -> None:
    current_stack().last_offer = recipe, offer


@trusted
def fx_recall_answer(recipe: Record) -> str:
    known, answer = environment().shared.get(_LAST_ANSWER, (None, ""))
    return str(answer) if known == recipe else ""


@trusted
def fx_remember_answer(recipe: Record, answer: str) -> None:
    environment().shared[_LAST_ANSWER] = recipe, answer


@trusted
def fx_media_host(handle: Record) -> str:
    dialogs, dialog = named(handle)
    return dialogs.owner.media_host(dialog.flow) if dialog.flow else ""


@trusted
def fx_source_host(number: int, request: Record) -> str:
    agent = agent_numbered(number)
    return agent.media_host(agent.router.flow_for(request, None))


@trusted
def fx_owed(handle: Record) -> str:
    owed = named(handle)[1].negotiation.owed
    return owed.sdp if owed else ""


@trusted
def fx_media(number: int, handle: Record, request: Record) -> Record:
    dialog, identity = named(handle)[1], Identity(request)
    if dialog.flow is None:
        raise PluginError("nothing has been sent in the dialog yet, so it has no session")
    agent = agent_numbered(number)
    state, settled = dialog.negotiation, agent.settled
    invite = state.invites.get((False, identity.method, identity.number))
    is_answer = identity.method == "PRACK" and state.answered_in == identity.number
    is_accepted = bool(settled) and settled.get(identity.transaction()) == 200
    return {
        "host": agent.media_host(dialog.flow),
        "offer": sdp_of(request) or "",
        "shown": (invite and invite.shown) or "",
        "isSettled": is_answer or is_accepted or (invite is not None and invite.is_settled),
    }


@trusted
def fx_has_offer(request: Record) -> bool:
    return bool(sdp_of(request))


@trusted
def fx_offer_fault(offer: str) -> str:
    fault = fault_of(offer)
    return fault and f"the peer's offer is bad: {fault}"


@trusted
def fx_read_offer(offer: str) -> Record:
    return read(offer)


@trusted
def fx_link_phone(number: int, phone: int) -> None:
    agent_numbered(number).phone = phone


@trusted
def fx_answerable(number: int, handle: Record, offer: str) -> str:
    media = current_stack().dialogs.media
    return media.answerable(agent_numbered(number), named(handle)[0], offer) if media else offer


@trusted
def fx_write_offer(number: int, handle: Record, intent: str, first: str) -> str:
    dialogs, dialog = named(handle)
    if media := current_stack().dialogs.media:
        first = media.offer(agent_numbered(number), dialogs, first)
    if dialogs.origin.phase == "TERMINATED_E" and dialogs.origin.remote_tag is None:
        dialog = dialogs.origin  # An INVITE after a refusal starts anew.
    state = dialog.negotiation
    session, text = state.session, first
    local = session.local or (state.offering and state.offering.sdp)
    if local and fault_of(local) and intent in ("SAME_E", "EVERYTHING_E"):
        text = local
    elif state.last_sent is not None or intent == "HOLD_E":
        offer = read(local if local and not fault_of(local) else first)
        if intent == "EVERYTHING_E" and not session.is_given:
            earlier = [e for each in session.exchanges for e in (each.offer, each.answer)]
            offer = revision.with_all_formats(offer, read(first), earlier)
        elif intent == "RESUME_E":
            offer = revision.with_host(offer, read(first)["connection"])
        places = range(len(offer.get("media_list", ())))
        wishes = {place: _intended(session.wish(place), intent) for place in places}
        offer = revision.with_directions(offer, wishes)
        text = revision.successor(offer, session.local, state.last_sent)
    state.written = text
    return text


def _intended(wish: int, intent: str) -> int:
    if intent == "HOLD_E":
        return wish & SEND
    return SENDRECV if intent == "RESUME_E" and wish != RECEIVE else wish


@trusted
def fx_write_answer(number: int, handle: Record, offer: str, first: str) -> Record:
    dialogs, dialog = named(handle)
    state, refusal = dialog.negotiation, ""
    if media := current_stack().dialogs.media:
        first, refusal = media.answer(agent_numbered(number), dialogs, offer, first)
    session, text = state.session, first
    if state.last_sent is not None:
        answer = read(first)
        if session.is_given and session.local:
            answer = revision.with_streams_kept(answer, offer, session.local)
        offered = enumerate(streams_in(offer))
        wishes = {place: opposite(each.direction) & session.wish(place) for place, each in offered}
        answer = revision.with_directions(answer, wishes)
        text = revision.successor(answer, session.local, state.last_sent)
    fault = "" if agreed(offer, text) else refusal or _unacceptable(offer)
    if fault:
        text = revision.successor(revision.refusing_all(read(text)), session.local, state.last_sent)
    state.written = text
    return {"text": text, "fault": fault}


def _unacceptable(offer: str) -> str:
    live = [each for each in streams_in(offer) if each.is_live]
    if not live:
        return fx_offer_fault(offer) or "the peer's offer has no stream with a port other than 0"
    if not any(each.host for each in live):
        return "the peer's offer has no c= line"
    listed = "; ".join(map(str, live))
    return f"the peer's offer has no codec and profile in common with vc_sip_accepted: {listed}"


@trusted
def fx_session_fault(handle: Record) -> str:
    exchanges = named(handle)[1].negotiation.session.exchanges
    return _fault(exchanges[-1]) if exchanges else ""


def _fault(exchange: Exchange) -> str:
    offer, answer = exchange.offer, exchange.answer
    if agreed(offer, answer):
        return ""
    if offer is None:
        missing = "the peer has sent no SDP offer, although the INVITE had none (RFC 3261 13.2.1)"
        return "" if exchange.is_given else missing
    if not exchange.is_ours:
        is_tests = exchange.is_given and (answer is not None or not fault_of(offer))
        return "" if is_tests else _unacceptable(offer)
    offered, answered = streams_in(offer), streams_in(answer)
    if exchange.is_given and not any(each.is_live for each in offered):
        return ""
    if not answer:
        return "the peer has sent no SDP answer to the offer (RFC 3261 13.2.1)"
    if fault := fault_of(answer):
        return f"the peer's answer is bad: {fault}"
    # A peer cannot refuse an offer in a response in any other way, so the test may be after that.
    is_refusal = bool(answered) and not any(each.is_live for each in answered)
    if exchange.is_given and is_refusal and not exchange.request[0]:
        return ""
    reasons = "; ".join(map(disagreement, offered, answered)) or "it has no m= line"
    return f"the peer's answer leaves no live stream: {reasons}"


def _peer_streams(exchange: Exchange) -> dict[int, Stream]:
    theirs = streams_in(exchange.remote)
    return {place: theirs[place] for place in agreed(exchange.offer, exchange.answer)}


@trusted
def fx_peer_sends(handle: Record) -> bool:
    ours = [each for each in named(handle)[1].negotiation.session.exchanges if each.request[0]]
    return any(stream.direction & SEND for e in ours[-1:] for stream in _peer_streams(e).values())


@trusted
def fx_hold_fault(handle: Record, request: Record, intent: str) -> str:
    identity, exchanges = Identity(request), named(handle)[1].negotiation.session.exchanges
    key = False, identity.method, identity.number
    index = next((index for index, each in enumerate(exchanges) if each.request == key), None)
    if index is None:
        return "the peer has sent no SDP offer"
    exchange = exchanges[index]
    role = "answer" if exchange.is_ours else "offer"
    receiving = {place for place, each in _peer_streams(exchange).items() if each.receives()}
    if intent == "HOLD_E":
        rule = f"the {role} of a hold must be sendonly or inactive (RFC 3264 clause 8.4)"
        return rule if receiving else ""
    if not receiving:
        return f"the peer's {role} still holds the call"
    before = streams_in(exchanges[index - 1].remote) if index else ()
    if all(each.receives() for place, each in enumerate(before) if place in receiving):
        return f"the peer's {role} resumes nothing: the peer did not hold the call"
    return ""
