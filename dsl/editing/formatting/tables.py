"""Keeps the columns that an author made of neighbouring statements or items.

    integer    id   := 1,
    charstring name := "a"

A column is as far left as its widest row allows, so blanks that align nothing go away.
"""

from collections.abc import Hashable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from pyttcn.dsl.editing.formatting.elements import Bracket, Element

_REACH = 3
"""A column goes on across fewer rows than this that have no part in it."""
_NAMES = frozenset({"Declarator", "Parameter", "Member", "TemplateDefinition"})


class Cell(NamedTuple):
    element: Element
    row: int
    role: Hashable
    """Only cells of one role make a column."""


def columns(cells: Iterable[Cell]) -> list[list[Cell]]:
    """The cells that were written under each other. They must come row by row."""
    found: list[list[Cell]] = []
    latest: dict[Hashable, list[Cell]] = {}
    for cell in cells:
        keys = [(cell.role, each) for each in enumerate(cell.element.written_columns)]
        near = (latest[key] for key in keys if key in latest)
        column = next((each for each in near if 0 < cell.row - each[-1].row <= _REACH), None)
        if column is None:
            found.append(column := [])
        column.append(cell)
        latest.update(dict.fromkeys(keys, column))
    return found


def keep_tables(elements: list[Element]) -> None:
    """Widen the gaps that `spacing` has set."""
    for rows in _rows(elements).values():
        if any(each.before not in ("", " ") for row in rows for each in row[1:]):
            _align(rows)


def _rows(elements: list[Element]) -> dict[Bracket | None, list[list[Element]]]:
    """For each bracket, its lines that start with an item. They all get the same indentation."""
    rows: dict[Bracket | None, list[list[Element]]] = {}
    row: list[Element] = []
    for each in elements:
        bracket = each.bracket
        leads = bracket and bracket.first is each and bracket.lines
        if each.is_first or leads:
            row = []
            is_row = each.is_first or (bracket and each.was_aligned_with(bracket.lines[0]))
            if each.begins_item and is_row:
                rows.setdefault(bracket, []).append(row)
        row.append(each)
        if "\n" in each.text:
            row = []
    return rows


def _cells(rows: list[list[Element]]) -> Iterator[Cell]:
    for number, row in enumerate(rows):
        counts: dict[str, int] = {}
        for left, each in pairwise(row):
            if each.is_token and each.gap and (role := _role(left, each)):
                counts[role] = counts.get(role, 0) + 1
                yield Cell(each, number, (role, counts[role]))


def _role(left: Element, each: Element) -> str | None:
    if each.kind in (":=", "optional", "{"):
        return each.kind
    if left.kind in (",", ":=") or (left.kind == "]" and left.rule.name == "Alternative"):
        return f"after {left.kind}"
    if each.rule.name in ("Name", "TypeIdentifier") and each.outer_rule.name in _NAMES:
        return "name"
    return None


def _align(rows: list[list[Element]]) -> None:
    shared = [each for each in columns(_cells(rows)) if len(each) > 1]
    column_of = {cell.element: column for column in shared for cell in column}
    done, widths = [0 for _ in rows], [0 for _ in rows]

    def width_before(cell: Cell) -> int:
        row = rows[cell.row]
        while (each := row[done[cell.row]]) is not cell.element:
            column_of.pop(each, None)
            widths[cell.row] += (each.gap if done[cell.row] else 0) + len(each.text)
            done[cell.row] += 1
        return widths[cell.row]

    for column in sorted(shared, key=lambda each: each[0].element.written_columns):
        # With tabs, two columns may seem to cross. The one further left is kept.
        starts = {e.element: width_before(e) for e in column if e.element in column_of}
        widest = max(starts.values(), default=0)
        for element, start in starts.items():
            element.gap = widest - start + 1
