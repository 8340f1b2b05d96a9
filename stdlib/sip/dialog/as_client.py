"""What our requests, and the responses to them, do to a dialog (RFC 3261 clause 12.1.2)."""

from typing import TYPE_CHECKING

from pyttcn.stdlib.sip.authentication.client import follow_next_nonce
from pyttcn.stdlib.sip.codec.headers import UNDEFINED
from pyttcn.stdlib.sip.codec.messages import label
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.dialog.negotiation import NEGOTIATING
from pyttcn.stdlib.sip.dialog.state import MOST_FORKS, Attempt, Dialog, DialogSet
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
    contacts,
    reliable_number,
    routes,
    sdp_of,
    to_tag,
)
from pyttcn.stdlib.sip.malformed import as_it_came, fault_in, party
from pyttcn.stdlib.sip.transport.flows import Flow

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.agent import Agent


def sent_request(
    table: DialogTable, agent: "Agent", request: Record, identity: Identity, flow: Flow
) -> None:
    headers, method = request["msgHeader"], identity.method
    local = headers.get("fromField") or party(headers, "fromField")
    remote = headers.get("toField") or party(headers, "toField")
    if local is None or remote is None:
        return
    dialogs = table.find(identity.call_id, identity.from_tag)
    if dialogs is None:
        origin = Dialog(None, remote, request["requestLine"]["requestUri"])
        dialogs = DialogSet((identity.call_id, identity.from_tag), local, origin, agent)
    dialogs.owner = agent
    dialog = _dialog_of(dialogs, request, identity, local, remote)
    if method in NEGOTIATING:
        dialog.negotiation.sent_request(identity, sdp_of(request), "messageBody" in request)
    if method == "ACK":
        dialog.unacknowledged = None
        return
    if dialog.is_dismissed:
        dialog.end_call()
        table.review(dialogs)
        return
    table.keep(dialogs)
    attempt = dialogs.attempts.get(method)
    if attempt is None or attempt.number != identity.number or attempt.to_tag != identity.to_tag:
        attempt = Attempt(request, identity.number, identity.to_tag, agent.stack.clock.now())
        dialogs.attempts[method] = attempt
    attempt.request = request
    if method == "INVITE" and identity.to_tag is None:
        dialogs.opening = attempt
    if method == "CANCEL":
        return
    dialog.number, dialog.flow = max(dialog.number, identity.number), flow
    if method == "PRACK":
        number = headers.get("rAck", {}).get("responseNum")
        dialogs.provisionals = tuple(
            each
            for each in dialogs.provisionals
            if (reliable_number(each), to_tag(each["msgHeader"])) != (number, identity.to_tag)
        )
        return
    dialogs.latest = method
    if method == "BYE":
        dialog.end_call()
    elif "contact" in headers and contacts(headers):
        dialogs.contact = headers["contact"]
    note_subscription(dialogs, method, headers)


def _dialog_of(
    dialogs: DialogSet, request: Record, identity: Identity, local: Record, remote: Record
) -> Dialog:
    headers = request["msgHeader"]
    if identity.to_tag is not None:
        dialog = dialogs.dialogs.get(identity.to_tag)
        if dialog is not None:
            return dialog
        # The test wrote this tag itself; what answers it is not to disturb the real dialogs.
        return Dialog(identity.to_tag, remote, dialogs.origin.target)
    origin = dialogs.origin
    if identity.method not in ("CANCEL", "ACK") and origin.remote_tag is None:
        if dialogs.current.phase != "CONFIRMED_E":
            dialogs.current, dialogs.is_decided, origin.phase = origin, False, "INITIAL_E"
            dialogs.dialogs.clear()
        dialogs.local, origin.to = local, remote
        origin.target, origin.routes = (
            request["requestLine"]["requestUri"],
            routes(headers, "route"),
        )
    return origin


def attempt_of(dialogs: DialogSet, message: Identity) -> Attempt | None:
    opening = dialogs.opening if message.method == "INVITE" else None
    for attempt in (dialogs.attempts.get(message.method), opening):
        if attempt is not None and attempt.number == message.number:
            is_same_fork = attempt.to_tag is None or message.to_tag in (None, attempt.to_tag)
            return attempt if is_same_fork else None
    return None


