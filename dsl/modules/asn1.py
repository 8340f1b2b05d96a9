"""Finds the names that an ASN.1 module assigns (ITU-T X.680). What they stand for is not read.

    Cause ::= CHOICE { ... }            type record Cause {}
    id-Cause INTEGER ::= 4              external const integer id_Cause

Imports then work as they do for any module, and the checker refuses each use of such a name.
"""

import re

from pyttcn.dsl.schemas.names import KEYWORDS
from pyttcn.dsl.text.source import Source

_TOKEN = re.compile(
    r"""--.*?(?:--|$)|/\*[\s\S]*?(?:\*/|\Z)|(::=|\w+(?:-\w+)*|"[^"]*"?|'[^']*'\w|[:;&{}()\[\]])""",
    re.MULTILINE | re.ASCII,
)
_NESTING = {**dict.fromkeys("{([", 1), **dict.fromkeys("})]", -1)}
_ASSIGNS = "::="
_LONGEST_TYPE = 4
"""In words, as in `name SEQUENCE OF OCTET STRING ::=`."""


def stand_in(path: str, text: str) -> Source:
    """The text of a TTCN-3 module for each ASN.1 module of the file."""
    modules: dict[str, dict[str, None]] = {}
    names: dict[str, None] = {}
    words: list[str] = []
    depth, start = 0, 0
    for token in filter(None, _TOKEN.findall(text)):
        is_outside = depth == 0
        depth = max(0, depth + _NESTING.get(token, 0))
        if not is_outside:
            continue
        if token == "DEFINITIONS" and (name := _last_word(words[start:])):
            names = modules.setdefault(_in_ttcn(name), {})
        elif token == _ASSIGNS and (name := _assigned(words[start:][-2 * _LONGEST_TYPE :])):
            names[_in_ttcn(name)] = None
        elif token == "BEGIN":
            names.clear()
        if token in ("DEFINITIONS", "BEGIN", "END", ";", _ASSIGNS):
            start = len(words)
        words.append(token)
    return Source(path, "".join(_module(*each) for each in modules.items()))


def _last_word(words: list[str]) -> str | None:
    return next((each for each in reversed(words) if each[0].isalpha()), None)


def _assigned(words: list[str]) -> str | None:
    """The name that the words before a `::=` assign. They begin with the end of the one before."""
    for at in range(len(words) - 2, -1, -1):
        # A value's name is in lower case, and so is a value that an earlier one was given.
        if words[at][0].islower() and (at == 0 or words[at - 1] not in (_ASSIGNS, ":", "&", "OF")):
            is_type = all(each.isupper() for each in words[at + 1 : -1] if each[0].isalpha())
            return words[at] if is_type else _last_word(words)
    return _last_word(words)


def _in_ttcn(name: str) -> str:
    name = name.replace("-", "_")
    return f"{name}_" if name in KEYWORDS else name


def _module(name: str, names: dict[str, None]) -> str:
    lines = (
        f"external const integer {each};" if each[0].islower() else f"type record {each} {{}}"
        for each in names
    )
    return "\n".join([f"module {name} {{", *lines, "}\n"])
