"""Python's own limits, which are too narrow for TTCN-3's recursion and integers."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

_DEEPEST_CALLS = 10_000


@contextmanager
def wider_limits() -> Iterator[None]:
    calls, digits = sys.getrecursionlimit(), sys.get_int_max_str_digits()
    sys.setrecursionlimit(_DEEPEST_CALLS)
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.setrecursionlimit(calls)
        sys.set_int_max_str_digits(digits)
