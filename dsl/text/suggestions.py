"""Suggests the name that a misspelt one was meant to be."""

from collections.abc import Iterable

_LONGEST_MISSPELT = 200


def did_you_mean(name: str, candidates: Iterable[str]) -> str:
    found = closest(name, (each for each in candidates if each != name))
    return f"; did you mean {found}?" if found else ""


def closest(name: str, candidates: Iterable[str], cutoff: float = 0.7) -> str:
    from difflib import get_close_matches

    if len(name) > _LONGEST_MISSPELT:
        return ""
    by_lower = {each.lower(): each for each in candidates}
    close = get_close_matches(name.lower(), by_lower, 1, cutoff)
    return by_lower[close[0]] if close else ""
