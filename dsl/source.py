"""Source text and places in it. Inside pyttcn every line ends with a bare line feed."""

import os
import re
from bisect import bisect_right
from functools import cached_property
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

    @cached_property
    def _line_starts(self) -> list[int]:
        starts, offset = [], 0
        for line in self.text.split("\n"):
            starts.append(offset)
            offset += len(line) + 1
        return starts

    def place(self, offset: int) -> Place:
        line = bisect_right(self._line_starts, offset)
        return Place(self.path, line, offset - self._line_starts[line - 1] + 1)

    def line_at(self, offset: int) -> str:
        start = self.text.rfind("\n", 0, offset) + 1
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]


def script_module_name(path: str) -> str:
    """A script's module takes its file's name, with `_` for what a name cannot hold."""
    return re.sub(r"\W", "_", os.path.splitext(os.path.basename(path))[0])
