"""Finds installed plug-ins and libraries without running any of their code."""

import os
import sys
from functools import cache

from pyttcn.dsl import cache as disk_cache

_PREFIX = "pyttcn."
_HIDDEN = "(library)"


def hidden(name: str) -> str:
    """What a library's module or member is called in a program whose user has taken its name."""
    return name + _HIDDEN


def as_written(name: str) -> str:
    """A name or a qualified name, without the mark of `hidden`."""
    return name.replace(_HIDDEN, "")


def entry_points(group: str) -> dict[str, str]:
    """The targets of the group `pyttcn.GROUP`, by name."""
    return _all_entry_points().get(group, {})


@cache
def _all_entry_points() -> dict[str, dict[str, str]]:
    # Asking importlib.metadata takes longer than a short test. Installing a package changes the
    # folder that it goes into, so the answer keeps for as long as no such folder does.
    stamps = []
    for folder in sys.path:
        try:
            stamps.append((os.path.abspath(folder), os.stat(folder or ".").st_mtime_ns))
        except OSError:
            continue
    key = disk_cache.key_of(b"entry points", repr(stamps).encode())
    found: dict[str, dict[str, str]] | None = disk_cache.load(key)
    if found is None:
        from importlib import metadata

        found = {}
        for distribution in reversed(list(metadata.distributions())):
            for each in distribution.entry_points:
                if each.group.startswith(_PREFIX):
                    found.setdefault(each.group.removeprefix(_PREFIX), {})[each.name] = each.value
        disk_cache.store(key, found)
    return found


@cache
def library_folders() -> list[str]:
    """The folders of the standard library's modules, and of those that plug-ins bring."""
    from importlib.util import find_spec

    folders = []
    for _, package in sorted(entry_points("libraries").items()):
        names = package.split(".")
        # Only a top-level package can be located without importing anything.
        known = 2 if names[0] == "pyttcn" else 1
        spec = find_spec(".".join(names[:known]))
        roots = spec.submodule_search_locations or [] if spec else []
        folders += [os.path.join(root, *names[known:]) for root in roots]
    return [each for each in folders if os.path.isdir(each)]
