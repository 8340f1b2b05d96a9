"""Every mention of a definition, in open files and in the others."""

from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types as lsp

from pyttcn.dsl.editing.incremental.analysis import Analysis
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.dsl.semantics.symbols import Target
from pyttcn.dsl.syntax.nodes import Name
from pyttcn.dsl.text.source import Place
from pyttcn.lsp.documents import Documents
from pyttcn.lsp.targets import Mention, guess, named_at, origin, uses


class Found(NamedTuple):
    mentions: list[Mention]
    doubtful: list[Mention]
    """The same word, where an error keeps the checker from telling what it stands for."""


def references(documents: Documents, asked: lsp.ReferenceParams) -> list[lsp.Location]:
    found = named_at(documents, asked)
    if (defined := origin(found[1]) if found else None) is None:
        return []
    mentions = {
        mention.place: mention
        for analysis in may_mention(documents, defined)
        for mention in mentions_in(analysis, defined.name.text, defined.place).mentions
    }
    if not asked.context.include_declaration:
        mentions.pop(defined.place, None)
    return [mentions[place].location(documents) for place in sorted(mentions)]


def may_mention(documents: Documents, defined: Mention) -> Iterator[Analysis]:
    documents.rescan()
    index, home = documents.index, defined.source.path
    files, word = index.files, defined.name.text
    importers = [each for each in index.importers_of(home) if word in files[each].source.text]
    yield from documents.analyses([home, *importers])


def mentions_in(analysis: Analysis, word: str, defined: Place) -> Found:
    """A definition is known by its place, since each analysis has symbols of its own."""
    source = analysis.source
    resolved = {name.start: (name, target) for name, target in uses(analysis, word)}
    same = [name for name, target in resolved.values() if _place(target) == defined]
    doubtful = []
    tokens = tokenize(source.text if analysis.diagnostics else "")
    for text, start, end in zip(tokens.texts, tokens.starts, tokens.ends, strict=True):
        if text == word and start not in resolved:
            name = Name(start, end, word)
            target = guess(analysis, name)
            if source.place(start) == defined or (target and _place(target) == defined):
                same.append(name)
            elif target is None:
                doubtful.append(name)
    return Found(*([Mention(source, name) for name in names] for names in (same, doubtful)))


def _place(target: Target) -> Place | None:
    mention = origin(target)
    return mention.place if mention else None
