"""Where a body ends in a log, which has lost its line ends and may have been edited."""

import re
from typing import NamedTuple

from pyttcn.stdlib.sip.codec.syntax import to_bytes

is_sdp_line = re.compile(r"\s*+[a-z]=").match

# What a log puts straight after a body that has no line end of its own.
_is_log_text = re.compile(rb'(?<!\r)(?:"[,}].*+|["\]]++|\|{10}.*+)?\r?\n').fullmatch


class Body(NamedTuple):
    data: bytes
    lines: int
    """How many of the lines it took."""


def body_in(lines: list[str], media_type: str, declared: int | None) -> Body:
    """`lines` follow the headers, up to where the next message or its heading begins."""
    if lines and lines[0].strip() == "v=0" and (declared or "sdp" in media_type or not media_type):
        media_type = "application/sdp"
    elif declared == 0 or (declared is None and not media_type):
        return Body(b"", 0)
    count = _extent(lines, media_type)
    is_sdp = media_type == "application/sdp"
    trimmed = [each.strip() if is_sdp else each.rstrip() for each in lines]
    # CRLF comes first, since a blank in place of each CR gives the same size with LF.
    for line_end in (b"\r\n", b"\n") if declared else ():
        for form in (trimmed, lines):
            found = _of_size(form, line_end, declared or 0)
            # An SDP that an edit has made longer may reach the size at a line's end by chance.
            if found and not (is_sdp and (found.lines < count or any(form[count : found.lines]))):
                return found
    kept = [each for each in trimmed[:count] if each or not is_sdp]
    return Body(b"".join(to_bytes(each) + b"\r\n" for each in kept), count)


def _of_size(lines: list[str], line_end: bytes, size: int) -> Body | None:
    parts, total = [], 0
    for count, line in enumerate(lines, 1):
        parts.append(to_bytes(line) + line_end)
        total += len(parts[-1])
        if total >= size:
            data = b"".join(parts)
            fits = total == size or (line.strip() and _is_log_text(data, size))
            return Body(data[:size], count) if fits else None
    return None


def _extent(lines: list[str], media_type: str) -> int:
    """By the body's own syntax."""
    texts = [each.strip() for each in lines]
    if media_type == "application/sdp":
        count = 0
        for index, text in enumerate(texts):
            if text and not is_sdp_line(text):
                break
            count = index + 1 if text else count
        return count
    last = None
    if media_type.startswith("multipart/"):
        last = next((f"{each}--" for each in texts if each.startswith("--")), None)
    elif root := next(filter(None, (re.match(r"<([\w:.-]+)", each) for each in texts[:4])), None):
        last = f"</{root[1]}>"
    ends = (index for index, text in enumerate(texts, 1) if last and text.endswith(last))
    return next(ends, [*texts, ""].index(""))
