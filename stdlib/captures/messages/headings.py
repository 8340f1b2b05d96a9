"""What a log says about a message in the lines before it: when it passed, and between whom.

2026/01/02 03:04:05.000006 192.0.2.1:5060 -> 192.0.2.2:5060            sngrep
U 2026/01/02 03:04:05.000006 192.0.2.1:5060 -> 192.0.2.2:5060 #3       ngrep
03:04:05.000006 IP 192.0.2.1.5060 > 192.0.2.2.5060: SIP: INVITE        tcpdump
<--- Received SIP request (400 bytes) from UDP:192.0.2.1:5060 --->     Asterisk
Retransmitting #2 (NAT) to 192.0.2.1:5060:                             Asterisk
send 400 bytes to udp/[192.0.2.1]:5060 at 03:04:05.000006:             FreeSWITCH
TX 400 bytes Request msg BYE/cseq=2 (tdta0x1) to UDP 192.0.2.1:5060:   PJSIP
UDP message received [400] bytes :                                     SIPp
srcip: 192.0.2.1                                                       Kamailio's sipdump
"""

import re
from typing import NamedTuple

from pyttcn.interpreter.plugin import SocketAddress
from pyttcn.stdlib.captures.messages.captured import UNKNOWN

LOCAL: SocketAddress = ("local", 0)
"""The program that wrote the log."""
_PEER: SocketAddress = ("peer", 0)
_TRANSPORT = r"(?i:udp|tcp|tls|sctp|wss?)"
_ADDRESS = (
    rf"(?:{_TRANSPORT}(?:://|[:/ ]))?\[?"
    r"(\[[\w.:%]++\]:[0-9]{1,5}|[\w.:-]{2,100}\]?:[0-9]{1,5}|\w++(?:\.\w++){3,4}+|[\w:]++\.[0-9]{1,5})"
    r"(?![\w.])"
)
_find_ends = re.compile(rf"(?<![\w.:]){_ADDRESS} (?:-++>|=++>|>|to) {_ADDRESS}").search
_find_peer = re.compile(rf"\b(?i:(from|to)) {_ADDRESS}").search
_find_verb = re.compile(
    r"\b(?:(rec[ei]{2}ved?|recv|read|rx|incoming)|(?:re)?transmitting|sen[dt]|sending|tx)\b",
    re.IGNORECASE,
).search
_find_sipp_way = re.compile(r"message (?:(received)|sent)").search
_find_transport = re.compile(rf"\b{_TRANSPORT}\b").search
_find_ngrep_transport = re.compile(r"^#*+([UT]) ").search
_find_times = re.compile(
    r"(?<![0-9:])([01][0-9]|2[0-3]):([0-5][0-9]):([0-5][0-9])(?:[.,:]([0-9]{1,9}))?(?![0-9])"
).findall
_DAY = 86_400


class Heading(NamedTuple):
    time: float | None = None
    transport: str = ""
    source: SocketAddress = UNKNOWN
    destination: SocketAddress = UNKNOWN


class Headings:
    """Reads them in the order of the log, since a time of day starts again at midnight."""

    def __init__(self) -> None:
        self._latest: float | None = None

    def read(self, lines: list[str]) -> Heading:
        if dumped := _sipdump(lines):
            return dumped
        # Only the nearest lines count: a log tells of other traffic too.
        near = [each for each in lines[-5:] if each.strip(" \t->")][-3:]
        for index in reversed(range(len(near))):
            if heading := _ends(near[index]):
                told = near[index : index + 1] + near[:index][-1:]
                return heading._replace(time=self._time(told))
        return Heading(self._time(lines[-1:]))

    def _time(self, lines: list[str]) -> float | None:
        found = next(filter(None, map(_find_times, lines)), None)
        if not found:
            return None
        hours, minutes, seconds, fraction = max(found, key=lambda each: len(each[3]))
        time = int(hours) * 3600 + int(minutes) * 60 + float(f"{seconds}.{fraction}")
        if self._latest is not None:
            time += _DAY * round((self._latest - time) / _DAY)
        self._latest = time
        return time


def _ends(line: str) -> Heading | None:
    named = _find_transport(line)
    transport = named[0].upper() if named else ""
    if letter := _find_ngrep_transport(line):
        transport = "UDP" if letter[1] == "U" else "TCP"
    if (ends := _find_ends(line)) and not _find_times(ends[1]):
        return Heading(None, transport, _address(ends[1]), _address(ends[2]))
    if (peer := _find_peer(line)) and _find_verb(line):
        is_received, other = peer[1].lower() == "from", _address(peer[2])
    elif way := _find_sipp_way(line):
        is_received, other = bool(way[1]), _PEER
    else:
        return None
    return Heading(None, transport, *((other, LOCAL) if is_received else (LOCAL, other)))


def _address(text: str) -> SocketAddress:
    host, mark, port = text.rpartition(":")
    if not port.isdigit() and ("." in port and (mark or text.count(".") == 4)):
        host, _, port = text.rpartition(".")  # as tcpdump writes it
    if not (host and port.isascii() and port.isdigit() and len(port) <= 5):
        return text, 0
    return host.strip("[]"), int(port)


def _sipdump(lines: list[str]) -> Heading | None:
    if not any(each.startswith("dstport: ") for each in lines):
        return None
    fields = dict(each.partition(": ")[::2] for each in lines)
    source, destination = (
        _address(f"{fields.get(end + 'ip')}:{fields.get(end + 'port')}") for end in ("src", "dst")
    )
    time = re.fullmatch(r"[0-9]{1,12}\.[0-9]+", fields.get("time", ""))
    transport = _find_transport(fields.get("proto", ""))
    return Heading(
        float(time[0]) if time else None,
        transport[0].upper() if transport else "",
        source,
        destination,
    )
