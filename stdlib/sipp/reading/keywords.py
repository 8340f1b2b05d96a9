"""Splits the text of a message or an action into literal bytes and `[keywords]`."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from pyttcn.interpreter.plugin import PluginError

LONGEST_KEYWORD = 256

PLAIN = frozenset(
    """auto_media_port branch call_id call_number clock_tick cseq date dynamic_id last_Request_URI
    last_cseq_number last_message len local_ip local_ip_type local_port media_ip media_ip_type
    media_port msg_index next_url peer_tag_param pid remote_host remote_ip remote_port routes
    rtpstream_audio_port rtpstream_video_port server_ip service sipp_version timestamp transport
    userid users""".split()
)
_PARAMETERS = {
    "field": ("file", "line"),
    "file": ("name",),
    "fill": ("text", "variable"),
    "authentication": ("username", "password", "aka_K", "aka_OP", "aka_AMF"),
}
# A bad \x takes the character after it along.
_PIECE = re.compile(rb"\\x(?:([0-9A-Fa-f]{2})|([0-9A-Fa-f]).?|.?)|(\[)|[^\\\[]+|.", re.DOTALL)
_INSIDE = rb'(?:"[^"]*+"|[^"\[\]])'
_KEYWORD = re.compile(rb"(%s*+)\]" % _INSIDE)
_NESTING = re.compile(rb"((?:authentication|fi)(?:%s|\[%s*+\])*+)\]" % (_INSIDE, _INSIDE))
_OFFSET = re.compile(rb"([^+]*)(\+[0-9]+).*|([^+-]*)(-[0-9]+)[^+]*", re.DOTALL)
_VALUE = re.compile(rb'0x([0-9A-Fa-f]*)|"((?:[^"\\]|\\.)*)|((?:\[[^\]]*\]|[!-\\^-~])*)', re.DOTALL)


class KeywordError(PluginError):
    def __init__(self, message: str, line: int = 0) -> None:
        super().__init__(message)
        self.line = line
        """Within the text, from 0."""


class Keyword(NamedTuple):
    kind: str
    """One of PLAIN or _PARAMETERS, or else variable, last or key."""
    name: str = ""
    """Of the variable, header or key."""
    number: int = 0
    """What is added to its value; for a field, its position."""
    parameters: tuple[tuple[str, "Template"], ...] = ()
    line: int = 0
    """Within the text, from 0."""

    def parameter(self, name: str) -> "Template":
        return next((value for each, value in self.parameters if each == name), ())


Template = tuple[bytes | Keyword, ...]


def to_bytes(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def to_text(data: bytes) -> str:
    return data.decode(errors="surrogateescape")


def literal(template: Template) -> str:
    return to_text(b"".join(each for each in template if isinstance(each, bytes)))


def keywords_in(template: Template) -> Iterator[Keyword]:
    for each in template:
        if isinstance(each, Keyword):
            yield each
            for _, value in each.parameters:
                yield from (inner._replace(line=each.line) for inner in keywords_in(value))


def with_ending(text: str, ends_line: bool) -> str:
    """A message with no body gets its empty line. A body keeps at most one line end."""
    return text + "\n\n" if "\n\n" not in text else text + "\n" * ends_line


@lru_cache(maxsize=4096)
def message_template(text: str) -> Template:
    """For a message as a script has it: indented, with `\\x20` for a blank that counts."""
    lines = "\n".join(each.strip(" \t") for each in text.split("\n")).lstrip("\n")
    return parse(to_bytes(with_ending(lines.rstrip("\n"), lines.endswith("\n"))))


@lru_cache(maxsize=4096)
def text_template(text: str) -> Template:
    return parse(to_bytes(text))


def parse(text: bytes) -> Template:
    parts: list[bytes | Keyword] = []
    pending, at, line = bytearray(), 0, 0
    while found := _PIECE.match(text, at):
        at = found.end()
        if found[3]:
            inside = _inside(text, at, line)
            if inside is None:
                pending += b"["
                continue
            parts += [bytes(pending), _keyword(inside, line)]
            pending.clear()
            at, line = at + len(inside) + 1, line + inside.count(b"\n")
        elif found[0].startswith(b"\\x"):
            pending += bytes([int(digits, 16)]) if (digits := found[1] or found[2]) else b""
        else:
            pending += found[0].replace(b"\n", b"\r\n")
            line += found[0].count(b"\n")
    return tuple(each for each in (*parts, bytes(pending)) if each != b"")


def _inside(text: bytes, at: int, line: int) -> bytes | None:
    """None for a bracket around a keyword, as in `[[local_ip]]`."""
    end = at + LONGEST_KEYWORD + 1
    found = _KEYWORD.match(text, at, end) or _NESTING.match(text, at, end)
    if found and found[1]:
        return found[1]
    if not found and re.match(rb"%s*+\[" % _INSIDE, text[at:end]):
        return None
    raise KeywordError("this [ starts no keyword; write \\x5B to send a bracket", line)


def _keyword(text: bytes, line: int) -> Keyword:
    offset = 0
    if not text.startswith(b"authentication") and (found := _OFFSET.fullmatch(text)):
        text, offset = (found[1], int(found[2])) if found[2] else (found[3], int(found[4]))
    name = to_text(text)
    if name in PLAIN:
        return Keyword(name, "", offset, (), line)
    if name == "tdmmap":
        raise KeywordError("not supported: [tdmmap]", line)
    for kind, names in _PARAMETERS.items():
        if name.startswith(kind):
            try:
                parameters = tuple((each, _parameter(text, each)) for each in names)
            except KeywordError as error:
                raise KeywordError(str(error), line) from None
            position = re.match(rb"field\s*([0-9]+)", text)
            keyword = Keyword(kind, "", int(position[1]) if position else 0, parameters, line)
            for each in {"file": ["name"], "fill": ["variable"]}.get(kind, ()):
                if not keyword.parameter(each):
                    raise KeywordError(f"[{kind}] needs {each}=", line)
            return keyword
    if name in ("$", "last_"):
        raise KeywordError(f"[{name}] needs a name", line)
    if name.startswith("$"):
        return Keyword("variable", name[1:], 0, (), line)
    if name.startswith("last_"):
        return Keyword("last", name[5:].removesuffix(":") + ":", 0, (), line)
    return Keyword("key", name, 0, (), line)


def _parameter(keyword: bytes, name: str) -> Template:
    _, is_given, rest = keyword.partition(f"{name}=".encode())
    found = _VALUE.match(rest)
    if not is_given or found is None:
        return ()
    if digits := found[1]:
        return (bytes(int(digits[at : at + 2], 16) for at in range(0, len(digits), 2)),)
    value = re.sub(rb"(?s)\\(.)", rb"\1", found[2]) if found[2] else found[3] or b""
    return parse(value) if name not in ("file", "text", "variable") else (value,) * bool(value)
