"""Messages to send, and templates for those awaited."""

from typing import Any

from pyttcn.interpreter.plugin import (
    ANY,
    ANY_OR_NONE,
    OMIT,
    OTHERS,
    Matcher,
    PluginError,
    note_complete,
    trusted,
)
from pyttcn.stdlib.sip.agent import Agent
from pyttcn.stdlib.sip.codec.messages import label
from pyttcn.stdlib.sip.codec.start_lines import NAMES
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.dialog import building
from pyttcn.stdlib.sip.dialog.changes import Change, Changes, check_sendable, specific, unchanged
from pyttcn.stdlib.sip.dialog.matchers import Answers, InDialog, OutsideDialogs
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.functions.agents import agent_numbered, current_stack
from pyttcn.stdlib.sip.functions.dialogs import awaited_method, named, remembered
from pyttcn.stdlib.sip.phrases import phrase

_OUTSIDE_DIALOGS = OutsideDialogs()
_NO_CHANGES = {"lines": ""}


def _body(template: Any) -> Record | None:
    return None if template is OMIT or template is ANY_OR_NONE else specific(template)


@trusted
def fx_request(
    number: int, handle: Record, method: str, own: list[Record], changes: Any, body: Any
) -> Record:
    if method == "UNKNOWN_METHOD_E":
        raise PluginError("build a request of a known method, then change its method and CSeq")
    agent = agent_numbered(number)
    dialogs, dialog = agent.stack.dialogs.named(handle)
    if dialogs.uri_headers and dialog is dialogs.origin and method != "CANCEL_E":
        own = [*dialogs.uri_headers, *own]
    if body is OMIT and not own and changes == _NO_CHANGES:
        request = building.request(agent, dialogs, dialog, NAMES[method], unchanged, None)
        note_complete(request)
        return request
    change = _checked_changes(number, own, changes, body)
    body = _body(body)
    request = building.request(agent, dialogs, dialog, NAMES[method], change, body)
    if _are_texts(changes, body):
        note_complete(request)
    return request


@trusted
def fx_with_offer(number: int, request: Record, changes: Any, offer: Record) -> Record:
    _check_changes(number, changes, offer)
    request = {**request, "messageBody": offer}
    if _are_texts(changes, offer):
        note_complete(request)
    return request


def _are_texts(changes: Record, body: Record | None) -> bool:
    """The rest of a request comes from the library, or from messages that have passed the port."""
    is_text = body is None or type(body.get("sdpMessageBody")) is str
    return is_text and type(changes.get("lines")) is str


def _checked_changes(number: int, own: list[Record], changes: Any, body: Any) -> Change:
    if not own and changes == _NO_CHANGES:
        return unchanged
    _check_changes(number, changes, body)
    return Changes(own, changes, agent_numbered(number).settings.raw)


def _check_changes(number: int, changes: Any, body: Any) -> None:
    if changes != _NO_CHANGES and not agent_numbered(number).settings.raw:
        check_sendable(changes, _body(body))


@trusted
def fx_response(
    number: int, request: Record, status: int, tag: str, own: list[Record], changes: Any, body: Any
) -> Record:
    if not 100 <= status <= 699:
        raise PluginError(f"a status code is from 100 to 699, not {status}")
    change = _checked_changes(number, own, changes, body)
    agent, body = agent_numbered(number), _body(body)
    if agent.settled and (body is not None or changes != _NO_CHANGES):
        _check_unanswered(agent, Identity(request))
    return building.response(agent, request, status, tag, change, body)


def _check_unanswered(agent: Agent, request: Identity) -> None:
    """No test can keep the library from answering a BYE or CANCEL that crosses."""
    given = None if agent.settings.raw else agent.settled.get(request.transaction())
    if given and request.method not in ("BYE", "CANCEL"):
        raise PluginError(
            f"the library has already answered this {request.method} with {given}, so these "
            "changes and this body cannot be sent; take its method out of vc_sip_answered"
        )


@trusted
def fx_changed(number: int, headers: Record, changes: Any) -> Record:
    return Changes([], changes, agent_numbered(number).settings.raw)(headers)


@trusted
def fx_request_label(message: Record) -> str:
    return label(message)


fx_response_label = fx_request_label


def fx_refuse_argument(reason: str) -> None:
    raise PluginError(reason)


def fx_status_line(status: int) -> str:
    return f"SIP/2.0 {status} {phrase(status)}\r\n"


@trusted
def fx_answers(handle: Record, method: Any) -> Matcher:
    dialogs = remembered(handle)
    name = awaited_method(dialogs, method)
    attempt = dialogs.attempts.get(name) if dialogs else None
    return Answers(handle, name, attempt)


@trusted
def fx_awaited_method(handle: Record, method: Any) -> str:
    return awaited_method(remembered(handle), method) or "a request"


@trusted
def fx_in_dialog(handle: Record) -> Matcher:
    key = handle["callId"], handle["localTag"]
    return InDialog(current_stack().dialogs, key, handle.get("remoteTag"))


@trusted
def fx_outside_dialogs() -> Matcher:
    return _OUTSIDE_DIALOGS


@trusted
def fx_acknowledges(handle: Record, method: str) -> dict[Any, Any]:
    dialog = named(handle)[1]
    if method == "ACK_E" and dialog.answered >= 0:
        sequence = {"fieldName": ANY, "seqNumber": dialog.answered, "method": ANY}
        return {"cSeq": sequence, OTHERS: ANY_OR_NONE}
    if method == "PRACK_E" and dialog.rseq is not None:
        rack = {"fieldName": ANY, "responseNum": dialog.rseq[0], "seqNumber": dialog.rseq[1]}
        return {"rAck": {**rack, "method": "INVITE"}, OTHERS: ANY_OR_NONE}
    raise PluginError(f"this side has sent no response in the dialog that calls for {method[:-2]}")
