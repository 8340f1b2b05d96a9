"""Preprocessed text that knows where each of its characters came from."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from pyttcn.dsl.preprocessor.tokens import Token
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.source import Place, Source

_WORDS = ("name", "number")


class _Origin(NamedTuple):
    source: Source
    offset: int
    copied: bool
    """False for a macro's own text, all of which points at the macro's call."""


class PreprocessedSource(Source):
    def __init__(
        self,
        original: Source,
        tokens: Sequence[Token],
        included: Sequence[str],
        warnings: Sequence[Diagnostic],
    ) -> None:
        self.included = included
        """The paths of the included files."""
        self.warnings = warnings
        self._starts = [0]
        self._origins = [_Origin(original, 0, True)]
        pieces: list[str] = []
        length, previous = 0, ""
        for token in (*tokens, Token("space", "", original, len(original.text))):
            if token.kind in _WORDS and previous in _WORDS:  # Macros put them side by side.
                pieces.append(" ")
                length += 1
            copied = token.source.text.startswith(token.text, token.offset)
            last = self._origins[-1]
            if (token.source, token.offset, copied) != (
                last.source,
                last.offset + (length - self._starts[-1] if last.copied else 0),
                last.copied,
            ):
                self._starts.append(length)
                self._origins.append(_Origin(token.source, token.offset, copied))
            pieces.append(token.text)
            length, previous = length + len(token.text), token.kind
        super().__init__(original.path, "".join(pieces))

    def place(self, offset: int) -> Place:
        source, offset = self._origin(offset)
        return source.place(offset)

    def line_at(self, offset: int) -> str:
        source, offset = self._origin(offset)
        return source.line_at(offset)

    def _origin(self, offset: int) -> tuple[Source, int]:
        index = bisect_right(self._starts, offset) - 1
        source, start, copied = self._origins[index]
        return source, start + (offset - self._starts[index] if copied else 0)
