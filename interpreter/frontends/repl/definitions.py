"""The module that the prompt's definitions and imports make up.

Each change makes a new `Module` that shares the unchanged symbols with the last. A definition
that is entered again takes those that use it along: they are checked and compiled again too.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pyttcn.dsl.checker import passes
from pyttcn.dsl.checker.resolution.imports import imported
from pyttcn.dsl.checker.resolution.modules import collect
from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.dialect import STANDARD, Dialect
from pyttcn.dsl.modules.libraries import as_written
from pyttcn.dsl.parser.parsing import Entry
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax.nodes import Name
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.debugger.fragments import unique_module
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.repl.loaded_modules import PROMPT, LoadedModules

MODULE = "Prompt"


class Definition(NamedTuple):
    entry: Entry
    names: frozenset[str]
    needs: frozenset[str]


class Definitions(NamedTuple):
    """It never changes, so a mistake leaves the last one standing."""

    module: Module
    entered: tuple[Definition, ...] = ()
    """Imports too."""
    implied: tuple[str, ...] = ()
    """The modules that are imported because their files, or files that import them, are loaded."""
    replaced: frozenset[str] = frozenset()
    """What the last change compiled again."""

    @classmethod
    def none(cls, dialect: Dialect) -> Definitions:
        return cls(_collected([], Source(PROMPT, ""), dialect))

    def with_entries(
        self, entries: Sequence[Entry], source: Source, loaded: LoadedModules
    ) -> Definitions:
        """Check them and load their code. Their values are not worked out yet."""
        wanted = [e.node.module.text for e in entries if isinstance(e.node, d.Import)]
        if not set(wanted) <= loaded.modules.keys():
            loaded.add(modules=wanted)
        new = _newest(entries, source)
        kept, again, replaced = self._sorted_out(new, source)
        implied = _implied(loaded)
        imports = [e.entry.node for e in kept if isinstance(e.entry.node, d.Import)]
        nodes = [*map(_import_of, implied), *imports, *(each.entry.node for each in again + new)]
        module = _collected(nodes, source, loaded.dialect)
        fresh = set(module.symbols.values())
        old = {name: self.module.symbols[name] for each in kept for name in each.names}
        module.symbols = old | module.symbols
        for statement in module.imports:
            name = statement.module
            if name.text in loaded.modules:
                module.peers[name.text] = loaded.modules[name.text]
            else:
                Scope(module).report(name, loaded.missing(name.text))
        order = passes.check([module])
        if module.diagnostics:
            raise SourceError(*sorted(module.diagnostics))
        module.deferred.clear()
        _unload(loaded, replaced)
        loaded.compile([unique_module(), module], [each for each in order if each in fresh])
        checked = [each._replace(needs=_needs(each.entry, module)) for each in again + new]
        entered = sorted([*kept, *checked], key=lambda each: each.entry.start)
        return Definitions(module, tuple(entered), implied, replaced)

    def _sorted_out(
        self, new: list[Definition], source: Source
    ) -> tuple[list[Definition], list[Definition], frozenset[str]]:
        """What stays as it is, what is compiled again, and all the names that lose their code."""
        changed = frozenset(name for each in new for name in each.names)
        texts = {_text(each.entry, source) for each in new}
        kept = []
        for each in self.entered:
            if each.names & changed and (lost := each.names - changed):
                together = f"{min(each.names & changed)} was defined together with {min(lost)}"
                raise UsageError(f"{together}; enter them again together")
            if not each.names & changed and _text(each.entry, source) not in texts:
                kept.append(each)
        again: list[Definition] = []
        while affected := [each for each in kept if each.needs & changed]:
            again += affected
            kept = [each for each in kept if each not in affected]
            changed = changed.union(*(each.names for each in affected))
        return kept, again, changed.intersection(self.module.symbols)

    def imports_for(self, used: set[Symbol]) -> Iterator[str]:
        """The implied modules that bring any of these symbols."""
        for name in self.implied:
            trial = _collected([_import_of(name)], self.module.source)
            trial.peers[name] = self.module.peers[name]
            if brought := used & {each for same in imported(trial).values() for each in same}:
                used = used - brought
                yield as_written(name)


def _collected(nodes: Sequence[object], source: Source, dialect: Dialect = STANDARD) -> Module:
    definitions = [each for each in nodes if isinstance(each, d.Definition)]
    return collect(d.Module(0, 0, Name(0, 0, MODULE), [], definitions), source, dialect=dialect)


def _newest(entries: Sequence[Entry], source: Source) -> list[Definition]:
    """Of several with the same names, the last."""
    found: dict[object, Definition] = {}
    for entry in entries:
        names = frozenset(_collected([entry.node], source).symbols)
        found[names or _text(entry, source)] = Definition(entry, names, frozenset())
    return list(found.values())


def _text(entry: Entry, source: Source) -> str:
    return source.text[entry.start : entry.end]


def _implied(loaded: LoadedModules) -> tuple[str, ...]:
    """The prompt sees the loaded files, and whatever those see in full."""
    given = [loaded.modules[name] for name in loaded.given_modules]
    theirs = (
        module.peers[each.module.text].name
        for module in given
        for each in module.imports
        if each.everything
    )
    return tuple(dict.fromkeys([*theirs, *(each.name for each in given)]))


def _import_of(name: str) -> d.Import:
    return d.Import(0, 0, Name(0, 0, name), [], None, "all", [])


def _needs(entry: Entry, module: Module) -> frozenset[str]:
    return frozenset(
        used.name
        for name, used in module.uses
        if isinstance(used, Symbol)
        and used.storage == "global"
        and entry.start <= name.start < entry.end
    )


def _unload(loaded: LoadedModules, names: frozenset[str]) -> None:
    program = loaded.program
    gone = {f"{MODULE}.{name}" for name in names}
    program.data[:] = [each for each in program.data if each.name not in gone]
    for name in gone:
        program.routines.pop(name, None)
        loaded.points.of_routine.pop(name, None)
    for key in [each for each in program.names if " " in each]:
        # Such as "value Prompt.c". The types stay, for values that are still about.
        purpose, _, name = key.partition(" ")
        if purpose != "type" and ".".join(name.split(".")[:2]) in gone:
            del program.names[key]
