"""Writes a pattern as a Python regular expression, in forms that spare it from backtracking."""

import re
from functools import lru_cache

from pyttcn.dsl.patterns.syntax import (
    ANY_CHARACTER,
    ANY_STRING,
    Boundary,
    Characters,
    Group,
    Part,
    Repetition,
    parse,
)

# Table B.1: a graphical character with white space before or after it.
_SPACE, _GRAPHICAL = r"[\t-\r ]", r"[^\x00- \x7f]"
_BOUNDARY = f"(?:(?<={_SPACE})(?={_GRAPHICAL})|(?<={_GRAPHICAL})(?={_SPACE}))"


def translate(text: str) -> str:
    """A regular expression for `fullmatch` with `DOTALL`, with the same groups as the pattern."""
    return _alternatives(parse(text))


@lru_cache(maxsize=1024)
def compile_pattern(text: str, nocase: bool) -> re.Pattern[str]:
    return re.compile(translate(text), re.DOTALL | re.IGNORECASE if nocase else re.DOTALL)


def _alternatives(alternatives: list[list[Part]]) -> str:
    return "|".join(map(_sequence, alternatives))


def _sequence(parts: list[Part]) -> str:
    runs: list[list[Part]] = [[]]  # What stands before, between and after the stars.
    for part in map(_simplified, parts):
        if isinstance(part, Repetition) and part.part == ANY_CHARACTER and part.most is None:
            if part.least:
                runs[-1].append(Repetition(ANY_CHARACTER, part.least, part.least))
            runs.append([])
        else:
            runs[-1].append(part)
    pieces = [_run(runs[0])]
    for run in filter(None, runs[1:-1]):
        # Between two stars the first occurrence is as good as any, so no other is tried.
        shortest = _shortest(run)
        pieces.append(f".*{_run(run)}" if shortest is None else f"(?>.*?{_run(shortest)})")
    if len(runs) > 1:
        pieces.append(f".*{_run(runs[-1])}")
    return "".join(pieces)


def _shortest(run: list[Part]) -> list[Part] | None:
    """A run of one fixed width that serves as well between two stars, if there is one."""
    fixed: list[Part] = []
    for index, part in enumerate(run):
        if isinstance(part, Characters | Boundary):
            fixed.append(part)
        elif (
            isinstance(part, Repetition)
            and isinstance(part.part, Characters)
            # At either end, the star takes what is above the least count.
            and (part.least == part.most or index in (0, len(run) - 1))
        ):
            fixed.append(Repetition(part.part, part.least, part.least))
        else:
            return None
    return fixed


def _simplified(part: Part) -> Part:
    """Undo a repetition of what is already repeated without limit, such as `*+` or `(a+)+`."""
    if not isinstance(part, Repetition) or part.most == 0:
        return part
    inner = _simplified(part.part)
    if inner == ANY_STRING:
        return inner
    if part.least <= 1 and _absorbs_itself(inner):
        return inner if part.least else Repetition(inner, 0, 1)
    return Repetition(inner, part.least, part.most)


def _absorbs_itself(part: Part) -> bool:
    """Whether two matches in a row are always one match too."""
    if isinstance(part, Group) and len(part.alternatives) == 1:
        parts = part.alternatives[0]
        if len(parts) == 1:
            return _absorbs_itself(parts[0])
        return ANY_STRING in parts
    return isinstance(part, Repetition) and part.most is None


def _run(parts: list[Part]) -> str:
    return "".join(map(_part, parts))


def _part(part: Part) -> str:
    if isinstance(part, Characters):
        return _characters(part)
    if isinstance(part, Group):
        return f"({_alternatives(part.alternatives)})"
    if isinstance(part, Boundary):
        return _BOUNDARY
    inner = _part(part.part)
    if isinstance(part.part, Repetition):
        inner = f"(?:{inner})"
    return f"{inner}{{{part.least},{'' if part.most is None else part.most}}}"


def _characters(characters: Characters) -> str:
    ranges, negated = characters
    if not ranges:
        return "." if negated else r"[^\s\S]"
    members = "".join(
        re.escape(chr(low)) + (f"-{re.escape(chr(high))}" if high > low else "")
        for low, high in ranges
    )
    if negated:
        return f"[^{members}]"
    return members if len(ranges) == 1 and ranges[0][0] == ranges[0][1] else f"[{members}]"
