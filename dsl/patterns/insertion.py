"""References in a pattern (B.1.5.2, B.1.5.4), and the texts that take their place."""

import re
from typing import Literal, NamedTuple


class Reference(NamedTuple):
    name: str
    kind: Literal["pattern", "literal", "set"]
    r"""`{name}`, `{\name}` and `\N{name}`, in that order."""
    start: int
    end: int


_NAME = r"[A-Za-z]\w*(?:\.[A-Za-z]\w*|\[\w+\])*"
_TOKEN = re.compile(
    rf"""
      \\N\s*\{{\s*(?P<set>universal\ charstring|{_NAME})\s*\}}
    | \\q\s*\{{[^}}]*\}}
    | \\.
    | \{{\s*(?P<pattern>{_NAME})\s*\}}
    | \{{\s*\\\s*(?P<literal>{_NAME})\s*\}}
    | [\[\]]
    """,
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_SPECIAL = re.compile(r"[?*\\\[\]{}|()#+^-]|[\x00-\x1f\x7f]")


def references(text: str) -> list[Reference]:
    """The references in a pattern, from left to right."""
    found = []
    first_member: int | None = None  # Where the members of the open set begin.
    position = 0
    while token := _TOKEN.search(text, position):
        start, position = token.span()
        if token["set"]:
            found.append(Reference(token["set"], "set", start, position))
        elif first_member is not None:
            if token[0] == "]" and start > first_member:
                first_member = None
            elif token[0][0] == "{":  # B.1.5.1: in a set, braces are plain characters.
                position = start + 1
        elif token[0] == "[":
            first_member = position + text.startswith("^", position)
        elif token["pattern"]:
            found.append(Reference(token["pattern"], "pattern", start, position))
        elif token["literal"]:
            found.append(Reference(token["literal"], "literal", start, position))
    return found


def escape(value: str) -> str:
    """A pattern that matches exactly this string."""
    return _SPECIAL.sub(_escaped, value)


def _escaped(special: re.Match[str]) -> str:
    character = special[0]
    return f"\\{character}" if character.isprintable() else f"\\q{{0,0,0,{ord(character)}}}"


def character_set(ranges: list[tuple[str, str]]) -> str:
    r"""What stands for `\N{name}`, inside or outside a set, given the characters that it names.

    One character stays one, since it may be the bound of a range. Several are written as
    `\N{[a-z]}`, a form that only this package reads.
    """
    if len(ranges) == 1 and ranges[0][0] == ranges[0][1]:
        return escape(ranges[0][0])
    members = "".join(
        escape(low) if low == high else f"{escape(low)}-{escape(high)}"
        for low, high in ranges
        if low <= high
    )
    return f"\\N{{[{members}]}}" if members else "\\N{}"
