"""The names of parameters and fields, which tell whether a value given by position is secret.

They are read from the text alone, since the program may not check.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from pyttcn.interpreter.masking.tokens import tokens_of

_HEADER = re.compile(
    r"""(?: (?:function|altstep|testcase|signature) \s+ (?:@\w+\s+)*+
          | template \s*+ (?:\(\s*\w+\s*\)\s*+)? (?:@\w+\s+)*+ [\w.]++ \s+
          | type \s+ (?:record|set|union) \s+
        ) (?P<name>\w++) \s*+ (?=[({])
      | type \s+ (?:(?P<is_list>record|set) \s*+ (?:length\s*\([^()]*\)\s*)? of \s+)?
        (?:\w+\.)? (?P<base>\w++) \s+ (?P<derived>\w++)""",
    re.VERBOSE,
)
_NOT_NAMES = ("optional", "length")
_LONGEST_HEADER = 2000
"""In tokens."""
_MOST_NAMESAKES = 20
_LONGEST_MISSPELT = 60
_MOST_MISSPELT = 50
_MOST_ALIASES = 20


class Member(NamedTuple):
    """A formal parameter, a field, or with no name every element of a list."""

    name: str
    type: str


class Signatures:
    def __init__(self, texts: Iterable[str]) -> None:
        self._headers: dict[str, list[tuple[str, re.Match[str]]]] = {}
        self._members: dict[str, list[list[Member]]] = {}
        self._meant: dict[str, str] = {}
        for text in texts:
            for found in _headers(text):
                name = found["name"] or found["derived"]
                self._headers.setdefault(name, []).append((text, found))

    def __contains__(self, name: str) -> bool:
        return name in self._headers

    def meant_by(self, name: str) -> str:
        """A misspelt routine is still given its password."""
        if name in self._headers or "_" not in name or len(name) > _LONGEST_MISSPELT:
            return name
        if name not in self._meant and len(self._meant) < _MOST_MISSPELT:
            from difflib import get_close_matches

            self._meant[name] = [*get_close_matches(name, self._headers, 1, 0.8), name][0]
        return self._meant.get(name, name)

    def at(self, name: str, key: int | str) -> list[Member]:
        """The member at that position or of that name, in each definition of the name."""
        found = []
        for members in self._members_of(name, 0):
            if members and not members[0].name:
                found.append(members[0])
            elif isinstance(key, str):
                found += [each for each in members if each.name == key]
            else:
                found += members[key : key + 1]
        return found

    def _members_of(self, name: str, depth: int) -> list[list[Member]]:
        if name not in self._members:
            found = self._members[name] = []
            for text, header in self._headers.get(name, [])[:_MOST_NAMESAKES]:
                if header["name"]:
                    found.append(_listed(text, header.end()))
                elif header["is_list"]:
                    found.append([Member("", header["base"])])
                elif depth < _MOST_ALIASES and header["base"] != name:
                    found += list(self._members_of(header["base"], depth + 1))
            del found[_MOST_NAMESAKES:]
        return self._members[name]


@lru_cache(512)
def _headers(text: str) -> list[re.Match[str]]:
    return list(_HEADER.finditer(text))


def _listed(text: str, start: int) -> list[Member]:
    """Of the brackets that open there."""
    members: list[Member] = []
    words, depth, is_default = ["", ""], 0, False
    for token in islice(tokens_of(text, "//", start), _LONGEST_HEADER):
        depth += (token.text in "({[") - (token.text in ")}]")
        if depth == 0 or (depth == 1 and token.text == ","):
            members.append(Member(words[-1] or "?", words[-2]))
            words, is_default = ["", ""], False
        if depth == 0 or token.text in (";", "function", "type"):
            break
        is_default |= depth == 1 and token.text == ":="
        if depth == 1 and token.kind == "word" and not is_default and token.text not in _NOT_NAMES:
            words.append(token.text)
    return members
