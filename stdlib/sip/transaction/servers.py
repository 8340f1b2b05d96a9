"""Server transactions: each request reaches the test once, and responses are repeated."""

from functools import partial

from pyttcn.interpreter.plugin import Clock, PluginError
from pyttcn.stdlib.sip.codec.messages import encode
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.composing import response_to, with_source
from pyttcn.stdlib.sip.fields import Identity, reliable_number
from pyttcn.stdlib.sip.transaction.machine import Key, Owner, Table, Transaction, Wire
from pyttcn.stdlib.sip.transaction.tables import (
    INVITE_SERVER,
    NON_INVITE_SERVER,
    UNTIL_ACK,
    UNTIL_PRACK,
    Machine,
    response_event,
)
from pyttcn.stdlib.sip.transport.flows import Flow

MOST_UNANSWERED = 16384
_SECONDS_BEFORE_TRYING = 0.2  # clause 17.2.1


class Servers(Table):
    def __init__(self, clock: Clock) -> None:
        super().__init__(clock)
        self.unacknowledged = Table(clock)
        """2xx and reliable provisional responses, by Call-ID, To tag, CSeq and RSeq."""

    def open(self, owner: Owner, request: Record, identity: Identity, flow: Flow) -> Transaction:
        is_invite = identity.method == "INVITE"
        machine = INVITE_SERVER if is_invite else NON_INVITE_SERVER
        transaction = Transaction(self, identity.transaction(), machine, owner, flow)
        if is_invite:
            trying = partial(_send_trying, transaction, request)
            transaction.set_alarm(self.clock.call_later(_SECONDS_BEFORE_TRYING, trying))
        elif identity.method == "PRACK" and (rack := request["msgHeader"].get("rAck")):
            self._stop((identity.call_id, identity.to_tag, rack["seqNumber"], rack["responseNum"]))
        return transaction

    def take_ack(self, identity: Identity) -> Owner | None:
        """Who sent the response, if this is its first ACK."""
        invite = self.active.get(identity.transaction("INVITE"))
        if invite is not None and invite.handle("ACK"):
            return invite.owner
        return self._stop((identity.call_id, identity.to_tag, identity.number, None))

    def send(
        self, transaction: Transaction, response: Record, identity: Identity, wire: Wire
    ) -> None:
        event = response_event(identity.status)
        if not transaction.allows(event):
            raise PluginError(
                f"the {identity.method} has had its final response; "
                f"only raw mode can send {wire.label} as well"
            )
        transaction.wire, transaction.identity = wire, identity
        transaction.follow(transaction.owner.transmit(wire))
        wire = transaction.wire
        transaction.set_alarm(None)
        if identity.method == "INVITE":
            self._await_acknowledgement(transaction, response, identity, wire)
        transaction.handle(event)

    def carrying(self, response: Identity) -> list[Transaction]:
        """The transaction of a response, and what repeats the response until ACK or PRACK."""
        transaction = self.find(response.transaction())
        found = [transaction]
        if response.method == "INVITE":
            rseqs = (transaction and transaction.rseqs) or {}
            rseq = rseqs.get(response.to_tag) if response.status < 200 else None
            key = response.call_id, response.to_tag, response.number, rseq
            found.append(self.unacknowledged.active.get(key))
        return [each for each in found if each is not None]

    def _await_acknowledgement(
        self, transaction: Transaction, response: Record, identity: Identity, wire: Wire
    ) -> None:
        if identity.status >= 200:
            for tag, number in (transaction.rseqs or {}).items():
                self._stop((identity.call_id, tag, identity.number, number))
            if identity.status < 300:
                transaction.wire = None
                self._repeat(UNTIL_ACK, transaction.owner, identity, wire, None)
        elif (rseq := reliable_number(response)) is not None:
            transaction.rseqs = {**(transaction.rseqs or {}), identity.to_tag: rseq}
            self._repeat(UNTIL_PRACK, transaction.owner, identity, wire, rseq)

    def _repeat(
        self, machine: Machine, owner: Owner, identity: Identity, wire: Wire, rseq: int | None
    ) -> None:
        key = identity.call_id, identity.to_tag, identity.number, rseq
        self._stop(key)
        repeater = Transaction(self.unacknowledged, key, machine, owner, wire.flow)
        repeater.start(wire, identity, on_any_transport=True)

    def _stop(self, key: Key) -> Owner | None:
        repeater = self.unacknowledged.active.get(key)
        if repeater is None:
            return None
        repeater.handle("stop")
        return repeater.owner


def _send_trying(transaction: Transaction, request: Record) -> None:
    trying = with_source(response_to(request, 100, None), transaction.source)
    transaction.wire = Wire(encode(trying), "100 Trying", transaction.flow, Identity(trying))
    transaction.follow(transaction.owner.transmit(transaction.wire))
