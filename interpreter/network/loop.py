"""An asyncio loop that runs only while the scheduler waits."""

import asyncio
from collections.abc import Callable
from typing import Any, Protocol


class Closable(Protocol):
    def close(self) -> None: ...


class Loop:
    """Runs until one of an adapter's callbacks has run, and passes on what that raised."""

    def __init__(self) -> None:
        # The selector loop has add_reader on every platform.
        self.events = asyncio.SelectorEventLoop()
        self.open: set[Closable] = set()
        self.draining: set[asyncio.WriteTransport] = set()
        """Streams that were closed here, and that the peer has not let go yet."""
        self._error: Exception | None = None

    def tell(self, callback: Callable[..., Any], *arguments: object) -> Any:
        self.events.stop()
        try:
            return callback(*arguments)
        except Exception as error:  # asyncio would only log it
            self._error = self._error or error
            return None

    def run(self, seconds: float | None) -> None:
        events, limit = self.events, None
        if seconds is not None:
            if seconds > 0:
                limit = events.call_later(seconds, events.stop)
            else:
                events.stop()
        try:
            events.run_forever()
        finally:
            if limit is not None:
                limit.cancel()
        if self._error is not None:
            error, self._error = self._error, None
            raise error
