"""What an offer or an answer may say (RFC 3264 clauses 5 to 8)."""

from collections.abc import Callable

from pyttcn.stdlib.sip.monitor.message import Message, quoted
from pyttcn.stdlib.sip.monitor.sdp import Description, Stream
from pyttcn.stdlib.sip.monitor.state import Party

_MOST_CONTENTS = 8
_MOST_CODECS = 256
_ANSWERS = {
    "sendonly": ("recvonly", "inactive"),
    "recvonly": ("sendonly", "inactive"),
    "inactive": ("inactive",),
}
_NO_CODECS = ("telephone-event/", "cn/")
"""They accompany a codec, and carry no media by themselves."""


def check_form(message: Message, description: Description) -> None:
    if description.fault:
        message.breaks("sdp-syntax", description.fault)
    if description.rtpmap_fault is None:
        description.rtpmap_fault = _rtpmap_fault(description)
    if description.rtpmap_fault:
        message.breaks("sdp-rtpmap", description.rtpmap_fault)


def _rtpmap_fault(description: Description) -> str:
    for number, stream in enumerate(description.streams, 1):
        for name in stream.formats if stream.port else ():
            if stream.is_redefined(name):
                given = quoted(stream.rtpmaps[name])
                return f"payload type {name} is static, and cannot be {given}"
            if name not in stream.rtpmaps and stream.is_dynamic(name):
                return f"payload type {name} of stream {number} has no rtpmap"
    return ""


def check_answer(
    breaks: Callable[[str, str], object], offer: Description, answer: Description
) -> None:
    """`breaks` gets each rule that the answer breaks, and how."""
    if offer.fault or answer.fault:
        return
    asked, given = [e.media for e in offer.streams], [e.media for e in answer.streams]
    if asked != given:
        theirs, its = (quoted(", ".join(each)) or "no stream" for each in (asked, given))
        breaks("answer-streams", f"the answer has {its}, and the offer had {theirs}")
        return
    if offer.times != answer.times:
        breaks("answer-time", "the answer's t= line is not the offer's")
    for number, (offered, answered) in enumerate(
        zip(offer.streams, answer.streams, strict=True), 1
    ):
        if not answered.port:
            continue
        name = f"stream {number} ({quoted(offered.media)})"
        if not offered.port:
            breaks("answer-port", f"{name} was offered with port 0")
            continue
        if not offer.has_alternatives and (wrong := _wrong_formats(offered, answered)):
            breaks("answer-formats", f"{name} {wrong}")
        allowed = _ANSWERS.get(offered.direction)
        if allowed and answered.direction not in allowed and not _is_multicast(offered):
            text = f"{name} was offered {offered.direction}, and is answered {answered.direction}"
            breaks("answer-direction", text)


def _is_multicast(stream: Stream) -> bool:
    """Clause 6.2 has rules of its own. Only such an IPv4 address has a slash."""
    return "/" in stream.address or (":" in stream.address and stream.address[:2].lower() == "ff")


def _wrong_formats(offered: Stream, answered: Stream) -> str | None:
    if offered.profile != answered.profile:
        return f"has the formats of {quoted(answered.profile)}, not of {quoted(offered.profile)}"
    # An answer usually begins with a codec of the offer, under the offer's number.
    first = answered.formats[0]
    codec = answered.codec(first)
    is_offered = first in offered.formats and codec == offered.codec(first)
    if codec and is_offered and not codec.startswith(_NO_CODECS):
        return None
    codecs = {name: offered.codec(name) for name in offered.formats}
    main = {name: it for name, it in codecs.items() if not (it or "").startswith(_NO_CODECS)}
    codecs = main or codecs
    known = set(codecs.values())
    for name in answered.formats:
        codec = answered.codec(name)
        if (codec and codec in known) or (name in codecs and None in (codec, codecs[name])):
            return None
    given = quoted(", ".join(answered.codec(name) or name for name in answered.formats))
    return f"has none of the offer's codecs, but {given}"


def check_successor(
    message: Message, party: Party, before: Description | None, *, may_skip: bool
) -> None:
    """Hold a party's description against the one `before`, and remember it."""
    new = message.sdp
    if new is None or new.fault:
        party.description = None
        return
    if before and not before.fault:
        if new.origin != before.origin:
            text = (
                f"o= was {quoted(' '.join(before.origin))}, and is {quoted(' '.join(new.origin))}"
            )
            message.breaks("origin-changed", f"apart from the version, {text}")
            party.highest_version = 0
        elif new.version < before.version:
            text = f"the o= version has fallen from {before.version} to {new.version}"
            message.breaks("origin-version", text)
        elif new.version == before.version and new.content != before.content:
            text = f"the SDP has changed, but the o= version is still {new.version}"
            message.breaks("origin-version", text)
        elif new.version > party.highest_version + 1 and not may_skip:
            text = f"the o= version goes from {party.highest_version} to {new.version}"
            message.breaks("origin-step", text)
        _check_payload_types(message, party, new)
    party.highest_version = max(party.highest_version, new.version)
    party.contents = [*party.contents[1 - _MOST_CONTENTS :], new.content]


def settle(party: Party, description: Description | None) -> None:
    """The description is now in force, unless a newer one has overtaken it."""
    old = party.description
    if description is None or description.fault:
        return
    if old is None or old.origin != description.origin or old.version <= description.version:
        party.description = description
        party.highest_version = max(party.highest_version, description.version)
    for index, stream in enumerate(description.streams):
        was = old.streams[index] if old and index < len(old.streams) else stream
        if not stream.port or was.media != stream.media:
            party.codecs = {key: it for key, it in party.codecs.items() if key[0] != index}
        if stream.port and len(party.codecs) < _MOST_CODECS:
            for name, codec in stream.rtpmaps.items():
                party.codecs[index, name] = codec


def _check_payload_types(message: Message, party: Party, new: Description) -> None:
    old = party.description.streams if party.description else []
    for index, (was, stream) in enumerate(zip(old, new.streams, strict=False)):
        for name in stream.formats if stream.port and was.media == stream.media else ():
            codec, before = stream.rtpmaps.get(name), party.codecs.get((index, name))
            if codec and before and codec != before and stream.is_dynamic(name):
                text = f"payload type {name} was {quoted(before)}, and is {quoted(codec)}"
                message.breaks("payload-remapped", text)
                return
