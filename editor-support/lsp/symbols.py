"""The outline of a document."""

from collections.abc import Iterator, Sequence

from lsprotocol import types as lsp

from pyttcn.dsl.syntax.nodes import Node
from pyttcn.lsp.documents import Documents, path_of
from pyttcn.lsp.outlines import entries


def document_symbols(
    documents: Documents, asked: lsp.DocumentSymbolParams
) -> list[lsp.DocumentSymbol]:
    analysis = documents.analysis(path_of(asked.text_document.uri))
    source, positions = analysis.source, documents.positions

    def outline(nodes: Sequence[Node]) -> Iterator[lsp.DocumentSymbol]:
        for entry in entries(nodes):
            name, node = entry.name, entry.node
            if source.place(name.start).path == source.path:
                own = positions.span(source, name.start, name.end)
                whole = positions.around(source, node, own)
                children = list(outline(entry.inner))
                yield lsp.DocumentSymbol(
                    name.text, entry.kind, whole, own, detail=entry.what, children=children
                )

    return list(outline([each.syntax for each in analysis.modules]))
