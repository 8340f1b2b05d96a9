"""What the library's default does with a message that the test did not take."""

from collections.abc import Callable
from typing import Any

from pyttcn.interpreter.plugin import OMIT, Matcher, PluginError, Type, trusted
from pyttcn.stdlib.sip.agent import Agent
from pyttcn.stdlib.sip.codec.messages import METHOD_TYPES, REQUEST, RESPONSE, UNDECODABLE, label
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.dialog import building, retries, session_timers
from pyttcn.stdlib.sip.dialog.as_client import attempt_of
from pyttcn.stdlib.sip.dialog.changes import unchanged
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.functions.agents import agent_numbered, current_stack
from pyttcn.stdlib.sip.stack import FAILURE

_NONE = "NO_REPLY_E"
_MOST_KEPT = 16
"""Requests that the library has dealt with, and that the test may still want to await."""


class _Routine(Matcher):
    def __init__(self, reply: Callable[..., str], *arguments: Any) -> None:
        self._reply = reply
        self._arguments = arguments

    def matches(self, value: Any, of: Type) -> bool:
        agent, *others = self._arguments
        return self._reply(agent, value, *others) != _NONE

    def describe(self, of: Type) -> str:
        return "one that the library deals with by itself"


@trusted
def fx_routine_response(agent: int, waiting: bool) -> Matcher:
    return _Routine(fx_response_reply, agent, waiting)


@trusted
def fx_routine_request(agent: int, waiting: bool, answered: list[str]) -> Matcher:
    return _Routine(fx_request_reply, agent, waiting, answered)


@trusted
def fx_response_reply(number: int, response: Record, waiting: bool) -> str:
    agent, identity = agent_numbered(number), Identity(response)
    dialogs = agent.stack.dialogs.find(identity.call_id, identity.from_tag)
    if agent.settings.raw:
        return _NONE
    if identity.status == 100:
        return _NONE if waiting else "DROP_E"
    if dialogs is None:
        return _NONE
    dialog, attempt = dialogs.dialogs.get(identity.to_tag or ""), attempt_of(dialogs, identity)
    if dialog is not None and dialog.is_dismissed:
        return "DROP_E"
    if attempt is None:
        return _NONE
    if attempt.refusal is not None and identity.status >= 300:
        cancel = dialogs.attempts.get("CANCEL")
        is_cancelled = cancel is not None and cancel.number == attempt.number
        if not is_cancelled and retries.is_due(agent, attempt):
            return "SEND_AGAIN_E"
    is_late = dialog is not None and dialog is not dialogs.current and dialog.unacknowledged
    return "END_FORK_E" if is_late and 200 <= identity.status < 300 else _NONE


@trusted
def fx_request_reply(number: int, request: Record, waiting: bool, answered: list[str]) -> str:
    agent, identity = agent_numbered(number), Identity(request)
    if agent.settings.raw:
        return _NONE
    if _is_settled(agent, identity):
        return "KEEP_E"
    dialogs, method = agent.stack.dialogs.of_peer_request(identity), identity.method
    dialog = dialogs.dialogs.get(identity.from_tag) if dialogs else None
    is_wanted = request["requestLine"]["method"] in answered
    if method == "ACK" or agent.stack.servers.active.get(identity.transaction()) is None:
        return _NONE
    if dialogs is None or dialog is None:
        # Outside a procedure the test is to see it, since its tags may be what is wrong.
        return "NO_DIALOG_E" if waiting or is_wanted else _NONE
    if (method, identity.number) in dialogs.crossed:
        return "GLARE_E"
    if is_wanted and method == "UPDATE" and identity.number in dialogs.overlapping:
        return "OVERLAP_E"
    if method == "INVITE":
        is_wanted = is_wanted or identity.number in dialog.refreshes
    elif method == "CANCEL":
        is_wanted = ("INVITE", identity.number) not in dialogs.unanswered
    elif method == "BYE":
        ours = dialogs.attempts.get("BYE")
        crosses_ours = ours is not None and ours.to_tag == dialog.remote_tag
        overtook_ack = waiting and dialog.answered > max(dialog.acknowledged, dialog.refused)
        is_wanted = is_wanted or crosses_ours or overtook_ack
    return "ACCEPT_IT_E" if is_wanted else _NONE


