"""Takes off the headers of tunnels. Each function gives what the tunnel carries."""

import struct
from collections.abc import Callable
from contextlib import suppress

from dpkt import ip

from pyttcn.stdlib.captures.packets import links

ESP_PORT = 4500
_ICV_SIZES = (12, 16, 24, 32)


def gre(data: bytes) -> bytes:
    """RFC 2784 and RFC 2890, and RFC 2637's variant for PPTP."""
    flags, kind = struct.unpack_from("!HH", data)
    at = 4 + 4 * sum(bool(flags & bit) for bit in (0xC000, 0x2000, 0x1000, 0x0080))
    if kind == 0x88BE and not flags & 0x1000:  # ERSPAN type I has no header of its own.
        return links.ethernet(data[at:])
    return links.by_ether_type(kind, data, at)


def esp(data: bytes) -> tuple[int, bytes]:
    """The protocol and the payload of ESP with no cipher, found as in RFC 5879 clause 8."""
    for icv in _ICV_SIZES:
        end = len(data) - icv - 2
        if end < 16:
            break
        padding, protocol = data[end], data[end + 1]
        is_counted = data[end - padding : end] == bytes(range(1, padding + 1))
        for start in (8, 16):  # GMAC has an IV (RFC 4543).
            inside = data[start : max(end - padding, 0)]
            if len(inside) >= 8 and _is_plausible(protocol, inside, is_counted):
                return protocol, inside
    raise links.OtherProtocolError("encrypted ESP")


def _is_plausible(protocol: int, inside: bytes, has_usual_padding: bool) -> bool:
    if protocol == ip.IP_PROTO_UDP:
        return int.from_bytes(inside[4:6]) == len(inside)
    if protocol == ip.IP_PROTO_TCP and has_usual_padding and len(inside) >= 20:
        return 20 <= inside[12] >> 2 <= len(inside) and inside[18:20] == b"\0\0"
    return protocol in (ip.IP_PROTO_IPIP, ip.IP_PROTO_IP6) and _stated_size(inside) == len(inside)


def _stated_size(packet: bytes) -> int:
    if packet[0] >> 4 == 6:
        return int.from_bytes(packet[4:6]) + 40
    return int.from_bytes(packet[2:4]) if 0x45 <= packet[0] <= 0x4F else -1


def in_udp(source_port: int, destination_port: int, data: bytes, missing: int) -> bytes | None:
    """The IP packet that a datagram carries. RTP may use these ports too, so it must fit."""
    read = UDP_PORTS.get(destination_port) or UDP_PORTS[source_port]
    with suppress(IndexError, struct.error, links.OtherProtocolError):
        packet = read(data)
        if packet and 20 <= _stated_size(packet) <= len(packet) + missing:
            return packet
    return None


def _gtp(data: bytes) -> bytes | None:
    """TS 29.281 clause 5."""
    if data[0] >> 4 != 3 or data[1] != 0xFF:
        return None
    at = 12 if data[0] & 7 else 8
    while data[0] & 4 and data[at - 1] and data[at]:
        at += 4 * data[at]
    return data[at:]


def _vxlan(data: bytes) -> bytes | None:
    return links.ethernet(data[8:]) if data[0] & 0xC8 in (0x08, 0x88) else None


def _geneve(data: bytes) -> bytes | None:
    if data[0] >> 6:
        return None
    return links.by_ether_type(int.from_bytes(data[2:4]), data, 8 + 4 * data[0])


def _l2tp(data: bytes) -> bytes | None:
    """RFC 2661 clause 3.1."""
    if data[0] & 0x80 or data[1] != 2:
        return None
    at = 6 + (2 if data[0] & 0x40 else 0) + (4 if data[0] & 0x08 else 0)
    if data[0] & 0x02:
        at += 2 + int.from_bytes(data[at : at + 2])
    return links.ppp(data[at:])


def _tzsp(data: bytes) -> bytes | None:
    """What MikroTik's routers send to a capturing host."""
    if data[0] != 1 or data[2:4] != b"\0\1":
        return None
    at = 4
    while data[at] != 1:  # the tag that ends the list
        at += 2 + data[at + 1] if data[at] else 1
    return links.ethernet(data[at + 1 :])


UDP_PORTS: dict[int, Callable[[bytes], bytes | None]] = {
    1701: _l2tp,
    2152: _gtp,
    4789: _vxlan,
    6081: _geneve,
    8472: _vxlan,
    37008: _tzsp,
}
