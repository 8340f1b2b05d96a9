"""Formats a document, or some of its lines, as `ttcn format` does."""

from lsprotocol import types as lsp

from pyttcn.dsl.text.source import Source
from pyttcn.lsp.documents import Documents, path_of


def formatting(documents: Documents, asked: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    return _edits(documents, asked.text_document.uri)


def range_formatting(
    documents: Documents, asked: lsp.DocumentRangeFormattingParams
) -> list[lsp.TextEdit]:
    """Whole lines are formatted. A selection that ends at the start of a line leaves that out."""
    start, end = sorted([asked.range.start, asked.range.end])
    last = end.line - (end.character == 0 and end.line > start.line)
    edits = _edits(documents, asked.text_document.uri)
    return [each for each in edits if start.line <= each.range.start.line <= last]


def _edits(documents: Documents, uri: str) -> list[lsp.TextEdit]:
    """One for each run of blanks, so that the cursor and marks stay. Line ends are the editor's."""
    from pyttcn.dsl.editing.formatting.text import format_source

    path = path_of(uri)
    if (document := documents.open.get(path)) is None:
        return []
    sent = document.as_sent
    mark = "\ufeff" if sent.startswith("\ufeff") else ""
    text = document.text[len(mark) :]
    shown = Source(path, mark + text)
    line_end = max(("\n", "\r\n", "\r"), key=lambda each: _count(sent, each))
    return [
        lsp.TextEdit(
            documents.positions.span(shown, each.start + len(mark), each.end + len(mark)),
            each.text.replace("\n", line_end),
        )
        for each in format_source(Source(path, text)).edits
    ]


def _count(text: str, line_end: str) -> int:
    return text.count(line_end) - (0 if line_end == "\r\n" else text.count("\r\n"))
