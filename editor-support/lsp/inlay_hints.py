"""Shows a parameter's name before each argument that is given by position."""

import re
from collections.abc import Iterator

from lsprotocol import types as lsp

from pyttcn.dsl.editing.incremental.analysis import Analysis
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.lsp.documents import Documents, path_of
from pyttcn.lsp.names import formals
from pyttcn.lsp.targets import Mention

_PREFIX = re.compile(r"^[a-z]{1,3}_(?=.)", re.IGNORECASE)


def inlay_hints(documents: Documents, asked: lsp.InlayHintParams) -> list[lsp.InlayHint]:
    analysis = documents.analysis(path_of(asked.text_document.uri))
    source, (first, last) = analysis.source, sorted([asked.range.start, asked.range.end])
    hints = {}
    for argument, parameter in _by_position(analysis, first.line + 1, last.line + 1):
        written = source.text[argument.start : argument.end]
        begun = Mention(source, s.Name(argument.start, argument.start + 1, written[:1]))
        if begun.is_written_here and _bare(written) != _bare(parameter):
            at = documents.positions.position(begun.place, source.line_at(argument.start))
            if first <= at <= last:
                label, kind = f"{parameter} :=", lsp.InlayHintKind.Parameter
                hints[at.line, at.character] = lsp.InlayHint(at, label, kind, padding_right=True)
    return [hints[each] for each in sorted(hints)]


def _bare(name: str) -> str:
    """`v_call.uri` says as much as a hint of `p_uri` would."""
    return _PREFIX.sub("", name.rpartition(".")[2]).replace("_", "").lower()


def _by_position(analysis: Analysis, first: int, last: int) -> Iterator[tuple[s.Argument, str]]:
    """In the definitions that touch those lines."""
    source = analysis.source
    for definition in (
        e for each in analysis.modules for e in d.flattened(each.syntax.definitions)
    ):
        start, end = source.place(definition.start), source.place(definition.end)
        if start.path == end.path and (start.line > last or end.line < first):
            continue
        for node in definition.walk():
            if isinstance(node, s.Call):
                for argument, formal in zip(node.arguments, formals(analysis, node), strict=False):
                    if argument.name:
                        break
                    yield argument, formal.name.text
