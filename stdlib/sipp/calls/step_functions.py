"""The external functions of SIPp_Calls."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from pyttcn.interpreter.plugin import Matcher, PluginError, Type, environment, trusted
from pyttcn.stdlib.sipp.calls import unexpected
from pyttcn.stdlib.sipp.calls.adapter import call_of, calls_of
from pyttcn.stdlib.sipp.calls.call import Call
from pyttcn.stdlib.sipp.calls.late_responses import Sent
from pyttcn.stdlib.sipp.calls.messages import Message
from pyttcn.stdlib.sipp.calls.rendering import Context
from pyttcn.stdlib.sipp.calls.series import series_of
from pyttcn.stdlib.sipp.calls.settings import address_of, settings_of
from pyttcn.stdlib.sipp.calls.twin import Twin
from pyttcn.stdlib.sipp.reading import regular_expressions
from pyttcn.stdlib.sipp.reading.keywords import message_template, to_bytes

_RETURN_TO = "_unexp.retaddr"
_USUAL_TWIN_PORT = 6060
_LONGEST_PAUSE = 2**31 / 1000


class _MethodLike(Matcher):
    def __init__(self, expression: str) -> None:
        self._expression = expression

    def matches(self, value: Any, of: Type) -> bool:
        method = to_bytes(value.get("method", ""))
        return regular_expressions.search(self._expression, method) is not None

    def describe(self, of: Type) -> str:
        return f"a method like {self._expression}"


@trusted
@lru_cache(maxsize=256)
def f_method_like(expression: str) -> Matcher:
    return _MethodLike(expression)


@trusted
def fx_new_call(
    file: str, given: Mapping[str, str], options: Mapping[str, Any], is_caller: bool
) -> int:
    side = environment()
    settings = settings_of(given, options, calls=is_caller, is_stand_in=not side.is_reported)
    calls = calls_of(side)
    calls.made += 1
    calls[calls.made] = Call(Context(side, series_of(side, file), settings), is_caller)
    return calls.made


def fx_begin(number: int) -> None:
    call = call_of(number)
    if not hasattr(call, "port"):
        raise PluginError("not supported: a scenario under --loopback")
    call.begin()


def fx_close(number: int) -> None:
    call_of(number).close()


def fx_hang_up(number: int) -> None:
    unexpected.hang_up(call_of(number))


def fx_default_message(number: int, name: str, text: str) -> None:
    call = call_of(number)
    if name not in call.default_messages:
        raise PluginError(f"there is no default message {name}")
    call.default_messages = call.default_messages | {name: text}


def fx_send(
    number: int, step: int, text: str, retrans: float, start_txn: str, ack_txn: str, lost: float
) -> None:
    call_of(number).send(Sent(step, message_template(text), lost), retrans, start_txn, ack_txn)


@trusted
def fx_received(
    number: int, step: int, rrs: bool, auth: bool, ignores_sdp: bool, advances: bool
) -> str:
    return call_of(number).accept(step, rrs, auth, ignores_sdp, advances)


def fx_is_lost(number: int, percent: float) -> bool:
    call = call_of(number)
    return call.is_lost(percent) and bool(call.release())


def fx_allow_late(number: int, transaction: str, statuses: list[int]) -> None:
    call_of(number).requests.named(transaction).late.update(statuses)


@trusted
def fx_start_pause(number: int, seconds: float, is_timewait: bool) -> float:
    call = call_of(number)
    now = call.context.tick()
    if call.restored_pause:
        seconds, call.restored_pause = (call.restored_pause - now) / 1000, 0.0
    seconds = min(seconds, _LONGEST_PAUSE) if seconds > 0 else 0.0
    call.pause_ends, call.is_in_timewait = now + seconds * 1000, is_timewait
    return seconds


def fx_end_pause(number: int) -> None:
    call = call_of(number)
    call.pause_ends, call.waits_since = None, call.context.environment.clock.now()


@trusted
def fx_is_retransmitting(number: int) -> bool:
    return call_of(number).retransmission is not None


@trusted
def fx_may_divert(number: int, returns: bool) -> bool:
    """Only once for a message, or one that the handler does not expect would go round for ever."""
    call = call_of(number)
    if call.current is None or call.is_diverted:
        return False
    message = call.current.message
    is_late = message.status and call.requests.reply_to_late(message)
    return not is_late and not (returns and call.context.variables.number(_RETURN_TO))


def fx_divert(number: int, step: int, returns: bool) -> None:
    call = call_of(number)
    call.is_diverted = True
    call.context.variables["_unexp.pausedaddr"] = call.pause_ends or 0.0
    if returns:
        call.context.variables[_RETURN_TO] = float(step)


@trusted
def fx_unexpected(number: int) -> dict[str, str]:
    verdict, reason = unexpected.judge(call_of(number))
    return {"verdict": verdict, "reason": reason}


def fx_waited(number: int) -> str:
    call = call_of(number)
    return f"{call.context.environment.clock.now() - call.waits_since:.3g} s"


def fx_open_twin(number: int, text: str, connects: bool) -> None:
    board = call_of(number).board
    host, port = address_of(text, "px_sipp_twin")
    if not host:
        raise PluginError("this scenario has a twin: say where with -p px_sipp_twin=HOST:PORT")

    def take(data: bytes) -> None:
        command = Message(data)
        if call := board.call_for(command.call_id, None):
            call.arrive_command(command)
        else:
            board.notes.append("a command was ignored, since no call has its Call-ID")

    def end(reason: str) -> None:
        for call in list(board.calls.values()):
            call.lose(None, reason)

    if board.twin is None:
        board.twin = Twin(take, end)
        address = board.resolve(host), port or _USUAL_TWIN_PORT
        board.twin.open(environment().network, address, connects)


def fx_send_command(number: int, text: str) -> None:
    call = call_of(number)
    call.send_command(call.context.render(message_template(text), -1))
