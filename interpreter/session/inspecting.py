"""Runs an inspector, and words its warnings and errors."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pyttcn.interpreter.errors import RunError, UsageError
from pyttcn.interpreter.plugins import discovery, validation
from pyttcn.interpreter.plugins.inspectors import CapturedCall, Inspection, inspector_for
from pyttcn.interpreter.session.converting import warning

_START = 65536


class Inspecting:
    def __init__(
        self,
        path: str,
        warn: Callable[[str], object],
        progress: Callable[[int, int], object],
        call: str | None,
    ) -> None:
        self._path = path
        self._inspection = Inspection(
            path, lambda text, line: warn(warning(path, text, line)), progress, call
        )
        with self._explained():
            self._name, self.inspector = inspector_for(path, _start_of(path))

    def calls(self) -> Iterator[CapturedCall]:
        with self._explained(), discovery.errors_of(self._name):
            for each in self.inspector.inspect(self._inspection):
                if not isinstance(each, CapturedCall):
                    raise validation.refusal(self._name, "a CapturedCall", each)
                try:
                    yield each
                except GeneratorExit:  # It is no fault of the plug-in's.
                    return

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except RunError as error:
            raise UsageError(f"{self._path}: {error}") from None


def _start_of(path: str) -> bytes:
    """A pipe can be read only once, so it gives nothing here."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            return b""
        with open(path, "rb") as file:
            return file.read(_START)
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
