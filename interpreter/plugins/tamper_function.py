"""The user's function for `--tamper`: loads it, calls it, and checks what it returns."""

import os
from collections.abc import Callable
from math import inf
from typing import Any

from pyttcn.interpreter.errors import RunError, UsageError
from pyttcn.interpreter.network.tampered import Item
from pyttcn.interpreter.plugins import discovery

_SIGNATURE = "tamper(data, from_stand_in)"


class Tamper:
    def __init__(self, function: Callable[[bytes, bool], object], path: str | None = None) -> None:
        self.path = path
        self._function = function
        code = getattr(function, "__code__", None)
        place = f"{code.co_filename}:{code.co_firstlineno}" if code else path
        self._subject = f"the tamper function at {place}" if place else "the tamper function"
        try:
            discovery.require_plain(self._subject, function)
        except RunError as error:
            raise UsageError(str(error)) from None
        if not _takes_two_arguments(function):
            raise UsageError(f"{self._subject} must take two arguments: {_SIGNATURE}")

    def items_for(self, data: bytes, from_stand_in: bool) -> list[Item]:
        """What is sent in place of the data, in order of time. A mistake raises `RunError`."""
        try:
            result = self._function(bytes(data), from_stand_in)
        except BaseException as error:
            if not isinstance(error, Exception) and discovery.is_own(error):
                raise
            raise discovery.blame("the tamper function", error) from error
        if result is None:
            return [(0.0, data)]
        if not isinstance(result, list):
            raise self.mistake(f"{_kind(result)}, but it must return None or a list, as in [data]")
        return sorted(map(self._item, result), key=lambda each: each[0])

    def mistake(self, returned: str) -> RunError:
        return RunError(f"{self._subject} returned {returned}")

    def _item(self, item: object) -> Item:
        seconds, data = item if isinstance(item, tuple) and len(item) == 2 else (0.0, item)
        if not isinstance(data, bytes | bytearray):
            wanted = "each item must be bytes, or (seconds, bytes)"
            raise self.mistake(f"a list that holds {_kind(item)}, but {wanted}")
        if not isinstance(seconds, int | float) or isinstance(seconds, bool):
            raise self.mistake(f"{_kind(seconds)} as a delay, but that must be a number of seconds")
        if not 0 <= seconds < inf or seconds > 1e300:
            raise self.mistake("a delay that is negative or not finite")
        return float(seconds), bytes(data)


def load_tamper(given: str | Tamper | Callable[[bytes, bool], object], *, simulate: bool) -> Tamper:
    """Runs the file. Any mistake that shows now raises `UsageError`."""
    if not simulate:
        raise UsageError("--tamper changes the simulated network's traffic, so it needs --simulate")
    if not isinstance(given, str):
        return given if isinstance(given, Tamper) else Tamper(given)
    if not os.path.isfile(given):
        raise UsageError(f"there is no Python file {given} for --tamper")
    try:
        with discovery.errors_of(f"the tamper file {given}"):
            module = discovery.import_file(os.path.abspath(given), "ttcn_tamper")
    except RunError as error:
        raise UsageError(str(error)) from None
    function = vars(module).get("tamper")
    if not callable(function):
        raise UsageError(f"{given} must define the function {_SIGNATURE}")
    return Tamper(function, given)


def _takes_two_arguments(function: Callable[..., Any]) -> bool:
    from inspect import signature

    try:
        signature(function).bind(b"", False)
    except TypeError:
        return False
    except ValueError:  # Python does not know its signature, so the first call will tell.
        pass
    return True


def _kind(value: object) -> str:
    """Never the value itself, which may hold a key."""
    if isinstance(value, tuple):
        return f"({', '.join(type(each).__name__ for each in value[:5])})"
    return "None" if value is None else type(value).__name__
