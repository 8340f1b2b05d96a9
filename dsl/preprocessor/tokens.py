"""The preprocessor's tokens. Each remembers the place that a message about it should show."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.limits import MOST_PREPROCESSED_TOKENS
from pyttcn.dsl.text.source import Source


class Token(NamedTuple):
    kind: str
    """One of "space" (comments too), "newline", "name", "number", "string" and "symbol"."""
    text: str
    source: Source
    offset: int
    hidden: frozenset[str] = frozenset()
    """The macros whose expansion made this token, and which must not expand it again."""

    @property
    def blank(self) -> bool:
        return self.kind in ("space", "newline")

    def error(self, message: str) -> SourceError:
        end = self.offset + len(self.text)
        return SourceError(Diagnostic.at(self.source, self.offset, end, message))


def _lexer(string_character: str) -> re.Pattern[str]:
    return re.compile(
        rf"""
          (?P<space>[ \t\f\v]+|\\[ \t]*\n|//[^\n]*|/\*.*?\*/)
        | (?P<newline>\n)
        | (?P<name>[A-Za-z_]\w*)
        | (?P<number>\d\w*)
        | (?P<string>"(?:{string_character}|\\.)*+"?|'[\w?* ]*'[BHO])
        | (?P<symbol>\#\#|\.\.\.|&&|\|\||<<|>>|[<>=!]=|/\*|.)
        """,
        re.VERBOSE | re.DOTALL | re.ASCII,
    )


_CODE = _lexer(r'[^"\\]')
_PROSE = _lexer(r'[^"\\\n]')


def read_line(source: Source, offset: int, *, skipping: bool = False) -> tuple[list[Token], int]:
    """The tokens up to and with the next line end, and the offset after them.

    A string may span lines, except in a directive or in skipped text, where a quote may be alone.
    """
    lexer = _PROSE if skipping else _CODE
    tokens: list[Token] = []
    while match := lexer.match(source.text, offset):
        token = Token(match.lastgroup or "", match[0], source, offset)
        if token.text == "/*":
            raise token.error("this comment is never closed")
        if token.text == "#":
            lexer = _PROSE
        elif token.kind == "string" and "\\\n" in token.text:
            token = token._replace(text=token.text.replace("\\\n", ""))
        tokens.append(token)
        offset = match.end()
        if token.kind == "newline" or len(tokens) > MOST_PREPROCESSED_TOKENS:
            break
    return tokens, offset


def without_blanks(tokens: Iterable[Token]) -> list[Token]:
    return [token for token in tokens if not token.blank]


def trimmed(tokens: Iterable[Token]) -> list[Token]:
    """With one space for each run of blanks and comments, and none at either end."""
    kept: list[Token] = []
    for token in tokens:
        if not token.blank:
            kept.append(token)
        elif kept and not kept[-1].blank:
            kept.append(token._replace(kind="space", text=" "))
    return kept[:-1] if kept and kept[-1].blank else kept


def spelling(tokens: Iterable[Token]) -> str:
    return "".join(token.text for token in trimmed(tokens))
