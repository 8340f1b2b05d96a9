"""Making dialogs, and reading their state."""

from collections.abc import Callable
from math import ceil
from typing import Any
from urllib.parse import unquote

from pyttcn.interpreter.plugin import ANY, PluginError, environment, trusted
from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.headers import canonical
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.start_lines import NAMES
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.codec.uris import write_uri
from pyttcn.stdlib.sip.composing import request_uri
from pyttcn.stdlib.sip.dialog import as_client, as_server, building, retries
from pyttcn.stdlib.sip.dialog.state import Dialog, DialogSet
from pyttcn.stdlib.sip.fields import Identity, call_id, contacts, from_tag, to_tag
from pyttcn.stdlib.sip.functions.agents import agent_numbered, current_stack
from pyttcn.stdlib.sip.stack import Stack
from pyttcn.stdlib.sip.text.uri_comparison import same_uri
from pyttcn.stdlib.sip.transaction.tables import response_event

# RFC 3261 clause 19.1.5: a URI is not trusted to set these.
_NOT_FROM_A_URI = frozenset(
    {"body", "call-id", "contact", "cseq", "from", "record-route", "route", "to", "via"}
)


def named(handle: Record) -> tuple[DialogSet, Dialog]:
    stack: Stack = environment().shared.get("sip") or current_stack()
    return stack.dialogs.named(handle)


def remembered(handle: Record) -> DialogSet | None:
    """For receiving, which must work however long ago the dialog ended."""
    stack: Stack = environment().shared.get("sip") or current_stack()
    return stack.dialogs.find(handle["callId"], handle["localTag"])


def awaited_method(dialogs: DialogSet | None, method: Any) -> str:
    """The name of a `template Method`, which is one method or `?`."""
    if isinstance(method, str):
        return NAMES.get(method) or method[:-2]
    if method is not ANY:
        raise PluginError("a response is to one request, so give one method, or ? for the last")
    return dialogs.latest if dialogs else ""


@trusted
def fx_new_dialog(number: int, target: str) -> Record:
    agent = agent_numbered(number)
    dialogs = building.new_dialog(agent, target, for_registration=False)
    origin = dialogs.origin
    if "headers" in origin.target and not agent.settings.raw:  # RFC 3261 clause 19.1.5
        dialogs.uri_headers = fx_uri_headers(origin.target)
        if len(dialogs.uri_headers) < len(origin.target["headers"]):
            raise PluginError(f"a target cannot give any of {', '.join(sorted(_NOT_FROM_A_URI))}")
        origin.target = {name: part for name, part in origin.target.items() if name != "headers"}
        address = {**origin.to["addressField"]["nameAddr"], "addrSpec": origin.target}
        origin.to = {**origin.to, "addressField": {"nameAddr": address}}
    return dialogs.handle()


def fx_request_uri(uri: Record) -> Record:
    return request_uri(uri)


def fx_uri_headers(uri: Record) -> list[Record]:
    return [
        {"name": unquote(each["id"]), "text": unquote(each.get("paramValue", ""))}
        for each in uri.get("headers", ())
        if canonical(unquote(each["id"])) not in _NOT_FROM_A_URI
    ]


def fx_new_registration(number: int) -> Record:
    agent = agent_numbered(number)
    return building.new_dialog(agent, agent.domain(), for_registration=True).handle()


@trusted
def fx_target(agent: int, target: str) -> Record:
    return agent_numbered(agent).address_of(target)


@trusted
def fx_new_fork(number: int, handle: Record) -> Record:
    agent, invite = agent_numbered(number), fx_pending(handle, "INVITE_E")
    identity, tag = Identity(invite), agent.stack.token(40)
    flow = agent.flow_back(identity)
    fork = as_server.open_dialog(agent.stack.dialogs, agent, invite, identity, flow, tag)
    return fork.handle(identity.from_tag)


