"""One SIP message, with where and when it was seen."""

import re
from enum import IntEnum
from typing import NamedTuple

from pyttcn.interpreter.plugin import SocketAddress

UNKNOWN: SocketAddress = ("", 0)
_find_call_id = re.compile(rb"\n(?:call-id|i)[ \t]*+:\s*+([^\r\n]*+)[\r\n]", re.IGNORECASE).search
_LENGTH = re.compile(rb"(\r\n(?:content-length|l)[ \t]*+:)[^\r]*+", re.IGNORECASE)
_HEAD_END = re.compile(rb"\n\r?\n")


class Fidelity(IntEnum):
    """How near the bytes are to what was sent."""

    EXACT = 0
    EDITED = 1
    BODY_LOST = 2
    HEADERS_LOST = 3


class Captured(NamedTuple):
    place: int
    """Its frame, or its line in a log."""
    time: float | None
    transport: str
    """Empty if only Via tells."""
    source: SocketAddress
    """A log may give only a name, with the port 0, or nothing: `UNKNOWN`."""
    destination: SocketAddress
    data: bytes
    fidelity: int = Fidelity.EXACT

    @property
    def call_id(self) -> bytes:
        end = _HEAD_END.search(self.data)
        found = _find_call_id(self.data, 0, end.end() if end else len(self.data))
        return found[1].strip() if found else b""

    def cut_short(self) -> "Captured":
        """For the start of a message: it keeps the whole header lines, so that it decodes."""
        head, empty_line, _ = self.data.partition(b"\r\n\r\n")
        if not empty_line:
            head = head.rpartition(b"\r\n")[0] or head
        data = _LENGTH.sub(rb"\1 0", head) + b"\r\n\r\n"
        fidelity = Fidelity.BODY_LOST if empty_line else Fidelity.HEADERS_LOST
        return self._replace(data=data, fidelity=fidelity)
