"""SIPp's injection files: a line that names the order, then lines of fields between semicolons."""

import re
from itertools import takewhile

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sipp.reading.keywords import to_text

_FORMAT = re.compile(rb"%%|%-?[0-9]{0,3}(?:\.[0-9]{0,3})?d")


class InjectionFile:
    def __init__(self, path: str, data: bytes) -> None:
        self._path = path
        first, *rest = data.replace(b"\r\n", b"\n").split(b"\n")
        if not re.search(rb"SEQUENTIAL|RANDOM|USER", first):
            raise PluginError(f"{path} must begin with the line SEQUENTIAL, RANDOM or USER")
        self._lines = [each for each in takewhile(bool, rest) if not each.startswith(b"#")]
        if not self._lines:
            raise PluginError(f"{path} has no line of fields")
        given = dict(re.findall(rb"PRINTF([A-Z]*)=([0-9]{1,18})", first))
        self._formatted = int(given.get(b"", 0))
        """With PRINTF, the number of lines that are made out of those in the file."""
        self._offset, self._factor = int(given.get(b"OFFSET", 0)), int(given.get(b"MULTIPLE", 1))
        self._index: dict[bytes, int] | None = None

    def __len__(self) -> int:
        return self._formatted or len(self._lines)

    def field(self, line: int, position: int) -> bytes | None:
        """None if the line has too few. A line that is not there has only empty fields."""
        if not 0 <= line < len(self):
            return b""
        fields = self._lines[line % len(self._lines)].split(b";")
        if position >= len(fields):
            return None
        text = fields[position]
        if not self._formatted:
            return text
        number = self._offset + line * self._factor
        return _FORMAT.sub(lambda found: b"%" if found[0] == b"%%" else found[0] % number, text)

    def lookup(self, first_field: bytes) -> int:
        if self._index is None:
            self._index = {self.field(line, 0) or b"": line for line in range(len(self))}
        return self._index.get(first_field, -1)

    def replace(self, line: int | None, text: bytes) -> None:
        """With no line, the text is added."""
        if self._formatted:
            raise PluginError(f"{self._path} has PRINTF, so its lines cannot change")
        if line is None:
            self._lines.append(text)
        elif 0 <= line < len(self):
            self._lines[line] = text
        else:
            raise PluginError(f"{self._path} has no line {line}")
        self._index = None


def line_number(text: bytes) -> int:
    """A variable gives one as `2.000000`."""
    found = re.fullmatch(rb"\s*([-+]?[0-9]{1,18})(\.[0-9]*)?|", text)
    if found is None:
        raise PluginError(f"{to_text(text[:40])!r} is not the number of a line")
    return int(found[1] or 0)
