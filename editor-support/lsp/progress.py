"""Shows the editor how far a job has come. Nothing is shown for one that finds its work done."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any
from uuid import uuid4

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer


class ProgressBar:
    def __init__(
        self,
        server: LanguageServer,
        title: str,
        token: lsp.ProgressToken | None,
        cancel: Callable[[], object],
    ) -> None:
        """`token` is the one that came with the request, if any did."""
        self._server, self._title, self._token, self._cancel = server, title, token, cancel
        self._stage = "new"
        """new, asked, shown or ended."""
        self._percentage, self._message = 0, ""

    def report(self, done: int, total: int) -> None:
        # A job that was interrupted counts from the start again.
        percentage = 100 * done // total
        if self._stage == "shown" and percentage <= self._percentage:
            return
        self._percentage, self._message = percentage, f"{done} of {total} files"
        if self._stage == "shown":
            report = lsp.WorkDoneProgressReport(
                cancellable=True, message=self._message, percentage=percentage
            )
            self._server.work_done_progress.report(self._own_token, report)
        elif self._stage == "new":
            self._stage = "asked"
            self._ask()

    def end(self) -> None:
        if self._stage == "shown":
            self._server.work_done_progress.end(self._own_token, lsp.WorkDoneProgressEnd())
        self._stage = "ended"

    @property
    def _own_token(self) -> lsp.ProgressToken:
        if self._token is None:
            self._token = str(uuid4())
        return self._token

    def _ask(self) -> None:
        window = self._server.client_capabilities.window
        if self._token is not None:
            self._begin()
        elif window and window.work_done_progress:
            params = lsp.WorkDoneProgressCreateParams(self._own_token)
            self._server.window_work_done_progress_create(params).add_done_callback(self._created)

    def _created(self, reply: Future[Any]) -> None:
        if not reply.cancelled() and reply.exception() is None:
            has_ended = self._stage == "ended"
            self._begin()
            if has_ended:
                # The editor holds on to a token until its work has ended.
                self.end()

    def _begin(self) -> None:
        self._stage, progress = "shown", self._server.work_done_progress
        begin = lsp.WorkDoneProgressBegin(
            title=self._title, cancellable=True, message=self._message, percentage=self._percentage
        )
        progress.begin(self._own_token, begin)
        progress.tokens[self._own_token].add_done_callback(lambda _: self._cancel())
