"""Messages that a tool has wrapped together with their addresses."""

import struct
from ipaddress import ip_address

from pyttcn.stdlib.captures.packets.payload import Payload

EXPORTED_PDU = 252
"""The link type of Wireshark's "Export PDUs to File", which is how TLS gets saved in clear."""


def exported_pdu(number: int, time: float, frame: bytes) -> Payload:
    tags: dict[int, bytes] = {}
    at, tag = 0, -1
    while tag:
        tag, size = struct.unpack_from("!HH", frame, at)
        tags[tag] = frame[at + 4 : at + 4 + size]
        at += 4 + size
    source = _host(tags.get(20) or tags.get(22)), int.from_bytes(tags.get(25, b"")[-2:])
    destination = _host(tags.get(21) or tags.get(23)), int.from_bytes(tags.get(26, b"")[-2:])
    transport = {1: "SCTP", 2: "TCP"}.get(int.from_bytes(tags.get(24, b"")), "UDP")
    return Payload(number, time, transport, source, destination, frame[at:], is_framed=True)


def hep(outer: Payload) -> Payload:
    """HEP version 3, in which a server copies its messages to a collector such as Homer."""
    chunks: dict[int, bytes] = {}
    at = 6
    while at + 6 <= len(outer.data):
        vendor, kind, size = struct.unpack_from("!HHH", outer.data, at)
        if not vendor:
            chunks[kind] = outer.data[at + 6 : at + size]
        at += max(size, 6)
    if 15 not in chunks:
        return outer
    return outer._replace(
        transport="UDP" if chunks.get(2, b"\x11") == b"\x11" else "TCP",
        source=(_host(chunks.get(3) or chunks.get(5)), int.from_bytes(chunks.get(7, b"")[-2:])),
        destination=(
            _host(chunks.get(4) or chunks.get(6)),
            int.from_bytes(chunks.get(8, b"")[-2:]),
        ),
        data=chunks[15],
        is_framed=True,
    )


def _host(packed: bytes | None) -> str:
    return str(ip_address(packed)) if packed and len(packed) in (4, 16) else "0.0.0.0"
