"""Takes one RTP stream out of a capture file, to be replayed."""

from typing import IO, NamedTuple

from pyttcn.interpreter.plugin import DecodeError, SocketAddress, format_address
from pyttcn.stdlib.captures.packets.reader import PayloadReader
from pyttcn.stdlib.media.streams.sources import TELEPHONE_EVENT, TimedPacket
from pyttcn.stdlib.rtp import codec

MOST_PACKETS = 500_000
MOST_BYTES = 128 << 20
_MOST_LISTED = 8
_FIRST_DYNAMIC = 96


class _Captured(NamedTuple):
    number: int
    """The sequence number, which here does not wrap."""
    time: float
    payload_type: int
    payload: bytes
    marker: bool
    timestamp: int
    is_whole: bool


_Flow = tuple[SocketAddress, SocketAddress, int]


def read(file: IO[bytes], index: int = 0) -> list[TimedPacket]:
    """Streams count from 0, in the order of their first packets. Raises `DecodeError`."""
    # Other datagrams may look like RTP, but two of them are not numbered in sequence.
    streams = [
        (flow, packets)
        for flow, packets in _flows(file).items()
        if {each.number + 1 for each in packets} & {each.number for each in packets}
    ]
    if not streams:
        raise DecodeError("it has no RTP stream")
    if not 0 <= index < len(streams):
        listed = ", ".join(
            f"{at} from {format_address(flow[0])} to {format_address(flow[1])}"
            for at, (flow, _) in enumerate(streams[:_MOST_LISTED])
        )
        raise DecodeError(f"it has no RTP stream {index}, only {listed}")
    return _timed(streams[index][1])


def _flows(file: IO[bytes]) -> dict[_Flow, list[_Captured]]:
    flows: dict[_Flow, list[_Captured]] = {}
    count = size = 0
    for each in PayloadReader(file, warn=lambda _: None):
        if each.transport != "UDP" or codec.is_rtcp(each.data):
            continue
        try:
            packet = codec.decode(each.data)
        except DecodeError:
            continue
        count, size = count + 1, size + len(each.data)
        if count > MOST_PACKETS or size > MOST_BYTES:
            raise DecodeError(
                f"its RTP exceeds the limit of {MOST_PACKETS} packets or {MOST_BYTES} bytes"
            )
        packets = flows.setdefault((each.source, each.destination, packet["ssrc"]), [])
        number = packet["sequenceNumber"]
        if packets:
            number = packets[-1].number + (number - packets[-1].number + 0x8000 & 0xFFFF) - 0x8000
        fields = packet["payloadType"], packet["payload"], packet["marker"], packet["timestamp"]
        packets.append(_Captured(number, each.time, *fields, not each.missing))
    return flows


def _timed(packets: list[_Captured]) -> list[TimedPacket]:
    if not all(each.is_whole for each in packets):
        raise DecodeError("its RTP packets were cut short when they were captured")
    # Only SDP tells what a dynamic payload type means, but no codec has only 4-byte frames.
    codecs = {e.payload_type for e in packets if len(e.payload) != 4} | {*range(_FIRST_DYNAMIC)}
    unique: dict[tuple[int, int, int], _Captured] = {}
    for at, each in enumerate(packets):
        # Some senders repeat the end of a digit under one number.
        copy = 0 if each.payload_type in codecs else at
        unique.setdefault((each.number, each.timestamp, copy), each)
    times = sorted(each.time for each in unique.values())
    return [
        TimedPacket(
            round((time - times[0]) * 1000),
            each.payload_type if each.payload_type in codecs else TELEPHONE_EVENT,
            each.payload,
            bool(each.marker),
            each.timestamp,
        )
        for time, (_, each) in zip(times, sorted(unique.items()), strict=True)
    ]
