"""A script that was written from another kind of file, and whose places are that file's lines."""

from collections.abc import Sequence

from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.source import Place, Source


class ConvertedSource(Source):
    def __init__(
        self, original: Source, text: str, origins: Sequence[int], warnings: Sequence[Diagnostic]
    ) -> None:
        """`origins` has, for each line of the text, the original's line."""
        super().__init__(original.path, text)
        self.warnings = warnings
        self._origins = origins or [1]
        self._original = original.text.split("\n")

    def place(self, offset: int) -> Place:
        line = self.line_at(offset)
        return Place(self.path, self._origin(offset), 1 + len(line) - len(line.lstrip()))

    def line_at(self, offset: int) -> str:
        return self.original_line(self._origin(offset))

    def original_line(self, number: int) -> str:
        return "".join(self._original[number - 1 : number])

    def _origin(self, offset: int) -> int:
        return self._origins[min(super().place(offset).line, len(self._origins)) - 1]
