"""Descriptions that follow an earlier one in a session (RFC 3264 clause 8, RFC 6337 clause 5)."""

from collections.abc import Iterable, Mapping

from pyttcn.stdlib.sdp import codec
from pyttcn.stdlib.sdp.attributes import Record
from pyttcn.stdlib.sdp.streams import (
    DIRECTIONS,
    DTMF,
    DYNAMIC_NUMBERS,
    NO_HOSTS,
    Format,
    Stream,
    common_formats,
    disagreement,
    fault_of,
    read,
    streams_in,
    streams_of,
)

_NAMES = {direction: name for name, direction in DIRECTIONS.items()}


def successor(session: Record, in_force: str | None, last_sent: str | None) -> str:
    """The text to send. A refused offer changes no session, but it has used up its version."""
    earlier = [(text, read(text)) for text in (in_force, last_sent) if text and not fault_of(text)]
    if not earlier:
        return codec.encode(session)
    origin = earlier[0][1]["origin"]
    ours = [each for each in earlier if each[1]["origin"]["session_id"] == origin["session_id"]]
    text, last = max(reversed(ours), key=lambda each: int(each[1]["origin"]["session_version"]))
    version = last["origin"]["session_version"]
    if text == last_sent and {**session, "origin": {**origin, "session_version": version}} == last:
        return text
    return codec.encode({**session, "origin": {**origin, "session_version": str(int(version) + 1)}})


def with_directions(session: Record, directions: Mapping[int, int]) -> Record:
    """A stream that has its direction already stays as it is."""
    media_list = list(session.get("media_list", ()))
    for place, stream in enumerate(streams_of(session)):
        direction = directions.get(place, stream.direction)
        if stream.is_live and direction != stream.direction:
            media = media_list[place]
            lines = [e for e in media.get("attributes", ()) if DIRECTIONS.keys().isdisjoint(e)]
            media_list[place] = {**media, "attributes": [*lines, {_NAMES[direction]: {}}]}
    return _with_media(session, media_list)


def with_host(session: Record, connection: Record) -> Record:
    """Ends a hold by the address 0.0.0.0."""

    def real(given: Record) -> Record:
        return connection if given["conn_addr"]["addr"] in NO_HOSTS else given

    if "connection" in session:
        session = {**session, "connection": real(session["connection"])}
    media_list = [
        {**each, "connections": list(map(real, each["connections"]))}
        if "connections" in each
        else each
        for each in session.get("media_list", ())
    ]
    return _with_media(session, media_list)


def refusing_all(answer: Record) -> Record:
    refused = [
        {"media_field": {**each["media_field"], "ports": {"port_number": 0}}}
        for each in answer.get("media_list", ())
    ]
    return _with_media(answer, refused)


def with_streams_kept(answer: Record, offer: str, local: str) -> Record:
    """Where the answer refuses a stream that is in use, `local` answers with what it shares."""
    media_list = list(answer.get("media_list", ()))
    every = zip(streams_in(offer), streams_of(answer), streams_in(local), strict=False)
    for place, (offered, answered, ours) in enumerate(every):
        if answered.is_live or disagreement(offered, ours):
            continue
        session = read(local)
        media, numbers = session["media_list"][place], common_formats(offered, ours)
        others = ours.formats.keys() - numbers
        lines = [each for each in media.get("attributes", ()) if _number(each) not in others]
        media_list[place] = {
            **media,
            "media_field": {**media["media_field"], "fmts": numbers},
            "connections": media.get("connections") or [session["connection"]],
            "attributes": lines,
        }
    return _with_media(answer, media_list)


def with_all_formats(session: Record, first: Record, earlier: Iterable[str | None]) -> Record:
    """Adds the media and formats of a first offer (RFC 6337 clause 5.2.5).

    A payload type keeps the meaning that an earlier description gave it (RFC 3264 clause 8.3.2).
    """
    media_list, streams = list(session.get("media_list", ())), streams_of(session)
    history = [streams_in(text) for text in earlier]
    for media, wanted in zip(first.get("media_list", ()), streams_of(first), strict=True):
        places = [place for place, each in enumerate(streams) if each.media == wanted.media]
        place = max(places, key=lambda each: streams[each].is_live, default=len(media_list))
        if places and streams[place].is_live:
            own, formats = media_list[place], streams[place].formats
        else:
            port = first["media_list"][0]["media_field"]["ports"]["port_number"] + 2 * place
            field = {**media["media_field"], "ports": {"port_number": port}, "fmts": []}
            own, formats = {"media_field": field, "attributes": [{"sendrecv": {}}]}, {}
        taken = {
            number: each
            for past in history
            for stream in past[place : place + 1]
            for number, each in stream.formats.items()
        }
        media_list[place : place + 1] = [_extended(own, formats, media, wanted, taken | formats)]
    return _with_media(session, media_list)


def _extended(
    own: Record, formats: dict[str, Format], media: Record, wanted: Stream, taken: dict[str, Format]
) -> Record:
    sources = {each: number for number, each in wanted.formats.items()}
    if dtmf := next((number for each, number in sources.items() if each.name == DTMF), None):
        for each in formats.values():
            sources.setdefault(Format(DTMF, each.rate), dtmf)
    numbers, lines = list(own["media_field"]["fmts"]), []
    for each, source in sources.items():
        if each in formats.values():
            continue
        known = [number for number, meant in taken.items() if meant == each]
        free = (number for number in (source, *DYNAMIC_NUMBERS) if number not in taken)
        if (number := known[0] if known else next(free, None)) is None:
            continue
        taken[number] = each
        numbers.append(number)
        for line in media["attributes"]:
            if _number(line) == source:
                ((name, value),) = line.items()
                rate = {"clockrate": each.rate} if name == "rtpmap" else {}
                lines.append({name: {**value, "payload_type": number, **rate}})
    if not lines:
        return own
    field = {**own["media_field"], "fmts": numbers}
    return {**own, "media_field": field, "attributes": [*own.get("attributes", ()), *lines]}


def _number(line: Record) -> str | None:
    """The payload type that an attribute is about."""
    number: str | None = (line.get("rtpmap") or line.get("fmtp") or {}).get("payload_type")
    return number


def _with_media(session: Record, media_list: list[Record]) -> Record:
    return {**session, "media_list": media_list} if media_list else session
