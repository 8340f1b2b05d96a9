"""The base of all matching mechanisms, and the three that need no operand."""

from collections.abc import Callable
from types import EllipsisType
from typing import Any, Final, NamedTuple

from pyttcn.interpreter.values.types import Type

subclass_hooks: list[Callable[[type], None]] = []
"""Each is called with a plug-in's subclass of `Matcher`, to guard against its mistakes."""


class Difference(NamedTuple):
    """One place where a value does not match a template."""

    path: tuple[str | int, ...]
    """Field names and list indices, from the outside in."""
    expected: str
    found: str | None
    """None where the field is absent."""


class Matcher:
    """A template that is not a specific value. It never changes once made."""

    matches_omit = False
    """Whether an absent optional field matches."""
    matches_null = False
    """Whether `matches` is also asked about the value null."""
    _is_whole = False
    """True once `prepared.is_whole` has found nothing unbound in it."""

    def __init_subclass__(cls) -> None:
        if not cls.__module__.startswith("pyttcn."):
            for hook in subclass_hooks:
                hook(cls)

    def matches(self, value: Any, of: Type) -> bool:
        """Whether a present value matches. This is the hot path: do not explain here."""
        raise NotImplementedError

    def describe(self, of: Type) -> str:
        """What is expected, as a log or a failure shows it."""
        raise NotImplementedError

    def differences(self, value: Any, of: Type) -> list[Difference]:
        """Why a present value does not match. With no answer, it is shown beside `describe`."""
        return []


class _Symbol(Matcher):
    matches_null = _is_whole = True

    def __init__(self, text: str, *, present: bool, absent: bool) -> None:
        self._text = text
        self._matches_present = present
        self.matches_omit = absent

    def matches(self, value: Any, of: Type) -> bool:
        return self._matches_present

    def describe(self, of: Type) -> str:
        return self._text

    def __repr__(self) -> str:
        return self._text


ANY: Final[Matcher] = _Symbol("?", present=True, absent=False)
ANY_OR_NONE: Final[Matcher] = _Symbol("*", present=True, absent=True)
OMIT: Final[Matcher] = _Symbol("omit", present=False, absent=True)

OTHERS: Final[EllipsisType] = ...
"""In a record or set template, `OTHERS: ANY_OR_NONE` lets every field with no key match anything.

Without it, a field with no key must be absent.
"""
