"""The external functions of ISC_Flow and ISC_Comparison, where each is described."""

from collections.abc import Callable
from typing import Any

from pyttcn.interpreter.plugin import Matcher, Type, environment, trusted
from pyttcn.stdlib.isc.media import media_difference, stream_difference
from pyttcn.stdlib.isc.refreshes import Refreshes
from pyttcn.stdlib.sip.codec.messages import label
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.fields import Identity, reliable_number
from pyttcn.stdlib.sip.functions.agents import current_stack
from pyttcn.stdlib.sip.functions.automatic_replies import fx_request_reply, fx_response_reply
from pyttcn.stdlib.sip.functions.dialogs import fx_is_unanswered

_REFRESHES = "isc refreshes"
_REFUSALS = {"NO_DIALOG_E": 481, "GLARE_E": 491, "OVERLAP_E": 500}


class _Where(Matcher):
    def __init__(self, holds: Callable[[Record], object], words: str) -> None:
        self._holds = holds
        self._words = words

    def matches(self, value: Any, of: Type) -> bool:
        return bool(self._holds(value))

    def describe(self, of: Type) -> str:
        return self._words


def _refreshes() -> Refreshes:
    shared = environment().shared
    if _REFRESHES not in shared:
        stack = current_stack()
        shared[_REFRESHES] = Refreshes(stack.dialogs)
        stack.watchers.append(shared[_REFRESHES].note)
    found: Refreshes = shared[_REFRESHES]
    return found


def fx_note_refreshes() -> None:
    _refreshes()


@trusted
def fx_changing_nothing() -> Matcher:
    return _Where(_refreshes().changes_nothing, "one that changes nothing in its session")


@trusted
def fx_due_refusal(agent: int, request: Record) -> int:
    return _REFUSALS.get(fx_request_reply(agent, request, True, []), 0)


@trusted
def fx_refused(agent: int) -> Matcher:
    return _Where(lambda each: fx_due_refusal(agent, each), "one that must get 481 or 491")


@trusted
def fx_awaits_response(request: Record) -> bool:
    return Identity(request).method != "ACK" and fx_is_unanswered(request)


@trusted
def fx_routine(agent: int) -> Matcher:
    def has_reply(response: Record) -> bool:
        return fx_response_reply(agent, response, True) != "NO_REPLY_E"

    return _Where(has_reply, "one that the SIP library deals with by itself")


@trusted
def fx_is_news(response: Record) -> bool:
    identity = Identity(response)
    if identity.method != "INVITE":
        return identity.status >= 300
    dialogs = current_stack().dialogs.find(identity.call_id, identity.from_tag)
    we_ended_it = dialogs is not None and not dialogs.attempts.keys().isdisjoint(("CANCEL", "BYE"))
    return identity.status >= 200 and not (identity.status == 487 and we_ended_it)


@trusted
def fx_describe_request(request: Record) -> str:
    identity = Identity(request)
    if identity.to_tag is None and identity.method != "CANCEL":
        return f"{identity.method} outside any dialog"
    return f"{identity.method} with the Call-ID {identity.call_id}"


@trusted
def fx_describe_response(response: Record) -> str:
    identity = Identity(response)
    return f"{label(response)} to {identity.method} with the Call-ID {identity.call_id}"


@trusted
def f_isc_needs_prack(response: Record) -> bool:
    identity, number = Identity(response), reliable_number(response)
    dialogs = current_stack().dialogs.find(identity.call_id, identity.from_tag)
    return dialogs is not None and any(
        (Identity(each).to_tag, reliable_number(each)) == (identity.to_tag, number)
        for each in dialogs.provisionals
    )


@trusted
def f_isc_media_difference(got: Record, given: Record) -> str:
    return media_difference(got, given)


@trusted
def f_isc_stream_difference(got: Record, given: Record, index: int) -> str:
    return stream_difference(got, given, index)
