"""An asyncio loop that runs only while the scheduler waits."""

import asyncio
import selectors
import time
from collections.abc import Callable
from typing import Any, Protocol


class Closable(Protocol):
    def close(self) -> None: ...


class _Selector(selectors.DefaultSelector):
    """Ends the loop's run at a deadline, for less than one of asyncio's timers costs."""

    deadline: float | None = None
    expire: Callable[[], None]

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if self.deadline is not None:
            left = self.deadline - time.monotonic()
            if left <= 0:
                self.expire()
            timeout = left if timeout is None else min(timeout, left)
        return super().select(timeout)


class Loop:
    """Runs until one of an adapter's callbacks has run, and passes on what that raised."""

    def __init__(self) -> None:
        # The selector loop has add_reader on every platform.
        self._selector = _Selector()
        self.events = asyncio.SelectorEventLoop(self._selector)
        self._selector.expire = self.events.stop
        self.open: set[Closable] = set()
        self.draining: set[asyncio.WriteTransport] = set()
        """Streams that were closed here, and that the peer has not let go yet."""
        self._error: BaseException | None = None

    def tell(self, callback: Callable[..., Any], *arguments: object) -> Any:
        self.events.stop()
        try:
            return callback(*arguments)
        except BaseException as error:  # asyncio would only log it
            if self._error is None or isinstance(error, KeyboardInterrupt):
                self._error = error
            return None

    def run(self, seconds: float | None) -> None:
        self._selector.deadline = None if seconds is None else time.monotonic() + seconds
        self.events.run_forever()
        if self._error is not None:
            error, self._error = self._error, None
            raise error
