"""Which files there are, and the modules that each defines and imports. It needs no manifest."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from stat import S_ISREG

import networkx

from pyttcn.dsl.modules.libraries import library_folders
from pyttcn.dsl.modules.workspace import File, files_under, is_source_file, outline
from pyttcn.dsl.schemas.lookup import is_schema_file
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.reading import read_text
from pyttcn.dsl.text.source import Source


class Index:
    """Every path in it is a real one, so a file that is linked into several folders counts once."""

    def __init__(self) -> None:
        self.files: dict[str, File] = {}
        self.texts: dict[str, str] = {}
        self.unreadable: list[str] = []
        """Why files or folders were left out."""
        self._on_disk: dict[str, tuple[tuple[int, int], File]] = {}
        self._unsaved: dict[str, File] = {}
        self._homes: dict[str, list[str]] = {}
        self._trees: list[str] = []
        self._schemas: list[str] | None = None
        self._libraries = [os.path.realpath(each) for each in library_folders()]

    def is_library(self, path: str) -> bool:
        return os.path.dirname(path) in self._libraries

    def scan(self, trees: Iterable[str], folders: Iterable[str]) -> None:
        """Read what has changed below the trees, and directly in the folders."""
        self.unreadable = []
        self._trees, self._schemas = list(trees), None
        paths = [path for each in self._trees for path in files_under(each, self._note)]
        paths += [path for each in {*folders, *self._libraries} for path in _files_in(each)]
        known, self._on_disk = self._on_disk, {}
        for path in sorted(set(map(os.path.realpath, paths))):
            try:
                status = os.stat(path)
                stamp = (status.st_mtime_ns, status.st_size)
                if path in known and known[path][0] == stamp:
                    self._on_disk[path] = known[path]
                elif S_ISREG(status.st_mode):
                    self._on_disk[path] = stamp, outline(Source(path, read_text(path)))
            except OSError as error:
                self._note(error)
            except SourceError as error:
                self.unreadable += (f"{path}: {each.message}" for each in error.diagnostics[:1])
        self._merge()

    def _note(self, error: OSError) -> None:
        # A link that leads nowhere hides nothing.
        if not isinstance(error, FileNotFoundError):
            self.unreadable.append(f"{error.filename}: {error.strerror}")

    def overlay(self, texts: dict[str, str]) -> None:
        """Let the texts of the open documents stand in for their files."""
        known, self._unsaved = self._unsaved, {}
        for path, text in texts.items():
            is_same = path in known and known[path].source.text == text
            self._unsaved[path] = known[path] if is_same else outline(Source(path, text))
        if known != self._unsaved:
            self._merge()

    def _merge(self) -> None:
        self.files = {**{path: file for path, (_, file) in self._on_disk.items()}, **self._unsaved}
        self.texts = {path: file.source.text for path, file in self.files.items()}
        self._homes = defaultdict(list)
        for path, file in self.files.items():
            for name in file.modules:
                self._homes[name].append(path)

    def users_files(self, importer: str) -> list[File]:
        """The nearest first."""
        paths = (each for each in self.files if not self.is_library(each))
        return [self.files[e] for e in sorted(paths, key=lambda e: self._distance(importer, e, ""))]

    def schema_folders(self, importer: str) -> list[str]:
        """The nearest first. They are looked for only once a file imports a schema."""
        if not any(e.schemas for path, e in self.files.items() if not self.is_library(path)):
            return []
        if self._schemas is None:
            found = (path for e in self._trees for path in files_under(e, None, is_schema_file))
            self._schemas = [e for e in map(os.path.realpath, found) if not self.is_library(e)]
        paths = sorted(self._schemas, key=lambda each: self._distance(importer, each, ""))
        return list(dict.fromkeys(map(os.path.dirname, paths)))

    def needed_by(self, path: str) -> list[str]:
        """The file and all that it imports. Of two files with one module, the nearer wins.

        The libraries and the user's files each prefer their own, so both may be needed.
        """
        files, homes = self.files, self._homes
        needed = [path] if path in files else []
        found = {(name, self.is_library(each)) for each in needed for name in files[each].modules}
        for importer in needed:
            for name in files[importer].imports:
                others = [each for each in homes.get(name, ()) if each != importer]
                if name in files[importer].modules:
                    others = list(filter(self.is_library, others))
                if others:
                    nearest = min(others, key=lambda each: self._distance(importer, each, name))
                    side = self.is_library(nearest)
                    if (name, side) not in found:
                        found.update((each, side) for each in files[nearest].modules)
                        needed.append(nearest)
        return needed or [path]

    def _distance(self, importer: str, path: str, module: str) -> tuple[bool, int, int, bool, str]:
        here, there = (os.path.dirname(each).split(os.sep) for each in (importer, path))
        shared = sum(here[:depth] == there[:depth] for depth in range(1, len(here) + 1))
        is_named_so = os.path.basename(path).startswith(f"{module}.")
        is_foreign = self.is_library(path) != self.is_library(importer)
        return is_foreign, -shared, len(there), not is_named_so, path

    def with_importers(self, paths: list[str]) -> set[str]:
        """The files, and those that may import one of them, directly or not."""
        files = self.files
        graph: networkx.DiGraph[str] = networkx.DiGraph()
        graph.add_node("")
        graph.add_edges_from(("", each) for each in paths)
        for each, file in files.items():
            graph.add_edges_from((each, name) for name in file.modules)
            graph.add_edges_from((name, each) for name in file.imports)
        return files.keys() & networkx.descendants(graph, "")


def _files_in(folder: str) -> Iterator[str]:
    with suppress(OSError):
        yield from (os.path.join(folder, e) for e in os.listdir(folder) if is_source_file(e))
