"""What becomes of a message whose way fails: it takes another, or the test is told.

A message counts as sent once the peer's host has acknowledged it, or over UDP if no error comes
back. One that was not sent keeps the test case from passing, unless the test takes the
`TransactionFailure` that says so.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from pyttcn.interpreter.plugin import Alarm, SocketAddress
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.transaction.machine import Transaction, Wire
from pyttcn.stdlib.sip.transport.flows import Connection, Flow
from pyttcn.stdlib.sip.transport.hops import default_port, is_ip_address

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.agent import Agent
    from pyttcn.stdlib.sip.stack import Stack

_SECONDS_BETWEEN_CHECKS = 0.02


class Delivery:
    """It is the side's outbox, which the interpreter asks before it gives the verdict pass."""

    def __init__(self, stack: "Stack") -> None:
        self._stack = stack
        self._sending: dict[Connection, None] = {}
        self._alarm: Alarm | None = None
        self._reported: Recent[str, None] = Recent(4096)
        """The reasons that were queued for a test to take."""
        self._overlooked: str | None = None

    def send(self, agent: "Agent", wire: Wire, *, is_repeat: bool) -> Wire:
        """Returns the message with the way that it took, which has ended only if it has none."""
        if wire.flow.ended is not None and wire.flow.reliable:
            wire = self._diverted(agent, wire) or wire
        flow, on_loss = wire.flow, partial(self._lost, agent, wire, is_repeat)
        if flow.ended is not None:
            # Later, as the network would tell it, when the message has its transaction.
            self._stack.clock.call_later(0, partial(on_loss, flow.ended))
            return wire
        flow.send(wire.data, on_loss)
        if isinstance(flow, Connection):
            self._sending[flow] = None
            if self._alarm is None:
                self._alarm = self._stack.clock.call_later(_SECONDS_BETWEEN_CHECKS, self._ring)
        return wire

    def _ring(self) -> None:
        self._alarm = None
        if self.is_sending():
            self._alarm = self._stack.clock.call_later(_SECONDS_BETWEEN_CHECKS, self._ring)

    def _lost(self, agent: "Agent", wire: Wire, is_repeat: bool, cause: str) -> None:
        flow = wire.flow
        can_go_again = not (wire.is_raw or flow.has_lost_count)
        if wire.fall_back is not None and not is_repeat:
            agent.note(f"{wire.label} did not reach {flow}: {cause}")
            wire.fall_back()
        elif can_go_again and (diverted := self._diverted(agent, wire)):
            agent.transmit(diverted, "repeat", is_repeat=is_repeat)
            for transaction in self._transactions(wire):
                transaction.follow(diverted)
        elif is_repeat or _is_harmless(wire):
            agent.note(f"{wire.label} could not be sent to {flow}: {cause}")
        elif _has_client_transaction(wire):
            # Over UDP the last server is tried once more, since it may be starting.
            for transaction in self._transactions(wire):
                if flow.ended or (transaction.failover and transaction.failover.has_next):
                    transaction.break_off(cause)
        else:
            self._give_up(agent, wire, cause)

    def _give_up(self, agent: "Agent", wire: Wire, cause: str) -> None:
        identity, label = wire.identity, wire.label
        if identity is not None and identity.status:
            label += f" to {identity.method}"
            for transaction in self._transactions(wire):
                if transaction.allows("stop"):
                    transaction.handle("stop")
                elif transaction.allows("H"):
                    transaction.drop()
        reason = f"{label} could not be sent to {wire.flow}: {cause}"
        agent.gave_up(wire, reason, is_unsent=True)

    def _transactions(self, wire: Wire) -> list[Transaction]:
        identity = wire.identity
        if identity is None:
            return []
        if identity.status:
            return self._stack.servers.carrying(identity)
        method = "INVITE" if identity.method == "ACK" else identity.method
        transaction = self._stack.clients.find(identity.transaction(method))
        return [transaction] if transaction else []

    def _diverted(self, agent: "Agent", wire: Wire) -> Wire | None:
        """The message on the next way that it has not tried."""
        flow, endpoint = wire.flow, wire.flow.endpoint
        address = next((each for each in self._addresses(wire) if each not in wire.tried), None)
        if address is None or wire.identity is None:
            return None
        if not isinstance(flow, Connection):
            return wire._replace(flow=endpoint.datagram_flow(address), tried=(*wire.tried, address))
        name = wire.identity.via["sentBy"]["host"] if wire.identity.status else address[0]
        tls = flow.tls or agent.settings.tls(name.strip("[]"))
        connection = endpoint.connection(flow.transport, address, tls, flow.upgrade)
        # One that was open before may be closing too, so only a new one counts as an attempt.
        tried = wire.tried if connection.is_up else (*wire.tried, address)
        return wire._replace(flow=connection, tried=tried)

    def _addresses(self, wire: Wire) -> Iterator[SocketAddress]:
        flow, identity = wire.flow, wire.identity
        if identity is None:
            return
        if identity.status:
            if flow.upgrade is None:
                yield from self._via_addresses(identity, flow, wire.tried)
        elif isinstance(flow, Connection) and flow.can_reopen and not flow.has_failed:
            yield flow.peer_listens_at

    def _via_addresses(
        self, response: Identity, flow: Flow, tried: tuple[SocketAddress, ...]
    ) -> Iterator[SocketAddress]:
        """RFC 3261 clause 18.2.2: the request's source, then RFC 3263 clause 5: its sent-by."""
        sent_by = response.via["sentBy"]
        port = sent_by.get("portField", default_port(flow.transport))
        source = tried[0][0] if tried else flow.remote[0]
        if not 0 < port <= 65535:
            return
        if flow.reliable:
            yield source, port
            host = sent_by["host"].strip("[]")
            if is_ip_address(host) and (":" in host) == (":" in source):
                yield host, port
        elif port != flow.remote[1] and not (flow.ended or response.asks_for_rport()):
            yield source, port

    def note_reported(self, reason: str, *, is_queued: bool) -> None:
        if is_queued:
            self._reported.add(reason, None, len(reason))
        else:
            self._overlooked = self._overlooked or reason

    # ---- For the interpreter

    def is_sending(self) -> bool:
        for connection in [each for each in self._sending if not each.is_sending()]:
            self._sending.pop(connection, None)
            if connection.endpoint.is_closed and not connection.ended:
                connection.close("closed here")
        return bool(self._sending)

    def abandon(self, cause: str) -> None:
        while self.is_sending():
            next(iter(self._sending)).abandon(cause)

    def note_unread(self, values: Iterable[Any]) -> None:
        for value in values if self._reported else ():
            reason = value.get("reason") if isinstance(value, dict) else None
            if isinstance(reason, str) and reason in self._reported:
                self._overlooked = self._overlooked or reason

    def failure(self) -> str | None:
        for agent in self._stack.agents.values():
            self.note_unread(each[0] for each in agent.set_aside)
        for transaction in self._stack.clients.active.values():
            wire, cause = transaction.wire, transaction.unreachable()
            if wire is not None and cause is not None:
                reason = f"{wire.label} could not be sent to {wire.flow}: {cause}"
                self._overlooked = self._overlooked or reason + transaction.owner.advice(wire)
        return self._overlooked


def _has_client_transaction(wire: Wire) -> bool:
    identity = wire.identity
    if identity is None or wire.is_raw or wire.flow.endpoint.is_closed:
        return False
    return not identity.status and identity.method != "ACK"


def _is_harmless(wire: Wire) -> bool:
    """Nothing depends on a 100, and a peer may hang up in the middle of raw mode's bytes."""
    if wire.is_raw:
        return isinstance(wire.flow, Connection) and wire.flow.is_up
    return wire.identity is not None and wire.identity.status == 100
