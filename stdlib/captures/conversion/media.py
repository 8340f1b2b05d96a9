"""What a converted test takes from the captured SDP: the codecs, and whether a call is held."""

import re

from pyttcn.stdlib.captures.conversion.notation import literal
from pyttcn.stdlib.sip.monitor.message import Message
from pyttcn.stdlib.sip.monitor.sdp import Stream

_USUAL = {"pcmu/8000": "c_sdp_pcmu", "pcma/8000": "c_sdp_pcma"}
_MOST_FORMATS = 6


def _live(message: Message | None) -> list[Stream]:
    return [each for each in message.sdp.streams if each.port] if message and message.sdp else []


def direction(message: Message | None) -> str:
    """That of the first stream, or "" if there is none."""
    return next((each.direction for each in _live(message)), "")


def _codecs(message: Message | None) -> dict[str, str]:
    """Of the first audio stream, by payload type."""
    audio = next((each for each in _live(message) if each.media == "audio"), None)
    found = {name: audio.codec(name) or "" for name in audio.formats} if audio else {}
    return {
        name: codec
        for name, codec in found.items()
        if re.fullmatch(r"[\w.-]{1,20}/[0-9]{1,6}(?:/[0-9])?", codec, re.ASCII)
        if not codec.startswith(("telephone-event/", "cn/"))
    }


def formats(ours: Message | None, theirs: Message | None) -> list[str]:
    """The party's formats, if the library's G.711 would not have done. Else none."""
    own, other = _codecs(ours), set(_codecs(theirs).values())
    shared = {codec for codec in own.values() if codec in other or not other}
    if not own or shared & _USUAL.keys():
        return []
    text = ours.packet.data.decode(errors="replace") if ours else ""
    found = []
    for name, codec in sorted(own.items(), key=lambda it: it[1] not in shared)[:_MOST_FORMATS]:
        encoding, rate, *channels = codec.split("/")
        more = re.search(rf"\na=fmtp:{re.escape(name)} ([ !#-\[\]-~]{{1,200}})\r", text)
        fields = literal(name), literal(encoding.upper()), rate.lstrip("0") or "0"
        rtpmap = ", ".join([*fields, literal(channels[0]) if channels else "omit"])
        parameters = literal(more[1]) if more else "omit"
        gap = "\n  " if len(rtpmap + parameters) > 70 else " "
        found.append(_USUAL.get(codec, f'{{ "audio", {{ {rtpmap} }},{gap}{parameters} }}'))
    return [*found, "c_sdp_dtmf"]


def unkept(message: Message) -> list[str]:
    """What the library's own SDP lacks of this one."""
    live = _live(message)
    found = [f"its {each.media} stream" for each in live if each.media != "audio"]
    found += ["SRTP" for each in live if "SAVP" in each.profile]
    return found + ["preconditions"] * (b"\na=des:qos" in message.packet.data)
