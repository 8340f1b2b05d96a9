"""Standard streams that may be closed or full. A write to them never raises: the loss is noted,
so that a command can finish its work, write its reports, and tell of it at the end.
"""

import io
import os
import sys
from typing import Any, TextIO


class Outlet(io.BufferedIOBase):
    """Writes straight to a descriptor, and after a failure to nowhere."""

    def __init__(self, descriptor: int, name: str) -> None:
        self.name = name
        self.trouble: OSError | None = None
        self._descriptor = descriptor

    def fileno(self) -> int:
        return self._descriptor

    def isatty(self) -> bool:
        return os.isatty(self._descriptor)

    def writable(self) -> bool:
        return True

    def close(self) -> None:
        """It stays open, whatever a library or a plug-in does."""

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        size = len(rest)
        while rest and not self.trouble:
            try:
                rest = rest[os.write(self._descriptor, rest) :]
            except BlockingIOError:  # Whoever started us may have made the pipe non-blocking.
                from select import select

                select([], [self._descriptor], [])
            except OSError as error:
                self.trouble = error
        return size


def guard() -> Outlet:
    """Replace the standard streams, and give what lies under standard output."""
    for descriptor in range(3):
        _occupy(descriptor)
    sys.stdin = sys.stdin or open(0, closefd=False)  # noqa: SIM115
    output = Outlet(1, "<stdout>")
    sys.stdout = _text_over(output, sys.stdout)
    sys.stderr = _text_over(Outlet(2, "<stderr>"), sys.stderr)
    return output


def _occupy(descriptor: int) -> None:
    """If it were left closed, the next file or socket would take its number, and our output."""
    try:
        os.fstat(descriptor)
    except OSError:
        # The lowest free number goes to the reading end, which is empty and takes no write.
        os.close(os.pipe()[1])
        os.set_inheritable(descriptor, True)


def _text_over(outlet: Outlet, usual: Any) -> TextIO:
    if os.name == "nt" and outlet.isatty():  # Its console takes no plain bytes.
        usual.reconfigure(errors="backslashreplace")
        return usual  # type: ignore[no-any-return]
    return io.TextIOWrapper(
        outlet,
        getattr(usual, "encoding", "utf-8"),
        "backslashreplace",
        line_buffering=getattr(usual, "line_buffering", True),
        write_through=getattr(usual, "write_through", False),
    )
