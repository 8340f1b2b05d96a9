"""Compound RTCP packets (RFC 3550 clause 6). A lone packet is allowed, as in RFC 5506."""

from typing import Any

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.transport.octets import Reader, Record, chosen, pack, pack_counted, pack_number

_HEADER = {"version": 2, "isPadded": 1, "count": 5, "packetType": 8, "words": 16}
_KINDS = {200: "senderReport", 201: "receiverReport", 202: "sourceDescription", 203: "goodbye"}
_NUMBERS = {kind: number for number, kind in _KINDS.items()}
_LABELS = {200: "SR", 201: "RR", 202: "SDES", 203: "BYE", 204: "APP", 207: "XR"}
_REPORTS = {
    "senderReport": dict.fromkeys(
        ("ssrc", "ntpSeconds", "ntpFraction", "rtpTimestamp", "packetCount", "octetCount"), 32
    ),
    "receiverReport": {"ssrc": 32},
}
_BLOCK = {
    **{"ssrc": 32, "fractionLost": 8, "packetsLost": 24, "highestSequenceNumber": 32},
    **{"jitter": 32, "lastReport": 32, "delaySinceLastReport": 32},
}


def decode(data: bytes) -> list[Record]:
    reader = Reader(data)
    return [_read_packet(reader, data), *reader.each(lambda _: _read_packet(reader, data))]


def encode(compound: list[Record]) -> bytes:
    return b"".join(_write_packet(*chosen(packet)) for packet in compound)


def label(compound: list[Record]) -> str:
    numbers = [_NUMBERS.get(kind) or value["packetType"] for kind, value in map(chosen, compound)]
    return "RTCP " + " ".join(_LABELS.get(number, str(number)) for number in numbers)


def padding_of(packet: bytes, room: int) -> int:
    if not 0 < packet[-1] <= room:
        raise DecodeError(f"the padding count is {packet[-1]}, with {room} octets after the header")
    return packet[-1]


def words_in(data: bytes, what: str) -> int:
    if len(data) % 4:
        raise PluginError(f"cannot encode {what}: {len(data)} octets are not whole 32-bit words")
    return len(data) // 4


def _read_packet(reader: Reader, data: bytes) -> Record:
    header = reader.fields(_HEADER, "an RTCP header")
    if header["version"] != 2:
        raise DecodeError(f"the RTCP version is {header['version']}, not 2")
    kind, count = _KINDS.get(header["packetType"], "other"), header["count"]
    what = f"the RTCP packet of type {header['packetType']}"
    body = reader.part(4 * header["words"], what)
    if header["isPadded"]:
        padding = padding_of(data[: reader.used], body.left)
        if padding % 4:
            raise DecodeError(f"the padding of {what} is not whole 32-bit words")
        body = body.part(body.left - padding, what)
    if kind == "other":
        return {kind: {"packetType": header["packetType"], "subtype": count, "data": body.rest()}}
    if kind == "sourceDescription":
        chunks = [_read_chunk(body) for _ in range(count)]
        body.finish(what)
        return {kind: chunks}
    value: Record
    if kind == "goodbye":
        value = {"sources": [body.number(4, "a source") for _ in range(count)]}
        if body.left:
            value["reason"] = _read_text(body, "the reason")
            body.take(-body.used % 4, "the padding")
        body.finish(what)
    else:
        value = body.fields(_REPORTS[kind], "the report")
        value["blocks"] = [_read_block(body) for _ in range(count)]
        if body.left:
            value["profileExtension"] = body.rest()
    return {kind: value}


def _read_block(reader: Reader) -> Record:
    block = reader.fields(_BLOCK, "a report block")
    return {**block, "packetsLost": (block["packetsLost"] ^ 1 << 23) - (1 << 23)}


def _read_chunk(reader: Reader) -> Record:
    ssrc, items = reader.number(4, "an SDES chunk"), []
    while item_type := reader.number(1, "an SDES item"):
        items.append({"itemType": item_type, "text": _read_text(reader, "an SDES item")})
    reader.take(-reader.used % 4, "the padding of an SDES chunk")
    return {"ssrc": ssrc, "items": items}


def _read_text(reader: Reader, what: str) -> str:
    return reader.counted(what).rest().decode("utf-8", "surrogateescape")


def _write_packet(kind: str, value: Any) -> bytes:
    if kind == "other":
        count, body = value["subtype"], value["data"]
    elif kind == "sourceDescription":
        count, body = len(value), b"".join(map(_write_chunk, value))
    elif kind == "goodbye":
        count = len(value["sources"])
        body = b"".join(pack_number(each, 4, "a source") for each in value["sources"])
        if "reason" in value:
            body = _aligned(body + _write_text(value["reason"], "the reason"))
    else:
        count, body = len(value["blocks"]), pack(value, _REPORTS[kind])
        for block in value["blocks"]:
            body += pack({**block, "packetsLost": block["packetsLost"] % (1 << 24)}, _BLOCK)
        body += value.get("profileExtension", b"")
    header = {"version": 2, "isPadded": False, "count": count, "words": words_in(body, kind)}
    number = _NUMBERS.get(kind) or value["packetType"]
    return pack({**header, "packetType": number}, _HEADER) + bytes(body)


def _write_chunk(chunk: Record) -> bytes:
    data = pack(chunk, {"ssrc": 32})
    for item in chunk["items"]:
        data += pack(item, {"itemType": 8}) + _write_text(item["text"], "an SDES item")
    return _aligned(data + b"\0")


def _write_text(text: str, what: str) -> bytes:
    try:
        return pack_counted(text.encode("utf-8", "surrogateescape"), what)
    except UnicodeError:
        raise PluginError(f"cannot encode {what}: it has no form in UTF-8") from None


def _aligned(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)
