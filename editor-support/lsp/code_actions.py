"""Quick fixes: the edits that the checker's errors carry."""

from lsprotocol import types as lsp

from pyttcn.dsl.preprocessor import PreprocessedSource
from pyttcn.lsp.diagnostics import shown
from pyttcn.lsp.documents import Documents, path_of


def code_actions(documents: Documents, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    """For the errors on the lines of the range, since a cursor is seldom right on the error."""
    only, kind = params.context.only, lsp.CodeActionKind.QuickFix
    if only and kind not in only:
        return []
    uri, path = params.text_document.uri, path_of(params.text_document.uri)
    analysis = documents.analysis(path)
    if isinstance(analysis.source, PreprocessedSource):
        # The edits are to the preprocessor's output, which is not what the editor holds.
        return []
    actions: list[lsp.CodeAction] = []
    for error in analysis.diagnostics:
        if not params.range.start.line <= error.place.line - 1 <= params.range.end.line:
            continue
        for fix in error.fixes:
            edits = [
                lsp.TextEdit(documents.positions.span(analysis.source, start, end), text)
                for start, end, text in fix.edits
            ]
            edit = lsp.WorkspaceEdit(changes={uri: edits})
            # One import may mend several names on a line.
            if all(each.edit != edit for each in actions):
                errors, is_only = [shown(documents, path, error)], len(error.fixes) == 1
                actions.append(lsp.CodeAction(fix.title, kind, errors, is_only, edit=edit))
    return actions
