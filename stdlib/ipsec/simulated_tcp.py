"""TCP inside ESP under `--simulate`, where the network has streams but no segments.

Each write is sealed as one ESP packet, so keys, SPIs and algorithms must agree as they must on a
real network. It relies on two things that only the simulated network has: a write arrives whole,
and any text will do as a host. A zone after the host keeps these streams from those in clear.
"""

from collections.abc import Callable

from pyttcn.interpreter.plugin import Network, SocketAddress, Stream, StreamReceiver

_Ends = tuple[SocketAddress, SocketAddress]


def _listener_of(own: SocketAddress, peer: SocketAddress) -> SocketAddress:
    return f"{own[0]}%esp-{peer[0]}-{peer[1]}", own[1]


class SimulatedTunnel:
    def __init__(
        self,
        network: Network,
        ends: _Ends,
        seal: Callable[[bytes], bytes],
        unseal: Callable[[bytes], bytes | None],
        accepted: Callable[[Stream], StreamReceiver],
    ) -> None:
        self.ends, self.seal, self.unseal = ends, seal, unseal
        self._network = network
        self._accepted = accepted
        self._listener = network.listen(_listener_of(*ends), self._accept)

    def connect(self, receiver: StreamReceiver) -> Stream:
        local, remote = self.ends
        stream = _SealedStream(self)
        stream.receiver = receiver
        stream.inner = self._network.connect((local[0], 0), _listener_of(remote, local), stream)
        return stream

    def close(self) -> None:
        self._listener.close()

    def _accept(self, inner: Stream) -> StreamReceiver:
        stream = _SealedStream(self)
        stream.inner = inner
        stream.receiver = self._accepted(stream)
        return stream


class _SealedStream(Stream):
    """It is also the receiver of the stream under it."""

    inner: Stream
    receiver: StreamReceiver

    def __init__(self, tunnel: SimulatedTunnel) -> None:
        self._tunnel = tunnel
        self.local, self.remote = tunnel.ends

    @property
    def is_up(self) -> bool:
        return self.inner.is_up

    @property
    def unconfirmed(self) -> int:
        return self.inner.unconfirmed

    def send(self, data: bytes) -> None:
        self.inner.send_framed(data, self._tunnel.seal)

    def close(self) -> None:
        self.inner.close()

    def received(self, data: bytes) -> None:
        if clear := self._tunnel.unseal(data):
            self.receiver.received(clear)

    def closed(self, cause: str) -> None:
        self.receiver.closed(cause)
