"""Remembers what was worked out from a value, by the value's identity.

That is safe because no one changes a value that has been handed over, and because an entry keeps
its value alive, so that no other takes its identity.
"""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from pyttcn.stdlib.sip.codec.syntax import Record

_ENTRIES = 256
_LONGEST_TEXT = 512

_Result = TypeVar("_Result")


def by_identity(work: Callable[[Record], _Result]) -> Callable[[Record], _Result]:
    """For a part that many messages share. A long text, which may be a peer's, is not kept."""
    known: dict[int, tuple[_Result, Record]] = {}

    @wraps(work)
    def remembered(value: Record) -> _Result:
        if entry := known.get(id(value)):
            return entry[0]
        result = work(value)
        if not isinstance(result, str) or len(result) <= _LONGEST_TEXT:
            if len(known) >= _ENTRIES:
                known.clear()
            known[id(value)] = result, value
        return result

    return remembered
