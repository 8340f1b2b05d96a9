"""The lines of a log, with the line ends that a logger has spelled out made real again."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.start_lines import METHODS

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
        self._source = _unspelled(_unwrapped(_without_tree(_physical(read))))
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


def _without_tree(lines: Iterator[Line]) -> Iterator[Line]:
    """Wireshark's packet details have the headers and the SDP among lines that explain them."""
    depth, part = -1, ""
    for line in lines:
        text = line.text.lstrip()
        indent = len(line.text) - len(text)
        if "-Line: " in text and (start := _match_tree_start(line.text)):
            depth, part = indent, ""
            yield line._replace(text=start[2])
        elif depth < 0:
            yield line
        elif indent == depth and text in ("Message Header", "Message Body"):
            part = text
            yield from [line._replace(text="")] * (text == "Message Body")
        elif indent <= depth or not text:
            depth = -1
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
