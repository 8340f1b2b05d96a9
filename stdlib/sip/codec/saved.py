"""Undoes what an editor or a log does to a captured message.

A file that is one plain message keeps its bytes, and Content-Length decides what the body was.
Anything else is read as a log.
"""

import codecs
import io
import re

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.sip.codec.framing import declared_length
from pyttcn.stdlib.sip.codec.start_lines import read_start_line
from pyttcn.stdlib.sip.codec.syntax import MalformedError, to_text
from pyttcn.stdlib.sip.text.logs import LogReader

_MARKS = {
    "UTF-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),  # UTF-16's mark begins the first
    "UTF-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_LINE_END = re.compile(rb"\r\n?+|\n")
_EMPTY_LINE = re.compile(rb"(?:\r\n?+|\n){2}")
_ends_with_no_body = re.compile(rb"\r\n(?:content-length|l) *+: *+0\s*+\Z", re.IGNORECASE).search
_has_padded_phrase = re.compile(rb"SIP/\S++ [0-9]{3} [^\r]*+(?<=[ \t])(?<![0-9] )\r").match
# Marks or blanks at the end of the first two lines, an indented header, or a spelled-out line end.
_looks_pasted = re.compile(
    rb"[^\r]*(\^M|\.|[ \t]|#015|\\r)\r\n[^\r]*\1\r\n|[^\r]*+\r\n(?:[ \t]|\r\n[\w-]++:)"
).match
_SEVERAL = "the file holds several messages; this is the first"
_FILLER = b"\r\n\t \0\x1a"


def as_sent(saved: bytes) -> tuple[bytes, list[str]]:
    """The file's first message, and doubts about it for the user. Raises `DecodeError`."""
    data = _in_utf8(saved).lstrip(b"\r\n")
    if not data.strip(_FILLER):
        raise DecodeError("the file is empty")
    sent, doubts, is_plain = _as_plain(data)
    if is_plain:
        return sent, doubts
    reader = LogReader(io.StringIO(to_text(data.replace(b"\r\r\n", b"\n")), newline=None).read)
    messages = iter(reader)
    if (first := next(messages, None)) is None:
        return sent, doubts  # Decoding will say what is wrong.
    doubts = first.mends
    if not _is_utf8(first.data):
        doubts.append("the text is not UTF-8: the file may be saved in a code page")
    if next(messages, None):
        doubts.append(_SEVERAL)
    elif reader.skipped:
        lines = "1 line was" if reader.skipped == 1 else f"{reader.skipped} lines were"
        doubts.append(f"{lines} skipped as no part of the message")
    return first.data, doubts or ["the line ends were changed to fit the message"]


def _as_plain(data: bytes) -> tuple[bytes, list[str], bool]:
    """The last result says whether the file is such a message."""
    empty_line = _EMPTY_LINE.search(data)
    end = empty_line.end() if empty_line else len(data)
    head, body = _LINE_END.sub(b"\r\n", data[:end]), data[end:]
    if not empty_line and _ends_with_no_body(head):  # else nothing shows that all headers are there
        head = head.rstrip() + b"\r\n\r\n"
    # With CRLF throughout the headers, the body is likely as it was sent, and may be binary.
    likeliest = body if data.startswith(head) else _LINE_END.sub(b"\r\n", body)
    try:
        declared = declared_length(head) if empty_line and _is_message(head) else None
    except MalformedError:  # Decoding will say why.
        declared = None
    fitted = _fitted(body, likeliest, declared[0]) if declared else (likeliest, [])
    body, doubts = fitted or (likeliest, [])
    if not _is_utf8(head):
        doubts.append("the headers are not UTF-8: the file may be saved in a code page")
    if _has_padded_phrase(head):
        doubts.append("the reason phrase ends with white space")
    is_closed = head.endswith(b"\r\n\r\n") and not re.search(rb"\n(?:[ \t]++\r|v=0\r)", head)
    is_plain = is_closed and _is_message(head) and not _looks_pasted(head + body[:200])
    return head + body, doubts, is_plain and fitted is not None


def _fitted(body: bytes, likeliest: bytes, length: int) -> tuple[bytes, list[str]] | None:
    for form in (likeliest, *_other_forms(body, likeliest, length)):
        rest = form[length:].lstrip(_FILLER)
        splits_line_end = form[max(length - 1, 0) : length + 1] == b"\r\n"
        if len(form) >= length and not splits_line_end and (not rest or _is_message(rest)):
            doubts = [_SEVERAL] if rest else []
            if form is not likeliest and not body.startswith(form[:length]):
                doubts.append("the body's line ends were changed to fit its Content-Length")
            return form[:length], doubts
    return None


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def _in_utf8(saved: bytes) -> bytes:
    for encoding, marks in _MARKS.items():
        if saved.startswith(marks):
            try:
                return saved.decode(encoding).encode()
            except UnicodeError:
                raise DecodeError(f"the file begins as {encoding}, but is damaged") from None
    if re.match(rb"\0?(?:[A-Za-z]\0){3}", saved):
        raise DecodeError("the file looks like UTF-16 with no byte-order mark: save it as UTF-8")
    return saved.removeprefix(codecs.BOM_UTF8)


def _other_forms(body: bytes, likeliest: bytes, length: int) -> list[bytes]:
    forms = [_LINE_END.sub(b"\n", body), body]
    # SDP and multipart end with CRLF, so nothing else can be what is missing.
    if len(likeliest) == length - 2 and (body.startswith(b"v=") or body.endswith(b"--")):
        forms.append(likeliest + b"\r\n")
    return forms


def _is_message(data: bytes) -> bool:
    try:
        read_start_line(to_text(_LINE_END.split(data, maxsplit=1)[0]))
    except MalformedError:
        return False
    return True
