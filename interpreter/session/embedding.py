"""What it takes to run inside someone else's process: a script's, or pytest's."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.session.python_limits import wider_limits

_turn = threading.Lock()
_this_thread = threading.local()


@contextmanager
def embedded() -> Iterator[None]:
    """Threads take turns, because Python's limits belong to the whole process."""
    if getattr(_this_thread, "is_inside", False):
        raise UsageError("pyttcn cannot be called from inside one of its own runs")
    with _turn, wider_limits():
        _this_thread.is_inside = True
        try:
            yield
        finally:
            _this_thread.is_inside = False


def require_no_event_loop() -> None:
    """The sockets need a loop of their own, and a thread can run only one."""
    if (asyncio := sys.modules.get("asyncio")) is None:
        return
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return
    raise UsageError(
        "test cases cannot run inside a running asyncio loop;"
        " use await asyncio.to_thread(pyttcn.run, ...)"
    )
