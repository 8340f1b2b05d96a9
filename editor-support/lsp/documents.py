"""The open documents, and what the checker knows of each."""

import os
import re
from collections.abc import Mapping, Sequence

from lsprotocol import types as lsp
from pygls import uris

from pyttcn.dsl.dialect import STANDARD, Dialect
from pyttcn.dsl.editing.incremental.analysis import Analysis
from pyttcn.dsl.modules.workspace import File, Workspace
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.reading import read_text
from pyttcn.dsl.text.source import Place
from pyttcn.lsp.dialects import dialect_of
from pyttcn.lsp.index import Index
from pyttcn.lsp.jobs import State
from pyttcn.lsp.positions import Positions, as_source


def path_of(uri: str) -> str:
    """A document that is no file, such as a new one, gets a path in a folder of its own."""
    made_up = os.path.join(os.sep, "unsaved", re.sub(r"\W", "_", uri) + ".ttcn")
    return os.path.realpath(uris.to_fs_path(uri) or made_up)


class Document:
    def __init__(self, uri: str, text: str, version: int) -> None:
        self.uri, self.version = uri, version
        self.as_sent, self.text = text, as_source(text)
        self.analysis: Analysis | None = None
        self.needs_full_check = True
        self.published: int | None = None
        """The version whose errors are on show."""


class _Workspace(Workspace):
    """An import can name any module that the index knows, and not only those beside the file."""

    def __init__(self, index: Index, path: str, texts: Mapping[str, str], dialect: Dialect) -> None:
        self._index = index
        super().__init__(
            index.needed_by(path), index.schema_folders(path), texts=texts, dialect=dialect
        )

    def users_files(self, importer: File) -> list[File]:
        return self._index.users_files(importer.source.path)


class Documents:
    def __init__(self) -> None:
        self.open: dict[str, Document] = {}
        """By path."""
        self.roots: list[str] = []
        self.positions = Positions()
        self.dialect = STANDARD
        """That of the command line."""
        self._index = Index()
        self._is_scanned = False
        self.reloads = 0
        self._spare: Analysis | None = None
        """That of a closed document. The next to be opened takes over its imported modules."""

    @property
    def index(self) -> Index:
        if not self._is_scanned:
            self._index.scan(self.roots, map(os.path.dirname, self.open))
            self._is_scanned = True
        self._index.overlay(self._open_texts)
        return self._index

    @property
    def _open_texts(self) -> dict[str, str]:
        return {path: each.text for path, each in self.open.items()}

    @property
    def _texts(self) -> Mapping[str, str]:
        """What a check does not read from the disk."""
        return self._open_texts

    @property
    def state(self) -> State:
        texts = {path: (each.uri, each.as_sent) for path, each in self.open.items()}
        return State(self.roots, self.positions.encoding, texts, self.reloads, self.dialect)

    def differs_from(self, state: State) -> bool:
        """Whether a document has another text now. Only opening or closing one changes nothing."""
        before = {path: as_source(text) for path, (_, text) in state.documents.items()}
        now = self._open_texts
        return any(_text(each, before) != _text(each, now) for each in {*before, *now})

    def rescan(self) -> None:
        """Look at the disk again when the index is next needed."""
        self._is_scanned = False

    def invalidate(self) -> None:
        """Files have come, gone or changed."""
        self.rescan()
        self.reloads += 1
        for each in self.open.values():
            each.needs_full_check = True

    def close(self, path: str) -> None:
        document = self.open.pop(path, None)
        found = filter(None, [document.analysis if document else None, self._spare])
        self._spare = max(found, key=lambda each: len(each.workspace.files), default=None)

    def change(self, path: str, changes: Sequence[lsp.TextDocumentContentChangeEvent]) -> None:
        document = self.open[path]
        text = document.as_sent
        for each in changes:
            if isinstance(each, lsp.TextDocumentContentChangePartial):
                start, end = (self.positions.offset(text, e) for e in _ends(each.range))
                text = text[:start] + each.text + text[end:]
            else:
                text = each.text
        document.as_sent, document.text = text, as_source(text)
        was_quick = False
        try:
            if document.analysis and not document.needs_full_check:
                was_quick = document.analysis.edit(document.text)
        finally:
            document.needs_full_check = not was_quick
        for other in self.open.values():
            imported = other.analysis.workspace.files if other.analysis else []
            # After a larger edit, the file may define a module that another was missing.
            reached = any(e.source.path == path for e in imported) or (
                not was_quick and _misses_a_module(other)
            )
            other.needs_full_check |= reached and other is not document

    def analysis(self, path: str) -> Analysis:
        """Of the present text. Raises `SourceError` if the file cannot be read or preprocessed."""
        document = self.open.get(path)
        if document is None:
            return self.check(path)
        if document.needs_full_check or document.analysis is None:
            earlier = document.analysis
            if earlier is None:
                earlier, self._spare = self._spare, None
            document.analysis = self.check(path, earlier)
            document.needs_full_check = False
        return document.analysis

    def check(
        self, path: str, earlier: Analysis | None = None, texts: Mapping[str, str] | None = None
    ) -> Analysis:
        """`texts` stand in for files and documents, for this check only."""
        dialect = dialect_of(path, self.dialect)
        workspace = _Workspace(self.index, path, {**self._texts, **(texts or {})}, dialect)
        if not workspace.given or workspace.given[0].source.path != path:
            raise SourceError(*workspace.diagnostics)
        return Analysis(workspace, workspace.given[0], earlier)

    def uri_of(self, path: str) -> str:
        """An open document keeps its editor's spelling."""
        return self.open[path].uri if path in self.open else uris.from_fs_path(path) or path

    def location(self, place: Place, line: str, length: int) -> lsp.Location:
        uri = self.uri_of(os.path.realpath(place.path))
        return lsp.Location(uri, self.positions.in_line(place, line, length))


def _text(path: str, unsaved: dict[str, str]) -> str | None:
    """Without the blank that stands for a byte-order mark, and the line end that Vim adds."""
    try:
        return (unsaved[path] if path in unsaved else read_text(path)).removeprefix(" ").rstrip()
    except SourceError:
        return None


def _ends(span: lsp.Range) -> list[lsp.Position]:
    return sorted([span.start, span.end])


def _misses_a_module(document: Document) -> bool:
    if document.analysis is None:
        return True
    workspace = document.analysis.workspace
    return any(name not in workspace.by_module for e in workspace.files for name in e.imports)
