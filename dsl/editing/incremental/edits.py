"""One change to a text, and where it moves what comes after it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from pyttcn.dsl.syntax.nodes import Node
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.fixes import Fix
from pyttcn.dsl.text.source import Source


class Edit(NamedTuple):
    before: Source
    after: Source
    start: int
    end: int
    """Of the replaced text, in `before`."""

    @classmethod
    def between(cls, before: Source, after: Source) -> "Edit":
        old, new = before.text, after.text
        shorter = min(len(old), len(new))
        start = _longest(shorter, lambda count: new.startswith(old[:count]))
        tail = _longest(shorter - start, lambda count: new.endswith(old[len(old) - count :]))
        return cls(before, after, start, len(old) - tail)

    @property
    def growth(self) -> int:
        return len(self.after.text) - len(self.before.text)

    @property
    def moves_lines(self) -> bool:
        return self.before.text.count("\n") != self.after.text.count("\n")

    def move_nodes(self, nodes: Iterable[Node]) -> None:
        end, growth = self.end, self.growth
        for node in nodes if growth else ():
            if node.end > end:
                node.end += growth
                if node.start >= end:
                    node.start += growth

    def moved(self, found: list[Diagnostic]) -> list[Diagnostic]:
        return [self._moved(each) for each in found]

    def _moved(self, error: Diagnostic) -> Diagnostic:
        start = offset_of(self.before, error)
        end = start + error.length
        start += self.growth if start >= self.end else 0
        end += self.growth if end > self.end else 0
        moved = Diagnostic.at(self.after, start, max(start, end), error.message, error.severity)
        return moved._replace(fixes=tuple(map(self._moved_fix, error.fixes)))

    def _moved_fix(self, fix: Fix) -> Fix:
        edits = (
            each._replace(start=each.start + self.growth, end=each.end + self.growth)
            if each.start >= self.end
            else each
            for each in fix.edits
        )
        return fix._replace(edits=tuple(edits))


def offset_of(source: Source, error: Diagnostic) -> int:
    """The inverse of `Source.place`."""
    text = source.text
    lines_before = _longest(len(text), lambda count: source.place(count).line < error.place.line)
    return lines_before + (error.place.line > 1) + error.place.column - 1


def _longest(limit: int, holds: Callable[[int], bool]) -> int:
    """The largest count for which something holds that then holds for all smaller ones too."""
    low, high = 0, limit
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if holds(middle) else (low, middle - 1)
    return low
