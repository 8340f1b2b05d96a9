"""Header lines to and from a `MessageHeader`.

The messages of a dialog repeat most of their lines, so both directions remember recent ones.
That is safe because no one changes a value that has been handed over.
"""

import re
from collections.abc import Iterable

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.header_kinds import Header
from pyttcn.stdlib.sip.codec.headers import BY_FIELD, BY_NAME, HEADERS, UNDEFINED
from pyttcn.stdlib.sip.codec.syntax import MalformedError, Record, is_token

_CACHE_ENTRIES = 2048
_LONGEST_CACHED = 512

_read_lines: dict[str, tuple[Header, Record]] = {}
_written_values: dict[int, tuple[Record, str]] = {}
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


def read_headers(lines: list[str]) -> Record:
    """A header that breaks its grammar goes to the undefined ones, with its fault."""
    headers: Record = {}
    try:
        for line in lines:
            entry = _read_lines.get(line)
            if entry is None:
                name, text = split_line(line)
                _check_line(name, text)
                header = BY_NAME.get(name.lower())
                if header is None:
                    headers.setdefault(UNDEFINED, []).append(undefined_header(name, text))
                    continue
                entry = header, header.parse(text)
                if len(line) <= _LONGEST_CACHED:
                    if len(_read_lines) >= _CACHE_ENTRIES:
                        _read_lines.clear()
                    _read_lines[line] = entry
            header, value = entry
            field = header.field
            headers[field] = header.join(headers[field], value) if field in headers else value
    except MalformedError:
        return _read_with_faults(lines)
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
    section = ""
    for field in sorted(headers, key=_RANK.__getitem__):
        value = headers[field]
        entry = _written_values.get(id(value))
        if entry is not None:
            section += entry[1]
        elif field == UNDEFINED:
            section += write_undefined(value, raw=raw)
        else:
            header = BY_FIELD[field]
            lines = ""
            for text in header.write(value):
                lines += write_line(header.name, text, raw=raw)
            # Two fields never share a value, since each has its own `fieldName`.
            if not raw and len(lines) <= _LONGEST_CACHED and value.get("fieldName") == header.label:
                if len(_written_values) >= _CACHE_ENTRIES:
                    _written_values.clear()
                _written_values[id(value)] = value, lines
            section += lines
    return section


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
