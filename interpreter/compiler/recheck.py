"""`ttcn check` after an edit: checks only the definitions that the edit can affect.

The cache keeps, for each top-level definition of the last check, the names that it
defines and the words in it. A changed definition affects those that mention its name, and so on.
These are checked in a copy of the program that lacks every definition that they do not need.
Whatever is unusual, an error included, is left to a check of the real files.

A small suite is then built, which also serves its next run. For a large one no code is generated,
and only the bodies of those same definitions are checked. One with an error is remembered as
changed, so the next try does not start from nothing.
"""

from __future__ import annotations

import gc
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from hashlib import blake2b
from typing import TYPE_CHECKING, Any, NamedTuple

from pyttcn.dsl import cache as disk_cache
from pyttcn.dsl.dialect import STANDARD
from pyttcn.dsl.modules.workspace import File, Workspace
from pyttcn.dsl.parser.splitting import Chunk, chunks, without, words
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.limits import TOO_MANY_ERRORS
from pyttcn.dsl.text.source import Place, Source
from pyttcn.interpreter.compiler import build

if TYPE_CHECKING:
    from pyttcn.dsl.project import Project
    from pyttcn.dsl.semantics.symbols import Symbol

LARGE = 200_000
"""The characters of the user's files."""
_ALWAYS_NEEDED = "address"
"""Port types use it without naming it."""
_ANY_BODY = "{ stop }"
_Needed = dict[int, bool]
"""For the `id` of each entry that is needed, whether its body is too."""


class _Entry(NamedTuple):
    identity: bytes
    chunk: tuple[int, int, int]
    names: tuple[str, ...]
    words: str
    """Joined by spaces, which is much quicker to store and load than a set."""
    body: tuple[int, int] | None
    """Where in the chunk a body is, if no other definition depends on what it says."""
    header: bytes
    header_words: str
    """These two are of the chunk without that body."""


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
    with _without_collector():
        _check_again(workspace, key, stored)


def _check_again(workspace: Workspace, key: str, stored: list[Any]) -> None:
    from pyttcn.dsl.project import Project

    before = [
        _Outline(digest, frame, list(map(_Entry._make, rest))) for digest, frame, rest in stored
    ]
    now = _updated(workspace, before) if before else None
    needed = _to_check(before, now) if now else None
    errors: list[Diagnostic] = []
    is_large = sum(len(e.source.text) for e in workspace.files if not e.is_library) >= LARGE
    if now is None or needed is None or not _is_faultless(workspace, now, needed):
        project = Project(workspace)
        if not is_large:
            build.build(workspace, project=project)
        else:
            errors = project.find_errors(_among(workspace, now, needed))
        now = now or [_outline(file, project) for file in workspace.files]
    if marked := _with_faults_marked(workspace, now, errors):
        disk_cache.store(key, [(*each[:2], list(map(tuple, each.entries))) for each in marked])
    if errors:
        raise SourceError(*errors)


