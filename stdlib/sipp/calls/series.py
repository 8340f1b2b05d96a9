"""What the calls of one script share for a whole run, as those of one SIPp process do."""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, TypeVar

from pyttcn.interpreter.plugin import Environment, PluginError
from pyttcn.stdlib.sipp.calls.injection import InjectionFile
from pyttcn.stdlib.sipp.calls.variables import Value

LARGEST_FILE = 64 << 20
MOST_FILES = 256
_ABOVE_ANY_PID = 1 << 22

_Content = TypeVar("_Content")


def series_of(environment: Environment, script: str) -> "Series":
    known: dict[str, Series] = environment.lasting.setdefault("sipp", {})
    if script not in known:
        # Each script needs Call-IDs and branches of its own, and a simulation the same each time.
        pid = os.getpid() + _ABOVE_ANY_PID * (2 * len(known) + (not environment.is_reported))
        if environment.network.is_simulated:
            pid = environment.random.randrange(1000, _ABOVE_ANY_PID)
        numbers = environment.load.numbers() if environment.load else count(1)
        known[script] = Series(script, pid, environment.clock.now(), numbers)
    return known[script]


class Series:
    def __init__(self, script: str, pid: int, now: float, numbers: Iterator[int]) -> None:
        self.pid = pid
        self.began = now
        self.globals: dict[str, Value] = {}
        self.counters: Counter[str] = Counter()
        self.has_run_init = False
        self._folder = os.path.dirname(script)
        self._numbers, self._dynamic_ids = numbers, 0
        self._contents: dict[tuple[str, object], Any] = {}

    def next_call_number(self) -> int:
        return next(self._numbers)

    def next_dynamic_id(self) -> int:
        """From 10000 to 18000, in steps of 4."""
        self._dynamic_ids += 1
        return 10000 + 4 * ((self._dynamic_ids - 1) % 2001)

    def injection_file(self, name: str, given: tuple[str, ...]) -> InjectionFile:
        """A scenario names a file of --data without its folder, and the first by no name."""
        named = [each for each in given if name in ("", each, os.path.basename(each))]
        if not (named or name):
            raise PluginError("[field] needs an injection file: give it with --data FILE.csv")
        return self.content(os.path.abspath(named[0]) if named else name, InjectionFile)

    def content(self, name: str, read: Callable[[str, bytes], _Content]) -> _Content:
        """Each file is read once, from beside the script or else from the working folder."""
        if (name, read) not in self._contents:
            if len(self._contents) >= MOST_FILES:
                raise PluginError(f"the scenario uses more than the limit of {MOST_FILES} files")
            self._contents[name, read] = read(name, self.read(name))
        content: _Content = self._contents[name, read]
        return content

    def read(self, name: str) -> bytes:
        paths = [each for each in (os.path.join(self._folder, name), name) if os.path.isfile(each)]
        if not paths:
            raise PluginError(f"there is no file {name} beside the scenario or in this folder")
        try:
            with open(paths[0], "rb") as file:
                data = file.read(LARGEST_FILE + 1)
        except OSError as error:
            raise PluginError(f"cannot read {paths[0]}: {error.strerror}") from None
        if len(data) > LARGEST_FILE:
            raise PluginError(f"{name} is too large: the limit is {LARGEST_FILE >> 20} MiB")
        return data
