"""What SIPp does about a message that no step expects, and how it ends a call that has failed."""

from pyttcn.stdlib.sipp.calls.call import Call
from pyttcn.stdlib.sipp.calls.late_responses import Sent
from pyttcn.stdlib.sipp.calls.messages import Message
from pyttcn.stdlib.sipp.reading.keywords import to_text

_GO_ON = "none", ""


def judge(call: Call) -> tuple[str, str]:
    """A verdict and its reason, for the message in the port. With no reason, the call goes on."""
    message, packet, _ = call.release()
    board, context = call.board, call.context
    if late := message.status and call.requests.reply_to_late(message):
        if isinstance(late, Sent):
            call.send_step(late, "repeat")
        return _GO_ON
    if call.answer_by_itself(message):
        if not (call.is_caller or context.last.data or call.last_sent.data):
            # A proxy's OPTIONS must not use up the one call that a test case answers.
            board.waiting.append(board.calls.pop(context.call_id))
        return _GO_ON
    if not call.options["abortOnUnexpected"]:
        board.notes.append(f"{message.label} was not expected, and was ignored")
        return _GO_ON
    context.last = message
    if board.twin is not None:
        board.twin.send(call.default_message("3pcc_abort", message).data)
    if message.method in (b"BYE", b"CANCEL", b"PING"):
        if call.options["hangUp"] or message.method == b"PING":
            call.transmit(call.default_message("200", message))
        call.close()
    if message.method == b"PING":
        return "inconc", "a PING has ended the call, which in SIPp neither passes nor fails"
    return "fail", _reason(message, call.pause_ends is not None, bool(packet and packet.remark))


def _reason(message: Message, is_in_pause: bool, is_repeat: bool) -> str:
    what = message.label + f" to {to_text(message.sequence[1][:40])}" * message.is_response
    reason = f"the scenario does not expect {what} {'during this pause' if is_in_pause else 'here'}"
    if not message.header(b"to:"):
        return f"{reason}: it has no To header"
    if is_repeat:
        return f"{reason}: it is a retransmission, but too late for SIPp to know it as one"
    return reason


def hang_up(call: Call) -> None:
    last, names = call.context.last, ["bye"]
    if call.last_sent.method == b"INVITE" and not call.is_established:
        names = ["ack"] if last.status >= 400 else ["ack", "bye"] if call.owes_ack else ["cancel"]
    flow = None if call.is_closed else call.flow
    if call.is_caller and call.options["hangUp"] and last.data and flow and not flow.ended:
        # These break rules of SIP, which is no finding about the scenario.
        for name in names:
            call.board.send(call.port, call.default_message(name, last), flow, exempt=True)
    call.close()
