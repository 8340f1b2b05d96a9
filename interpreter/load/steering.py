"""Turns keys and signals into the orders of a load."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from pyttcn.interpreter.load.plan import Orders

_STEPS = {"+": 1, "-": -1, "*": 10, "/": -10}
"""As in SIPp."""


class Steering:
    def __init__(self, rate: float | None) -> None:
        self._orders, self._has_rate = Orders(rate or 0.0), rate is not None
        self.has_keys = False

    @contextmanager
    def listening(self, wants_keys: bool) -> Iterator[None]:
        """The handlers raise nothing, so a signal cannot break into a call or a report."""
        with ExitStack() as restore:
            for each in signal.Signals:
                is_ours = each.name in ("SIGINT", "SIGTERM", "SIGHUP")
                if is_ours and signal.getsignal(each) is not signal.SIG_IGN:
                    restore.callback(signal.signal, each, signal.signal(each, self._on_signal))
            if wants_keys and _is_in_foreground():
                import termios
                import tty

                usual = termios.tcgetattr(sys.stdin)
                restore.enter_context(suppress(termios.error))  # The terminal may have hung up.
                restore.callback(termios.tcsetattr, sys.stdin, termios.TCSAFLUSH, usual)
                tty.setcbreak(sys.stdin)
                self.has_keys = True
            yield

    def _on_signal(self, number: int, _: object) -> None:
        aborts = self._orders.stops or number != signal.SIGINT
        self._orders = self._orders._replace(stops=True, aborts=aborts)

    def orders(self) -> Orders:
        for key in self._typed():
            orders = self._orders
            if key in _STEPS and self._has_rate:
                self._orders = orders._replace(rate=max(0.0, orders.rate + _STEPS[key]))
            elif key in "p ":
                self._orders = orders._replace(is_paused=not orders.is_paused)
            elif key == "q":
                self._on_signal(signal.SIGINT, None)
        return self._orders

    def _typed(self) -> str:
        from select import select

        with suppress(OSError):
            if self.has_keys and select([sys.stdin], [], [], 0)[0]:
                return os.read(sys.stdin.fileno(), 256).decode("latin-1")
        return ""


def _is_in_foreground() -> bool:
    """A job in the background would be stopped if it touched the terminal."""
    if os.name != "posix" or sys.stdin is None or not sys.stdin.isatty():
        return False
    try:
        return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    except OSError:
        return True  # It is not this process's controlling terminal.
