"""The simulated network as one side sees it under `--tamper`: what it sends is changed first.

What the tamper function returns is on the wire from then on, so a delayed item arrives even if its
socket has closed meanwhile.
"""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Protocol

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.clock import Clock
from pyttcn.interpreter.network.contract import (
    DatagramSocket,
    Listener,
    Network,
    RawSocket,
    SocketAddress,
    Stream,
    StreamReceiver,
    Tls,
)
from pyttcn.interpreter.network.simulated import (
    SimulatedNetwork,
    SimulatedRawSocket,
    SimulatedSocket,
    largest_datagram,
)

Item = tuple[float, bytes]
"""Bytes, and the seconds after which they are sent."""


class Tampering(Protocol):
    def items_for(self, data: bytes, from_stand_in: bool) -> list[Item]: ...

    def mistake(self, returned: str) -> RunError: ...


class TamperedNetwork(Network):
    is_simulated = True

    def __init__(
        self,
        network: SimulatedNetwork,
        clock: Clock,
        tamper: Tampering,
        fail: Callable[[RunError], object],
        *,
        of_stand_in: bool,
    ) -> None:
        self.clock = clock
        self._network = network
        self._tamper = tamper
        self._fail = fail
        self._of_stand_in = of_stand_in
        self._protected_delay: float | None = None
        """Set while a plug-in protects and sends an item that the function has already seen."""

    def items_for(self, data: bytes, largest: int | None = None) -> list[Item]:
        """A mistake is reported and not raised, so that no adapter or script can swallow it."""
        if self._protected_delay is not None:
            return [(self._protected_delay, data)]
        try:
            items = self._tamper.items_for(data, self._of_stand_in)
        except RunError as error:
            self._fail(error)
            return []
        size = max((len(each) for _, each in items), default=0)
        if largest is not None and len(data) <= largest < size:
            self._fail(self._tamper.mistake(f"{size} bytes, but a datagram holds {largest}"))
            return []
        return items

    def send_protected(self, data: bytes, send: Callable[[bytes], object]) -> None:
        outer = self._protected_delay
        try:
            for seconds, item in self.items_for(data):
                self._protected_delay = seconds
                send(item)
        finally:
            self._protected_delay = outer

    def bind(
        self,
        local: SocketAddress,
        received: Callable[[bytes, SocketAddress], object],
        failed: Callable[[SocketAddress, str], object],
    ) -> DatagramSocket:
        return _Socket(self, self._network.bind(local, received, failed))

    def bind_raw(
        self, host: str, protocol: int, received: Callable[[bytes, str], object]
    ) -> RawSocket:
        return _RawSocket(self, self._network.bind_raw(host, protocol, received))

    def listen(
        self,
        local: SocketAddress,
        accepted: Callable[[Stream], StreamReceiver],
        tls: Tls | None = None,
    ) -> Listener:
        def accept(inner: Stream) -> StreamReceiver:
            stream = _Stream(self)
            stream.attach(inner)
            stream.receiver = accepted(stream)
            return stream

        return self._network.listen(local, accept, tls)

    def connect(
        self,
        local: SocketAddress,
        remote: SocketAddress,
        receiver: StreamReceiver,
        tls: Tls | None = None,
    ) -> Stream:
        stream = _Stream(self)
        stream.receiver = receiver
        stream.attach(self._network.connect(local, remote, stream, tls))
        return stream

    def resolve(self, host: str) -> list[str]:
        return self._network.resolve(host)

    def source_for(self, host: str) -> str:
        return self._network.source_for(host)

    @property
    def can_wake(self) -> bool:
        return self._network.can_wake

    def wait(self, seconds: float | None) -> None:
        self._network.wait(seconds)

    def close(self) -> None:
        self._network.close()


class _Socket(DatagramSocket):
    def __init__(self, network: TamperedNetwork, inner: SimulatedSocket) -> None:
        self._network, self._inner = network, inner
        self.local = inner.local

    def send(self, data: bytes, destination: SocketAddress) -> None:
        if self._inner.is_open:
            for seconds, item in self._network.items_for(data, largest_datagram(destination)):
                self._inner.send(item, destination, seconds)

    def join_link(self, interface: str, group: str | None = None) -> None:
        self._inner.join_link(interface, group)

    def close(self) -> None:
        self._inner.close()


class _RawSocket(RawSocket):
    def __init__(self, network: TamperedNetwork, inner: SimulatedRawSocket) -> None:
        self._network, self._inner = network, inner

    def send(self, payload: bytes, host: str) -> None:
        if self._inner.is_open:
            for seconds, item in self._network.items_for(payload):
                self._inner.send(item, host, seconds)

    def close(self) -> None:
        self._inner.close()


class _Stream(Stream):
    """Later writes wait behind a delayed item, since it may be the rest of a message.

    Items that follow the unchanged write are additions. They join the queue only when the first
    of them is due, and so hold nothing back. A close waits for everything.

    It is also the receiver of the stream under it, which outlives it while items are waiting.
    """

    receiver: StreamReceiver

    def __init__(self, network: TamperedNetwork) -> None:
        self._network, self._clock = network, network.clock
        self._queue: deque[tuple[float, bytes]] = deque()
        """With the time at which each is due."""
        self._additions_to_come = 0
        self._is_closed = False

    def attach(self, inner: Stream) -> None:
        self._inner = inner
        self.local, self.remote = inner.local, inner.remote

    @property
    def is_up(self) -> bool:
        return self._inner.is_up

    @property
    def unconfirmed(self) -> int:
        return self._inner.unconfirmed

    def send(self, data: bytes) -> None:
        self.send_framed(data, bytes)

    def send_control(self, data: bytes) -> None:
        if not self._is_closed:
            self._enqueue([(self._clock.now(), data)])

    def send_framed(self, message: bytes, frame: Callable[[bytes], bytes]) -> None:
        if not message or self._is_closed:
            return
        now = self._clock.now()
        items = [(now + seconds, item) for seconds, item in self._network.items_for(message)]
        end = next((i + 1 for i, (_, item) in enumerate(items) if item == message), len(items))
        while end < len(items) and items[end][0] == items[end - 1][0]:
            end += 1
        items = [(due, frame(item)) for due, item in items]
        if additions := items[end:]:
            self._additions_to_come += 1
            self._clock.call_at(additions[0][0], partial(self._add, additions))
        self._enqueue(items[:end])

    def _add(self, additions: list[tuple[float, bytes]]) -> None:
        self._additions_to_come -= 1
        self._enqueue(additions)

    def _enqueue(self, items: list[tuple[float, bytes]]) -> None:
        is_waiting = bool(self._queue)
        self._queue.extend(items)
        if not is_waiting:
            self._write_due()

    def _write_due(self) -> None:
        while self._queue and self._queue[0][0] <= self._clock.now():
            self._inner.send(self._queue.popleft()[1])
        if self._queue:
            self._clock.call_at(self._queue[0][0], self._write_due)
        elif self._is_closed and not self._additions_to_come:
            self._inner.close()

    def close(self) -> None:
        self._is_closed = True
        if not self._queue:
            self._write_due()

    def received(self, data: bytes) -> None:
        if not self._is_closed:
            self.receiver.received(data)

    def closed(self, cause: str) -> None:
        if not self._is_closed:
            self._is_closed = True
            self.receiver.closed(cause)
