"""RTP packets (RFC 3550 clause 5), and the codec plug-in for them and for RTCP."""

from typing import Any

from pyttcn.interpreter.plugin import Codec, DecodeError, PluginError, Type
from pyttcn.stdlib.rtp import rtcp
from pyttcn.stdlib.transport.octets import Reader, Record, pack, pack_number

_HEADER = {
    **{"version": 2, "isPadded": 1, "isExtended": 1, "CSRC count": 4, "marker": 1},
    **{"payloadType": 7, "sequenceNumber": 16, "timestamp": 32, "ssrc": 32},
}
_EXTENSION = {"profile": 16, "words": 16}
_STUN_COOKIE = bytes.fromhex("2112a442")


def is_stun(data: bytes) -> bool:
    """RFC 8489 clause 5. RFC 3489 had no cookie: its Binding messages are known by their type."""
    if len(data) < 20 or data[0] > 3 or int.from_bytes(data[2:4]) != len(data) - 20:
        return False
    return data[4:8] == _STUN_COOKIE or data[:2] in (b"\0\1", b"\1\1")


def is_rtcp(data: bytes) -> bool:
    """RFC 5761 clause 4."""
    return len(data) > 1 and 192 <= data[1] <= 223


def decode(data: bytes) -> Record:
    reader = Reader(data)
    packet = reader.fields(_HEADER, "the RTP header")
    if (version := packet.pop("version")) != 2:
        raise DecodeError(f"the RTP version is {version}, not 2")
    packet["csrcs"] = [reader.number(4, "a CSRC") for _ in range(packet.pop("CSRC count"))]
    if packet.pop("isExtended"):
        extension = reader.fields(_EXTENSION, "the header extension")
        extension["data"] = reader.take(4 * extension.pop("words"), "the header extension")
        packet["headerExtension"] = extension
    if packet.pop("isPadded"):
        packet["padding"] = rtcp.padding_of(data, reader.left)
    packet["payload"] = reader.take(reader.left - packet.get("padding", 0), "the payload")
    return packet


def encode(packet: Record) -> bytes:
    extension, padding = packet.get("headerExtension"), packet.get("padding")
    flags = {"version": 2, "isPadded": bool(padding), "isExtended": bool(extension)}
    data = pack({**packet, **flags, "CSRC count": len(packet["csrcs"])}, _HEADER)
    data += b"".join(pack_number(each, 4, "a CSRC") for each in packet["csrcs"])
    if extension:
        words = rtcp.words_in(extension["data"], "the header extension")
        data += pack({**extension, "words": words}, _EXTENSION) + extension["data"]
    return data + bytes(packet["payload"]) + (padding.to_bytes(padding) if padding else b"")


class RtpCodec(Codec):
    def encode(self, value: Any, of: Type) -> bytes:
        return encode(value) if _is_packet(of) else rtcp.encode(value)

    def decode(self, data: bytes, of: Type) -> tuple[Any, int]:
        return decode(data) if _is_packet(of) else rtcp.decode(data), len(data)


def _is_packet(of: Type) -> bool:
    if "csrcs" in of.fields:
        return True
    if of.kind == "record of" and "senderReport" in of.element.fields:
        return False
    raise PluginError(f"RTPCodec is for RtpPacket and RtcpCompound, not {of.short_name}")
