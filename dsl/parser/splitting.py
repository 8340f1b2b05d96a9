"""Cuts a file into its top-level definitions without parsing it.

A cut is made only where it is certain, so a chunk may hold several definitions. What is left over
is the frame: the modules' and groups' own text, with their imports and friends.
"""

import re
from typing import NamedTuple

_STARTERS = (
    "type const template function altstep testcase signature external modulepar control"
    " public private friend import group module"
)
_GAP = r"(?:\s++|//[^\n]*+|/\*.*?(?:\*/|\Z))*+"
_NEXT = rf"(?:(?={_GAP}((?:{_STARTERS.replace(' ', '|')})\b))|)"
_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_TEXT = rf"{_STRING}|//[^\n]*+|/\*.*?(?:\*/|\Z)|/"
_MARK = re.compile(rf'(?:[^{{}};"/]++|{_TEXT})*+(?:([{{}};]){_NEXT}|\Z)', re.DOTALL)
"""All up to a brace or a semicolon, and the word after that if it can start a definition."""
_OUTSIDE_BRACES = rf'[^{{}}"/]++|{_TEXT}'
_TO_BRACE = re.compile(
    rf"(?:{_OUTSIDE_BRACES}|\{{(?:{_OUTSIDE_BRACES}|\{{(?:{_OUTSIDE_BRACES})*+\}})*+\}})*+",
    re.DOTALL,
)
"""For the inside of a definition, where only the depth matters. It passes over shallow blocks."""
_FIRST = re.compile(f"(){_NEXT}", re.DOTALL)
_LITERAL_OR_COMMENT = re.compile(
    rf"//[^\n]*+|/\*.*?\*/|({_STRING}|'[^']*+'|#[^\n]*+|/\*.*)", re.DOTALL
)
_HOLDER = re.compile(rf"(?:public\b{_GAP})?(?:group|module)\b", re.DOTALL)
_OF_THE_FRAME = re.compile(
    # Each choice starts with a plain character, so that the search can skip to those.
    rf"i(?<!\wi)mport{_GAP}from\b|f(?<!\wf)riend{_GAP}module\b|g(?<!\wg)roup\b{_GAP}\w+{_GAP}\{{",
    re.DOTALL,
)
_JOINED_STRINGS = re.compile(rf'"{_GAP}(?:&{_GAP})?"', re.DOTALL)
_SPACES = bytes(e if bytes([e]).isalnum() or e == ord("_") else ord(" ") for e in range(256))
"""Splitting at these is several times faster than a search for words."""


class Chunk(NamedTuple):
    start: int
    end: int
    holder: int
    """How many braces of modules and groups come before it, which tells them apart."""


def chunks(text: str) -> list[Chunk]:
    found = []
    holders = depth = 0
    start: int | None = None
    is_heading = False
    each = _FIRST.match(text)
    while each and (mark := each[1]) is not None:
        end = None
        if depth == 0 and (mark == "}" or (mark == "{" and is_heading)):
            holders, is_heading, end = holders + 1, False, each.start(1)
        elif start is not None or depth or mark == "{":
            depth += (mark == "{") - (mark == "}")
        following = each.start(2) if depth == 0 and each[2] else None
        end = following if end is None else end
        if start is not None and end is not None:
            if not _OF_THE_FRAME.search(text, start, end):
                found.append(Chunk(start, end, holders - (end != following)))
            start = None
        if following is not None:
            is_heading = bool(_HOLDER.match(text, following))
            start = None if is_heading else following
        passed = _TO_BRACE.match(text, each.end()) if depth else None
        each = _MARK.match(text, (passed or each).end())
    if start is not None and not _OF_THE_FRAME.search(text, start):
        found.append(Chunk(start, len(text), holders))
    return found


def without(text: str, dropped: list[Chunk]) -> str:
    ends, starts = [0, *(each.end for each in dropped)], [each.start for each in dropped]
    return "".join(text[end:start] for end, start in zip(ends, [*starts, len(text)], strict=True))


def compacted(text: str) -> str:
    """Without its comments and its layout, so that texts which say the same are mostly equal."""
    if '\\"' in text:
        return text  # Where that string ends depends on the rest of the file.
    pieces = _LITERAL_OR_COMMENT.split(text)
    pieces[::2] = (" ".join(each.split()) for each in pieces[::2])
    return " ".join(filter(None, pieces))


def words(text: str) -> frozenset[str]:
    """Every name that a text may use. Patterns and attributes hold names too, so strings count."""
    joined, joints = _JOINED_STRINGS.subn("", text)
    spaced = (f"{text} {joined}" if joints else text).encode("ascii", "replace").translate(_SPACES)
    return frozenset(spaced.decode().split())
