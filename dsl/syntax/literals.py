"""The values of literals (clause 6.1)."""

import re

from pyttcn.dsl.syntax.nodes import BinaryPattern, Literal, Node
from pyttcn.dsl.text.limits import MOST_DIGITS


class LiteralError(ValueError):
    pass


_ESCAPE = re.compile(r'""|\\(?:x[0-9a-fA-F]{1,2}|[0-7]{1,3}|.)', re.DOTALL)
_ESCAPED = dict(zip("nrtabfv\\\"'?\n", [*"\n\r\t\a\b\f\v\\\"'?", ""], strict=True))
_BINARY_KINDS = {
    "B": ("bitstring", "01"),
    "H": ("hexstring", "0-9A-F"),
    "O": ("octetstring", "0-9A-F"),
}
_LAYOUT = re.compile(r"\\[ \t]*\n|[ \t]")
_HIGHEST_CODE_POINT = 0x10FFFF


def integer(token: str) -> int:
    if len(token) > MOST_DIGITS:
        raise LiteralError(f"this number has too many digits: the limit is {MOST_DIGITS:,}")
    return int(token)


def verbatim(token: str) -> str:
    """The text between the quotes, by the standard: a backslash is a character like any other."""
    return token[1:-1].replace('""', '"')


def unescaped(token: str) -> str:
    """The text between the quotes, with Titan's C-style escapes. An unknown one stays."""
    return _ESCAPE.sub(_escaped, token[1:-1])


def _escaped(found: re.Match[str]) -> str:
    escape = found[0][1:]
    if escape[0] == "x" and len(escape) > 1:
        return chr(int(escape[1:], 16))
    if escape[0] in "01234567":
        return chr(int(escape, 8))
    return _ESCAPED.get(escape, found[0])


def code_points(start: int, end: int, token: str) -> Node:
    """With one that no Python string can hold, the value is their numbers."""
    numbers = tuple(int(each, 16) for each in re.findall(r"[uU]\+?([0-9a-fA-F]+)", token))
    if max(numbers) >= 2**31:
        raise LiteralError("not supported: a character beyond U+10FFFF")
    if max(numbers) > _HIGHEST_CODE_POINT:
        return Literal(start, end, "code points", numbers)
    return Literal(start, end, "universal charstring", "".join(map(chr, numbers)))


def binary_string(start: int, end: int, token: str, strict: bool) -> Node:
    if token[-1].upper() not in _BINARY_KINDS:
        raise LiteralError(f"a quoted string ends in B, H or O, not {token[-1]}")
    kind, digits = _BINARY_KINDS[token[-1].upper()]
    text = _LAYOUT.sub("", token[1:-2]).upper()
    text = text if strict else text.replace("\n", "")
    if stray := re.search(f"[^{digits}?*]", text):
        shown = "a line break without a backslash" if stray[0] == "\n" else repr(stray[0])
        raise LiteralError(f"{shown} cannot be part of a {kind}")
    if kind == "octetstring" and any(len(run) % 2 for run in re.split("[?*]", text)):
        raise LiteralError("an octetstring needs two hexadecimal digits for each octet")
    if "?" in text or "*" in text:
        return BinaryPattern(start, end, kind, text)
    return Literal(start, end, kind, bytes.fromhex(text) if kind == "octetstring" else text)
