"""The changes of blanks that turn one text into another with the same tokens and comments."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pyttcn.dsl.editing.formatting.elements import BLANKS, Element, Span


class Edit(NamedTuple):
    """Blanks in the place of blanks. Only at the end of the text does it touch a line end."""

    start: int
    end: int
    text: str


def edits_to(text: str, elements: list[Element], wanted: Iterable[tuple[str, str]]) -> list[Edit]:
    """`wanted` has, for each element of the text, the blanks before it on its line and its text."""
    return [e for e in _edits(text, elements, wanted) if text[e.start : e.end] != e.text]


def _edits(text: str, elements: list[Element], wanted: Iterable[tuple[str, str]]) -> Iterator[Edit]:
    at = 0
    for each, (before, spelling) in zip(elements, wanted, strict=True):
        blanks_start = each.start - len(each.before)
        for blanks in re.finditer(r"[^\n]+", text[at:blanks_start]) if each.is_first else ():
            # A form feed on a line of its own is a page break.
            yield Edit(at + blanks.start(), at + blanks.end(), "\f" if blanks[0] == "\f" else "")
        if before != each.before:
            yield Edit(blanks_start, each.start, before)
        if spelling != each.text:
            yield from _comment_edits(each, spelling)
        at = each.end
    yield Edit(at, len(text), "\n" if elements else "")


def _comment_edits(comment: Element, wanted: str) -> Iterator[Edit]:
    at = comment.start
    for old, new in zip(comment.text.split("\n"), wanted.split("\n"), strict=True):
        yield Edit(
            at, at + len(old) - len(old.lstrip(BLANKS)), new[: len(new) - len(new.lstrip(BLANKS))]
        )
        if new:
            yield Edit(at + len(old.rstrip(BLANKS)), at + len(old), "")
        at += len(old) + 1


def applied(text: str, edits: Iterable[Edit]) -> str:
    parts, at = [], 0
    for each in edits:
        parts += [text[at : each.start], each.text]
        at = each.end
    return "".join([*parts, text[at:]])


def shifted(spans: Sequence[Span], edits: Sequence[Edit]) -> list[Span]:
    """Where spans that no edit touches have gone."""
    found, shift, index = [], 0, 0
    for start, end in spans:
        while index < len(edits) and (edit := edits[index]).end <= start:
            shift, index = shift + len(edit.text) - (edit.end - edit.start), index + 1
        found.append((start + shift, end + shift))
    return found
