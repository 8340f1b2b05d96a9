"""One component's SIP port: who it is, where its requests go, and what it has been given."""

from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import (
    MappedPort,
    Packet,
    PluginError,
    SocketAddress,
    format_address,
)
from pyttcn.stdlib.sip.authentication.client import Credentials
from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.prepared import PreparedHeader
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.composing import with_headers
from pyttcn.stdlib.sip.fields import Identity, contact_uri, routes, user_of
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.routing import Router
from pyttcn.stdlib.sip.settings import Settings
from pyttcn.stdlib.sip.sizes import measured_size
from pyttcn.stdlib.sip.text.functions import f_address
from pyttcn.stdlib.sip.transaction.machine import Key, Transaction, Wire
from pyttcn.stdlib.sip.transport.addresses import Home
from pyttcn.stdlib.sip.transport.flows import Flow
from pyttcn.stdlib.sip.transport.hops import (
    SECURE,
    WEBSOCKETS,
    first_route,
    hop_of,
    is_ip_address,
    read_uri,
)

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.dialog.state import DialogSet
    from pyttcn.stdlib.sip.stack import Stack

MOST_BYTES_ASIDE = 128 << 20
_UNMEASURED = 20
_LONGEST_CACHED = 512
_USUAL_USER = "ttcn"
_USUAL_SETTINGS = Settings()
_USUAL_TIMERS = _USUAL_SETTINGS.timers()
_MOST_NOTES = 4
_MOST_OWNED = 256
_MARKS_OF_A_URI = frozenset(".:@<")
_COOKIE = "z9hG4bK"
_RPORT = {"id": "rport"}
_NO_IDENTITY = Identity({"statusLine": {"statusCode": 0}, "msgHeader": {}})


