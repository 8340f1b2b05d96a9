"""Finds a schema's module by name, through the cache.

An entry lists the folders and files that it was made from. While their sizes and times stay the
same, no schema is read.
"""

import os
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from pyttcn.dsl import cache as disk_cache
from pyttcn.dsl.schemas.source import SchemaSource
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.source import Place

Stamp = tuple[tuple[str, int, int, int], ...]


class Search(NamedTuple):
    folders: tuple[str, ...]
    """Where the module is looked for. Of two that have a namespace, the first one counts."""
    libraries: tuple[str, ...] = ()
    """Where else the namespaces that it imports may be."""


def is_schema_file(name: str) -> bool:
    return name.lower().endswith(".xsd") and not os.path.basename(name).startswith(".")


def schemas_in(folder: str) -> list[str]:
    try:
        names = sorted(filter(is_schema_file, os.listdir(folder or ".")))
    except (OSError, ValueError):
        return []
    return [path for name in names if os.path.isfile(path := os.path.join(folder, name))]


def stamp_of(path: str) -> Stamp:
    """Of a file, or of the schemas in a folder."""
    return _stamp(schemas_in(path) if os.path.isdir(path or ".") else [path])


def _stamp(paths: Sequence[str]) -> Stamp:
    stamps = []
    for path in paths:
        try:
            status = os.stat(path)
        except (OSError, ValueError):
            continue
        stamps.append((path, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    return tuple(stamps)


@cache
def _own_code() -> Stamp:
    folder = os.path.dirname(__file__)
    names = sorted(each for each in os.listdir(folder) if each.endswith(".py"))
    return _stamp([os.path.join(folder, each) for each in names])


def modules_for(name: str, search: Search) -> dict[str, SchemaSource]:
    """The module and those that were made with it, or none. Raises `SourceError`."""
    if not any(map(schemas_in, search.folders)):
        return {}
    described = repr((name, search, [os.path.abspath(e) for e in search.folders], _own_code()))
    key = disk_cache.key_of(b"schemas", described.encode("utf-8", "backslashreplace"))
    entry = disk_cache.load(key)
    if entry is None or any(stamp_of(path) != stamp for path, stamp in entry[0].items()):
        disk_cache.store(key, entry := _translated(name, search))
    _, modules, errors = entry
    if errors:
        raise SourceError(*(Diagnostic(Place(*place), *rest) for place, *rest in errors))
    return {module: SchemaSource(*source) for module, source in modules.items()}


def _translated(name: str, search: Search) -> tuple[dict[str, Stamp], dict[str, Any], list[Any]]:
    from pyttcn.dsl.schemas.catalogue import Catalogue

    catalogue = Catalogue(search)
    try:
        if not (namespaces := catalogue.needed_for(name)):
            return catalogue.stamps, {}, []
        from pyttcn.dsl.schemas.translation import translate

        sources = translate(namespaces)
    except SourceError as error:
        errors = [(tuple(e.place), e.message, e.line, e.length) for e in error.diagnostics]
        return catalogue.stamps, {}, errors
    return catalogue.stamps, {n: (e.path, e.text, e.origins) for n, e in sources.items()}, []


def text_of(path: str, search: Search) -> str:
    """The module of one file's namespace, then those that it needs. Raises `SourceError`."""
    from pyttcn.dsl.schemas.catalogue import Catalogue
    from pyttcn.dsl.schemas.translation import translate

    catalogue = Catalogue(search)
    sources = translate(catalogue.needed_for(catalogue.module_of(path)))
    return "\n".join(each.text for each in sources.values())


def errors_in(paths: Sequence[str], search: Search, syntax_only: bool) -> list[Diagnostic]:
    """Those that importing these files would give. Each has its own folder searched first."""
    from pyttcn.dsl.schemas.catalogue import Catalogue
    from pyttcn.dsl.schemas.documents import Document, read_schema_text
    from pyttcn.dsl.schemas.translation import translate

    errors: list[Diagnostic] = []
    done: set[str] = set()
    for path in paths:
        try:
            if syntax_only:
                Document(path, read_schema_text(path))
            elif path not in done:
                folders = (os.path.dirname(path), *search.folders)
                catalogue = Catalogue(search._replace(folders=folders))
                namespaces = catalogue.needed_for(catalogue.module_of(path))
                done.update(each.path for e in namespaces for each in e.documents)
                translate(namespaces)
        except SourceError as error:
            errors += error.diagnostics
    return list(dict.fromkeys(errors))


def module_names(search: Search) -> list[str]:
    """Of all the schemas in the folders. It reads them, so it is for messages and editors."""
    if not any(map(schemas_in, search.folders)):
        return []
    from pyttcn.dsl.schemas.catalogue import Catalogue

    return Catalogue(search).module_names()