@trusted
def fx_dialog_of(request: Record) -> Record:
    identity = Identity(request)
    tag = identity.to_tag or current_stack().dialogs.first_tag(identity)
    return {"callId": identity.call_id, "localTag": tag, "remoteTag": identity.from_tag}


@trusted
def fx_fork_of(response: Record) -> Record:
    headers = response["msgHeader"]
    local, remote = from_tag(headers) or "", to_tag(headers) or ""
    return {"callId": call_id(headers), "localTag": local, "remoteTag": remote}


@trusted
def fx_state(handle: Record) -> Record:
    dialogs, dialog = named(handle)
    state = {
        "phase": dialog.phase,
        "localAddress": dialogs.local["addressField"],
        "remoteAddress": dialog.to["addressField"],
        "remoteTag": dialog.remote_tag,
        "remoteTarget": dialog.target,
        "routeSet": dialog.routes,
        "localSeqNumber": dialog.number,
        "localSdp": dialog.negotiation.local,
        "remoteSdp": dialog.negotiation.remote,
    }
    return {field: value for field, value in state.items() if value is not None}


@trusted
def fx_adopt(number: int, handle: Record) -> None:
    agent = agent_numbered(number)
    dialogs = agent.stack.dialogs.find(handle["callId"], handle["localTag"])
    if dialogs is not None and dialogs.owner is not agent:
        dialogs.owner = agent
        for attempt in dialogs.attempts.values():
            transaction = agent.stack.clients.find(Identity(attempt.request).transaction())
            if transaction is not None:
                transaction.owner = agent


def _outcome(dialogs: DialogSet) -> str:
    invite = dialogs.attempts.get("INVITE")
    if invite is None:
        raise PluginError("this side has sent no INVITE in the dialog")
    if retries.is_due(dialogs.owner, invite):
        return ""
    return invite.final or ""


def _invite_is_over(dialogs: DialogSet) -> bool:
    invite, cancel = dialogs.attempts["INVITE"], dialogs.attempts.get("CANCEL")
    return invite.final is not None or (cancel is not None and cancel.number == invite.number)


_FACTS: dict[str, Callable[[DialogSet, Dialog], bool]] = {
    "IS_CALLER_E": lambda dialogs, _: dialogs.origin.remote_tag is None,
    "IS_INVITING_E": lambda dialogs, _: "INVITE" in dialogs.attempts and not _outcome(dialogs),
    "INVITE_IS_FIRST_E": lambda dialogs, _: dialogs.attempts["INVITE"] is dialogs.opening,
    "CAN_CANCEL_E": lambda dialogs, _: (
        dialogs.attempts["INVITE"].heard and dialogs.attempts["INVITE"].final is None
    ),
    "INVITE_IS_OVER_E": lambda dialogs, _: _invite_is_over(dialogs),
    "OWES_ACK_E": lambda _, dialog: dialog.unacknowledged is not None,
    "HAS_ACCEPTED_E": lambda _, dialog: dialog.answered > dialog.refused,
    "AWAITS_ACK_E": lambda _, dialog: dialog.answered > max(dialog.refused, dialog.acknowledged),
    "IS_IN_CALL_E": lambda _, dialog: dialog.in_call,
    "PEER_HUNG_UP_E": lambda _, dialog: dialog.peer_hung_up,
}


@trusted
def fx_is(handle: Record, fact: str) -> bool:
    dialogs, dialog = named(handle)
    return _FACTS[fact](dialogs, dialog)


@trusted
def fx_outcome(handle: Record) -> str:
    return _outcome(named(handle)[0])


@trusted
def fx_unacknowledged(handle: Record, method: Any) -> int:
    dialogs = remembered(handle)
    if dialogs is None or not dialogs.provisionals or awaited_method(dialogs, method) != "INVITE":
        return 0
    response = dialogs.unacknowledged(handle.get("remoteTag"))
    return response["statusLine"]["statusCode"] if response else 0


