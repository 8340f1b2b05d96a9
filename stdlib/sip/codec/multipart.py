"""The framing of a multipart body (RFC 2046 clause 5.1.1)."""

import re
from collections.abc import Iterable, Iterator

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.header_section import read_headers, unfold, write_headers
from pyttcn.stdlib.sip.codec.syntax import MalformedError, Record, to_bytes, to_text

# boundary := 0*69<bchars> bcharsnospace; any visible ASCII is taken
_is_boundary = re.compile(r"[ -~]{0,69}[!-~]").fullmatch
# What follows the boundary: [ "--" ] transport-padding CRLF, or the end of the body
_match_delimiter_end = re.compile(rb"(--)?[ \t]*+(?=\r\n|\Z)").match


def _delimiters(data: bytes, boundary: str) -> Iterator[tuple[int, int, bool]]:
    """Each delimiter's start (with the CRLF before it) and end, and whether it is the last."""
    mark = b"\r\n--" + to_bytes(boundary)
    # The first one may open the body, with no CRLF before it.
    padded = b"\r\n" + data
    start = padded.find(mark)
    while start >= 0:
        if found := _match_delimiter_end(padded, start + len(mark)):
            yield start - 2, found.end() - 2, bool(found[1])
        start = padded.find(mark, start + len(mark))


def split_parts(data: bytes, boundary: str) -> Iterator[tuple[Record, bytes, int]]:
    """Each part's `MessageHeader` and content, and where the content starts."""
    if not _is_boundary(boundary):
        raise MalformedError("a multipart body needs a boundary of 1 to 70 characters", 0)
    opened = None
    for count, (start, end, is_last) in enumerate(_delimiters(data, boundary)):
        if count > limits.BODY_PARTS:
            raise MalformedError(
                f"more than the limit of {limits.BODY_PARTS} body parts", opened or 0
            )
        if opened is not None:
            yield _read_part(data, opened, start)
        if is_last:
            return
        opened = end
    if opened is None:
        raise MalformedError("the multipart body does not hold its boundary", 0)
    raise MalformedError("the multipart body has no closing boundary", len(data))


def _read_part(data: bytes, start: int, end: int) -> tuple[Record, bytes, int]:
    """`start` is at the CRLF that ends the delimiter. A part may be headers alone, or empty."""
    blank = data.find(b"\r\n\r\n", start, end + 2)
    if blank < 0 < end - start:
        raise MalformedError("no empty line ends the headers of a body part", end)
    section = data[start + 2 : max(blank, start)]
    lines = unfold(to_text(section)).split("\r\n") if section else []
    if len(section) > limits.HEAD_BYTES or len(lines) > limits.HEADER_LINES:
        limit = f"{limits.HEADER_LINES} lines or {limits.HEAD_BYTES} bytes"
        raise MalformedError(f"a body part's headers are beyond the limit of {limit}", start + 2)
    content = blank + 4 if blank >= 0 else end
    return read_headers(lines), data[content:end], content


def join_parts(parts: Iterable[tuple[Record, bytes]], boundary: str, *, raw: bool) -> bytes:
    if not (raw or _is_boundary(boundary)):
        raise PluginError(f"{boundary!r} is not a boundary of 1 to 70 visible characters")
    mark = b"--" + to_bytes(boundary)
    pieces = []
    for headers, content in parts:
        part = to_bytes(write_headers(headers, raw=raw)) + b"\r\n" + content
        if not raw and any(_delimiters(part, boundary)):
            raise PluginError(f"a body part holds the boundary {boundary!r}; choose another")
        pieces += [mark, b"\r\n", part, b"\r\n"]
    return b"".join([*pieces, mark, b"--\r\n"])
