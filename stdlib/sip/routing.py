"""Which flow a component's request takes (RFC 3261 clauses 8.1.2 and 12.2.1.1, RFC 3263)."""

from contextlib import suppress
from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import NoRouteError, PluginError
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.codec.uris import write_uri
from pyttcn.stdlib.sip.dialog.state import Dialog
from pyttcn.stdlib.sip.fields import call_id
from pyttcn.stdlib.sip.transport.addresses import Home
from pyttcn.stdlib.sip.transport.flows import Connection, Flow, UnusableFlow
from pyttcn.stdlib.sip.transport.hops import (
    WEBSOCKETS,
    Destination,
    Hop,
    first_route,
    hop_of,
    leads_to_ip_address,
    needs_look_up,
)

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.agent import Agent
    from pyttcn.stdlib.sip.locator import Selection


class Router:
    def __init__(self, agent: "Agent") -> None:
        self.selection: Selection | None = None
        """The servers that DNS gave for the request that was routed last, if it was asked."""
        self.is_transport_given = False
        self._agent = agent
        self._stack = agent.stack
        self._routed: list[tuple[object, Flow | None]] = [(None, None)] * 2
        """The last answer of `flow_for` inside a dialog, and outside."""

    def forget(self) -> None:
        self._routed = [(None, None)] * 2

    def flow_for(self, request: Record, dialog: Dialog | None) -> Flow:
        """A request is routed when it is built and when it is sent, and so is its successor."""
        question = (
            request["requestLine"]["requestUri"],
            request["msgHeader"].get("route"),
            dialog and (dialog.flow, dialog.routes, dialog.source),
        )
        asked, flow = self._routed[dialog is None]
        self.selection = None
        if flow is None or question != asked or flow.ended:
            if dialog is None or dialog.flow is None:
                flow = self._route(request)
            else:
                flow = self._route_in_dialog(request, dialog, dialog.flow, "UDP")
            self._routed[dialog is None] = question, None if self.selection else flow
        return flow

    def stream_for(self, request: Record, dialog: Dialog, known: Flow) -> Flow:
        """The way over the dialog's own transport, where the URI names none."""
        self._routed[0] = None, None
        return self._route_in_dialog(request, dialog, known, known.transport)

    def _route(self, request: Record) -> Flow:
        """The proxy takes every request that is outside a dialog."""
        settings, uri = self._agent.settings, request["requestLine"]["requestUri"]
        first = settings.proxy or first_route(request) or uri
        usual, is_sips = settings.transport, uri["scheme"] == "sips"
        if usual in WEBSOCKETS:
            usual = "WSS" if is_sips else usual
        elif is_sips:
            usual = "TLS"
        elif settings.proxy is not None:
            usual = find(uri.get("urlParameters"), "transport") or usual
        hop = hop_of(first, usual)
        if hop.transport == "WS" and is_sips:
            hop = hop_of(first, usual, secure=True)
        if needs_look_up(hop.host):
            destination = self._destination(first, hop)
            return self._flow_to_name(destination, self._agent.home, call_id(request["msgHeader"]))
        return self.flow_to_address(hop, self._agent.home)

    def _route_in_dialog(self, request: Record, dialog: Dialog, known: Flow, usual: str) -> Flow:
        """RFC 3263 clause 4.1: with an IP address and no transport, a sip URI means UDP."""
        agent, uri = self._agent, request["requestLine"]["requestUri"]
        settings, secure = agent.settings, uri["scheme"] == "sips"
        if not (dialog.routes and _is_strict(dialog.routes[0])):
            uri = first_route(request) or uri
        if settings.symmetric:
            known = dialog.source or known
        home = self._stack.addresses.homes.get(known.endpoint, agent.home)
        is_same_home = home is not None and home.endpoint is known.endpoint
        if isinstance(known, Connection) and known.upgrade is not None:
            if home is not None and is_same_home:
                agent.join(home)
            return self._stay_on_websocket(known, uri)
        if settings.symmetric or not leads_to_ip_address(uri):
            hop = Hop(known.transport, *known.remote)
            if isinstance(known, Connection) and (known.ended or known.endpoint.is_closed):
                hop = Hop(known.transport, *known.peer_listens_at)
            # A name that a peer gave is looked up only at a name server that the user has chosen.
            # Otherwise, and if it leads nowhere, the peer that gave it is left to route it.
            if settings.dns_server is not None and not settings.symmetric:
                with suppress(PluginError):
                    named = self._destination(uri, hop_of(uri, settings.transport, secure=secure))
                    if needs_look_up(named.hop.host):
                        return self._flow_to_name(named, home, call_id(request["msgHeader"]), hop)
        elif uri["components"]["sip"]["hostPort"].get("portField", 0) > 65535:
            return UnusableFlow(known, f"the peer's {write_uri(uri)} has no valid port number")
        else:
            hop = hop_of(uri, known.transport, secure=secure)
            if isinstance(known, Connection) and not self._stays_on(known, hop):
                hop = hop_of(uri, usual, secure=secure)
        if home and is_same_home and not known.ended and hop == (known.transport, *known.remote):
            agent.join(home)
            return known
        try:
            return self.flow_to_address(hop, home)
        except NoRouteError as error:
            return UnusableFlow(known, error.cause, (hop.host, hop.port))

    def _stay_on_websocket(self, known: Connection, uri: Record) -> Flow:
        """Its client has no other way out, and nobody has another way to the client."""
        if known.ended and not known.can_reopen and "sip" in uri["components"]:
            name = uri["components"]["sip"]["hostPort"]["host"].lower()
            return self._stack.websocket_clients.get(name, known)
        return self.reopened(known)

    def _stays_on(self, known: Connection, hop: Hop) -> bool:
        """Whether the port is set to this transport for this peer, or UDP has not reached it."""
        address = hop.host, hop.port
        if self._agent.settings.transport == known.transport and address == known.peer_listens_at:
            return True
        return address in known.endpoint.unreachable

    def _destination(self, uri: Record, hop: Hop) -> Destination:
        """RFC 3263 clause 4.1. The setting `transport` says which ones the port supports."""
        if "portField" in uri["components"]["sip"]["hostPort"]:
            return Destination(hop)
        if find(uri.get("urlParameters"), "transport"):
            return Destination(hop, (hop.transport,))
        is_free = hop.transport == "UDP" and not self.is_transport_given
        return Destination(hop, ("UDP", "TCP", "TLS") if is_free else (hop.transport,), True)

    def flow_to(self, hop: Hop) -> Flow:
        """For an address that the test gave apart from any URI."""
        if needs_look_up(hop.host):
            return self._flow_to_name(Destination(hop), self._agent.home, "")
        return self.flow_to_address(hop, self._agent.home)

    def flow_to_proxy(self, proxy: Record) -> Flow:
        """For bytes that are no request."""
        return self._route({"requestLine": {"requestUri": proxy}, "msgHeader": {}})

    def _flow_to_name(
        self, destination: Destination, home: Home | None, call: str, in_use: Hop | None = None
    ) -> Flow:
        """With no name server given, DNS is asked only for a name that the system does not know."""
        agent, stack, hop, unknown = self._agent, self._stack, destination.hop, None
        if client := stack.websocket_clients.get(hop.host.lower()):
            return client
        if hop.host.lower().removesuffix(".").endswith(".invalid"):  # RFC 6761 clause 6.4
            raise PluginError(f"cannot resolve {hop.host}: no WebSocket's client has that name")
        if agent.settings.dns_server is None and hop.host not in stack.located:
            unknown = stack.addresses.look_up(hop.host)
            if unknown is None:
                return self.flow_to_address(hop, home)
        try:
            selection = stack.locator.select(agent, destination, home, call, in_use)
        except PluginError as error:
            prefix = unknown or f"cannot resolve {hop.host}"
            raise PluginError(f"{prefix}; {error}" if unknown else f"{prefix}: {error}") from None
        stack.located.add(hop.host, None)
        flow = self.flow_to_address(selection.targets[0], home, hop.host)
        self.selection = selection
        return flow

    def flow_to_address(self, hop: Hop, home: Home | None, domain: str | None = None) -> Flow:
        """A certificate must be for the domain, not for its server (RFC 5922 clause 4)."""
        agent, addresses = self._agent, self._stack.addresses
        if (
            home is None
            or home.endpoint.is_closed
            or (home is not agent.home and (":" in hop.host) != (":" in home.endpoint.host))
        ):
            home = agent.home
        host = addresses.resolve(hop.host, home.endpoint.host if home else None)
        endpoint = agent.join(home or addresses.towards(host)).endpoint
        if hop.transport == "UDP":
            return endpoint.datagram_flow((host, hop.port))
        named = hop._replace(host=domain.removesuffix(".")) if domain else hop
        tls, upgrade = agent.settings.tls(named.host), agent.settings.upgrade(named)
        return endpoint.connection(hop.transport, (host, hop.port), tls, upgrade)

    def reopened(self, flow: Flow) -> Flow:
        if not (isinstance(flow, Connection) and flow.ended and flow.can_reopen):
            return flow
        agent, endpoint = self._agent, flow.endpoint
        if endpoint.is_closed:
            home = agent.home or self._stack.addresses.towards(flow.remote[0])
            endpoint = agent.join(home).endpoint
        tls = flow.tls or agent.settings.tls(None)
        return endpoint.connection(flow.transport, flow.peer_listens_at, tls, flow.upgrade)


def _is_strict(route: Record) -> bool:
    return find(route["nameAddr"]["addrSpec"].get("urlParameters"), "lr") is None
