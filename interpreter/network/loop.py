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
    wait = selectors.DefaultSelector.select

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if self.deadline is not None:
            left = self.deadline - time.monotonic()
            if left <= 0:
                self.expire()
            timeout = left if timeout is None else min(timeout, left)
        return super().select(timeout)


class _Events(asyncio.SelectorEventLoop):
    @property
    def is_idle(self) -> bool:
        """Whether only a socket can give it work. asyncio has no public way to ask."""
        return not (getattr(self, "_ready", True) or getattr(self, "_scheduled", True))


class Loop:
    """Runs until one of an adapter's callbacks has run, and passes on what that raised."""

    def __init__(self) -> None:
        # The selector loop has add_reader on every platform.
        self._selector = _Selector()
        self.events = _Events(self._selector)
        self._selector.expire = self.events.stop
        self.open: set[Closable] = set()
        self.draining: set[asyncio.WriteTransport] = set()
        """Streams that were closed here, and that the peer has not let go yet."""
        self._error: BaseException | None = None
        self._readers: dict[int, Callable[[], None]] = {}
        self._is_running = self._is_direct = self._has_told = False

    def add_reader(self, descriptor: int, read: Callable[[], None]) -> None:
        """`read` may be called without starting asyncio, which costs more than a datagram does."""
        self.events.add_reader(descriptor, read)
        self._readers[descriptor] = read

    def remove_reader(self, descriptor: int) -> None:
        self.events.remove_reader(descriptor)
        del self._readers[descriptor]

    def tell(self, callback: Callable[..., Any], *arguments: object) -> Any:
        self._has_told = True
        if not self._is_direct:
            self.events.stop()
        try:
            return callback(*arguments)
        except BaseException as error:  # asyncio would only log it
            if self._error is None or isinstance(error, KeyboardInterrupt):
                self._error = error
            return None

    def run(self, seconds: float | None) -> None:
        if self._is_running:
            return  # A callback has let components run, and the scheduler polls between them.
        deadline = None if seconds is None else time.monotonic() + seconds
        self._is_running = True
        try:
            if self._has_told or not (self.events.is_idle and self._wait_directly(seconds)):
                self._selector.deadline = deadline
                self.events.run_forever()
        finally:
            self._is_running = self._is_direct = self._has_told = False
        if self._error is not None:
            error, self._error = self._error, None
            raise error

    def _wait_directly(self, seconds: float | None) -> bool:
        """False if it takes asyncio to go on. What is left unread, that will find again."""
        ready = self._selector.wait(seconds)
        if len(ready) != 1:
            return not ready
        ((key, events),) = ready
        if events == selectors.EVENT_READ and (read := self._readers.get(key.fd)):
            self._is_direct = True
            read()
            self._is_direct = False
        return self._has_told
