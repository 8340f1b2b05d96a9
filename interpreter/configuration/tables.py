"""Reads a CSV file, as spreadsheets save it, into rows of text. It knows no parameter or type."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.reading import read_bytes, read_text
from pyttcn.dsl.text.source import Place

MOST_ROWS = 100_000
MOST_COLUMNS = 16_384
"""As many as a spreadsheet has, since it may save the empty ones too."""
MOST_ABOVE_HEADER = 50

_SEPARATORS = ",;\t|"
_DECLARATION = re.compile(r'("?)sep=(.)\1[,;\t ]*(?=\n|$)', re.IGNORECASE)
_INJECTION = re.compile(rb"\W*(SEQUENTIAL|RANDOM|USER)\b")
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*)"')
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,(?!\d{3}$)\d+")
# Read as Windows-1252, another script's code page gives runs of accented letters.
_OTHER_SCRIPT = re.compile("[\xc0-\xff]{4}")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202c\u202d"
"""Numbers that are pasted from an address book come wrapped in these."""


class Record(NamedTuple):
    """A row that is not empty. Its cells are stripped, and the last one is not empty."""

    number: int
    """As a spreadsheet counts. A cell may hold several lines."""
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Table(NamedTuple):
    path: str
    separator: str
    above: list[Record]
    """The title, and whatever else stands above the header."""
    header: Record
    rows: list[Record]

    def diagnostic(self, row: Record, column: int, message: str, name: str = "") -> Diagnostic:
        """It quotes no line, since another cell may hold a password."""
        where = f"row {row.number}, column {column_letters(column)}" + f" ({name})" * bool(name)
        return Diagnostic(Place(self.path, row.line, column + 1), f"{where}: {message}", "")


def column_letters(column: int) -> str:
    higher, last = divmod(column, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


def injection_lines(path: str) -> int | None:
    """How many lines of fields a file has, if it begins as SIPp's injection files do."""
    first, *rest = read_bytes(path).replace(b"\r\n", b"\n").split(b"\n")
    if not _INJECTION.match(first):
        return None
    made = re.search(rb"PRINTF=([0-9]{1,18})", first)
    count = sum(not each.startswith(b"#") for each in takewhile(bool, rest))
    if not count:
        raise _refusal(path, 1, "the injection file has no line of fields below its first")
    count = int(made[1]) or count if made else count
    if count > MOST_ROWS:
        raise _refusal(path, 1, f"the injection file is too long: the limit is {MOST_ROWS:,} lines")
    return count


def read_table(path: str, is_heading: Callable[[str], bool]) -> Table:
    return parse_table(read_text(path), path, is_heading)


def parse_table(text: str, path: str, is_heading: Callable[[str], bool]) -> Table:
    """The header is the first row with the most headings, and it tells the separator too."""
    separators = _SEPARATORS
    if declared := _DECLARATION.match(text):
        separators, text = declared[2], text[declared.end() :]
        if separators in '" ' or separators.isalnum():
            raise _refusal(path, 1, f"row 1: {separators!r} cannot separate the cells")
    candidates = [
        (sum(map(is_heading, set(row.cells))), separator, row)
        for separator in separators
        for row in _first_records(text, path, separator)
    ]
    if not candidates:
        list(records(text, path, separators[0]))
        raise _refusal(path, 1, "the table is empty: it needs a header, and a row below that")
    count, separator, header = max(candidates, key=lambda each: (each[0], -each[2].number))
    if not count:
        _, separator, header = max(candidates, key=lambda e: (len(e[2].cells), -e[2].number))
    elif not declared and len(header.cells) == 1 and _has_only_decimal_commas(text, header):
        separator = ";"
    found = list(islice(records(text, path, separator), MOST_ABOVE_HEADER + MOST_ROWS + 2))
    at = sum(each.number < header.number for each in found)
    if not found[at + 1 :]:
        message = f"row {header.number}: the table has no row below its header"
        raise _refusal(path, header.line, message)
    table = Table(path, separator, found[:at], found[at], found[at + 1 :])
    for row in table.rows[MOST_ROWS:]:
        message = f"row {row.number}: the table is too long: the limit is {MOST_ROWS:,} rows"
        raise _refusal(path, row.line, message)
    _require_western_or_unicode(table, text)
    return table


def records(text: str, path: str, separator: str, *, strict: bool = True) -> Iterator[Record]:
    """Every row that is not empty, with no regard to a header."""
    if '" ' in text:
        # Columns that are lined up by hand have spaces after a closing quote, which csv refuses.
        quoted = rf'(?m)(?:^|(?<={re.escape(separator)})) *+("(?:[^"]++|"")*+") *'
        text = re.sub(quoted, r"\1", text)
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    )
    number = line = 1
    try:
        for cells in reader:
            while cells and not _content(cells[-1]):
                cells.pop()
            if len(cells) > MOST_COLUMNS:
                message = f"the row is too wide: the limit is {MOST_COLUMNS:,} columns"
                raise _refusal(path, line, f"row {number}: {message}")
            if cells:
                yield Record(number, line, list(map(_content, cells)))
            number, line = number + 1, reader.line_num + 1
    except csv.Error as error:
        raise _refusal(path, line, f"row {number}: {_cause(str(error))}") from None


def _first_records(text: str, path: str, separator: str) -> Iterator[Record]:
    """With the wrong separator, anything may go wrong."""
    try:
        yield from islice(records(text, path, separator, strict=False), MOST_ABOVE_HEADER + 1)
    except SourceError:
        return


def _content(cell: str) -> str:
    """`="007"` is how exports keep a spreadsheet from taking text for a number."""
    text = cell.strip().strip(_INVISIBLE).strip()
    formula = _TEXT_FORMULA.fullmatch(text) if text.startswith("=") else None
    return formula[1].replace('""', '"') if formula else text


def _has_only_decimal_commas(text: str, header: Record) -> bool:
    """A single column shows no separator, and one saved for semicolons leaves commas unquoted."""
    with_commas = [each.strip() for each in text.split("\n")[header.line - 1 :] if "," in each]
    return bool(with_commas) and all(map(_DECIMAL_COMMA.fullmatch, with_commas))


def _require_western_or_unicode(table: Table, text: str) -> None:
    for row in table.rows if _OTHER_SCRIPT.search(text) else ():
        for column, cell in enumerate(row.cells):
            if _OTHER_SCRIPT.search(cell) and not re.search("[A-Za-z]|[^\0-\xff]", cell):
                message = "this is neither UTF-8 nor Western European text: save it as CSV UTF-8"
                raise SourceError(table.diagnostic(row, column, message))


def _cause(error: str) -> str:
    if "field limit" in error:
        limit = f"the limit is {csv.field_size_limit():,} characters"
        return f"a cell is too long, or its quote is never closed: {limit}"
    if "end of data" in error:
        return "a cell begins with a quote that is never closed"
    return "a cell goes on after its closing quote; quote all of it, and double the quotes inside"


def _refusal(path: str, line: int, message: str) -> SourceError:
    return SourceError(Diagnostic(Place(path, line, 1), message, ""))
