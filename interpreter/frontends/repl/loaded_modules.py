"""The modules from files, compiled with the debugger's hooks. More can be added at any time."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pyttcn.dsl.dialect import Dialect
from pyttcn.dsl.modules.libraries import as_written, hidden
from pyttcn.dsl.modules.workspace import SUFFIXES, File, Workspace, files_under
from pyttcn.dsl.project import Project, units
from pyttcn.dsl.schemas.source import SchemaSource
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.suggestions import did_you_mean
from pyttcn.interpreter.compiler.build import compiled_unit
from pyttcn.interpreter.debugger.stop_points import Points
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.session.loading import add_module, converted, masked, require_source

PROMPT = "<prompt>"
"""The path of what is typed. As a file it lies in the working folder."""


class NameTakenError(UsageError):
    """Only loading afresh can give the user's module its name."""

    def __init__(self, name: str) -> None:
        super().__init__(f"the library's module {name} is loaded; :load your own file first")


class LoadedModules:
    def __init__(self, include: Sequence[str], strict: bool, dialect: Dialect) -> None:
        self.dialect = dialect
        self.program = Program([], [])
        self.points = Points()
        self.modules: dict[str, Module] = {}
        self.named: list[str] = []
        """The files and folders that the user named."""
        self.given: list[File] = []
        """The files that those stood for."""
        self.texts = {PROMPT: ""}
        """The sources that are no files, by their paths."""
        self.warnings: list[str] = []
        self._include = include
        self._schemas: list[str] = []
        """The modules of the XML schemas that were imported at the prompt."""
        self._paths: set[str] = set()
        self._reserved: set[str] = set()
        """The user's modules that an import would find, loaded or not."""
        self._project = Project(Workspace([]), strict=strict)

    @property
    def given_modules(self) -> list[str]:
        return [name for file in self.given for name in file.modules]

    @contextmanager
    def atomically(self) -> Iterator[None]:
        """After an error, all is as it was."""
        parts = (self, self.program, self.points)
        before = [
            (each, each.copy())
            for part in parts
            for each in vars(part).values()
            if isinstance(each, dict | list | set)
        ]
        try:
            yield
        except BaseException:
            for container, content in before:
                # In place, since generated code holds on to its globals.
                container.clear()
                getattr(container, "extend" if isinstance(container, list) else "update")(content)
            # A file that had errors must be read again once it is mended.
            self._project.keep_only(self._paths)
            raise

    def add(self, paths: Sequence[str] = (), modules: Sequence[str] = ()) -> None:
        """Load files or folders, and such of the modules as can be found."""
        known = [each.source.path for each in self.given]
        named = [self._spelled(each) for path in paths for each in self._files(path)]
        given = [*known, *named, PROMPT]
        workspace = self._workspace(given, modules, self._schemas)
        if missing := [each for each in modules if each not in workspace.by_module]:
            workspace = self._workspace(given, modules, self._schemas + missing)
            self._schemas += [each for each in missing if each in workspace.by_module]
        self._keep_names(workspace)
        if workspace.diagnostics:
            raise SourceError(*masked(workspace.diagnostics, workspace))
        self._project.workspace = workspace
        errors = []
        for unit in units(workspace):
            if not any(each.source.path in (PROMPT, *self._paths) for each in unit):
                checked, order = self._project.check(unit)
                errors += [each for file in unit for each in self._project.diagnostics(file)]
                if checked and not errors:
                    self._take(unit, checked, order)
        if errors:
            raise SourceError(*masked(errors, workspace))
        self.named += paths
        self.given += (e for e in workspace.given if e.source.path not in (PROMPT, *known))

    def _workspace(self, given: list[str], modules: Sequence[str], schemas: list[str]) -> Workspace:
        # A schema's module is no file, and is found only through an import that asks for it.
        imports = "".join(f'import from {each} language "XSD" all;' for each in schemas)
        texts = self.texts | {PROMPT: imports}
        workspace = Workspace(
            given, self._include, texts=texts, convert=converted, dialect=self.dialect
        )
        sources = (each.source for each in self.modules.values())
        workspace.add_files(each.path for each in sources if not isinstance(each, SchemaSource))
        for name in modules:
            add_module(workspace, name)
        return workspace

    def _keep_names(self, workspace: Workspace) -> None:
        """Compiled code holds the names of its modules, so those must stay as they are."""
        plain = {name for name, each in self.modules.items() if each.is_library}
        within_reach = {e for file in workspace.given for e in workspace.users_modules(file)}
        self._reserved |= within_reach - plain
        workspace.reserve([*self._reserved, *(e for e in plain if e != as_written(e))])
        for name in plain:
            if hidden(name) in workspace.by_module:
                raise NameTakenError(name)

    def _files(self, path: str) -> list[str]:
        return [path] if path in self.texts else _files(path)

    def _spelled(self, path: str) -> str:
        real = os.path.realpath(path)
        return next((each for each in self._paths if os.path.realpath(each) == real), path)

    def _take(self, unit: list[File], modules: list[Module], order: list[Symbol]) -> None:
        for file in unit:
            self._paths.add(file.source.path)
            self.program.sources[file.source.path] = file.source
            warnings = getattr(file.source, "warnings", ())
            self.warnings += map(str, masked(warnings, self._project.workspace))
        self.modules.update((each.name, each) for each in modules)
        self.compile(modules, order)

    def compile(self, modules: list[Module], order: list[Symbol]) -> None:
        for symbol in order:
            self.points.watch(symbol)
        self.program.load(compiled_unit(modules, order))

    def is_loaded(self, path: str) -> bool:
        return all(self._spelled(each) in self._paths for each in self._files(path))

    def available(self) -> list[str]:
        """The modules that an import would find."""
        workspace = self._project.workspace
        found = {name for file in workspace.given for name in workspace.known_modules(file)}
        return sorted(found)

    def missing(self, name: str) -> str:
        hint = did_you_mean(name, self.available()) or "; :load its file first"
        return f"cannot find the module {name}{hint}"


def _files(path: str) -> list[str]:
    require_source(path)
    found = list(files_under(path)) if os.path.isdir(path) else [path]
    if not found:
        raise UsageError(f"there is no {', '.join(SUFFIXES)} file in {path}")
    return found
