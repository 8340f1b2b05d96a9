"""Ends a test case that is past its --timeout and never lets the scheduler look at the clock.

Loops pause by themselves. A recursion, a huge multiplication and a plug-in do not, and making
them do so would slow every call.
"""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

GRACE = 0.5
"""Seconds in which the scheduler may still end the test case in good order."""
_LONGEST = 4_000_000.0
"""The most seconds that a wait can take on every platform."""


class Overdue(BaseException):
    """Raised in whatever is running. Neither `@try` nor a plug-in catches it by mistake."""


def watching(seconds: float) -> AbstractContextManager[None]:
    """Raises `Overdue` after that time, and again and again until the block is left."""
    if seconds > _LONGEST:
        return nullcontext()
    if hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
        return _by_signal(seconds + GRACE)
    return _by_thread(seconds + GRACE)


@contextmanager
def _unprinted() -> Iterator[None]:
    """Python prints and drops what is raised in a finaliser. `Overdue` comes again anyway."""
    usual = sys.unraisablehook
    sys.unraisablehook = lambda each: None if each.exc_type is Overdue else usual(each)
    try:
        yield
    finally:
        sys.unraisablehook = usual


@contextmanager
def _by_signal(seconds: float) -> Iterator[None]:
    def interrupt(*_: object) -> None:
        raise Overdue

    began, handler = time.monotonic(), signal.signal(signal.SIGALRM, interrupt)
    theirs, interval = signal.setitimer(signal.ITIMER_REAL, seconds, GRACE)
    try:
        with _unprinted():
            yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if theirs:
            left = max(theirs - (time.monotonic() - began), 0.001)
            signal.setitimer(signal.ITIMER_REAL, left, interval)


@contextmanager
def _by_thread(seconds: float) -> Iterator[None]:
    """Unlike a signal, this cannot end a call that blocks inside the operating system."""
    import ctypes

    watched, is_over = ctypes.c_ulong(threading.get_ident()), threading.Event()

    def watch() -> None:
        wait = seconds
        while not is_over.wait(wait):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(watched, ctypes.py_object(Overdue))
            wait = GRACE

    watcher = threading.Thread(target=watch, name="pyttcn watchdog", daemon=True)
    watcher.start()
    try:
        with _unprinted():
            yield
    finally:
        is_over.set()
        watcher.join()
