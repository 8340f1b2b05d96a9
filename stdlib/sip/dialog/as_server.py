"""What the peer's requests, and our responses, do to a dialog (RFC 3261 clause 12.1.1)."""

from typing import TYPE_CHECKING

from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.headers import UNDEFINED
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.dialog.state import MOST_FORKS, Dialog, DialogSet
from pyttcn.stdlib.sip.dialog.table import DialogTable
from pyttcn.stdlib.sip.dialog.usages import (
    DIALOG_METHODS,
    TARGET_REFRESHES,
    note_session_timer,
    note_subscription,
    refuse_subscription,
)
from pyttcn.stdlib.sip.fields import (
    Identity,
    contact_uri,
    from_header,
    reliable_number,
    routes,
    sdp_of,
    to_header,
    to_tag,
)
from pyttcn.stdlib.sip.malformed import as_it_came, fault_in, party
from pyttcn.stdlib.sip.transport.flows import Flow

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.agent import Agent

_MOST_REFRESHES = 16


def open_dialog(
    table: DialogTable, agent: "Agent", request: Record, identity: Identity, flow: Flow, tag: str
) -> DialogSet:
    """The dialog that a response with this tag would make."""
    headers = request["msgHeader"]
    fallback = {"nameAddr": {"addrSpec": request["requestLine"]["requestUri"]}}
    remote = (party(headers, "fromField") or {}).get("addressField", fallback)
    local = (party(headers, "toField") or {}).get("addressField", fallback)
    dialog = Dialog(identity.from_tag, to_header(remote, identity.from_tag), uri_of(remote))
    dialog.routes, dialog.flow = routes(headers, "recordRoute"), flow
    if UNDEFINED in headers:
        _note_malformed(dialog, headers, tag)
    dialog.refresh_target(headers)
    dialogs = DialogSet((identity.call_id, tag), from_header(local, tag), dialog, agent)
    dialogs.dialogs[identity.from_tag] = dialog
    dialogs.first_tag = table.first_tag(identity)
    received_request(table, dialogs, request, identity, flow)
    return dialogs


def _note_malformed(dialog: Dialog, headers: Record, tag: str | None) -> None:
    lines = as_it_came(headers, "fromField", "To") + as_it_came(headers, "toField", "From", tag)
    dialog.verbatim = {UNDEFINED: lines} if lines else None
    dialog.route_fault = fault_in(headers, "recordRoute")


def received_request(
    table: DialogTable, dialogs: DialogSet, request: Record, identity: Identity, flow: Flow
) -> None:
    headers, method = request["msgHeader"], identity.method
    dialog = dialogs.dialogs.get(identity.from_tag)
    if method == "NOTIFY" and dialogs.subscriptions:
        dialog = _notified(dialogs, dialog, headers, identity)
    if dialog is None:
        return
    dialog.source, sdp = flow, sdp_of(request)
    if method == "ACK":
        dialog.acknowledged = identity.number
    else:
        dialogs.unanswered[method, identity.number] = request
        table.keep(dialogs)
    if _crosses(dialogs, dialog, method, sdp):
        dialogs.crossed = (*dialogs.crossed[-3:], (method, identity.number))
        return
    if method == "UPDATE" and sdp is not None and dialog.negotiation.is_overlapped():
        dialogs.overlapping = (*dialogs.overlapping[-3:], identity.number)
        return
    if dialog.timer and "sessionExpires" in headers and _changes_nothing(dialog, sdp):
        dialog.refreshes = (*dialog.refreshes[-_MOST_REFRESHES:], identity.number)
    dialog.negotiation.received_request(identity, sdp)
    if method in TARGET_REFRESHES:
        dialog.target, dialog.flow = contact_uri(headers) or dialog.target, flow
        note_subscription(dialogs, method, headers)
    elif method == "BYE":
        dialog.peer_hung_up = True
        dialog.end_call()


def _changes_nothing(dialog: Dialog, offer: str | None) -> bool:
    """Many phones count the version up all the same, so the o= line is not compared."""
    last = dialog.negotiation.session.remote or ""
    new, old = ([e for e in text.splitlines() if e[:2] != "o="] for text in (offer or "", last))
    return dialog.in_call and (offer is None or new == old)


def _notified(
    dialogs: DialogSet, dialog: Dialog | None, headers: Record, identity: Identity
) -> Dialog | None:
    """The first NOTIFY makes the dialog if it comes before the response (RFC 6665 clause 4.4.1)."""
    is_first = dialog is None and "INVITE" not in dialogs.attempts
    is_first = is_first and len(dialogs.dialogs) < MOST_FORKS
    if is_first and dialogs.origin.remote_tag is None and (remote := party(headers, "fromField")):
        to = to_header(remote["addressField"], identity.from_tag)
        dialog = dialogs.fork(identity.from_tag, to)
        _note_malformed(dialog, headers, None)
        dialog.refresh_target(headers)
        dialog.routes, dialog.phase = routes(headers, "recordRoute"), "CONFIRMED_E"
        if not dialogs.is_decided:
            dialogs.current, dialogs.is_decided = dialog, True
    return dialog


