"""Suggests the name that a misspelt one was meant to be."""

from collections.abc import Iterable

_LONGEST_MISSPELT = 200


def did_you_mean(name: str, candidates: Iterable[str]) -> str:
    from difflib import get_close_matches

    if len(name) > _LONGEST_MISSPELT:
        return ""
    by_lower = {each.lower(): each for each in candidates if each != name}
    close = get_close_matches(name.lower(), by_lower, 1, 0.7)
    return f"; did you mean {by_lower[close[0]]}?" if close else ""