class Agent:
    def __init__(self, stack: "Stack", port: MappedPort) -> None:
        self.stack = stack
        self.port = port
        self.send: Callable[[Record], object]
        """Sends a request as if the test had. The adapter sets it."""
        self.is_open = True
        self.number = 0
        """What the library's TTCN-3 calls this agent by."""
        self.phone = 0
        """What the media library calls its component by, if that is a `Phone`."""
        self.settings, self.timers = _USUAL_SETTINGS, _USUAL_TIMERS
        self.credentials = Credentials(stack.token)
        self.user: str | None = None
        self.home: Home | None = None
        """The address to send from. Without one, each request takes the way to its peer."""
        self.homes: list[Home] = []
        self.service_route: list[Record] = []
        self.last_sent: Wire | None = None
        self.last_heard: Flow | None = None
        self.notes: tuple[tuple[float, str], ...] = ()
        """What happened out of the test's sight, in case it then waits in vain."""
        self.arrivals: Recent[int, Packet] = Recent(32)
        """The packet of each recent message, by its identity, for when it is put back."""
        self.set_aside: list[tuple[Record, Record | None]] = []
        """Messages out of their turn, with their senders."""
        self._bytes_aside = 0
        self.kept: list[Record] = []
        """Those of them that the library has dealt with."""
        self.settled: Recent[Key, int] = Recent(64)
        """The requests that the library has dealt with, and the status that it gave them."""
        self.owned: list[Transaction | DialogSet] = []
        """Under load: the last that it has begun."""
        self._identity: Record | None = None
        self._last_via: tuple[Record, Flow] | None = None
        self.router = Router(self)

    @cached_property
    def raw_flows(self) -> Recent[Key, Flow]:
        return Recent(1024)

    @cached_property
    def router(self) -> Router:
        """Only for a message that is lost after the load has taken the first router away."""
        return Router(self)

    def configure(self, texts: Mapping[str, str]) -> None:
        before, settings = self.settings, self.settings.updated(texts)
        if settings is not before:
            self.settings, self.timers = settings, settings.timers()
        self.router.forget()
        self._last_via = None
        self.router.is_transport_given |= bool(texts.get("transport"))
        if settings.user != before.user and settings.user is not None:
            named = "@" in settings.user or ":" in settings.user
            self._identity = _address(settings.user, "the user") if named else None
            self.user = user_of(uri_of(self._identity)) if self._identity else settings.user
        self.credentials.user = settings.auth_user or self.user
        self.credentials.password = settings.password
        for home in self.homes:
            home.join(self, self.user)
        if texts.get("local") and settings.local is not None:
            hop = hop_of(settings.local, settings.transport)
            tls = settings.tls(None) if hop.transport in SECURE else None
            transport = "TCP" if hop.transport == "UDP" else hop.transport
            self.home = self.join(self.stack.addresses.listen(hop.host, hop.port, tls, transport))
            if self.stack.switchboard and hop.port:
                self.stack.switchboard.listens(self.home)
        if self.home is not None and settings.websocket_path is not None:
            self.home.endpoint.websocket_path = settings.websocket_path

    def join(self, home: Home) -> Home:
        if self not in home.agents:
            home.join(self, self.user)
            self.homes.append(home)
            if self.stack.switchboard:
                self.stack.switchboard.joined(self)
        return home

    def note_owned(self, begun: "Transaction | DialogSet", /) -> None:
        if self.stack.switchboard:
            self.owned.append(begun)
            if len(self.owned) > _MOST_OWNED:
                del self.owned[0]

    def local_address(self) -> SocketAddress:
        if self.home is None and self.last_sent is not None and self.last_sent.flow.advertised[1]:
            return self.last_sent.flow.advertised
        home = self.home or self.join(self.stack.addresses.towards("127.0.0.1"))
        host, port = home.endpoint.address
        if (transport := self.settings.transport) not in ("UDP", "TCP"):
            port = home.endpoint.listening_port(transport, self.settings.tls(None)) or port
        return host, port

    def domain(self) -> str:
        """The registrar's URI."""
        if self._identity is not None and "sip" in (uri := uri_of(self._identity))["components"]:
            place = uri["components"]["sip"]["hostPort"]
        elif self.settings.proxy is not None:
            place = {"host": hop_of(self.settings.proxy, "UDP").host}
        else:
            raise PluginError("the SIP port has no domain: give it a proxy, or a user@domain")
        text = format_address((place["host"], place.get("portField", 0)))
        return f"sip:{text.removesuffix(':0')}"

    def address_of(self, target: str) -> Record:
        """A bare word is a user in our domain, if we have one."""
        is_bare = target != "localhost" and _MARKS_OF_A_URI.isdisjoint(target)
        if is_bare and target and (self.settings.proxy or self._identity):
            target = f"sip:{target}@{self.domain()[4:]}"
        read = _address if len(target) <= _LONGEST_CACHED else _address.__wrapped__
        return read(target, "the target")

    def own_address(self, target: Record) -> Record:
        if self._identity is not None:
            return self._identity
        if self.settings.proxy is not None:
            host = hop_of(self.settings.proxy, "UDP").host
        elif "sip" in target["components"] and self.user is not None:
            host = target["components"]["sip"]["hostPort"]["host"]
        else:
            host = self.home.endpoint.host if self.home else "localhost"
        return _name_addr(self.user or _USUAL_USER, host, None, "UDP", False)

    def contact(self, flow: Flow, request: Record | None = None) -> Record:
        """For a request, or its response. Clauses 8.1.1.8 and 12.1.1 say when it is sips."""
        is_sips = flow.transport in SECURE and request is not None and _asks_for_sips(request)
        return _contact(self.user or _USUAL_USER, self.advertised(flow), flow.transport, is_sips)

    def advertised(self, flow: Flow) -> SocketAddress:
        """The address for Via and Contact."""
        public = self.settings.public_address
        if public and flow.advertised[1] and _is_same_version(public[0], flow.local[0]):
            return public[0], public[1] or flow.advertised[1]
        return flow.advertised

    def media_host(self, flow: Flow) -> str:
        """The address for SDP."""
        public = self.settings.public_address
        return public[0] if public and _is_same_version(public[0], flow.local[0]) else flow.local[0]

    def branch(self) -> str:
        return _COOKIE + self.stack.token(64)

    def via(self, flow: Flow) -> Record:
        stack, way = self.stack, (flow.transport, self.advertised(flow))
        if way not in stack.advertised:
            stack.advertised.add(way, None)
        via = _prepared_via(way, not flow.is_protected).with_token(_COOKIE + stack.token(64))
        self._last_via = via["viaBody"][0], flow
        return via

    def wrote_via(self, request: Identity) -> bool:
        """Whether the library wrote it, and not the test."""
        return _way_in(request.via) in self.stack.advertised

    def addressed(self, request: Record, identity: Identity, flow: Flow) -> Record:
        """With our Via and Contact for this flow, if it was built for another one.

        What the test wrote itself stays as it is.
        """
        top = identity.via
        if self._last_via == (top, flow):
            return request
        transport, address = _way_in(top)
        is_right = transport == flow.transport and address == self.advertised(flow)
        if is_right or (transport, address) not in self.stack.advertised:
            return request
        headers, user = request["msgHeader"], self.user or _USUAL_USER
        protocol, sent_by = _via_parts(flow.transport, self.advertised(flow))
        vias = [
            {**top, "sentProtocol": protocol, "sentBy": sent_by},
            *headers["via"]["viaBody"][1:],
        ]
        changed = {"via": {**headers["via"], "viaBody": vias}}
        ours = [_contact(user, address, transport, is_sips) for is_sips in (False, True)]
        if headers.get("contact") in ours:
            changed["contact"] = self.contact(flow, request)
        return with_headers(request, **changed)

    def flow_back(self, message: Identity) -> Flow:
        """The way that a request came."""
        key = message.transaction()
        transaction = self.stack.servers.find(key)
        flow = transaction.flow if transaction else self.raw_flows.get(key) or self.last_heard
        if flow is None:
            raise PluginError(f"no {message.method} has arrived that this could be a response to")
        return flow

    def transmit(self, wire: Wire, remark: str = "", *, is_repeat: bool | None = None) -> Wire:
        """Returns the message with the way that it took. Losing a repeat is no failure."""
        is_repeat = bool(remark) if is_repeat is None else is_repeat
        wire = self.stack.delivery.send(self, wire, is_repeat=is_repeat)
        data, label, flow = wire.data, wire.label, wire.flow
        if flow.ended is not None:
            remark = f"not sent: {flow.ended}"
        packet = Packet(True, flow.transport, flow.local, flow.remote, data, label, remark)
        self.port.trace(packet)
        if self.stack.monitoring.is_on and flow.ended is None and remark != "keep-alive":
            self.stack.monitoring.observe(packet, None, self.settings)
        return wire

    def trace(self, packet: Packet, message: Record | None) -> None:
        """Show a message to the reports and the monitor, before the stack acts on it."""
        self.port.trace(packet)
        if self.stack.monitoring.is_on:
            self.stack.monitoring.observe(packet, message, self.settings)

    def gave_up(self, wire: Wire, reason: str, *, is_unsent: bool) -> None:
        reason += self.advice(wire)
        self.stack.gave_up(self, wire.identity or _NO_IDENTITY, reason, is_unsent=is_unsent)

    def advice(self, wire: Wire) -> str:
        """What to add to the reason why a message got no answer."""
        from pyttcn.stdlib.sip.transport import nat

        message, flow = wire.identity, wire.flow
        if message is None:
            return ""
        if message.status:
            needs_contact = message.method == "INVITE" and 100 < message.status < 300
            needs_contact = needs_contact and not flow.upgrade
            return nat.about_us(self.advertised(flow)[0], flow.remote[0]) if needs_contact else ""
        dialogs = self.stack.dialogs.find(message.call_id, message.from_tag)
        dialog = dialogs.dialogs.get(message.to_tag) if dialogs and message.to_tag else None
        if dialog is None or dialog.source is None or self.settings.symmetric or flow.upgrade:
            return ""
        return nat.about_peer(flow.remote[0], dialog.source.remote)

    def count_aside(self, message: Record) -> None:
        """Call it for each message that is set aside, but for those that the library keeps."""
        if len(self.set_aside) <= _UNMEASURED:
            self._bytes_aside = 0
            return
        self._bytes_aside += measured_size(message)
        if self._bytes_aside > MOST_BYTES_ASIDE:
            raise PluginError(
                f"{len(self.set_aside)} SIP messages that the test has not taken exceed the limit "
                f"of {MOST_BYTES_ASIDE} bytes"
            )

    def note(self, text: str) -> None:
        self.notes = (*self.notes[1 - _MOST_NOTES :], (self.stack.clock.now(), text))

    def explain_silence(self) -> str:
        now, parts = self.stack.clock.now(), []
        if self.last_sent is not None:
            flow = self.last_sent.flow
            trouble = flow.trouble(float("-inf"))
            sent = f"the last message sent was {self.last_sent.label}, to {flow}"
            parts.append((f"{sent}: {trouble}" if trouble else sent) + self.advice(self.last_sent))
        if self.home is not None:
            parts.append(f"the port listens at {format_address(self.home.endpoint.address)}")
        for home in self.homes:
            parts += home.endpoint.explain_silence()
        parts += [f"{now - when:.1f} s ago, {text}" for when, text in self.notes]
        return "; ".join(parts) or "the port has sent nothing, and has no local address"


