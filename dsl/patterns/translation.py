"""Writes a pattern as a Python regular expression."""

import re
from collections.abc import Iterable

from pyttcn.dsl.patterns.syntax import Boundary, Characters, Group, Part, Repetition, Search

# Table B.1: a graphical character with white space before or after it.
_SPACE, _GRAPHICAL = r"[\t-\r ]", r"[^\x00- \x7f]"
_BOUNDARY = f"(?:(?<={_SPACE})(?={_GRAPHICAL})|(?<={_GRAPHICAL})(?={_SPACE}))"


def translate(whole: Group) -> str:
    """A regular expression for `fullmatch`, with the same groups as the pattern."""
    return "|".join(map(sequence, whole.alternatives))


def flags(nocase: bool) -> re.RegexFlag:
    return re.DOTALL | re.IGNORECASE if nocase else re.DOTALL


def sequence(parts: Iterable[Part]) -> str:
    return "".join(map(_part, parts))


def _part(part: Part) -> str:
    if isinstance(part, Characters):
        return _characters(part)
    if isinstance(part, Group):
        return f"({translate(part)})"
    if isinstance(part, Boundary):
        return _BOUNDARY
    if isinstance(part, Search):
        return f"(?>.*?{sequence(part.parts)})"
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
