"""Puts a call's port and keys into SDP, and reads from an offer and its answer what is agreed."""

import re
from collections.abc import Callable
from ipaddress import ip_address

from pyttcn.interpreter.plugin import SocketAddress
from pyttcn.stdlib.media import sdes
from pyttcn.stdlib.media.streams.agreement import Agreement, Key
from pyttcn.stdlib.sdp import codec
from pyttcn.stdlib.sdp.attributes import Record
from pyttcn.stdlib.sdp.streams import (
    NO_HOSTS,
    SEND,
    Format,
    Stream,
    fault_of,
    read,
    streams_in,
)

_SECURE = ("RTP/SAVP", "RTP/SAVPF")
_USUAL_MILLISECONDS, _SHORTEST, _LONGEST = 20, 10, 150
_NO_KEY = (
    f"no a=crypto line with {' or '.join(sdes.SUITES)} that can be used; DTLS-SRTP is not supported"
)


class NoAgreementError(Exception):
    """Says why two descriptions give no stream."""


def audio_place(text: str | None) -> int | None:
    """That of the first live audio stream, which is the one that a `Phone` carries."""
    streams = enumerate(streams_in(text))
    return next((at for at, each in streams if each.media == "audio" and each.is_live), None)


def audio_port(text: str) -> int | None:
    place = audio_place(text)
    return None if place is None else _port_of(read(text)["media_list"][place])


def host_of(text: str) -> str:
    return streams_in(text)[0].host


def fitted_offer(offer: str, port: int, keys: list[Key]) -> str:
    place = audio_place(offer)
    if place is None:
        return offer
    lines = [sdes.attribute(str(tag), each) for tag, each in enumerate(keys, 1)]
    return _fitted(read(offer), place, port, _SECURE[0] if keys else None, lines)


def answerable(offer: str, needs_srtp: bool) -> str:
    """SRTP with a usable key becomes plain RTP, and what lacks a needed key gets port 0."""
    streams = streams_in(offer)
    audio = [at for at, each in enumerate(streams) if each.media == "audio" and each.is_live]
    if all(streams[at].transport not in _SECURE and not needs_srtp for at in audio):
        return offer
    session = read(offer)
    media_list = list(session["media_list"])
    for at in audio:
        media, transport = media_list[at], streams[at].transport
        has_key = bool(sdes.usable_in(media))
        if transport in _SECURE and has_key:
            lines = [each for each in media["attributes"] if not sdes.is_crypto(each)]
            media = _with_field(media, transport=transport.replace("SAVP", "AVP"))
            media_list[at] = {**media, "attributes": lines}
        elif needs_srtp and not has_key:
            media_list[at] = _with_field(media, ports={"port_number": 0})
    return codec.encode({**session, "media_list": media_list})


def fitted_answer(
    offer: str, answer: str, port: int, needs_srtp: bool, key_for: Callable[[str], Key]
) -> str:
    """`answer` is to what `answerable` gave."""
    place, session = audio_place(answer), read(answer)
    offered, media_list = read(offer).get("media_list", ()), list(session.get("media_list", ()))
    for at, (theirs, ours) in enumerate(zip(offered, streams_in(answer), strict=False)):
        if ours.media == "audio" and at != place:
            refused = {"media_field": theirs["media_field"]}
            media_list[at] = _with_field(refused, ports={"port_number": 0})
    if media_list:
        session = {**session, "media_list": media_list}
    if place is None:
        return codec.encode(session)
    transport, lines = offered[place]["media_field"]["transport"], []
    if needs_srtp or transport.upper() in _SECURE:
        chosen = sdes.usable_in(offered[place])[0]
        lines.append(sdes.attribute(chosen.tag, key_for(chosen.suite)))
    return _fitted(session, place, port, transport, lines)


def security_fault(offer: str, needs_srtp: bool) -> str:
    """Why an offer cannot be accepted, if its keys are the reason."""
    place = audio_place(offer)
    if place is None or sdes.usable_in(read(offer)["media_list"][place]):
        return ""
    if "SAVP" in streams_in(offer)[place].transport:
        return f"the peer's offer has {_NO_KEY}"
    return "the peer's offer has no SRTP, which this Phone requires" if needs_srtp else ""


