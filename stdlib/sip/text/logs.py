"""Finds the SIP messages in a log, or in text that someone has pasted, and restores their bytes.

It knows no program's format. A message is a start line with header lines after it, and whatever
stands before both the start line and the first header is a margin that every line may have.
"""

import re
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.headers import BY_NAME, canonical
from pyttcn.stdlib.sip.codec.syntax import to_bytes
from pyttcn.stdlib.sip.text.log_bodies import body_in, is_sdp_line
from pyttcn.stdlib.sip.text.log_lines import Lines, find_start

_HEADING_LINES = 12
_LONGEST_MARGIN = 300
_MOST_INNER_MESSAGES = 4
"""In one body. Without a bound, each message could look ahead over all that follow."""
_match_header = re.compile(r"[ \t]*+(?!(?:sips?|tel|urn|https?):)([A-Za-z][\w.!%*+~-]*+) *+:").match
_PIECES = re.compile(r"[0-9]++|\s++|[A-Za-z]++|.")
# What programs put after a message, and before the next one.
_is_separator = re.compile(
    r"\s*+(?:<?-{3,}+>?(?:\s|$)|--end msg--|={10}|\|{10}|#++\s*+$|#*+[UT] \S.{5,150} -> "
    r"|(?:send|recv) [0-9]++ bytes |[0-9/: .-]{8,40}\S{3,60} -> |```)"
).match
_is_log_entry = re.compile(r"\s*+(?:\[|-- |== |\S*\*CLI>|.{0,20}[0-9]:[0-9]{2}:[0-9]{2})").match


class Logged(NamedTuple):
    line: int
    heading: list[str]
    """The last lines before it, and then what stands before its start line."""
    data: bytes
    mends: list[str]
    """What was done to its text, in words for a warning."""
    is_edited: bool = False
    """Whether it is known not to be what was sent."""
    lacks_body: bool = False
    may_lack_headers: bool = False


class LogReader:
    def __init__(self, read: Callable[[int], str]) -> None:
        """`read` is that of a text file with universal newlines."""
        self._lines = Lines(read)
        self.skipped = 0
        """How many lines with text belong to no message."""

    def __iter__(self) -> Iterator[Logged]:
        lines, heading = self._lines, deque[str](maxlen=_HEADING_LINES)
        decoded = b""
        while line := lines.peek():
            if layout := _layout_at(lines, 0):
                heading.append(line.text[: layout.start][-_LONGEST_MARGIN:])
                it = _Message(lines, layout).take(line.number, list(heading))
                # With -v and -A or -X, tcpdump shows a message twice under one heading.
                is_tcpdumps = any(" SIP, length: " in each for each in heading)
                if is_tcpdumps or it.data != decoded:
                    yield it
                decoded = it.data if is_tcpdumps else b""
                heading.clear()
                continue
            lines.skip(1)
            if line.text.strip():
                self.skipped += 1
                heading.append(line.text[:_LONGEST_MARGIN])


class _Layout(NamedTuple):
    start: int
    """The column of the start line."""
    margin: re.Pattern[str]
    has_dots: bool
    """ngrep shows CR as a dot."""
    step: int
    """It is 2 if each CRLF has become two line ends."""


def _layout_at(lines: Lines, index: int) -> _Layout | None:
    """None unless a message begins there."""
    line = lines.peek(index)
    start = find_start(line.text) if line and "SIP/2.0" in line.text else None
    if not (line and start):
        return None
    rest = line.text[start.end() :].strip()
    if not start[0].startswith("SIP/") and rest not in ("", ".", "^M", "\\r", "#015"):
        return None
    before = line.text[: start.start()]
    for step in (1, 2):
        if (second := lines.peek(index + step)) is None:
            return None
        if margin := _margin(before[:_LONGEST_MARGIN], second.text):
            name = _match_header(margin.sub("", second.text, 1))
            later = (lines.peek(index + step * each) for each in range(2, 5))
            names = (_match_header(margin.sub("", each.text, 1)) for each in later if each)
            if not any(each and each[1].lower() in BY_NAME for each in (name, *names)):
                return None
            has_dots = rest.endswith(".") and second.text.rstrip().endswith(".")
            return _Layout(start.start(), margin, has_dots, step)
        if second.text.strip(" \t>"):
            return None
    return None


def _margin(before: str, second: str) -> re.Pattern[str] | None:
    """As much of the start line's margin as the first header has too, whatever its numbers are."""
    if not before.strip():
        shapes = [""]
    else:
        shapes, theirs = [""], _PIECES.findall(second[:_LONGEST_MARGIN].lstrip())
        for ours, piece in zip(_PIECES.findall(before.lstrip()), theirs, strict=False):
            if _shape(ours) != _shape(piece):
                break
            shapes.append(shapes[-1] + _shape(piece))
    for shape in reversed(shapes):
        shape = rf"\s*+{shape}".removesuffix(r"\s*+")
        found = re.match(shape, second)
        if found and (header := _match_header(second, found.end())):
            return re.compile(rf"^(?:{shape})?\s{{0,{header.start(1) - found.end()}}}")
    return None


def _shape(piece: str) -> str:
    return r"[0-9]++" if piece.isdigit() else r"\s*+" if piece.isspace() else re.escape(piece)


