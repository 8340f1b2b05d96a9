"""Header lines to and from a `MessageHeader`.

The messages of a dialog repeat most of their lines, so both directions remember recent ones.
That is safe because no one changes a value that has been handed over.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.headers import BY_FIELD, BY_NAME, HEADERS, UNDEFINED
from pyttcn.stdlib.sip.codec.syntax import MalformedError, Record, is_token

_CACHE_ENTRIES = 2048
LONGEST_CACHED = 512


class _ReadLines(dict[str, tuple[str, Any]]):
    """The field and the value of each line. One that is not known is parsed."""

    def __missing__(self, line: str) -> tuple[str, Any]:
        entry = (line.startswith(("To:", "From:")) and self._tagged(line)) or _parsed(line)
        if len(line) <= LONGEST_CACHED:
            if len(self) >= _CACHE_ENTRIES:
                self.clear()
            self[line] = entry
        return entry

    def _tagged(self, line: str) -> tuple[str, Any] | None:
        """Each dialog has a new tag, but the address before it has often been read already."""
        before, _, tag = line.partition(";tag=")
        if not is_token(tag):
            return None
        try:
            field, value = self[before]
        except MalformedError:
            return None
        name = "toParams" if field == "toField" else "fromParams"
        return field, {**value, name: [*value.get(name, ()), {"id": "tag", "paramValue": tag}]}


def _parsed(line: str) -> tuple[str, Any]:
    name, text = split_line(line)
    _check_line(name, text)
    if header := BY_NAME.get(name.lower()):
        return header.field, header.parse(text)
    return UNDEFINED, [undefined_header(name, text)]


_read_lines = _ReadLines()
_read_line = _read_lines.__getitem__
_written_values: dict[int, tuple[str, Record]] = {}
"""By the value's identity, which stays its own because the entry keeps it alive."""

_FOLD = re.compile(r"\r\n[ \t]++")
_RANK = {header.field: rank for rank, header in enumerate(HEADERS)}
_RANK[UNDEFINED] = _RANK["contentLength"]
_RANK["contentLength"] += 1


def unfold(text: str) -> str:
    """Join continuation lines (RFC 3261 clause 7.3.1)."""
    return _FOLD.sub(" ", text)


def has_too_many_pieces(text: str) -> bool:
    return sum(map(text.count, ",;&")) > limits.SEPARATORS


def split_line(line: str) -> tuple[str, str]:
    """The name and the value. A line that starts with no name and colon has the name ""."""
    name, colon, text = line.partition(":")
    name = name.rstrip(" \t")
    if colon and ((name.lower() in BY_NAME and name.isascii()) or is_token(name)):
        return name, text.strip(" \t")
    return "", line


def remember(line: str, field: str, value: Record) -> None:
    """The caller knows that the line and the value stand for one another, in both directions."""
    if len(_read_lines) >= _CACHE_ENTRIES:
        _read_lines.clear()
    if len(_written_values) >= _CACHE_ENTRIES:
        _written_values.clear()
    _read_lines[line] = field, value
    _written_values[id(value)] = line + "\r\n", value


def read_headers(lines: list[str]) -> Record:
    """A header that breaks its grammar goes to the undefined ones, with its fault."""
    try:
        entries = list(map(_read_line, lines))
        headers = dict(entries)
        return headers if len(headers) == len(entries) else _joined(entries)
    except MalformedError:
        return _read_with_faults(lines)


def _joined(entries: list[tuple[str, Any]]) -> Record:
    headers: Record = {}
    for field, value in entries:
        if field not in headers:
            headers[field] = value
        elif field == UNDEFINED:
            headers[field] = headers[field] + value
        else:
            headers[field] = BY_FIELD[field].join(headers[field], value)
    return headers


def undefined_header(name: str, text: str) -> Record:
    return {"headerName": name, "headerValue": text}


def _check_line(name: str, text: str) -> None:
    if not name:
        raise MalformedError("expected a name and ':'", 0)
    if "\r" in text or "\n" in text:
        raise MalformedError("a CR or LF alone", text.replace("\r", "\n").index("\n"))


def _read_with_faults(lines: list[str]) -> Record:
    headers: Record = {}
    faults: dict[int, str] = {}
    named = [(name, BY_NAME.get(name.lower()), text) for name, text in map(split_line, lines)]
    for index, (name, header, text) in enumerate(named):
        try:
            _check_line(name, text)
            if header is not None:
                value, earlier = header.parse(text), headers.get(header.field)
                headers[header.field] = header.join(earlier, value) if earlier else value
        except MalformedError as error:
            faults[index] = str(error)
    # A list with a line missing would pass off, say, the second Via as the first.
    spoiled = {header for index in faults if (header := named[index][1]) and header.repeats}
    for header in spoiled:
        headers.pop(header.field, None)
    headers[UNDEFINED] = undefined = []
    for index, (name, header, text) in enumerate(named):
        if index in faults or header in spoiled:
            fault = faults.get(index, "another line of this header is malformed")
            undefined.append({**undefined_header(name, text), "fault": fault})
        elif header is None:
            undefined.append(undefined_header(name, text))
    return headers


def write_headers(headers: Record, *, raw: bool = False) -> str:
    """The lines, each with its CRLF, under their long names and in the order of the table."""
    section, written = "", _written_values.get
    for field in _in_order(*headers):
        section += (written(id(headers[field])) or _write(field, headers[field], raw))[0]
    return section


@lru_cache(maxsize=256)
def _in_order(*fields: str) -> list[str]:
    return sorted(fields, key=_RANK.__getitem__)


def _write(field: str, value: Any, raw: bool) -> tuple[str, Any]:
    if field == UNDEFINED:
        return write_undefined(value, raw=raw), value
    header, lines = BY_FIELD[field], ""
    for text in header.write(value):
        lines += write_line(header.name, text, raw=raw)
    # Two fields never share a value, since each has its own `fieldName`.
    if not raw and len(lines) <= LONGEST_CACHED and value.get("fieldName") == header.label:
        if len(_written_values) >= _CACHE_ENTRIES:
            _written_values.clear()
        _written_values[id(value)] = lines, value
    return lines, value


def write_undefined(undefined: Iterable[Record], *, raw: bool) -> str:
    lines = ""
    for each in undefined:
        name, text = each["headerName"], each["headerValue"]
        if not (raw or is_token(name)):
            raise PluginError(f"{name!r} is not a header name; only raw mode can send it")
        lines += write_line(name, text, raw=raw) if name else f"{text}\r\n"
    return lines


def write_line(name: str, text: str, *, raw: bool) -> str:
    if ("\n" in text or "\r" in text) and not raw:
        raise PluginError(f"the value of {name} holds a line break; only raw mode can send it")
    return f"{name}: {text}\r\n" if text else f"{name}:\r\n"
