"""Header lines as a user writes them in a script: indented, and with any kind of line end."""

import io
import re
from itertools import islice

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec.header_section import split_line, undefined_header
from pyttcn.stdlib.sip.codec.headers import BY_NAME, UNDEFINED, canonical
from pyttcn.stdlib.sip.codec.syntax import MalformedError, Record, to_text

_SCHEMES = ("sip", "sips", "tel", "urn", "http", "https")


def pasted_lines(text: str) -> list[tuple[str, str]]:
    """Each header's name and value. An indented line that names no header continues the last."""
    lines: list[tuple[str, str]] = []
    for line in re.split(r"[\r\n]", text):
        content = line.strip(" \t").removesuffix("^M")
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


def headers_of_message(text: str) -> tuple[str, str] | None:
    """If the text is a whole message: its header lines, and a note of what was left out."""
    if not re.search(r"SIP/2\.0(?![/0-9])", text):
        return None
    from pyttcn.stdlib.sip.text.logs import LogReader

    reader = LogReader(io.StringIO(text, newline=None).read)
    found = list(islice(reader, 2))
    if not found:
        return None
    if len(found) > 1:
        raise PluginError("like() takes one message, but the text holds several")
    for name, _ in (split_line(each.strip()) for each in found[0].heading):
        if name.lower() in BY_NAME:  # Leaving that header out would let a wrong message match.
            raise PluginError(f"in the text for like(), {name} stands before the start line")
    head = to_text(found[0].data).partition("\r\n\r\n")[0]
    first, *lines = head.split("\r\n")
    kept = [each for each in lines if canonical(split_line(each)[0]) != "content-length"]
    note = f"like() compares the headers of {first!r}, but not that line, Content-Length or a body"
    others = found[0].mends + ["the lines around it were skipped"] * (reader.skipped > 0)
    return "\n".join(kept), "; ".join([note, *others])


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
