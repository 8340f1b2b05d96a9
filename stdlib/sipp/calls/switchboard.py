"""One local address, which any number of calls share. It hands each message to its call."""

from collections import deque
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

from pyttcn.interpreter.plugin import Environment, MappedPort, Packet, PluginError, SocketAddress
from pyttcn.stdlib.sip.monitoring import monitoring_of
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.settings import Settings as PortSettings
from pyttcn.stdlib.sip.transport.endpoint import Endpoint
from pyttcn.stdlib.sip.transport.flows import Connection, Flow
from pyttcn.stdlib.sipp.calls.messages import Message
from pyttcn.stdlib.sipp.calls.settings import USUAL_PORT, Address, Settings, address_of
from pyttcn.stdlib.sipp.reading.keywords import to_bytes, to_text

if TYPE_CHECKING:
    from pyttcn.stdlib.sipp.calls.media import MediaPorts
    from pyttcn.stdlib.sipp.calls.twin import Twin

_MONITORED, _EXEMPT = PortSettings(), PortSettings(raw=True)
_FIXED = {"sipp_version": b"3.6.1", "users": b"-1", "userid": b"0"}


class Subscriber(Protocol):
    """A call, as its switchboard sees it."""

    port: MappedPort

    def adopt(self, call_id: bytes, flow: Flow | None) -> None: ...

    def arrive(self, message: Message, packet: Packet, flow: Flow) -> None: ...

    def arrive_command(self, command: Message) -> None: ...

    def answer_by_itself(self, message: Message, flow: Flow) -> bool: ...

    def lose(self, flow: Flow | None, reason: str) -> None: ...


def switchboard_of(environment: Environment, settings: Settings) -> "Switchboard":
    environment = environment.host
    boards: dict[object, Switchboard] = environment.shared.setdefault("sipp switchboards", {})
    key = settings.local, settings.remote, settings.transport
    if key not in boards:
        boards[key] = Switchboard(environment, settings)
    return boards[key]


