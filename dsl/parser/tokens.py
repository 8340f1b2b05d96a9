"""Cuts source text into the tokens that the grammar names."""

import re
from contextlib import suppress
from functools import cache
from itertools import accumulate, islice, repeat
from operator import indexOf
from typing import NamedTuple

from pyttcn.dsl.grammar import loading
from pyttcn.dsl.text.limits import DEEPEST_NESTING, MOST_TOKENS

END = "END"
STRAY = "STRAY"
"""The kind of a character that starts no token."""
EXCESS = "EXCESS"
"""The kind of the token that passes a limit. Nothing after it is read."""
TOP_LEVEL_WORDS = frozenset(
    "module function altstep testcase type import group signature external modulepar control"
    " public private friend".split()
)
"""Those that start a definition which cannot stand inside a body."""
_NESTING = {**dict.fromkeys("{([", 1), **dict.fromkeys("})]", -1)}


class Tokens(NamedTuple):
    """Parallel lists, closed by a token of the kind END."""

    kinds: list[str]
    texts: list[str]
    starts: list[int]
    ends: list[int]


@cache
def _token_pattern(backslash_escapes: bool) -> re.Pattern[str]:
    compiled = loading.compiled()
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
    literals = loading.compiled()["LITERALS"]
    kinds, texts, starts, ends = tokens = Tokens([], [], [], [])
    for found in islice(_token_pattern(backslash_escapes).finditer(text), MOST_TOKENS + 1):
        kind = found.lastgroup or STRAY
        spelling = found[kind]
        kinds.append(spelling if spelling in literals else kind)
        texts.append(spelling)
        starts.append(found.start(kind))
        ends.append(found.end())
        if kind == END:
            break
    last = len(kinds) - 1
    with suppress(ValueError):
        last = indexOf(accumulate(map(_NESTING.get, kinds, repeat(0))), DEEPEST_NESTING + 1)
    if kinds[last] != END:
        kinds[last:], texts[last + 1 :] = [EXCESS, END], [""]
        starts[last + 1 :] = ends[last + 1 :] = [len(text)]
    return tokens
