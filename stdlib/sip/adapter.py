"""The adapter behind `with { extension "adapter sip" }`, and the way of each message sent."""

from functools import partial
from typing import Any

from pyttcn.interpreter.plugin import (
    Adapter,
    Annotation,
    Difference,
    MappedPort,
    Packet,
    PluginError,
    Type,
)
from pyttcn.stdlib.sdp.keys import SRTP_KEY
from pyttcn.stdlib.sip.agent import Agent
from pyttcn.stdlib.sip.codec import wording
from pyttcn.stdlib.sip.codec.messages import encode, label
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.composing import with_headers, with_source
from pyttcn.stdlib.sip.dialog import as_client, as_server
from pyttcn.stdlib.sip.dialog.state import Dialog
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.rerouting import Rerouting
from pyttcn.stdlib.sip.stack import stack_of
from pyttcn.stdlib.sip.transaction.machine import Wire
from pyttcn.stdlib.sip.transport.flows import Flow
from pyttcn.stdlib.sip.transport.hops import TRANSPORTS, Hop, names_transport

_USUAL_REQUEST = 64 << 10
"""Bytes, once it is decoded."""


class SipAdapter(Adapter):
    trusted = True
    secret_pattern = SRTP_KEY

    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self._stack = stack_of(port.environment)
        self._agent = Agent(self._stack, port)
        self._agent.send = self._send_for_library
        self._destinations: Recent[tuple[str, str, str], Record] = Recent(256)
        """The `to` of recent requests, by Call-ID, From tag and method."""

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
        if "requestLine" in value:
            agent.last_sent = self._send_request(value, to)
        else:
            flow = None if to is None else self._flow_to(to)
            if "statusLine" not in value:
                agent.last_sent = self._send_bytes(value, flow)
                return
            agent.last_sent = self._send_response(value, flow) or agent.last_sent
        if media := self._stack.dialogs.media:
            media.sent(agent, value)

    def _send_for_library(self, request: Record) -> None:
        self.send(request, None, None)  # type: ignore[arg-type]

    def explain_silence(self) -> str | None:
        return self._agent.explain_silence()

    def explain_difference(self, difference: Difference) -> str | None:
        return wording.explain(difference)

    @staticmethod
    def annotate_packet(packet: Packet) -> Annotation | None:
        from pyttcn.stdlib.sip.annotation import annotation_of

        return annotation_of(packet.data)

    def _flow_to(self, address: Record) -> Flow:
        transport = address.get("transport", self._agent.settings.transport).upper()
        if transport not in TRANSPORTS:
            raise PluginError(f"not supported: the transport {transport}")
        if not 0 < address["portField"] <= 65535:
            raise PluginError(f"{address['portField']} is no port number")
        hop = Hop(transport, address["host"], address["portField"])
        return self._agent.router.flow_to(hop)

    def _send_request(self, request: Record, to: Record | None) -> Wire:
        agent, stack, identity = self._agent, self._stack, Identity(request)
        dialog, selection, over_stream = None, None, None
        if to is not None or self._destinations:
            to = self._destination(identity, to)
        # RFC 3261 clause 9.1: a CANCEL goes where its INVITE went, and has the same Via.
        is_cancel = identity.method == "CANCEL"
        if is_cancel and (rerouted := stack.rerouted.get(identity.transaction("INVITE"))):
            request = with_headers(request, via=rerouted.top_via())
            identity = Identity(request)
        invite = stack.clients.find(identity.transaction("INVITE")) if is_cancel else None
        if to is not None:
            flow = self._flow_to(to)
        elif invite is not None and (invite.flow.reliable or not invite.flow.ended):
            flow = agent.router.reopened(invite.flow)
        else:
            dialog = self._dialog_of(identity)
            flow = agent.router.flow_for(request, dialog)
            selection = agent.router.selection
        if agent.settings.raw:
            wire = agent.transmit(
                Wire(encode(request, True), identity.method, flow, identity, True)
            )
        else:
            built = request
            if "via" not in request["msgHeader"]:
                request = with_headers(request, via=agent.via(flow))
            elif invite is None or invite.flow.transport != flow.transport:
                request = agent.addressed(request, identity, flow)
            if request is not built:
                identity = Identity(request)
            known = dialog.flow if dialog and not flow.reliable else None
            if dialog and known and known.reliable and not (selection or names_transport(request)):
                over_stream = partial(self._send_over_stream, request, dialog, known)
            if (selection or agent.settings.switch_to_tcp) and not is_cancel:
                rerouting = Rerouting(agent, request, flow, selection, over_stream)
                wire, request = rerouting.send(), rerouting.sent
            else:
                data = encode(request)
                wire = Wire(data, identity.method, flow, identity, False, (), over_stream)
                stack.clients.send(agent, request, identity, wire)
        as_client.sent_request(stack.dialogs, agent, request, identity, flow)
        return wire

    def _destination(self, request: Identity, to: Record | None) -> Record | None:
        """A request that is sent again with credentials goes where it went before."""
        key = request.call_id, request.from_tag, request.method
        if to is not None:
            self._destinations.add(key, to)
            return to
        dialogs = self._stack.dialogs.find(request.call_id, request.from_tag)
        attempt = dialogs.attempts.get(request.method) if dialogs else None
        if attempt is not None and attempt.challenges and attempt.number == request.number:
            return self._destinations.get(key)
        self._destinations.pop(key, None)
        return None

    def _dialog_of(self, request: Identity) -> Dialog | None:
        dialogs = self._stack.dialogs.find(request.call_id, request.from_tag)
        if dialogs is None:
            return None
        if request.to_tag is None:
            return dialogs.dialogs.get("")  # RFC 2543's peers give no tag
        return dialogs.dialogs.get(request.to_tag, dialogs.current)

    def _send_over_stream(self, request: Record, dialog: Dialog, known: Flow) -> None:
        """Some peers have only TCP, and yet leave the transport out of their Contact."""
        agent, clients, identity = self._agent, self._stack.clients, Identity(request)
        if transaction := clients.active.get(identity.transaction()):
            transaction.drop()
        flow = dialog.flow = agent.router.stream_for(request, dialog, known)
        request = agent.addressed(request, identity, flow)
        identity = Identity(request)
        agent.last_sent = Wire(encode(request), identity.method, flow, identity)
        clients.send(agent, request, identity, agent.last_sent)

    def _send_response(self, response: Record, flow: Flow | None) -> Wire | None:
        agent, stack, identity = self._agent, self._stack, Identity(response)
        key = identity.transaction()
        transaction = stack.servers.find(key)
        if agent.settings.raw:
            flow = flow or agent.flow_back(identity)
            wire = Wire(encode(response, True), label(response), flow, identity, True)
            wire = agent.transmit(wire)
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
            wire = Wire(data, label(response), transaction.flow, identity)
            stack.servers.send(transaction, response, identity, wire)
            if transaction.flow is not wire.flow:
                wire = wire._replace(flow=transaction.flow)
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
            flow = agent.router.flow_to_proxy(settings.proxy)
        flow = flow or (agent.last_sent.flow if agent.last_sent else agent.last_heard)
        if flow is None:
            raise PluginError(
                "a RawMessage needs `to`, since the port has no proxy and no peer yet"
            )
        wire = Wire(encode(message, True), label(message), agent.router.reopened(flow), is_raw=True)
        return agent.transmit(wire)
