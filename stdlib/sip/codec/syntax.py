"""The pieces from which a header's grammar is put together (RFC 3261 clause 25.1).

Every expression is tried at one position only, and its repetitions cannot overlap, so reading takes
time in proportion to the text. Lines are unfolded before they get here.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

Record = dict[str, Any]

# token = 1*(alphanum / "-" / "." / "!" / "%" / "*" / "_" / "+" / "`" / "'" / "~")
TOKEN_RULE = r"[A-Za-z0-9.!%*_+`'~-]++"
# quoted-string = DQUOTE *(qdtext / quoted-pair) DQUOTE
QUOTED_RULE = r'"[^"\\]*+(?:\\.[^"\\]*+)*"'
# gen-value = token / host / quoted-string. Extensions also leave base64 and URNs unquoted, so this
# is every visible character but the delimiters " , ; < >
WORD_RULE = r"[!#-+\--:=?-~]++"
# 1*DIGIT, kept below the length that int() refuses
DIGITS_RULE = r"[0-9]{1,1000}"
# SWS
SPACE_RULE = r"[ \t]*+"

is_token = re.compile(TOKEN_RULE).fullmatch
is_quoted = re.compile(QUOTED_RULE).fullmatch


class MalformedError(ValueError):
    """Text breaks its grammar at `offset`. The reason never quotes a peer's text."""

    def __init__(self, reason: str, offset: int) -> None:
        super().__init__(f"{reason} at offset {offset}")
        self.reason = reason
        self.offset = offset


class Syntax(NamedTuple):
    """One rule, in both directions."""

    read: Callable[[str, int], tuple[Any, int]]
    """From a position to the value (None if it is optional and absent) and the next position."""
    write: Callable[[Any], str]

    def parse(self, text: str) -> Any:
        """Read the whole text."""
        value, position = self.read(text, 0)
        if position != len(text):
            raise MalformedError("unexpected text", position)
        return value


def lexeme(
    what: str,
    rule: str,
    convert: Callable[[str], Any] = str,
    write: Callable[[Any], str] = str,
) -> Syntax:
    """A string or number that one expression matches. `what` names it in a complaint."""
    match = re.compile(rule).match

    def read(text: str, position: int) -> tuple[Any, int]:
        found = match(text, position)
        if found is None:
            raise MalformedError(f"expected {what}", position)
        return convert(found[0]), found.end()

    return Syntax(read, write)


def after(separator: str, inner: Syntax) -> Syntax:
    """A rule behind a separator. A space stands for any run of white space."""
    what, rule = (
        ("a space", r"[ \t]++") if separator == " " else (repr(separator), re.escape(separator))
    )
    skip = lexeme(what, rule).read
    return Syntax(
        lambda text, position: inner.read(text, skip(text, position)[1]),
        lambda value: separator + inner.write(value),
    )


def unless_ended(inner: Syntax) -> Syntax:
    """An optional rule at the end of the text."""
    return Syntax(
        lambda text, start: inner.read(text, start) if start < len(text) else (None, start),
        inner.write,
    )


def record(**fields: Syntax) -> Syntax:
    """Rules that follow one another, each giving the field of its name."""
    readers = [(name, syntax.read) for name, syntax in fields.items()]
    writers = [(name, syntax.write) for name, syntax in fields.items()]

    def read(text: str, position: int) -> tuple[Record, int]:
        value = {}
        for name, read_field in readers:
            field, position = read_field(text, position)
            if field is not None:
                value[name] = field
        return value, position

    def write(value: Record) -> str:
        text = ""
        for name, write_field in writers:
            if name in value:
                text += write_field(value[name])
        return text

    return Syntax(read, write)


def separated(element: Syntax, separator: str = ", ") -> Syntax:
    """One or more elements, as a list."""
    match_separator = re.compile(SPACE_RULE + separator.strip() + SPACE_RULE).match
    read_element, write_element = element

    def read(text: str, position: int) -> tuple[list[Any], int]:
        values = []
        while True:
            value, position = read_element(text, position)
            values.append(value)
            found = match_separator(text, position)
            if found is None:
                return values, position
            position = found.end()

    return Syntax(read, lambda values: separator.join(map(write_element, values)))


def quote(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def unquote(text: str) -> str:
    """What a quoted string stands for. Other text comes back as it is."""
    return re.sub(r"\\(.)", r"\1", text[1:-1]) if is_quoted(text) else text


def to_text(data: bytes) -> str:
    """Bytes that are not UTF-8 become U+DC80 to U+DCFF, from which `to_bytes` restores them."""
    return data.decode("utf-8", "surrogateescape")


def to_bytes(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


TOKEN = lexeme("a token", TOKEN_RULE)
NUMBER = lexeme("a number", DIGITS_RULE, int)
WORD = lexeme("a value", WORD_RULE)
WORD_OR_QUOTED = lexeme("a value", f"{WORD_RULE}|{QUOTED_RULE}")
VISIBLE = lexeme("a value", r"[!-~]++")
ASCII_TEXT = lexeme("text", r"[\t -~]++")
FREE_TEXT = unless_ended(lexeme("text", r".++"))
