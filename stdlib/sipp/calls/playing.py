"""What `exec` plays to the address in the peer's SDP: a capture, DTMF digits or coded audio."""

import io
import re
import struct
from collections.abc import Iterator
from functools import lru_cache
from ipaddress import ip_address
from itertools import count

from pyttcn.interpreter.plugin import DecodeError, PluginError, SocketAddress
from pyttcn.stdlib.media.streams.telephone_events import DIGITS
from pyttcn.stdlib.sipp.calls.call import Call
from pyttcn.stdlib.sipp.calls.media import Player, Schedule
from pyttcn.stdlib.sipp.reading.keywords import to_text

_PACKETS = {0: (20, 160), 8: (20, 160), 9: (20, 160), 18: (20, 20), 98: (30, 50)}
"""The milliseconds and bytes of a packet, for each payload type that SIPp streams."""
_EVENT_TYPE = 96
_TICKS_IN_A_MILLISECOND = 8
_BEFORE_DIGITS = 400
"""Milliseconds."""


def play_capture(call: Call, file: str, kind: str) -> None:
    datagrams = call.context.series.content(to_text(call.context.text(file)), _datagrams)
    _start(call, "capture", kind, iter(datagrams))


def _datagrams(name: str, data: bytes) -> list[tuple[float, bytes]]:
    from pyttcn.stdlib.captures.packets.reader import PayloadReader

    try:
        payloads = PayloadReader(io.BytesIO(data), lambda warning: None)
        found = [each for each in payloads if each.transport == "UDP"]
    except DecodeError as error:
        raise PluginError(f"cannot play {name}: {error}") from None
    if not found:
        raise PluginError(f"cannot play {name}: it holds no UDP")
    return [(each.time - found[0].time, each.data) for each in found]


def play_digits(call: Call, order: str) -> None:
    digits, _, rest = to_text(call.context.text(order)).partition(",")
    length = _number(rest, 200)
    events = [DIGITS.index(each) for each in digits if each in DIGITS]
    source = call.context.environment.random.getrandbits(32)
    _start(
        call, "capture", "audio", _tones(events, length if 50 <= length <= 2000 else 200, source)
    )


def _tones(events: list[int], length: int, source: int) -> Schedule:
    """RFC 4733 clause 2.5.1: the duration grows, and the end is sent three times."""
    numbers = count(1)
    for position, event in enumerate(events, 1):
        start = _BEFORE_DIGITS + 2 * length * position
        moments = [(each, False) for each in range(0, length, 20)]
        for at, is_end in [*moments, *((length + each, True) for each in (1, 2, 3))]:
            ticks = min(at, length) * _TICKS_IN_A_MILLISECOND
            kind = _EVENT_TYPE | 0x80 * (at == 0)
            header = _header(kind, next(numbers), start * _TICKS_IN_A_MILLISECOND, source)
            yield (start + at) / 1000, header + struct.pack("!BBH", event, 10 | is_end << 7, ticks)


def stream(call: Call, order: str) -> None:
    file, loops, kind, *_ = [*to_text(call.context.text(order)).split(","), "", ""]
    if file in ("pause", "resume"):
        if player := call.players.get("stream"):
            player.is_muted = file == "pause"
        return
    payload_type = _number(kind, 8)
    if payload_type not in _PACKETS:
        raise PluginError(f"not supported: rtp_stream with the payload type {payload_type}")
    audio = call.context.series.content(file, _audio)
    source = call.context.environment.random.getrandbits(32)
    _start(call, "stream", "audio", _packets(audio, _number(loops, 1), payload_type, source))


def _audio(name: str, data: bytes) -> bytes:
    """Of a WAV file, only the samples."""
    start = data.find(b"data", 12) + 8 if data[:4] + data[8:12] == b"RIFFWAVE" else 0
    if not data[start:]:
        raise PluginError(f"cannot play {name}: it is empty")
    return data[start:]


def _packets(audio: bytes, loops: int, payload_type: int, source: int) -> Schedule:
    """Fewer loops than none go on for ever."""
    milliseconds, size = _PACKETS[payload_type]
    looped = audio + audio[:size] * (size // min(size, len(audio)) + 1)
    numbers: Iterator[int] = count() if loops < 0 else iter(range(-(-len(audio) * loops // size)))
    for number in numbers:
        at, ticks = number * size % len(audio), number * milliseconds * _TICKS_IN_A_MILLISECOND
        header = _header(payload_type, number, ticks, source)
        yield number * milliseconds / 1000, header + looped[at : at + size]


def _header(kind: int, number: int, ticks: int, source: int) -> bytes:
    return struct.pack("!BBHII", 0x80, kind, number % (1 << 16), ticks % (1 << 32), source)


def _number(text: str, usual: int) -> int:
    found = re.match(r"\s*-?[0-9]{1,9}", text)
    return int(found[0]) if found else usual


def _start(call: Call, player: str, kind: str, schedule: Schedule) -> None:
    """It takes the place of what that player was playing."""
    context, media = call.context, kind.encode()
    socket = call.board.media.socket(context.media_ports.get(media))

    def send(data: bytes) -> None:
        destination = _destination(call.peer_sdp, media)
        if destination and (":" in destination[0]) == (":" in socket.local[0]):
            socket.send(data, destination)

    if player in call.players:
        call.players[player].stop()
    call.players[player] = Player(context.environment.clock, schedule, send)


@lru_cache(maxsize=256)
def _destination(sdp: bytes, media: bytes) -> SocketAddress | None:
    """Like SIPp, it takes the first connection line. A name from a peer is never looked up."""
    host = re.search(rb"c=IN IP[46] ([0-9A-Fa-f:.]+)\s", sdp)
    port = re.search(rb"m=%s ([0-9]{1,5})\s" % re.escape(media), sdp)
    try:
        address = ip_address(host[1].decode() if host else "")
    except ValueError:
        return None
    is_usable = port and 0 < int(port[1]) <= 65535 and not address.is_unspecified
    return (str(address), int(port[1])) if port and is_usable else None
