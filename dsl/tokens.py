"""Cuts source text into the tokens that the grammar names."""

import re
from functools import cache
from typing import NamedTuple

from pyttcn.dsl import grammar

END = "END"
STRAY = "STRAY"
"""The kind of a character that starts no token."""


class Tokens(NamedTuple):
    """Parallel lists, closed by a token of the kind END."""

    kinds: list[str]
    texts: list[str]
    starts: list[int]
    ends: list[int]


@cache
def _token_pattern(backslash_escapes: bool) -> re.Pattern[str]:
    compiled = grammar.compiled()
    patterns = dict(compiled["TOKEN_PATTERNS"])
    if not backslash_escapes:
        patterns["STRING_TEXT"] = r'"(?:[^"]++|"")*+"'
    symbols = [each for each in compiled["LITERALS"] if not each[-1].isalnum()]
    symbols.sort(key=lambda each: (-len(each), each))
    # An unclosed comment or string takes the rest of the text, so that it is searched only once.
    patterns["SYMBOL"] = r"(?!/\*)(?:" + "|".join(map(re.escape, symbols)) + r")|@\w+"
    patterns[END] = r"\Z"
    patterns[STRAY] = r'(?:/\*|")[\s\S]*|[\s\S]'
    choices = "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in patterns.items())
    return re.compile(rf"(?:\s++|{compiled['COMMENT_PATTERN']})*+(?:{choices})")


def tokenize(text: str, *, backslash_escapes: bool = True) -> Tokens:
    literals = grammar.compiled()["LITERALS"]
    kinds, texts, starts, ends = tokens = Tokens([], [], [], [])
    for found in _token_pattern(backslash_escapes).finditer(text):
        kind = found.lastgroup or STRAY
        spelling = found[kind]
        kinds.append(spelling if spelling in literals else kind)
        texts.append(spelling)
        starts.append(found.start(kind))
        ends.append(found.end())
        if kind == END:
            break
    return tokens
