"""Errors and warnings about a place in a file."""

from typing import Literal, NamedTuple

from pyttcn.dsl.source import Place, Source

Severity = Literal["error", "warning"]

_WIDEST_EXCERPT = 160


class Diagnostic(NamedTuple):
    place: Place
    message: str
    line: str
    """The source line."""
    length: int = 1
    severity: Severity = "error"

    @classmethod
    def at(
        cls, source: Source, start: int, end: int, message: str, severity: Severity = "error"
    ) -> "Diagnostic":
        return cls(source.place(start), message, source.line_at(start), end - start, severity)

    def __str__(self) -> str:
        heading = printable(f"{self.place}: {self.severity}: {self.message}")
        return f"{heading}\n{excerpt(self.line, self.place.column, self.length)}"


class SourceError(Exception):
    """A file cannot be used, for these reasons."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__("\n".join(map(str, diagnostics)))
        self.diagnostics = diagnostics


def excerpt(line: str, column: int, length: int = 1) -> str:
    """The line, and a caret under the column."""
    skipped = max(0, column - _WIDEST_EXCERPT // 2) if len(line) > _WIDEST_EXCERPT else 0
    line, column = line[skipped : skipped + _WIDEST_EXCERPT], column - skipped
    indent = "".join("\t" if each == "\t" else " " for each in printable(line[: column - 1]))
    tail = "~" * (min(length, len(line) - column + 1) - 1)
    return f"  {printable(line)}\n  {indent}^{tail}"


def printable(text: str) -> str:
    """Spell out the characters that could steer a terminal or break a line."""
    if text.isprintable():
        return text
    return "".join(
        each if each.isprintable() or each == "\t" else each.encode("unicode_escape").decode()
        for each in text
    )
