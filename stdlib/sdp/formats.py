"""Which payload formats an offer lists and an answer keeps. Ours are values of `SDP_Format`.

telephone-event shares the clock of the codec that it accompanies (RFC 4733 clause 2.1). The format
`dtmf` stands for it at any rate; any other telephone-event means only its own rate.
"""

from pyttcn.stdlib.sdp.attributes import Record
from pyttcn.stdlib.sdp.streams import DTMF, DYNAMIC_NUMBERS, Format, format_of, stream_of


def with_dtmf_rates(own: list[Record], dtmf: Record) -> list[Record]:
    audio = [format_of(each["rtpmap"]) for each in own if each["media"] == dtmf["media"]]
    rates = dict.fromkeys(each.rate for each in audio if each.is_codec())
    if dtmf not in own or not rates:
        return own
    taken = {each["rtpmap"]["payload_type"] for each in own}
    free = (
        number for number in (*DYNAMIC_NUMBERS[4:], *DYNAMIC_NUMBERS[:4]) if number not in taken
    )
    events = []
    for rate in rates:
        if rate == dtmf["rtpmap"]["clockrate"]:
            events.append(dtmf)
        elif Format(DTMF, rate) not in audio and (number := next(free, None)):
            rtpmap = {**dtmf["rtpmap"], "payload_type": number, "clockrate": rate}
            events.append({**dtmf, "rtpmap": rtpmap})
    place = own.index(dtmf)
    return [*own[:place], *events, *own[place + 1 :]]


def shared(offered: Record, own: list[Record], dtmf: Record) -> list[str]:
    """In the offer's order, and none at all unless a codec is among them."""
    stream = stream_of(offered, {})
    own = [each for each in own if each["media"].lower() == stream.media]
    known = {format_of(each["rtpmap"]) for each in own}
    # With no rtpmap, a format below the dynamic ones is known by its number (RFC 3551 clause 6).
    static = {
        number: format_of(each["rtpmap"])
        for each in own
        if (number := each["rtpmap"]["payload_type"]) not in DYNAMIC_NUMBERS
    }
    formats = {
        number: each if each.rate else static.get(number, each)
        for number, each in stream.formats.items()
    }
    rates = [each.rate for each in formats.values() if each in known and each.is_codec()]
    if not rates:
        return []
    events = {Format(DTMF, rate) for rate in rates if dtmf in own or Format(DTMF, rate) in known}
    if Format(DTMF, rates[0]) not in events.intersection(formats.values()):
        events = set()
    return [
        number
        for number, each in formats.items()
        if each in (events if each.name == DTMF else known)
    ]
