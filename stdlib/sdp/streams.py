"""What the streams of a description say, and which of them an offer and its answer agree on."""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.sdp import codec
from pyttcn.stdlib.sdp.attributes import Record

SEND, RECEIVE = 1, 2
SENDRECV = SEND | RECEIVE
DIRECTIONS = {"inactive": 0, "sendonly": SEND, "recvonly": RECEIVE, "sendrecv": SENDRECV}
NO_HOSTS = ("0.0.0.0", "::")  # RFC 3264 clause 8.4
DTMF = "telephone-event"
DYNAMIC_NUMBERS = tuple(map(str, range(96, 128)))

_AUXILIARY = frozenset({DTMF, "tone", "cn", "red", "rtx", "ulpfec", "flexfec", "parityfec"})
"""Formats that only accompany a codec."""
_LONGEST_CACHED = 4096


class Format(NamedTuple):
    name: str
    """In lower case (RFC 4855 clause 3). With no rtpmap, it is the text in the m= line."""
    rate: int = 0
    channels: str = "1"

    def __str__(self) -> str:
        return f"{self.name}/{self.rate}" if self.rate else self.name

    def is_codec(self) -> bool:
        return self.name not in _AUXILIARY


# RFC 3551 clause 6
_STATIC = {
    "0": Format("pcmu", 8000), "3": Format("gsm", 8000), "4": Format("g723", 8000),
    "5": Format("dvi4", 8000), "6": Format("dvi4", 16000), "7": Format("lpc", 8000),
    "8": Format("pcma", 8000), "9": Format("g722", 8000), "10": Format("l16", 44100, "2"),
    "11": Format("l16", 44100), "12": Format("qcelp", 8000), "13": Format("cn", 8000),
    "14": Format("mpa", 90000), "15": Format("g728", 8000), "16": Format("dvi4", 11025),
    "17": Format("dvi4", 22050), "18": Format("g729", 8000), "25": Format("celb", 90000),
    "26": Format("jpeg", 90000), "28": Format("nv", 90000), "31": Format("h261", 90000),
    "32": Format("mpv", 90000), "33": Format("mp2t", 90000), "34": Format("h263", 90000),
}  # fmt: skip


class Stream(NamedTuple):
    media: str
    transport: str
    is_live: bool
    host: str
    direction: int
    formats: dict[str, Format]
    """By their text in the m= line."""
    capabilities: tuple[str, ...]
    """The other transports that an answer may choose (RFC 5939 clause 3.4.2)."""

    def __str__(self) -> str:
        return f"{self.media} {self.transport} {' '.join(map(str, self.formats.values()))}"

    def receives(self) -> bool:
        return bool(self.direction & RECEIVE) and self.host not in NO_HOSTS


def read(text: str) -> Record:
    """Decode, but bear with the faults that leave no doubt. Raises `DecodeError`."""
    try:
        return codec.decode(text)
    except DecodeError as error:
        from pyttcn.stdlib.sdp.repairs import repaired

        with suppress(DecodeError):
            return codec.decode(repaired(text))
        # Only this one has the line numbers of the text as it came.
        raise error


def fault_of(text: str) -> str:
    try:
        read(text)
    except DecodeError as error:
        return str(error)
    return ""


def streams_in(text: str | None) -> tuple[Stream, ...]:
    """There are none in a text that is no description."""
    if not text:
        return ()
    return _streams_cached(text) if len(text) <= _LONGEST_CACHED else _streams(text)


def _streams(text: str) -> tuple[Stream, ...]:
    try:
        return streams_of(read(text))
    except DecodeError:
        return ()


_streams_cached = lru_cache(maxsize=64)(_streams)


def streams_of(session: Record) -> tuple[Stream, ...]:
    return tuple(stream_of(media, session) for media in session.get("media_list", ()))


def format_of(rtpmap: Record) -> Format:
    return Format(rtpmap["encoding"].lower(), rtpmap["clockrate"], rtpmap.get("parameters", "1"))


def stream_of(media: Record, session: Record) -> Stream:
    field, direction = media["media_field"], None
    formats = {each: _STATIC.get(each) or Format(each.lower()) for each in field["fmts"]}
    capabilities: list[str] = []
    for line in (*media.get("attributes", ()), *session.get("attributes", ())):
        ((name, value),) = line.items()
        if name == "rtpmap" and value["payload_type"] in formats:
            formats[value["payload_type"]] = format_of(value)
        elif name in DIRECTIONS and direction is None:
            direction = DIRECTIONS[name]
        elif name == "unknown" and value["name"] == "tcap":
            capabilities += value.get("attr_value", "").upper().split()[1:]
    connection = (media.get("connections") or [session.get("connection")])[0]
    return Stream(
        field["media"].lower(),
        field["transport"].upper(),
        field["ports"]["port_number"] != 0,
        connection["conn_addr"]["addr"] if connection else "",
        SENDRECV if direction is None else direction,
        formats,
        tuple(capabilities),
    )


def common_formats(offered: Stream, answered: Stream) -> list[str]:
    """Those of the answer, which may number a format anew, or leave its rtpmap out."""
    return [
        number
        for number, each in answered.formats.items()
        if each in offered.formats.values() or (not each.rate and number in offered.formats)
    ]


def disagreement(offered: Stream, answered: Stream) -> str:
    """Why a stream carries no media (RFC 3264 clause 6), or "" if it does."""
    if not answered.is_live:
        return f"{offered.media} is refused with port 0"
    if not offered.is_live:
        return f"{offered.media} was offered with port 0"
    if not (offered.host and answered.host):
        return f"{offered.media} has no c= line"
    # Phones mix a profile with the one that adds feedback (RFC 4585 clause 5).
    transports = [each.removesuffix("F") for each in (offered.transport, *offered.capabilities)]
    if answered.media == offered.media and answered.transport.removesuffix("F") in transports:
        for number in common_formats(offered, answered):
            each = answered.formats[number]
            if (each if each.rate else offered.formats.get(number, each)).is_codec():
                return ""
    return f"{offered} is answered with {answered}"


def agreed(offer: str | None, answer: str | None) -> tuple[int, ...]:
    """The places of the streams that carry media."""
    is_short = len(offer or "") + len(answer or "") <= _LONGEST_CACHED
    return _agreed_cached(offer, answer) if is_short else _agreed(offer, answer)


def _agreed(offer: str | None, answer: str | None) -> tuple[int, ...]:
    pairs = enumerate(zip(streams_in(offer), streams_in(answer), strict=False))
    return tuple(place for place, pair in pairs if not disagreement(*pair))


_agreed_cached = lru_cache(maxsize=64)(_agreed)
