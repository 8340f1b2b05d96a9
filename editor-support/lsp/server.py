"""Speaks the protocol, keeps the documents up to date, and hands each request to its feature."""

import asyncio
import logging
from collections.abc import Callable, Generator
from importlib.metadata import version
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.lsp.code_actions import code_actions
from pyttcn.lsp.code_lens import code_lenses
from pyttcn.lsp.completion import completion
from pyttcn.lsp.definition import definition
from pyttcn.lsp.diagnostics import diagnostics
from pyttcn.lsp.documents import Document, Documents, path_of
from pyttcn.lsp.formatting import formatting, range_formatting
from pyttcn.lsp.hover import hover
from pyttcn.lsp.positions import Positions
from pyttcn.lsp.references import references
from pyttcn.lsp.rename import prepare_rename, rename
from pyttcn.lsp.signature_help import signature_help
from pyttcn.lsp.symbols import document_symbols, workspace_symbols

_PAUSE = 0.15
"""Seconds without a keystroke before a whole file is checked again."""

_Feature = Callable[[Documents, Any], Any]
_REQUESTS: dict[str, tuple[_Feature, Any]] = {
    lsp.TEXT_DOCUMENT_COMPLETION: (completion, lsp.CompletionOptions(trigger_characters=["."])),
    lsp.TEXT_DOCUMENT_HOVER: (hover, None),
    lsp.TEXT_DOCUMENT_DEFINITION: (definition, None),
    lsp.TEXT_DOCUMENT_REFERENCES: (references, None),
    lsp.TEXT_DOCUMENT_PREPARE_RENAME: (prepare_rename, None),
    lsp.TEXT_DOCUMENT_RENAME: (rename, None),
    lsp.TEXT_DOCUMENT_SIGNATURE_HELP: (signature_help, lsp.SignatureHelpOptions(["(", ","])),
    lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL: (document_symbols, None),
    lsp.WORKSPACE_SYMBOL: (workspace_symbols, None),
    lsp.TEXT_DOCUMENT_CODE_ACTION: (
        code_actions,
        lsp.CodeActionOptions([lsp.CodeActionKind.QuickFix]),
    ),
    lsp.TEXT_DOCUMENT_CODE_LENS: (code_lenses, None),
    lsp.TEXT_DOCUMENT_FORMATTING: (formatting, None),
    lsp.TEXT_DOCUMENT_RANGE_FORMATTING: (range_formatting, None),
}


class _Protocol(LanguageServerProtocol):
    @lsp_method(lsp.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: Any) -> Generator[Any, Any, None]:
        # pygls would first update a copy of its own, and bend the positions to its idea of a line.
        yield self.fm.features[lsp.TEXT_DOCUMENT_DID_CHANGE], (params,), None

    def structure_message(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)
        except JsonRpcException as error:
            # pygls would drop a malformed request, and leave its sender waiting.
            if "id" in data and "method" in data:
                self._send_response(data["id"], None, error.to_response_error())
            raise


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("ttcn", version("pyttcn"), protocol_cls=_Protocol)
        self.was_shut_down = False
        self._documents = Documents()
        self._due: set[str] = set()
        """The paths of the documents whose errors on show may be out of date."""
        self._timer: asyncio.TimerHandle | None = None
        for method, (feature, options) in _REQUESTS.items():
            self._answer(method, feature, options)
        handlers: dict[str, Callable[[Any], None]] = {
            lsp.INITIALIZE: self._initialize,
            lsp.SHUTDOWN: self._shut_down,
            lsp.TEXT_DOCUMENT_DID_OPEN: self._open,
            lsp.TEXT_DOCUMENT_DID_CHANGE: self._change,
            lsp.TEXT_DOCUMENT_DID_CLOSE: self._close,
            lsp.TEXT_DOCUMENT_DID_SAVE: self._reload,
            lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES: self._reload,
            lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS: self._reload,
        }
        for method, handler in handlers.items():
            self._handle(method, handler)

    def _handle(self, method: str, handler: Callable[[Any], Any], options: Any = None) -> None:
        # pygls sets attributes on a handler, which a bound method does not allow.
        self.feature(method, options)(lambda params: handler(params))

    def _answer(self, method: str, feature: _Feature, options: Any) -> None:
        def answer(params: Any) -> Any:
            try:
                return feature(self._documents, params)
            except SourceError as error:
                if feature is rename:
                    failed = lsp.LSPErrorCodes.RequestFailed.value
                    raise JsonRpcException(f"cannot rename: {error}", failed) from None
                # A file that cannot be read or preprocessed holds nothing; its diagnostics say why.
                return None

        self._handle(method, answer, options)

    def report_server_error(self, error: Exception, source: Any) -> None:
        self.window_log_message(lsp.LogMessageParams(lsp.MessageType.Error, str(error)))

    def _initialize(self, _: object) -> None:
        encoding = self.workspace.position_encoding or "utf-16"
        self._documents.positions = Positions(getattr(encoding, "value", encoding))
        self._find_roots()

    def _find_roots(self) -> None:
        roots = [each.uri for each in self.workspace.folders.values()] or [self.workspace.root_uri]
        self._documents.roots = [path_of(each) for each in roots if each]

    def _shut_down(self, _: object) -> None:
        self.was_shut_down = True
        self._due.clear()

    def _open(self, params: lsp.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        path = path_of(item.uri)
        self._documents.open[path] = Document(item.uri, item.text, item.version)
        self._documents.invalidate()
        self._publish(path)
        self._schedule()

    def _change(self, params: lsp.DidChangeTextDocumentParams) -> None:
        path = path_of(params.text_document.uri)
        document = self._documents.open[path]
        document.version = params.text_document.version
        try:
            self._documents.change(path, params.content_changes)
            if not document.needs_full_check:
                self._publish(path)
        finally:
            self._schedule()

    def _close(self, params: lsp.DidCloseTextDocumentParams) -> None:
        uri = params.text_document.uri
        self._documents.open.pop(path_of(uri), None)
        self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, []))
        self._reload(params)

    def _reload(self, _: object) -> None:
        self._find_roots()
        self._documents.invalidate()
        self._schedule()

    def _publish(self, path: str) -> None:
        self._due.discard(path)
        self.text_document_publish_diagnostics(diagnostics(self._documents, path))

    def _schedule(self) -> None:
        self._due.update(path for path, e in self._documents.open.items() if e.needs_full_check)
        self._wait(_PAUSE)

    def _wait(self, seconds: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(seconds, self._catch_up)

    def _catch_up(self) -> None:
        """One document at a time, so that requests get their turn in between."""
        self._due &= self._documents.open.keys()
        if self._due:
            self._publish(min(self._due))
            self._wait(0.01)


def _is_no_refusal(record: logging.LogRecord) -> bool:
    """pygls logs a refused rename with a traceback, which editors show as if it were a crash."""
    return not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException))


def serve() -> int:
    """Serve on standard input and output. The protocol's exit status is 0 only after `shutdown`."""
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_no_refusal)
    server = Server()
    server.start_io()
    return 0 if server.was_shut_down else 1
