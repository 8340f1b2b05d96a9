"""The pipeline from a workspace's files to checked modules."""

from collections.abc import Callable
from functools import cache, cached_property, partial

from pyttcn.dsl.checker import passes
from pyttcn.dsl.checker.resolution.modules import collect
from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.dialect import STANDARD
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.modules.libraries import hidden
from pyttcn.dsl.modules.workspace import File, Workspace, is_asn1_file
from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.text import progress
from pyttcn.dsl.text.diagnostics import Diagnostic, capped
from pyttcn.dsl.text.limits import TOO_MANY_ERRORS
from pyttcn.dsl.text.source import Source
from pyttcn.dsl.text.suggestions import did_you_mean

_WHERE = "; put its file beside this one, or name its folder with -I"


def _needs_language(name: str) -> str:
    return f'{name} is an XML schema, so write: import from {name} language "XSD"'


def units(workspace: Workspace) -> list[list[File]]:
    """The files, in groups that import one another; each group comes after those it imports."""
    import networkx

    position = {id(file): index for index, file in enumerate(workspace.files)}
    graph: networkx.DiGraph[int] = networkx.DiGraph()
    graph.add_nodes_from(position.values())
    graph.add_edges_from(
        (position[id(workspace.by_module[name])], index)
        for index, file in enumerate(workspace.files)
        for name in file.imports
        if name in workspace.by_module
    )
    groups = networkx.condensation(graph)
    members = [sorted(groups.nodes[each]["members"]) for each in groups]
    ordered = networkx.lexicographical_topological_sort(groups, lambda each: members[each][0])
    return [[workspace.files[index] for index in members[group]] for group in ordered]


def _importable(workspace: Workspace, importer: File) -> dict[str, Source]:
    found: dict[str, Source] = {}
    for file in workspace.users_files(importer):
        for name in file.modules:
            found.setdefault(name, file.source)
    return found


