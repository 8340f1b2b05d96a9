"""The SDP of a speech call, which annex A leaves to the test cases and to annex C.

Clause 12.12a.4 has the first offer. Clauses 12.13a.4 and 15.21.4 have an answer and a later offer.
"""

from collections.abc import Callable

from pyttcn.stdlib.ims.default_messages.message import Message
from pyttcn.stdlib.ims.default_messages.requirements import anyway
from pyttcn.stdlib.ims.default_messages.tables import Requirement, Row, Table
from pyttcn.stdlib.sdp import streams
from pyttcn.stdlib.sdp.streams import DTMF, Format
from pyttcn.stdlib.sip.codec.syntax import Record

_RESTRICTIONS = (
    *("mode-set", "mode-change-period", "mode-change-neighbor"),
    *("crc", "robust-sorting", "interleaving"),
)
_MOST_REDUNDANCY = 220
_AMR, _AMR_WB = Format("amr", 8000), Format("amr-wb", 16000)

Parameters = dict[str, str]


def _begins_with_audio(message: Message) -> bool:
    """The procedures fail any other SDP."""
    first = streams.streams_in(message.sdp)[:1]
    return "pc_MTSI" in message.facts and any(e.media == "audio" and e.is_live for e in first)


def _audio(message: Message) -> Record:
    stream: Record = streams.read(message.sdp)["media_list"][0]
    return stream


def _bandwidth(section: Record, modifier: str) -> int:
    lines = section.get("bandwidth", ())
    return next((e["bandwidth"] for e in lines if e["modifier"].upper() == modifier), -1)


def _parameters(message: Message, wanted: Format) -> list[Parameters | None]:
    """For each payload type of that format: its a=fmtp, or None if it has none."""
    lines = [each["fmtp"] for each in _audio(message).get("attributes", ()) if "fmtp" in each]
    texts = {each["payload_type"]: each["parameters"].lower() for each in lines}
    formats = streams.streams_in(message.sdp)[0].formats
    return [_split(texts[e]) if e in texts else None for e in formats if formats[e] == wanted]


def _split(text: str) -> Parameters:
    pairs = (each.partition("=") for each in text.split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs}


def _offers(condition: str, wanted: Format, name: str) -> Row:
    text = f"have {name}/{wanted.rate}, with one channel, for a payload type of the m= line"
    return Row("a=rtpmap", condition, Requirement(text, lambda e: _parameters(e, wanted)))


def _amr_has(text: str, is_right: Callable[[Parameters], bool]) -> Row:
    """A UE may offer a codec under several payload types, of which one must be as asked."""

    def is_met(message: Message) -> bool:
        offered = filter(None, (_parameters(message, each) for each in (_AMR, _AMR_WB)))
        return all(any(is_right(each or {}) for each in codec) for codec in offered)

    return Row("a=fmtp", "first offer", Requirement(f"{text} for AMR and AMR-WB", is_met))


# Each of these includes the one before it, so that one payload type must meet them all.


def _changes_modes(parameters: Parameters) -> bool:
    return parameters.get("mode-change-capability") == "2"


def _limits_redundancy(parameters: Parameters) -> bool:
    most = parameters.get("max-red", "")
    is_number = most.isascii() and most.isdigit() and len(most) < 9
    return _changes_modes(parameters) and is_number and int(most) <= _MOST_REDUNDANCY


def _is_unrestricted(parameters: Parameters) -> bool:
    return _limits_redundancy(parameters) and parameters.keys().isdisjoint(_RESTRICTIONS)


def _describes(message: Message, *formats: Format) -> bool:
    return all(None not in _parameters(message, each) for each in formats)


def _packet_time(name: str, milliseconds: int) -> Row:
    def is_met(message: Message) -> bool:
        lines = [
            each.get(name) or each.get("unknown", {})
            for each in _audio(message).get("attributes", ())
        ]
        values = [
            e.get("attr_value", "").strip() for e in lines if e and e.get("name", name) == name
        ]
        return values == [str(milliseconds)]

    return Row(f"a={name}", "first offer", Requirement(f"be {milliseconds}", is_met))


SPEECH = Table(
    "clauses 12.12a.4, 12.13a.4 and 15.21.4",
    "SDP for speech, if `pc_MTSI` is true",
    _begins_with_audio,
    {
        "first offer": "INVITE AND request AND NOT in a dialog",
        "normal": "NOT emergency",
        "wideband": "pc_AMR_WB",
    },
    (
        Row("session b=AS", "", Requirement(
            "be present", lambda e: _bandwidth(streams.read(e.sdp), "AS") > 0)),
        anyway("audio b=AS", "", "be present"),
        Row("b=RS", "", Requirement("be present", lambda e: _bandwidth(_audio(e), "RS") >= 0)),
        Row("b=RR", "", Requirement("be present", lambda e: _bandwidth(_audio(e), "RR") >= 0)),
        Row("b=RR", "first offer", Requirement(
            "be above 0", lambda e: _bandwidth(_audio(e), "RR") > 0)),
        Row("m=audio", "", Requirement(
            "have RTP/AVP", lambda e: _audio(e)["media_field"]["transport"] == "RTP/AVP")),
        _offers("first offer AND normal AND wideband", _AMR_WB, "AMR-WB"),
        _offers("first offer AND normal AND wideband", Format(DTMF, 16000), DTMF),
        _offers("first offer AND normal", _AMR, "AMR"),
        _offers("first offer AND normal", Format(DTMF, 8000), DTMF),
        Row("a=fmtp", "", Requirement(
            "be present for AMR and AMR-WB", lambda e: _describes(e, _AMR, _AMR_WB))),
        Row("a=fmtp", "first offer", Requirement(
            f"be present for {DTMF}",
            lambda e: _describes(e, Format(DTMF, 8000), Format(DTMF, 16000)))),
        _amr_has("have mode-change-capability=2", _changes_modes),
        _amr_has(f"have a max-red from 0 to {_MOST_REDUNDANCY}", _limits_redundancy),
        _amr_has(f"have none of {', '.join(_RESTRICTIONS)}", _is_unrestricted),
        _packet_time("ptime", 20),
        _packet_time("maxptime", 240),
    ),
)  # fmt: skip
