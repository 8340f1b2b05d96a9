"""`ttcn check` after an edit: checks only the definitions that the edit can affect.

The cache keeps, for each top-level definition of the last check, the names that it
defines and the words in it. A changed definition affects those that mention its name, and so on.
These are checked in a copy of the program that lacks every definition that they do not need.
Whatever is unusual, an error included, is left to a check of the real files.

A small suite is then built, which also serves its next run. For a large one no code is generated,
and only the bodies of those same definitions are checked. One with an error is remembered as
changed, so the next try does not start from nothing.

A body affects other definitions only if a rule has looked into it for their sake, as for the side
effects of a function in a guard. The checker notes each such *consulted* definition. Of most
templates it asks only whether they keep a restriction, and then only another answer is a change.
"""

from __future__ import annotations

import gc
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import TYPE_CHECKING, Any

from pyttcn.dsl import cache as disk_cache
from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.dsl.parser.splitting import words
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.limits import TOO_MANY_ERRORS
from pyttcn.dsl.text.source import Place, Source
from pyttcn.interpreter.compiler import build
from pyttcn.interpreter.compiler.consultation import Consulted, consulted_in
from pyttcn.interpreter.compiler.outlines import Entry, Outline, digest, outline_of, updated

if TYPE_CHECKING:
    from pyttcn.dsl.project import Project
    from pyttcn.dsl.semantics.symbols import Symbol

LARGE = 200_000
"""The characters of the user's files."""
_ALWAYS_NEEDED = "address"
"""Port types use it without naming it."""
_MOST_ROUNDS = 4
"""A changed finding reaches one more level of templates in each."""
_Needed = dict[int, bool]
"""For the `id` of each entry that is needed, whether its body is too."""


def check(workspace: Workspace, *, strict: bool) -> None:
    """Raises `SourceError` with every error, as `build` does."""
    # The quick scan reads strings as Titan does, which --strict does not.
    if strict or workspace.diagnostics:
        build.build(workspace, strict=strict)
        return
    homes = [repr((each.source.path, *each[1:])) for each in workspace.files]
    key = build.key_of("outlines", False, [], [repr(workspace.dialect), *homes])
    stored, names, findings = disk_cache.load(key) or ([], set(), {})
    if [each[0] for each in stored] == [digest(each.source.text) for each in workspace.files]:
        return
    with _without_collector():
        _check_again(workspace, key, stored, Consulted(names, findings))


def _check_again(workspace: Workspace, key: str, stored: list[Any], consulted: Consulted) -> None:
    from pyttcn.dsl.project import Project

    before = [Outline(own, frame, list(map(Entry._make, rest))) for own, frame, rest in stored]
    now = updated(workspace, before) if before else None
    is_large = sum(len(e.source.text) for e in workspace.files if not e.is_library) >= LARGE
    errors = _errors_after_edit(workspace, before, now, consulted, is_large) if now else None
    if now is None or errors is None:
        project, errors, consulted = Project(workspace), [], Consulted(set(), {})
        if is_large:
            errors = _errors_of(project)
            consulted.add(project)
        else:
            build.build(workspace, project=project)
            # A unit that came from the cache has told nothing.
            consulted.add_every_body(project)
        now = now or [outline_of(file, project) for file in workspace.files]
    if marked := _with_faults_marked(workspace, now, errors):
        plain = [(*each[:2], list(map(tuple, each.entries))) for each in marked]
        disk_cache.store(key, (plain, *consulted))
    if errors:
        raise SourceError(*errors)


def _errors_after_edit(
    workspace: Workspace,
    before: list[Outline],
    now: list[Outline],
    consulted: Consulted,
    is_large: bool,
) -> list[Diagnostic] | None:
    """None if everything has to be checked. Adds to `consulted`."""
    for _ in range(_MOST_ROUNDS):
        joined = _joined(now, consulted.names)
        needed = _to_check(_joined(before, consulted.names), joined)
        if needed is None:
            return None
        project, errors = _faultless_part(workspace, joined, needed), list[Diagnostic]()
        if project is None and not is_large:
            return None
        if project is None:
            project, errors = _errors_among(workspace, joined, needed)
        if not consulted.add(project):
            return errors
    return None


def _errors_of(
    project: Project, is_wanted: Callable[[Symbol], bool] | None = None
) -> list[Diagnostic]:
    errors = project.find_errors(is_wanted)
    if project.has_syntax_errors:
        # What a broken definition might define hides errors anywhere, so nothing is remembered.
        raise SourceError(*errors)
    return errors


def _joined(outlines: list[Outline], consulted: set[str]) -> list[Outline]:
    def joined(entry: Entry) -> Entry:
        return entry.as_one() if entry.body and not consulted.isdisjoint(entry.names) else entry

    return [each._replace(entries=list(map(joined, each.entries))) for each in outlines]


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


