"""Finds the files of a program by a quick scan for `module` and `import`, with no parsing."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from pyttcn.dsl.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.libraries import library_folders
from pyttcn.dsl.reading import read_text
from pyttcn.dsl.source import Place, Source, script_module_name

SUFFIXES = (".ttcn", ".ttcn3", ".ttcnpp")
_GAP = r"(?:\s|//[^\n]*|/\*.*?\*/)++"
_LANDMARK = re.compile(
    r'//[^\n]*|/\*.*?(?:\*/|\Z)|"(?:[^"\\]++|\\.)*+"?'
    rf"|\b(?:friend{_GAP}module|module{_GAP}(?P<module>\w+)|import{_GAP}from{_GAP}(?P<import>\w+))",
    re.DOTALL,
)


class File(NamedTuple):
    source: Source
    modules: list[str]
    imports: list[str]


def outline(source: Source) -> File:
    found: dict[str | None, dict[str, None]] = {"module": {}, "import": {}, None: {}}
    for each in _LANDMARK.finditer(source.text):
        if each.lastgroup:
            found[each.lastgroup][each[each.lastgroup]] = None
    modules = list(found["module"]) or [script_module_name(source.path)]
    return File(source, modules, [each for each in found["import"] if each not in modules])


def is_source_file(name: str) -> bool:
    return name.lower().endswith(SUFFIXES)


def is_preprocessed(name: str) -> bool:
    return name.lower().endswith(".ttcnpp")


def files_under(folder: str, on_error: Callable[[OSError], None] | None = None) -> Iterator[str]:
    for parent, folders, names in os.walk(folder, onerror=on_error):
        folders[:] = sorted(each for each in folders if _may_hold_sources(parent, each))
        for name in sorted(names):
            if is_source_file(name) and not name.startswith("."):
                yield os.path.normpath(os.path.join(parent, name))


def _may_hold_sources(parent: str, name: str) -> bool:
    # A virtual environment has pyttcn's own library and examples in it.
    return not name.startswith(".") and not os.path.isfile(os.path.join(parent, name, "pyvenv.cfg"))


class Workspace:
    """The given files, and all that they import.

    An import is looked for among the given files, beside the importing file, in the include
    folders and then in the libraries.
    """

    def __init__(
        self,
        paths: Sequence[str],
        include: Sequence[str] = (),
        *,
        texts: Mapping[str, str] | None = None,
        follow_imports: bool = True,
    ) -> None:
        """`texts` holds, by path, what stands in for a file's content on disk."""
        self._include = list(include)
        self._texts = texts or {}
        self._read: dict[str, File | None] = {}
        self._added: set[int] = set()
        self._listed: dict[str, list[File]] = {}
        self.diagnostics: list[Diagnostic] = []
        self.given: list[File] = []
        self.files: list[File] = []
        self.by_module: dict[str, File] = {}
        for path in paths:
            for each in files_under(path, self._unlisted) if os.path.isdir(path) else [path]:
                if (file := self._load(each, self.diagnostics)) and self._add(file):
                    self.given.append(file)
        if follow_imports:
            self._follow_imports()

    def _unlisted(self, error: OSError) -> None:
        message = f"cannot read the folder: {error.strerror}"
        self.diagnostics.append(Diagnostic(Place(error.filename, 1, 1), message, ""))

    def add_module(self, name: str) -> None:
        """Take in a module that nothing imports, if it can be found."""
        for file in self.given:
            if name not in self.by_module and (found := self._find(name, file)):
                self._add(found)
                self._follow_imports()

    def _follow_imports(self) -> None:
        for file in self.files:
            for name in file.imports:
                if name not in self.by_module and (found := self._find(name, file)):
                    self._add(found)

    def _add(self, file: File) -> bool:
        if id(file) in self._added:
            return False
        self._added.add(id(file))
        self.files.append(file)
        for name in file.modules:
            self.by_module.setdefault(name, file)
        return True

    def _load(self, path: str, errors: list[Diagnostic]) -> File | None:
        real = os.path.realpath(path)
        if real not in self._read:
            try:
                self._read[real] = outline(self._source(path))
            except SourceError as error:
                errors += error.diagnostics
                return None
        return self._read[real]

    def _source(self, path: str) -> Source:
        text = self._texts[path] if path in self._texts else read_text(path)
        if not is_preprocessed(path):
            return Source(path, text)
        from pyttcn.dsl.preprocessor import preprocess

        return preprocess(path, text, self._include)

    def _folders(self, importer: File) -> Iterator[str]:
        yield os.path.dirname(importer.source.path)
        yield from self._include
        yield from library_folders()

    def _find(self, module: str, importer: File) -> File | None:
        for folder in self._folders(importer):
            for suffix in SUFFIXES:
                path = os.path.join(folder, module + suffix)
                file = self._load(path, self.diagnostics) if os.path.isfile(path) else None
                if file and module in file.modules:
                    return file
            # A library's files are named after their modules; a user's need not be.
            if folder not in self._listed:
                is_library = folder in library_folders()
                self._listed[folder] = [] if is_library else list(self.files_in(folder))
            for file in self._listed[folder]:
                if module in file.modules:
                    return file
        return None

    def files_in(self, folder: str) -> Iterator[File]:
        try:
            names = sorted(os.listdir(folder or "."))
        except OSError:
            return
        for name in names:
            if is_source_file(name) and (file := self._load(os.path.join(folder, name), [])):
                yield file

    def known_modules(self, importer: File) -> list[str]:
        folders = self._folders(importer)
        return [name for each in folders for file in self.files_in(each) for name in file.modules]
