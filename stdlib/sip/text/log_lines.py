"""The lines of a log, with the line ends that a logger has spelled out made real again."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.start_lines import METHODS
from pyttcn.stdlib.sip.codec.syntax import to_text

# tcpdump glues the method to the bytes before it, so a known one may begin anywhere.
_METHOD = rf"(?:{'|'.join(METHODS)}|(?<![^\s])[A-Z]{{3,20}})"
find_start = re.compile(
    rf"{_METHOD} ++[A-Za-z]{{2,10}}:\S{{1,2000}}+ ++SIP/2\.0|SIP/2\.0 ++[0-9]{{3}}(?![0-9])"
).search
_COLOUR = re.compile(r"\x1b\[[0-9;]*+[A-Za-z]")
_SPELLINGS = ("#015#012", "^M^J", "\\r\\n", "\\015\\012", "\\x0d\\x0a", "<CR><LF>", "#012", "\\n")
_find_spelling = re.compile(
    rf"({'|'.join(map(re.escape, _SPELLINGS))}|\.\.)[A-Za-z][\w-]*+ *+:"
).search
_match_tree_start = re.compile(r"([ \t]*+)(?:Request|Status)-Line: (.*+)").match
_match_tree_sdp = re.compile(r"[A-Za-z/, ]++\(([a-z])\): ?(.*+)").match
_match_tree_hosts = re.compile(r"Internet Protocol .*, Src: ([\w.:]++).*, Dst: ([\w.:]++)").match
_match_tree_ports = re.compile(
    r"(User|Transmission) \w++ Protocol, Src Port: \D*+([0-9]++).*, Dst Port: \D*+([0-9]++)"
).match
_match_hex = re.compile(
    r"\s*+(?:(?:0x)?[0-9a-f]{4,8}:?  )?((?:(?:[0-9a-f]{2}){1,2}(?: {1,4}+|$)){1,16})", re.IGNORECASE
).match
_is_ngrep_heading = re.compile(r"#*+[UT] .* -> ").match
_TWO_DOTS = re.compile(r"\.\.(?=(?:\.\.){0,8}+(?!\.))")
_CHUNK = 1 << 16


class Line(NamedTuple):
    number: int
    text: str
    was_spelled: bool = False
    """Whether it shared a line of the file with the rest of its message."""


class Lines:
    """A queue that is filled as far as someone looks ahead."""

    def __init__(self, read: Callable[[int], str]) -> None:
        """`read` is that of a text file with universal newlines."""
        self._source = _unspelled(_unwrapped(_without_tree(_from_hex(_physical(read)))))
        self._ahead: deque[Line] = deque()

    def peek(self, index: int = 0) -> Line | None:
        while len(self._ahead) <= index:
            if (line := next(self._source, None)) is None:
                return None
            self._ahead.append(line)
        return self._ahead[index]

    def skip(self, count: int) -> None:
        for _ in range(count):
            self._ahead.popleft()


def _physical(read: Callable[[int], str]) -> Iterator[Line]:
    number, rest = 0, ""
    while chunk := read(_CHUNK):
        *texts, rest = (rest + chunk).split("\n")
        rest = rest[: limits.MESSAGE_BYTES]
        for text in texts:
            number += 1
            yield Line(number, _COLOUR.sub("", text) if "\x1b" in text else text)
    if rest := rest.rstrip("\x1a\0"):
        yield Line(number + 1, rest)


def _from_hex(lines: Iterator[Line]) -> Iterator[Line]:
    """A dump of 16 bytes a line, as ngrep, tcpdump and Wireshark write it."""
    held: list[Line] = []
    data = bytearray()
    for line in lines:
        found = _match_hex(line.text)
        row = bytes.fromhex(found[1])[:16] if found else b""
        if len(row) == 16 or (held and row):
            held.append(line)
            data += row
            if len(row) == 16 and len(held) < limits.LOG_LINES:
                continue
            yield from _dumped(held, data)
        elif held:
            yield from (*_dumped(held, data), line)
        else:
            yield line
            continue
        held, data = [], bytearray()
    yield from _dumped(held, data)


def _dumped(held: list[Line], data: bytearray) -> list[Line]:
    text = to_text(bytes(data))
    if not (start := find_start(text)):
        return held
    return [Line(held[0].number, each, True) for each in re.split("\r?\n", text[start.start() :])]


class _Frame:
    """What Wireshark's details say of a packet before its SIP."""

    def __init__(self) -> None:
        self.is_icmp = False
        self._time = ""
        self._hosts: re.Match[str] | None = None
        self._ports: re.Match[str] | None = None

    def read(self, text: str) -> None:
        self.is_icmp |= text.startswith("Internet Control Message Protocol")
        if text.startswith(("Internet Protocol ", "User Datagram ", "Transmission Control ")):
            self._hosts = _match_tree_hosts(text[:200]) or self._hosts
            self._ports = _match_tree_ports(text[:200]) or self._ports
        elif text.startswith("Arrival Time: "):
            self._time = text[:60]

    def heading(self) -> list[str]:
        """As ngrep would write it."""
        if not (self._hosts and self._ports):
            return []
        source, destination = (f"[{self._hosts[n]}]:{self._ports[n + 1]}" for n in (1, 2))
        return [f"{self._ports[1][0]} {self._time} {source} -> {destination}"]


