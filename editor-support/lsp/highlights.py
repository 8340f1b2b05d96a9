"""Marks the name at the cursor wherever the document has it, and tells writing from reading."""

from collections.abc import Iterator

from lsprotocol import types as lsp
from lsprotocol.types import DocumentHighlightKind as Kind

from pyttcn.dsl.editing.incremental.analysis import Analysis
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.syntax.tree import Tree
from pyttcn.lsp.documents import Documents, path_of
from pyttcn.lsp.names import formals, names_in
from pyttcn.lsp.targets import Mention, defining_place, named_at


def highlights(
    documents: Documents, asked: lsp.DocumentHighlightParams
) -> list[lsp.DocumentHighlight]:
    found = named_at(documents, asked)
    if found is None or (defined := defining_place(found[1])) is None:
        return []
    analysis, own = documents.analysis(path_of(asked.text_document.uri)), found[0].name
    mentions = {own.start: found[0]}
    for name, target in names_in(analysis).resolved.values():
        if name.text == own.text and defining_place(target) == defined:
            mentions[name.start] = Mention(analysis.source, name)
    written = set(_written(analysis, own.text))
    shown = {}
    for start, each in sorted(mentions.items()):
        if each.is_written_here:
            kind = Kind.Text if each.place == defined else Kind.Read
            kind = Kind.Write if start in written else kind
            shown[each.place] = lsp.DocumentHighlight(each.location(documents).range, kind)
    return list(shown.values())


def _written(analysis: Analysis, word: str) -> Iterator[int]:
    """The offsets of the names that get a value, in the definitions that have the word."""
    text = analysis.source.text
    for definition in (
        e for each in analysis.modules for e in d.flattened(each.syntax.definitions)
    ):
        if text.find(word, definition.start, definition.end) >= 0:
            for target in (e for node in definition.walk() for e in _targets(analysis, node)):
                while isinstance(target, s.Field | s.Index):
                    if isinstance(target, s.Field):
                        yield target.name.start
                    target = target.base
                yield target.start


def _targets(analysis: Analysis, node: Tree) -> Iterator[s.Node]:
    match node:
        case s.Action(value=s.Node()) | s.Store():
            yield node.target
        case d.Declarator(value=s.Node()):
            yield node.name
        case s.Redirect():
            yield from filter(None, (node.verdict, node.sender, node.index, node.timestamp))
        case s.Call():
            parameters = formals(analysis, node)
            by_name = {each.name.text: each for each in parameters}
            for argument, formal in zip(node.arguments, parameters, strict=False):
                formal = by_name.get(argument.name.text, formal) if argument.name else formal
                if formal.direction in ("out", "inout"):
                    yield argument.value
