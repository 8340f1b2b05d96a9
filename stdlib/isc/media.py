"""Whether two session descriptions ask for the same media, however each is written."""

from collections.abc import Iterable
from contextlib import suppress
from ipaddress import ip_address
from string import hexdigits

from pyttcn.stdlib.sdp.attributes import Record, write_attribute

_DIRECTIONS = ("sendrecv", "sendonly", "recvonly", "inactive")
_PRECONDITIONS = ("curr", "des", "conf")
_NOT_MEDIA = ("cat", "charset", "keywds", "lang", "sdplang", "sdp_type", "tool")
_HAVE_A_ROW = ("rtpmap", "fmtp", *_DIRECTIONS, *_PRECONDITIONS)
# RFC 3551 clause 6. These need no rtpmap.
_STATIC_FORMATS = {
    "0": "pcmu/8000", "3": "gsm/8000", "4": "g723/8000", "5": "dvi4/8000", "6": "dvi4/16000",
    "7": "lpc/8000", "8": "pcma/8000", "9": "g722/8000", "10": "l16/44100/2", "11": "l16/44100",
    "12": "qcelp/8000", "13": "cn/8000", "14": "mpa/90000", "15": "g728/8000", "16": "dvi4/11025",
    "17": "dvi4/22050", "18": "g729/8000", "25": "celb/90000", "26": "jpeg/90000",
    "28": "nv/90000", "31": "h261/90000", "32": "mpv/90000", "33": "mp2t/90000", "34": "h263/90000",
}  # fmt: skip


def media_difference(got: Record, given: Record) -> str:
    """The first difference in words, or ""."""
    count, wanted = len(got.get("media_list", ())), len(given.get("media_list", ()))
    if count != wanted:
        return f"the number of streams in the SDP is {count}, not {wanted}"
    return next(filter(None, (stream_difference(got, given, each) for each in range(count))), "")


def stream_difference(got: Record, given: Record, index: int) -> str:
    name = f"stream {index + 1} of the SDP"
    is_there, is_due = (0 <= index < len(each.get("media_list", ())) for each in (got, given))
    if not (is_there and is_due):
        return f"{name} was not given" if is_there else f"{name} is missing"
    found, wanted = _properties(got, index), _properties(given, index)
    for what, text in wanted.items():
        if found.get(what) != text:
            return f"{name} has {what} {found.get(what) or 'none'}, not {text or 'none'}"
    # An attribute that is added means nothing to a peer that does not know it (RFC 8866 clause 5).
    lost = _other_attributes(given, index) - _other_attributes(got, index)
    return f"{name} lacks a={min(lost)}" if lost else ""


def _properties(sdp: Record, index: int) -> dict[str, str]:
    """In one spelling, with what the stream takes from the session level."""
    stream = sdp["media_list"][index]
    field = stream["media_field"]
    port, count = field["ports"]["port_number"], field["ports"].get("num_of_ports", 1)
    found = {
        "the media type": field["media"].lower(),
        "the port": f"{port}/{count}" if port and count != 1 else str(port),
    }
    if port == 0:
        return found
    lines = _attributes(sdp, index)
    found["the address"] = _listed(map(_address, _connections(sdp, stream)))
    found["the transport"] = field["transport"].upper()
    found["the formats"] = " ".join(field["fmts"])
    for payload in field["fmts"]:
        maps = _listed(map(_encoding, _of_format(lines, "rtpmap", payload)))
        found[f"for format {payload} the rtpmap"] = maps or _STATIC_FORMATS.get(payload, "")
        found[f"for format {payload} the fmtp"] = _listed(
            _parameter(part)
            for each in _of_format(lines, "fmtp", payload)
            for part in each["parameters"].split(";")
        )
    found["the direction"] = _direction(stream) or _direction(sdp) or "sendrecv"
    found["the bandwidth"] = _bandwidth(sdp, stream)
    found["the preconditions"] = _listed(each for line in lines for each in _preconditions(line))
    return found


def _listed(items: Iterable[str]) -> str:
    return ", ".join(sorted(set(items) - {""}))


def _attributes(sdp: Record, index: int) -> list[Record]:
    return [*sdp["media_list"][index].get("attributes", ()), *sdp.get("attributes", ())]


def _connections(sdp: Record, stream: Record) -> list[Record]:
    return stream.get("connections") or ([sdp["connection"]] if "connection" in sdp else [])


def _address(connection: Record) -> str:
    host: str = connection["conn_addr"]["addr"].lower()
    with suppress(ValueError):
        host = str(ip_address(host))
    return f"{connection['net_type']} {connection['addr_type']} ".upper() + host


def _of_format(lines: list[Record], name: str, payload: str) -> list[Record]:
    return [each[name] for each in lines if name in each and each[name]["payload_type"] == payload]


def _encoding(rtpmap: Record) -> str:
    """Names have no case (RFC 4855 clause 3), and one channel need not be stated."""
    channels = rtpmap.get("parameters", "1")
    text = f"{rtpmap['encoding'].lower()}/{rtpmap['clockrate']}"
    return text if channels == "1" else f"{text}/{channels}"


def _parameter(text: str) -> str:
    name, equals, value = (each.strip() for each in text.partition("="))
    is_hexadecimal = value.strip(hexdigits) == ""
    return name.lower() + equals + (value.lower() if is_hexadecimal else value)


def _direction(level: Record) -> str:
    lines = level.get("attributes", ())
    return _listed(name for each in lines for name in each if name in _DIRECTIONS)


def _bandwidth(sdp: Record, stream: Record) -> str:
    """A session's limit counts unless the stream has a lower one of that type.

    A receiver ignores the experimental types (RFC 8866 clause 5.8).
    """
    own, shared = (
        {(each["modifier"].upper(), each["bandwidth"]) for each in level.get("bandwidth", ())}
        for level in (stream, sdp)
    )
    own |= {(kind, n) for kind, n in shared if not any(k == kind and m <= n for k, m in own)}
    return _listed(f"{kind}:{limit}" for kind, limit in own if not kind.startswith("X-"))


def _preconditions(line: Record) -> list[str]:
    """One line for both directions says the same as a line for each (RFC 3312 clause 5.1.1)."""
    ((name, fields),) = line.items()
    if name not in _PRECONDITIONS:
        return []
    ways = ("send", "recv") if fields["direction"] == "sendrecv" else (fields["direction"],)
    return [write_attribute({name: {**fields, "direction": way}}).lower() for way in ways]


def _other_attributes(sdp: Record, index: int) -> set[str]:
    if sdp["media_list"][index]["media_field"]["ports"]["port_number"] == 0:
        return set()
    lines = _attributes(sdp, index)
    others = [each for each in lines if next(iter(each)) not in (*_HAVE_A_ROW, *_NOT_MEDIA)]
    return {" ".join(write_attribute(each).split()) for each in others}
