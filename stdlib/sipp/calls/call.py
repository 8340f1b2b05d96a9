"""One call: what it has sent and received, with the retransmissions of both sides.

The script sees one message at a time, since whether the next is a retransmission depends on what
the script did with the one before.
"""

import re
from collections import deque
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from pyttcn.interpreter.plugin import MappedPort, Packet, PluginError, SocketAddress
from pyttcn.stdlib.sip.transport.flows import Connection, Flow
from pyttcn.stdlib.sipp.calls import authentication
from pyttcn.stdlib.sipp.calls.default_messages import DEFAULT_MESSAGES
from pyttcn.stdlib.sipp.calls.late_responses import Requests, Sent
from pyttcn.stdlib.sipp.calls.messages import Message, route_set
from pyttcn.stdlib.sipp.calls.rendering import Context
from pyttcn.stdlib.sipp.calls.retransmission import Retransmission
from pyttcn.stdlib.sipp.calls.switchboard import switchboard_of
from pyttcn.stdlib.sipp.reading.keywords import message_template, to_bytes, to_text

if TYPE_CHECKING:
    from pyttcn.stdlib.sipp.calls.media import Player

MOST_QUEUED = 1000

_END_RETRANSMISSION = (b"ACK", b"CANCEL", b"BYE", b"PRACK")
_ANSWERED_BY_ITSELF = (b"INFO", b"NOTIFY", b"OPTIONS", b"UPDATE")
_ABORT = re.compile(rb"internal-cmd:[ \t]*abort_call\s")
_NOTHING = Message(b"")


class Arrival(NamedTuple):
    message: Message
    packet: Packet | None = None
    """None for a command."""
    failure: str = ""