class Switchboard:
    def __init__(self, environment: Environment, settings: Settings) -> None:
        self._environment, self._settings = environment, settings
        self._monitoring = monitoring_of(environment)
        self.subscribers: dict[Subscriber, None] = {}
        self.calls: dict[bytes, Subscriber] = {}
        self.waiting: deque[Subscriber] = deque()
        """Those that take the next new Call-IDs."""
        self.ended: Recent[bytes, None] = Recent(65536)
        self.notes: deque[str] = deque(maxlen=3)
        """What no call has seen, in case one then waits in vain."""
        self.twin: Twin | None = None
        self.unsent: str | None = None
        self._sending: dict[Connection, None] = {}
        self._last_port: MappedPort | None = None
        network, options = environment.network, settings.options
        host = self.resolve(settings.local.host) if settings.local.host else ""
        remote = self.resolve(settings.remote.host, host) if settings.remote.host else ""
        proxy = address_of(options["proxy"], "px_sipp_proxy")
        self.proxy = self.socket_address(proxy, host) if proxy.host else None
        self.remote = (remote, settings.remote.port or USUAL_PORT) if remote else None
        peer = self.proxy or self.remote
        source = network.source_for(peer[0]) if peer else "127.0.0.1"
        self.endpoint = Endpoint(network, environment.clock, self, host or source)
        is_secure = settings.transport == "TLS" and options["certificateFile"]
        if settings.transport == "TLS" and not (is_secure or peer):
            raise PluginError("to listen for TLS, set px_sipp_certificate_file")
        tls = settings.tls() if is_secure else None
        self.endpoint.listen(settings.local.port or 0, "TLS" if tls else "TCP", tls)
        self.host = source if host in ("", "0.0.0.0", "::") else host
        self.fixed = _FIXED | self._address_keywords(remote)
        self.ports = {
            "local_port": self.endpoint.address[1],
            "remote_port": settings.remote.port or USUAL_PORT,
            "media_port": options["mediaPort"],
        }
        environment.shared.setdefault("outboxes", []).append(self)

    def _address_keywords(self, remote: str) -> dict[str, bytes]:
        settings, host = self._settings, self.host
        media = settings.options["mediaIp"].strip("[]") or host
        texts = {
            "local_ip": f"[{host}]" if ":" in host else host,
            "local_ip_type": "6" if ":" in host else "4",
            "server_ip": host,
            "remote_ip": f"[{remote}]" if ":" in remote else remote,
            "remote_host": settings.remote.host,
            "media_ip": media,
            "media_ip_type": "6" if ":" in media else "4",
            "transport": settings.transport,
        }
        return {name: to_bytes(text) for name, text in texts.items()}

    @cached_property
    def media(self) -> "MediaPorts":
        from pyttcn.stdlib.sipp.calls.media import MediaPorts

        echoes = self._settings.options["rtpEcho"]
        ports = MediaPorts(self._environment.network, self.endpoint.host, echoes)
        self.ports["media_port"] = ports.open_pair(self.ports["media_port"])
        return ports

    def resolve(self, host: str, like: str = "") -> str:
        found = sorted(self._environment.network.resolve(host), key=lambda each: ":" in each)
        for address in found:
            if not like or (":" in address) == (":" in like):
                return address
        raise PluginError(f"{host} cannot be reached from {like}: one is IPv4 and the other IPv6")

    def socket_address(self, address: Address, like: str) -> SocketAddress:
        return self.resolve(address.host, like), address.port or USUAL_PORT

    def flow_to(self, address: SocketAddress) -> Flow:
        if self._settings.transport == "UDP":
            return self.endpoint.datagram_flow(address)
        return self.endpoint.connection(self._settings.transport, address, self._settings.tls())

    def send(
        self, port: MappedPort, message: Message, flow: Flow, remark: str = "", exempt: bool = False
    ) -> None:
        def lost(cause: str) -> None:
            # SIPp does not hear of ICMP errors, and its retransmissions may still get through.
            if flow.reliable:
                self.unsent = self.unsent or f"{message.label} did not reach {flow}: {cause}"

        if flow.ended is None:
            flow.send(message.data, lost)
        else:
            lost(flow.ended)
            remark = f"not sent: {flow.ended}"
        if isinstance(flow, Connection):
            self._sending[flow] = None
        way = flow.transport, flow.local, flow.remote
        self.trace(port, Packet(True, *way, message.data, message.label, remark), exempt)

    def trace(self, port: MappedPort, packet: Packet, exempt: bool = False) -> None:
        self._last_port = port
        port.trace(packet)
        if not packet.remark.startswith("not sent"):
            self._monitoring.observe(packet, None, _EXEMPT if exempt else _MONITORED)

    def call_for(self, call_id: bytes, flow: Flow | None) -> Subscriber | None:
        if call_id not in self.calls and call_id not in self.ended and call_id:
            load, waiting = self._environment.load, len(self.waiting)
            if load and load.answers:
                if load.answer() and len(self.waiting) > waiting:
                    self.waiting.pop().adopt(call_id, flow)
                else:
                    self.ended.add(call_id, None, len(call_id))
            elif waiting:
                self.waiting.popleft().adopt(call_id, flow)
        return self.calls.get(call_id)

    # ---- For the endpoint

    def received(self, data: bytes, flow: Flow) -> None:
        message = Message(data)
        packet = Packet(False, flow.transport, flow.remote, flow.local, data, message.label)
        if b"SIP/2.0" not in data:
            self._discard(packet._replace(label=f"{len(data)} bytes"), flow, "not SIP")
        elif flow.transport != self._settings.transport:
            self._discard(packet, flow, f"px_transport is {self._settings.transport}")
        elif self._is_late_response(message):
            self._discard(packet, flow, "it answers no call")
        elif call := self.call_for(message.call_id, flow):
            call.arrive(message, packet, flow)
        elif message.call_id in self.ended:
            self._discard(packet, flow, "its call has ended")
        else:
            self._discard(packet, flow, f"another Call-ID, {to_text(message.call_id[:80])}")
            if self.subscribers and message.call_id:
                next(iter(self.subscribers)).answer_by_itself(message, flow)

    def _is_late_response(self, message: Message) -> bool:
        load = self._environment.load
        return bool(load and load.answers and message.is_response) and (
            message.call_id not in self.calls
        )

    def _discard(self, packet: Packet, flow: Flow, why: str) -> None:
        self.notes.append(f"{packet.label} from {flow} was ignored: {why}")
        anyone = next(iter(self.subscribers), None)
        if port := anyone.port if anyone else self._last_port:
            self.trace(port, packet._replace(remark=why))

    def pinged(self, flow: Flow, ping: bytes, pong: bytes | None) -> None:
        """SIPp answers no keep-alive."""

    def disconnected(self, flow: Connection) -> None:
        for call in list(self.calls.values()):
            call.lose(flow, f"the connection with {flow} ended: {flow.ended}")

    def websocket_opens(self) -> None:
        raise PluginError("not supported: a scenario over a WebSocket")

    def token(self, bits: int) -> str:
        return self._environment.random.randbytes(bits // 8).hex()

    # ---- For the interpreter, which asks before it gives the verdict pass

    def is_sending(self) -> bool:
        self._sending = {each: None for each in self._sending if each.is_sending()}
        return bool(self._sending) or (self.twin is not None and self.twin.is_sending())

    def abandon(self, cause: str) -> None:
        for connection in [each for each in self._sending if each.is_sending()]:
            connection.abandon(cause)

    def note_unread(self, values: Iterable[object]) -> None:
        """Like SIPp, a call that has ended takes no notice of what came later."""

    def failure(self) -> str | None:
        return self.unsent or (self.twin.unsent if self.twin else None)
