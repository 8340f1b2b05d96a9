"""Carries imported modules over from one check of a file to the next."""

from __future__ import annotations

import networkx

from pyttcn.dsl.modules.workspace import File, Workspace
from pyttcn.dsl.project import Project
from pyttcn.dsl.schemas.source import SchemaSource
from pyttcn.dsl.semantics.symbols import Module


class KeepingProject(Project):
    """Takes from an earlier project the modules that no change can have reached."""

    def __init__(self, workspace: Workspace, edited: File, earlier: KeepingProject | None) -> None:
        super().__init__(workspace)
        self._states = {each.source.path: _state(workspace, each) for each in workspace.files}
        graph: networkx.DiGraph[str] = networkx.DiGraph()
        graph.add_nodes_from(self._states)
        graph.add_edges_from(
            (imported, path) for path, state in self._states.items() for imported in state[1]
        )
        own = edited.source.path
        circle = networkx.descendants(graph, own) & networkx.ancestors(graph, own)
        self.circle = [each for each in workspace.files if each.source.path in circle]
        """The files that import the edited one, and that it imports too."""
        self._kept: dict[str, list[Module]] = {}
        if earlier and earlier.workspace.dialect == workspace.dialect:
            changed = {own, *(p for p, e in self._states.items() if earlier._states.get(p) != e)}
            stale = changed.union(*(networkx.descendants(graph, each) for each in changed))
            self._kept = {p: e for p, e in earlier._kept.items() if p in graph and p not in stale}

    def modules_of(self, file: File) -> list[Module]:
        if file.source.path not in self._kept:
            self._kept[file.source.path] = super().modules_of(file)
        return self._kept[file.source.path]

    def outdate(self, path: str) -> None:
        """The file's modules have been edited, so no later project may take them."""
        self._states.pop(path, None)

    def _parse(self, file: File) -> bool:
        return file.source.path not in self._kept and super()._parse(file)


def _state(workspace: Workspace, file: File) -> tuple[str, list[str], object]:
    imported = (workspace.by_module.get(name) for name in file.imports)
    # An edit may move a schema's lines, and leave its TTCN-3 as it was.
    places = file.source.origins if isinstance(file.source, SchemaSource) else None
    return file.source.text, [each.source.path for each in imported if each], places
