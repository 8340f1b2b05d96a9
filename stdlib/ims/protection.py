"""The protected ports of one side, beside its SIP port's own address (TS 33.203 clause 7.1).

Over UDP everything leaves by the client port for the peer's server port, responses too. A message
counts as protected only if it came between two ports that a context pairs, in ESP if that is on.
"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from pyttcn.interpreter.plugin import (
    DatagramSocket,
    Environment,
    Listener,
    PluginError,
    PortInUseError,
    SocketAddress,
    Stream,
    StreamReceiver,
)
from pyttcn.stdlib.ims.connections import Connections
from pyttcn.stdlib.sip.codec.framing import is_keep_alive
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.stack import stack_of
from pyttcn.stdlib.sip.transaction.machine import Key
from pyttcn.stdlib.sip.transport.endpoint import Endpoint
from pyttcn.stdlib.sip.transport.flows import Connection, DatagramFlow, Flow

if TYPE_CHECKING:
    from pyttcn.stdlib.ipsec.channels import Channel

UNPROTECTED = "unprotected"
_ATTEMPTS_AT_A_FREE_PORT = 20
_RELEASED = "its security associations are released"


class Arrival(NamedTuple):
    context: str
    flow: Flow


class _Context(NamedTuple):
    inward: list[Flow]
    outward: Flow
    connections: Connections
    channels: list["Channel"]
    """None of them while ESP is off."""


class _EspSocket(DatagramSocket):
    def __init__(self, local: SocketAddress, channel: "Channel") -> None:
        self.local = local
        self._channel = channel

    def send(self, data: bytes, destination: SocketAddress) -> None:
        self._channel.send(data)

    def close(self) -> None:
        self._channel.close()


def algorithm_name(algorithm: str) -> str:
    """An `IntAlgo` or a `CiphAlgo` as Security-Client has it."""
    return "null" if algorithm in ("nointeg", "nociph") else algorithm.replace("_", "-")


def _pin(context: _Context) -> None:
    """A response whose connection has ended may look for either of the peer's ports."""
    endpoint = context.outward.endpoint
    endpoint.pinned[context.outward.remote] = context.outward
    for flow in context.inward:
        endpoint.pinned_connections[flow.remote] = context.connections.for_request


def protection_of(environment: Environment) -> "Protection":
    protection: Protection | None = environment.shared.get("ims")
    if protection is None:
        protection = environment.shared["ims"] = Protection(environment)
    return protection


