"""Cuts a script or a configuration into tokens, whatever is wrong with it."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

_CREDENTIAL = re.compile(
    r"(?:(?:\bsips?:|://)[^\s:@/;<>\"]{1,200}:)([^\s@/\"]{1,200})(?=@)"  # In a URI.
    r"|(?i:pass(?:word|wd|phrase)|secret)=(?!=|VALUE\b)[\\\"]*+([^\s&;,)\\\"]+)"
)
_SWALLOWED_NAME = re.compile(r'\b\w++\s*+:=\s*+"\Z')
_CLOSING_QUOTE = re.compile(r"(?:[\"\u201d\u201c\u2019\u00bb]|'[A-Za-z]?)\Z")


class Token(NamedTuple):
    kind: str
    """One of "comment", "literal", "word", "macro" and "symbol"."""
    text: str
    start: int
    end: int
    starts_line: bool


class Span(NamedTuple):
    """A part of a text that must not be shown."""

    start: int
    end: int
    certainty: int


POSSIBLE, KEY, PASSWORD = 1, 2, 3
"""Nothing tells whether it is secret; it has a name such as `key`; or one such as `password`."""

NOTHING = Token("symbol", "", -1, -1, True)


@cache
def _pattern(comments: str, strings_span_lines: bool) -> re.Pattern[str]:
    closed = r'"(?:[^"\\]|\\.|"")*+"|' * strings_span_lines
    return re.compile(
        rf"""(?P<comment>(?:{comments})[^\n]*|/\*.*?(?:\*/|\Z))
        | (?P<literal>{closed}"(?:[^"\\\n]|\\[^\n]?|"")*+"?
            | '(?:\\\n|[^'\n])*+(?:'[A-Za-z]?)?
            | [\u201c\u201d\u201e\u2018\u2019\u00ab][^\u201c\u201d\u2019\u00bb"\n]*+[^\n]?)
        | (?P<word>\w+)
        | (?P<macro>\$\{{[^{{}}$\n]*\}}|\$[A-Za-z]\w*)
        | (?P<symbol>[:&=!]=|\S)""",
        re.VERBOSE | re.DOTALL,
    )


def tokens_of(
    text: str, comments: str, start: int = 0, *, by_line: bool = False
) -> Iterator[Token]:
    """`comments` is a pattern for what begins one. With `by_line`, a string ends with its line."""
    last = -1
    for found in _pattern(comments, not by_line).finditer(text, start):
        starts_line = last < 0 or text.find("\n", last, found.start()) >= 0
        yield Token(found.lastgroup or "", found[0], *found.span(), starts_line)
        last = found.end()


def readings(text: str, comments: str) -> Iterator[list[Token]]:
    """The ways to read a text, the usual one first.

    After a missing quote, strings and code change places, so it is also read line by line, and
    from each name that a stray quote has taken into a string. Each comment is read as code too,
    since it may be an entry that was put aside.
    """
    usual = list(tokens_of(text, comments))
    yield usual
    if any(each.kind == "literal" and "\n" in each.text for each in usual):
        yield list(tokens_of(text, comments, by_line=True))
    for each in usual:
        if each.kind == "literal" and (found := _SWALLOWED_NAME.search(each.text[-200:])):
            start = each.end - len(found[0])
            yield list(islice(tokens_of(text, comments, start, by_line=True), 3))
    for each in usual:
        if each.kind == "comment" and re.search("[=\"']", each.text):
            inner = re.sub(r"/[/*]|#", lambda found: " " * len(found[0]), each.text)
            shifted = tokens_of(inner, comments, by_line=True)
            yield [e._replace(start=e.start + each.start, end=e.end + each.start) for e in shifted]


def content(token: Token, certainty: int) -> Span:
    """Without the quotes of a literal, or the mark that begins a comment."""
    if token.kind == "comment":
        return Span(token.end - len(token.text.lstrip("#/* ")), token.end, certainty)
    if token.kind != "literal":
        return Span(token.start, token.end, certainty)
    closing = _CLOSING_QUOTE.search(token.text, max(1, len(token.text) - 2))
    return Span(token.start + 1, token.end - (len(closing[0]) if closing else 0), certainty)


def credentials_in(token: Token) -> Iterator[Span]:
    """The passwords that a string names by itself, as `sip:alice:secret@host` does."""
    if "@" in token.text or "=" in token.text:
        for found in _CREDENTIAL.finditer(token.text):
            start, end = found.span(found.lastindex or 0)
            yield Span(token.start + start, token.start + end, PASSWORD)


def without_credentials(text: str, mask: str) -> str:
    """The same for a message, whose values may have come from anywhere."""
    for start, end, _ in reversed(list(credentials_in(Token("literal", text, 0, len(text), True)))):
        text = text[:start] + mask + text[end:]
    return text


def comments_beside(spans: list[Span], reading: list[Token]) -> list[Span]:
    """Those on a secret's line. They may hold the old one, or the rest of one with a # in it."""
    starts = {each.start for each in spans if each.certainty > POSSIBLE}
    found, has_secret = [], False
    for token in reading if starts else ():
        has_secret &= not token.starts_line
        has_secret |= token.start in starts or token.start + 1 in starts
        if has_secret and token.kind == "comment":
            found.append(content(token, POSSIBLE))
    return found
