"""`SDP_Message` to and from text (RFC 4566 clause 5).

Reading takes LF for CRLF, and the lines of a section in any order, as deployed phones need.
Writing follows the RFC's order.
"""

from functools import lru_cache
from typing import Any

from pyttcn.interpreter.plugin import Codec, DecodeError, PluginError, Type
from pyttcn.stdlib.sdp.attributes import Record
from pyttcn.stdlib.sdp.fields import FIELDS

# The kind of line, its field, and whether that is a list with an element a line.
_SESSION = {
    "v": ("protocol_version", False),
    "o": ("origin", False),
    "s": ("session_name", False),
    "i": ("information", False),
    "u": ("uri", False),
    "e": ("emails", True),
    "p": ("phone_numbers", True),
    "c": ("connection", False),
    "b": ("bandwidth", True),
    "t": ("times", True),
    "z": ("timezone_adjustments", False),
    "k": ("key", False),
    "a": ("attributes", True),
}
_MEDIA = {
    "m": ("media_field", False),
    "i": ("information", False),
    "c": ("connections", True),
    "b": ("bandwidth", True),
    "k": ("key", False),
    "a": ("attributes", True),
}
_LONGEST_CACHED = 4096
# Answering an offer searches its attributes for each format.
MOST_LINES = 1024
MOST_FORMATS = 256
"""In all the m= lines together."""


def decode(text: str) -> Record:
    """Raises `DecodeError`, naming the line."""
    # Procedures ask for the fault and then for the value, and peers repeat their descriptions.
    return _decode_cached(text) if len(text) <= _LONGEST_CACHED else _decode(text)


def _decode(text: str) -> Record:
    session: Record = {}
    section, layout, formats = session, _SESSION, 0
    lines = text.replace("\r\n", "\n").rstrip("\n").split("\n")
    if len(lines) > MOST_LINES:
        raise DecodeError(f"SDP has more than the limit of {MOST_LINES} lines")
    for number, line in enumerate(lines, 1):
        kind = line[:1]
        if number == 1 and kind != "v":
            raise DecodeError("SDP line 1: expected v=")
        if line[1:2] != "=" or kind not in FIELDS:
            raise DecodeError(f"SDP line {number}: expected one of SDP's letters and '='")
        value = None if "\r" in line else FIELDS[kind].read(line[2:])
        if value is None:
            raise DecodeError(f"SDP line {number}: {kind}= needs {FIELDS[kind].expected}")
        if kind == "m":
            section, layout, formats = {}, _MEDIA, formats + len(value["fmts"])
            if formats > MOST_FORMATS:
                raise DecodeError(f"SDP line {number}: beyond the limit of {MOST_FORMATS} formats")
            session.setdefault("media_list", []).append(section)
        if kind == "r" and "times" in section:
            section["times"][-1].setdefault("time_repeat", []).append(value)
            continue
        if kind not in layout:
            raise DecodeError(f"SDP line {number}: {kind}= is out of place")
        name, is_list = layout[kind]
        if is_list:
            section.setdefault(name, []).append({"time_field": value} if kind == "t" else value)
        elif name in section:
            raise DecodeError(f"SDP line {number}: a second {kind}=")
        else:
            section[name] = value
    for kind in "ost":
        if _SESSION[kind][0] not in session:
            raise DecodeError(f"SDP has no {kind}= line")
    return session


_decode_cached = lru_cache(maxsize=64)(_decode)


def encode(session: Record) -> str:
    lines: list[str] = []
    _write_section(session, _SESSION, lines)
    for media in session.get("media_list", ()):
        _write_section(media, _MEDIA, lines)
    text = "\r\n".join(lines) + "\r\n"
    if not text.count("\n") == text.count("\r") == len(lines):
        broken = next(line for line in lines if "\n" in line or "\r" in line)
        raise PluginError(f"a value in the SDP line {broken[:2]} holds a line break")
    return text


def _write_section(section: Record, layout: dict[str, tuple[str, bool]], lines: list[str]) -> None:
    for kind, (name, is_list) in layout.items():
        if name not in section:
            continue
        write = FIELDS[kind].write
        for value in section[name] if is_list else (section[name],):
            if kind == "t":
                lines.append(f"t={write(value['time_field'])}")
                lines += [f"r={FIELDS['r'].write(each)}" for each in value.get("time_repeat", ())]
            elif value != []:
                lines.append(f"{kind}={write(value)}")


class SdpCodec(Codec):
    def encode(self, value: Any, of: Type) -> bytes:
        _check_type(of)
        return encode(value).encode("utf-8", "surrogateescape")

    def decode(self, data: bytes, of: Type) -> tuple[Any, int]:
        _check_type(of)
        return decode(data.decode("utf-8", "surrogateescape")), len(data)


def _check_type(of: Type) -> None:
    if "protocol_version" not in of.fields:
        raise PluginError(f"SDPCodec handles an SDP_Message, and {of.short_name} is not one")
