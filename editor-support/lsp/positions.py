"""Between the checker's places, which count characters, and the code units that editors count."""

import re
from itertools import islice

from lsprotocol import types as lsp

from pyttcn.dsl.checker.resolution.scope import Span
from pyttcn.dsl.text.source import Place, Source

# The protocol knows only these three; `str.splitlines` would also cut at a form feed.
_LINE_END = re.compile(r"\r\n|\r|\n")
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    def __init__(self, encoding: str = "utf-16") -> None:
        self.encoding = encoding
        self._codec, self._unit = _CODECS[encoding]

    def _width(self, text: str) -> int:
        return len(text.encode(self._codec, "surrogatepass")) // self._unit

    def offset(self, text: str, position: lsp.Position) -> int:
        """A position beyond the end of its line, or of the text, stands for that end."""
        ends = list(islice(_LINE_END.finditer(text), position.line + 1))
        if len(ends) < position.line:
            return len(text)
        at = ends[position.line - 1].end() if position.line else 0
        stop = ends[position.line].start() if len(ends) > position.line else len(text)
        remaining = position.character
        while at < stop and (remaining := remaining - self._width(text[at])) >= 0:
            at += 1
        return at

    def column(self, place: Place, line: str) -> int:
        before = place.column - 1
        return min(before, len(line)) if line.isascii() else self._width(line[:before])

    def position(self, place: Place, line: str) -> lsp.Position:
        return lsp.Position(place.line - 1, self.column(place, line))

    def in_line(self, place: Place, line: str, length: int) -> lsp.Range:
        """From the place, for so many characters or to the end of the line."""
        end = place._replace(column=place.column + length)
        return lsp.Range(self.position(place, line), self.position(end, line))

    def span(self, source: Source, start: int, end: int) -> lsp.Range:
        first, last = (self.position(source.place(e), source.line_at(e)) for e in (start, end))
        return lsp.Range(first, max(first, last))

    def around(self, source: Source, whole: Span, name: lsp.Range) -> lsp.Range:
        """A definition's range. It must hold that of its name, whatever macros have done."""
        found = self.span(source, whole.start, whole.end)
        return lsp.Range(min(found.start, name.start), max(found.end, name.end))


def as_source(text: str) -> str:
    """An editor's text as the checker wants it, with every line and column where it was."""
    text = f" {text[1:]}" if text.startswith("\ufeff") else text
    return text.replace("\r\n", "\n").replace("\r", "\n")
