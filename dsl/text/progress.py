"""Whom the checker tells how far it has come."""

from collections.abc import Callable
from contextvars import ContextVar

observer: ContextVar[Callable[[int, int], None] | None] = ContextVar("observer", default=None)
"""It is given the number of characters that have been checked, and the number in all."""
