"""The kernel's TCP for segments that a plug-in carries itself.

The kernel never sees the real addresses. Each segment is rewritten to go between the two ends of a
TUN device, so nothing of the machine's routing changes, and IPv6 takes the same way as IPv4.
"""

import socket
import struct
from collections.abc import Callable
from ipaddress import ip_address

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.clock import Clock
from pyttcn.interpreter.network.contract import SocketAddress, Stream, StreamReceiver, TcpTunnel
from pyttcn.interpreter.network.loop import Loop
from pyttcn.interpreter.network.tcp import StreamLimits, TcpListener, TcpStream, describe_error
from pyttcn.interpreter.network.tun import TunDevice, checksum

_FAR_PORT = 5060
_SECONDS_FOR_THE_KERNEL = 0.5
_SO_BINDTODEVICE = 25
_FIN, _SYN, _RST = 1, 2, 4


def _readdressed(segment: bytes, source: SocketAddress, destination: SocketAddress) -> bytes:
    """The pseudo-headers of IPv4 and IPv6 have the same sum (RFC 9293 clause 3.1)."""
    start, rest = struct.pack("!HH", source[1], destination[1]) + segment[4:16], segment[18:]
    pseudo = ip_address(source[0]).packed + ip_address(destination[0]).packed
    pseudo += struct.pack("!HH", socket.IPPROTO_TCP, len(segment))
    return start + checksum(pseudo + start + rest) + rest


class KernelTunnel(TcpTunnel):
    def __init__(
        self,
        loop: Loop,
        clock: Clock,
        limits: StreamLimits,
        device: TunDevice,
        ends: tuple[SocketAddress, SocketAddress],
        send: Callable[[bytes], object],
        accepted: Callable[[Stream], StreamReceiver],
    ) -> None:
        self._loop, self._clock, self._limits, self._device = loop, clock, limits, device
        self._ends = ends
        self._accepted = accepted
        self._streams: list[TcpStream] = []
        self._near, self._far = (str(device.near), 0), (str(device.far), _FAR_PORT)
        listening = self._socket()
        self._near = listening.getsockname()
        listening.listen()
        self._listener = TcpListener(loop, limits, listening, self._accept, None)
        device.readers[self._near[1]] = lambda segment: send(_readdressed(segment, *ends))

    def feed(self, segment: bytes) -> None:
        self._device.write(_readdressed(segment, self._far, self._near))
        if segment[13] & (_FIN | _SYN | _RST) == _SYN:
            self._expect_segment()

    def connect(self, receiver: StreamReceiver) -> Stream:
        stream = TcpStream(self._loop, self._limits, self._socket(), self._far)
        stream.receiver = receiver
        stream.start(None, self._far[0])
        # The SYN leaves only in the loop's next turn, however late that is.
        self._loop.events.call_soon(self._loop.tell, self._expect_segment)
        return self._kept(stream)

    def close(self) -> None:
        if self._near[1] in self._device.readers:
            self._listener.close()
            for stream in self._streams:
                stream.send_fin()
            self._device.read()
            del self._device.readers[self._near[1]]

    def _socket(self) -> socket.socket:
        """Listening and connecting share one port, as they do outside."""
        opened = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
        try:
            opened.setblocking(False)
            opened.setsockopt(socket.SOL_SOCKET, _SO_BINDTODEVICE, self._device.name.encode())
            # Not before a free port is chosen, which could then be that of another tunnel.
            opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, bool(self._near[1]))
            opened.bind(self._near)
            opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, True)
        except OSError as error:
            opened.close()
            cause = describe_error(error)
            raise RunError(f"cannot open TCP on {self._device.name}: {cause}") from None
        return opened

    def _accept(self, stream: Stream) -> StreamReceiver:
        assert isinstance(stream, TcpStream)
        return self._accepted(self._kept(stream))

    def _kept(self, stream: TcpStream) -> TcpStream:
        stream.local, stream.remote = self._ends
        self._streams = [*self._streams[-1:], stream]  # Two ports have one connection at a time.
        return stream

    def _expect_segment(self) -> None:
        """Otherwise the peer would get the blame for a silence that is this machine's."""

        def check() -> None:
            self._device.read()
            if not self._device.has_answered and self._near[1] in self._device.readers:
                raise RunError(
                    f"this machine drops the TCP that pyttcn passes through {self._device.name}: "
                    "let its firewall accept everything on the devices whose names begin pyttcn"
                )

        if not self._device.has_answered:
            self._clock.call_later(_SECONDS_FOR_THE_KERNEL, check)
