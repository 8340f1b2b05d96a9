"""From a position to the name that stands there, and from what a name stands for to its place."""

import re
from typing import NamedTuple, Protocol

from lsprotocol import types as lsp

from pyttcn.dsl.checker.values import predefined
from pyttcn.dsl.editing.completion.cursor import Cursor
from pyttcn.dsl.editing.completion.proposals import candidates, module_at
from pyttcn.dsl.editing.descriptions import defining_name
from pyttcn.dsl.editing.incremental.analysis import Analysis
from pyttcn.dsl.highlighting.keywords import words_of
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.dsl.semantics.symbols import Target
from pyttcn.dsl.syntax.nodes import Name
from pyttcn.dsl.text.source import Place, Source
from pyttcn.lsp.documents import Documents, path_of
from pyttcn.lsp.names import checked_names, names_in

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

    @property
    def is_spelled(self) -> bool:
        """A script's module has a name that stands nowhere."""
        return self.name.end > self.name.start

    @property
    def is_written_here(self) -> bool:
        """False if the preprocessor has brought it in, from a macro or from another file."""
        if type(self.source) is Source:
            return True
        place, line = self.place, self.source.line_at(self.name.start)
        return place.path == self.source.path and line.startswith(self.name.text, place.column - 1)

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
    known = (of for each, of in checked_names(analysis, name.text) if each.start == name.start)
    target = next(known, None) or _unchecked(analysis, name)
    return (Mention(analysis.source, name), target) if target else None


def _unchecked(analysis: Analysis, name: Name) -> Target | None:
    is_predefined = name.text in predefined.NAMES and not analysis.diagnostics
    if is_predefined or name.text in words_of("RESERVED"):
        return None
    names = names_in(analysis)
    if name.start in names.resolved:
        return names.resolved[name.start][1]
    is_name = any(each.start == name.start for each in names.unresolved)
    return guess(analysis, name) if is_name else None


def origin(target: Target) -> Mention | None:
    found = defining_name(target)
    return Mention(*found) if found else None


def defining_place(target: Target) -> Place | None:
    """It tells definitions apart, since each analysis has symbols of its own."""
    mention = origin(target)
    return mention.place if mention else None