@trusted
def fx_fork_to_acknowledge(handle: Record) -> Record:
    response = named(handle)[0].unacknowledged(handle.get("remoteTag"))
    return fx_fork_of(response) if response else handle


def _pending(handle: Record, method: str) -> Record | None:
    unanswered = named(handle)[0].unanswered
    return next((request for key, request in unanswered.items() if key[0] == method[:-2]), None)


@trusted
def fx_has_pending(handle: Record, method: str) -> bool:
    return remembered(handle) is not None and _pending(handle, method) is not None


@trusted
def fx_pending(handle: Record, method: str) -> Record:
    request = _pending(handle, method)
    if request is None:
        raise PluginError(f"the dialog has no {method[:-2]} that awaits a final response")
    return request


@trusted
def fx_is_unanswered(request: Record) -> bool:
    transaction = current_stack().servers.active.get(Identity(request).transaction())
    return transaction is not None and transaction.allows(response_event(500))


@trusted
def fx_end_lost_fork(number: int, handle: Record) -> None:
    agent = agent_numbered(number)
    if agent.settings.raw or not fx_has_pending(handle, "INVITE_E"):
        return
    (dialogs, dialog), invite = named(handle), fx_pending(handle, "INVITE_E")
    if not (dialog.in_call or fx_is_unanswered(invite)):
        del dialogs.unanswered["INVITE", Identity(invite).number]
        dialog.end_call()
        agent.stack.dialogs.review(dialogs)


def fx_next_rseq(handle: Record, invite: Record) -> int:
    last = named(handle)[1].rseq
    if last is not None and last[1] == Identity(invite).number:
        return last[0] + 1
    return current_stack().random.randrange(1, 1 << 20)


@trusted
def fx_dialog_after(handle: Record, request: Record) -> Record:
    headers = request["msgHeader"]
    key = call_id(headers), from_tag(headers) or ""
    if key == (handle["callId"], handle["localTag"]):
        return handle
    table = current_stack().dialogs
    if table.find(*key) is None:
        return handle
    table.review(named(handle)[0])
    return {"callId": key[0], "localTag": key[1]}


@trusted
def fx_subscription_state(handle: Record) -> str:
    expiry, subscribe = named(handle)[0].expiry, _pending(handle, "SUBSCRIBE_E")
    if subscribe is not None and "expires" in subscribe["msgHeader"]:
        seconds = subscribe["msgHeader"]["expires"]["deltaSec"]
    elif subscribe is None and expiry is not None:
        seconds = ceil(round(expiry - current_stack().clock.now(), 3))
    else:
        seconds = building.USUAL_EXPIRY
    return f"active;expires={seconds}" if seconds > 0 else "terminated;reason=timeout"


@trusted
def fx_is_subscribed_event(handle: Record, notify: Record) -> bool:
    ours, theirs = named(handle)[0].event, notify["msgHeader"].get("event")
    return not (ours and theirs) or ours["eventType"].lower() == theirs["eventType"].lower()


@trusted
def fx_binding_fault(handle: Record, response: Record) -> str:
    asked = named(handle)[0].attempts["REGISTER"].request["msgHeader"]
    headers, is_wanted = response["msgHeader"], as_client.binds(asked)
    ours = [uri_of(each["addressField"]) for each in contacts(asked)]
    for each in contacts(headers):
        uri, seconds = uri_of(each["addressField"]), find(each.get("contactParams"), "expires")
        if not any(same_uri(uri, own) for own in ours):
            continue
        if is_wanted and not seconds and "expires" in headers:
            seconds = str(headers["expires"]["deltaSec"])
        if is_wanted and len(ours) == 1 and seconds and not seconds.strip("0"):
            return f"the registrar has granted 0 s to {write_uri(uri)}"
        if not is_wanted and seconds and seconds.strip("0"):
            return f"the registrar still lists {write_uri(uri)}, with expires={seconds}"
    return ""
