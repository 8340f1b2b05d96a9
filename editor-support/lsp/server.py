"""Speaks the protocol, keeps the documents up to date, and hands each request to its feature."""

import asyncio
import logging
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from pyttcn.dsl.dialect import STANDARD, Dialect
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.lsp import jobs
from pyttcn.lsp.background import Background
from pyttcn.lsp.call_hierarchy import prepare_call_hierarchy
from pyttcn.lsp.code_actions import code_actions
from pyttcn.lsp.code_lens import code_lenses
from pyttcn.lsp.completion import completion
from pyttcn.lsp.definition import definition
from pyttcn.lsp.diagnostics import diagnostics
from pyttcn.lsp.documents import Document, Documents, path_of
from pyttcn.lsp.formatting import formatting, range_formatting
from pyttcn.lsp.highlights import highlights
from pyttcn.lsp.hover import hover
from pyttcn.lsp.inlay_hints import inlay_hints
from pyttcn.lsp.positions import Positions
from pyttcn.lsp.progress import ProgressBar
from pyttcn.lsp.protocol import Encoded, Protocol
from pyttcn.lsp.rename import CHANGED_MEANWHILE, prepare_rename, refusal
from pyttcn.lsp.semantic_tokens import LEGEND, semantic_tokens
from pyttcn.lsp.signature_help import signature_help
from pyttcn.lsp.symbols import document_symbols

_PAUSE = 0.15
"""Seconds without a keystroke before a whole file is checked again."""
_INDEXING_PAUSE = 1.0
"""Seconds without a change on the disk before indexing starts."""

_Feature = Callable[[Documents, Any], Any]
_REQUESTS: dict[str, tuple[_Feature, Any]] = {
    lsp.TEXT_DOCUMENT_COMPLETION: (completion, lsp.CompletionOptions(trigger_characters=["."])),
    lsp.TEXT_DOCUMENT_HOVER: (hover, None),
    lsp.TEXT_DOCUMENT_DEFINITION: (definition, None),
    lsp.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: (highlights, None),
    lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: (semantic_tokens, LEGEND),
    lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: (semantic_tokens, LEGEND),
    lsp.TEXT_DOCUMENT_INLAY_HINT: (inlay_hints, None),
    lsp.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY: (prepare_call_hierarchy, None),
    lsp.TEXT_DOCUMENT_PREPARE_RENAME: (prepare_rename, None),
    lsp.TEXT_DOCUMENT_SIGNATURE_HELP: (signature_help, lsp.SignatureHelpOptions(["(", ","])),
    lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL: (document_symbols, None),
    lsp.TEXT_DOCUMENT_CODE_ACTION: (
        code_actions,
        lsp.CodeActionOptions([lsp.CodeActionKind.QuickFix]),
    ),
    lsp.TEXT_DOCUMENT_CODE_LENS: (code_lenses, None),
    lsp.TEXT_DOCUMENT_FORMATTING: (formatting, None),
    lsp.TEXT_DOCUMENT_RANGE_FORMATTING: (range_formatting, None),
}
_SEARCHES: dict[str, tuple[str, Any]] = {
    lsp.TEXT_DOCUMENT_REFERENCES: ("Finding references", lsp.ReferenceOptions(True)),
    lsp.TEXT_DOCUMENT_RENAME: ("Renaming", None),
    lsp.WORKSPACE_SYMBOL: ("Finding symbols", lsp.WorkspaceSymbolOptions(work_done_progress=True)),
    lsp.CALL_HIERARCHY_INCOMING_CALLS: ("Finding callers", None),
    lsp.CALL_HIERARCHY_OUTGOING_CALLS: ("Finding calls", None),
}
"""The requests that the worker answers, each with the title of its progress bar."""


