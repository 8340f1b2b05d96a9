"""Finds the IP packet in a frame. Link types are numbered as in tcpdump's list.

A function here raises `IndexError` or `struct.error` if the frame ends too soon.
"""

import struct
from collections.abc import Callable

import dpkt
from dpkt import ethernet as types

_VLAN_TAGS = (types.ETH_TYPE_8021Q, types.ETH_TYPE_8021AD, types.ETH_TYPE_QINQ1, 0x9200)
_BRIDGED_ETHERNET, _ERSPAN_2, _ERSPAN_3, _PPP = 0x6558, 0x88BE, 0x22EB, 0x880B
_SNAP = b"\xaa\xaa\x03"
_NAMES = {types.ETH_TYPE_ARP: "ARP", 0x88CC: "LLDP", 0x888E: "EAPOL", 0x8863: "PPPoE discovery"}
_MOST_HEADERS = 16


class OtherProtocolError(Exception):
    """The frame holds something that is not read. Its text names that, in a word or two."""


def ip_packet(link: int, frame: bytes) -> bytes:
    read = _LINKS.get(link)
    if read is None:
        names = (name for name, value in vars(dpkt.pcap).items() if value == link)
        name = next((f" ({each[4:]})" for each in names if each.startswith("DLT_")), "")
        raise OtherProtocolError(f"link type {link}{name}, which is not supported")
    return read(frame)


def ethernet(frame: bytes) -> bytes:
    return by_ether_type(frame[12] << 8 | frame[13], frame, 14)


def by_ether_type(kind: int, frame: bytes, at: int) -> bytes:
    for _ in range(_MOST_HEADERS):
        if kind == types.ETH_TYPE_IP or kind == types.ETH_TYPE_IP6:
            return frame[at:]
        if kind == types.ETH_TYPE_PPPoE:
            return ppp(frame[at + 6 :])
        if kind == _PPP:
            return ppp(frame[at:])
        if kind in _VLAN_TAGS:
            at += 4
        elif kind == _BRIDGED_ETHERNET:
            at += 14
        elif kind == _ERSPAN_2:
            at += 8 + 14
        elif kind == _ERSPAN_3:
            at += 12 + 8 * (frame[at + 11] & 1) + 14
        elif kind in (types.ETH_TYPE_MPLS, types.ETH_TYPE_MPLS_MCAST):
            at += 4
            if not frame[at - 2] & 1:  # Another label follows.
                continue
            if frame[at] >> 4 in (4, 6):
                return frame[at:]
            at += 4 + 14  # a pseudowire with its control word (RFC 4448)
        elif kind <= 1500 and frame.startswith(_SNAP, at):
            at += 8
        else:
            break
        kind = frame[at - 2] << 8 | frame[at - 1]
    raise OtherProtocolError(_NAMES.get(kind, "LLC" if kind <= 1500 else f"EtherType {kind:#06x}"))


def ppp(frame: bytes) -> bytes:
    """RFC 1661. The address, the control field and the protocol's first byte may be left out."""
    frame = frame.removeprefix(b"\xff\x03").removeprefix(b"\0")
    if frame[0] not in (dpkt.ppp.PPP_IP, dpkt.ppp.PPP_IP6):
        raise OtherProtocolError("PPP control")
    return frame[1:]


def _typed(type_at: int, size: int) -> Callable[[bytes], bytes]:
    return lambda frame: by_ether_type(frame[type_at] << 8 | frame[type_at + 1], frame, size)


def _wireless(frame: bytes) -> bytes:
    is_data, has_qos = frame[0] & 0x4C == 0x08, frame[0] & 0x80
    if not is_data or frame[1] & 0x40:
        raise OtherProtocolError("encrypted Wi-Fi" if is_data else "Wi-Fi control")
    at = 30 if frame[1] & 3 == 3 else 24
    if has_qos:
        at += 6 if frame[1] & 0x80 else 2
    return by_ether_type(0, frame, frame.find(_SNAP, at, at + 5))  # Some drivers pad the header.


def _netfilter_log(frame: bytes) -> bytes:
    order = "<" if frame[7] == 0 else ">"
    at = 4
    while True:
        size, kind = struct.unpack_from(order + "HH", frame, at)
        if kind == 9:  # NFULA_PAYLOAD
            return frame[at + 4 : at + size]
        at += max(size + -size % 4, 4)


def _wrapped(link: int, frame: bytes) -> bytes:
    if link in (_PPI, *_PKTAP):
        raise OtherProtocolError("nested link headers")
    return ip_packet(link, frame)


def _little(data: bytes) -> int:
    return int.from_bytes(data, "little")


_PPI, _PKTAP = 192, (149, 258)
_LINKS: dict[int, Callable[[bytes], bytes]] = {
    1: ethernet,
    **dict.fromkeys((0, 108), lambda frame: frame[4:]),  # loopback
    **dict.fromkeys((12, 14, 101, 228, 229), lambda frame: frame),  # raw IP
    **dict.fromkeys((9, 50), ppp),
    51: lambda frame: ppp(frame[6:]),  # PPPoE
    104: _typed(2, 4),  # Cisco HDLC
    105: _wireless,
    109: lambda frame: frame[12:],  # IPsec on BSD
    113: _typed(14, 16),  # Linux cooked
    127: lambda frame: _wireless(frame[_little(frame[2:4]) :]),  # radiotap
    _PPI: lambda frame: _wrapped(_little(frame[4:8]), frame[_little(frame[2:4]) :]),
    239: _netfilter_log,
    **dict.fromkeys(_PKTAP, lambda f: _wrapped(_little(f[8:12]), f[_little(f[:4]) :])),  # macOS
    276: _typed(0, 20),  # Linux cooked, version 2
}