class _Message:
    def __init__(self, lines: Lines, layout: _Layout) -> None:
        self._lines, self._layout = lines, layout
        self._mends: dict[str, None] = {}
        self._is_edited = False
        self._first = lines.peek()

    def take(self, number: int, heading: list[str]) -> Logged:
        head, count, is_closed = self._head()
        values = {
            canonical(name.strip()): value.strip()
            for name, _, value in (each.partition(":") for each in head[1:])
        }
        stated = values.get("content-length", "")
        declared = int(stated) if re.fullmatch("[0-9]{1,9}", stated) else None
        media_type = values.get("content-type", "").partition(";")[0].strip().lower()
        rest = self._rest(count, media_type, declared) if is_closed else []
        body = body_in(rest, media_type, declared)
        ends_with_length = canonical(head[-1].partition(":")[0].strip()) == "content-length"
        lacks_body = bool(declared) and not body.data
        if declared is not None and declared != len(body.data):
            self._is_edited = True
            self._mend(
                f"the body of {declared} bytes is not there, so Content-Length was set to 0"
                if lacks_body
                else f"Content-Length was {declared}, and was set to the {len(body.data)} bytes "
                "that are there"
            )
            head = [_with_length(each, len(body.data)) for each in head]
        may_lack_headers = not (is_closed or ends_with_length)
        if may_lack_headers:
            self._mend("no empty line ends the headers, so some may be missing")
        taken = (count + body.lines - 1) * self._layout.step + 1
        while self._lines.peek(taken - 1) is None:
            taken -= 1
        self._lines.skip(taken)
        data = to_bytes("\r\n".join([*head, "", ""])) + body.data
        mends = list(self._mends)
        return Logged(number, heading, data, mends, self._is_edited, lacks_body, may_lack_headers)

    def _mend(self, words: str) -> None:
        self._mends[words] = None

    def _text(self, index: int) -> str | None:
        """A line of the message, without what the log has added. None if the log ends there."""
        layout = self._layout
        line = self._lines.peek(index * layout.step)
        if line is None or self._first is None or index > limits.LOG_LINES:
            return None
        if self._first.was_spelled:
            self._mend("line ends that were spelled out were restored")
            if line.number != self._first.number:
                return None
        text = line.text[layout.start :] if index == 0 else layout.margin.sub("", line.text, 1)
        if len(text) < len(line.text) and text:
            self._mend("what stands before the message's lines was taken off")
        if layout.step == 2:
            self._mend("the empty line after each line was taken out")
        for mark in ("^M", "#015", "\\r", *["."] * layout.has_dots):
            if text.rstrip(" ").endswith(mark):
                self._mend(f"the '{mark}' at the end of each line was read as CR")
                return text.rstrip(" ").removesuffix(mark)
        return text

    def _ends_at(self, index: int, text: str) -> bool:
        return bool(_is_separator(text) or _layout_at(self._lines, index * self._layout.step))

    def _head(self) -> tuple[list[str], int, bool]:
        """Its lines, how many of the log's they took, and whether a body may follow."""
        first = (self._text(0) or "").replace("\xa0", " ")
        head = [" ".join(first.split()) if first[:4] != "SIP/" else first.rstrip()]
        if head[0] != first:
            self._mend("blanks at the end of the lines were taken off")
        index = size = 0
        while (text := self._text(index := index + 1)) is not None and size < limits.HEAD_BYTES:
            text, size = text.replace("\xa0", " ").rstrip(), size + len(text)
            if not text:
                return head, index + 1, True
            if text.strip() == "v=0":
                self._mend("the empty line before the body was put back")
                return head, index, True
            if self._ends_at(index, text):
                break
            if _match_header(text):
                head.append(text.lstrip())
            elif text[0] in " \t" and not _is_log_entry(text):
                head[-1] += " " + text.lstrip()
            elif not self._headers_go_on(index):
                break
            elif _is_log_entry(text):
                self._mend("a line of the log among the headers was skipped")
            else:
                self._mend("a header that had been wrapped was joined")
                self._is_edited = True
                head[-1] += " " * (head[-1][-1] in ":,") + text
        return head, index, False

    def _headers_go_on(self, index: int) -> bool:
        for later in range(index + 1, index + 4):
            text = self._text(later)
            if not text or self._ends_at(later, text):
                break
            if (found := _match_header(text)) and found[1].lower() in BY_NAME:
                return True
        return False

    def _rest(self, start: int, media_type: str, declared: int | None) -> list[str]:
        """The lines that may be the body."""
        lines: list[str] = []
        size, most = 0, min(2 * (declared or limits.HEAD_BYTES) + 4096, limits.MESSAGE_BYTES)
        room = _MOST_INNER_MESSAGES * media_type.startswith(("message/", "multipart/"))
        while size < most and (text := self._text(start + len(lines))) is not None:
            if not (media_type or declared or is_sdp_line(text)):
                break
            if self._ends_at(start + len(lines), text):
                if _is_separator(text) or not room or size >= (declared or 1) - 2:
                    break
                room -= 1
            lines.append(text)
            size += len(text) + 2
        return lines


def _with_length(line: str, length: int) -> str:
    name = line.partition(":")[0]
    return f"{name}: {length}" if canonical(name.strip()) == "content-length" else line
