"""Header lines as a user writes them in a script: indented, and with any kind of line end."""

import re

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec.header_section import split_line, undefined_header
from pyttcn.stdlib.sip.codec.headers import BY_NAME, UNDEFINED
from pyttcn.stdlib.sip.codec.syntax import MalformedError, Record

_SCHEMES = ("sip", "sips", "tel", "urn", "http", "https")


def pasted_lines(text: str) -> list[tuple[str, str]]:
    """Each header's name and value. An indented line that names no header continues the last."""
    lines: list[tuple[str, str]] = []
    for line in re.split(r"[\r\n]", text):
        content = line.strip(" \t")
        if not content:
            continue
        name, value = split_line(content)
        if lines and line[0] in " \t" and (not name or name.lower() in _SCHEMES):
            lines[-1] = lines[-1][0], f"{lines[-1][1]} {content}".lstrip(" ")
        elif name:
            lines.append((name, value))
        else:
            raise PluginError(f"{content!r} is not a header line: expected a name and ':'")
    return lines


def parse_lines(lines: list[tuple[str, str]]) -> Record:
    """A `MessageHeader`. Unlike a peer's, a user's malformed line is an error."""
    headers: Record = {}
    for name, text in lines:
        header = BY_NAME.get(name.lower())
        if header is None:
            headers.setdefault(UNDEFINED, []).append(undefined_header(name, text))
            continue
        try:
            value, earlier = header.parse(text), headers.get(header.field)
            headers[header.field] = header.join(earlier, value) if earlier else value
        except MalformedError as error:
            raise complaint(header.name, text, error) from None
    return headers


def complaint(what: str, text: str, error: MalformedError) -> PluginError:
    place = repr(text[error.offset :]) if text[error.offset :] else "the end"
    where = f" at {place}" if error.offset else ""
    return PluginError(f"bad {what} {text!r}: {error.reason}{where}")