class Protection:
    def __init__(self, environment: Environment) -> None:
        self.on_unprotected: Callable[[Record, Flow], object] | None = None
        self.on_refused: Callable[[str], object] = environment.log
        self.has_been_used = False
        """Whether any message has come over security associations."""
        self._environment = environment
        self._stack = stack_of(environment)
        self._ports: dict[int, tuple[Endpoint, DatagramSocket]] = {}
        self._listeners: dict[int, Listener] = {}
        self._contexts: dict[str, _Context] = {}
        self._arrivals: Recent[Key, Arrival] = Recent(256)
        self._stack.watchers.append(self._watch)

    def open_port(self, beside: SocketAddress, wanted: int) -> int:
        """It is bound with ESP too: that keeps it ours, and shows what comes there in clear."""
        endpoint = self._stack.addresses.listen(*beside, None).endpoint
        network = self._environment.network
        for _ in range(1 if wanted else _ATTEMPTS_AT_A_FREE_PORT):
            socket = self._bind(endpoint, wanted)
            try:
                listener = network.listen(socket.local, partial(self._accept_in_clear, endpoint))
            except PortInUseError:
                socket.close()
            else:
                self._ports[socket.local[1]] = endpoint, socket
                self._listeners[socket.local[1]] = listener
                return socket.local[1]
        raise PortInUseError("TCP", socket.local)

    def _bind(self, endpoint: Endpoint, port: int) -> DatagramSocket:
        def received(data: bytes, source: SocketAddress) -> None:
            self._in_clear(DatagramFlow(endpoint, socket, source), data)

        def failed(destination: SocketAddress, cause: str) -> None:
            endpoint.unreachable.add(destination, (self._environment.clock.now(), cause))

        socket = self._environment.network.bind((endpoint.host, port), received, failed)
        return socket

    def install(self, name: str, associations: Record) -> None:
        if name == UNPROTECTED or name in self._contexts:
            raise PluginError(f"the context {name} cannot take security associations now")
        own, peer = associations["own"], associations["peer"]
        inward: list[Flow] = []
        channels: list[Channel] = []
        for here, there in (("server", "client"), ("client", "server")):
            if own[f"{here}Port"] not in self._ports:
                raise PluginError(f"port {own[f'{here}Port']} is not from f_open_protected_port")
            endpoint, socket = self._ports[own[f"{here}Port"]]
            remote = peer["host"], peer[f"{there}Port"]
            if associations["useEsp"]:
                spis = own[f"{here}Spi"], peer[f"{there}Spi"]
                received = partial(self._in_esp, inward, len(inward))
                ends = socket.local, remote
                channels.append(self._channel(name, ends, spis, associations, received))
                socket = _EspSocket(socket.local, channels[-1])
            inward.append(DatagramFlow(endpoint, socket, remote))
        outward = inward[1]
        outward.advertised = inward[0].local
        inward[0].back = outward
        outward.is_protected = True
        connect = channels[1].connect if channels else partial(self._connect_in_clear, outward)
        connections = Connections(outward.endpoint, own["serverPort"], connect)
        self._contexts[name] = _Context(inward, outward, connections, channels)
        _pin(self._contexts[name])

    def _channel(
        self,
        name: str,
        ends: tuple[SocketAddress, SocketAddress],
        spis: tuple[int, int],
        associations: Record,
        received: Callable[[bytes], object],
    ) -> "Channel":
        from pyttcn.stdlib.ipsec.channels import Keys, Receivers, open_channel

        integrity, cipher = (algorithm_name(associations[each]) for each in ("integrity", "cipher"))
        keys = Keys(integrity, cipher, associations["ik"], associations["ck"])
        receivers = Receivers(received, partial(self._accept_in_esp, name), self._refused)
        return open_channel(self._environment, *ends, *spis, keys, receivers)

    def release(self, name: str) -> None:
        context = self._contexts.pop(name, None)
        if context is None:
            raise PluginError(f"the context {name} has no security associations")
        endpoint = context.outward.endpoint
        endpoint.pinned.pop(context.outward.remote, None)
        for flow in context.inward:
            flow.ended = _RELEASED
            endpoint.pinned_connections.pop(flow.remote, None)
        for other in self._contexts.values():
            _pin(other)
        context.connections.close(_RELEASED)
        for channel in context.channels:
            channel.close()

    def arrival_of(self, request: Record) -> Arrival:
        arrival = self._arrivals.get(Identity(request).transaction())
        if arrival is None:
            raise PluginError("the request has not arrived since a protected port was opened")
        return arrival

    def _refused(self, reason: str) -> None:
        self.on_refused(reason)

    def _in_esp(self, flows: list[Flow], index: int, data: bytes) -> None:
        self._hand_up(flows[index], data)

    def _in_clear(self, flow: Flow, data: bytes) -> None:
        paired = self._paired_in_clear(flow.local, flow.remote)
        self._hand_up(paired[1] if paired else flow, data)

    def _accept_in_esp(self, name: str, stream: Stream) -> Connection:
        return self._contexts[name].connections.accept(stream)

    def _accept_in_clear(self, endpoint: Endpoint, stream: Stream) -> Connection:
        if paired := self._paired_in_clear(stream.local, stream.remote):
            return self._contexts[paired[0]].connections.accept(stream)
        return endpoint.accept(stream)

    def _connect_in_clear(self, way: Flow, receiver: StreamReceiver) -> Stream:
        if listener := self._listeners.pop(way.local[1], None):
            listener.close()  # No connection can start from a port that listens.
        return self._environment.network.connect(way.local, way.remote, receiver)

    def _hand_up(self, flow: Flow, data: bytes) -> None:
        if flow.endpoint not in self._stack.addresses.homes:
            return  # The SIP port has closed.
        if len(data) < 16 and is_keep_alive(data):
            self._stack.pinged(flow, data, None)
        else:
            self._stack.received(data, flow)

    def _paired_in_clear(
        self, local: SocketAddress, remote: SocketAddress
    ) -> tuple[str, Flow] | None:
        for name, context in reversed(self._contexts.items()):
            for each in context.inward:
                if not context.channels and (each.local, each.remote) == (local, remote):
                    return name, each
        return None

    def _context_of(self, flow: Flow) -> str:
        for name, context in self._contexts.items():
            if flow in context.inward or flow in context.connections:
                return name
        paired = self._paired_in_clear(flow.local, flow.remote)
        return paired[0] if paired else UNPROTECTED

    def _watch(self, message: Record, flow: Flow) -> None:
        if "msgHeader" not in message:
            return
        context = self._context_of(flow)
        self.has_been_used |= context != UNPROTECTED
        if (
            "requestLine" in message
            and (key := Identity(message).transaction()) not in self._arrivals
        ):
            self._arrivals.add(key, Arrival(context, flow))
        if context == UNPROTECTED and self.on_unprotected is not None:
            self.on_unprotected(message, flow)