def _without_tree(lines: Iterator[Line]) -> Iterator[Line]:
    """Wireshark's packet details have the headers and the SDP among lines that explain them."""
    depth, part, frame = -1, "", _Frame()
    for line in lines:
        text = line.text.lstrip()
        indent = len(line.text) - len(text)
        if "-Line: " in text and (start := _match_tree_start(line.text)):
            if not frame.is_icmp:  # It only quotes a message.
                depth, part = indent, ""
                yield from (line._replace(text=each) for each in (*frame.heading(), start[2]))
        elif depth < 0:
            if line.text.startswith("Frame "):
                frame = _Frame()
            frame.read(text)
            yield line
        elif indent == depth and text in ("Message Header", "Message Body"):
            part = text
            yield from [line._replace(text="")] * (text == "Message Body")
        elif indent <= depth or not text:
            depth, frame = -1, _Frame() if line.text.startswith("Frame ") else frame
            yield from (line._replace(text=""), line)
        elif part == "Message Header" and indent <= depth + 4 and text[0] != "[":
            yield line._replace(text=text)
        elif part == "Message Body" and (sdp := _match_tree_sdp(text)):
            yield line._replace(text=f"{sdp[1]}={sdp[2]}")


def _unwrapped(lines: Iterator[Line]) -> Iterator[Line]:
    """Without `-W byline`, ngrep shows CRLF as two dots, and wraps and indents the text."""
    held: list[Line] = []
    may_begin = False
    for line in lines:
        if may_begin and line.text.startswith("  ") and len(held) < limits.LOG_LINES:
            held.append(line)
            continue
        yield from _joined(held)
        held = []
        may_begin = bool(_is_ngrep_heading(line.text[:200]))
        yield line
    yield from _joined(held)


def _joined(held: list[Line]) -> list[Line]:
    if not held:
        return held
    width = max(len(each.text) for each in held[:2])
    text = "".join(each.text.ljust(min(width, 500))[2:] for each in held).rstrip()
    if not re.search(r"\.\.[A-Za-z][\w-]*+:", text[:4000]):
        return held
    return [Line(held[0].number, each, True) for each in _TWO_DOTS.split(text)]


def _unspelled(lines: Iterator[Line]) -> Iterator[Line]:
    for line in lines:
        start = find_start(line.text) if "SIP/2.0" in line.text else None
        spelling = start and _find_spelling(line.text, start.end(), start.end() + 200)
        if not (start and spelling):
            yield line
            continue
        before, text = line.text[: start.start()], line.text[start.start() :]
        if spelling[1] == "..":
            text = _TWO_DOTS.sub("\n", text)
        elif spelling[1].startswith("\\"):  # as in JSON
            text = re.sub(r'\\(["/])', r"\1", text).replace("\\t", "\t")
        for each in _SPELLINGS:
            if each[0] == spelling[1][0]:
                text = text.replace(each, "\n")
        for each in (before + text.replace("#011", "\t")).split("\n"):
            yield Line(line.number, each, True)
