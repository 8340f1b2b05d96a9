"""Chooses how a pattern is matched: by `re` wherever that is sure to be quick."""

import re
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from pyttcn.dsl.patterns.cost import Subject, cost_of
from pyttcn.dsl.patterns.simplification import simplified
from pyttcn.dsl.patterns.syntax import Group, Part, PatternError, parse
from pyttcn.dsl.patterns.translation import flags, sequence, translate

if TYPE_CHECKING:
    from pyttcn.dsl.patterns.backtracking import Backtracker

_SPARE_STEPS = 10_000_000
"""What `re` may do at worst, beyond a few steps for each character of pattern and subject."""
_LENGTHS = [1 << bits for bits in (32, 24, 20, 16, 12, 8)]


@lru_cache(maxsize=1024)
def compile_pattern(
    text: str, nocase: bool, refusal: type[Exception] = PatternError
) -> "re.Pattern[str] | Guarded":
    """`fullmatch` raises `refusal` for a subject that would take too many steps."""
    guarded = Guarded(simplified(parse(text)), nocase, refusal)
    return guarded.plain if all(map(guarded.is_quick_at, _LENGTHS)) else guarded


class Guarded:
    """A pattern on which `re` could take more than linear time. It looks at each subject first."""

    def __init__(self, whole: Group, nocase: bool, refusal: type[Exception]) -> None:
        self.pattern = translate(whole)
        self.plain = re.compile(self.pattern, flags(nocase))
        self.groups = self.plain.groups
        self._whole, self._nocase, self._refusal = whole, nocase, refusal
        self._cost = cost_of(whole, nocase)
        self._quick_length = -1
        self._finders: dict[tuple[Part, ...], re.Pattern[str]] = {}

    def fullmatch(self, text: str) -> re.Match[str] | list[str] | None:
        """The result's item 0 is the text, and the others are its groups."""
        if len(text) <= self._quick_length or self.is_quick(text):
            return self.plain.fullmatch(text)
        try:
            return self._backtracker.fullmatch(text)
        except PatternError as error:
            raise self._refusal(str(error)) from None

    def is_quick_at(self, length: int) -> bool:
        return self._is_affordable(Subject(length, lambda _: length))

    def is_quick(self, text: str) -> bool:
        if self.is_quick_at(len(text)):
            self._quick_length = max(self._quick_length, len(text))
            return True
        return self._is_affordable(Subject(len(text), lambda parts: self._count(parts, text)))

    def _is_affordable(self, subject: Subject) -> bool:
        return self._cost(subject)[1] <= _SPARE_STEPS + 8 * subject.length * len(self.pattern)

    def _count(self, parts: tuple[Part, ...], text: str) -> int:
        if parts not in self._finders:
            # Only the first character is taken, since occurrences may overlap.
            finder = f"{sequence(parts[:1])}(?={sequence(parts[1:])})"
            self._finders[parts] = re.compile(finder, flags(self._nocase))
        return len(self._finders[parts].findall(text))

    @cached_property
    def _backtracker(self) -> "Backtracker":
        from pyttcn.dsl.patterns.backtracking import Backtracker

        return Backtracker(self._whole, self._nocase)
