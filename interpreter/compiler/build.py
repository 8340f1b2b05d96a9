"""From a workspace to compiled units, through the cache.

A unit's key covers its text, the keys of all that it imports, and pyttcn's own code. When nothing
has changed, neither the parser nor the checker is even imported.
"""

from __future__ import annotations

import os
import re
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

import pyttcn.dsl
import pyttcn.interpreter
from pyttcn.dsl import cache as disk_cache
from pyttcn.dsl.modules.workspace import File, Workspace
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.source import Place, Source

if TYPE_CHECKING:
    from pyttcn.dsl.project import Project
    from pyttcn.dsl.semantics.symbols import Module, Symbol
    from pyttcn.interpreter.runtime.program import CompiledUnit


@cache
def _own_code() -> bytes:
    stamps = []
    for root in (*pyttcn.dsl.__path__, *pyttcn.interpreter.__path__):
        for parent, folders, names in os.walk(root):
            folders[:] = sorted(set(folders) - {"__pycache__"})
            for name in sorted(names):
                with suppress(FileNotFoundError):  # An editor's lock, or its passing copy.
                    status = os.stat(os.path.join(parent, name))
                    stamps.append((name, status.st_size, status.st_mtime_ns))
    return repr(stamps).encode()


def _origins(source: Source) -> list[Place]:
    if type(source) is Source:
        return []
    return [source.place(each.start()) for each in re.finditer("^", source.text, re.MULTILINE)]


def key_of(purpose: str, strict: bool, files: list[File], imported: list[str]) -> str:
    # A macro puts the file's whole path into the code, and a preprocessed file has its own lines.
    described = (
        repr((e.source.path, os.path.abspath(e.source.path), _origins(e.source), *e[1:]))
        + e.source.text
        for e in files
    )
    parts = [purpose, str(strict), *imported, *described]
    return disk_cache.key_of(_own_code(), *(e.encode("utf-8", "surrogatepass") for e in parts))


def build(
    workspace: Workspace, *, strict: bool = False, project: Project | None = None
) -> list[CompiledUnit]:
    """Each unit after those that it imports. Raises `SourceError` with every error."""
    if workspace.diagnostics:
        raise SourceError(*workspace.diagnostics)
    whole = key_of("program", strict, workspace.files, [repr(workspace.dialect)])
    compiled = [disk_cache.load(each) for each in disk_cache.load(whole) or [whole + "-"]]
    if None not in compiled:
        return compiled
    by_key = _compile(workspace, strict, project)
    disk_cache.store(whole, list(by_key))
    return list(by_key.values())


def compiled_unit(modules: list[Module], order: list[Symbol]) -> CompiledUnit:
    from pyttcn.interpreter.compiler.codegen.units import generate

    return generate(modules, order) | {"libraries": [e.name for e in modules if e.is_library]}


def _compile(
    workspace: Workspace, strict: bool, project: Project | None
) -> dict[str, CompiledUnit]:
    from pyttcn.dsl.project import Project, units

    project = project or Project(workspace, strict=strict)
    key_of_module: dict[str, str] = {}
    compiled: dict[str, CompiledUnit] = {}
    errors: list[Diagnostic] = []
    for unit in units(workspace):
        imported = [key_of_module.get(name, name) for file in unit for name in file.imports]
        # Two files that claim one module name are an error, which no cached result may hide.
        rivals = [workspace.by_module[name].source.path for file in unit for name in file.modules]
        dialect = [] if all(file.is_library for file in unit) else [repr(workspace.dialect)]
        key = key_of("unit", strict, unit, imported + rivals + dialect)
        key_of_module.update((name, key) for file in unit for name in file.modules)
        if (known := disk_cache.load(key)) is not None:
            compiled[key] = known
            continue
        modules, order = project.check(unit)
        errors += (each for file in unit for each in project.diagnostics(file))
        if not errors and any(each.refusals for each in modules):
            raise AssertionError("the checker left out a construct, and gave no reason")
        if not errors and modules:
            compiled[key] = compiled_unit(modules, order)
            disk_cache.store(key, compiled[key])
    if errors:
        raise SourceError(*errors)
    return compiled
