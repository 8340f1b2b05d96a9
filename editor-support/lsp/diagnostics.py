"""The checker's errors, as one types."""

from lsprotocol import types as lsp

from pyttcn.dsl.preprocessor import PreprocessedSource
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.source import Place
from pyttcn.lsp.documents import Documents

_SEVERITIES = {"error": lsp.DiagnosticSeverity.Error, "warning": lsp.DiagnosticSeverity.Warning}


def diagnostics(documents: Documents, path: str) -> lsp.PublishDiagnosticsParams:
    try:
        analysis = documents.analysis(path)
        found = [*analysis.workspace.diagnostics, *analysis.diagnostics]
        if isinstance(analysis.source, PreprocessedSource):
            found += analysis.source.warnings
    except SourceError as error:
        found = list(error.diagnostics)
    except Exception as error:
        # Old errors must not stay on show as if they were about the new text.
        message = f"internal error: {error!r}; this is a bug in pyttcn, please report it"
        found = [Diagnostic(Place(path, 1, 1), message, "")]
    document = documents.open[path]
    errors = [shown(documents, path, each) for each in found]
    return lsp.PublishDiagnosticsParams(document.uri, errors, document.version)


def shown(documents: Documents, path: str, error: Diagnostic) -> lsp.Diagnostic:
    if error.place.path != path:
        # In a file that this one includes, or cannot import.
        message = f"{error.place}: {error.message}"
        error = Diagnostic(Place(path, 1, 1), message, "", severity=error.severity)
    span = documents.positions.in_line(error.place, error.line, max(error.length, 1))
    return lsp.Diagnostic(span, error.message, _SEVERITIES[error.severity], source="ttcn")
