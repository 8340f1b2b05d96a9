"""The process that indexes and searches. A thread would take Python's global lock from the server.

The newest job runs first, so a short search need not wait for a long one. The job that it
interrupts starts over afterwards, which is cheap, since every file that it has indexed is kept.
"""

import gc
import json
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, BinaryIO

from lsprotocol import types as lsp
from lsprotocol.converters import get_converter

from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.lsp import jobs
from pyttcn.lsp.call_hierarchy import incoming_calls, outgoing_calls
from pyttcn.lsp.cross_references import CrossReferences
from pyttcn.lsp.documents import Document, Documents
from pyttcn.lsp.positions import Positions
from pyttcn.lsp.references import references
from pyttcn.lsp.rename import rename
from pyttcn.lsp.schema_files import schema_stamps
from pyttcn.lsp.search import Search, index_all
from pyttcn.lsp.workspace_symbols import workspace_symbols

_NICENESS = 5
_FEATURES: dict[str, Callable[[Search, Any], Any]] = {
    jobs.INDEXING: index_all,
    lsp.TEXT_DOCUMENT_REFERENCES: references,
    lsp.TEXT_DOCUMENT_RENAME: rename,
    lsp.WORKSPACE_SYMBOL: workspace_symbols,
    lsp.CALL_HIERARCHY_INCOMING_CALLS: incoming_calls,
    lsp.CALL_HIERARCHY_OUTGOING_CALLS: outgoing_calls,
}


class _Interrupted(BaseException):
    """Not an `Exception`, so that it passes what catches the trouble with one file."""


class _Snapshot(Documents):
    """The files as they were when a job began, however long it takes."""

    def __init__(self) -> None:
        super().__init__()
        self._seen: object = None
        self.schemas: object = None

    def take(self, state: jobs.State) -> None:
        self.roots, self.positions = state.roots, Positions(state.encoding)
        self.dialect = state.dialect
        for path in self.open.keys() - state.documents.keys():
            self.close(path)
        for path, (uri, text) in state.documents.items():
            if path not in self.open or self.open[path].uri != uri:
                self.open[path] = Document(uri, text, 0)
            elif self.open[path].as_sent != text:
                self.change(path, [lsp.TextDocumentContentChangeWholeDocument(text)])
        self.rescan()
        closed = {p: e.source.text for p, e in self.index.files.items() if p not in self.open}
        self.schemas = schema_stamps(self)
        if self._seen != (seen := (state.reloads, closed, self.schemas)):
            self._seen = seen
            for each in self.open.values():
                each.needs_full_check = True

    @property
    def _texts(self) -> Mapping[str, str]:
        return self.index.texts


class _Worker:
    def __init__(self, output: BinaryIO) -> None:
        self.inbox: SimpleQueue[jobs.Start | jobs.Cancel] = SimpleQueue()
        self._output = output
        self._documents = _Snapshot()
        self._known = CrossReferences(self._documents, self._checkpoint)
        self._search = Search(self._documents, self._known, self._checkpoint)
        self._waiting: list[jobs.Start] = []
        """The last is the one to run."""
        self._reported: jobs.Progress | None = None
        self._converter = get_converter()

    def run(self) -> None:
        while True:
            while not (self._waiting and self.inbox.empty()):
                self._take(self.inbox.get())
            job = self._waiting[-1]
            with suppress(_Interrupted):
                self._send(self._carry_out(job))
                self._waiting.remove(job)

    def _take(self, message: jobs.Start | jobs.Cancel) -> None:
        if isinstance(message, jobs.Cancel):
            self._waiting = [each for each in self._waiting if each.job != message.job]
        elif message.method == jobs.INDEXING:
            self._waiting.insert(0, message)
        else:
            # Indexing is for the searches to come, so it is best done on the newest texts.
            self._waiting = [
                each._replace(state=message.state) if each.method == jobs.INDEXING else each
                for each in (*self._waiting, message)
            ]

    def _carry_out(self, job: jobs.Start) -> jobs.Answer | jobs.Failure:
        self._search = search = Search(self._documents, self._known, self._checkpoint)
        try:
            self._documents.take(job.state)
            self._known.forget_outdated(self._documents.schemas)
            result = _FEATURES[job.method](search, job.params)
        except jobs.Refused as refusal:
            return jobs.Failure(job.job, refusal.message)
        except SourceError as error:
            return jobs.Failure(job.job, str(error))
        except Exception as error:
            message = f"internal error: {error!r}; this is a bug in pyttcn, please report it"
            return jobs.Failure(job.job, message)
        encoded = json.dumps(result, default=self._converter.unstructure).encode()
        return jobs.Answer(job.job, encoded, search.warning)

    def _checkpoint(self) -> None:
        running = self._waiting[-1].job
        while not self.inbox.empty():
            self._take(self.inbox.get())
        if not self._waiting or self._waiting[-1].job != running:
            raise _Interrupted
        progress = jobs.Progress(running, self._search.done, self._search.total)
        if progress.total and progress != self._reported:
            self._reported = progress
            self._send(progress)

    def _send(self, message: jobs.Progress | jobs.Answer | jobs.Failure) -> None:
        try:
            pickle.dump(message, self._output)
            self._output.flush()
        except OSError:
            os._exit(0)


def _listen(inbox: "SimpleQueue[jobs.Start | jobs.Cancel]") -> None:
    """The pipe closes however the server ends, even if it is killed. Then this process ends too."""
    try:
        while True:
            inbox.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _main(deepest_calls: int, most_digits: int) -> None:
    sys.setrecursionlimit(deepest_calls)
    sys.set_int_max_str_digits(most_digits)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    # A file's trees become garbage only once it is indexed, so looking more often is in vain.
    gc.set_threshold(700_000, 2, 2)
    gc.freeze()
    worker = _Worker(sys.stdout.buffer)
    sys.stdout = sys.stderr
    threading.Thread(target=_listen, args=[worker.inbox], daemon=True).start()
    worker.run()


if __name__ == "__main__":
    _main(*map(int, sys.argv[1:]))
