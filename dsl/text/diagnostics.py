"""Errors and warnings about a place in a file."""

from collections.abc import Iterable
from itertools import islice
from typing import Literal, NamedTuple

from pyttcn.dsl.text.fixes import Cure, Fix
from pyttcn.dsl.text.limits import MOST_ERRORS, TOO_MANY_ERRORS
from pyttcn.dsl.text.source import Place, Source

Severity = Literal["error", "warning"]

_WIDEST_EXCERPT = 160
_LONGEST_MESSAGE = 2000


class Diagnostic(NamedTuple):
    place: Place
    message: str
    line: str
    """The source line."""
    length: int = 1
    severity: Severity = "error"
    fixes: tuple[Fix, ...] = ()

    @classmethod
    def at(
        cls, source: Source, start: int, end: int, message: str, severity: Severity = "error"
    ) -> "Diagnostic":
        return cls(source.place(start), message, source.line_at(start), end - start, severity)

    def cured(self, cure: Cure | None) -> "Diagnostic":
        if cure is None:
            return self
        fixes = tuple(each for each in cure.fixes if each.edits)
        return self._replace(message=f"{self.message}; {cure.words}", fixes=fixes)

    def __str__(self) -> str:
        message, half = self.message, _LONGEST_MESSAGE // 2
        if len(message) > _LONGEST_MESSAGE:
            message = f"{message[:half]} ... {message[-half:]}"
        heading = printable(f"{self.place}: {self.severity}: {message}")
        if not self.line.strip():
            return heading
        return f"{heading}\n{excerpt(self.line, self.place.column, self.length)}"


class SourceError(Exception):
    """A file cannot be used, for these reasons."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__("\n".join(map(str, diagnostics)))
        self.diagnostics = diagnostics


def capped(errors: Iterable[Diagnostic]) -> list[Diagnostic]:
    """The first errors, and in the place of the next a note that there are more."""
    found = list(islice(errors, MOST_ERRORS + 1))
    found[MOST_ERRORS:] = [each._replace(message=TOO_MANY_ERRORS) for each in found[MOST_ERRORS:]]
    return found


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
