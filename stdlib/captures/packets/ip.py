"""Goes through IPv4, IPv6 and the tunnels in them, down to UDP, TCP and SCTP."""

import struct
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from ipaddress import ip_address

import dpkt
from dpkt import ip

from pyttcn.stdlib.captures.packets import exports, limits, tunnels
from pyttcn.stdlib.captures.packets.fragments import Datagram, Fragments
from pyttcn.stdlib.captures.packets.links import OtherProtocolError
from pyttcn.stdlib.captures.packets.payload import Payload
from pyttcn.stdlib.captures.packets.tcp import Streams

UNREADABLE = (OtherProtocolError, IndexError, struct.error, dpkt.Error)

_unpack_ipv4 = struct.Struct("!BxHHHxB2x4s4s").unpack_from
_unpack_ipv6 = struct.Struct("!4xHBx16s16s").unpack_from
_unpack_udp = struct.Struct("!HHH2x").unpack_from
_EXTENSIONS = (ip.IP_PROTO_HOPOPTS, ip.IP_PROTO_ROUTING, ip.IP_PROTO_DSTOPTS)
_NAMES = {1: "ICMP", 2: "IGMP", 58: "ICMPv6", 89: "OSPF", 103: "PIM", 112: "VRRP"}
_FIRST_CHUNK, _LAST_CHUNK = 2, 1


@lru_cache(maxsize=4096)
def _host(packed: bytes) -> str:
    return str(ip_address(packed))


class IpLayer:
    """`packet` and `close` append to `found`, which the caller empties."""

    def __init__(self) -> None:
        self.found: list[Payload] = []
        self.skipped: Counter[str] = Counter()
        self._fragments = Fragments()
        self._streams = Streams()
        self._chunks: dict[object, bytes] = {}

    def skip(self, error: Exception) -> None:
        is_named = isinstance(error, OtherProtocolError) and len(self.skipped) < 100
        self.skipped[str(error) if is_named else "damaged or cut-off packets"] += 1

    def packet(self, frame: int, time: float, packet: bytes, depth: int = 0) -> None:
        version = packet[0] >> 4
        if version == 4:
            first, size, identity, place, protocol, source, destination = _unpack_ipv4(packet)
            size = size or len(packet)  # A network card that cuts the segments fills it in.
            data, missing = packet[(first & 15) * 4 : size], max(size - len(packet), 0)
            datagram = Datagram(frame, time, source, destination, protocol, data, missing)
            if place & 0x3FFF:
                offset, more = (place & 0x1FFF) * 8, bool(place & 0x2000)
                self._each(self._fragments.add(datagram, identity, offset, more), depth)
                return
        elif version == 6:
            size, protocol, source, destination = _unpack_ipv6(packet)
            size = size + 40 if size else len(packet)
            data, missing = packet[40:size], max(size - len(packet), 0)
            datagram = Datagram(frame, time, source, destination, protocol, data, missing)
        else:
            raise OtherProtocolError("frames with no IP")
        self._carried(datagram, depth)

    def close(self) -> None:
        self._each(self._fragments.close(), 0)
        self.found += self._streams.close()

    def _each(self, datagrams: Iterator[Datagram], depth: int) -> None:
        for each in list(datagrams):
            try:
                self._carried(each, depth + 1)
            except UNREADABLE as error:
                self.skip(error)

    def _carried(self, it: Datagram, depth: int) -> None:
        if depth > 2 * limits.TUNNEL_DEPTH:  # A tunnel may have an extension header too.
            raise OtherProtocolError("too many nested tunnels")
        protocol, data = it.protocol, it.data
        if protocol == ip.IP_PROTO_UDP:
            self._udp(it, depth)
        elif protocol == ip.IP_PROTO_TCP:
            self._tcp(it)
        elif protocol == ip.IP_PROTO_SCTP:
            self._sctp(it)
        elif protocol in (ip.IP_PROTO_IPIP, ip.IP_PROTO_IP6):
            self.packet(it.frame, it.time, data, depth + 2)
        elif protocol == ip.IP_PROTO_GRE:
            self.packet(it.frame, it.time, tunnels.gre(data), depth + 2)
        elif protocol == ip.IP_PROTO_FRAGMENT:
            inner, place, identity = struct.unpack_from("!BxHI", data)
            part = it._replace(protocol=inner, data=data[8:])
            self._each(self._fragments.add(part, identity, place & ~7, bool(place & 1)), depth)
        else:
            if protocol == ip.IP_PROTO_ESP:
                protocol, data = tunnels.esp(data)
            elif protocol == ip.IP_PROTO_AH:
                protocol, data = data[0], data[(data[1] + 2) * 4 :]
            elif protocol in _EXTENSIONS:
                protocol, data = data[0], data[(data[1] + 1) * 8 :]
            else:
                raise OtherProtocolError(_NAMES.get(protocol, f"IP protocol {protocol}"))
            self._carried(it._replace(protocol=protocol, data=data), depth + 1)

    def _udp(self, it: Datagram, depth: int) -> None:
        frame, time, source, destination, _, data, missing = it
        port, to_port, size = _unpack_udp(data)
        if missing:
            missing = max(size - len(data), 0)
        data = data[8:size] if size >= 8 else data[8:]
        if port in tunnels.UDP_PORTS or to_port in tunnels.UDP_PORTS:
            if packet := tunnels.in_udp(port, to_port, data, missing):
                self.packet(frame, time, packet, depth + 2)
                return
        elif port == tunnels.ESP_PORT or to_port == tunnels.ESP_PORT:
            try:
                protocol, inside = tunnels.esp(data)
            except OtherProtocolError:
                pass  # IKE, a cipher, or another use of the port
            else:
                self._carried(it._replace(protocol=protocol, data=inside), depth + 1)
                return
        ends = (_host(source), port), (_host(destination), to_port)
        payload = Payload(frame, time, "UDP", *ends, data, missing)
        self.found.append(exports.hep(payload) if data.startswith(b"HEP3") else payload)

    def _tcp(self, it: Datagram) -> None:
        tcp = dpkt.tcp.TCP(it.data)
        if not tcp.flags & dpkt.tcp.TH_RST:
            ends = (_host(it.source), tcp.sport), (_host(it.destination), tcp.dport)
            missing = max(it.missing + min(len(it.data) - tcp.off * 4, 0), 0)
            segment = Payload(it.frame, it.time, "TCP", *ends, tcp.data, missing)
            self.found += self._streams.add(segment, tcp.seq, bool(tcp.flags & dpkt.tcp.TH_SYN))

    def _sctp(self, it: Datagram) -> None:
        """The pieces of a message are joined in the order of the capture."""
        sctp = dpkt.sctp.SCTP(it.data)
        ends = (_host(it.source), sctp.sport), (_host(it.destination), sctp.dport)
        chunks = [each for each in sctp.chunks if each.type == dpkt.sctp.DATA]
        if not chunks:
            raise OtherProtocolError("SCTP control")
        for chunk in chunks:
            earlier = self._chunks.pop(ends, None)
            if chunk.flags & _FIRST_CHUNK:
                earlier = b""
            if earlier is None:
                continue
            data = earlier + chunk.data[12:]
            if chunk.flags & _LAST_CHUNK:
                self.found.append(Payload(it.frame, it.time, "SCTP", *ends, data))
            elif len(data) <= 0xFFFF and len(self._chunks) < limits.FRAGMENTED_DATAGRAMS:
                self._chunks[ends] = data
