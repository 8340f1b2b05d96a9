"""Leads each message through the checks, and says who broke which rule."""

from collections.abc import Iterator
from typing import NamedTuple

from pyttcn.interpreter.plugin import Packet
from pyttcn.stdlib.sip.codec.messages import decode_prefix
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.monitor import descriptions, form, offers, reliability, session_timers
from pyttcn.stdlib.sip.monitor.calls import Calls
from pyttcn.stdlib.sip.monitor.deadlines import Deadline, Deadlines
from pyttcn.stdlib.sip.monitor.dialogs import Dialogs
from pyttcn.stdlib.sip.monitor.message import Message, quoted
from pyttcn.stdlib.sip.monitor.rules import RULES, Rule
from pyttcn.stdlib.sip.monitor.state import Call
from pyttcn.stdlib.sip.monitor.subscriptions import METHODS, Subscriptions
from pyttcn.stdlib.sip.monitor.transactions import MOST_RESPONSES, Transactions
from pyttcn.stdlib.sip.recent import Recent

_COPIED = (*form.MANDATORY, "recordRoute")
_HAS_OFFERS = ("INVITE", "UPDATE", "PRACK")
_HAS_SDP = ("ACK", *_HAS_OFFERS)


class Breach(NamedTuple):
    rule: Rule
    is_local: bool
    """Whether the watched user agent broke the rule, and not its peer."""
    packet: Packet
    """The message that breaks the rule, or that was left waiting."""
    message: str
    """Its name, such as "200 to INVITE"."""
    text: str


