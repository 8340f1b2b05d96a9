"""Confines a syntax error to the body that it is in. Every offset and line stays as it was."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.parser.tokens import STRAY, TOP_LEVEL_WORDS, Tokens, tokenize
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.source import Source

_HEADING = re.compile(
    r"\n[ \t]*(?:(?:function|testcase|altstep)[ \t]+\w+[ \t]*\("
    r"|(?:type|const|template|modulepar)[ \t(][^\n]*(?::=|\{))"
)
_ROUTINES = frozenset({"function", "altstep", "testcase", "control"})
_UNCLOSED = ('"', "/*", "'")


class Recovered(NamedTuple):
    text: str
    errors: list[Diagnostic]
    """Those that the text no longer has."""
    emptied: set[int]
    """Where the bodies start that were left out."""
    was_unclosed: bool


def recover(source: Source) -> Recovered:
    text, unclosed = without_unclosed(source)
    parsed = parse(Source(source.path, text))
    errors, emptied = [unclosed] if unclosed else [], set()
    for node in d.flattened([each for module in parsed.modules for each in module.definitions]):
        if isinstance(node, d.Broken) and (body := _body_in(text, node)):
            start, end = body
            if inside := within(parsed.diagnostics, source, start, end):
                errors += [e for e in inside if not (unclosed and e.place == unclosed.place)]
                emptied.add(start)
                text = text[: start + 1] + blank(text[start + 1 : end - 1]) + text[end - 1 :]
    return Recovered(text, errors, emptied, unclosed is not None)


def blank(text: str) -> str:
    return "\n".join(" " * len(each) for each in text.split("\n"))


def within(found: Iterable[Diagnostic], source: Source, start: int, end: int) -> list[Diagnostic]:
    first, last = source.place(start), source.place(end)
    return [each for each in found if first <= each.place < last]


def without_unclosed(source: Source) -> tuple[str, Diagnostic | None]:
    """One quote too few turns the rest of a file inside out. Take away the one that did it."""
    text = source.text
    kinds, texts, starts, _ = tokenize(text)
    if kinds[-2:-1] != [STRAY] or not texts[-2].startswith(('"', "/*")):
        return text, None
    at, what = starts[-2], "comment"
    if texts[-2][0] == '"':
        strings = (index for index, kind in enumerate(kinds) if kind == "STRING_TEXT")
        runaway = next((index for index in strings if _HEADING.search(texts[index])), -2)
        at, what = starts[runaway], "string"
    error = Diagnostic.at(source, at, at + 1, f"this {what} is never closed")
    return f"{text[:at]}${text[at + 1 :]}", error


def _body_in(text: str, broken: d.Broken) -> tuple[int, int] | None:
    tokens = tokenize(text[broken.start : broken.end])
    if not _ROUTINES.intersection(tokens.kinds[:2]) or "type" in tokens.kinds[:2]:
        return None
    depth = 0
    for at, kind in enumerate(tokens.kinds):
        depth += (kind == "(") - (kind == ")")
        if kind == "{" and depth == 0:
            end = end_of_body(tokens, at)
            return (broken.start + tokens.starts[at], broken.start + end) if end else None
    return None


def end_of_body(tokens: Tokens, opening: int) -> int | None:
    """The offset after the closing brace, unless something in between may reach beyond it."""
    kinds, depth = tokens.kinds, 0
    for at in range(opening, len(kinds) - 1):
        kind = kinds[at]
        if kind in TOP_LEVEL_WORDS and "." not in (kinds[at - 1], kinds[at + 1]):
            return None
        if kind == STRAY and tokens.texts[at].startswith(_UNCLOSED):
            return None
        depth += (kind == "{") - (kind == "}")
        if depth == 0:
            return tokens.ends[at]
    return None