class Server(LanguageServer):
    def __init__(self, dialect: Dialect = STANDARD) -> None:
        super().__init__("ttcn", version("pyttcn"), protocol_cls=Protocol)
        self.was_shut_down = False
        self._documents = Documents()
        self._documents.dialect = dialect
        self._due: set[str] = set()
        """The paths of the documents whose errors on show may be out of date."""
        self._timer: asyncio.TimerHandle | None = None
        self._needs_refresh = False
        self.background = Background()
        self._indexing: asyncio.Task[None] | None = None
        self._may_index = True
        for method, (feature, options) in _REQUESTS.items():
            self._answer(method, feature, options)
        for method, (title, options) in _SEARCHES.items():
            self._delegate(method, title, options)
        handlers: dict[str, Callable[[Any], None]] = {
            lsp.INITIALIZE: self._initialize,
            lsp.INITIALIZED: self._index_soon,
            lsp.SHUTDOWN: self._shut_down,
            lsp.TEXT_DOCUMENT_DID_OPEN: self._open,
            lsp.TEXT_DOCUMENT_DID_CHANGE: self._change,
            lsp.TEXT_DOCUMENT_DID_CLOSE: self._close,
            lsp.TEXT_DOCUMENT_DID_SAVE: self._follow_disk,
            lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES: self._follow_disk,
            lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS: self._follow_disk,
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
            except SourceError:
                # A file that cannot be read or preprocessed holds nothing; its diagnostics say why.
                return None

        self._handle(method, answer, options)

    def _delegate(self, method: str, title: str, options: Any) -> None:
        async def answer(params: Any) -> Encoded:
            state, task = self._documents.state, asyncio.current_task()
            assert task
            bar = ProgressBar(self, title, params.work_done_token, task.cancel)
            try:
                found = await self.background.run(method, params, state, bar.report)
            finally:
                bar.end()
            if method == lsp.TEXT_DOCUMENT_RENAME and self._documents.differs_from(state):
                raise refusal(CHANGED_MEANWHILE)
            if found.warning:
                warning = lsp.ShowMessageParams(lsp.MessageType.Warning, found.warning)
                self.window_show_message(warning)
            return Encoded(found.json)

        self.feature(method, options)(answer)

    def _index_soon(self, _: object) -> None:
        if self._indexing:
            self._indexing.cancel()
        self._indexing = asyncio.create_task(self._index()) if self._may_index else None

    async def _index(self) -> None:
        await asyncio.sleep(_INDEXING_PAUSE)
        bar = ProgressBar(self, "Indexing", None, self._stop_indexing)
        try:
            await self.background.run(jobs.INDEXING, None, self._documents.state, bar.report)
        except jobs.Refused as error:
            self.report_server_error(error, None)
        finally:
            bar.end()

    def _stop_indexing(self) -> None:
        """For good, or the next save would bring it back. A search still indexes what it needs."""
        self._may_index = False
        self._index_soon(None)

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
        self._stop_indexing()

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
        self._documents.close(path_of(uri))
        self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, []))
        self._reload(params)

    def _follow_disk(self, params: object) -> None:
        self._reload(params)
        self._index_soon(params)

    def _reload(self, _: object) -> None:
        self._find_roots()
        self._documents.invalidate()
        self._schedule()

    def _publish(self, path: str) -> None:
        self._due.discard(path)
        self._documents.open[path].published = self._documents.open[path].version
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
            path = min(self._due)
            document = self._documents.open[path]
            self._needs_refresh |= document.published == document.version
            self._publish(path)
            self._wait(0.01)
        elif self._needs_refresh:
            self._needs_refresh = False
            self._ask_to_refresh()

    def _ask_to_refresh(self) -> None:
        """An editor asks again after an edit, but cannot know what an edit elsewhere changes."""
        able = self.client_capabilities.workspace
        if able and able.semantic_tokens and able.semantic_tokens.refresh_support:
            self.workspace_semantic_tokens_refresh(None)
        if able and able.inlay_hint and able.inlay_hint.refresh_support:
            self.workspace_inlay_hint_refresh(None)


def _is_no_refusal(record: logging.LogRecord) -> bool:
    """pygls logs a refused request with a traceback, which editors show as if it were a crash."""
    return not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException))


def serve(dialect: Dialect = STANDARD) -> int:
    """Serve on standard input and output. The protocol's exit status is 0 only after `shutdown`."""
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_no_refusal)
    server = Server(dialect)
    try:
        server.start_io()
    finally:
        server.background.stop()
    return 0 if server.was_shut_down else 1
