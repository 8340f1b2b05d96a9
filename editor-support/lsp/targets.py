"""From a position to the name that stands there, and from what a name stands for to its place."""

import re
from collections.abc import Iterator
from typing import NamedTuple, Protocol

from lsprotocol import types as lsp

from pyttcn.dsl.editing.completion.cursor import Cursor
from pyttcn.dsl.editing.completion.proposals import candidates, module_at
from pyttcn.dsl.editing.descriptions import defining_name
from pyttcn.dsl.editing.incremental.analysis import Analysis
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.dsl.semantics.symbols import Target
from pyttcn.dsl.syntax.nodes import Name
from pyttcn.dsl.text.source import Place, Source
from pyttcn.lsp.documents import Documents, path_of

_WORD = re.compile(r"[A-Za-z0-9_]+")


class AtPosition(Protocol):
    text_document: lsp.TextDocumentIdentifier
    position: lsp.Position


class Mention(NamedTuple):
    """A name in a source text."""

    source: Source
    name: Name

    @property
    def place(self) -> Place:
        return self.source.place(self.name.start)

    def location(self, documents: Documents) -> lsp.Location:
        line = self.source.line_at(self.name.start)
        return documents.location(self.place, line, self.name.end - self.name.start)


def locate(documents: Documents, asked: AtPosition) -> tuple[Analysis, int]:
    """The document's analysis, and the position as an offset in its source."""
    path = path_of(asked.text_document.uri)
    analysis = documents.analysis(path)
    if type(analysis.source) is Source:
        return analysis, documents.positions.offset(analysis.source.text, asked.position)
    written = (documents.open.get(path) or documents.index.files[path].source).text
    place = Source(path, written).place(documents.positions.offset(written, asked.position))
    return analysis, _preprocessed_offset(analysis.source, place)


def _preprocessed_offset(source: Source, place: Place) -> int:
    tokens, offset = tokenize(source.text), 0
    for start, end in zip(tokens.starts, tokens.ends, strict=True):
        origin = source.place(start)
        if origin.path == place.path and origin <= place:
            inside = place.column - origin.column if origin.line == place.line else end
            offset = min(start + inside, end + 1, len(source.text))
    return offset


def cursor_at(analysis: Analysis, offset: int) -> Cursor | None:
    module = module_at(analysis.modules, offset)
    return Cursor.at(module, offset) if module else None


def uses(analysis: Analysis, word: str) -> Iterator[tuple[Name, Target]]:
    """Where the checker resolved this word."""
    text = analysis.source.text
    for module in analysis.modules:
        for name, target in [(module.syntax.name, module), *module.uses]:
            # A name in a pattern, or that of a script's module, is not spelled at its offset.
            if name.text == word and text[name.start : name.end] == word:
                yield name, target


def guess(analysis: Analysis, name: Name) -> Target | None:
    """What a name stands for, in a statement that the checker gave up on or never saw."""
    cursor = cursor_at(analysis, name.end)
    offered = candidates(cursor) if cursor else []
    return next((each.target for each in offered if each.text == name.text), None)


def named_at(documents: Documents, asked: AtPosition) -> tuple[Mention, Target] | None:
    analysis, offset = locate(documents, asked)
    text = analysis.source.text
    words = _WORD.finditer(text, text.rfind("\n", 0, offset) + 1)
    word = next((each for each in words if each.end() >= offset), None)
    if word is None or word.start() > offset:
        return None
    name = Name(word.start(), word.end(), word[0])
    known = (target for each, target in uses(analysis, name.text) if each.start == name.start)
    target = next(known, None) or (guess(analysis, name) if analysis.diagnostics else None)
    return (Mention(analysis.source, name), target) if target else None


def origin(target: Target) -> Mention | None:
    found = defining_name(target)
    return Mention(*found) if found else None
