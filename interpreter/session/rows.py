"""Binds the rows of a table to the parameters of test cases. Every cell is checked beforehand."""

import os
import re
from collections.abc import Iterator, Sequence
from typing import Any

from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError, capped
from pyttcn.dsl.text.limits import MOST_ERRORS
from pyttcn.dsl.text.source import Place
from pyttcn.dsl.text.suggestions import did_you_mean
from pyttcn.interpreter.configuration import Parameter
from pyttcn.interpreter.configuration.cells import CellError, Cells
from pyttcn.interpreter.configuration.notation import described
from pyttcn.interpreter.configuration.secret_parameters import has_secret_fields
from pyttcn.interpreter.configuration.tables import (
    Record,
    Table,
    column_letters,
    injection_lines,
    read_table,
)
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.masking.names import looks_secret
from pyttcn.interpreter.runtime.program import Formal, Program, Routine, Row
from pyttcn.interpreter.session.arguments import ArgumentPrinter
from pyttcn.interpreter.values.explanation import shortened

_LONGEST_QUOTED = 100
_LINE = "p_line"
_TOTAL = re.compile(
    r"(?i:(grand |sub)?totals?|(gesamt|zwischen)?summe|gesamt(ergebnis)?):?|(Sum|SUM|Average):?"
)


class Binder:
    def __init__(self, program: Program, parameters: Sequence[Parameter]) -> None:
        self._program = program
        self._cells = Cells(parameters, program.modules)
        self._printer = ArgumentPrinter(program)

    def own_rows(self, testcase: Routine) -> list[Routine]:
        """Those of the tables that its attributes name."""
        found = []
        for name in testcase.tables:
            path = os.path.join(os.path.dirname(testcase.place[0]), name)
            if not os.path.exists(path):
                place, message = Place(*testcase.place), f"there is no table {path}"
                raise SourceError(Diagnostic(place, message, self._program.line_at(place)))
            found += self._rows(testcase, _read(path, [testcase]))
        return found

    def injection_files(self, paths: Sequence[str], testcases: Sequence[Routine]) -> list[str]:
        """Those of the paths that are SIPp's. To any other test case, USER is a heading."""
        is_plain = not any(map(_takes_lines, testcases)) and any(map(_inputs, testcases))
        return [each for each in paths if not is_plain and injection_lines(each) is not None]

    def injected_rows(self, path: str, testcases: Sequence[Routine]) -> list[Routine]:
        """A row is only the number of a line. The library reads its fields, which may be secret."""
        rows = []
        for testcase in filter(_takes_lines, testcases):
            for line in range(injection_lines(path) or 0):
                values = {_LINE: line}
                row = Row(path, line + 1, values, self._printer.shown(testcase, values))
                rows.append(testcase._replace(row=row, needs_arguments=False))
        return rows

    def given_rows(
        self, path: str, testcases: Sequence[Routine], named: Sequence[Routine]
    ) -> list[Routine]:
        """For each test case that the header fits. It has to fit one, and all that are `named`."""
        candidates = [each for each in testcases if _inputs(each)]
        if not candidates:
            raise UsageError(f"no test case that is chosen has a parameter for the table {path}")
        table = _read(path, candidates)
        faults = {each.name: list(self._header_faults(each, table)) for each in candidates}
        takers = [each for each in candidates if not faults[each.name] or each in named]
        nearest = min(candidates, key=lambda e: (-len(_columns(e, table)), len(faults[e.name])))
        return [row for each in takers or [nearest] for row in self._rows(each, table)]

    def _rows(self, testcase: Routine, table: Table) -> list[Routine]:
        if errors := list(self._header_faults(testcase, table)):
            raise SourceError(*capped(errors))
        columns = _columns(testcase, table)
        errors = list(self._rows_above_header(table, columns))
        constants = {
            each.name: self._program.default_of(testcase, each)
            for each in _inputs(testcase)
            if each.default == "constant"
        }
        rows = []
        for record in table.rows:
            values = constants | self._values(table, record, columns, errors)
            if len(errors) > MOST_ERRORS:
                break
            row = Row(table.path, record.number, values, self._printer.shown(testcase, values))
            rows.append(testcase._replace(row=row, needs_arguments=False))
        if errors:
            raise SourceError(*capped(errors))
        return rows

    def _header_faults(self, testcase: Routine, table: Table) -> Iterator[Diagnostic]:
        header, inputs, columns = table.header, _inputs(testcase), _columns(testcase, table)
        names = [each.name for each in inputs]
        # In a table with no header, this row holds values.
        may_quote = bool(columns) or not any(map(self._is_secret, inputs))
        first: dict[Formal, int] = {}
        for column, heading in enumerate(header.cells):
            if formal := columns.get(column):
                if first.setdefault(formal, column) != column:
                    message = f"{formal.name} already has column {column_letters(first[formal])}"
                    yield table.diagnostic(header, column, message)
            elif heading:
                hint = did_you_mean(heading, names) or f"; it has {', '.join(names) or 'none'}"
                what = _quoted(heading) if may_quote else "of this name"
                message = f"{testcase.name} has no parameter {what}{hint}"
                yield table.diagnostic(header, column, message)
        for each in inputs:
            if not each.default and each not in first:
                message = f"{testcase.name} needs a column for {each.name}, which has no default"
                yield table.diagnostic(header, len(header.cells), message)

    def _rows_above_header(self, table: Table, columns: dict[int, Formal]) -> Iterator[Diagnostic]:
        """Sorting a sheet may move its header down, and a title must not be a test left out."""
        for record in table.above:
            filled = [each for each in record.cells if each]
            if len(filled) < 2 or filled[0].endswith(":") or filled[0].startswith("# "):
                continue
            errors: list[Diagnostic] = []
            self._values(table, record, columns, errors)
            if not errors:
                header = f"the header in row {table.header.number}"
                message = f"this reads as a test, but stands above {header}"
                yield table.diagnostic(record, 0, message)

    def _values(
        self, table: Table, record: Record, columns: dict[int, Formal], errors: list[Diagnostic]
    ) -> dict[str, Any]:
        values: dict[str, Any] = {}
        if record.cells == table.header.cells:
            errors.append(table.diagnostic(record, min(columns), "this row repeats the header"))
            return values
        first = next(column for column, text in enumerate(record.cells) if text)
        if len(columns) > 1 and _TOTAL.fullmatch(record.cells[first]):
            cure = "delete it, or put the word in TTCN-3's quotes if this is a test"
            errors.append(table.diagnostic(record, first, f"this looks like a row of sums: {cure}"))
            return values
        for column, text in enumerate(record.cells):
            if text and column not in columns:
                hint = f"name its column, or quote a cell that holds {table.separator!r}"
                errors.append(table.diagnostic(record, column, f"this has no heading: {hint}"))
        for column, formal in columns.items():
            try:
                if text := record.cell(column):
                    values[formal.name] = self._value(text, formal, table.separator)
                elif not formal.default:
                    raise CellError("the cell is empty, and the parameter has no default")
            except CellError as error:
                errors.append(table.diagnostic(record, column, str(error), formal.name))
        return values

    def _value(self, text: str, formal: Formal, separator: str) -> Any:
        of = self._program.names[formal.type_key]
        try:
            return self._cells.value(text, of, formal.restriction, separator)
        except CellError as error:
            if not self._is_secret(formal):
                raise CellError(f"{_quoted(text)}: {error}") from None
            why = "it is not shown, as it may hold a secret"
            raise CellError(f"this cannot be read as {described(of)}; {why}") from None

    def _is_secret(self, formal: Formal) -> bool:
        return looks_secret(formal.name) or has_secret_fields(self._program.names[formal.type_key])


