"""Takes the secrets out of a diagnostic: out of its message, and out of the line that it quotes.

In the line, each character of a secret becomes `*`, so that the column and the caret still hold.
"""

import os
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from itertools import accumulate, islice

from pyttcn.dsl.modules.libraries import library_folders
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.reading import read_text
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.masking.configurations import Declared, secrets_in_configuration
from pyttcn.interpreter.masking.remembered import secrets_in
from pyttcn.interpreter.masking.signatures import Signatures
from pyttcn.interpreter.masking.tokens import (
    KEY,
    PASSWORD,
    POSSIBLE,
    Span,
    content,
    tokens_of,
    without_credentials,
)
from pyttcn.interpreter.masking.values import MASK, SecretValues

_ORDINARY_WORD = re.compile(
    r"(?is).{0,3}|pass|password|secret|test|none|empty|wrong|right|other|(in)?(valid|correct)"
)
"""Passwords that the words of a message could be mistaken for."""
_RANDOM_LOOKING = re.compile(r"(?=\S*\d)\S{6,}|[A-Fa-f]{8,}")
_MOST_TOKENS = 1_000_000
_QUOTED_OF_A_TOKEN = 40
"""A syntax error shows this many characters of the token that it found."""


class Text:
    """A file's text, and the secrets in it."""

    def __init__(self, text: str, spans: Iterable[Span]) -> None:
        self.text = text
        self._spans = sorted(each for each in spans if each.start < each.end)

    @cached_property
    def _line_starts(self) -> list[int]:
        return list(accumulate((len(each) + 1 for each in self.text.split("\n")), initial=0))

    @cached_property
    def _furthest_ends(self) -> list[int]:
        return list(accumulate((each.end for each in self._spans), max))

    def bounds(self, line: int) -> tuple[int, int]:
        starts = self._line_starts
        return (starts[line - 1], starts[line] - 1) if 0 < line < len(starts) else (0, 0)

    def between(self, start: int, end: int) -> list[Span]:
        first = bisect_right(self._furthest_ends, start)
        last = bisect_right(self._spans, (end,))
        return [each for each in self._spans[first:last] if each.end > start]

    def columns(self, line: int) -> list[tuple[int, int]]:
        """Where a line is secret: ranges from 0, in order, that neither touch nor overlap."""
        start, end = self.bounds(line)
        merged: list[tuple[int, int]] = []
        for span in self.between(start, end):
            first, last = max(span.start, start) - start, min(span.end, end) - start
            if merged and first <= merged[-1][1]:
                first, last = merged[-1][0], max(last, merged.pop()[1])
            merged.append((first, last))
        return merged

    @cached_property
    def values(self) -> set[str]:
        """Those that are secret wherever they show. A `key` is often an ordinary word."""
        found = ((self.text[e.start : e.end], e.certainty) for e in self._spans)
        return {
            value
            for value, certainty in found
            if certainty == PASSWORD or (certainty == KEY and _RANDOM_LOOKING.fullmatch(value))
        }


class Literals:
    """Masks values as a source spells them. An ordinary word is masked only between quotes."""

    def __init__(self, literals: Iterable[str | bytes]) -> None:
        self._words: set[str] = set()
        others: set[str | bytes] = set()
        for each in literals:
            if isinstance(each, bytes):
                others.add(each)
            elif _ORDINARY_WORD.fullmatch(each):
                self._words.add(each)
            else:
                others |= {each, re.sub(r'\\(["\\])|"(")', r"\1\2", each)}
        self._words.discard("")
        self._values = SecretValues(others)

    def text(self, text: str) -> str:
        if self._words:
            text = re.sub(r'(?<=")[^"]{1,9}(?=")', self._word, text)
        return without_credentials(self._values.text(text), MASK)

    def _word(self, found: re.Match[str]) -> str:
        return MASK if found[0] in self._words else found[0]


def masked_in_scripts(found: Sequence[Diagnostic], sources: Iterable[Source]) -> list[Diagnostic]:
    if not found:
        return []
    sources = list(sources)
    readable = (each.text for each in sources if not _is_huge(each.text))
    signatures = Signatures([*readable, *_library_texts()])

    def scan(text: str) -> Text:
        return Text(text, _all_of(text) if _is_huge(text) else secrets_in(text, signatures))

    texts = _Texts(sources, scan)
    own = [each for each in sources if not each.path.startswith(tuple(library_folders()))]
    known = {value for each in own for value in texts.scanned(each.text).values}
    return [_masked(each, texts.of(each), known) for each in found]


