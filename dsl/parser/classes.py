"""Finds where a class ends. Classes are not supported, but a module may declare one."""

from typing import NamedTuple

from pyttcn.dsl.parser.tokens import END, Tokens


class Extent(NamedTuple):
    name: int
    following: int
    """The indices of its name and of the token after it."""


def class_at(tokens: Tokens, at: int) -> Extent | None:
    kinds, texts = tokens.kinds, tokens.texts
    at += texts[at] in ("public", "private", "friend")
    if texts[at] != "type":
        return None
    at += 1 + (texts[at + 1] == "external")
    if texts[at] != "class":
        return None
    at += 1
    while texts[at].startswith("@"):
        at += 1
    # `type class Name` may also be a synonym of a type that is called class.
    if kinds[at] != "WORD" or texts[at + 1] not in ("{", "extends", "runs", "mtc", "system"):
        return None
    following = _after_block(kinds, at)
    while following and texts[following] in ("finally", "with"):
        following = _after_block(kinds, following)
    return Extent(at, following + (kinds[following] == ";")) if following else None


def _after_block(kinds: list[str], at: int) -> int:
    """0 if it is not closed."""
    depth = 0
    while kinds[at] != END:
        depth += (kinds[at] == "{") - (kinds[at] == "}")
        at += 1
        if depth == 0 and kinds[at - 1] == "}":
            return at
    return 0
