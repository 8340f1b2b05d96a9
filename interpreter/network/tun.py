"""A TUN device of Linux, through which the kernel's TCP talks to one imaginary IPv4 host.

The device is not persistent. The kernel removes it, with its address and its route, when its
descriptor closes, however the process ends.
"""

import os
import socket
import struct
import sys
from collections.abc import Callable
from ipaddress import IPv4Address

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.contract import NotPermittedError
from pyttcn.interpreter.network.loop import Loop
from pyttcn.interpreter.network.tcp import describe_error

_MTU = 1200
"""With ESP and an IPv6 header around it, a segment still fits IPv6's least MTU of 1280."""
_FIRST_ADDRESS = IPv4Address("248.0.0.0")
"""Reserved (RFC 1112 clause 4), so it hides no real host."""
_IP_HEADER = struct.Struct("!BBHHHBBH4s4s")

_TUNSETIFF, _IFF_TUN_WITHOUT_PREFIX, _IFF_UP = 0x400454CA, 0x1001, 1
_SIOCSIFFLAGS, _SIOCSIFADDR, _SIOCSIFDSTADDR, _SIOCSIFMTU = 0x8914, 0x8916, 0x8918, 0x8922


def checksum(octets: bytes) -> bytes:
    """The one's complement sum of 16-bit words is their value modulo 0xFFFF (RFC 1071)."""
    return (-int.from_bytes(octets + bytes(len(octets) % 2)) % 0xFFFF).to_bytes(2)


class TunDevice:
    def __init__(self, loop: Loop) -> None:
        self.readers: dict[int, Callable[[bytes], object]] = {}
        """Who gets the TCP segments that the kernel sends, by their source port."""
        self.has_answered = False
        self._loop = loop
        self._descriptor = -1
        try:
            self._create()
        except OSError as error:
            if self._descriptor >= 0:
                os.close(self._descriptor)
            raise NotPermittedError(f"cannot make a TUN device: {describe_error(error)}") from None
        loop.events.add_reader(self._descriptor, loop.tell, self.read)
        loop.open.add(self)

    def _create(self) -> None:
        if sys.platform != "linux":
            raise OSError("this system is not Linux")
        from fcntl import ioctl

        self._descriptor = os.open("/dev/net/tun", os.O_RDWR | os.O_NONBLOCK)
        wanted = struct.pack("16sH22x", b"pyttcn%d", _IFF_TUN_WITHOUT_PREFIX)
        name = ioctl(self._descriptor, _TUNSETIFF, wanted)[:16]
        self.name = name.rstrip(b"\0").decode()
        # No other device has this index, so runs side by side get different addresses.
        self.near = _FIRST_ADDRESS + 2 * (socket.if_nametoindex(self.name) % (1 << 24))
        self.far = self.near + 1
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as control:
            for request, value in (
                (_SIOCSIFMTU, struct.pack("i", _MTU)),
                (_SIOCSIFADDR, struct.pack("H2x4s", socket.AF_INET, self.near.packed)),
                (_SIOCSIFDSTADDR, struct.pack("H2x4s", socket.AF_INET, self.far.packed)),
                (_SIOCSIFFLAGS, struct.pack("H", _IFF_UP)),
            ):
                ioctl(control, request, name + value.ljust(24, b"\0"))

    def write(self, segment: bytes) -> None:
        """Gives the kernel a TCP segment from the far address."""
        size, hosts = _IP_HEADER.size + len(segment), (self.far.packed, self.near.packed)
        header = _IP_HEADER.pack(0x45, 0, size, 0, 0, 64, socket.IPPROTO_TCP, 0, *hosts)
        try:
            os.write(self._descriptor, header[:10] + checksum(header) + header[12:] + segment)
        except OSError as error:
            raise RunError(f"cannot write to {self.name}: {describe_error(error)}") from None

    def read(self) -> None:
        """Hands on everything that the kernel has sent so far."""
        while self in self._loop.open:
            try:
                packet = os.read(self._descriptor, 65535)
            except BlockingIOError:
                return
            except OSError as error:
                self.close()
                raise RunError(f"cannot read from {self.name}: {describe_error(error)}") from None
            if packet[0] >> 4 == 4 and packet[9] == socket.IPPROTO_TCP:
                segment = packet[(packet[0] & 0x0F) * 4 :]
                if reader := self.readers.get(int.from_bytes(segment[:2])):
                    self.has_answered = True
                    reader(segment)

    def close(self) -> None:
        if self in self._loop.open:
            self._loop.open.discard(self)
            self._loop.events.remove_reader(self._descriptor)
            os.close(self._descriptor)
