"""What the SIP ports of one side share, and the way of each message that arrives.

transport -> codec -> transaction -> dialog -> the queue of the component that it belongs to
"""

from collections.abc import Callable
from functools import cached_property, partial
from random import Random
from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import Environment, Packet, SocketAddress
from pyttcn.stdlib.sip.agent import Agent
from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.messages import decode_prefix, encode, label
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.composing import response_to
from pyttcn.stdlib.sip.delivery import Delivery
from pyttcn.stdlib.sip.dialog import as_client, as_server
from pyttcn.stdlib.sip.dialog.state import DialogSet
from pyttcn.stdlib.sip.dialog.table import DialogTable
from pyttcn.stdlib.sip.fields import Identity, contacts, user_of
from pyttcn.stdlib.sip.monitoring import monitoring_of
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.sizes import UnansweredRequests, estimated_size
from pyttcn.stdlib.sip.transaction.clients import Clients
from pyttcn.stdlib.sip.transaction.machine import Key, Owner, Table, Wire
from pyttcn.stdlib.sip.transaction.servers import MOST_UNANSWERED, Servers
from pyttcn.stdlib.sip.transport.addresses import Addresses, Home
from pyttcn.stdlib.sip.transport.flows import Connection, Flow
from pyttcn.stdlib.sip.transport.hops import default_port

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.locator import Locator
    from pyttcn.stdlib.sip.refreshing import Refresher
    from pyttcn.stdlib.sip.rerouting import Rerouting
    from pyttcn.stdlib.sip.under_load import Switchboard

FAILURE = "SIP_Agent.TransactionFailure"

Routing = tuple[Agent | None, str]
"""Whose message it is, and why the test does not see it, if it does not."""


def stack_of(environment: Environment) -> "Stack":
    stack: Stack | None = environment.shared.get("sip")
    if stack is None:
        # The executions of a load share one, as the calls of any user agent do.
        host = environment.host
        stack = environment.shared["sip"] = Stack(host) if host is environment else stack_of(host)
    return stack


