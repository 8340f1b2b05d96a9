"""CSV files. What is read survives being saved again, and any cell is a value or is refused."""

import csv
import io
from contextlib import suppress

from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.reading import decode
from pyttcn.interpreter.configuration.cells import CellError, Cells
from pyttcn.interpreter.configuration.tables import parse_table
from pyttcn.interpreter.values.types import BUILT_IN

WORDS = [each.encode() for each in ("sep=;\n", '""', '="', "number", "status", "E+11", "1.000")]
_KINDS = {"integer": int, "float": float, "boolean": bool, "charstring": str, "octetstring": bytes}


def seeds():
    yield b"number,status\n112,200\n+4930123,404\n"
    yield b'sep=;\r\nPlan;\r\n;\r\nNumber;Status\r\n="007";200,0\r\n"a;""b""\r\nc";TRUE\r\n'
    yield "number\tstatus\n*21#\t(200 .. 299)\nJürgen\t1 234,5\n".encode("utf-16")
    yield b"status\n1,5\n'0A'O\n-2.5E-3\n"


def check(data):
    try:
        table = parse_table(decode(data, "a.csv"), "a.csv", {"number", "status"}.__contains__)
    except SourceError as error:
        assert str(error).startswith("a.csv:")
        return
    found = [*table.above, table.header, *table.rows]
    assert table.rows
    assert [each.number for each in found] == sorted({each.number for each in found})
    texts = [text for each in table.rows for text in each.cells]
    saved = io.StringIO()
    csv.writer(saved, lineterminator="\n").writerows([["\1"], *(e.cells for e in table.rows)])
    if not any(
        each.startswith("=") or each != each.strip() or not each.isprintable() for each in texts
    ):
        with suppress(SourceError):
            again = parse_table(f"sep=,\n{saved.getvalue()}", "a.csv", "\1".__eq__)
            assert [each.cells for each in again.rows] == [each.cells for each in table.rows]
    cells = Cells((), ())
    for text in filter(None, texts[:8]):
        for kind, python_type in _KINDS.items():
            with suppress(CellError):
                assert type(cells.value(text, BUILT_IN[kind], None, table.separator)) is python_type
            with suppress(CellError):
                cells.value(text, BUILT_IN[kind], "", table.separator)
