"""Requests and responses as a dialog's state dictates them (RFC 3261 clauses 8 and 12.2)."""

from functools import partial

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.agent import Agent
from pyttcn.stdlib.sip.codec.memory import by_identity
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.prepared import PreparedHeader
from pyttcn.stdlib.sip.codec.start_lines import METHODS
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.composing import (
    MAX_FORWARDS,
    add_lines,
    request_line,
    response_to,
    within_transaction,
)
from pyttcn.stdlib.sip.dialog import session_timers
from pyttcn.stdlib.sip.dialog.changes import Change
from pyttcn.stdlib.sip.dialog.state import Dialog, DialogSet
from pyttcn.stdlib.sip.dialog.usages import DIALOG_METHODS, TARGET_REFRESHES
from pyttcn.stdlib.sip.fields import (
    Identity,
    contacts,
    from_header,
    reliable_number,
    sequence_header,
    to_header,
    with_parameter,
)
from pyttcn.stdlib.sip.malformed import lines_of
from pyttcn.stdlib.sip.settings import SHORTEST_SESSION
from pyttcn.stdlib.sip.text.functions import f_merge_headers

_ALLOW = {
    "fieldName": "ALLOW_E",
    "methods": [method for method in METHODS if method not in ("REGISTER", "PUBLISH")],
}
_ACCEPT = {"fieldName": "ACCEPT_E", "acceptArgs": [{"mediaRange": "application/sdp"}]}
_TO_BE_FILLED: Record = {}
"""Via and Contact depend on the route, which the test's changes may alter."""
USUAL_EXPIRY = 3600
_CALL_ID = PreparedHeader("callId", lambda token: {"fieldName": "CALL_ID_E", "callid": token})


def new_dialog(agent: Agent, target: str, *, for_registration: bool) -> DialogSet:
    remote = agent.address_of(target)
    uri = remote["nameAddr"]["addrSpec"]
    local = agent.own_address(uri)
    origin = Dialog(None, _untagged_to(local if for_registration else remote), uri)
    origin.routes = [] if for_registration else agent.service_route
    key = agent.stack.token(96), agent.stack.token(40)
    dialogs = DialogSet(key, _prepared_from(local).with_token(key[1]), origin, agent)
    dialogs.call_id = _CALL_ID.with_token(key[0])
    agent.stack.dialogs.keep(dialogs)
    return dialogs


@by_identity
def _untagged_to(address: Record) -> Record:
    return to_header(address, None)


@by_identity
def _prepared_from(address: Record) -> PreparedHeader:
    return PreparedHeader("fromField", partial(from_header, address))


def request(
    agent: Agent,
    dialogs: DialogSet,
    dialog: Dialog,
    method: str,
    changes: Change,
    body: Record | None,
) -> Record:
    if method == "CANCEL":
        built = within_transaction(_invite(dialogs, "CANCEL"), "CANCEL")
        built["msgHeader"] = changes(built["msgHeader"])
        return built if body is None else {**built, "messageBody": body}
    headers = {"maxForwards": MAX_FORWARDS, "fromField": dialogs.local, "callId": dialogs.call_id}
    if method == "PRACK":
        headers["rAck"] = _rack(dialogs, dialog)
    elif method in DIALOG_METHODS and dialogs.origin.phase == "TERMINATED_E":
        dialog = dialogs.origin if dialogs.origin.remote_tag is None else dialog
    if method == "ACK":
        invite = dialog.unacknowledged or _invite(dialogs, "ACK")
        number = invite["msgHeader"].get("cSeq", {}).get("seqNumber", -1)
        for field in ("authorization", "proxyAuthorization"):  # clause 13.2.2.4
            if field in invite["msgHeader"]:
                headers[field] = invite["msgHeader"][field]
    else:
        number = dialogs.next_number(dialog)
    headers["via"] = _TO_BE_FILLED
    headers["toField"], headers["cSeq"] = dialog.to, sequence_header(number, method)
    if method in TARGET_REFRESHES or method == "REGISTER":
        headers["contact"] = dialogs.contact or _TO_BE_FILLED
    if method == "INVITE":
        headers["allow"] = _ALLOW
    elif method in ("SUBSCRIBE", "NOTIFY") and dialogs.event is not None:
        headers["event"] = dialogs.event
    uri = dialog.target
    if dialog.routes:
        uri, headers["route"] = _routed(dialog)
    if dialog.verbatim:
        headers = f_merge_headers(headers, dialog.verbatim)
    if agent.settings.session_expires and _refreshes_session(dialog, method):
        timer = session_timers.for_request(agent.settings, dialog.timer, dialogs.least_interval)
        headers = session_timers.with_option(changes(headers | timer), "supported")
    else:
        headers = changes(headers)
    built = {"requestLine": request_line(method, uri), "msgHeader": headers}
    if body is not None:
        built["messageBody"] = body
    flow = agent.router.flow_for(built, dialog if dialog.remote_tag is not None else None)
    if headers.get("contact") is _TO_BE_FILLED:
        headers["contact"] = agent.contact(flow, built)
    if headers.get("via") is _TO_BE_FILLED:
        headers["via"] = agent.via(flow)
    if dialogs.sessions and method != "ACK":
        return agent.credentials.sign(dialogs, built, keep_given=True)
    return built


