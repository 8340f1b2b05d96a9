"""The adapter behind `with { extension "adapter sip" }`, and the way of each message sent."""

from typing import Any

from pyttcn.interpreter.plugin import Adapter, Difference, MappedPort, PluginError, Type
from pyttcn.stdlib.sip.agent import Agent
from pyttcn.stdlib.sip.codec import wording
from pyttcn.stdlib.sip.codec.messages import encode, label
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.composing import with_headers, with_source
from pyttcn.stdlib.sip.dialog import as_client, as_server
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.stack import stack_of
from pyttcn.stdlib.sip.transaction.machine import Wire
from pyttcn.stdlib.sip.transport.flows import Flow
from pyttcn.stdlib.sip.transport.hops import TRANSPORTS, Hop, hop_of

_USUAL_REQUEST = 64 << 10
"""Bytes, once it is decoded."""


class SipAdapter(Adapter):
    trusted = True

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self._stack = stack_of(port.environment)
        self._agent = Agent(self._stack, port)

    def map(self, *arguments: Any) -> None:
        given = {each["name"]: each["text"] for each in arguments[0]} if arguments else {}
        settings = {**self.port.settings, **{name: text for name, text in given.items() if text}}
        self._agent.configure(settings)

    def unmap(self, *arguments: Any) -> None:
        if self._agent.is_open:
            self._stack.release(self._agent)

    def send(self, value: Any, of: Type, to: Any) -> None:
        agent = self._agent
        if "agent" in value:
            agent.number = value["agent"]
            self._stack.agents[agent.number] = agent
            return
        flow = None if to is None else self._flow_to(to)
        if "requestLine" in value:
            agent.last_sent = self._send_request(value, flow)
        elif "statusLine" in value:
            agent.last_sent = self._send_response(value, flow) or agent.last_sent
        else:
            agent.last_sent = self._send_bytes(value, flow)

    def explain_silence(self) -> str | None:
        return self._agent.explain_silence()

    def explain_difference(self, difference: Difference) -> str | None:
        return wording.explain(difference)

    def _flow_to(self, address: Record) -> Flow:
        transport = address.get("transport", self._agent.settings.transport).upper()
        if transport not in TRANSPORTS:
            raise PluginError(f"not supported: the transport {transport}")
        if not 0 < address["portField"] <= 65535:
            raise PluginError(f"{address['portField']} is no port number")
        hop = Hop(transport, address["host"], address["portField"])
        return self._agent.flow_to(hop, self._agent.home)

    def _send_request(self, request: Record, flow: Flow | None) -> Wire:
        agent, stack, identity = self._agent, self._stack, Identity(request)
        flow = flow or self._next_hop(request, identity)
        if not agent.settings.raw and "via" not in request["msgHeader"]:
            request = with_headers(request, via=agent.via(flow))
            identity = Identity(request)
        wire = Wire(encode(request, agent.settings.raw), identity.method, flow)
        if agent.settings.raw:
            agent.transmit(wire)
        else:
            stack.clients.send(agent, request, identity, wire)
        as_client.sent_request(stack.dialogs, agent, request, identity, flow)
        return wire

    def _next_hop(self, request: Record, identity: Identity) -> Flow:
        if identity.method == "CANCEL":  # RFC 3261 clause 9.1
            invite = self._stack.clients.find(identity.transaction("INVITE"))
            if invite is not None and not invite.flow.ended:
                return invite.flow
        dialogs = self._stack.dialogs.find(identity.call_id, identity.from_tag)
        dialog = None
        if dialogs is not None and identity.to_tag is not None:
            dialog = dialogs.dialogs.get(identity.to_tag, dialogs.current)
        elif dialogs is not None:
            dialog = dialogs.dialogs.get("")  # RFC 2543's peers give no tag
        return self._agent.flow_for(request, dialog)

    def _send_response(self, response: Record, flow: Flow | None) -> Wire | None:
        agent, stack, identity = self._agent, self._stack, Identity(response)
        key = identity.transaction()
        transaction = stack.servers.find(key)
        if agent.settings.raw:
            wire = Wire(encode(response, True), label(response), flow or agent.flow_back(identity))
            agent.transmit(wire)
            if transaction is not None:
                transaction.drop()
                agent.raw_flows.add(key, wire.flow)
        elif agent.settled and (given := agent.settled.get(key)):
            if given != identity.status:
                raise PluginError(
                    f"the library has already answered this {identity.method} with {given}; "
                    "take its method out of vc_sip_answered to answer it yourself"
                )
            return None
        elif transaction is None:
            raise PluginError(
                f"{label(response)} matches no open request by Via, Call-ID and CSeq; "
                "only raw mode can send it"
            )
        else:
            data = encode(with_source(response, transaction.source))
            transaction.owner, transaction.flow = agent, flow or transaction.flow
            wire = Wire(data, label(response), transaction.flow)
            stack.servers.send(transaction, response, identity, wire)
        as_server.sent_response(stack.dialogs, agent, response, identity, wire.flow)
        if transaction is not None and transaction.size > _USUAL_REQUEST:
            # A dialog that has ended still holds the headers of the request that began it.
            dialogs = stack.dialogs.of_peer_request(identity)
            if dialogs is not None and dialogs.key in stack.dialogs.ended:
                stack.dialogs.ended.add(dialogs.key, dialogs, transaction.size)
        return wire

    def _send_bytes(self, message: Record, flow: Flow | None) -> Wire:
        agent, settings = self._agent, self._agent.settings
        if not settings.raw:
            raise PluginError('only raw mode can send a RawMessage: call f_set("raw", "true")')
        if flow is None and settings.proxy is not None:
            flow = agent.flow_to(hop_of(settings.proxy, settings.transport), agent.home)
        flow = flow or (agent.last_sent.flow if agent.last_sent else agent.last_heard)
        if flow is None:
            raise PluginError(
                "a RawMessage needs `to`, since the port has no proxy and no peer yet"
            )
        wire = Wire(encode(message, True), label(message), flow)
        agent.transmit(wire)
        return wire
