"""Keeps the figures that plug-ins give to the reports of one test case."""

from collections.abc import Mapping
from math import isfinite

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import FigureTable

MOST_ROWS = 1000
"""Of one test case, so that a long load test does not fill the memory."""


class Figures:
    def __init__(self) -> None:
        self._rows: dict[str, list[dict[str, str | float]]] = {}
        self._left_out: dict[str, int] = {}
        self._count = 0

    def add(self, title: str, row: Mapping[str, str | float]) -> None:
        if not (
            isinstance(title, str) and isinstance(row, Mapping) and all(map(_fits, row.items()))
        ):
            raise RunError(
                "a plug-in reported wrong figures: they need a title, and a dict from names to "
                "texts or finite numbers"
            )
        self._count += 1
        if self._count <= MOST_ROWS:
            self._rows.setdefault(title, []).append(dict(row))
        elif title in self._rows:
            self._left_out[title] = self._left_out.get(title, 0) + 1

    def tables(self) -> tuple[FigureTable, ...]:
        return tuple(
            FigureTable(title, rows, self._left_out.get(title, 0))
            for title, rows in self._rows.items()
        )


def _fits(figure: tuple[object, object]) -> bool:
    name, value = figure
    is_number = type(value) is int or (type(value) is float and isfinite(value))
    return isinstance(name, str) and (is_number or isinstance(value, str))
