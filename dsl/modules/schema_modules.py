"""The modules that XML schemas stand for, as one workspace finds them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from pyttcn.dsl.modules.libraries import library_folders
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.source import Source

if TYPE_CHECKING:
    from pyttcn.dsl.schemas.lookup import Search


class SchemaModules:
    """It imports `schemas` only when it is asked, so a program with no schema pays nothing."""

    def __init__(self, include: Sequence[str], diagnostics: list[Diagnostic]) -> None:
        self._include = include
        self._diagnostics = diagnostics
        self._found: dict[tuple[Search, str], Source | None] = {}
        self._searches: dict[Source, Search] = {}
        self.faulty: dict[str, Diagnostic] = {}
        """The modules whose schemas have errors, each with the first."""

    def _search(self, importer: Source | None) -> Search:
        from pyttcn.dsl.schemas.lookup import Search

        if importer is None:
            return Search(tuple(library_folders()))
        # What a schema imports is looked for where the schema itself was.
        folders = (os.path.dirname(importer.path), *self._include)
        return self._searches.get(importer) or Search(folders, tuple(library_folders()))

    def find(self, module: str, importer: Source | None) -> Source | None:
        """Near the importer, or with None in the libraries."""
        from pyttcn.dsl.schemas.lookup import modules_for

        search = self._search(importer)
        if (search, module) not in self._found:
            try:
                for name, source in modules_for(module, search).items():
                    self._found.setdefault((search, name), source)
                    self._searches[source] = search
            except SourceError as error:
                self.faulty[module] = error.diagnostics[0]
                self._diagnostics += [e for e in error.diagnostics if e not in self._diagnostics]
        return self._found.setdefault((search, module), None)

    def holds(self, source: Source) -> bool:
        return source in self._searches

    def names(self, importer: Source | None) -> list[str]:
        from pyttcn.dsl.schemas.lookup import module_names

        return module_names(self._search(importer))
