"""The UDP header inside ESP (RFC 768; RFC 8200 clause 8.1 for IPv6). No I/O."""

import struct
from ipaddress import ip_address

from pyttcn.interpreter.plugin import DecodeError, SocketAddress

PROTOCOL = 17
_HEADER = struct.Struct("!HHHH")


def wrap(data: bytes, source: SocketAddress, destination: SocketAddress) -> bytes:
    fields = source[1], destination[1], _HEADER.size + len(data)
    checksum = 0xFFFF - sum_with_hosts(
        _HEADER.pack(*fields, 0) + data, PROTOCOL, source, destination
    )
    return _HEADER.pack(*fields, checksum) + data


def unwrap(datagram: bytes, source: SocketAddress, destination: SocketAddress) -> bytes:
    """The data, if it goes between these ports. Else `DecodeError`."""
    if len(datagram) < _HEADER.size:
        raise DecodeError("it holds less than a UDP header")
    source_port, destination_port, length, checksum = _HEADER.unpack_from(datagram)
    if not _HEADER.size <= length <= len(datagram):
        raise DecodeError(f"its UDP length is {length}, in {len(datagram)} octets")
    datagram = datagram[:length]  # More is padding that hides the length (RFC 4303 clause 2.7).
    if (checksum or ":" in source[0]) and sum_with_hosts(datagram, PROTOCOL, source, destination):
        raise DecodeError("its UDP checksum is wrong")
    check_ports((source_port, destination_port), source, destination)
    return datagram[_HEADER.size :]


def check_ports(ports: tuple[int, ...], source: SocketAddress, destination: SocketAddress) -> None:
    """RFC 4301 clause 5.2."""
    if ports != (source[1], destination[1]):
        raise DecodeError(
            f"it goes from port {ports[0]} to {ports[1]}, "
            f"but its association is from {source[1]} to {destination[1]}"
        )


def sum_with_hosts(
    octets: bytes, protocol: int, source: SocketAddress, destination: SocketAddress
) -> int:
    """The one's complement sum of 16-bit words is their value modulo 0xFFFF (RFC 1071)."""
    hosts = ip_address(source[0]).packed + ip_address(destination[0]).packed
    words = hosts + octets + bytes(len(octets) % 2)
    return (int.from_bytes(words) + protocol + len(octets)) % 0xFFFF
