"""Whether a dict or list has a second holder, and so must be copied before a change.

The reference count says so, but CPython 3.14 does not count a reference that it borrows from a
local variable. Operands, parameters and locals that are assigned from parameters may be borrowed.
The lender is counted, and outlives the loan, so a borrowed reference is hidden only where the
lender is the very place that is being changed. Three rules exclude that:

- The place that is changed holds a counted reference. It is an item of a dict or list, or a local
  that gets its values out of a container: `x = (value,)[0]`.
- Only its own frame changes a local, between statements, when no operand or callee is waiting. A
  variable that a callee can change is an item, and nothing is borrowed from an item.
- The operand that is counted is never borrowed: it is `holder[key]`, or `(x := x)`, which replaces
  the lender. So the counts are the same at every place, and generated code is too.

`counts_every_holder` tries these shapes at start-up. If one fails, or this Python is not one that
the tests run on, every value counts as shared, and so every change makes a copy.
"""

import sys
from collections.abc import Callable
from types import BuiltinFunctionType
from typing import Any

Count = Callable[[Any], int]

ALONE = 2
"""The count of a value with one holder: that holder, and the operand."""

_NEWEST_KNOWN = (3, 14)
_ROUNDS = 10
"""CPython specializes code once it has run a few times."""


def always_shared(_: Any) -> int:
    return sys.maxsize


def counts_every_holder(count: Count) -> bool:
    try:
        return all(_is_exact(count, kind) for kind in (dict, list) * (_ROUNDS // 2))
    except Exception:
        return False


def _is_exact(count: Count, new: Callable[[], Any]) -> bool:
    """Whether each kind of holder adds one to the count, in the shapes of generated code."""
    local, enclosed, cell, fields = new(), new(), [new()], {0: new()}

    def of_parameter(parameter: Any) -> int:
        parameter = (parameter,)[0]
        return count(parameter := parameter)

    def of_copy(parameter: Any) -> int:
        own = (parameter,)[0]
        return count(own := own)

    def passed_on(parameter: Any) -> int:
        return of_parameter(parameter)

    def of_item(_: Any, holder: Any) -> int:
        return count(_part := holder[0]) - 1

    def after(_: Any, later: int) -> int:
        return later

    def of_enclosed() -> int:
        nonlocal enclosed
        return count(enclosed := enclosed)

    alone = [count(local := local), of_enclosed(), count(cell[0]), count(fields[0])]
    alone += [of_item(None, cell), of_item(None, fields)]
    shared = [of_parameter(local), of_copy(local), passed_on(local), of_item(cell[0], cell)]
    shared += [after(cell[0], of_item(None, cell)), after(enclosed, of_enclosed())]
    _second, _item, _container = local, cell[0], [fields[0]]
    shared += [count(local := local), of_item(None, cell), count(fields[0])]
    return set(alone) == {ALONE} and min(shared) > ALONE


def _is_known_python() -> bool:
    """A free-threaded build, or a later compiler, may leave out what no short trial shows."""
    is_free_threaded = "t" in getattr(sys, "abiflags", "") or "free-threading" in sys.version
    is_cpython = sys.implementation.name == "cpython"
    return is_cpython and sys.version_info[:2] <= _NEWEST_KNOWN and not is_free_threaded


def proven_count() -> Count:
    count = getattr(sys, "getrefcount", None)
    if _is_known_python() and isinstance(count, BuiltinFunctionType) and counts_every_holder(count):
        return count
    return always_shared


reference_count = proven_count()
