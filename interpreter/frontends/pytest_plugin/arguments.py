"""What pytest's arguments name, and which files make up the suite of each."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pytest

from pyttcn.dsl.modules.workspace import SUFFIXES, files_under
from pyttcn.interpreter.session.loading import USUAL_CONFIGURATION


class Extent(NamedTuple):
    files: tuple[Path, ...]
    """Those that are loaded together."""
    asked: tuple[Path, ...]
    """Those among them that the arguments cover."""
    configuration: Path | None


class Arguments:
    def __init__(self, session: pytest.Session) -> None:
        self._session = session
        here = session.config.invocation_params.dir
        parts = [each.partition("::") for each in session.config.args]
        given = [(Path(os.path.abspath(here / path)), name) for path, _, name in parts]
        self._paths = list(dict.fromkeys(path for path, _ in given))
        self.node_ids = {(path, name) for path, name in given if name}
        self._extents: dict[tuple[Path, bool], Extent] = {}

    def extent_of(self, file: Path) -> Extent:
        root, is_whole = key = self._root(file)
        if key not in self._extents:
            candidates = self._files_under(root) if is_whole else self._paths
            files = [e for e in candidates if e.suffix.lower() in SUFFIXES and self._root(e) == key]
            asked = (e for path in self._paths for e in files if e.is_relative_to(path))
            usual = root / USUAL_CONFIGURATION
            self._extents[key] = Extent(
                tuple(files), tuple(dict.fromkeys(asked)), usual if usual.is_file() else None
            )
        extent = self._extents[key]
        # pytest also finds files that `ttcn run` does not: hidden ones, and those behind a link.
        if file not in extent.asked:
            return Extent((file,), (file,), extent.configuration)
        return extent

    def _root(self, file: Path) -> tuple[Path, bool]:
        """The folder of its suite, and whether all the files in that belong to the suite."""
        given = [each for each in file.parents if each in self._paths]
        bounds = [*given, self._session.config.rootpath, file.parent]
        around = (each for each in file.parents if any(map(each.is_relative_to, bounds)))
        # As in `ttcn run`, a given folder's configuration holds for all that is in it.
        for folder in (*given, *around):
            if (folder / USUAL_CONFIGURATION).is_file():
                return folder, True
        return (given[-1], True) if given else (file.parent, False)

    def _files_under(self, root: Path) -> Iterator[Path]:
        for file in map(Path, files_under(str(root))):
            inner = (each for each in file.parents if root in each.parents)
            if not any(map(self._is_ignored, inner)):
                yield file

    def _is_ignored(self, folder: Path) -> bool:
        """As a virtual environment is, with all of the standard library in it."""
        session = self._session
        return not session.isinitpath(folder, with_parents=True) and bool(
            session.gethookproxy(folder.parent).pytest_ignore_collect(
                collection_path=folder, config=session.config
            )
        )
