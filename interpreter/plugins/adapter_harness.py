"""What the contract tests put around an adapter: a port, a watched network and a peer.

The adapter's clock is virtual on real sockets too, so that no test waits for a protocol's timers.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from functools import partial
from random import Random
from typing import Any

from pyttcn.interpreter.network.clock import VirtualClock
from pyttcn.interpreter.network.contract import (
    Network,
    PortInUseError,
    SocketAddress,
    Stream,
    StreamReceiver,
    Tls,
    format_address,
)
from pyttcn.interpreter.network.simulated import SimulatedNetwork
from pyttcn.interpreter.network.sockets import SocketNetwork
from pyttcn.interpreter.plugins.contract import Packet, PluginError
from pyttcn.interpreter.values.types import Type

_LOOPBACK = "127.0.0.1"
_QUIET_TURNS = 8
"""asyncio takes several turns to bring a connection up, and tells nobody meanwhile."""
_MOST_TURNS = 100_000


def _ignore(*_: object) -> None:
    pass


class _Receiver:
    def __init__(
        self, received: Callable[[bytes], None], closed: Callable[[str], None] = _ignore
    ) -> None:
        self._received, self._closed = received, closed

    def received(self, data: bytes) -> None:
        self._received(data)

    def closed(self, cause: str) -> None:
        self._closed(cause)


class WatchedNetwork:
    """Knows what the adapter holds open. It can hand out the ports that another one did."""

    def __init__(self, network: Network, ports: Iterable[int]) -> None:
        self._network = network
        self._to_give = iter(ports)
        self.is_simulated = network.is_simulated
        self.ports: list[int] = []
        self.held: dict[Any, tuple[str, SocketAddress]] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self._network, name)

    def free_port(self, local: SocketAddress) -> SocketAddress:
        port = next(self._to_give, 0)
        return local[0], local[1] or port

    def _hold(self, kind: str, thing: Any, local: SocketAddress) -> Any:
        def close(usual: Callable[[], None] = thing.close) -> None:
            self.held.pop(thing, None)
            usual()

        self.held[thing], thing.close = (kind, local), close
        return thing

    def _opened(self, kind: str, thing: Any) -> Any:
        self.ports.append(thing.local[1])
        return self._hold(kind, thing, thing.local)

    def _until_closed(self, streams: list[Stream], receiver: StreamReceiver) -> _Receiver:
        def closed(cause: str) -> None:
            self.held.pop(streams[0], None)
            receiver.closed(cause)

        return _Receiver(lambda data: receiver.received(data), closed)

    def bind(self, local: SocketAddress, received: Any, failed: Any) -> Any:
        socket = self._network.bind(self.free_port(local), received, failed)
        return self._opened("UDP socket", socket)

    def bind_raw(self, host: str, protocol: int, received: Any) -> Any:
        return self._hold("raw socket", self._network.bind_raw(host, protocol, received), (host, 0))

    def listen(self, local: SocketAddress, accepted: Any, tls: Tls | None = None) -> Any:
        def accept(stream: Stream) -> _Receiver:
            self._hold("connection", stream, stream.local)
            return self._until_closed([stream], accepted(stream))

        return self._opened("listener", self._network.listen(self.free_port(local), accept, tls))

    def connect(
        self, local: SocketAddress, remote: SocketAddress, receiver: Any, tls: Tls | None = None
    ) -> Any:
        streams: list[Stream] = []
        watching = self._until_closed(streams, receiver)
        streams.append(self._network.connect(self.free_port(local), remote, watching, tls))
        return self._opened("connection", streams[0])


class Bench:
    """It is the adapter's `MappedPort` and its `Environment`."""

    def __init__(
        self, types: Callable[[str], Type], *, simulate: bool, ports: Iterable[int] = ()
    ) -> None:
        self.environment = self.host = self
        self.load = None
        self.settings: Mapping[str, str] = {}
        self.type = types
        self.clock = VirtualClock()
        self.random = Random(0)
        self.shared: dict[str, Any] = {}
        self.lasting: dict[str, Any] = {}
        self.tables: tuple[str, ...] = ()
        self.allows_commands = False
        self._wire_clock = VirtualClock()
        self._wire = (
            SimulatedNetwork(self._wire_clock, Random(0), {})
            if simulate
            else SocketNetwork(self._wire_clock)
        )
        self.network = WatchedNetwork(self._wire, ports)
        self.patience = 0.001
        """Seconds of silence on real sockets, for each quiet turn."""
        self.delivered: list[tuple[Any, tuple[str, ...]]] = []
        self.packets: list[Packet] = []
        self.originals: list[tuple[Any, Any]] = []
        """Each value that the adapter has seen, and a copy from then."""
        self.heard: list[bytes] = []
        """By the peer."""
        self.answer: Callable[[bytes], bytes] | None = None
        """The peer uses it once, so that an adapter which answers in turn cannot go on for ever."""
        self._accepted: list[Stream] = []
        self._open_peer()

    # ---- For the adapter

    incoming: Sequence[Type] = ()
    address_type: Type | None = None

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return function(*arguments)

    def deliver(
        self, value: Any, *types: str, sender: Any = None, packet: Packet | None = None
    ) -> None:
        self.delivered.append((self.watch(value), types))
        self.packets += [] if packet is None else [packet]

    def trace(self, packet: Packet) -> None:
        self.packets.append(packet)

    def fail(self, reason: str) -> None:
        raise PluginError(reason)

    def log(self, text: str) -> None:
        pass

    is_reported = True

    def given_parameter(self, name: str) -> Any:
        return None

    def report(self, violation: object) -> None:
        pass

    def report_figures(self, title: str, row: object) -> None:
        pass

    def at_end(self, callback: Callable[[], object]) -> None:
        pass

    # ---- The peer

    def _open_peer(self) -> None:
        """It has one port for UDP and TCP."""
        while True:
            self._listener = self._wire.listen(self.network.free_port((_LOOPBACK, 0)), self._accept)
            try:
                self._socket = self._wire.bind(self._listener.local, self._datagram, _ignore)
                break
            except PortInUseError:
                continue
        self.network.ports.append(self._socket.local[1])
        self.peer = format_address(self._socket.local)

    def _accept(self, stream: Stream) -> _Receiver:
        self._accepted.append(stream)
        return _Receiver(partial(self._hear, stream.send))

    def _datagram(self, data: bytes, source: SocketAddress) -> None:
        self._hear(lambda answer: self._socket.send(answer, source), data)

    def _hear(self, reply: Callable[[bytes], None], data: bytes) -> None:
        self.heard.append(data)
        answer, self.answer = self.answer, None
        if answer and (data := answer(data)):
            reply(data)

    def approach(self, data: bytes) -> list[Stream]:
        """Send to wherever the adapter listens. Gives the connections that this took."""
        streams = []
        for kind, (host, port) in list(self.network.held.values()):
            address = {"0.0.0.0": _LOOPBACK, "::": "::1"}.get(host, host), port
            if kind == "UDP socket":
                self._socket.send(data, address)
            elif kind == "listener":
                receiver = _Receiver(self.heard.append)
                streams.append(self._wire.connect((address[0], 0), address, receiver))
                streams[-1].send(data)
        self.settle()
        return streams

    def pester(self, data: bytes) -> None:
        """The same, and over the adapter's own connections too."""
        for stream in self._accepted:
            stream.send(data)
        for stream in self.approach(data):
            stream.close()

    def dismiss_peer(self) -> None:
        self._socket.close()
        self._listener.close()
        for stream in self._accepted:
            stream.close()
        self.settle()

    # ---- Running

    def watch(self, value: Any) -> Any:
        self.originals.append((value, deepcopy(value)))
        return value

    def settle(self) -> None:
        """Until nothing is on its way."""
        quiet, before = 0, None
        for _ in range(_MOST_TURNS):
            self._wire_clock.ring_due()
            self._wire.wait(self.patience)
            now = len(self.heard), len(self.delivered), len(self.packets), len(self.network.held)
            quiet, before = quiet + 1 if now == before else 0, now
            if quiet == _QUIET_TURNS:
                return
        raise AssertionError("the traffic never ends")

    def pass_time(self, seconds: float) -> None:
        end = self.clock.now() + seconds
        while (due := self.clock.next_due()) is not None and due <= end:
            self.clock.move_to(due)
            self.clock.ring_due()
        self.clock.move_to(end)
        self.settle()

    def leftovers(self) -> list[str]:
        held = [f"the {kind} at {format_address(at)}" for kind, at in self.network.held.values()]
        due = [alarm.callback for _, _, alarm in self.clock.alarms if alarm.callback]
        return held + [f"an alarm for {getattr(each, '__qualname__', each)}" for each in due]

    def close(self) -> None:
        self._wire.close()