def _crosses(dialogs: DialogSet, dialog: Dialog, method: str, sdp: str | None) -> bool:
    """Glare: RFC 3261 clause 14.2 and RFC 3311 clause 5.2."""
    offering = dialog.negotiation.offering
    if method == "INVITE":
        ours = dialogs.attempts.get("INVITE")
        if ours is not None and ours.final is None:
            return True
        return offering is not None and not offering.answered_by
    return method == "UPDATE" and sdp is not None and offering is not None


def sent_response(
    table: DialogTable, agent: "Agent", response: Record, identity: Identity, flow: Flow
) -> None:
    method, status, key = identity.method, identity.status, (identity.method, identity.number)
    dialogs = table.of_peer_request(identity)
    if dialogs is None or key not in dialogs.unanswered:
        dialogs = _under_own_tag(table, agent, identity, flow)
    if dialogs is None:
        return
    dialogs.owner = agent
    if status == 100:
        return
    request, headers = dialogs.unanswered[key], response["msgHeader"]
    dialog = dialogs.dialogs.get(identity.from_tag)
    if dialog is not None:
        rseq = reliable_number(response) if status < 200 else None
        is_reliable = rseq is not None or status >= 200
        dialog.negotiation.sent_response(identity, sdp_of(response), is_reliable, sdp_of(request))
        if 200 <= status < 300 and method in TARGET_REFRESHES:
            dialog.refresh_target(request["msgHeader"])
        if rseq is not None:
            dialog.rseq = rseq, identity.number
        if method in DIALOG_METHODS and dialog.phase in ("INITIAL_E", "EARLY_E"):
            _establish(dialog, request, method, status)
        if 200 <= status < 300 and (dialog.timer or "sessionExpires" in headers):
            theirs = request["msgHeader"]
            note_session_timer(dialogs, dialog, method, headers, theirs, as_client=False)
        if method == "INVITE" and status >= 200:
            dialog.answered = identity.number
            dialog.refused = identity.number if status >= 300 else dialog.refused
    if status >= 300:
        refuse_subscription(dialogs, method, request["msgHeader"])
    elif method in TARGET_REFRESHES and "contact" in headers:
        dialogs.contact = headers["contact"]
    if 200 <= status < 300 and method == "SUBSCRIBE" and "expires" in headers:
        dialogs.expiry = agent.stack.clock.now() + min(headers["expires"]["deltaSec"], 1 << 32)
    if status >= 200:
        del dialogs.unanswered[key]
        table.review(dialogs)
        if dialogs.first_tag != dialogs.key[1]:
            _forget_request(table, identity, dialogs.first_tag)


def _establish(dialog: Dialog, request: Record, method: str, status: int) -> None:
    if dialog.phase == "EARLY_E" and (method != "INVITE" or to_tag(request["msgHeader"])):
        return  # a REFER, SUBSCRIBE or second INVITE inside a call that still rings
    if status >= 300 or status == 199:
        dialog.end_call()
    elif status >= 200:
        dialog.phase, dialog.in_call = "CONFIRMED_E", method == "INVITE"
    elif method == "INVITE":
        dialog.phase = "EARLY_E"


def _under_own_tag(
    table: DialogTable, agent: "Agent", response: Identity, flow: Flow
) -> DialogSet | None:
    """A response with a tag that the test chose makes a dialog of its own."""
    first = table.find(response.call_id, table.first_tag(response))
    request = first.unanswered.get((response.method, response.number)) if first else None
    if request is None or response.to_tag is None:
        return None
    if response.method == "CANCEL":
        return first
    return open_dialog(table, agent, request, Identity(request), flow, response.to_tag)


def _forget_request(table: DialogTable, response: Identity, first_tag: str) -> None:
    first = table.find(response.call_id, first_tag)
    # After a 2xx from one fork, the first may still answer too, if it has rung.
    if first is not None and (first.current.phase == "INITIAL_E" or response.status >= 300):
        first.unanswered.pop((response.method, response.number), None)
        first.subscriptions = frozenset()
        table.review(first)


def gave_up(table: DialogTable, dialogs: DialogSet, response: Identity) -> None:
    dialog = dialogs.dialogs.get(response.from_tag)
    if dialog is not None and 200 <= response.status < 300:
        dialog.in_call = False
        table.review(dialogs)
