"""What `ttcn check` remembers of a file: its top-level definitions, and the text around them."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from hashlib import blake2b
from typing import TYPE_CHECKING, NamedTuple

from pyttcn.dsl.dialect import STANDARD
from pyttcn.dsl.modules.workspace import File, Workspace
from pyttcn.dsl.parser.splitting import Chunk, chunks, compacted, without, words
from pyttcn.dsl.text.source import Source

if TYPE_CHECKING:
    from pyttcn.dsl.project import Project
    from pyttcn.dsl.semantics.symbols import Symbol
    from pyttcn.dsl.syntax.nodes import Node

_STUBS = {"testcase": "{ stop }", "function": "{ stop }", "altstep": "{ [else] { stop } }"}


class Entry(NamedTuple):
    identity: bytes
    chunk: tuple[int, int, int]
    names: tuple[str, ...]
    words: str
    """Joined by spaces, which is much quicker to store and load than a set."""
    body: tuple[int, int] | None
    """Where in the chunk the first of its `_bodies` is."""
    stub: str
    """What can stand for that body. Data have nothing, since they may be part of a cycle."""
    header: bytes
    header_words: str
    """These two are of the chunk without its bodies, its comments and its layout."""

    def as_one(self) -> Entry:
        """For a definition whose body matters to those that use it."""
        return self._replace(body=None, stub="", header=self.identity, header_words=self.words)


class Outline(NamedTuple):
    digest: bytes
    frame: str
    entries: list[Entry]


def digest(text: str) -> bytes:
    return blake2b(text.encode("utf-8", "surrogatepass"), digest_size=16).digest()


def _identity(text: str, chunk: Chunk) -> bytes:
    return digest(f"{chunk.holder} {text[chunk.start : chunk.end]}")


def _bodies(symbols: list[Symbol]) -> list[Node]:
    """A routine's body, a template's, or the defaults of module parameters."""
    found: Iterable[Node | None] = ()
    if all(each.kind == "modulepar" for each in symbols):
        declarators = (e for each in symbols for e in getattr(each.node, "declarators", ()))
        found = {each.value: None for each in declarators}
    elif len(symbols) == 1:
        found = [
            getattr(symbols[0].node, "value" if symbols[0].kind == "template" else "body", None)
        ]
    return [each for each in found if each]


def _entry(text: str, chunk: Chunk, symbols: list[Symbol], offset: int = 0) -> Entry:
    """`offset` is where the text begins that the symbols were parsed from."""
    own, span, stub = text[chunk.start : chunk.end], None, ""
    bodies = [
        (e.start + offset - chunk.start, e.end + offset - chunk.start) for e in _bodies(symbols)
    ]
    if bodies:
        span, stub = bodies[0], _STUBS.get(symbols[0].kind, "")
    cuts = [0, *(at for each in bodies for at in each), len(own)]
    header = compacted(" {} ".join(own[a:b] for a, b in zip(cuts[::2], cuts[1::2], strict=True)))
    header_words = " ".join(words(header))
    return Entry(
        _identity(text, chunk),
        (*chunk,),
        tuple(each.name for each in symbols),
        " ".join([header_words, *(e for start, end in bodies for e in words(own[start:end]))]),
        span,
        stub,
        digest(f"{chunk.holder} {header}"),
        header_words,
    )


def outline_of(file: File, project: Project) -> Outline:
    text = file.source.text
    cut = chunks(text)
    starts = [each.start for each in cut]
    symbols = defaultdict(list)
    for symbol in (e for module in project.modules_of(file) for e in module.symbols.values()):
        at = bisect_right(starts, symbol.name_node.start) - 1
        if at >= 0 and symbol.name_node.start < cut[at].end:
            symbols[at].append(symbol)
    entries = [_entry(text, each, symbols[at]) for at, each in enumerate(cut)]
    return Outline(digest(text), compacted(without(text, cut)), entries)


def updated(workspace: Workspace, before: list[Outline]) -> list[Outline] | None:
    """The outlines now, or None if more than definitions has changed."""
    from pyttcn.dsl.checker.resolution.modules import collect
    from pyttcn.dsl.parser.parsing import parse

    outlines = []
    for file, old in zip(workspace.files, before, strict=True):
        text = file.source.text
        if old.digest == digest(text):
            outlines.append(old)
            continue
        cut = chunks(text)
        if compacted(without(text, cut)) != old.frame:
            return None
        dialect = STANDARD if file.is_library else workspace.dialect
        known, entries = {each.identity: each for each in old.entries}, []
        for chunk in cut:
            identity, own = _identity(text, chunk), text[chunk.start : chunk.end]
            if identity in known:
                entries.append(known[identity]._replace(chunk=(*chunk,)))
                continue
            parsed = parse(Source(file.source.path, own), skips_classes=True)
            module = collect(parsed.modules[0], parsed.source, dialect=dialect)
            entries.append(_entry(text, chunk, list(module.symbols.values()), chunk.start))
        outlines.append(Outline(digest(text), old.frame, entries))
    return outlines
