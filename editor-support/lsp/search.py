"""A request that looks through the whole workspace. It runs in the worker process."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from pyttcn.dsl.modules.workspace import is_preprocessed
from pyttcn.dsl.semantics.symbols import Symbol, Target
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.lsp.cross_references import CrossReferences, IndexedFile
from pyttcn.lsp.documents import Documents
from pyttcn.lsp.targets import Mention

_ASSIGNED = re.compile(r"\s*:=")


class Found(NamedTuple):
    file: IndexedFile
    mentions: list[Mention]


class Search:
    def __init__(
        self,
        documents: Documents,
        cross_references: CrossReferences,
        checkpoint: Callable[[], None],
    ) -> None:
        self.documents, self.cross_references = documents, cross_references
        self.checkpoint = checkpoint
        """Reports the progress, and raises if the search is cancelled or has to give way."""
        self.done = self.total = 0
        """Counted in files."""
        self.gaps: list[str] = []
        """Why the answer may lack something. The user is told."""
        self._has_looked = False

    def counted(self, paths: Sequence[str]) -> Iterator[str]:
        self._has_looked = True
        self.total = max(self.total, self.done + len(paths))
        for path in paths:
            yield path
            self.done += 1

    def in_order(self, paths: Iterable[str]) -> list[str]:
        """Files with the same imports come together, since each takes over those of the last."""
        needed_by = self.documents.index.needed_by
        return sorted(paths, key=lambda each: (sorted(needed_by(each)[1:]), each))

    def may_mention(self, target: Target | None, defined: Mention, new: str = "") -> list[str]:
        """The files that may see the definition, and have its name or the new one.

        The target only narrows the search, so it can be left out for what is not local.
        """
        index, home = self.documents.index, defined.source.path
        files, words = index.files, [defined.name.text]
        if not (isinstance(target, Symbol) and target.storage == "local"):
            words += filter(None, [new])
        elif home in files and not isinstance(target.node, d.Parameter):
            return [home]
        # An included file may hold both the import and the name.
        including = [e for e in files if is_preprocessed(e) and "include" in files[e].source.text]
        reached = index.with_importers([home, *including]) if home in files else files
        having = {each for each in reached if _has_word(files[each].source.text, words)}
        return self.in_order(having.union(including))

    def mentions_of(
        self, target: Target | None, defined: Mention, paths: Sequence[str]
    ) -> list[Found]:
        found, word, home = [], defined.name.text, defined.source.path
        for path in self.counted(paths):
            try:
                file = self.cross_references.file(path, word)
            except SourceError as error:
                if word in self.documents.index.files[path].source.text:
                    cause = error.diagnostics[0]
                    self.gaps.append(f"{path} cannot be checked ({cause.place}: {cause.message})")
                continue
            if home in file.versions:
                found.append(Found(file, self.cross_references.mentions(file, defined)))
                for each in file.doubtful.get(word, ()):
                    if each.place != defined.place and _is_in_reach(each, target):
                        self.doubt(each)
        return found

    def doubt(self, mention: Mention) -> None:
        self.gaps.append(f"it is not known what the name at {mention.place} stands for")

    def is_in_broken_definition(self, mention: Mention) -> bool:
        outline, line = self.cross_references.outline(mention.source.path), mention.place.line
        place = outline.source.place
        broken = (each for each in outline.broken if not each.is_import)
        return any(place(each.start).line <= line <= place(each.end).line for each in broken)

    @property
    def warning(self) -> str | None:
        gaps = [*self.gaps, *self.documents.index.unreadable] if self._has_looked else self.gaps
        if not gaps:
            return None
        more = f" (and {len(gaps) - 1} more)" if gaps[1:] else ""
        return f"The answer may be incomplete: {gaps[0]}{more}."


def _has_word(text: str, words: list[str]) -> bool:
    # A pattern that starts with the word itself is searched for much faster.
    return any(re.search(rf"{e}(?!\w)(?<!\w{e})", text) for e in map(re.escape, words))


def _is_in_reach(mention: Mention, target: Target | None) -> bool:
    """What is local can be named only in its definition, or as the parameter of an argument."""
    if not (isinstance(target, Symbol) and target.storage == "local" and target.enclosing):
        return True
    place, around = target.module.source.place, target.enclosing.node
    is_argument = _ASSIGNED.match(mention.source.text, mention.name.end)
    return place(around.start) <= mention.place < place(around.end) or bool(
        is_argument and isinstance(target.node, d.Parameter)
    )


def index_all(search: Search, _: None) -> None:
    """Of the libraries, only what a search needs is indexed."""
    index, known = search.documents.index, search.cross_references
    for path in search.counted(search.in_order(e for e in index.files if not index.is_library(e))):
        try:
            known.file(path)
        except Exception:
            # A search that needs the file meets the same trouble, and says so.
            continue
