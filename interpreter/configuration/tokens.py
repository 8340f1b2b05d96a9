"""The tokens of a configuration file, and a cursor over those of one section."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from pyttcn.dsl.text.diagnostics import Diagnostic, Severity, SourceError
from pyttcn.dsl.text.source import Source

MOST_TOKENS = 500_000
ASSIGNMENTS = (":=", "=")
_LONGEST_MISSPELT = 200
_CLOSERS = {"{": "}", "(": ")", "[": "]"}
_TYPOGRAPHIC_QUOTES = "\u201c\u201d\u201e\u2018\u2019\u00ab\u00bb"


class Token(NamedTuple):
    kind: str
    """One of "section", "name", "number", "string", "binary", "macro", "symbol" and "end"."""
    text: str
    source: Source
    start: int
    end: int
    """For a token out of a macro, `start` and `end` are those of the reference."""

    def diagnostic(self, message: str, severity: Severity = "error") -> Diagnostic:
        return Diagnostic.at(self.source, self.start, self.end, message, severity)

    def error(self, message: str) -> SourceError:
        return SourceError(self.diagnostic(message))

    def unexpected(self, wanted: str) -> SourceError:
        if self.kind == "end":
            return self.error(f"expected {wanted} after this")
        if self.text in _TYPOGRAPHIC_QUOTES:
            return self.error(f'{self.text} is a typographic quote; use "')
        return self.error(f"expected {wanted}, but found '{self.text[:40]}'")

    @property
    def value(self) -> str:
        """What a string stands for; for any other token, its text."""
        if self.kind != "string":
            return self.text
        if "\\" not in self.text:
            return self.text[1:-1].replace('""', '"')
        from pyttcn.dsl.syntax.literals import unescaped

        return unescaped(self.text)


@cache
def _token_pattern() -> re.Pattern[str]:
    # Any word in brackets with a line to itself is taken for a section, to catch a misspelt one.
    return re.compile(
        r"""
          (?P<section>\[[ \t]*(?:MODULE_PARAMETERS|TESTPORT_PARAMETERS|EXECUTE|DEFINE|INCLUDE
              |ORDERED_INCLUDE|EXTERNAL_COMMANDS|LOGGING|MAIN_CONTROLLER|GROUPS|COMPONENTS
              |PROFILER|PYTTCN)[ \t]*\]
            | ^[ \t]*\[[ \t]*[A-Za-z_][\w \t-]*\](?=[ \t]*(?:$|\#|//)))
        | (?P<blank>\s*\n|[^\S\n]+|\xa0+|(?:\#|//)[^\n]*|/\*.*?\*/)
        | (?P<name>[A-Za-z]\w*)
        | (?P<number>\d+(?:\.\d+)?(?:[Ee][+-]?\d+)?)
        | (?P<string>"(?:[^"\\]|\\.|"")*+")
        | (?P<binary>'[^'\n]*'[A-Za-z])
        | (?P<macro>\$[A-Za-z]\w*|\$\{[^{}\n]*\})
        | (?P<symbol>:=|&=|\.\.\.?|@\w+|\\"|/\*|.)
        """,
        re.VERBOSE | re.DOTALL | re.MULTILINE | re.ASCII,
    )


def tokenize(source: Source) -> list[Token]:
    tokens: list[Token] = []
    for found in _token_pattern().finditer(source.text):
        if found.lastgroup != "blank":
            text, end = found[0].lstrip(" \t"), found.end()
            token = Token(found.lastgroup or "", text, source, end - len(text), end)
            if text in ('"', "/*"):
                raise token.error(f"this {'comment' if text == '/*' else 'string'} is never closed")
            if len(tokens) == MOST_TOKENS:
                raise token.error(f"the text is too long: the limit is {MOST_TOKENS:,} tokens")
            tokens.append(token)
    return tokens


def suggestion(name: str, known: Iterable[str], cutoff: float = 0.7) -> str:
    """The end of a message about an unknown name, if a known one is near it."""
    from difflib import get_close_matches

    if len(name) > _LONGEST_MISSPELT:
        return ""
    spellings = {each.lower(): each for each in known}
    near = get_close_matches(name.lower(), spellings, 1, cutoff)
    return f"; did you mean {spellings[near[0]]}?" if near else ""


class Cursor:
    def __init__(self, heading: Token, tokens: list[Token]) -> None:
        self.tokens = [*tokens, (tokens[-1] if tokens else heading)._replace(kind="end", text="")]
        self.position = 0

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

    def next(self) -> Token:
        token = self.peek()
        self.position += token.kind != "end"
        return token

    def take(self, *texts: str) -> bool:
        return self.peek().text in texts and bool(self.next())

    def expect(self, wanted: str, *kinds_or_symbols: str) -> Token:
        token = self.next()
        if (token.text if token.kind == "symbol" else token.kind) not in kinds_or_symbols:
            raise token.unexpected(wanted)
        return token

    def has_entry(self) -> bool:
        """Step over the semicolons that may end an entry."""
        while self.take(";"):
            pass
        return self.peek().kind != "end"

    def word(self, wanted: str) -> list[Token]:
        """The tokens up to the next blank or semicolon."""
        tokens = [self.next()]
        if tokens[0].kind == "end" or tokens[0].text in (";", *_TYPOGRAPHIC_QUOTES):
            raise tokens[0].unexpected(wanted)
        # The tokens out of one macro all start at its reference.
        while self.peek().start <= tokens[-1].end and self.peek().text not in ("", ";"):
            tokens.append(self.next())
        return tokens

    def bracketed(self) -> list[Token]:
        """The tokens from an opening bracket to its closing one."""
        first = self.position
        opened: list[Token] = []
        while opened or self.position == first:
            token = self.next()
            if token.text in _CLOSERS:
                opened.append(token)
            elif token.text == _CLOSERS[opened[-1].text]:
                opened.pop()
            elif token.kind == "end" or token.text in _CLOSERS.values():
                raise opened[-1].error(f"this '{opened[-1].text}' is never closed")
        return self.tokens[first : self.position]
