"""Builds packets and capture files, byte by byte."""

from ipaddress import ip_address
from struct import pack

A, B = ("192.0.2.1", 5060), ("192.0.2.2", 5060)
A6, B6 = ("2001:db8::1", 5060), ("2001:db8::2", 5060)
ETHERNET, RAW = 1, 101
START = 1_700_000_000


def ip(protocol, data, source=A, destination=B, place=0, identity=7):
    ends = ip_address(source[0]).packed + ip_address(destination[0]).packed
    if len(ends) == 32:
        return pack("!IHBB", 6 << 28, len(data), protocol, 64) + ends + data
    return (
        pack("!BBHHHBBH", 0x45, 0, 20 + len(data), identity, place, 64, protocol, 0) + ends + data
    )


def udp_header(data, source=A, destination=B):
    return pack("!HHHH", source[1], destination[1], 8 + len(data), 0) + data


def udp(data, source=A, destination=B):
    return ip(17, udp_header(data, source, destination), source, destination)


def tcp_header(data, number, source=A, destination=B, flags=0x18):
    fields = source[1], destination[1], number % 2**32, 0, 0x50, flags, 1000, 0, 0
    return pack("!HHIIBBHHH", *fields) + data


def tcp(data, number, source=A, destination=B, flags=0x18):
    return ip(6, tcp_header(data, number, source, destination, flags), source, destination)


def syn(number, source=A, destination=B):
    return tcp(b"", number, source, destination, flags=2)


def fragments(data, size, source=A, destination=B, identity=7):
    """Of a UDP datagram."""
    whole = udp_header(data, source, destination)
    found = []
    for at in range(0, len(whole), size):
        more, part = at + size < len(whole), whole[at : at + size]
        if ":" in source[0]:
            found.append(ip(44, pack("!BxHI", 17, at | more, identity) + part, source, destination))
        else:
            found.append(ip(17, part, source, destination, more << 13 | at // 8, identity))
    return found


def esp(protocol, data, icv=12):
    padding = -(len(data) + 2) % 4
    trailer = bytes([*range(1, padding + 1), padding, protocol])
    return pack("!II", 4096, 1) + data + trailer + b"\xee" * icv


def ethernet(packet, kind=None):
    return bytes(12) + (kind or (b"\x86\xdd" if packet[0] >> 4 == 6 else b"\x08\x00")) + packet


def timed(frames):
    """A frame is its bytes, which come 10 ms after the last, or a time and its bytes."""
    time = -0.01
    for each in frames:
        time, frame = each if isinstance(each, tuple) else (time + 0.01, each)
        yield time, frame


def pcap(frames, link=RAW, order="<", units=10**6, snap=262_144):
    magic = 0xA1B2C3D4 if units == 10**6 else 0xA1B23C4D
    parts = [pack(order + "IHHiIII", magic, 2, 4, 0, 0, snap, link)]
    for time, frame in timed(frames):
        seconds, fraction = divmod(round(time * units), units)
        sizes = len(frame[:snap]), len(frame)
        parts.append(pack(order + "IIII", START + seconds, fraction, *sizes) + frame[:snap])
    return b"".join(parts)


def block(kind, body, order="<"):
    body += bytes(-len(body) % 4)
    size = pack(order + "I", len(body) + 12)
    return pack(order + "I", kind) + size + body + size


def pcapng(interfaces, frames, order="<"):
    """An interface is a link type and its decimal places. A frame starts with its interface."""
    parts = [block(0x0A0D0D0A, pack(order + "IHHq", 0x1A2B3C4D, 1, 0, -1), order)]
    for link, places in interfaces:
        options = pack(order + "HH4sHHB3xI", 2, 3, b"eth", 9, 1, places, 0)
        parts.append(block(1, pack(order + "HxxI", link, 0) + options, order))
    for index, time, frame in frames:
        units = 10 ** interfaces[index][1]
        stamp = divmod(START * units + round(time * units), 2**32)
        header = pack(order + "IIIII", index, *stamp, len(frame), len(frame))
        parts.append(block(6, header + frame, order))
    return b"".join(parts)