class Stack:
    def __init__(self, environment: Environment) -> None:
        self.environment = environment
        self.clock = clock = environment.clock
        # A real peer remembers the branches and Call-IDs of the last run, even one with this seed.
        self.random = Random(f"{environment.random.getrandbits(64)} {clock.now()}")
        self.addresses = Addresses(environment.network, clock, self)
        self.clients, self.servers = Clients(clock), Servers(clock)
        self.delivery = Delivery(self)
        environment.shared.setdefault("outboxes", []).append(self.delivery)
        self.dialogs = DialogTable(self.random.getrandbits(32))
        self.monitoring = monitoring_of(environment)
        self.agents: dict[int, Agent] = {}
        self.agents_numbered = 0
        self.watchers: list[Callable[[Record, Flow], object]] = []
        """They hear of each message that arrives, and of its way, after it is queued."""
        self.advertised: Recent[tuple[str, SocketAddress], None] = Recent(1024)
        """What our own Via headers have named, to tell them from those that a test wrote."""
        self.websocket_clients: Recent[str, Flow] = Recent(16384)
        """By the names under .invalid that they gave themselves."""
        self._has_websockets = False
        self.located: Recent[str, None] = Recent(256)
        """The names for which DNS has given servers."""
        self.rerouted: Recent[Key, Rerouting] = Recent(1024)
        """INVITEs that have gone again with another Via, by the transactions that they had."""
        self.exhausted: Recent[Key, str] = Recent(64)
        """For a request that the last of its servers has refused: what was tried."""
        self._unanswered = UnansweredRequests()
        self._refresher: Refresher | None = None
        self.switchboard: Switchboard | None = None
        if environment.load:
            from pyttcn.stdlib.sip import under_load

            self.switchboard = under_load.Switchboard(self, environment.load)
        self.last_offer: tuple[Record, str] = {}, ""

    @property
    def refresher(self) -> "Refresher":
        if self._refresher is None:
            from pyttcn.stdlib.sip.refreshing import Refresher

            self._refresher = Refresher(self)
        return self._refresher

    @cached_property
    def locator(self) -> "Locator":
        from pyttcn.stdlib.sip.locator import Locator

        return Locator(self)

    def token(self, bits: int) -> str:
        return self.random.getrandbits(bits).to_bytes(bits // 8, "little").hex()

    def release(self, agent: Agent, *, at_once: bool = False) -> None:
        """An address outlives its last component for as long as a peer may repeat a message."""
        agent.is_open = False
        self.delivery.note_unread(each[0] for each in agent.set_aside)
        agent.set_aside.clear()
        agent.arrivals.clear()
        self.agents.pop(agent.number, None)
        if self.switchboard:
            self.switchboard.release(agent)
        is_quiet = not any(table.active or table.finished for table in self._tables())
        for home in agent.homes:
            home.leave(agent)
            if home.stays_open or home.agents:
                continue
            if at_once or is_quiet:
                self._close(home)
            else:
                home.closing = self.clock.call_later(
                    64 * agent.timers.t1, partial(self._close, home)
                )
        agent.homes.clear()

    def _close(self, home: Home) -> None:
        for table in self._tables():
            for transaction in list(table.active.values()):
                if transaction.flow.endpoint is home.endpoint:
                    transaction.drop()
        self.addresses.close(home)

    def _tables(self) -> tuple[Table, ...]:
        return self.clients, self.servers, self.servers.unacknowledged

    def received(self, data: bytes, flow: Flow) -> None:
        (message, types), _ = decode_prefix(data)
        words = label(message)
        packet = Packet(False, flow.transport, flow.remote, flow.local, data, words)
        way_in, flow = flow, flow.back or flow
        if "statusLine" in message:
            agent, remark = self._route_response(message, packet, flow)
        elif "requestLine" in message:
            agent, remark = self._route_request(message, packet, flow)
        else:
            agent, remark = self._resident(flow), ""
            if agent is not None:
                agent.trace(packet, message)
                agent.note(f"{words} came from {flow}: {message['reason']}")
        if agent is not None and agent.is_open and (not remark or agent.settings.raw):
            host, port = flow.remote
            sender = {"host": host, "portField": port, "transport": flow.transport}
            agent.last_heard = flow
            agent.arrivals.add(id(message), packet, len(data))
            agent.port.deliver(message, *types, sender=sender, packet=packet)
        for watcher in self.watchers:
            watcher(message, way_in)

    def _route_response(self, response: Record, packet: Packet, flow: Flow) -> Routing:
        identity = Identity(response)
        transaction = self.clients.find(identity.transaction())
        dialogs = self.dialogs.find(identity.call_id, identity.from_tag)
        agent = self._responsible(transaction.owner if transaction else None, dialogs, flow)
        if agent is None:
            return None, ""
        if transaction is not None:
            remark = self.clients.sift(transaction, response, identity)
        elif agent.settings.raw:
            remark = ""
        else:
            remark = "stray"
            agent.note(f"{packet.label} from {flow} matched no request by Via, Call-ID and CSeq")
        failover = transaction.failover if identity.status == 503 and transaction else None
        if failover is not None and failover.has_next:
            remark = "fail-over"
        agent.trace(_hidden(agent, packet, remark) if remark else packet, response)
        if transaction is not None:
            self.clients.receive(transaction, response, identity)
        if failover is not None:
            failover.refused(response)
        if dialogs is not None and not remark:
            if self.switchboard and identity.status >= 200:
                self.switchboard.responded(agent, dialogs, identity)
            as_client.received_response(self.dialogs, dialogs, response, identity)
            if dialog := dialogs.dialogs.get(identity.to_tag or ""):
                dialog.source = flow
            if self._refresher and self._refresher.owns(dialogs, identity):
                self._refresher.responded(dialogs, response, identity)
                return agent, "refresh"
        return agent, remark

    def _route_request(self, request: Record, packet: Packet, flow: Flow) -> Routing:
        identity = Identity(request)
        dialogs = self.dialogs.of_peer_request(identity)
        if identity.method == "ACK":
            return self._route_ack(request, identity, dialogs, packet, flow)
        key = identity.transaction()
        transaction = self.servers.find(key)
        related = transaction
        if identity.method == "CANCEL":
            related = related or self.servers.find(identity.transaction("INVITE"))
        if dialogs is not None and dialogs.owner.is_open:
            agent: Agent | None = dialogs.owner
        elif related is not None:
            agent = self._responsible(related.owner, None, flow)
        elif self.switchboard and identity.to_tag is None and identity.method != "CANCEL":
            agent = self.switchboard.callee(request, identity, flow, packet.data)
        else:
            agent = self._resident(flow, user_of(request["requestLine"]["requestUri"]))
        if agent is None:
            return None, ""
        if transaction is not None:
            agent.trace(_hidden(agent, packet, "repeat"), request)
            transaction.handle("request")
            return agent, "repeat"
        if len(self.servers.active) >= MOST_UNANSWERED:
            why = f"over the limit of {MOST_UNANSWERED} unanswered requests"
            return self._refuse(agent, request, packet, flow, 503, why)
        # No response could name its transaction (RFC 3261 clauses 8.1.1.5 and 17.1.3).
        sequence = request["msgHeader"].get("cSeq")
        if not (agent.settings.raw or (sequence and sequence["method"] == identity.method)):
            return self._refuse(agent, request, packet, flow, 400, "no CSeq with its method")
        agent.trace(packet, request)
        size = estimated_size(packet.data)
        self._admit(agent, request, identity, flow, size)
        if dialogs is not None:
            as_server.received_request(self.dialogs, dialogs, request, identity, flow)
        elif identity.to_tag is None and identity.method != "CANCEL":
            tag = self.dialogs.first_tag(identity)
            dialogs = as_server.open_dialog(self.dialogs, agent, request, identity, flow, tag)
        keys = key, dialogs.key if dialogs else None
        self._unanswered.add(size, partial(self._is_unanswered, *keys), flow)
        return agent, ""

    def _is_unanswered(self, key: Key, dialogs_key: tuple[str, str] | None) -> bool:
        """In raw mode a request has no transaction, and only its dialog holds it."""
        if key in self.servers.active:
            return True
        dialogs = self.dialogs.in_use.get(dialogs_key) if dialogs_key else None
        *_, number, method = key
        return dialogs is not None and (method, number) in dialogs.unanswered

    def _route_ack(
        self, ack: Record, identity: Identity, dialogs: DialogSet | None, packet: Packet, flow: Flow
    ) -> Routing:
        owner = self.servers.take_ack(identity)
        invite = owner or self.servers.find(identity.transaction("INVITE"))
        agent = self._responsible(dialogs.owner if dialogs else owner, dialogs, flow)
        if agent is None:
            return None, ""
        remark = ""
        if owner is None and not agent.settings.raw:
            dialog = dialogs and dialogs.dialogs.get(identity.from_tag)
            is_known = invite or (dialog and dialog.acknowledged >= identity.number)
            remark = "repeat" if is_known else "stray"
            if not is_known:
                agent.note(f"an ACK from {flow} matched no response by its tags, CSeq and Via")
        agent.trace(_hidden(agent, packet, remark) if remark else packet, ack)
        if dialogs is not None and not remark:
            as_server.received_request(self.dialogs, dialogs, ack, identity, flow)
        return agent, remark

    def _admit(
        self, agent: Agent, request: Record, identity: Identity, flow: Flow, size: int
    ) -> None:
        port = identity.via["sentBy"].get("portField", default_port(flow.transport))
        source = flow.remote
        if isinstance(flow, Connection):
            flow.endpoint.alias(flow, port)
            if flow.upgrade is not None and flow.is_accepted:
                self._note_client(request, identity, flow)
        elif agent.settings.follow_via and not identity.asks_for_rport() and port <= 65535:
            flow = flow.endpoint.datagram_flow((flow.remote[0], port))
        if agent.settings.raw:
            agent.raw_flows.add(
                identity.transaction(), flow, len(identity.call_id + identity.branch)
            )
        else:
            transaction = self.servers.open(agent, request, identity, flow)
            transaction.source, transaction.size = source, size

    def _note_client(self, request: Record, identity: Identity, flow: Flow) -> None:
        """A client's Contact can be called only over the WebSocket that it came from."""
        uris = [uri_of(each["addressField"]) for each in contacts(request["msgHeader"])[:8]]
        places = [each["components"].get("sip", {}).get("hostPort") for each in uris]
        for place in filter(None, [identity.via["sentBy"], *places]):
            if (name := place["host"].lower()).endswith(".invalid") and len(name) < 256:
                self.websocket_clients.add(name, flow)

    def _refuse(
        self, agent: Agent, request: Record, packet: Packet, flow: Flow, status: int, remark: str
    ) -> Routing:
        agent.trace(packet._replace(remark=remark), request)
        agent.note(f"{packet.label} from {flow} was refused: {remark}")
        refusal = response_to(request, status, self.dialogs.first_tag(Identity(request)))
        agent.transmit(Wire(encode(refusal), label(refusal), flow), is_repeat=True)
        return None, remark

    def _responsible(
        self, owner: Owner | None, dialogs: DialogSet | None, flow: Flow
    ) -> Agent | None:
        """A component that has ended still absorbs its repeats, if no other has taken over."""
        if isinstance(owner, Agent) and owner.is_open:
            return owner
        if dialogs is not None and dialogs.owner.is_open:
            return dialogs.owner
        return owner if isinstance(owner, Agent) else self._resident(flow)

    def _resident(self, flow: Flow, user: str | None = None) -> Agent | None:
        return self.addresses.homes[flow.endpoint].pick(user)

    def pinged(self, flow: Flow, ping: bytes, pong: bytes | None) -> None:
        if (agent := self._resident(flow)) is not None:
            kind = "keep-alive"
            agent.port.trace(
                Packet(False, flow.transport, flow.remote, flow.local, ping, kind, kind)
            )
            if pong is not None and not agent.settings.raw:
                agent.transmit(Wire(pong, kind, flow), kind)

    def websocket_opens(self) -> None:
        # A stand-in stays silent, since the test may still be sending its last message.
        if not self._has_websockets and self.environment.is_reported:
            self._has_websockets = True
            self.environment.at_end(self._announce_close)

    def _announce_close(self) -> None:
        for endpoint in self.addresses.homes:
            endpoint.announce_close()

    def disconnected(self, flow: Connection) -> None:
        """A response may come on a new connection (clause 18.2.2), if the peer can open one."""
        home = self.addresses.homes.get(flow.endpoint)
        text, cause = f"the connection with {flow} ended: {flow.ended}", flow.ended or ""
        if home is not None and (agent := home.pick(None)) is not None:
            agent.note(text)
            self.environment.log(text)
        if flow.has_listener and not flow.has_failed:
            return
        if not flow.has_failed and flow.transport == "TLS":
            cause += ", and with no certificate the port takes no new TLS connection"
        for transaction in [each for each in self.clients.active.values() if each.flow is flow]:
            transaction.break_off(cause)

    def gave_up(self, agent: Agent, message: Identity, reason: str, *, is_unsent: bool) -> None:
        if message.status:
            local, remote = message.to_tag or "", message.from_tag or None
        else:
            local, remote = message.from_tag, message.to_tag
        dialogs = self.dialogs.find(message.call_id, local)
        if dialogs is not None:
            agent = agent if agent.is_open else dialogs.owner
            if message.status:
                as_server.gave_up(self.dialogs, dialogs, message)
            elif message.method != "ACK":
                as_client.gave_up(self.dialogs, dialogs, message, reason)
                if self._refresher and self._refresher.owns(dialogs, message):
                    self._refresher.ended(dialogs)
                    reason = f"a refresh has failed: {reason}"
        handle = {"callId": message.call_id, "localTag": local}
        if remote is not None:
            handle["remoteTag"] = remote
        if is_unsent:
            self.delivery.note_reported(reason, is_queued=agent.is_open)
        self.tell_of_failure(agent, handle, message.method, reason)

    def tell_of_failure(self, agent: Agent, handle: Record, method: str, reason: str) -> None:
        if agent.is_open:
            agent.port.deliver({"reason": reason, "dialog": handle, "method": method}, FAILURE)


def _hidden(agent: Agent, packet: Packet, remark: str) -> Packet:
    """In raw mode the test sees every message."""
    return packet if agent.settings.raw else packet._replace(remark=remark)
