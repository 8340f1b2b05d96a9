"""`SDP_attribute` (TS 34.229-3 clause 7.3.5.2). One that breaks its grammar is `unknown`."""

import re
from functools import lru_cache
from typing import Any

Record = dict[str, Any]

_WORD = r"[!-~]++"
_STATUS = "(?P<statusType>e2e|local|remote) (?P<direction>none|sendrecv|send|recv)"
_STRENGTH = "(?P<strength>mandatory|optional|none|failure|unknown)"

_FLAGS = frozenset({"inactive", "recvonly", "sendonly", "sendrecv"})
_TEXTS = frozenset({"cat", "charset", "framerate", "keywds", "lang", "orient", "ptime"}) | {
    *("quality", "rtcp", "sdplang", "tool", "type")
}
# Each grammar, and how it is written. RFC 4566 clause 6 and RFC 3312 clause 4.
_STRUCTURED = {
    name: (re.compile(rule + " *+").fullmatch, layout)
    for name, rule, layout in (
        (
            "rtpmap",
            r"(?P<payload_type>[0-9]++) ++(?P<encoding>[!-.0-~]++)/(?P<clockrate>[0-9]{1,20})"
            rf"(?:/(?P<parameters>{_WORD}))?",
            "{payload_type} {encoding}/{clockrate}",
        ),
        (
            "fmtp",
            rf"(?P<payload_type>{_WORD}) ++(?P<parameters>[ -~]++)",
            "{payload_type} {parameters}",
        ),
        (
            "curr",
            f"(?P<preconditionType>{_WORD}) {_STATUS}",
            "{preconditionType} {statusType} {direction}",
        ),
        (
            "conf",
            f"(?P<preconditionType>{_WORD}) {_STATUS}",
            "{preconditionType} {statusType} {direction}",
        ),
        (
            "des",
            f"(?P<preconditionType>{_WORD}) {_STRENGTH} {_STATUS}",
            "{preconditionType} {strength} {statusType} {direction}",
        ),
    )
}
_is_name = re.compile(r"[ -~]++").fullmatch
_LONGEST_CACHED = 256


def read_attribute(text: str) -> Record | None:
    """The text behind "a=", or None if it has no name."""
    return _read_cached(text) if len(text) <= _LONGEST_CACHED else _read(text)


def _read(text: str) -> Record | None:
    name, colon, value = text.partition(":")
    if not colon and name.rstrip(" ") in _FLAGS:
        return {name.rstrip(" "): {}}
    if value and name in _TEXTS:
        return {"sdp_type" if name == "type" else name: {"attr_value": value}}
    if name in _STRUCTURED and (found := _STRUCTURED[name][0](value)):
        fields: Record = {key: part for key, part in found.groupdict().items() if part}
        if name == "rtpmap":
            fields["clockrate"] = int(fields["clockrate"])
        return {name: fields}
    if not _is_name(name):
        return None
    return {"unknown": {"name": name, "attr_value": value} if colon else {"name": name}}


_read_cached = lru_cache(maxsize=512)(_read)


def write_attribute(attribute: Record) -> str:
    ((name, fields),) = attribute.items()
    if name in _STRUCTURED:
        text = f"{name}:{_STRUCTURED[name][1].format_map(fields)}"
        has_channels = name == "rtpmap" and "parameters" in fields
        return f"{text}/{fields['parameters']}" if has_channels else text
    if name == "unknown":
        name = fields["name"]
    elif name == "sdp_type":
        name = "type"
    return f"{name}:{fields['attr_value']}" if "attr_value" in fields else name