def agreement_of(local: str, remote: str, held: SocketAddress | None) -> Agreement:
    """Raises `NoAgreementError`. A peer that holds by the address 0.0.0.0 is still at `held`."""
    pairs = enumerate(zip(streams_in(local), streams_in(remote), strict=False))
    live = [(at, a, b) for at, (a, b) in pairs if a.media == "audio" and a.is_live and b.is_live]
    if not live:
        fault = fault_of(remote)
        raise NoAgreementError(
            f"the peer's SDP is bad: {fault}" if fault else "the session has no live audio stream"
        )
    place, ours, theirs = live[0]
    outgoing, incoming = _formats(ours, theirs)
    if not any(each.is_codec() for each in outgoing):
        raise NoAgreementError(f"there is no codec in common: {ours}, and the peer's {theirs}")
    session = read(remote)
    media, own = session["media_list"][place], read(local)["media_list"][place]
    if _port_of(media) > 65535:
        raise NoAgreementError(f"the peer's SDP has the port {_port_of(media)}")
    address = _address(theirs.host, _port_of(media))
    is_held = theirs.host in NO_HOSTS
    texts = {
        name: value.get("attr_value", "")
        for line in (*session.get("attributes", ()), *media.get("attributes", ()))
        for kind, value in line.items()
        if (name := value.get("name", kind))
    }
    return Agreement(
        held if is_held else address,
        outgoing,
        incoming,
        bool(ours.direction & SEND) and theirs.receives(),
        bool(theirs.direction & SEND) and ours.receives(),
        _milliseconds(texts.get("ptime", ""), texts.get("maxptime", "")),
        None if is_held or not address else _reports_to(texts.get("rtcp", ""), address),
        *_keys(own, media, ours, theirs),
    )


def _formats(ours: Stream, theirs: Stream) -> tuple[dict[Format, int], dict[int, Format]]:
    """Each end's numbers are those that it receives (RFC 3264 clause 5.1).

    Many peers send with their own numbers all the same, so those count too unless they clash.
    """
    outgoing: dict[Format, int] = {}
    incoming: dict[int, Format] = {}
    own = _numbered(ours)
    for number, each in _numbered(theirs).items():
        each = each if each.rate else own.get(number, each)
        if each in own.values() or (number in own and not own[number].rate):
            outgoing.setdefault(each, number)
            incoming[number] = each
    incoming |= {number: each for number, each in own.items() if each in outgoing}
    return outgoing, incoming


def _numbered(stream: Stream) -> dict[int, Format]:
    formats = stream.formats.items()
    return {int(n): each for n, each in formats if re.fullmatch("[0-9]{1,3}", n) and int(n) < 128}


def _keys(
    own: Record, media: Record, ours: Stream, theirs: Stream
) -> tuple[Key | None, tuple[Key, ...]]:
    """Keys on both sides mean SRTP, even under the profile RTP/AVP (RFC 8643)."""
    own_lines, their_lines = sdes.usable_in(own), sdes.usable_in(media)
    for one in own_lines:
        for other in their_lines:
            if (one.tag, one.suite) == (other.tag, other.suite):
                return one.keys[0], other.keys
    if "SAVP" not in ours.transport + theirs.transport:
        return None, ()
    if own_lines and their_lines:
        raise NoAgreementError(
            "no a=crypto line of the peer's has the tag and suite of one of ours"
        )
    raise NoAgreementError(f"{'the peer' if own_lines else 'the test'}'s SDP has {_NO_KEY}")


def _milliseconds(wanted: str, most: str) -> int:
    def number(text: str, usual: int) -> int:
        found = re.fullmatch(r"\s*([0-9]{1,4})(\.[0-9]*)?\s*", text)
        return (found and int(found[1])) or usual

    return max(_SHORTEST, min(number(wanted, _USUAL_MILLISECONDS), number(most, 9999), _LONGEST))


def _reports_to(text: str, media: SocketAddress) -> SocketAddress | None:
    """RFC 3605."""
    found = re.fullmatch(r"([0-9]{1,5})(?: IN IP[46] (\S+))?\s*", text)
    host, port = (found[2] or media[0], int(found[1])) if found else (media[0], media[1] + 1)
    return _address(host, port) if 0 < port <= 65535 and host not in NO_HOSTS else None


def _address(host: str, port: int) -> SocketAddress | None:
    """A name that a peer gave is never looked up."""
    try:
        return str(ip_address(host)), port
    except ValueError:
        return None


def _port_of(media: Record) -> int:
    return int(media["media_field"]["ports"]["port_number"])


def _with_field(media: Record, **changes: object) -> Record:
    return {**media, "media_field": {**media["media_field"], **changes}}


def _fitted(
    session: Record, place: int, port: int, transport: str | None, lines: list[Record]
) -> str:
    media_list = list(session["media_list"])
    media = media_list[place]
    transport = transport or media["media_field"]["transport"]
    media = _with_field(media, ports={"port_number": port}, transport=transport)
    media_list[place] = {**media, "attributes": [*lines, *media.get("attributes", ())]}
    return codec.encode({**session, "media_list": media_list})
