"""From a file's bytes to text, whichever editor saved it and whatever the locale is."""

import codecs
import os
import re
import stat

from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.limits import LARGEST_FILE
from pyttcn.dsl.text.source import Place, Source

# The mark of UTF-32LE begins with that of UTF-16LE, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32LE"),
    (codecs.BOM_UTF32_BE, "UTF-32BE"),
    (codecs.BOM_UTF16_LE, "UTF-16LE"),
    (codecs.BOM_UTF16_BE, "UTF-16BE"),
)
_SAMPLE = 4096
_COMMENT_OR_STRING = r'(?s)(?://|#(?!\s*define))[^\r\n]*|/\*.*?(?:\*/|\Z)|("(?:[^"\\]++|\\.)*+"?)'
# The second form is Shift JIS, in which every other byte may be ASCII.
_OTHER_SCRIPT = r"[\x80-\xff]{4}|(?:[\x81-\x9f][@-\xfc]){3}"
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")


def read_text(path: str) -> str:
    """The text of a file, with bare line feeds."""
    return decode(read_bytes(path), path)


def read_bytes(path: str) -> bytes:
    """At most one byte more than `decode` takes."""
    try:
        with open(path, "rb", opener=_open_at_once) as file:
            data = file.read(LARGEST_FILE + 1)
            if not data and stat.S_ISFIFO(os.fstat(file.fileno()).st_mode):
                raise _refusal(path, "this is a pipe, and nothing is written to it")
    except OSError as error:
        raise _refusal(path, f"cannot read the file: {error.strerror or error}") from None
    except ValueError:
        raise _refusal(path, "cannot read the file: its name is not valid here") from None
    return data


def _open_at_once(path: str, flags: int) -> int:
    """A plain `open` would wait for ever on a named pipe that has no writer."""
    if not hasattr(os, "O_NONBLOCK"):
        return os.open(path, flags)
    descriptor = os.open(path, flags | os.O_NONBLOCK)
    os.set_blocking(descriptor, True)
    return descriptor


def decode(data: bytes, path: str) -> str:
    """The text that the bytes spell, with bare line feeds. The path is for messages."""
    if len(data) > LARGEST_FILE:
        raise _refusal(path, f"the file is too large: the limit is {LARGEST_FILE >> 20} MiB")
    text = _decode_marked(data, path)
    if text is None:
        text = _decode_unmarked_utf_16(data) or _decode_narrow(data, path)
    if "\0" in text or len(_CONTROL.findall(text, 0, _SAMPLE)) > 2 + len(text[:_SAMPLE]) // 20:
        raise _refusal(path, "this is a binary file, not text: save it as plain text")
    # Old DOS editors end a file with Ctrl-Z.
    return _with_line_feeds(text.lstrip("\ufeff").removesuffix("\x1a"))


def lossless_codec(data: bytes) -> tuple[str, str]:
    """An encoding and an error handler that count characters as `decode` does, and lose no byte."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, "strict"
    if (order := _order_of_utf_16(data)) and _decode_unmarked_utf_16(data):
        return order, "strict"
    return ("latin-1", "strict") if _is_legacy(data) else ("utf-8", "surrogateescape")


def _with_line_feeds(text: str) -> str:
    if "\r" not in text:
        return text
    if "\r\r\n" in text and text.count("\r\r\n") == text.count("\n"):
        text = text.replace("\r\r\n", "\n")  # Converted to CRLF twice.
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode_marked(data: bytes, path: str) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            try:
                return data.decode(encoding)
            except UnicodeDecodeError as error:
                lines = _with_line_feeds(data[len(mark) : error.start].decode(encoding)).split("\n")
                place = Place(path, len(lines), len(lines[-1]) + 1)
                message = f"the file starts as {encoding}, but is damaged here ({error.reason})"
                raise SourceError(Diagnostic(place, message, lines[-1])) from None
    return None


def _order_of_utf_16(data: bytes) -> str | None:
    """Keywords and punctuation are ASCII, so in UTF-16 zeros gather on one side of the pairs."""
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if abs(even - odd) * 10 <= len(data[:_SAMPLE]):
        return None
    return "UTF-16BE" if even > odd else "UTF-16LE"


def _decode_unmarked_utf_16(data: bytes) -> str | None:
    try:
        return data.decode(encoding) if (encoding := _order_of_utf_16(data)) else None
    except UnicodeDecodeError:
        return None


def _decode_narrow(data: bytes, path: str) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        pass
    # Windows-1252 has every printable character of Latin-1, and leaves five bytes undefined.
    legacy = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)}
    if _is_legacy(data):
        return _western(data.decode("latin-1"), path).translate(legacy)
    # UTF-8 into which someone pasted a line in Latin-1.
    text = data.decode(errors="surrogateescape")
    return text.translate({0xDC00 + byte: legacy[byte] for byte in range(128, 256)})


def _is_legacy(data: bytes) -> bool:
    text = data.decode(errors="surrogateescape")
    strays = len(text) - len(data.decode(errors="ignore"))
    well_formed = len(text) - len(text.encode("ascii", "ignore")) - strays
    return well_formed < strays and not data.startswith(codecs.BOM_UTF8)


def _western(text: str, path: str) -> str:
    """Another script's code page gives runs of accented letters, which would spoil a string."""
    for found in () if "\0" in text else re.finditer(_COMMENT_OR_STRING, text):
        if found[1] and (run := re.search(_OTHER_SCRIPT, found[1])):
            before = _with_line_feeds(text[: found.start() + run.start()])
            message = "this is neither UTF-8 nor Western European text: save the file as UTF-8"
            source = Source(path, _with_line_feeds(text))
            raise SourceError(Diagnostic.at(source, len(before), len(before) + 1, message))
    return text


def _refusal(path: str, message: str) -> SourceError:
    return SourceError(Diagnostic(Place(path, 1, 1), message, ""))
