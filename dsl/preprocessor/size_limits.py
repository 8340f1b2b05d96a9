"""Bounds the text that a file, its includes and its macros may add up to."""

from pyttcn.dsl.preprocessor.tokens import Token
from pyttcn.dsl.text.limits import LARGEST_FILE, MOST_PREPROCESSED_TOKENS


class SizeLimit:
    def __init__(self) -> None:
        self.tokens = MOST_PREPROCESSED_TOKENS
        self._characters = LARGEST_FILE

    def spend(self, at: Token, tokens: int, characters: int) -> None:
        self.tokens -= tokens
        self._characters -= characters
        if self.tokens < 0 or self._characters < 0:
            raise at.error(
                "with its includes and macros, the file is too long: the limit is"
                f" {MOST_PREPROCESSED_TOKENS:,} tokens or {LARGEST_FILE >> 20} MiB"
            )
