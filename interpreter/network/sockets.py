"""The network of real sockets."""

import asyncio
import errno
import os
import socket
import ssl
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.clock import Clock
from pyttcn.interpreter.network.contract import (
    DatagramSocket,
    Listener,
    Network,
    NoRouteError,
    PortInUseError,
    RawSocket,
    SocketAddress,
    Stream,
    StreamReceiver,
    TcpTunnel,
    Tls,
    format_address,
)
from pyttcn.interpreter.network.loop import Loop
from pyttcn.interpreter.network.raw import IpSocket
from pyttcn.interpreter.network.tcp import StreamLimits, TcpListener, TcpStream, describe_error
from pyttcn.interpreter.network.tls import make_context
from pyttcn.interpreter.network.udp import UdpSocket

if TYPE_CHECKING:
    from pyttcn.interpreter.network.tun import TunDevice

_SECONDS_TO_DRAIN = 1.0


class SocketNetwork(Network):
    def __init__(self, clock: Clock) -> None:
        self._loop = Loop()
        self._clock = clock
        self._limits = StreamLimits()
        self._device: TunDevice | None = None
        self._tunnels: list[TcpTunnel] = []
        self._contexts: dict[tuple[Tls, bool], ssl.SSLContext] = {}
        self._look_ups: dict[str, list[Callable[[list[str], str], object]]] = {}

    def bind(
        self,
        local: SocketAddress,
        received: Callable[[bytes, SocketAddress], object],
        failed: Callable[[SocketAddress, str], object],
    ) -> DatagramSocket:
        return UdpSocket(self._loop, _open("UDP", local), received, failed)

    def bind_raw(
        self, host: str, protocol: int, received: Callable[[bytes, str], object]
    ) -> RawSocket:
        return IpSocket(self._loop, host, protocol, received)

    def listen(
        self,
        local: SocketAddress,
        accepted: Callable[[Stream], StreamReceiver],
        tls: Tls | None = None,
    ) -> Listener:
        if tls is not None and not tls.certificate:
            raise RunError(f"listening for TLS at {format_address(local)} needs a certificate")
        context = self._context(tls, server=True)
        listening = _open("TCP", local, listen=True)
        return TcpListener(self._loop, self._limits, listening, accepted, context)

    def connect(
        self,
        local: SocketAddress,
        remote: SocketAddress,
        receiver: StreamReceiver,
        tls: Tls | None = None,
    ) -> Stream:
        context = self._context(tls, server=False)
        stream = TcpStream(self._loop, self._limits, _open("TCP", local), remote)
        stream.receiver = receiver
        stream.start(context, (tls.server_name if tls else None) or remote[0])
        return stream

    def tunnel_tcp(
        self,
        ends: tuple[SocketAddress, SocketAddress],
        send: Callable[[bytes], object],
        accepted: Callable[[Stream], StreamReceiver],
    ) -> TcpTunnel:
        from pyttcn.interpreter.network.tun import TunDevice
        from pyttcn.interpreter.network.tunnelled_tcp import KernelTunnel

        self._device = device = self._device or TunDevice(self._loop)
        tunnel = KernelTunnel(self._loop, self._clock, self._limits, device, ends, send, accepted)
        self._tunnels.append(tunnel)
        return tunnel

    def resolve(self, host: str) -> list[str]:
        try:
            found = socket.getaddrinfo(host, None, type=socket.SOCK_DGRAM)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or "not a host name"
            raise RunError(f"cannot resolve {host}: {cause.lower()}") from None
        return list(dict.fromkeys(str(entry[4][0]) for entry in found))

    def look_up(self, host: str, done: Callable[[list[str], str], object]) -> None:
        if host not in self._look_ups:
            self._look_ups[host] = []
            # A daemon, since nothing can interrupt the resolver and the run must be free to end.
            threading.Thread(target=self._resolve_aside, args=(host,), daemon=True).start()
        self._look_ups[host].append(done)

    def _resolve_aside(self, host: str) -> None:
        outcome = self._try_to_resolve(host)

        def tell() -> None:
            for done in self._look_ups.pop(host, ()):
                self._loop.tell(done, *outcome)

        with suppress(RuntimeError):  # The test case is over.
            self._loop.events.call_soon_threadsafe(tell)

    def source_for(self, host: str) -> str:
        try:
            with socket.socket(_family(host), socket.SOCK_DGRAM) as probe:
                probe.connect((host, 9))  # this only consults the routing table
                return str(probe.getsockname()[0])
        except OSError as error:
            raise NoRouteError(host, describe_error(error)) from None

    @property
    def can_wake(self) -> bool:
        return bool(self._loop.open or self._look_ups)

    def wait(self, seconds: float | None) -> None:
        self._loop.run(seconds)

    def close(self) -> None:
        loop = self._loop
        if loop.events.is_closed():
            return
        self._look_ups.clear()
        for tunnel in self._tunnels:  # First, since their last segments need other sockets.
            with suppress(RunError):
                tunnel.close()
        for thing in list(loop.open):
            thing.close()
        deadline = time.monotonic() + _SECONDS_TO_DRAIN
        while self._has_unsent() and time.monotonic() < deadline:
            loop.run(0.002)
        for task in asyncio.all_tasks(loop.events):
            task.cancel()
        for transport in list(loop.draining):
            transport.abort()
        for _ in range(5):  # asyncio frees a TLS socket through a short chain of callbacks
            loop.run(0)
        loop.events.close()

    def _has_unsent(self) -> bool:
        return bool(asyncio.all_tasks(self._loop.events)) or any(
            transport.get_write_buffer_size() for transport in self._loop.draining
        )

    def _context(self, tls: Tls | None, *, server: bool) -> ssl.SSLContext | None:
        if tls is None:
            return None
        key = (tls._replace(server_name=None), server)
        if key not in self._contexts:
            self._contexts[key] = make_context(tls, server=server)
        return self._contexts[key]


def _family(host: str) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in host else socket.AF_INET


def _open(transport: str, local: SocketAddress, *, listen: bool = False) -> socket.socket:
    opened = None
    try:
        if transport == "UDP":
            opened = socket.socket(_family(local[0]), socket.SOCK_DGRAM)
        else:
            opened = socket.socket(_family(local[0]), socket.SOCK_STREAM, socket.IPPROTO_TCP)
            if local[1] and os.name == "posix":  # the last test case's streams may be in TIME-WAIT
                opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if opened.family == socket.AF_INET6:
            opened.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        opened.setblocking(False)
        opened.bind(local)
        if listen:
            opened.listen(socket.SOMAXCONN)
    except OSError as error:
        if opened is not None:
            opened.close()
        if error.errno == errno.EADDRINUSE:
            raise PortInUseError(transport, local) from None
        cause = describe_error(error)
        if error.errno == errno.EADDRNOTAVAIL:
            cause = "this machine has no such address"
        raise RunError(f"cannot open {transport} {format_address(local)}: {cause}") from None
    return opened