def masked_in_configuration(
    found: Sequence[Diagnostic],
    sources: Iterable[Source] = (),
    macros: Mapping[str, str] | None = None,
    declared: Declared | None = None,
    values: Iterable[str | bytes] = (),
) -> list[Diagnostic]:
    """`macros` has the value of each that was used, and `values` are known to be secret."""
    references: dict[str, Text] = {}

    def scan(text: str) -> Text:
        is_huge = _is_huge(text)
        spans, names = (_all_of(text), []) if is_huge else secrets_in_configuration(text, declared)
        references[text] = Text(text, names)
        return Text(text, spans)

    def expanded(names: Iterable[str]) -> set[str]:
        return {each for name in names for each in _pieces((macros or {}).get(name, ""))}

    sources = list(sources)
    texts = _Texts(sources, scan)
    known = {each.hex().upper() if isinstance(each, bytes) else each for each in values}
    for source in sources:
        known |= texts.scanned(source.text).values | expanded(references[source.text].values)
    masked = []
    for each in found:
        text = texts.of(each)
        used = references[text.text].between(*_extent(each, text))
        behind = expanded(text.text[start:end] for start, end, _ in used)
        masked.append(_masked(each, text, known, behind))
    return masked


def _is_huge(text: str) -> bool:
    """Whether its tokens would take too much memory. All of such a text counts as secret."""
    return len(text) > _MOST_TOKENS and any(islice(tokens_of(text, "//"), _MOST_TOKENS, None))


def _all_of(text: str) -> list[Span]:
    return [Span(0, len(text), POSSIBLE)]


class _Texts:
    def __init__(self, sources: list[Source], scan: Callable[[str], Text]) -> None:
        # A diagnostic points into the files as they were before preprocessing.
        self._by_path = {each.path: each.text for each in sources if type(each) is Source}
        self.scanned = cache(scan)

    def of(self, diagnostic: Diagnostic) -> Text:
        """Its file; or if that cannot be read, its line in its place."""
        path, line, _ = diagnostic.place
        if path not in self._by_path:
            self._by_path[path] = _read(path)
        text = self.scanned(self._by_path[path])
        start, end = text.bounds(line)
        if text.text[start:end] == diagnostic.line:
            return text
        return self.scanned("\n" * (line - 1) + diagnostic.line)


def _extent(diagnostic: Diagnostic, text: Text) -> tuple[int, int]:
    start = text.bounds(diagnostic.place.line)[0] + diagnostic.place.column - 1
    return start, start + max(1, diagnostic.length)


def _masked(
    diagnostic: Diagnostic, text: Text, known: set[str], behind: Iterable[str] = ()
) -> Diagnostic:
    """`behind` is what the macros at the caret stand for."""
    start, end = _extent(diagnostic, text)
    marked = {text.text[each.start : each.end] for each in text.between(start, end)}
    marked |= {text.text[max(e.start, start) : min(e.end, end)] for e in text.between(start, end)}
    message = _without(diagnostic.message, marked | set(behind), known | text.values)
    characters = list(diagnostic.line)
    for first, last in text.columns(diagnostic.place.line):
        characters[first:last] = "*" * (last - first)
    line = "".join(characters)
    for each in sorted((e for e in known | text.values if e in line), key=len, reverse=True):
        quote = '"' * bool(_ORDINARY_WORD.fullmatch(each))
        line = line.replace(f"{quote}{each}{quote}", f"{quote}{'*' * len(each)}{quote}")
    return diagnostic._replace(message=message, line=line)


def _without(message: str, marked: set[str], known: set[str]) -> str:
    """What is `marked` is under the caret, so the message may name it with no quotes."""
    folded = message.lower()

    def may_show(secret: str) -> bool:
        return bool(secret) and (secret[:2].lower() in folded or secret[-2:].lower() in folded)

    marked = set(filter(may_show, marked | {each.strip("${}") for each in marked}))
    cuts = (_QUOTED_OF_A_TOKEN - 1, _QUOTED_OF_A_TOKEN)
    starts = {each[:size] for each in marked for size in cuts}
    message = Literals([*marked, *starts, *filter(may_show, known)]).text(message)
    for each in sorted(filter(_ORDINARY_WORD.fullmatch, marked), key=len, reverse=True):
        around = (r"(?<!\w)", r"(?!\w)") if each.isalnum() else ("(?<=')", "(?=')")
        message = re.sub(re.escape(each).join(around), MASK, message)
    return message


def _pieces(value: str) -> set[str]:
    """A macro's value may be read again as tokens."""
    if not value.startswith("{"):
        return {value}
    literals = (content(e, POSSIBLE) for e in tokens_of(value, "//") if e.kind == "literal")
    return {value, *(value[start:end] for start, end, _ in literals)}


def _read(path: str) -> str:
    """Never a pipe, which has been read already."""
    try:
        return read_text(path) if os.path.isfile(path) else ""
    except SourceError:
        return ""


@cache
def _library_texts() -> list[str]:
    """All of them, since the mistake may be a missing import."""
    paths = (os.path.join(e, name) for e in library_folders() for name in sorted(os.listdir(e)))
    return [_read(each) for each in paths if each.endswith(".ttcn")]