def _inputs(testcase: Routine) -> list[Formal]:
    return [each for each in testcase.formals if each.direction != "out"]


def _takes_lines(testcase: Routine) -> bool:
    return [(each.name, each.type_key) for each in testcase.formals] == [(_LINE, "type integer")]


def _read(path: str, testcases: Sequence[Routine]) -> Table:
    names = {_bare(formal.name) for each in testcases for formal in _inputs(each)}
    return read_table(path, lambda heading: bool(heading) and _bare(heading) in names)


def _columns(testcase: Routine, table: Table) -> dict[int, Formal]:
    """A heading means the parameter that it spells most exactly, if that is only one."""
    found, inputs = {}, _inputs(testcase)
    for column, heading in enumerate(table.header.cells):
        for spelling in (str, str.casefold, _bare) if heading else ():
            alike = [each for each in inputs if spelling(each.name) == spelling(heading)]
            if len(alike) == 1:
                found[column] = alike[0]
                break
    return found


def _bare(name: str) -> str:
    """`Expected status` heads the column of `p_expected_status`, or of `expectedStatus`."""
    return re.sub(r"^p[\s_-]|[\s_-]", "", name.casefold())


def _quoted(text: str) -> str:
    return f"'{shortened(text, _LONGEST_QUOTED)}'"