def _is_settled(agent: Agent, request: Identity) -> bool:
    """Whether the library has answered it, or it is the ACK of a refusal or of such a refresh."""
    if request.method != "ACK":
        return request.transaction() in agent.settled
    dialogs = agent.stack.dialogs.of_peer_request(request)
    dialog = dialogs.dialogs.get(request.from_tag) if dialogs else None
    if dialog is None or dialog.refused == request.number:
        return True
    invite = request.call_id, request.number, "INVITE"
    return request.number in dialog.refreshes and any(key[-3:] == invite for key in agent.settled)


def fx_settle(number: int, request: Record, status: int) -> None:
    agent = agent_numbered(number)
    agent.settled.add(Identity(request).transaction(), status)
    agent.note(f"the library answered {label(request)} with {status}")


@trusted
def fx_authorize(number: int, challenge: Record) -> Record:
    agent, identity = agent_numbered(number), Identity(challenge)
    dialogs = agent.stack.dialogs.find(identity.call_id, identity.from_tag)
    attempt = dialogs and attempt_of(dialogs, identity)
    if not (dialogs and attempt and agent.credentials.answerable(attempt, challenge)):
        raise PluginError(f"{label(challenge)} has no challenge that the port's credentials answer")
    attempt.refusal = challenge
    return retries.again(agent, dialogs, attempt)


@trusted
def fx_again(number: int, refusal: Record) -> Record:
    agent, identity = agent_numbered(number), Identity(refusal)
    dialogs = agent.stack.dialogs.find(identity.call_id, identity.from_tag)
    attempt = dialogs and attempt_of(dialogs, identity)
    assert dialogs and attempt
    return retries.again(agent, dialogs, attempt)


@trusted
def fx_is_too_brief(number: int, request: Record) -> bool:
    return session_timers.is_too_brief(agent_numbered(number).settings, request["msgHeader"])


@trusted
def fx_is_refresh(request: Record) -> bool:
    identity = Identity(request)
    dialogs = current_stack().dialogs.of_peer_request(identity)
    dialog = dialogs.dialogs.get(identity.from_tag) if dialogs else None
    return dialog is not None and identity.number in dialog.refreshes


@trusted
def fx_dismissal(number: int, fork: Record) -> Record:
    agent = agent_numbered(number)
    dialogs, dialog = agent.stack.dialogs.named(fork)
    dialog.is_dismissed = True
    return building.request(agent, dialogs, dialog, "BYE", unchanged, None)


@trusted
def fx_set_aside(number: int, arrival: Record, source: Any) -> None:
    agent = agent_numbered(number)
    (message,) = arrival.values()
    agent.set_aside.append((message, None if source is OMIT else source))
    if id(message) in agent.arrivals:
        agent.arrivals.move_to_end(id(message))
    if "requestLine" in message and _is_settled(agent, identity := Identity(message)):
        if identity.method != "ACK":
            agent.settled.move_to_end(identity.transaction())
        agent.kept.append(message)
        if len(agent.kept) > _MOST_KEPT:
            oldest = agent.kept.pop(0)
            agent.set_aside[:] = [each for each in agent.set_aside if each[0] is not oldest]
    else:
        agent.count_aside(message)


@trusted
def fx_put_back(number: int) -> None:
    agent = agent_numbered(number)
    messages, agent.set_aside, agent.kept = agent.set_aside, [], []
    for message, sender in messages:
        packet = agent.arrivals.get(id(message)) if sender else None
        agent.port.deliver(message, *_types(message), sender=sender, packet=packet)


def _types(message: Record) -> tuple[str, ...]:
    if "requestLine" not in message:
        return (
            RESPONSE if "statusLine" in message else UNDECODABLE if "data" in message else FAILURE,
        )
    own = f"SIP_Types.{message['requestLine']['method'][:-2]}_Request"
    return (own, REQUEST) if own in METHOD_TYPES else (REQUEST,)
