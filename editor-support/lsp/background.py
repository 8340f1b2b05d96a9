"""The server's end of the worker process. Nothing here makes the server wait."""

import asyncio
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from queue import SimpleQueue
from typing import Any, NamedTuple

from pyttcn.lsp import jobs

_Report = Callable[[int, int], None]
_Reply = jobs.Progress | jobs.Answer | jobs.Failure


class _Pending(NamedTuple):
    answer: "asyncio.Future[jobs.Answer]"
    report: _Report


class Background:
    """It starts the worker for the first job, and again if that one has died."""

    def __init__(self) -> None:
        self._process: _Process | None = None
        self._serials = count()

    async def run(
        self, method: str, params: Any, state: jobs.State, report: _Report
    ) -> jobs.Answer:
        if self._process is None or self._process.has_ended:
            try:
                self._process = _Process()
            except OSError as error:
                raise jobs.Refused(f"cannot start the process that searches: {error}") from None
        process, job = self._process, next(self._serials)
        answer: asyncio.Future[jobs.Answer] = asyncio.get_running_loop().create_future()
        process.pending[job] = _Pending(answer, report)
        process.outbox.put(jobs.Start(job, method, params, state))
        try:
            return await answer
        except asyncio.CancelledError:
            process.outbox.put(jobs.Cancel(job))
            raise
        finally:
            del process.pending[job]

    def stop(self) -> None:
        if self._process:
            self._process.stop()


class _Process:
    def __init__(self) -> None:
        self.pending: dict[int, _Pending] = {}
        self.outbox: SimpleQueue[jobs.Start | jobs.Cancel | None] = SimpleQueue()
        self.has_ended = False
        self._loop = asyncio.get_running_loop()
        limits = sys.getrecursionlimit(), sys.get_int_max_str_digits()
        # Without -P, Python would import from the current folder, which is the user's project.
        command = [sys.executable, "-P", "-m", "pyttcn.lsp.worker", *map(str, limits)]
        self._child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._threads = [threading.Thread(target=e, daemon=True) for e in (self._write, self._read)]
        for each in self._threads:
            each.start()

    def stop(self) -> None:
        self._child.kill()
        for each in self._threads:
            each.join()

    def _write(self) -> None:
        assert self._child.stdin
        with suppress(OSError), self._child.stdin as pipe:
            while message := self.outbox.get():
                pickle.dump(message, pipe)
                pipe.flush()

    def _read(self) -> None:
        assert self._child.stdout
        with suppress(Exception), self._child.stdout as pipe:
            while True:
                self._loop.call_soon_threadsafe(self._receive, pickle.load(pipe))
        self._child.kill()
        self.outbox.put(None)
        status = self._child.wait()
        # The loop is closed if it is the server that ends.
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._end, status)

    def _receive(self, reply: _Reply) -> None:
        pending = self.pending.get(reply.job)
        if pending is None or pending.answer.done():
            return
        if isinstance(reply, jobs.Progress):
            pending.report(reply.done, reply.total)
        elif isinstance(reply, jobs.Answer):
            pending.answer.set_result(reply)
        else:
            pending.answer.set_exception(jobs.Refused(reply.message))

    def _end(self, status: int) -> None:
        self.has_ended = True
        message = f"the process that searches has ended with the status {status}; please try again"
        for job in self.pending:
            self._receive(jobs.Failure(job, message))
