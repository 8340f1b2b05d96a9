"""The external functions of IMS_DefaultMessages, where each is described."""

from pyttcn.interpreter.plugin import PluginError, environment, trusted
from pyttcn.stdlib.ims.default_messages import registration, requests, responses, speech
from pyttcn.stdlib.ims.default_messages.history import history_of
from pyttcn.stdlib.ims.default_messages.message import Message
from pyttcn.stdlib.sip.codec.syntax import Record

TABLES = (
    *(registration.REGISTER, registration.SUBSCRIBE),
    *(requests.INVITE, responses.SESSION_PROGRESS, responses.RINGING, requests.ACK, requests.BYE),
    *(requests.REFER, responses.OK, requests.OTHER_REQUESTS, speech.SPEECH),
)


def fx_watch_requests() -> None:
    history_of(environment())


def fx_check_row_name(name: str) -> None:
    names = sorted({row.header for e in TABLES for row in e.rows if row.requirement.is_met})
    if name not in names:
        raise PluginError(f"no default message has a row {name!r}; there are {', '.join(names)}")


@trusted
def fx_request_fault(request: Record, situation: Record) -> str:
    return _fault(Message(request, situation, history_of(environment()).before(request)))


@trusted
def fx_response_fault(response: Record, situation: Record) -> str:
    return _fault(Message(response, situation, ()))


def _fault(message: Message) -> str:
    waived = message.situation["waived"]
    faults = (each.fault(message, waived) for each in TABLES if each.applies(message))
    return next(filter(None, faults), "")
