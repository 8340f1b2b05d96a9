"""Client transactions: requests are repeated, and each response reaches the test once."""

from typing import Any

from pyttcn.interpreter.plugin import Clock, PluginError
from pyttcn.stdlib.sip.codec.messages import encode
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.composing import within_transaction
from pyttcn.stdlib.sip.fields import Identity, reliable_number
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.transaction.machine import MOST_FINISHED, Owner, Table, Transaction, Wire
from pyttcn.stdlib.sip.transaction.tables import INVITE_CLIENT, NON_INVITE_CLIENT, response_event

_MOST_PROVISIONALS = 32
_MOST_FORKS = 256


class Clients(Table):
    def __init__(self, clock: Clock) -> None:
        super().__init__(clock)
        self._accepted: Recent[tuple[str, str, str | None, int], Transaction]
        self._accepted = Recent(MOST_FINISHED)
        """INVITEs whose 2xx has no ACK yet. An ACK has its own branch, so this goes by dialog."""

    def send(self, owner: Owner, request: Record, identity: Identity, wire: Wire) -> None:
        if identity.method == "ACK":
            wire = owner.transmit(wire)
            invite = self._accepted.pop(_in_dialog(identity), None)
            if invite is not None and invite.acks is not None:
                # A datagram has no other way to try, so its repeat needs only the bytes.
                invite.acks[identity.to_tag] = wire if wire.flow.reliable else Wire(*wire[:3])
            return
        key = identity.transaction()
        if self.find(key) is not None:
            raise PluginError(
                f"this {identity.method} was sent before, with the same branch and CSeq; "
                "only raw mode can send it again"
            )
        wire = owner.transmit(wire)
        machine = INVITE_CLIENT if identity.method == "INVITE" else NON_INVITE_CLIENT
        transaction = Transaction(self, key, machine, owner, wire.flow)
        transaction.request = request
        transaction.start(wire, identity)

    def sift(self, transaction: Transaction, response: Record, identity: Identity) -> str:
        """Why the test is not to see a response; nothing if it is."""
        event = response_event(identity.status)
        if not transaction.allows(event) or transaction.state == "completed":
            return "late" if event == "1xx" else "repeat"
        if event != "1xx":
            # Each fork's 2xx is new once.
            return "repeat" if transaction.acks and identity.to_tag in transaction.acks else ""
        number = reliable_number(response)
        if number is None:
            # It has no number, so a repeat is one that says exactly the same.
            return "repeat" if response in transaction.provisionals else ""
        last = (transaction.rseqs or {}).get(identity.to_tag)
        if last is None or number == last + 1:  # RFC 3262 clause 4
            return ""
        return "repeat" if number <= last else "out of order"

    def receive(self, transaction: Transaction, response: Record, identity: Identity) -> None:
        request, event = transaction.request, response_event(identity.status)
        if event != "1xx" and transaction.state != "completed":
            transaction.wire = None  # Nothing sends the request again.
        action = transaction.handle(event)
        if action is None or action == "send again":
            return
        if event == "1xx":
            _remember(transaction, response, identity)
        elif action == "acknowledge" and request is not None:
            ack = within_transaction(request, "ACK", response)
            transaction.wire = Wire(encode(ack), "ACK", transaction.flow, Identity(ack))
            transaction.follow(transaction.owner.transmit(transaction.wire))
        elif identity.method == "INVITE":
            acks = transaction.acks = transaction.acks or {}
            if identity.to_tag not in acks:
                _make_room(acks)
                acks[identity.to_tag] = None
                self._accepted.add(_in_dialog(identity), transaction, len(identity.to_tag or ""))
            elif (earlier := acks[identity.to_tag]) is not None:  # clause 13.2.2.4
                transaction.owner.transmit(earlier, "repeat")


def _in_dialog(identity: Identity) -> tuple[str, str, str | None, int]:
    return identity.call_id, identity.from_tag, identity.to_tag, identity.number


def _remember(transaction: Transaction, response: Record, identity: Identity) -> None:
    number = reliable_number(response)
    if number is None:
        transaction.provisionals = (*transaction.provisionals[-_MOST_PROVISIONALS:], response)
        return
    rseqs = transaction.rseqs = transaction.rseqs or {}
    if rseqs.get(identity.to_tag, number - 1) == number - 1:
        rseqs[identity.to_tag] = number
        _make_room(rseqs)


def _make_room(by_tag: dict[str | None, Any]) -> None:
    """The first forks stay, since only they have dialogs."""
    if len(by_tag) > _MOST_FORKS:
        by_tag.popitem()