def received_response(
    table: DialogTable, dialogs: DialogSet, response: Record, identity: Identity
) -> None:
    attempt, status = attempt_of(dialogs, identity), identity.status
    if attempt is None:
        return
    if status < 200:
        attempt.heard = True
    elif attempt.final is None:
        attempt.final = label(response)
        attempt.refusal = response if status >= 300 else None
    if status == 100:
        return
    headers = response["msgHeader"]
    is_reliable = status < 200 and "rSeq" in headers and reliable_number(response) is not None
    if attempt.to_tag is not None:
        dialog = dialogs.dialogs.get(attempt.to_tag)
    elif identity.method in DIALOG_METHODS and status < 300:
        dialog = _establish(dialogs, headers, identity, attempt.request["msgHeader"])
    else:
        dialog = dialogs.origin
    if dialog is not None and status < 300 and identity.method in TARGET_REFRESHES:
        dialog.refresh_target(headers)
    if dialog is not None and identity.method in NEGOTIATING:
        dialog.negotiation.received_response(
            identity, sdp_of(response), is_reliable or status >= 200
        )
        if identity.method == "INVITE" and is_reliable:
            dialogs.provisionals = (*dialogs.provisionals[-2 * MOST_FORKS :], response)
        elif identity.method == "INVITE" and 200 <= status < 300:
            dialog.unacknowledged = attempt.request
        if 200 <= status < 300 and (dialog.timer or "sessionExpires" in headers):
            note_session_timer(dialogs, dialog, identity.method, headers, headers, as_client=True)
    if dialogs.sessions and "authenticationInfo" in headers:
        follow_next_nonce(dialogs, headers)
    if status >= 300:
        _refused(dialogs, attempt, identity.method)
    elif status >= 200 and identity.method == "REGISTER":
        _registered(dialogs, attempt.request["msgHeader"], headers)
        if dialogs.owner.settings.keep_registered and "contact" in attempt.request["msgHeader"]:
            dialogs.owner.stack.refresher.registered(dialogs, attempt.request, headers)
    if status >= 200:
        table.review(dialogs)


def gave_up(table: DialogTable, dialogs: DialogSet, request: Identity, reason: str) -> None:
    if (attempt := attempt_of(dialogs, request)) is not None:
        attempt.final = reason
        dialog = dialogs.origin if attempt.to_tag is None else dialogs.dialogs.get(attempt.to_tag)
        if dialog is not None:
            dialog.negotiation.failed((True, request.method, request.number))
        _refused(dialogs, attempt, request.method)
        table.review(dialogs)


def _establish(
    dialogs: DialogSet, headers: Record, identity: Identity, asked: Record
) -> Dialog | None:
    if identity.to_tag is None and identity.status < 200:
        return None
    tag, is_invite = identity.to_tag or "", identity.method == "INVITE"
    dialog = dialogs.dialogs.get(tag)
    if dialog is None:
        if len(dialogs.dialogs) >= MOST_FORKS:
            return None
        # A response that changes the address gives only the tag (clause 8.2.6.2).
        to = party(headers, "toField") or dialogs.origin.to
        dialog = dialogs.fork(tag, {**to, "addressField": dialogs.origin.to["addressField"]})
        if UNDEFINED in headers and (lines := as_it_came(headers, "toField", "To")):
            dialog.verbatim = {UNDEFINED: lines}
    if dialog.phase in ("INITIAL_E", "EARLY_E"):
        dialog.routes = _route_set(headers, asked) if "recordRoute" in headers else []
        dialog.route_fault = fault_in(headers, "recordRoute") if UNDEFINED in headers else ""
        dialog.phase = "EARLY_E" if identity.status < 200 else "CONFIRMED_E"
        dialog.in_call = is_invite and identity.status >= 200
        if identity.status == 199:  # RFC 6228
            dialog.end_call()
        elif not dialogs.is_decided:
            dialogs.current, dialogs.is_decided = dialog, identity.status >= 200
    return dialog


def _route_set(headers: Record, asked: Record) -> list[Record]:
    """What our own request recorded lies behind us, when we play a proxy or a B2BUA."""
    behind = routes(asked, "recordRoute")
    return [hop for hop in routes(headers, "recordRoute")[::-1] if hop not in behind]


def _refused(dialogs: DialogSet, attempt: Attempt, method: str) -> None:
    refuse_subscription(dialogs, method, attempt.request["msgHeader"])
    if method == "INVITE":
        dialogs.provisionals = ()
    if attempt.to_tag is None and method in DIALOG_METHODS:
        for dialog in (dialogs.origin, *dialogs.dialogs.values()):
            dialog.end_call()


def _registered(dialogs: DialogSet, asked: Record, headers: Record) -> None:
    if "contact" in asked:  # Without one, it only lists the bindings (clause 10.2.3).
        dialogs.registered = binds(asked)
        dialogs.owner.service_route = routes(headers, "serviceRoute") if dialogs.registered else []


def binds(headers: Record) -> bool:
    """Whether a REGISTER asks for a binding, rather than removing them."""
    usual = str(headers["expires"]["deltaSec"]) if "expires" in headers else ""
    return any(
        (find(each.get("contactParams"), "expires") or usual) != "0" for each in contacts(headers)
    )
