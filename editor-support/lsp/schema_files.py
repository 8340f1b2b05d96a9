"""Tells when the XML schemas of a workspace have changed."""

import os
from contextlib import suppress

from pyttcn.dsl.schemas.lookup import is_schema_file
from pyttcn.lsp.documents import Documents


def schema_stamps(documents: Documents) -> dict[str, tuple[int, int]]:
    """Any schema counts, since one that comes or goes may change what an import finds."""
    index = documents.index
    importers = [
        path for path, e in index.files.items() if e.schemas and not index.is_library(path)
    ]
    if not importers:
        return {}
    paths: list[str] = []
    for root in documents.roots:
        for parent, folders, names in os.walk(root):
            folders[:] = [each for each in folders if not each.startswith(".")]
            paths += (os.path.join(parent, each) for each in names)
    for folder in set(map(os.path.dirname, importers)):
        with suppress(OSError):
            paths += (os.path.join(folder, each) for each in os.listdir(folder))
    stamps = {}
    for path in filter(is_schema_file, paths):
        with suppress(OSError):
            status = os.stat(path)
            stamps[path] = status.st_mtime_ns, status.st_size
    return stamps
