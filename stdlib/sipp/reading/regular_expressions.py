"""POSIX's extended regular expressions, with GNU's additions, as `ereg` takes them.

They work on bytes, `.` matches a line end, a backslash is no escape between brackets, and of
several matches at one place the longest wins.
"""

import re
from functools import lru_cache
from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sipp.reading.keywords import to_bytes

if TYPE_CHECKING:
    import regex

LONGEST = 4096
DEEPEST = 40
MOST_REPEATED = 50_000
"""The size of an expression with its counted repeats written out."""
MOST_SECONDS = 2.0

_TOKEN = re.compile(
    rb"\\.|\[\^?+\]?+(?:\[:[a-z]*:\]|\[[.=].[.=]\]|[^\]])*+\]|\{[0-9]*,?[0-9]*\}|.", re.DOTALL
)
_MEMBER = re.compile(rb"\[:([a-z]*):\]|\[[.=](.)[.=]\]|(.)(?:-(.))?", re.DOTALL)
_CLASSES = {
    b"alnum": b"0-9A-Za-z",
    b"alpha": b"A-Za-z",
    b"blank": rb" \t",
    b"cntrl": rb"\x00-\x1f\x7f",
    b"digit": b"0-9",
    b"graph": b"!-~",
    b"lower": b"a-z",
    b"print": b" -~",
    b"punct": rb"!-/:-@\x5b-`{-~",
    b"space": rb" \t-\r",
    b"upper": b"A-Z",
    b"xdigit": b"0-9A-Fa-f",
}
_ANCHORS = {
    b"^": rb"\A",
    b"$": rb"\Z",
    b"\\`": rb"\A",
    b"\\'": rb"\Z",
    b"\\<": rb"\m",
    b"\\>": rb"\M",
    b"\\b": rb"\b",
    b"\\B": rb"\B",
}


def search(expression: str, text: bytes) -> "regex.Match[bytes] | None":
    try:
        return compiled(expression).search(text, timeout=MOST_SECONDS)
    except TimeoutError:
        limit = f"the limit of {MOST_SECONDS:g} s"
        raise PluginError(f"the regular expression {expression} took over {limit}") from None


@lru_cache(maxsize=1024)
def compiled(expression: str) -> "regex.Pattern[bytes]":
    import regex

    try:
        if len(expression) > LONGEST:
            raise ValueError(f"it is longer than the limit of {LONGEST} characters")
        return regex.compile(_translated(to_bytes(expression)), regex.DOTALL | regex.POSIX)
    except (ValueError, regex.error) as error:
        why = str(error).partition(" at position")[0]
        raise PluginError(f"this is no regular expression: {why}") from None


class _Group:
    def __init__(self) -> None:
        self.done = b""
        self.size = 0
        self.atom = b""
        """What a repeat would apply to."""
        self.atom_size = 0
        self.repeats = 0

    def add(self, text: bytes, size: int = 1, *, is_atom: bool = True) -> None:
        self.done += self.atom + (b"" if is_atom else text)
        self.size += self.atom_size
        self.atom, self.atom_size, self.repeats = text if is_atom else b"", size, 0

    def repeat(self, mark: bytes) -> None:
        if not self.atom:
            raise ValueError(f"{mark.decode()} has nothing to repeat")
        # `a*?` is `(a*)?`: nothing is lazy or possessive.
        self.atom = b"(?:%s)%s" % (self.atom, mark) if self.repeats else self.atom + mark
        self.repeats += 1
        self.atom_size *= max([1 + (mark == b"+"), *map(int, re.findall(rb"[0-9]+", mark)[:1])])
        if self.size + self.atom_size > MOST_REPEATED or self.repeats > 4:
            raise ValueError(f"it repeats too much: the limit is {MOST_REPEATED:,} items")


def _translated(expression: bytes) -> bytes:
    groups = [_Group()]
    for token in _TOKEN.findall(expression):
        group = groups[-1]
        if token in (b"[", b"{", b"{}", b"\\"):
            raise ValueError(f"a {token[:1].decode()} is not finished")
        if token == b"(":
            groups.append(_Group())
            if len(groups) > DEEPEST:
                raise ValueError(f"its groups are nested deeper than the limit of {DEEPEST}")
        elif token == b")" and len(groups) > 1:
            groups.pop()
            groups[-1].add(b"(%s%s)" % (group.done, group.atom), group.size + group.atom_size + 1)
        elif token in b"*+?" or token.startswith(b"{"):
            group.repeat(token)
        elif token == b"|" or token in _ANCHORS:
            group.add(_ANCHORS.get(token, token), is_atom=False)
        else:
            group.add(_atom(token))
    if len(groups) > 1:
        raise ValueError("a ( is not closed")
    return groups[0].done + groups[0].atom


def _atom(token: bytes) -> bytes:
    if token == b"." or re.fullmatch(rb"\\[wWsS1-9]", token):
        return token
    if not token.startswith(b"["):
        return _escaped(token[-1:])
    negation = b"^" * token.startswith(b"[^")
    members = _MEMBER.findall(token[1 + len(negation) : -1])
    return b"[%s%s]" % (negation, b"".join(_member(*each) for each in members))


def _member(name: bytes, element: bytes, first: bytes, last: bytes) -> bytes:
    if element or first:
        return _escaped(element or first) + (b"-" + _escaped(last) if last else b"")
    if name not in _CLASSES:
        raise ValueError(f"there is no class [:{name.decode()}:]")
    return _CLASSES[name]


def _escaped(character: bytes) -> bytes:
    return b"\\x%02x" % character[0]
