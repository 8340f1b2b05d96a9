"""The one place where JSON text is parsed (RFC 8259). Python's `json` does it, within limits."""

import json
import re
from typing import Any, NoReturn, TypeAlias

from pyttcn.interpreter.plugin import DecodeError, IncompleteError

MOST_CHARACTERS = 4 * 1024 * 1024
MOST_VALUES = 200_000
DEPTH_LIMIT = 100
MOST_DIGITS = 20_000
"""The time to convert an integer grows faster than its length."""


class Members:
    """An object. Its members stay in their order, and a name may come twice."""

    __slots__ = ("pairs",)

    def __init__(self, pairs: "list[tuple[str, Node]]") -> None:
        self.pairs = pairs


class Number:
    """A number as it was written, since only the type that it is read as tells what it means."""

    __slots__ = ("_integer", "text")

    def __init__(self, text: str) -> None:
        if len(text) > MOST_DIGITS + text.startswith("-"):
            raise DecodeError(f"a JSON number has more than the limit of {MOST_DIGITS} digits")
        self.text = text
        self._integer: int | None = None

    def integer(self) -> int | None:
        """Clause 6.4.1: with a fraction or an exponent it is none, whatever its value."""
        if self._integer is None and (digits := self.text.lstrip("-")).isdigit():
            self._integer = -_integer(digits) if self.text[0] == "-" else _integer(digits)
        return self._integer


def _integer(digits: str) -> int:
    """In halves, which is quicker, and since Python may be set to refuse a long text."""
    if len(digits) <= 600:
        return int(digits)
    half = len(digits) // 2
    return int(_integer(digits[:-half]) * 10**half + _integer(digits[-half:]))


Node: TypeAlias = Members | Number | list[Any] | str | bool | None


def _refuse_word(word: str) -> NoReturn:
    raise DecodeError(f"the JSON is not well formed: {word} is no value")


_DECODER = json.JSONDecoder(
    object_pairs_hook=Members, parse_int=Number, parse_float=Number, parse_constant=_refuse_word
)
_BLANKS = re.compile(r"[ \t\r\n]*")
_STRUCTURE = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{},]', re.DOTALL)
_RUNS_ON = re.compile(r"[\w.+-]")
_CUT_VALUE = re.compile(r"(?:-|t|tr|tru|f|fa|fal|fals|n|nu|nul)?")
_CUT_NUMBER = re.compile(r"(?<=[0-9])(?:\.|[eE][-+]?)")
_CUT_ESCAPE = re.compile(r"\\?u[0-9A-Fa-f]{0,4}")


def parse(text: str) -> tuple[Node, int]:
    """The first value, and where the blanks after it end. Raises `DecodeError`."""
    if len(text) > MOST_CHARACTERS:
        raise DecodeError(f"the JSON has more than the limit of {MOST_CHARACTERS} characters")
    start = _after_blanks(text, int(text.startswith("\ufeff")))
    if text.startswith(("[", "{"), start):
        _check_limits(text, start)
    try:
        node, end = _DECODER.raw_decode(text, start)
        if isinstance(node, Number | bool | None) and _RUNS_ON.match(text, end):
            raise json.JSONDecodeError("Expecting ',' or the end", text, end)
    except json.JSONDecodeError as error:
        if _is_cut_short(error):
            raise IncompleteError("the JSON ends before its value does") from None
        cause = error.msg.removesuffix(" at")
        raise DecodeError(
            f"the JSON is not well formed: {cause[0].lower()}{cause[1:]}"
            f" at line {error.lineno}, column {error.colno}"
        ) from None
    return node, _after_blanks(text, end)


def _after_blanks(text: str, start: int) -> int:
    found = _BLANKS.match(text, start)
    assert found
    return found.end()


def _check_limits(text: str, start: int) -> None:
    """Before the parse, whose recursion could use up the stack."""
    depth, values = 0, 1
    for found in _STRUCTURE.finditer(text, start):
        mark = text[found.start()]
        if mark in "[{,":
            depth += mark != ","
            values += 1
            if depth > DEPTH_LIMIT:
                raise DecodeError(f"the JSON nests deeper than the limit of {DEPTH_LIMIT}")
            if values > MOST_VALUES:
                raise DecodeError(f"the JSON has more than the limit of {MOST_VALUES} values")
        elif mark != '"':
            depth -= 1
            if not depth:
                return


def _is_cut_short(error: json.JSONDecodeError) -> bool:
    """Whether more text could still make it a value."""
    text, at = error.doc, error.pos
    if at == len(text) or error.msg.startswith("Unterminated"):
        return True
    if error.msg.startswith("Invalid \\u"):
        return bool(_CUT_ESCAPE.fullmatch(text, at))
    rest = _CUT_VALUE if error.msg == "Expecting value" else _CUT_NUMBER
    return bool(rest.fullmatch(text, at))


def parse_bytes(data: bytes) -> tuple[Node, int]:
    """The same for UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or Latin-1."""
    if len(data) > 4 * MOST_CHARACTERS:
        raise DecodeError(f"the JSON has more than the limit of {MOST_CHARACTERS} characters")
    encoding = json.detect_encoding(data).removesuffix("-sig")
    if encoding in ("utf-16", "utf-32"):
        # With the order named, the mark stays in the text, and so is counted.
        encoding += "-le" if data[0] == 0xFF else "-be"
    try:
        text, fault = data.decode(encoding), None
    except UnicodeDecodeError as error:
        # The value may end before the fault.
        text, fault = data[: error.start].decode(encoding), error
    try:
        node, used = parse(text)
    except IncompleteError:
        if fault is None or (encoding != "utf-8" and fault.end == len(data)):
            raise
        if encoding != "utf-8" or text.startswith("\ufeff"):
            where = f"at byte {fault.start}"
            raise DecodeError(f"the JSON is not {encoding.upper()} text, {where}") from None
        return parse(data.decode("latin-1"))
    return node, len(text[:used].encode(encoding))
