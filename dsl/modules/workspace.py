"""Finds the files of a program by a quick scan for `module` and `import`, with no parsing."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from pyttcn.dsl.dialect import STANDARD, Dialect
from pyttcn.dsl.modules.libraries import as_written, hidden, library_folders
from pyttcn.dsl.modules.schema_modules import SchemaModules
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.reading import read_text
from pyttcn.dsl.text.source import Place, Source, script_module_name

SUFFIXES = (".ttcn", ".ttcn3", ".ttcnpp")
_GAP = r"(?:\s|//[^\n]*|/\*.*?\*/)++"
_LANDMARK = re.compile(
    r'//[^\n]*|/\*.*?(?:\*/|\Z)|"(?:[^"\\]++|\\.)*+"?'
    # Each choice starts with a plain character, so that the search can skip to those.
    rf"|f(?<!\wf)riend{_GAP}module|m(?<!\wm)odule{_GAP}(?P<module>\w+)"
    rf"|i(?<!\wi)mport{_GAP}from{_GAP}(?P<import>\w+)"
    rf'(?P<schema>{_GAP}language(?:{_GAP})?"XSD")?',
    re.DOTALL,
)


class File(NamedTuple):
    source: Source
    modules: list[str]
    imports: list[str]
    """In a `Workspace`, both lists have each module by its name in the program."""
    is_library: bool = False
    schemas: tuple[str, ...] = ()
    """The imports that say `language "XSD"`, as they are written."""

    def name_for(self, written: str) -> str:
        """The name in the program of a module that this file imports or defines."""
        name = hidden(written)
        return name if name in self.imports or name in self.modules else written


def outline(source: Source) -> File:
    current = script_module_name(source.path)
    modules: dict[str, None] = {}
    imports: list[tuple[str, str]] = []
    schemas: tuple[str, ...] = ()
    for each in _LANDMARK.finditer(source.text):
        if each["module"]:
            modules[current := each["module"]] = None
        elif each["import"]:
            imports.append((current, each["import"]))
            schemas += (each["import"],) if each["schema"] else ()
    # A module that imports its own name means the library's.
    outside = (name for importer, name in imports if name == importer or name not in modules)
    return File(source, list(modules or [current]), list(dict.fromkeys(outside)), schemas=schemas)


def is_source_file(name: str) -> bool:
    return name.lower().endswith(SUFFIXES)


def is_asn1_file(name: str) -> bool:
    return name.lower().endswith((".asn", ".asn1"))


def _asn1_in(folder: str) -> list[str]:
    return [os.path.join(folder, each) for each in _names_in(folder) if is_asn1_file(each)]


def _asn1_stand_in(path: str) -> Source:
    from pyttcn.dsl.modules.asn1 import stand_in

    return stand_in(path, read_text(path))


def is_preprocessed(name: str) -> bool:
    return name.lower().endswith(".ttcnpp")


def files_under(
    folder: str,
    on_error: Callable[[OSError], None] | None = None,
    is_wanted: Callable[[str], bool] = is_source_file,
) -> Iterator[str]:
    for parent, folders, names in os.walk(folder, onerror=on_error):
        folders[:] = sorted(each for each in folders if _may_hold_sources(parent, each))
        for name in sorted(names):
            if is_wanted(name) and not name.startswith("."):
                yield os.path.normpath(os.path.join(parent, name))


def _may_hold_sources(parent: str, name: str) -> bool:
    # A virtual environment has pyttcn's own library and examples in it.
    return not name.startswith(".") and not os.path.isfile(os.path.join(parent, name, "pyvenv.cfg"))


class Workspace:
    """The given files, and all that they import.

    A user's import is looked for among the given files, beside the importing file, in the include
    folders, in the libraries and last below the include folders. A library's import is looked for
    in the libraries first. Under --titan the libraries come last, after ASN.1 modules too.
    Where a user's module and a library's have one name, the library's is called `hidden(name)`.
    """

    def __init__(
        self,
        paths: Sequence[str],
        include: Sequence[str] = (),
        *,
        texts: Mapping[str, str] | None = None,
        follow_imports: bool = True,
        convert: Callable[[str], Source | None] | None = None,
        dialect: Dialect = STANDARD,
    ) -> None:
        """`texts` holds, by path, what stands in for a file's content on disk.

        `convert` is asked about each file that is not named as TTCN-3, and may give its script.
        """
        self.dialect = dialect
        self._convert = convert
        self._include = list(include)
        self._texts = texts or {}
        self._libraries = {os.path.realpath(each) for each in library_folders()}
        self._read: dict[str, File | None] = {}
        self._listed: dict[str, list[File]] = {}
        self._found: dict[tuple[str, str], File | None] = {}
        # These hold the files as they are written; `_name_modules` makes the public ones of them.
        self._given: list[File] = []
        self._added: list[File] = []
        self._homes: dict[int, dict[str, File | None]] = {}
        """For each file that was added, where its imports were found."""
        self._users: dict[str, File] = {}
        self._of_libraries: dict[str, File] = {}
        self._reserved: set[str] = set()
        self.diagnostics: list[Diagnostic] = []
        self.schemas = SchemaModules(self._include, self.diagnostics)
        self._of_asn1: dict[str, File | None] = {}
        self._folders = list(filter(os.path.isdir, paths))
        self._of_schemas: dict[Source, File] = {}
        self.given: list[File] = []
        self.files: list[File] = []
        self.by_module: dict[str, File] = {}
        for path in paths:
            for each in files_under(path, self._unlisted) if os.path.isdir(path) else [path]:
                if (file := self._load(each, self.diagnostics)) and self._add(file):
                    self._given.append(file)
        if follow_imports:
            self._follow_imports()
        self._name_modules()

    def _unlisted(self, error: OSError) -> None:
        message = f"cannot read the folder: {error.strerror}"
        self.diagnostics.append(Diagnostic(Place(error.filename, 1, 1), message, ""))

    def add_module(self, name: str) -> None:
        """Take in a module that nothing imports, if it can be found."""
        found = (self._users.get(name) or self._near(name, each) for each in self._given)
        home = next(filter(None, found), None) or self._in_libraries(name)
        self._take(home or self._below_includes(name))

    def add_files(self, paths: Iterable[str]) -> None:
        """Take in files without counting them as given."""
        self._take(*(self._load(each, self.diagnostics) for each in paths))

    def reserve(self, names: Iterable[str]) -> None:
        """Keep these names for the user's modules, whether or not those are loaded yet."""
        self._reserved.update(map(as_written, names))
        self._name_modules()

    def _take(self, *files: File | None) -> None:
        if sum(self._add(each) for each in files if each):
            self._follow_imports()
            self._name_modules()

    def _follow_imports(self) -> None:
        for file in self._added:
            homes = self._homes[id(file)]
            for name in file.imports:
                if homes.get(name) is None and (found := self._find(name, file)):
                    homes[name] = found
                    self._add(found)

    def _add(self, file: File) -> bool:
        if id(file) in self._homes:
            return False
        self._homes[id(file)] = {}
        self._added.append(file)
        for name in file.modules:
            (self._of_libraries if file.is_library else self._users).setdefault(name, file)
        return True

    def _name_modules(self) -> None:
        def named(name: str, home: File | None) -> str:
            is_taken = name in self._users or name in self._reserved
            return hidden(name) if is_taken and home and home.is_library else name

        def imported(name: str, file: File) -> str:
            # The user's module may have come in only after this import was looked for.
            is_users = name in self._users and not file.is_library and name not in file.modules
            return name if is_users else named(name, self._homes[id(file)].get(name))

        files = {
            id(file): file._replace(
                modules=[named(name, file) for name in file.modules],
                imports=[imported(name, file) for name in file.imports],
            )
            for file in self._added
        }
        self.files = list(files.values())
        self.given = [files[id(each)] for each in self._given]
        self.by_module = {name: file for file in reversed(self.files) for name in file.modules}

    def _load(self, path: str, errors: list[Diagnostic]) -> File | None:
        real = os.path.realpath(path)
        if real not in self._read:
            # A library may itself be made of links.
            folders = (os.path.dirname(real), os.path.realpath(os.path.dirname(path)))
            is_library = not self._libraries.isdisjoint(folders) and is_source_file(path)
            try:
                self._read[real] = outline(self._source(path))._replace(is_library=is_library)
            except SourceError as error:
                errors += error.diagnostics
                return None
        return self._read[real]

    def _source(self, path: str) -> Source:
        if self.dialect.titan and is_asn1_file(path):
            return _asn1_stand_in(path)
        is_other = not is_source_file(path) and path not in self._texts
        if is_other and self._convert and (converted := self._convert(path)):
            return converted
        text = self._texts[path] if path in self._texts else read_text(path)
        if not is_preprocessed(path):
            return Source(path, text)
        from pyttcn.dsl.preprocessor import preprocess

        further = self._folders_of_inclusions if self.dialect.titan else []
        return preprocess(path, text, self._include + further, self.dialect.defines)

    @cached_property
    def _folders_of_inclusions(self) -> list[str]:
        """Titan builds with all of a project's files linked into one folder."""
        paths = self._below(lambda name: name.lower().endswith(".ttcnin"))
        return list(dict.fromkeys(map(os.path.dirname, paths)))

    def _below(self, is_wanted: Callable[[str], bool]) -> list[str]:
        """The files at any depth in the given folders and in the include folders."""
        folders = self._folders + self._include
        return [path for each in folders for path in files_under(each or ".", None, is_wanted)]

    def _find(self, module: str, importer: File) -> File | None:
        if module in importer.modules:
            return self._in_libraries(module)
        if importer.is_library:
            beside = None if module in self._of_libraries else self._beside(module, importer)
            # A plug-in's library may leave a module for its user to write.
            found = beside or self._in_libraries(module) or self._schema(module, importer, True)
            return found or self._users.get(module) or self._near(module, importer)
        found = self._users.get(module) or self._near(module, importer)
        found = found or self._schema(module, importer, False)
        if self.dialect.titan and not found:
            # Titan's libraries have modules that are named like ours, such as SDP_Types.
            found = self._below_includes(module) or self.asn1_file(module, importer)
        found = found or self._in_libraries(module)
        return found or self._schema(module, importer, True) or self._below_includes(module)

    def _schema(self, module: str, importer: File, is_library: bool) -> File | None:
        if module not in importer.schemas or module in self.schemas.faulty:
            return None
        source = self.schemas.find(module, None if is_library else importer.source)
        if source and source not in self._of_schemas:
            self._of_schemas[source] = outline(source)._replace(is_library=is_library)
        return self._of_schemas[source] if source else None

    def _beside(self, module: str, importer: File) -> File | None:
        return self._first_in([os.path.dirname(importer.source.path)], module)

    def _near(self, module: str, importer: File) -> File | None:
        return self._beside(module, importer) or self._first_in(self._include, module)

    def _below_includes(self, module: str) -> File | None:
        return self._first_in(self._subfolders, module)

    @cached_property
    def _subfolders(self) -> list[str]:
        paths = (path for folder in self._include for path in files_under(folder or "."))
        return list(dict.fromkeys(map(os.path.dirname, paths)))

    def _in_libraries(self, module: str) -> File | None:
        return self._of_libraries.get(module) or self._first_in(library_folders(), module)

    def asn1_file(self, module: str, importer: File) -> File | None:
        """The stand-in for an ASN.1 module that is near the importing file, or a given one."""
        for path in _asn1_in(os.path.dirname(importer.source.path)) + self._asn1_paths:
            if path not in self._of_asn1:
                self._of_asn1[path] = None
                with suppress(SourceError):
                    self._of_asn1[path] = outline(_asn1_stand_in(path))
            if (file := self._of_asn1[path]) and file.source.text and module in file.modules:
                return file
        return None

    @cached_property
    def _asn1_paths(self) -> list[str]:
        folders = dict.fromkeys(os.path.dirname(each.source.path) for each in self._given)
        return [path for each in folders for path in _asn1_in(each)] + self._below(is_asn1_file)

    def is_in_libraries(self, module: str) -> bool:
        names = {module + suffix for suffix in SUFFIXES}
        return not names.isdisjoint(self._library_files)

    @cached_property
    def _library_files(self) -> set[str]:
        return {name for folder in library_folders() for name in _names_in(folder)}

    def _first_in(self, folders: Iterable[str], module: str) -> File | None:
        for folder in folders:
            if (folder, module) not in self._found:
                self._found[folder, module] = self._look_in(folder, module)
            if found := self._found[folder, module]:
                return found
        return None

    def _look_in(self, folder: str, module: str) -> File | None:
        for suffix in SUFFIXES:
            path = os.path.join(folder, module + suffix)
            file = self._load(path, self.diagnostics) if os.path.isfile(path) else None
            if file and module in file.modules:
                return file
        # A library's files are named after their modules; a user's need not be.
        if folder not in self._listed:
            is_library = folder in library_folders()
            self._listed[folder] = [] if is_library else list(self.files_in(folder))
        return next((each for each in self._listed[folder] if module in each.modules), None)

    def files_in(self, folder: str) -> Iterator[File]:
        for name in _names_in(folder):
            if is_source_file(name) and (file := self._load(os.path.join(folder, name), [])):
                yield file

    def users_files(self, importer: File) -> list[File]:
        """Those that an import in this file would find outside the libraries, in that order."""
        return [each for each in self._added if not each.is_library] + self._nearby(importer)

    def users_modules(self, importer: File) -> list[str]:
        """Those beside this file and in the include folders."""
        return [name for file in self._nearby(importer) for name in file.modules]

    def _nearby(self, importer: File) -> list[File]:
        folders = [os.path.dirname(importer.source.path), *self._include]
        return [file for each in folders for file in self.files_in(each) if not file.is_library]

    def known_modules(self, importer: File) -> list[str]:
        files = (file for each in library_folders() for file in self.files_in(each))
        return [*self.users_modules(importer), *(name for file in files for name in file.modules)]


def _names_in(folder: str) -> list[str]:
    try:
        return sorted(os.listdir(folder or "."))
    except OSError:
        return []
