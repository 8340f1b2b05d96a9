"""A SIP message as SIPp sees it: text that is searched, and never refused."""

import re
from functools import cached_property

from pyttcn.stdlib.sipp.reading.keywords import to_text

_COMPACT = {
    b"call-id:": b"i:",
    b"contact:": b"m:",
    b"content-encoding:": b"e:",
    b"content-length:": b"l:",
    b"content-type:": b"c:",
    b"from:": b"f:",
    b"to:": b"t:",
    b"via:": b"v:",
}
_LONGEST_LABEL = 80
_header_end = re.compile(rb"\n(?![ \t])|\Z").search
_status = re.compile(rb"[^ \t]*[ \t]+([0-9]{1,9})").match
_call_id = re.compile(rb"(?im)^(?:call-id|i)[ \t]*:\s*([^\r\n]*)").search
_to = re.compile(rb"(?i)\n(?:to|t)[ \t]*:((?:[^\n]|\n[ \t])*)").search
_tag = re.compile(rb"(?i);\s*+tag=([^\s;]*)").search
_branch = re.compile(rb";branch=([^\s;,]*)").search
_sequence = re.compile(rb"([0-9]{0,18})\S*\s*(.*)").match


class Message:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.head, _, self.body = data.partition(b"\r\n\r\n")
        self._lowered = self.head.lower()
        self.is_response = data.startswith(b"SIP/2.0")
        found = _status(data) if self.is_response else None
        self.status = int(found[1]) if found else 0
        self.method = b"" if self.is_response else data[:_LONGEST_LABEL].partition(b" ")[0]

    @cached_property
    def label(self) -> str:
        line = self.data[:_LONGEST_LABEL].partition(b"\r")[0]
        return to_text(line[8:].strip() if self.is_response else self.method.partition(b"\r")[0])

    @property
    def call_id(self) -> bytes:
        """What stands before `///` is left out, so that one call can have several Call-IDs."""
        found = _call_id(self.head)
        return found[1].split(b"///", 1)[-1] if found else b""

    def header(self, name: bytes, *, with_name: bool = False) -> bytes:
        """Every line with this name, which ends in a colon, joined by commas."""
        name = name.lower()
        lines = self._lines(name) or self._lines(_COMPACT.get(name, name))
        values = [value.lstrip(b" ") for _, value in lines]
        if with_name and lines:
            values[0] = b"".join(lines[0])
        joined = b", ".join(filter(None, values))
        return re.sub(rb"\r(\n[ \t])", rb"\1", joined) if b"\n" in joined else joined

    def _lines(self, name: bytes) -> list[tuple[bytes, bytes]]:
        lines, head, at = [], self.head, 0
        while at := self._lowered.find(b"\n" + name, at) + 1:
            end = _header_end(head, at)
            assert end is not None
            value = head[at + len(name) : end.start()].rstrip(b" \t\r")
            lines.append((head[at : at + len(name)], value))
        return lines

    @cached_property
    def sequence(self) -> tuple[int, bytes]:
        found = _sequence(self.header(b"cseq:").lstrip())
        return (int(found[1] or 0), found[2]) if found else (0, b"")

    @cached_property
    def branch(self) -> bytes:
        found = _branch(self.header(b"via:"))
        return found[1] if found else b""

    @property
    def to_tag(self) -> bytes | None:
        header = _to(self.head)
        found = _tag(header[1].split(b">", 1)[-1]) if header else None
        return found[1] if found else None

    def after(self, text: bytes, occurrence: int, starts_line: bool, any_case: bool) -> bytes:
        """The rest of the line, for `ereg`. The text is found anywhere, even in the body."""
        flags = re.MULTILINE | (re.IGNORECASE if any_case else 0)
        pattern = b"^" * starts_line + b"(?=%s)" % re.escape(text)
        for count, found in enumerate(re.finditer(pattern, self.data, flags), 1):
            if count >= occurrence:
                return re.split(rb"[\r\n]", self.data[found.end() + len(text) :], maxsplit=1)[0]
        return b""


def route_set(message: Message) -> tuple[bytes, bytes] | None:
    """The values of [routes] and [next_url], if the message has a Contact."""
    contact, recorded = message.header(b"contact:"), message.header(b"record-route:")
    if not contact:
        return None
    routes = [each.strip(b" ") for each in recorded.split(b",")] if recorded else []
    if message.is_response:
        routes.reverse()
    target = contact
    # RFC 3261 clause 12.2.1.1 has only the first strict router take the Request-URI.
    while routes and b";lr" not in routes[0]:
        target = routes.pop(0)
    if target is not contact:
        routes.append(contact)
    target = target.lstrip(b" \t")
    return b", ".join(routes), target[1:].partition(b">")[0] if target[:1] == b"<" else target
