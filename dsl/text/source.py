"""Source text and places in it. Inside pyttcn every line ends with a bare line feed."""

import os
import re
from array import array
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple


class Place(NamedTuple):
    """Lines and columns count from 1; a column counts characters."""

    path: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.path}:{self.line}:{self.column}"


class Source:
    """The text of one file."""

    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.text = text
        self._lines: dict[int, str] = {}

    @cached_property
    def _line_starts(self) -> "array[int]":
        return array("q", accumulate((len(e) + 1 for e in self.text.split("\n")), initial=0))

    def place(self, offset: int) -> Place:
        line = bisect_right(self._line_starts, min(offset, len(self.text)))
        return Place(self.path, line, offset - self._line_starts[line - 1] + 1)

    def line_at(self, offset: int) -> str:
        # Kept, since many errors in one huge line would each hold a copy of it.
        line = bisect_right(self._line_starts, min(offset, len(self.text)))
        if line not in self._lines:
            self._lines[line] = self.text[self._line_starts[line - 1] : self._line_starts[line] - 1]
        return self._lines[line]


def script_module_name(path: str) -> str:
    """A script's module takes its file's name, with `_` for what a name cannot hold."""
    return re.sub(r"\W", "_", os.path.splitext(os.path.basename(path))[0])