def _errors_among(
    workspace: Workspace, now: list[Outline], needed: _Needed
) -> tuple[Project, list[Diagnostic]]:
    """Every header is read, since a message may name any definition. The other bodies are not."""
    from pyttcn.dsl.project import Project

    wanted = {n for each in now for e in each.entries if needed.get(id(e)) for n in e.names}
    abridged, skipped = {}, set[str]()
    for file, outline in zip(workspace.files, now, strict=True):
        unread = [each for each in outline.entries if each.stub and each.names[0] not in wanted]
        abridged[file.source.path] = _with_empty_bodies(file.source.text, unread)
        skipped.update(each.names[0] for each in unread)
    known = {
        (file.source, name)
        for file, outline in zip(workspace.files, now, strict=True)
        for entry in outline.entries
        for name in entry.names
    }

    def is_wanted(symbol: Symbol) -> bool:
        return symbol.name in wanted or (symbol.module.source, symbol.name) not in known

    project = Project(workspace, abridged=abridged)
    errors = _errors_of(project, is_wanted)
    if skipped.isdisjoint(consulted_in(project)):
        return project, errors
    project = Project(workspace)
    return project, _errors_of(project, is_wanted)


def _with_empty_bodies(text: str, entries: list[Entry]) -> str:
    """Of the same length, so that all else keeps its place."""
    pieces, done = list[str](), 0
    for entry in entries:
        start, end = (entry.chunk[0] + at for at in entry.body or ())
        pieces += text[done : start + 1], " " * (end - start - 2)
        done = end - 1
    return "".join([*pieces, text[done:]])


def _with_faults_marked(
    workspace: Workspace, now: list[Outline], errors: list[Diagnostic]
) -> list[Outline] | None:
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
            outline = Outline(b"", outline.frame, entries)
        marked.append(outline)
    return None if places else marked


def _marked(entry: Entry, source: Source, errors: set[Place]) -> Entry:
    """An error outside its body may have hidden errors in the definitions that use it."""
    first, last = (source.place(entry.chunk[0] + at) for at in entry.body or (0, 0))
    is_in_body = all(first <= each < last for each in errors)
    return entry._replace(identity=b"", header=entry.header if is_in_body else b"")


def _to_check(before: list[Outline], now: list[Outline]) -> _Needed | None:
    """What an edit can affect, and all that this needs. None stands for everything."""
    changed: set[str] = set()
    fresh: list[Entry] = []
    for old, new in zip(before, now, strict=True):
        if old.digest != new.digest:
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


def _affected(entries: list[Entry], changed: set[str]) -> list[Entry]:
    """Those that mention a changed name. If not only in a body, their names change too."""
    affected, newly = [], set(changed)
    while newly:
        found = [each for each in entries if not newly.isdisjoint(each.words.split())]
        affected += found
        altered = (each for each in found if not newly.isdisjoint(each.header_words.split()))
        newly = {name for each in altered for name in each.names} - changed
        changed |= newly
    return affected


def _needed(entries: list[Entry], roots: list[Entry], mentioned: Iterable[str]) -> _Needed:
    by_name = defaultdict(list)
    for entry in entries:
        for name in entry.names:
            by_name[name].append(entry)
    whole = set(map(id, roots))
    pending = [*roots, *(each for word in mentioned for each in by_name.pop(word, ()))]
    for entry in pending:
        used = entry.words if id(entry) in whole or not entry.stub else entry.header_words
        pending += [each for word in used.split() for each in by_name.pop(word, ())]
    return {id(each): id(each) in whole or not each.stub for each in pending}


def _reduced(text: str, outline: Outline, needed: _Needed) -> str:
    pieces, done = [], 0
    for entry in outline.entries:
        start, end, _ = entry.chunk
        if id(entry) not in needed:
            pieces.append(text[done:start])
            done = end
        elif entry.body and not needed[id(entry)]:
            pieces += text[done : start + entry.body[0]], entry.stub
            done = start + entry.body[1]
    return "".join([*pieces, text[done:]])


def _faultless_part(workspace: Workspace, now: list[Outline], needed: _Needed) -> Project | None:
    """The reduced program, checked. None if it has an error, or cannot tell."""
    from pyttcn.dsl.checker import passes
    from pyttcn.dsl.project import Project

    files = [
        file._replace(source=Source(file.source.path, _reduced(file.source.text, outline, needed)))
        for file, outline in zip(workspace.files, now, strict=True)
    ]
    sizes = [sum(len(each.source.text) for each in side) for side in (files, workspace.files)]
    if sizes[0] > max(LARGE, sizes[1] // 2):
        return None  # Little would be saved, and after an error it would all be done twice.
    reduced = copy(workspace)
    by_path = {each.source.path: each for each in files}
    reduced.files = files
    reduced.by_module = {name: by_path[e.source.path] for name, e in workspace.by_module.items()}
    project = Project(reduced)
    passes.check([each for file in files for each in project.modules_of(file)], orders=False)
    entries = (each for outline in now for each in outline.entries)
    stubs = {name for each in entries if needed.get(id(each)) is False for name in each.names}
    can_tell = stubs.isdisjoint(consulted_in(project))
    return project if can_tell and not any(map(project.diagnostics, files)) else None
