"""What stands in for a variable. Each is read and written as `cell[0]`, like a one-element list."""

from collections.abc import Callable
from typing import Any

from pyttcn.interpreter.values.specific import restricted
from pyttcn.interpreter.values.subtypes import converted
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import Unbound, bound


class Deferred:
    """Something @lazy, evaluated at its first use, or @fuzzy, evaluated at each."""

    __slots__ = ("_evaluate", "_is_fuzzy", "_value")

    def __init__(self, evaluate: Callable[[], Any], is_fuzzy: bool) -> None:
        self._evaluate: Callable[[], Any] | None = evaluate
        self._is_fuzzy = is_fuzzy

    def __getitem__(self, _: int) -> Any:
        if self._evaluate is not None:
            if self._is_fuzzy:
                return self._evaluate()
            self[0] = self._evaluate()
        return self._value

    def __setitem__(self, _: int, value: Any) -> None:
        self._evaluate, self._value = None, value


class Converting:
    """A variable that is passed for a parameter of another type or restriction."""

    def __init__(self, cell: Any, formal: Type, actual: Type, restriction: str | None) -> None:
        self._cell, self._formal, self._actual = cell, formal, actual
        self._restriction = restriction

    def __getitem__(self, _: int) -> Any:
        return self._cell[0]

    def __setitem__(self, _: int, value: Any) -> None:
        if value.__class__ is not Unbound:
            value = converted(value, self._formal, self._actual)
            if self._restriction:
                restricted(value, self._restriction, self._actual)
        self._cell[0] = value


def bound_cell(cell: Any) -> Any:
    """Clause 5.4.2: an inout argument is at least partly bound."""
    bound(cell[0])
    return cell
