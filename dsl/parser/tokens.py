"""Cuts source text into the tokens that the grammar names."""

import re
from contextlib import suppress
from functools import cache
from itertools import accumulate, repeat
from operator import indexOf
from sys import intern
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
def _choices(backslash_escapes: bool) -> dict[str, str]:
    """The pattern of each kind of token, in the order in which they are tried."""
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
    return patterns


@cache
def _patterns(backslash_escapes: bool) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """One finds a gap and the token after it, and the other tells a token's kind."""
    choices, comment = _choices(backslash_escapes), loading.compiled()["COMMENT_PATTERN"]
    return (
        re.compile(rf"(\s*+(?:(?:{comment})\s*+)*+)({'|'.join(choices.values())})"),
        re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in choices.items())),
    )


def tokenize(text: str, *, backslash_escapes: bool = True) -> Tokens:
    """No Python code runs for each token, but only for each spelling."""
    cutter, classifier = _patterns(backslash_escapes)
    # Three pieces a token: the nothing between two matches, the gap and the spelling.
    pieces = cutter.split(text, MOST_TOKENS + 1)
    if pieces[-5:-4] == [""]:
        del pieces[-3:]  # After a gap, the end matches twice.
    del pieces[::3]
    offsets = list(accumulate(map(len, pieces)))
    # One string for each spelling saves memory, and makes the checker's look-ups quicker.
    texts, starts, ends = list(map(intern, pieces[1::2])), offsets[::2], offsets[1::2]
    literals = loading.compiled()["LITERALS"]
    kind_of = {e: e if e in literals else _kind(classifier, e) for e in set(texts)}
    kinds = list(map(kind_of.__getitem__, texts))
    tokens = Tokens(kinds, texts, starts, ends)
    last = len(kinds) - 1
    with suppress(ValueError):
        last = indexOf(accumulate(map(_NESTING.get, kinds, repeat(0))), DEEPEST_NESTING + 1)
    if kinds[last] != END:
        kinds[last:], texts[last + 1 :] = [EXCESS, END], [""]
        starts[last + 1 :] = ends[last + 1 :] = [len(text)]
    return tokens


def _kind(classifier: re.Pattern[str], spelling: str) -> str:
    found = classifier.match(spelling)
    return intern((found and found.lastgroup) or STRAY)