def _refreshes_session(dialog: Dialog, method: str) -> bool:
    return method == "INVITE" or (method == "UPDATE" and dialog.in_call)


def _invite(dialogs: DialogSet, wanted: str) -> Record:
    if "INVITE" not in dialogs.attempts:
        raise PluginError(f"{wanted} needs an INVITE, and this side has sent none in the dialog")
    return dialogs.attempts["INVITE"].request


def _rack(dialogs: DialogSet, dialog: Dialog) -> Record:
    response = dialogs.unacknowledged(dialog.remote_tag)
    if response is None:
        raise PluginError(
            "PRACK needs a reliable provisional response, and the dialog has none left"
        )
    number = response["msgHeader"]["cSeq"]["seqNumber"]
    rack = {"fieldName": "RACK_E", "responseNum": reliable_number(response), "seqNumber": number}
    return {**rack, "method": "INVITE"}


def _routed(dialog: Dialog) -> tuple[Record, Record]:
    """Clause 12.2.1.1: a strict router takes the place of the Request-URI."""
    uri, hops = dialog.target, dialog.routes
    first = hops[0]["nameAddr"]["addrSpec"]
    if dialog.remote_tag is not None and find(first.get("urlParameters"), "lr") is None:
        uri, hops = first, [*hops[1:], {"nameAddr": {"addrSpec": dialog.target}}]
    return uri, {"fieldName": "ROUTE_E", "routeBody": hops}


def response(
    agent: Agent, given: Record, status: int, tag: str | None, changes: Change, body: Record | None
) -> Record:
    identity, table = Identity(given), agent.stack.dialogs
    tag = identity.to_tag or tag or table.first_tag(identity)
    built = response_to(given, status, tag)
    headers, asked, method = built["msgHeader"], given["msgHeader"], identity.method
    if 100 < status < 300 and method in TARGET_REFRESHES:
        dialogs = table.find(identity.call_id, tag)
        contact = dialogs and dialogs.contact
        headers["contact"] = contact or agent.contact(agent.flow_back(identity), given)
        if "recordRoute" in asked:
            headers["recordRoute"] = asked["recordRoute"]
        else:
            add_lines(headers, lines_of(asked, "recordRoute"))
    if 200 <= status < 300:
        headers |= _success_headers(agent, method, asked)
    elif status == 405:
        headers["allow"] = _ALLOW
    elif status == 422:
        headers["minSE"] = session_timers.min_se(agent.settings.min_se or SHORTEST_SESSION)
    timer = None
    if 200 <= status < 300 and (agent.settings.session_expires or "sessionExpires" in asked):
        timer = _session_timer(agent, identity, tag, asked)
    built["msgHeader"] = changes(headers | timer if timer else headers)
    if timer and session_timers.supports_timer(asked):
        built["msgHeader"] = session_timers.with_option(built["msgHeader"], "require")
    if body is not None:
        built["messageBody"] = body
    return built


def _session_timer(agent: Agent, request: Identity, tag: str, asked: Record) -> Record | None:
    dialogs = agent.stack.dialogs.find(request.call_id, tag)
    dialog = dialogs.dialogs.get(request.from_tag) if dialogs else None
    if dialog is None or agent.settings.raw or not _refreshes_session(dialog, request.method):
        return None
    return session_timers.for_success(agent.settings, dialog.timer, asked)


def _success_headers(agent: Agent, method: str, asked: Record) -> Record:
    if method == "INVITE":
        return {"allow": _ALLOW}
    if method == "OPTIONS":
        return {"allow": _ALLOW, "accept": _ACCEPT}
    expires = asked.get("expires", {"fieldName": "EXPIRES_E", "deltaSec": USUAL_EXPIRY})
    if method == "SUBSCRIBE":
        return {"expires": expires}
    if method == "REFER" and asked.get("referSub", {}).get("referSubValue", "").lower() == "false":
        return {"referSub": asked["referSub"]}  # RFC 4488 clause 4
    if method == "PUBLISH":  # RFC 3903 clause 6, step 6
        tag = {"fieldName": "SIP_ETAG_E", "entityTag": agent.stack.token(40)}
        return {"expires": expires, "sipETag": tag}
    if method != "REGISTER":
        return {}
    bindings = []  # clause 10.3, step 8
    for each in contacts(asked):
        params = each.get("contactParams")
        seconds = find(params, "expires") or str(expires["deltaSec"])
        if seconds != "0":
            bindings.append({**each, "contactParams": with_parameter(params, "expires", seconds)})
    contact = {"fieldName": "CONTACT_E", "contactBody": {"contactAddresses": bindings}}
    return {"contact": contact} if bindings else {}
