"""The grammar of each kind of SDP line (RFC 4566 clause 9), in both directions."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from pyttcn.stdlib.sdp.attributes import Record, read_attribute, write_attribute


class Field(NamedTuple):
    expected: str
    """What the line holds, for a complaint."""
    read: Callable[[str], Any]
    """Returns None for text that breaks the grammar."""
    write: Callable[[Any], str]


_WORD = r"[!-~]++"
_NUMBER = r"[0-9]{1,100}"
_TYPED_TIME = rf"-?{_NUMBER}[dhms]?"


def _field(
    expected: str, rule: str, build: Callable[..., Any], write: Callable[[Any], str]
) -> Field:
    """`build` gets the rule's groups. A space in the rule stands for one or more."""
    match = re.compile(rule.replace(" ", " ++") + " *+").fullmatch
    return Field(expected, lambda text: build(*m.groups()) if (m := match(text)) else None, write)


def _origin(*parts: str) -> Record:
    names = ("user_name", "session_id", "session_version", "net_type", "addr_type", "addr")
    return dict(zip(names, parts, strict=True))


def _write_origin(origin: Record) -> str:
    return (
        f"{origin['user_name']} {origin['session_id']} {origin['session_version']} "
        f"{origin['net_type']} {origin['addr_type']} {origin['addr'].strip('[]')}"
    )


def _connection(net: str, family: str, host: str, first: str, second: str) -> Record:
    address: Record = {"addr": host}
    # Only IPv4 multicast has a time to live (clause 5.7).
    if first and (second or family == "IP4"):
        address["ttl"] = int(first)
        first = second
    if first:
        address["num_of_addr"] = int(first)
    return {"net_type": net, "addr_type": family, "conn_addr": address}


def _write_connection(connection: Record) -> str:
    address = connection["conn_addr"]
    text = f"{connection['net_type']} {connection['addr_type']} {address['addr'].strip('[]')}"
    for name in ("ttl", "num_of_addr"):
        if name in address:
            text += f"/{address[name]}"
    return text


def _read_contact(text: str) -> Record | None:
    """address (name), name <address>, or the address alone"""
    address, name = text, ""
    if text.endswith(")") and "(" in text:
        address, _, name = text[:-1].rpartition("(")
    elif text.endswith(">") and "<" in text:
        name, _, address = text[:-1].rpartition("<")
    address, name = address.strip(" "), name.strip(" ")
    if not address:
        return None
    return {"addr_or_phone": address, "disp_name": name} if name else {"addr_or_phone": address}


def _write_contact(contact: Record) -> str:
    address, name = contact["addr_or_phone"], contact.get("disp_name")
    if name is None:
        return str(address)
    return f"{name} <{address}>" if "(" in name else f"{address} ({name})"


def _typed_time(text: str) -> Record:
    return {"time": int(text[:-1]), "unit": text[-1]} if text[-1] > "9" else {"time": int(text)}


def _write_typed_time(value: Record) -> str:
    return f"{value['time']}{value.get('unit', '')}"


def _repeat(text: str) -> Record:
    interval, active, *offsets = map(_typed_time, text.split())
    return {"repeat_interval": interval, "active": active, "offsets": offsets}


def _write_repeat(value: Record) -> str:
    times = (value["repeat_interval"], value["active"], *value["offsets"])
    return " ".join(map(_write_typed_time, times))


def _zones(text: str) -> list[Record]:
    words = text.split()
    return [
        {"adjustment_time": time, "offset": _typed_time(offset)}
        for time, offset in zip(words[::2], words[1::2], strict=True)
    ]


def _write_zones(zones: list[Record]) -> str:
    return " ".join(f"{z['adjustment_time']} {_write_typed_time(z['offset'])}" for z in zones)


def _media(media: str, port: str, count: str, transport: str, formats: str) -> Record:
    ports = {"port_number": int(port)}
    if count:
        ports["num_of_ports"] = int(count)
    return {"media": media, "ports": ports, "transport": transport, "fmts": formats.split()}


def _write_media(field: Record) -> str:
    ports = field["ports"]
    count = f"/{ports['num_of_ports']}" if "num_of_ports" in ports else ""
    words = (field["media"], f"{ports['port_number']}{count}", field["transport"], *field["fmts"])
    return " ".join(words)


_TEXT = Field("text", str, str)
_CONTACT = Field("an address", _read_contact, _write_contact)
# Visible characters but / [ ]
_HOST = r"[!-.0-Z\\^-~]++"

FIELDS = {
    "v": _field("a version", f"({_NUMBER})", int, str),
    "o": _field(
        "a user, a session id and version, a network, a family and an address with no brackets",
        rf"([^\x20]++) ({_WORD}) ([0-9]{{1,100}}) ({_WORD}) ({_WORD}) ({_HOST})",
        _origin,
        _write_origin,
    ),
    "s": _TEXT,
    "i": _TEXT,
    "u": _field("a URI", f"({_WORD})", str, str),
    "e": _CONTACT,
    "p": _CONTACT,
    "c": _field(
        "a network, a family and an address with no brackets",
        f"({_WORD}) ({_WORD}) ({_HOST})(?:/({_NUMBER}))?(?:/({_NUMBER}))?",
        _connection,
        _write_connection,
    ),
    "b": _field(
        "a type, ':' and a number",
        f"([!-9;-~]++):({_NUMBER})",
        lambda modifier, number: {"modifier": modifier, "bandwidth": int(number)},
        "{modifier}:{bandwidth}".format_map,
    ),
    "t": _field(
        "a start and a stop time",
        f"({_NUMBER}) ({_NUMBER})",
        lambda start, stop: {"start_time": start, "stop_time": stop},
        "{start_time} {stop_time}".format_map,
    ),
    "r": _field(
        "an interval, a duration and offsets",
        f"({_TYPED_TIME}(?: {_TYPED_TIME}){{2,}})",
        _repeat,
        _write_repeat,
    ),
    "z": _field(
        "pairs of a time and an offset",
        f"({_NUMBER} {_TYPED_TIME}(?: {_NUMBER} {_TYPED_TIME})*)",
        _zones,
        _write_zones,
    ),
    "k": _field(
        "a method",
        "([!-9;-~]++)(?::(.++))?",
        lambda method, key: {"method": method, "key": key} if key else {"method": method},
        lambda value: ":".join(value[name] for name in ("method", "key") if name in value),
    ),
    "a": Field("an attribute's name", read_attribute, write_attribute),
    "m": _field(
        "media, a port, a protocol and formats",
        f"({_WORD}) ({_NUMBER})(?:/({_NUMBER}))? ({_WORD})((?: {_WORD})+)",
        _media,
        _write_media,
    ),
}