def _way_in(via: Record) -> tuple[str, SocketAddress]:
    transport = via["sentProtocol"]["transport"] if "sentProtocol" in via else ""
    return transport, (via["sentBy"]["host"], via["sentBy"].get("portField", 0))


def _is_same_version(public: str, local: str) -> bool:
    """A name may stand for either version of IP."""
    return (":" in public) == (":" in local) or not is_ip_address(public)


def _asks_for_sips(request: Record) -> bool:
    headers = request["msgHeader"]
    uris = [request["requestLine"]["requestUri"], first_route(request)]
    if recorded := routes(headers, "recordRoute"):
        uris.append(recorded[0]["nameAddr"]["addrSpec"])
    elif headers.get("contact"):
        uris.append(contact_uri(headers))
    return any(uri is not None and uri["scheme"] == "sips" for uri in uris)


# Equal headers are one object, whose text the encoder remembers.
@lru_cache(maxsize=256)
def _address(text: str, what: str) -> Record:
    if "<" in text:
        address = f_address(text)
        return address if "nameAddr" in address else {"nameAddr": {"addrSpec": uri_of(address)}}
    return {"nameAddr": {"addrSpec": read_uri(text, what)}}


@lru_cache(maxsize=256)
def _name_addr(user: str, host: str, port: int | None, transport: str, is_sips: bool) -> Record:
    place = format_address((host, port or 0)).removesuffix(":0")
    named = "ws" if transport in WEBSOCKETS else transport.lower()
    suffix = "" if named == "udp" or (is_sips and named == "tls") else f";transport={named}"
    text = f"{'sips' if is_sips else 'sip'}:{user}@{place}{suffix}"
    return {"nameAddr": {"addrSpec": read_uri(text, "the user")}}


@lru_cache(maxsize=256)
def _contact(user: str, address: SocketAddress, transport: str, is_sips: bool) -> Record:
    body = {"contactAddresses": [{"addressField": _name_addr(user, *address, transport, is_sips)}]}
    return {"fieldName": "CONTACT_E", "contactBody": body}


@lru_cache(maxsize=256)
def _prepared_via(way: tuple[str, SocketAddress], has_rport: bool) -> PreparedHeader:
    protocol, sent_by = _via_parts(*way)

    def build(branch: str) -> Record:
        first = {"id": "branch", "paramValue": branch}
        params = [first, _RPORT] if has_rport else [first]
        body = {"sentProtocol": protocol, "sentBy": sent_by, "viaParams": params}
        return {"fieldName": "VIA_E", "viaBody": [body]}

    return PreparedHeader("via", build)


@lru_cache(maxsize=256)
def _via_parts(transport: str, address: SocketAddress) -> tuple[Record, Record]:
    protocol = {"protocolName": "SIP", "protocolVersion": "2.0", "transport": transport}
    host, port = address
    return protocol, {"host": host, "portField": port} if port else {"host": host}
