"""What the checker has learnt from the bodies of definitions, for the sake of their users."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pyttcn.dsl.project import Project
    from pyttcn.dsl.semantics.symbols import Symbol


class Consulted(NamedTuple):
    names: set[str]
    """Any change to the body of such a definition may affect its users."""
    findings: dict[tuple[str, str], dict[str, bool]]
    """The `findings` of the other templates, by module and name."""

    def add(self, project: Project) -> bool:
        """Whether a finding has changed, so that more must be checked than has been."""
        changed = {e.name for e in _symbols(project) if self._has_changed(e)} - self.names
        self.names.update(changed, consulted_in(project))
        for each in _symbols(project):
            if each.findings:
                self.findings.setdefault((each.module.name, each.name), {}).update(each.findings)
        return bool(changed)

    def add_every_body(self, project: Project) -> None:
        self.names.update(each.name for each in _symbols(project) if each.kind != "testcase")

    def _has_changed(self, symbol: Symbol) -> bool:
        known = self.findings.get((symbol.module.name, symbol.name))
        if not known or symbol.stage != "defined":
            return False
        from pyttcn.dsl.checker.matching.restrictions import is_kept
        from pyttcn.dsl.checker.resolution.scope import Refusal

        try:
            return any(is_kept(symbol, each) is not was for each, was in known.items())
        except (Refusal, RecursionError):
            return True


def consulted_in(project: Project) -> set[str]:
    return {each.name for each in _symbols(project) if each.is_consulted}


def _symbols(project: Project) -> Iterator[Symbol]:
    modules = (each for file in project.workspace.files for each in project.modules_of(file))
    return (each for module in modules for each in module.symbols.values())
