"""Puts a syntax error into words."""

import re
import unicodedata
from collections.abc import Iterable

from pyttcn.dsl.grammar import loading
from pyttcn.dsl.parser.foreign_syntax import foreign_syntax
from pyttcn.dsl.parser.tokens import END, EXCESS, STRAY, TOP_LEVEL_WORDS, Tokens
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.fixes import Fix, replacing
from pyttcn.dsl.text.limits import MOST_TOKENS, TOO_DEEP
from pyttcn.dsl.text.source import Source

_CLOSERS = {"{": "}", "(": ")", "[": "]"}
_TYPOGRAPHIC = {
    **dict.fromkeys("\u201c\u201d\u201e\u201f\u00ab\u00bb\u2033", ("quote", '"')),
    **dict.fromkeys("\u2018\u2019\u201a\u2032\u00b4", ("quote", "'")),
    **dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", ("dash", "-")),
    "\u2026": ("ellipsis", "..."),
}
_SYNONYMS = {
    "a name": "Name NAME TypeIdentifier RoutineName SelectedName Declarator Target FieldName"
    " EnumerationItem SelectedItem",
    "an expression": "Expression Term Item Primary Argument Entry",
    "a type": "Type TypeName Member",
    "a string": "STRING_TEXT FreeText",
    "'{'": "Block RoutineBody",
    "a definition": "Definition DefinitionContent",
}
_IN_WORDS = {rule: words for words, rules in _SYNONYMS.items() for rule in rules.split()}
_MISTAKEN = {"=": "':=' assigns and '==' compares", "#": "only a .ttcnpp file is preprocessed"}


def syntax_error(
    source: Source, tokens: Tokens, first: int, at: int, expected: Iterable[str]
) -> Diagnostic:
    """The error for token `at`, in a construct that began at token `first`."""
    start, end = tokens.starts[at], tokens.ends[at]
    kind, text = tokens.kinds[at], tokens.texts[at]
    if kind != EXCESS and (foreign := foreign_syntax(source, tokens, at)):
        return foreign
    if kind == STRAY and text == "=":
        return Diagnostic.at(source, start, end, _stray(text))._replace(fixes=_equals(tokens, at))
    if kind == STRAY:
        return Diagnostic.at(source, start, start + 1, _stray(text))
    if kind == EXCESS:
        too_long = f"the file is too long: the limit is {MOST_TOKENS:,} tokens"
        return Diagnostic.at(
            source, start, end, f"this is {TOO_DEEP}" if at < MOST_TOKENS else too_long
        )
    wanted = list(dict.fromkeys(map(_in_words, expected)))
    found = "the end of the file" if kind == END else f"'{text[:40]}'"
    if kind in loading.compiled()["RESERVED"] and "a name" in wanted:
        found += ", which is a keyword"
    message = f"unexpected {found}".replace("unexpected the", "unexpected")
    if 0 < len(wanted) <= 4:
        message = f"expected {_one_of(wanted)}, but found {found}"
    opened = _left_open(tokens, first, at)
    if opened is not None and (kind in (END, ";", "}", ")", "]") or kind in TOP_LEVEL_WORDS):
        opener = tokens.kinds[opened]
        if f"'{_CLOSERS[opener]}'" in wanted:
            line = source.place(tokens.starts[opened]).line
            message += f": the '{opener}' on line {line} is still open"
    if kind == END and at > 0:
        start = end = tokens.ends[at - 1]
    return Diagnostic.at(source, start, end, message)


def _equals(tokens: Tokens, at: int) -> tuple[Fix, ...]:
    """In the condition of an `if` or a `while` it is meant to compare."""
    opened = _left_open(tokens, 0, at)
    compares = opened is not None and tokens.kinds[opened - 1] in ("if", "while")
    signs = ("==",) if compares else (":=", "==")
    return tuple(replacing(tokens.starts[at], tokens.ends[at], each) for each in signs)


def _stray(text: str) -> str:
    if text.startswith("/*"):
        return "this comment is never closed"
    if text[0] == '"':
        return "this string is never closed"
    if text == "'":
        return "a string in single quotes must end in 'B, 'H or 'O; text takes double quotes"
    if text in _TYPOGRAPHIC:
        what, plain = _TYPOGRAPHIC[text]
        return f"{text} is a typographic {what}, as word processors write them; use {plain}"
    if text in _MISTAKEN:
        return f"unexpected '{text}': {_MISTAKEN[text]}"
    if text.isascii() and text.isprintable():
        return f"unexpected character '{text}'"
    return f"unexpected character U+{ord(text):04X} {unicodedata.name(text, '')}".rstrip()


def _in_words(expected: str) -> str:
    if expected in _IN_WORDS:
        return _IN_WORDS[expected]
    if expected in loading.compiled()["LITERALS"]:
        return f"'{expected}'"
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", expected).lower()
    return f"{'an' if words[0] in 'aeiou' else 'a'} {words}"


def _one_of(choices: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))


def _left_open(tokens: Tokens, first: int, at: int) -> int | None:
    opened = []
    for index in range(first, at):
        if tokens.kinds[index] in _CLOSERS:
            opened.append(index)
        elif opened and tokens.kinds[index] in _CLOSERS.values():
            opened.pop()
    return opened[-1] if opened else None
