"""Rename. The renamed files are checked first, and a rename that would do harm is refused."""

import re
from bisect import bisect_left
from collections.abc import Iterator

from lsprotocol import types as lsp

from pyttcn.dsl.editing.incremental.analysis import Analysis
from pyttcn.dsl.highlighting.keywords import words_of
from pyttcn.dsl.schemas.source import SchemaSource
from pyttcn.dsl.semantics.symbols import Module, Target
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.source import Place
from pyttcn.lsp.cross_references import IndexedFile
from pyttcn.lsp.documents import Documents
from pyttcn.lsp.jobs import Refused
from pyttcn.lsp.names import names_in
from pyttcn.lsp.search import Search
from pyttcn.lsp.targets import AtPosition, Mention, defining_place, guess, named_at, origin

CHANGED_MEANWHILE = "a file has changed meanwhile, so please try again"


def refusal(reason: str) -> Refused:
    return Refused(f"cannot rename: {reason}")


def _subject(documents: Documents, asked: AtPosition) -> tuple[Mention, Target, Mention] | None:
    """The name at the position, what it stands for, and the one in its definition."""
    found = named_at(documents, asked)
    if found is None or (defined := origin(found[1])) is None:
        return None
    name, path = defined.name.text, defined.source.path
    if isinstance(found[1], Module):
        raise refusal("files and configurations are named after a module, so do that by hand")
    if name in words_of("RESERVED"):
        raise refusal(f"{name} is a keyword")
    if isinstance(defined.source, SchemaSource):
        raise refusal(f"{name} comes from an XML schema")
    if documents.index.is_library(path):
        raise refusal(f"{name} belongs to a library")
    return *found, defined


def prepare_rename(documents: Documents, asked: lsp.PrepareRenameParams) -> lsp.Range | None:
    subject = _subject(documents, asked)
    return subject[0].location(documents).range if subject else None


def rename(search: Search, asked: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
    try:
        return _rename(search, asked)
    except SourceError as error:
        raise refusal(str(error)) from None


def _rename(search: Search, asked: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
    documents = search.documents
    if (subject := _subject(documents, asked)) is None:
        return None
    (_, target, defined), new = subject, asked.new_name
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", new) or new in words_of("RESERVED"):
        raise refusal(f"{new!r} is not a name in TTCN-3")
    # A file that has only the new name may come to see two definitions of it.
    paths = search.may_mention(target, defined, new)
    search.total = 2 * len(paths)
    found = search.mentions_of(target, defined, paths)
    if search.gaps:
        raise refusal(search.gaps[0])
    mentions = {defined.place: defined} | {each.place: each for _, some in found for each in some}
    _try_out(search, [each.file for each in found], sorted(mentions), defined, new)
    changes: dict[str, list[lsp.TextEdit]] = {}
    for place in sorted(mentions):
        location = mentions[place].location(documents)
        changes.setdefault(location.uri, []).append(lsp.TextEdit(location.range, new))
    before = documents.index.texts
    documents.rescan()
    if documents.index.texts != before:
        raise refusal(CHANGED_MEANWHILE)
    return lsp.WorkspaceEdit(changes=dict(changes))


def _try_out(
    search: Search, files: list[IndexedFile], places: list[Place], defined: Mention, new: str
) -> None:
    old = defined.name.text
    texts = _renamed(search.documents, places, old, new)

    def moved(place: Place) -> Place:
        before = bisect_left(places, place) - bisect_left(places, place._replace(column=0))
        return place._replace(column=place.column + before * (len(new) - len(old)))

    errors = {each.source.path: set(map(moved, each.errors)) for each in files}
    home = moved(defined.place)
    mentioned, trial = {home}, None
    for path in search.counted(list(errors)):
        search.checkpoint()
        trial = search.documents.check(path, trial, texts)
        if error := next((e for e in trial.diagnostics if e.place not in errors[path]), None):
            raise refusal(f"{error.place} would have an error: {error.message}")
        mentioned.update(_places(trial, new, home))
    if captured := mentioned ^ set(map(moved, places)):
        raise refusal(f"{new} at {min(captured)} would stand for something else")


def _places(analysis: Analysis, word: str, defined: Place) -> Iterator[Place]:
    names = names_in(analysis)
    guessed = ((each, guess(analysis, each)) for each in names.unresolved if each.text == word)
    for name, target in (*names.resolved.values(), *guessed):
        if name.text == word and target and defining_place(target) == defined:
            yield analysis.source.place(name.start)


def _renamed(documents: Documents, places: list[Place], old: str, new: str) -> dict[str, str]:
    files = documents.index.files
    lines = {path: files[path].source.text.split("\n") for path in files.keys() & _paths(places)}
    for place in reversed(places):
        line = lines[place.path][place.line - 1] if place.path in lines else ""
        before, after = line[: place.column - 1], line[place.column - 1 :]
        if not re.match(rf"{old}\b", after):
            raise refusal(f"the name at {place} comes from a macro or an included file")
        lines[place.path][place.line - 1] = before + new + after[len(old) :]
    return {path: "\n".join(each) for path, each in lines.items()}


def _paths(places: list[Place]) -> set[str]:
    return {each.path for each in places}
