"""Writes TTCN-3 in the formatter's layout. Text from a capture only ever becomes a literal."""

import re
from itertools import groupby

WIDTH = 100
_ROOM = WIDTH - 2
"""A statement may be indented once more, in a loop."""
_LONGEST_PIECE = 70


def literal(text: str) -> str:
    """An expression for any text. What cannot stand between quotes is given by its number."""
    pieces = []
    for is_plain, run in groupby(text, lambda each: each.isprintable() and each != "\\"):
        if is_plain:
            pieces.append('"' + "".join(run).replace('"', '""') + '"')
        else:
            pieces += (f"int2{'char' if ord(e) < 128 else 'unichar'}({ord(e)})" for e in run)
    return " & ".join(pieces) or '""'


def text_pieces(text: str) -> list[str]:
    """Short expressions to join with `&`. They may name c_crlf."""
    pieces = []
    for line, end in re.findall(r"(?s)(.+?|)(\r\n|\Z)", text):
        parts = [
            literal(line[at : at + _LONGEST_PIECE]) for at in range(0, len(line), _LONGEST_PIECE)
        ]
        if end:
            parts[-1:] = [" & ".join([*parts[-1:], "c_crlf"])]
        pieces += parts
    return pieces or ['""']


def call(name: str, *arguments: str, before: str = "") -> list[str]:
    """The lines of a statement in a test case. An argument may hold line breaks."""
    start, given = f"  {before}{name}(", [each for each in arguments if each]
    whole = f"{start}{', '.join(given)});"
    if len(whole) <= _ROOM and "\n" not in whole:
        return [whole]
    lines, may_join = [start], False
    for each in given:
        is_one_line = "\n" not in each
        if may_join and is_one_line and len(f"{lines[-1]} {each});") <= _ROOM:
            lines[-1] += f" {each},"
        else:
            lines += (f"    {line}" for line in f"{each},".split("\n"))
        may_join = is_one_line
    return [*lines[:-1], f"{lines[-1][:-1]});"]


def commented(text: str) -> str:
    """Text that is safe after `//`."""
    return "".join(each if each.isprintable() and each != "\\" else "?" for each in text)
