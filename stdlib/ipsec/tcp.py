"""The checks of a TCP segment that has come out of ESP. The kernel does the rest. No I/O."""

import struct

from pyttcn.interpreter.plugin import DecodeError, SocketAddress
from pyttcn.stdlib.ipsec.udp import check_ports, sum_with_hosts

PROTOCOL = 6
_LEAST_HEADER = 20
_LARGEST = 65535 - 20


def check(segment: bytes, source: SocketAddress, destination: SocketAddress) -> None:
    """`DecodeError` unless it is whole, and goes between these ports."""
    if not _LEAST_HEADER <= len(segment) <= _LARGEST:
        raise DecodeError(f"no TCP segment has {len(segment)} octets")
    if not _LEAST_HEADER <= (header := 4 * (segment[12] >> 4)) <= len(segment):
        raise DecodeError(f"its TCP header claims {header} of {len(segment)} octets")
    if sum_with_hosts(segment, PROTOCOL, source, destination):
        raise DecodeError("its TCP checksum is wrong")
    check_ports(struct.unpack_from("!HH", segment), source, destination)