class Monitor:
    """It watches from where a user agent stands: each packet is one that it sent or received."""

    def __init__(self) -> None:
        self.breaches: list[Breach] = []
        """For the caller to take away."""
        self._deadlines = deadlines = Deadlines()
        self._calls = Calls(self._forget)
        self._transactions = Transactions(deadlines)
        self._dialogs = Dialogs(deadlines)
        self._reliability = reliability.Reliability(deadlines)
        self._subscriptions = Subscriptions(deadlines)
        self._reported: Recent[int, None] = Recent(1024)

    def observe(
        self,
        now: float,
        packet: Packet,
        value: Record | None = None,
        *,
        t1: float = 0.5,
        is_exempt: bool = False,
    ) -> None:
        """`value` is the packet decoded, if that is at hand. An exempt one exempts its call."""
        self.advance(now)
        self._deadlines.t1 = t1
        value = value or decode_prefix(packet.data)[0][0]
        message = Message(packet, value, now)
        call = self._calls.find(message.call_id)
        if is_exempt and message.call_id:
            call.is_exempt = True
        if not message.line:
            form.check_undecodable(message, value)
        else:
            self._check_form(call, message)
            if not (message.vias and message.call_id and message.number >= 0):
                call.is_partial = True
            elif message.is_request:
                self._request(call, message)
            else:
                self._response(call, message)
        if message.findings and not is_exempt:
            self._report(call, message)
        self._calls.account(call, packet.data)

    def advance(self, now: float) -> None:
        while deadline := self._deadlines.take_missed(now):
            self._missed(deadline, f"within {deadline.due - deadline.message.time:g} s")

    def finish(self, now: float) -> None:
        """The watch ends."""
        self.advance(now)
        for deadline in self._deadlines.missed_at_end(now):
            self._missed(deadline, f"in the {now - deadline.message.time:.1f} s until the end")

    def owed_by_peer(self) -> Iterator[str]:
        """The rules that the peer will break unless it sends something in time."""
        return (e.rule for e in self._deadlines if not e.debtor and not e.call.is_exempt)

    def awaits_ack_for_refusal(self, now: float) -> bool:
        """Whether the peer owes one that would not count as missing if the watch ended now."""
        return any(
            e.message.status >= 300 and not (e.debtor or e.call.is_exempt or e.is_overdue(now))
            for e in self._deadlines
        )

    def excuse(self, call_id: str, branch: str, number: int, method: str) -> None:
        """A request of the local side needs no response."""
        if found := self._calls.find(call_id).transactions.get((True, branch, number, method)):
            self._deadlines.meet(found)

    def withdraw(self, call_id: str, branch: str, number: int, method: str) -> None:
        """The local side is about to give the request to another server (RFC 3263 clause 4.3)."""
        call = self._calls.find(call_id)
        found = call.transactions.get((True, branch, number, method))
        if found is None:
            return
        self._transactions.forget(found)
        if call.series.get((True, found.request.from_tag)) is found:
            del call.series[True, found.request.from_tag]
        if found.dialog is not None:
            party = found.dialog.parties[True]
            party.requests.pop(number, None)
            party.invite = None if party.invite is found else party.invite
            party.bye = None if party.bye is found else party.bye
            party.offer = None if party.offer is found.negotiation else party.offer

    # ---- The way of a message

    def _check_form(self, call: Call, message: Message) -> None:
        if not message.is_request:
            form.check(message, call.excused[not message.sent])
        else:
            form.check(message, ())
            if message.findings:
                faulty = (e for e in _COPIED if e in message.malformed or message.lacks(e))
                call.excused[message.sent].update(
                    each for each in faulty if each in form.MANDATORY or each in message.malformed
                )
        # Elsewhere a description tells of capabilities, and need not be whole (RFC 3264 clause 9).
        if message.sdp and message.status < 300 and message.method in _HAS_SDP:
            descriptions.check_form(message, message.sdp)

    def _request(self, call: Call, request: Message) -> None:
        method = request.method
        is_readable = "fromField" in request.headers and "toField" in request.headers
        call.is_partial |= not is_readable or request.headers["cSeq"]["method"] != method
        if request.to_tag and not call.transactions and not call.is_partial:
            self._transactions.check_call_id(call, request)
        if method == "ACK":
            call.is_partial |= not call.transactions
            if found := self._transactions.acknowledge(call, request):
                invite, fork = found
                if fork.final and fork.final.is_success:
                    self._dialogs.acknowledge(invite, fork, request)
                    offers.ack(fork, request)
            return
        transaction = self._transactions.open(call, request)
        if transaction is None or method == "CANCEL" or not is_readable:
            return
        self._dialogs.request(call, transaction)
        if method in ("INVITE", "UPDATE"):
            session_timers.check_request(request)
            offers.request(transaction)
        elif method == "PRACK":
            if acknowledged := self._reliability.prack(call, transaction):
                offers.prack(transaction, *acknowledged)
        elif method in METHODS:
            self._subscriptions.request(call, transaction)

    def _response(self, call: Call, response: Message) -> None:
        transaction = self._transactions.match(call, response)
        if transaction is None or hash(response.packet.data) in transaction.seen:
            return
        if len(transaction.seen) >= MOST_RESPONSES:
            call.is_partial = True
            self._transactions.forget(transaction)
            return
        call.is_partial |= "toField" not in response.headers
        if response.status == 100:
            reliability.check_trying(response)
        fork = self._transactions.respond(call, transaction, response)
        if fork is None:
            return
        method = response.method
        self._dialogs.response(call, transaction, fork, response)
        if method == "INVITE":
            self._reliability.response(call, transaction, fork, response)
        if method in ("INVITE", "UPDATE"):
            session_timers.check_response(transaction.request, response)
        if method in _HAS_OFFERS:
            offers.response(transaction, fork, response)
        elif method in METHODS and response.is_success:
            self._subscriptions.success(call, transaction, response)

    # ---- Blame

    def _report(self, call: Call, message: Message) -> None:
        # A repeat has the faults of its first copy.
        key = hash((message.sent, message.packet.data))
        if key not in self._reported:
            self._reported.add(key, None)
            for rule, text in message.findings:
                self._blame(call, rule, message.sent, message, text)

    def _missed(self, deadline: Deadline, when: str) -> None:
        call, rule, message, debtor, missing, *_ = deadline
        # A proxy cannot pass on what the local side, at the far end too, has not sent.
        own = (e.message for e in self._deadlines if e.call is call and e.debtor)
        if debtor or not any(
            (e.number, e.from_tag) == (message.number, message.from_tag) for e in own
        ):
            self._blame(call, rule, debtor, message, f"no {missing} came {when}")

    def _blame(self, call: Call, rule: str, side: bool, message: Message, text: str) -> None:
        fault = rule, message.number, message.name
        if side:
            call.local_faults.add(fault)
        # The local side's own fault may come back to it through a proxy.
        if not call.is_exempt and (side or fault not in call.local_faults):
            self.breaches.append(
                Breach(RULES[rule], side, message.packet, quoted(message.name), text)
            )

    def _forget(self, call: Call) -> None:
        for transaction in call.transactions.values():
            self._transactions.forget(transaction)
            # Its dialogs lead back to it, and a cycle would wait for the collector.
            transaction.dialog = None
            transaction.forks.clear()
        for subscription in call.subscriptions.values():
            self._deadlines.meet(subscription)