@contextmanager
def _without_collector() -> Iterator[None]:
    """The trees are all still needed, so searching them for garbage would only cost time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            # This makes them old, or the next allocation would start that very search.
            gc.freeze()
            gc.unfreeze()
            gc.enable()


def _among(
    workspace: Workspace, now: list[_Outline] | None, needed: _Needed | None
) -> Callable[[Symbol], bool] | None:
    if now is None or needed is None:
        return None
    settled = {
        (file.source, name)
        for file, outline in zip(workspace.files, now, strict=True)
        for entry in outline.entries
        if not needed.get(id(entry))
        for name in entry.names
    }
    wanted = {n for each in now for e in each.entries if needed.get(id(e)) for n in e.names}
    return lambda each: each.name in wanted or (each.module.source, each.name) not in settled


def _with_faults_marked(
    workspace: Workspace, now: list[_Outline], errors: list[Diagnostic]
) -> list[_Outline] | None:
    """So that a definition with an error counts as changed. None if one is outside them all."""
    places = defaultdict(set)
    for each in errors:
        if each.message == TOO_MANY_ERRORS:
            return None
        places[each.place.path].add(each.place)
    marked = []
    for file, outline in zip(workspace.files, now, strict=True):
        source = file.source
        if faulty := places.pop(source.path, None):
            if type(source) is not Source:
                return None
            entries = []
            for entry in outline.entries:
                first, last = map(source.place, entry.chunk[:2])
                inside = {each for each in faulty if first <= each < last}
                faulty -= inside
                entries.append(_marked(entry, source, inside) if inside else entry)
            if faulty:
                return None
            outline = _Outline(b"", outline.frame, entries)
        marked.append(outline)
    return None if places else marked


def _marked(entry: _Entry, source: Source, errors: set[Place]) -> _Entry:
    """An error outside its body may have hidden errors in the definitions that use it."""
    first, last = (source.place(entry.chunk[0] + at) for at in entry.body or (0, 0))
    is_in_body = all(first <= each < last for each in errors)
    return entry._replace(identity=b"", header=entry.header if is_in_body else b"")


def _digest(text: str) -> bytes:
    return blake2b(text.encode("utf-8", "surrogatepass"), digest_size=16).digest()


def _identity(text: str, chunk: Chunk) -> bytes:
    return _digest(f"{chunk.holder} {text[chunk.start : chunk.end]}")


def _entry(text: str, chunk: Chunk, symbols: list[Symbol], offset: int = 0) -> _Entry:
    """`offset` is where the text begins that the symbols were parsed from."""
    own, names = text[chunk.start : chunk.end], tuple(each.name for each in symbols)
    identity, found = _identity(text, chunk), " ".join(words(own))
    body = getattr(symbols[0].node, "body", None) if len(symbols) == 1 else None
    # Without --titan, a caller may have to know whether a function has side effects.
    kinds = ("testcase", "function") if body and symbols[0].module.dialect.titan else ("testcase",)
    if body is None or symbols[0].kind not in kinds:
        return _Entry(identity, (*chunk,), names, found, None, identity, found)
    start, end = body.start + offset - chunk.start, body.end + offset - chunk.start
    header = own[:start] + _ANY_BODY + own[end:]
    digest = _digest(f"{chunk.holder} {header}")
    return _Entry(identity, (*chunk,), names, found, (start, end), digest, " ".join(words(header)))


def _outline(file: File, project: Project) -> _Outline:
    text = file.source.text
    cut = chunks(text)
    starts = [each.start for each in cut]
    symbols = defaultdict(list)
    for symbol in (e for module in project.modules_of(file) for e in module.symbols.values()):
        at = bisect_right(starts, symbol.name_node.start) - 1
        if at >= 0 and symbol.name_node.start < cut[at].end:
            symbols[at].append(symbol)
    entries = [_entry(text, each, symbols[at]) for at, each in enumerate(cut)]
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
        dialect = STANDARD if file.is_library else workspace.dialect
        known, entries = {each.identity: each for each in old.entries}, []
        for chunk in cut:
            identity, own = _identity(text, chunk), text[chunk.start : chunk.end]
            if identity in known:
                entries.append(known[identity]._replace(chunk=(*chunk,)))
                continue
            parsed = parse(Source(file.source.path, own))
            if parsed.diagnostics:
                return None
            module = collect(parsed.modules[0], parsed.source, dialect=dialect)
            entries.append(_entry(text, chunk, list(module.symbols.values()), chunk.start))
        outlines.append(_Outline(_digest(text), old.frame, entries))
    return outlines


def _to_check(before: list[_Outline], now: list[_Outline]) -> _Needed | None:
    """What an edit can affect, and all that this needs. None stands for everything."""
    changed: set[str] = set()
    fresh: list[_Entry] = []
    for old, new in zip(before, now, strict=True):
        if old is not new:
            headers = Counter(each.header for each in new.entries)
            headers.subtract(each.header for each in old.entries)
            changed.update(
                n for e in [*old.entries, *new.entries] if headers[e.header] for n in e.names
            )
            counts = Counter(each.identity for each in new.entries)
            counts.subtract(each.identity for each in old.entries)
            fresh += (each for each in new.entries if counts[each.identity] > 0)
    entries = [each for outline in now for each in outline.entries]
    affected = _affected(entries, changed)
    in_frames = frozenset({_ALWAYS_NEEDED}).union(*(words(each.frame) for each in now))
    if changed & in_frames:
        return None
    return _needed(entries, [*fresh, *affected], in_frames)


def _affected(entries: list[_Entry], changed: set[str]) -> list[_Entry]:
    """Those that mention a changed name. If not only in a body, their names change too."""
    affected, newly = [], set(changed)
    while newly:
        found = [each for each in entries if not newly.isdisjoint(each.words.split())]
        affected += found
        altered = (each for each in found if not newly.isdisjoint(each.header_words.split()))
        newly = {name for each in altered for name in each.names} - changed
        changed |= newly
    return affected


def _needed(entries: list[_Entry], roots: list[_Entry], mentioned: Iterable[str]) -> _Needed:
    by_name = defaultdict(list)
    for entry in entries:
        for name in entry.names:
            by_name[name].append(entry)
    whole = set(map(id, roots))
    pending = [*roots, *(each for word in mentioned for each in by_name.pop(word, ()))]
    for entry in pending:
        used = entry.words if id(entry) in whole else entry.header_words
        pending += [each for word in used.split() for each in by_name.pop(word, ())]
    return {id(each): id(each) in whole or not each.body for each in pending}


def _reduced(text: str, outline: _Outline, needed: _Needed) -> str:
    pieces, done = [], 0
    for entry in outline.entries:
        start, end, _ = entry.chunk
        if id(entry) not in needed:
            pieces.append(text[done:start])
            done = end
        elif entry.body and not needed[id(entry)]:
            pieces += text[done : start + entry.body[0]], _ANY_BODY
            done = start + entry.body[1]
    return "".join([*pieces, text[done:]])


def _is_faultless(workspace: Workspace, now: list[_Outline], needed: _Needed) -> bool:
    from pyttcn.dsl.checker import passes
    from pyttcn.dsl.project import Project

    files = [
        file._replace(source=Source(file.source.path, _reduced(file.source.text, outline, needed)))
        for file, outline in zip(workspace.files, now, strict=True)
    ]
    reduced = copy(workspace)
    by_path = {each.source.path: each for each in files}
    reduced.files = files
    reduced.by_module = {name: by_path[e.source.path] for name, e in workspace.by_module.items()}
    project = Project(reduced)
    passes.check([each for file in files for each in project.modules_of(file)], orders=False)
    return not any(map(project.diagnostics, files))
