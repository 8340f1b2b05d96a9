"""Bounds what includes, macros and references to parameters can make of a short configuration."""

from typing import Any

from pyttcn.dsl.text.limits import LARGEST_FILE
from pyttcn.interpreter.configuration.tokens import MOST_TOKENS, Token
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values.matcher import Matcher

_MOST_ELEMENTS = 1_000_000
_CHARACTERS_AN_ELEMENT = 8


class TextLimit:
    def __init__(self) -> None:
        self._tokens, self._characters = MOST_TOKENS, LARGEST_FILE

    @property
    def is_spent(self) -> bool:
        return self._tokens < 0 or self._characters < 0

    def spend(self, at: Token, tokens: int, characters: int) -> None:
        self._tokens -= tokens
        self._characters -= characters
        if self.is_spent:
            raise at.error(
                "with its includes and macros, the configuration is too long: the limit is"
                f" {MOST_TOKENS:,} tokens or {LARGEST_FILE >> 20} MiB"
            )


class ValueLimit:
    """For elements that are not written out: those copied, and those that an index skips."""

    def __init__(self) -> None:
        self._elements = _MOST_ELEMENTS
        self._indices = 0

    @property
    def is_spent(self) -> bool:
        return self._elements < 0

    def spend(self, elements: int) -> None:
        self._elements -= elements
        if self.is_spent:
            limit = f"the limit is {_MOST_ELEMENTS:,} elements"
            raise RunError(f"references and indices make the values too large: {limit}")

    def spend_on_index(self, position: int) -> None:
        """A list that is filled in order costs nothing."""
        self._indices += 1
        if position > self._indices:
            self.spend(position)

    def spend_on(self, value: Any) -> None:
        """A part counts wherever it stands, even if it is shared."""
        pending = [value]
        while pending:
            part = pending.pop()
            part = vars(part) if isinstance(part, Matcher) else part
            if isinstance(part, list | dict):
                self.spend(len(part))
                pending += part.values() if isinstance(part, dict) else part
            elif isinstance(part, str | bytes):
                self.spend(len(part) // _CHARACTERS_AN_ELEMENT)
