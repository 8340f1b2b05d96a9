"""`ttcn check` after an edit: checks only the definitions that the edit can affect.

The cache keeps, for each top-level definition of the last faultless check, the names that it
defines and the words in it. A changed definition affects those that mention its name, and so on.
These are checked in a copy of the program that lacks every definition that they do not need.
Whatever is unusual, an error included, is left to a full build.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable
from copy import copy
from hashlib import blake2b
from typing import TYPE_CHECKING, NamedTuple

from pyttcn.dsl import cache as disk_cache
from pyttcn.dsl.modules.workspace import File, Workspace
from pyttcn.dsl.parser.splitting import Chunk, chunks, without, words
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.compiler import build

if TYPE_CHECKING:
    from pyttcn.dsl.project import Project

_ALWAYS_NEEDED = "address"
"""Port types use it without naming it."""


class _Entry(NamedTuple):
    identity: bytes
    chunk: tuple[int, int, int]
    names: tuple[str, ...]
    words: frozenset[str]


class _Outline(NamedTuple):
    digest: bytes
    frame: str
    entries: list[_Entry]


def check(workspace: Workspace, *, strict: bool) -> None:
    """Raises `SourceError` with every error, as `build` does."""
    # The quick scan reads strings as Titan does, which --strict does not.
    if strict or workspace.diagnostics:
        build.build(workspace, strict=strict)
        return
    homes = [repr((each.source.path, *each[1:])) for each in workspace.files]
    key = build.key_of("outlines", False, [], [repr(workspace.dialect), *homes])
    stored = disk_cache.load(key) or []
    if [each[0] for each in stored] == [_digest(each.source.text) for each in workspace.files]:
        return
    from pyttcn.dsl.project import Project

    before = [
        _Outline(digest, frame, list(map(_Entry._make, rest))) for digest, frame, rest in stored
    ]
    now = _updated(workspace, before) if before else None
    if now is None or not _is_still_faultless(workspace, before, now):
        project = Project(workspace)
        build.build(workspace, project=project)
        now = now or [_outline(file, project) for file in workspace.files]
    disk_cache.store(key, [(*each[:2], list(map(tuple, each.entries))) for each in now])


def _digest(text: str) -> bytes:
    return blake2b(text.encode("utf-8", "surrogatepass"), digest_size=16).digest()


def _identity(text: str, chunk: Chunk) -> bytes:
    return _digest(f"{chunk.holder} {text[chunk.start : chunk.end]}")


def _outline(file: File, project: Project) -> _Outline:
    text = file.source.text
    cut = chunks(text)
    starts = [each.start for each in cut]
    names = defaultdict(list)
    for symbol in (e for module in project.modules_of(file) for e in module.symbols.values()):
        at = bisect_right(starts, symbol.name_node.start) - 1
        if at >= 0 and symbol.name_node.start < cut[at].end:
            names[at].append(symbol.name)
    entries = [
        _Entry(_identity(text, e), (*e,), tuple(names[at]), words(text[e.start : e.end]))
        for at, e in enumerate(cut)
    ]
    return _Outline(_digest(text), without(text, cut), entries)


def _updated(workspace: Workspace, before: list[_Outline]) -> list[_Outline] | None:
    """The outlines now, or None if more than definitions has changed."""
    from pyttcn.dsl.checker.resolution.modules import collect
    from pyttcn.dsl.parser.parsing import parse

    outlines = []
    for file, old in zip(workspace.files, before, strict=True):
        text = file.source.text
        if old.digest == _digest(text):
            outlines.append(old)
            continue
        cut = chunks(text)
        if without(text, cut) != old.frame:
            return None
        known, entries = {each.identity: each for each in old.entries}, []
        for chunk in cut:
            identity, own = _identity(text, chunk), text[chunk.start : chunk.end]
            if identity in known:
                entries.append(known[identity]._replace(chunk=(*chunk,)))
                continue
            parsed = parse(Source(file.source.path, own))
            if parsed.diagnostics:
                return None
            names = tuple(collect(parsed.modules[0], parsed.source).symbols)
            entries.append(_Entry(identity, (*chunk,), names, words(own)))
        outlines.append(_Outline(_digest(text), old.frame, entries))
    return outlines


def _is_still_faultless(workspace: Workspace, before: list[_Outline], now: list[_Outline]) -> bool:
    changed: set[str] = set()
    fresh: list[_Entry] = []
    for old, new in zip(before, now, strict=True):
        if old is not new:
            counts = Counter(each.identity for each in new.entries)
            counts.subtract(each.identity for each in old.entries)
            changed.update(
                n for e in [*old.entries, *new.entries] if counts[e.identity] for n in e.names
            )
            fresh += (each for each in new.entries if counts[each.identity] > 0)
    entries = [each for outline in now for each in outline.entries]
    affected = _affected(entries, changed)
    in_frames = frozenset({_ALWAYS_NEEDED}).union(*(words(each.frame) for each in now))
    if changed & in_frames:
        return False
    needed = _needed(entries, [*fresh, *affected], in_frames)
    files = [
        file._replace(source=Source(file.source.path, without(file.source.text, dropped)))
        for file, outline in zip(workspace.files, now, strict=True)
        for dropped in [[Chunk(*e.chunk) for e in outline.entries if id(e) not in needed]]
    ]
    return _is_faultless(workspace, files)


def _affected(entries: list[_Entry], changed: set[str]) -> list[_Entry]:
    """Those that mention a changed name. Their own names are added to the changed ones."""
    affected, newly = [], set(changed)
    while newly:
        found = [each for each in entries if not newly.isdisjoint(each.words)]
        affected += found
        newly = {name for each in found for name in each.names} - changed
        changed |= newly
    return affected


def _needed(entries: list[_Entry], roots: list[_Entry], mentioned: Iterable[str]) -> set[int]:
    by_name = defaultdict(list)
    for entry in entries:
        for name in entry.names:
            by_name[name].append(entry)
    pending = [*roots, *(each for word in mentioned for each in by_name.pop(word, ()))]
    for entry in pending:
        pending += [each for word in entry.words & by_name.keys() for each in by_name.pop(word)]
    return set(map(id, pending))


def _is_faultless(workspace: Workspace, files: list[File]) -> bool:
    from pyttcn.dsl.checker import passes
    from pyttcn.dsl.project import Project

    reduced = copy(workspace)
    by_path = {each.source.path: each for each in files}
    reduced.files = files
    reduced.by_module = {name: by_path[e.source.path] for name, e in workspace.by_module.items()}
    project = Project(reduced)
    passes.check([each for file in files for each in project.modules_of(file)], orders=False)
    return not any(map(project.diagnostics, files))