class Call:
    port: MappedPort

    def __init__(self, context: Context, is_caller: bool) -> None:
        self.context, self.is_caller = context, is_caller
        self._clock, self.options = context.environment.clock, context.settings.options
        self.board = board = switchboard_of(context.environment, context.settings)
        context.fixed, context.ports = board.fixed, board.ports
        self._retransmits = context.settings.transport == "UDP" and self.options["retransmit"]
        self.default_messages = DEFAULT_MESSAGES
        self.requests = Requests()
        self.flow: Flow | None = None
        self.destination: SocketAddress | None = board.proxy or board.remote
        self.subject = _NOTHING
        """What an action looks at: the message that was last delivered or sent."""
        self.last_sent, self._last_sent_step = _NOTHING, 0
        self.retransmission: Retransmission | None = None
        self.peer_sdp = b""
        self.players: dict[str, Player] = {}
        self.began = self.waits_since = self._clock.now()
        self.stopwatches: dict[str, float | None] = {}
        self.pause_ends: float | None = None
        self.restored_pause = 0.0
        self.is_in_timewait = False
        self.is_diverted = False
        self._queue: deque[Arrival] = deque()
        self.current: Arrival | None = None
        self._seen: deque[int] = deque(maxlen=8)
        self._unanswered = b""
        """The last message that was accepted, until something is sent."""
        self._answered: tuple[bytes, Sent] | None = None
        self._accepted_step = -2
        self.is_established = self.owes_ack = self.is_closed = False

    def begin(self) -> None:
        self.board.subscribers[self] = None
        if self.options["rtpEcho"]:
            _ = self.board.media
        if self.is_caller:
            self._take_number()
        else:
            self.board.waiting.append(self)
            if load := self.context.environment.load:
                load.note_listening()

    def skip_number(self) -> None:
        """To SIPp, the steps of <init> are the first call."""
        if self.is_caller:
            del self.board.calls[self.context.call_id]
            self._take_number()
        else:
            self.context.series.next_call_number()

    def _take_number(self) -> None:
        context = self.context
        context.number = context.series.next_call_number()
        parts = {"u": context.number, "p": context.series.pid, "s": self.board.host}
        form = self.options["callId"]
        self.adopt(to_bytes(re.sub("%(.?)", lambda it: str(parts.get(it[1], "%")), form)), None)

    def adopt(self, call_id: bytes, flow: Flow | None) -> None:
        context = self.context
        context.call_id, self.board.calls[call_id] = call_id, self
        context.number = context.number or context.series.next_call_number()
        self.began = self.waits_since = self._clock.now()
        if flow is not None and self.board.proxy is None:
            self.flow, self.destination = flow, flow.remote

    def close(self) -> None:
        board, call_id = self.board, self.context.call_id
        self.is_closed = True
        self._stop_retransmitting()
        for each in self.players.values():
            each.stop()
        board.subscribers.pop(self, None)
        if board.calls.get(call_id) is self:
            del board.calls[call_id]
            board.ended.add(call_id, None, len(call_id))
        elif self in board.waiting:
            board.waiting.remove(self)

    # ---- Sending

    def send(self, sent: Sent, retrans: float, start_txn: str, ack_txn: str) -> None:
        context, first = self.context, sent.template[0] if sent.template else b""
        if not (isinstance(first, bytes) and first.startswith((b"SIP/2.0 ", b"ACK ", b"CANCEL "))):
            context.cseq += 1
        message = self.subject = self.last_sent = self.send_step(sent)
        if start_txn:
            self.requests.named(start_txn).branch = message.branch
        elif ack_txn:
            self.requests.named(ack_txn).ack = sent
        elif message.method:
            self.requests.methods.add(message.method)
        if message.method == b"ACK":
            self.is_established, self.owes_ack = True, False
            if self._accepted_step == sent.step - 1 and context.last.status:
                self.requests.acks[context.last.status] = sent
        # SIPp forgets the message that it answered as soon as it sends a second one.
        self._answered, self._unanswered = (self._unanswered, sent), b""
        self._last_sent_step = context.step = sent.step
        self.waits_since = self._clock.now()
        if retrans > 0 and self._retransmits:
            again = partial(self.transmit, message, "repeat", sent.lost)
            most, is_invite = self.options["maxRetrans"], message.method == b"INVITE"
            self.retransmission = Retransmission(
                self._clock, retrans, most, is_invite, again, self._give_up
            )

    def send_step(self, sent: Sent, remark: str = "") -> Message:
        message = Message(self.context.render(sent.template, sent.step))
        self.transmit(message, remark, sent.lost)
        return message

    def transmit(self, message: Message, remark: str = "", lost: float = 0.0) -> None:
        if self.flow is None and self.destination is None:
            raise PluginError("the call has no peer to send to: set px_remote")
        if self.flow is None and self.destination is not None:
            self.flow = self.board.flow_to(self.destination)
        assert self.flow is not None
        if lost and self.is_lost(lost):
            way = self.flow.transport, self.flow.local, self.flow.remote
            remark = "not sent: lost on purpose"
            self.port.trace(Packet(True, *way, message.data, message.label, remark))
        else:
            self.board.send(self.port, message, self.flow, remark)

    def is_lost(self, percent: float) -> bool:
        return self.context.environment.random.random() * 100 < percent

    def default_message(self, name: str, last: Message) -> Message:
        context = self.context
        context.last, before = last, context.last
        try:
            return Message(context.render(message_template(self.default_messages[name]), -1))
        finally:
            context.last = before

    def send_command(self, command: bytes) -> None:
        if self.board.twin is None:
            raise PluginError("a command needs f_open_twin")
        self.board.twin.send(command)

    def _give_up(self, count: int, seconds: float) -> None:
        self.retransmission = None
        what = f"{self.last_sent.label} to {self.flow}"
        reason = f"{what} had no answer in {seconds:.3g} s, though it was sent {count} times"
        reason = "; ".join([reason, *self.troubles()])
        unanswered = {"step": self._last_sent_step, "reason": reason}
        self.port.deliver(unanswered, "SIPp_Calls.SippUnanswered")

    def _stop_retransmitting(self) -> None:
        if self.retransmission is not None:
            self.retransmission.stop()
            self.retransmission = None

    def close_connection(self) -> None:
        flow, self.flow = self.flow, None
        if isinstance(flow, Connection):
            self.destination = flow.peer_listens_at
            flow.close("closed here")

    def troubles(self) -> list[str]:
        trouble = self.flow.trouble(self.began) if self.flow else None
        return [*filter(None, [trouble]), *self.board.notes, *self.board.endpoint.explain_silence()]

    # ---- Receiving

    def arrive(self, message: Message, packet: Packet, flow: Flow) -> None:
        if self.flow is None and self.destination is None:
            self.flow = flow
        fingerprint = hash(message.data)
        is_repeat = fingerprint in self._seen
        self._seen.append(fingerprint)
        packet = packet._replace(remark="repeat") if is_repeat else packet
        self.board.trace(self.port, packet)
        self._enqueue(Arrival(message, packet))

    def arrive_command(self, command: Message) -> None:
        failure = "the twin has aborted the call" if _ABORT.search(command.data) else ""
        self._enqueue(Arrival(Message(command.data.rstrip(b"\r\n")), None, failure))

    def lose(self, flow: Flow | None, reason: str) -> None:
        if flow is None or flow is self.flow:
            self._enqueue(Arrival(_NOTHING, None, reason))

    def answer_by_itself(self, message: Message, flow: Flow | None = None) -> bool:
        """Whether this is a request that the option -aa is for. With no flow, it is the call's."""
        if not (self.options["autoAnswer"] and message.method in _ANSWERED_BY_ITSELF):
            return False
        answer = self.default_message("200", message)
        if flow is None:
            self.transmit(answer)
        else:
            self.board.send(self.port, answer, flow)
        return True

    def _enqueue(self, arrival: Arrival) -> None:
        if len(self._queue) >= MOST_QUEUED:
            raise PluginError(f"more than the limit of {MOST_QUEUED} messages wait for the call")
        self._queue.append(arrival)
        self._deliver()

    def _deliver(self) -> None:
        while self._queue and self.current is None and not self.is_closed:
            arrival = message, packet, failure = self._queue.popleft()
            if failure and not (self.is_in_timewait and message is _NOTHING):
                self.current = arrival
                self.port.deliver({"reason": failure}, "SIPp_Calls.SippFailure")
            elif packet is not None and not self._is_absorbed(message):
                self.current, self.subject, self.is_diverted = arrival, message, False
                self.port.deliver(self._value(message), "SIPp_Calls.SippMessage", packet=packet)
            elif packet is None and not failure:
                self.current, self.subject = arrival, message
                self.port.deliver({"text": to_text(message.data)}, "SIPp_Calls.SippCommand")

    def _is_absorbed(self, message: Message) -> bool:
        if self.pause_ends is not None and self.options["ignoreInPause"]:
            return True
        if self._retransmits and self._answered and self._answered[0] == message.data:
            self.send_step(self._answered[1], "repeat")
            return True
        return self._retransmits and message.data == self._unanswered

    def _value(self, message: Message) -> dict[str, Any]:
        value = {"answersOurs": False, "transactions": [], "text": to_text(message.data)}
        if not message.header(b"to:"):
            return value
        if not message.is_response:
            self.is_established |= message.method == b"ACK"
            return value | {"method": to_text(message.method)}
        if (tag := message.to_tag) is not None:
            self.context.peer_tag = tag
        value["answersOurs"] = message.sequence[1] in self.requests.methods
        return value | {"status": message.status, "transactions": self.requests.names_of(message)}

    def release(self) -> Arrival:
        """The next one waits until the script does, so that it meets the state of that moment."""
        arrival, self.current = self.current, None
        if arrival is None:
            raise PluginError("no message has been received that this could refer to")
        if self._queue:
            self._clock.call_later(0, self._deliver)
        return arrival

    def accept(self, step: int, rrs: bool, auth: bool, ignores_sdp: bool, advances: bool) -> str:
        """Returns why the call cannot go on, if it cannot."""
        (message, packet, _), context = self.release(), self.context
        if packet is None:
            return ""
        if message.method:
            context.cseq = max(context.cseq, message.sequence[0])
        for name in self.requests.names_of(message) if message.status else ():
            self.requests.named(name).response = message.data
        if self.retransmission and step > self._last_sent_step:
            if 0 < message.status < 200 and message.sequence[1] != b"INVITE":
                self.retransmission.slow_down()
            elif message.status or message.method in _END_RETRANSMISSION:
                self._stop_retransmitting()
        self.owes_ack |= message.status == 200
        if not ignores_sdp and b"c=IN IP" in message.body:
            self.peer_sdp = message.body
        if rrs and not context.routes and (found := route_set(message)):
            context.routes, context.next_url = found
        if auth and message.status in (401, 407):
            challenge = authentication.challenge_in(message)
            if isinstance(challenge, str):
                context.last = message
                return challenge
            context.challenge, context.nonce_count = challenge, 0
        if advances:
            context.last, self._unanswered = message, message.data
            self._accepted_step = context.step = step
            self.waits_since = self._clock.now()
        return ""
