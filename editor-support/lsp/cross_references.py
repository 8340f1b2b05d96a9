"""Remembers, for each file, which definitions it mentions and where.

What is known of a file holds until its text changes, or that of an import outside the routines'
bodies. The checker's trees are not kept, so a large workspace takes little memory.
"""

import os
from bisect import bisect_right
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from pyttcn.dsl.editing.incremental.analysis import Analysis
from pyttcn.dsl.modules.workspace import is_preprocessed
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.dsl.semantics.symbols import Symbol, Target
from pyttcn.dsl.syntax.nodes import Name
from pyttcn.dsl.text.source import Source
from pyttcn.lsp.documents import Documents
from pyttcn.lsp.names import extent, names_in
from pyttcn.lsp.outlines import Outline
from pyttcn.lsp.targets import Mention, guess, origin

_Key = tuple[str, int]
"""A definition, by its file and its stable offset. Each analysis has symbols of its own."""


@dataclass(slots=True)
class Definition:
    """One of a module's own."""

    start: int
    end: int
    name: Name
    kind: str
    module: str

    @classmethod
    def of(cls, symbol: Symbol) -> "Definition":
        span = extent(symbol)
        return cls(span.start, span.end, symbol.name_node, symbol.kind, symbol.module.written_name)


class IndexedFile:
    def __init__(self, analysis: Analysis) -> None:
        self.source = analysis.source
        self.errors = {each.place for each in analysis.diagnostics}
        self.mentions: dict[_Key, list[int]] = {}
        self.unsettled: set[str] = set()
        """Words that may stand for more than `mentions` has. They are looked into on request."""
        self.doubtful: dict[str, list[Mention]] = {}
        """The names that nothing could be told about."""
        self.versions: dict[str, object] = {}
        """Of the files that it was checked with."""
        symbols = (each for module in analysis.modules for each in module.symbols.values())
        self.definitions = sorted(map(Definition.of, symbols), key=lambda each: each.start)

    def definition_around(self, offset: int) -> Definition | None:
        at = bisect_right(self.definitions, offset, key=lambda each: each.start) - 1
        return self.definitions[at] if at >= 0 and offset < self.definitions[at].end else None


class CrossReferences:
    def __init__(self, documents: Documents, checkpoint: Callable[[], None]) -> None:
        """`checkpoint` is called before each long piece of work, and may raise to prevent it."""
        self._documents, self._checkpoint = documents, checkpoint
        self._outlines: dict[str, Outline] = {}
        self._files: dict[str, tuple[object, IndexedFile]] = {}
        self._latest: Analysis | None = None
        """The next file takes over the imported modules that it shares with this one."""
        self._latest_state: object = None
        self._schemas: object = None

    def forget_outdated(self, schemas: object) -> None:
        """`schemas` differs from the last if an XML schema has changed."""
        files = self._documents.index.files
        if schemas != self._schemas:
            self._schemas, self._latest_state = schemas, None
            importers = [path for path, file in files.items() if file.schemas]
            for path in self._documents.index.with_importers(importers):
                self._files.pop(path, None)
        self._outlines = {path: each for path, each in self._outlines.items() if path in files}
        self._files = {path: each for path, each in self._files.items() if path in files}

    def outline(self, path: str) -> Outline:
        source = self._documents.index.files[path].source
        if path not in self._outlines or self._outlines[path].source.text != source.text:
            self._checkpoint()
            self._outlines[path] = Outline(source)
        return self._outlines[path]

    def file(self, path: str, word: str = "") -> IndexedFile:
        """With all that can be told about the word. Raises `SourceError` like an analysis."""
        index = self._documents.index
        state = index.files[path].source.text, index.needed_by(path)
        before, known = self._files.get(path, (None, None))
        if not (known and before == state and self._is_current(known)):
            # What it imports may have changed outside the index, as an included file does.
            self._latest_state = None
            known = self._indexed(self.analysis(path))
            self._files[path] = state, known
        if word in known.unsettled:
            self._settle(known, self.analysis(path), word)
        return known

    def mentions(self, file: IndexedFile, defined: Mention) -> list[Mention]:
        word, starts = defined.name.text, file.mentions.get(self._key(defined), ())
        names = (Name(each, each + len(word), word) for each in sorted(starts))
        return [Mention(file.source, e) for e in names if file.source.text[e.start : e.end] == word]

    def analysis(self, path: str) -> Analysis:
        documents = self._documents
        state = path, documents.index.texts
        if path not in documents.open and self._latest and self._latest_state == state:
            return self._latest
        self._checkpoint()
        if path in documents.open:
            return documents.analysis(path)
        self._latest, self._latest_state = documents.check(path, self._latest), state
        return self._latest

    def _is_current(self, file: IndexedFile) -> bool:
        return all(self._version(path) == version for path, version in file.versions.items())

    def _version(self, path: str) -> object:
        if path in self._documents.index.files:
            return self.outline(path).digest
        with suppress(OSError):
            status = os.stat(path)
            return status.st_mtime_ns, status.st_size
        return None

    def _key(self, defined: Mention) -> _Key:
        path, offset = defined.source.path, defined.name.start
        is_outlined = path in self._documents.index.files
        return path, self.outline(path).stable_offset(offset) if is_outlined else offset

    def _indexed(self, analysis: Analysis) -> IndexedFile:
        file, names = IndexedFile(analysis), names_in(analysis)
        for source in (each.source for each in analysis.workspace.files):
            for path in (source.path, *getattr(source, "included", ())):
                file.versions[path] = self._version(path)
        starts: dict[Target, list[int]] = {}
        for start, (_, target) in names.resolved.items():
            starts.setdefault(target, []).append(start)
        for target, some in starts.items():
            if defined := origin(target):
                file.mentions.setdefault(self._key(defined), []).extend(some)
        file.unsettled = {each.text for each in names.unresolved} | {*self._left_out(file.source)}
        return file

    def _settle(self, file: IndexedFile, analysis: Analysis, word: str) -> None:
        """Guessing takes a check for each name, which is too slow to do for every word."""
        found, doubtful = [], self._left_out(file.source).get(word, [])
        for name in names_in(analysis).unresolved:
            if name.text == word:
                self._checkpoint()
                if (target := guess(analysis, name)) is None:
                    doubtful.append(Mention(file.source, name))
                elif defined := origin(target):
                    found.append((self._key(defined), name.start))
        for key, start in found:
            file.mentions.setdefault(key, []).append(start)
        file.doubtful[word] = sorted(doubtful, key=lambda each: each.place)
        file.unsettled.remove(word)

    def _left_out(self, source: Source) -> dict[str, list[Mention]]:
        """The words that the preprocessor drops, such as those under a false condition."""
        found: dict[str, list[Mention]] = {}
        if is_preprocessed(source.path):
            written = self._documents.index.files[source.path].source
            kept = set(map(source.place, tokenize(source.text).starts))
            for kind, text, start, end in zip(*tokenize(written.text), strict=True):
                if kind == "WORD" and written.place(start) not in kept:
                    found.setdefault(text, []).append(Mention(written, Name(start, end, text)))
        return found
