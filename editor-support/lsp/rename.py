"""Rename. The renamed files are checked first, and a rename that would do harm is refused."""

import re

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from pyttcn.dsl.editing.incremental.analysis import Analysis
from pyttcn.dsl.highlighting.keywords import words_of
from pyttcn.dsl.semantics.symbols import Module
from pyttcn.dsl.text.source import Place
from pyttcn.lsp.documents import Documents
from pyttcn.lsp.references import may_mention, mentions_in
from pyttcn.lsp.targets import AtPosition, Mention, named_at, origin


def _refusal(reason: str) -> JsonRpcException:
    return JsonRpcException(f"cannot rename: {reason}", lsp.LSPErrorCodes.RequestFailed.value)


def _subject(documents: Documents, asked: AtPosition) -> tuple[Mention, Mention] | None:
    """The name at the position, and the one in its definition."""
    found = named_at(documents, asked)
    if found is None or (defined := origin(found[1])) is None:
        return None
    name, path = defined.name.text, defined.source.path
    if isinstance(found[1], Module):
        raise _refusal("files and configurations are named after a module, so do that by hand")
    if name in words_of("RESERVED"):
        raise _refusal(f"{name} is a keyword")
    if documents.index.is_library(path):
        raise _refusal(f"{name} belongs to a library")
    return found[0], defined


def prepare_rename(documents: Documents, asked: lsp.PrepareRenameParams) -> lsp.Range | None:
    subject = _subject(documents, asked)
    return subject[0].location(documents).range if subject else None


def rename(documents: Documents, asked: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
    if (subject := _subject(documents, asked)) is None:
        return None
    defined, new = subject[1], asked.new_name
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", new) or new in words_of("RESERVED"):
        raise _refusal(f"{new!r} is not a name in TTCN-3")
    analyses = list(may_mention(documents, defined))
    mentions: dict[Place, Mention] = {}
    for analysis in analyses:
        found = mentions_in(analysis, defined.name.text, defined.place)
        mentions.update((each.place, each) for each in found.mentions)
        if found.doubtful and (found.mentions or _sees(analysis, defined)):
            raise _refusal(f"an error hides what the name at {found.doubtful[0].place} stands for")
    _try_out(documents, analyses, sorted(mentions), defined, new)
    changes: dict[str, list[lsp.TextEdit]] = {}
    for place in sorted(mentions):
        location = mentions[place].location(documents)
        changes.setdefault(location.uri, []).append(lsp.TextEdit(location.range, new))
    return lsp.WorkspaceEdit(changes=dict(changes))


def _sees(analysis: Analysis, defined: Mention) -> bool:
    return any(each.source.path == defined.source.path for each in analysis.workspace.files)


def _try_out(
    documents: Documents, analyses: list[Analysis], places: list[Place], defined: Mention, new: str
) -> None:
    old = defined.name.text
    texts = _renamed(documents, places, old, new)

    def moved(place: Place) -> Place:
        before = sum(each[:2] == place[:2] and each < place for each in places)
        return place._replace(column=place.column + before * (len(new) - len(old)))

    mentioned: set[Place] = set()
    trial = None
    for analysis in analyses:
        trial = documents.check(analysis.source.path, trial, texts)
        known = {moved(each.place) for each in analysis.diagnostics}
        if error := next((each for each in trial.diagnostics if each.place not in known), None):
            raise _refusal(f"{error.place} would have an error: {error.message}")
        mentioned.update(e.place for e in mentions_in(trial, new, moved(defined.place)).mentions)
    if captured := mentioned ^ set(map(moved, places)):
        raise _refusal(f"{new} at {min(captured)} would stand for something else")


def _renamed(documents: Documents, places: list[Place], old: str, new: str) -> dict[str, str]:
    files = documents.index.files
    lines = {path: files[path].source.text.split("\n") for path in files.keys() & _paths(places)}
    for place in reversed(places):
        line = lines[place.path][place.line - 1] if place.path in lines else ""
        before, after = line[: place.column - 1], line[place.column - 1 :]
        if not re.match(rf"{old}\b", after):
            raise _refusal(f"the name at {place} comes from a macro or an included file")
        lines[place.path][place.line - 1] = before + new + after[len(old) :]
    return {path: "\n".join(each) for path, each in lines.items()}


def _paths(places: list[Place]) -> set[str]:
    return {each.path for each in places}
