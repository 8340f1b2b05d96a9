"""The TTCN-3 text of a schema's module, whose places are those of the schema."""

from bisect import bisect_right
from collections.abc import Sequence

from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.source import Place, Source


class SchemaSource(Source):
    def __init__(self, path: str, text: str, origins: Sequence[tuple[str, int, int]]) -> None:
        """`origins` has a place for each line of the text."""
        super().__init__(path, text)
        self.origins = origins
        self._schema_lines: dict[str, list[str]] = {}

    def place(self, offset: int) -> Place:
        line = min(bisect_right(self._line_starts, offset), len(self.origins))
        return Place(*self.origins[line - 1])

    def line_at(self, offset: int) -> str:
        from pyttcn.dsl.schemas.documents import read_schema_text

        path, line, _ = self.place(offset)
        if path not in self._schema_lines:
            try:
                self._schema_lines[path] = read_schema_text(path).split("\n")
            except SourceError:
                self._schema_lines[path] = []
        return "".join(self._schema_lines[path][line - 1 : line])
