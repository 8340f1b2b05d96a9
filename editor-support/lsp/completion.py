"""Completion. The editor filters by the word that is begun; the order says what is likeliest."""

from lsprotocol import types as lsp
from lsprotocol.types import CompletionItemKind as Kind

from pyttcn.dsl.editing.completion.proposals import candidates
from pyttcn.dsl.editing.descriptions import heading
from pyttcn.lsp.documents import Documents
from pyttcn.lsp.targets import cursor_at, locate

_KINDS = {
    **dict.fromkeys(("function", "altstep", "testcase", "predefined"), Kind.Function),
    **dict.fromkeys(("const", "external const", "modulepar"), Kind.Constant),
    **dict.fromkeys(("type", "signature"), Kind.Struct),
    "template": Kind.Value,
    "field": Kind.Field,
    "label": Kind.EnumMember,
    "operation": Kind.Method,
    "module": Kind.Module,
    "keyword": Kind.Keyword,
}


def completion(documents: Documents, asked: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    cursor = cursor_at(*locate(documents, asked))
    if cursor is None:
        return []
    modules = {name for file in documents.index.files.values() for name in file.modules}
    return [
        lsp.CompletionItem(
            label=each.text,
            kind=_KINDS.get(each.kind, Kind.Variable),
            detail=heading(each.target) if each.target else None,
            sort_text=f"{rank:05}",
        )
        for rank, each in enumerate(candidates(cursor, modules))
    ]