class Project:
    """Parses and checks no more of a workspace than it is asked for."""

    def __init__(
        self, workspace: Workspace, *, strict: bool = False, abridged: dict[str, str] | None = None
    ) -> None:
        """`abridged` has, by path, texts that are parsed instead: see `parse`."""
        self._abridged = abridged or {}
        self.workspace = workspace
        self._strict = strict
        self._checked = 0
        self._modules: dict[str, list[Module]] = {}
        self._syntax_errors: dict[str, list[Diagnostic]] = {}

    def modules_of(self, file: File) -> list[Module]:
        """A file's modules, with their imports linked."""
        # By a loop, since a chain of imports may be thousands long.
        fresh = [file] if self._parse(file) else []
        for each in fresh:
            for module in self._modules[each.source.path]:
                names = (each.name_for(statement.module.text) for statement in module.imports)
                homes = filter(None, map(self.workspace.by_module.get, names))
                fresh += [home for home in homes if self._parse(home)]
        for each in reversed(fresh):
            for module in self._modules[each.source.path]:
                self._link(module, each)
        return self._modules[file.source.path]

    def keep_only(self, paths: set[str]) -> None:
        """Forget the other files, so that they are parsed anew when they are next needed."""
        self._modules = {path: each for path, each in self._modules.items() if path in paths}

    def _parse(self, file: File) -> bool:
        """False if that was done before."""
        path = file.source.path
        if path in self._modules:
            return False
        # The standard library may use the additions, whatever its user prefers.
        strict = self._strict and not file.is_library
        dialect = STANDARD if file.is_library else self.workspace.dialect
        skips_classes = dialect.follows(Difference.UNUSED_CLASS_OR_ASN1) and not strict
        abridged = self._abridged.get(path)
        parsed = parse(file.source, strict=strict, skips_classes=skips_classes, abridged=abridged)
        self._syntax_errors[path] = parsed.diagnostics
        self._modules[path] = [
            collect(e, file.source, strict=strict, dialect=dialect) for e in parsed.modules
        ]
        for module in self._modules[path]:
            module.is_library = file.is_library
            module.is_asn1 = dialect.titan and is_asn1_file(path)
            if hidden(module.name) in file.modules:
                module.name = hidden(module.name)
            elif not file.is_library:
                module.is_named_like_library = self.workspace.is_in_libraries(module.name)
                module.importable = cache(partial(_importable, self.workspace, file))
        return True

    def _named(self, name: str, file: File | None) -> Module | None:
        return next((e for e in self.modules_of(file) if e.name == name), None) if file else None

    def _link(self, module: Module, file: File) -> None:
        scope, by_module = Scope(module), self.workspace.by_module
        home = by_module.get(module.name, file)
        if home is not file or self._named(module.name, file) is not module:
            where = "this file" if home is file else home.source.path
            scope.report(module.syntax.name, f"there is already a module {module.name}, in {where}")
        for statement in module.imports:
            written = statement.module.text
            name = file.name_for(written)
            beside = None if written == module.name else self._named(written, file)
            if found := beside or self._named(name, file) or self._named(name, by_module.get(name)):
                module.peers[written] = found
                if self.workspace.schemas.holds(found.source) and "XSD" not in statement.languages:
                    scope.report(statement.module, _needs_language(written))
            elif any("ASN.1" in each for each in statement.languages) or (
                name not in by_module and self.workspace.asn1_file(written, file)
            ):
                message = f"not supported: importing from ASN.1, as {written} is"
                scope.report_unless_titan(
                    Difference.UNUSED_CLASS_OR_ASN1, statement.module, message
                )
                module.asn1_imports += [written] * scope.follows(Difference.UNUSED_CLASS_OR_ASN1)
            elif name not in by_module and not scope.has_too_many_errors:
                scope.report(statement.module, self._why_missing(name, file, statement.languages))

    def _why_missing(self, name: str, file: File, languages: list[str]) -> str:
        schemas = self.workspace.schemas
        if fault := schemas.faulty.get(name):
            return f"the schema has an error, at {fault.place}: {fault.message}"
        nearby = schemas.names(file.source)
        known = [*nearby, *schemas.names(None)]
        if "XSD" in languages:
            listed = f"; the schemas here are {', '.join(nearby[:10])}" if nearby else _WHERE
            hint = did_you_mean(name, known) or listed
            return f"cannot find the module {name}: no .xsd file has such a namespace{hint}"
        if name in known:
            return _needs_language(name)
        hint = did_you_mean(name, self.workspace.known_modules(file))
        return f"cannot find the module {name}{hint or _WHERE}"

    def check(self, unit: list[File]) -> tuple[list[Module], list[Symbol]]:
        """The unit's modules, and their definitions in an order in which they can be evaluated."""
        modules = [module for file in unit for module in self.modules_of(file)]
        return modules, passes.check(modules, is_wanted=partial(self._visit, None))

    def find_errors(self, is_wanted: Callable[[Symbol], bool] | None = None) -> list[Diagnostic]:
        """In the user's files, with no order worked out. See `passes.check` for `is_wanted`."""
        files = self.workspace.files
        modules = [each for file in files if not file.is_library for each in self.modules_of(file)]
        passes.check(
            modules, orders=False, is_wanted=partial(self._visit, is_wanted), keeps_testcases=False
        )
        return [each for file in files for each in self.diagnostics(file)]

    def _visit(self, is_wanted: Callable[[Symbol], bool] | None, symbol: Symbol) -> bool:
        if tell := progress.observer.get():
            self._checked += symbol.node.end - symbol.node.start
            tell(min(self._checked, self._size), self._size)
        return is_wanted is None or is_wanted(symbol)

    @cached_property
    def _size(self) -> int:
        return sum(len(each.source.text) for each in self.workspace.files)

    @property
    def has_syntax_errors(self) -> bool:
        """In the files that have been parsed."""
        return any(self._syntax_errors.values())

    def diagnostics(self, file: File) -> list[Diagnostic]:
        found = [each for module in self.modules_of(file) for each in module.diagnostics]
        errors = sorted({*self._syntax_errors[file.source.path], *found})
        return capped(sorted(errors, key=lambda each: each.message == TOO_MANY_ERRORS))
