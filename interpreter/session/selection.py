"""Which test cases, and which rows of their tables, the patterns of `-k` choose."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

from pyttcn.interpreter.runtime.program import Routine


def is_chosen(name: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(form, pattern) for form in _forms(name) for pattern in patterns)


def chosen(routines: Sequence[Routine], patterns: Sequence[str]) -> list[Routine]:
    wanted = {id(each) for pattern in patterns for each in matching(routines, pattern)}
    return [each for each in routines if id(each) in wanted]


def matching(routines: Sequence[Routine], pattern: str) -> list[Routine]:
    """A row's own name comes before a glob, since the number `*21#` has a star in it."""
    rows = [each for each in routines if each.row]
    return (
        [each for each in routines if is_chosen(each.name, [pattern])]
        or [each for each in rows if pattern in _forms(each.title)]
        or [each for each in rows if is_chosen(each.title, [pattern])]
    )


def within_reach(testcases: Sequence[Routine], patterns: Sequence[str]) -> list[Routine]:
    """Those of which a row might be chosen. The tables of the others need not be read."""
    names = set()
    for pattern in patterns or ["*"]:
        head = pattern.partition("(")[0]
        start = re.split(r"[*?\[]", head)[0]
        by_name = {each.name for each in testcases if is_chosen(each.name, [head])}
        if not by_name and start != head:
            by_name = {e.name for e in testcases if is_chosen(e.name, [f"{start}*"])}
        names |= by_name
    return [each for each in testcases if each.name in names]


def named(testcases: Sequence[Routine], patterns: Sequence[str]) -> list[Routine]:
    """Those that a pattern spells out."""
    heads = {each.partition("(")[0] for each in patterns}
    return [each for each in testcases if heads.intersection(_forms(each.name))]


def _forms(name: str) -> tuple[str, str]:
    return name, name.partition(".")[2]
