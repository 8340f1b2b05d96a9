"""Real UDP sockets. They are not connected, so ICMP errors come from Linux's error queue."""

import errno
import os
import socket
import struct
import sys
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.contract import DatagramSocket, SocketAddress
from pyttcn.interpreter.network.loop import Loop

_IP_RECVERR, _IPV6_RECVERR = 11, 25
_BUFFER_BYTES = 4 << 20
_MOST_UNSENT = 4096
"""Datagrams that wait for room in the system's buffer."""
_BATCH = 256
"""Datagrams read in one go, so that a flood cannot starve timers and components."""

_ICMP_CAUSES = {
    errno.ECONNREFUSED: "port unreachable (ICMP)",
    errno.EHOSTUNREACH: "host unreachable (ICMP)",
    errno.ENETUNREACH: "network unreachable (ICMP)",
}


class UdpSocket(DatagramSocket):
    def __init__(
        self,
        loop: Loop,
        bound: socket.socket,
        received: Callable[[bytes, SocketAddress], object],
        failed: Callable[[SocketAddress, str], object],
    ) -> None:
        self.local = bound.getsockname()[:2]
        self._loop = loop
        self._socket = bound
        self._received = received
        self._failed = failed
        self._unsent: deque[tuple[bytes, SocketAddress]] = deque()
        self._closed = False
        with suppress(OSError):
            bound.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER_BYTES)
        if sys.platform == "linux":
            if bound.family == socket.AF_INET6:
                bound.setsockopt(socket.IPPROTO_IPV6, _IPV6_RECVERR, 1)
            else:
                bound.setsockopt(socket.IPPROTO_IP, _IP_RECVERR, 1)
        loop.add_reader(bound.fileno(), self._read)
        loop.open.add(self)

    def send(self, data: bytes, destination: SocketAddress) -> None:
        if self._closed:
            return
        if len(self._unsent) >= _MOST_UNSENT:
            self._report(destination, f"dropped: the limit of {_MOST_UNSENT} datagrams are unsent")
        elif self._unsent or not self._try_to_send(data, destination):
            if not self._unsent:
                self._loop.events.add_writer(self._socket.fileno(), self._flush)
            self._unsent.append((data, destination))

    def join_link(self, interface: str, group: str | None = None) -> None:
        if sys.platform != "linux":
            raise RunError("not supported: choosing a network interface, except on Linux")
        option = self._socket.setsockopt
        try:
            index = socket.if_nametoindex(interface)
            option(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, os.fsencode(interface))
            option(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
            if group is not None:
                request = socket.inet_pton(socket.AF_INET6, group) + struct.pack("@I", index)
                option(socket.IPPROTO_IPV6, socket.IPV6_JOIN_GROUP, request)
        except (OSError, ValueError) as error:
            cause = (getattr(error, "strerror", None) or str(error)).lower()
            raise RunError(f"cannot use the network interface {interface}: {cause}") from None

    def close(self) -> None:
        if not self._closed:
            self._flush()
            self._closed = True
            self._loop.open.discard(self)
            self._loop.remove_reader(self._socket.fileno())
            self._loop.events.remove_writer(self._socket.fileno())
            self._socket.close()

    def _try_to_send(self, data: bytes, destination: SocketAddress) -> bool:
        while True:
            try:
                self._socket.sendto(data, destination)
            except BlockingIOError:
                return False
            except OSError as error:
                # An earlier datagram's ICMP error fails this call, whatever its destination.
                if self._read_errors():
                    continue
                self._report(destination, (error.strerror or str(error)).lower())
            return True

    def _flush(self) -> None:
        while self._unsent and self._try_to_send(*self._unsent[0]):
            self._unsent.popleft()
        if not self._unsent:
            self._loop.events.remove_writer(self._socket.fileno())

    def _read(self) -> None:
        for count in range(_BATCH):
            try:
                data, source = self._socket.recvfrom(65535)
            except BlockingIOError:
                if count == 0:
                    self._read_errors()
                return
            except OSError:
                self._read_errors()
                return
            self._loop.tell(self._received, data, source[:2])
            if self._closed:
                return

    def _read_errors(self) -> bool:
        """Report the queued ICMP errors, and say whether there were any."""
        found = False
        while sys.platform == "linux":
            try:
                _, notes, _, destination = self._socket.recvmsg(1, 512, socket.MSG_ERRQUEUE)
            except OSError:
                break
            for _, _, note in notes:
                number, origin = struct.unpack_from("=IB", note)  # struct sock_extended_err
                if origin != 1 and destination:  # 1 is local: the send itself has raised it
                    found = True
                    cause = _ICMP_CAUSES.get(number) or f"{os.strerror(number).lower()} (ICMP)"
                    self._report(destination[:2], cause)
        return found

    def _report(self, destination: SocketAddress, cause: str) -> None:
        def tell() -> None:
            if not self._closed:
                self._loop.tell(self._failed, destination, cause)

        self._loop.events.call_soon(tell)
