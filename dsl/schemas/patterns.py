"""From XML Schema's regular expressions to TTCN-3's patterns (clause 6.1.4).

    [a-f]{2}(-\\d+)?        [a-f]#(2)(-[0-9]+)#(0,1)

A class such as \\w has hundreds of ranges. Beyond ASCII the pattern then allows every character,
and the expression itself goes to the codec as well.
"""

import re
import string
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from elementpath.regex import translate_pattern

from pyttcn.dsl.schemas import limits

_ATOM = re.compile(
    r"(?P<count>\{[0-9,]+\})|(?P<set>\.|\\[pP]\{[^}]*\}|\\[sSiIcCdDwW]"
    r"|\[(?:\\.|[^\]\\])*+\]+)|\\?.",
    re.DOTALL,
)
_OPERATORS = {"(": "(", ")": ")", "|": "|", "+": "+", "*": "#(0,)", "?": "#(0,1)"}
_ESCAPES = {"\\n": "\n", "\\r": "\r", "\\t": "\t"}
_PLAIN = string.ascii_letters + string.digits + " !$%&',./:;<=>@_`~"
_ASCII = [9, 10, 13, *range(32, 128)]
_BEYOND_ASCII = re.compile(r"[^\0-\x7f]|\\[pPiIcCwW]")
_DEEPEST = 20
_MOST_SETS = 100


class Pattern(NamedTuple):
    text: str
    is_exact: bool


def translated(expression: str) -> Pattern | None:
    """None if it is too large for a pattern."""
    pieces, is_exact, depth, position = [], True, 0, 0
    if len(expression) > limits.LONGEST_PATTERN or expression.count("[") > _MOST_SETS:
        return None
    while found := _ATOM.match(expression, position):
        atom = found[0]
        if found["set"]:
            # Each subtraction has a bracket of its own to close.
            while atom.endswith("]]") and _opened(atom[:-1]) <= 0:
                atom = atom[:-1]
            pieces.append(_set(atom))
            is_exact &= not _BEYOND_ASCII.search(atom)
        elif found["count"]:
            if re.search("[0-9]{7}", atom):
                return None
            pieces.append(f"#({atom[1:-1]})")
        else:
            pieces.append(_OPERATORS.get(atom) or _character(_ESCAPES.get(atom, atom[-1]), "-^"))
        depth += (atom == "(") - (atom == ")")
        if depth > _DEEPEST or not pieces[-1]:
            return None
        position += len(atom)
    return Pattern("".join(pieces), is_exact)


def _opened(text: str) -> int:
    bare = re.sub(r"\\.", "", text)
    return bare.count("[") - bare.count("]")


@lru_cache(maxsize=256)
def _set(expression: str) -> str:
    bracketed = f"[{expression}]" if expression.startswith("\\") else expression
    allows = re.compile(
        translate_pattern(bracketed, back_references=False, lazy_quantifiers=False, anchors=False)
    ).match
    is_open = bool(_BEYOND_ASCII.search(expression) or allows("\xe9"))
    listed = [each for each in _ASCII if bool(allows(chr(each))) != is_open]
    if not listed:
        return "?" if is_open else ""
    ranges = []
    for _, run in groupby(enumerate(listed), lambda each: each[1] - each[0]):
        members = [_character(chr(code), "") for _, code in run]
        ranges.append("".join(members) if len(members) < 3 else f"{members[0]}-{members[-1]}")
    return f"[{'^' * is_open}{''.join(ranges)}]"


def _character(character: str, also_plain: str) -> str:
    if character in _PLAIN + also_plain:
        return character
    if character in "#()*+-?[]^|":
        return f"\\{character}"
    return "\\q{{{},{},{},{}}}".format(*ord(character).to_bytes(4))


def expression_for(texts: list[str]) -> str:
    """The regular expression of XML Schema that matches just these."""
    return "|".join(re.sub(r"([\\|.?*+(){}\[\]^-])", r"\\\1", each) for each in texts)
