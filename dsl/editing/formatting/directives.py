"""The parts of a `.ttcnpp` file that are not for the TTCN-3 parser, and so stay as they are."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pyttcn.dsl.editing.formatting.elements import BLANKS, Element, Span
from pyttcn.dsl.modules.workspace import is_preprocessed
from pyttcn.dsl.parser.tokens import END, tokenize
from pyttcn.dsl.preprocessor.tokens import read_line, without_blanks
from pyttcn.dsl.text.source import Source


class _Directive(NamedTuple):
    words: list[str]
    span: Span


def _directives(source: Source) -> Iterator[_Directive]:
    offset = 0
    while offset < len(source.text):
        start = offset
        line, offset = read_line(source, start)
        words = [each.text for each in without_blanks(line)]
        if words[:1] == ["#"]:
            text = source.text[start:offset].rstrip(BLANKS + "\n")
            yield _Directive(words[1:], (start, start + len(text)))


def may_have_directives(source: Source) -> bool:
    return is_preprocessed(source.path) or source.path.lower().endswith(".ttcnin")


def verbatim_choices(source: Source) -> Iterator[list[Span]]:
    """The directives; then macros for whole statements too; then all branches but one as well."""
    directives = list(_directives(source))
    spans = [each.span for each in directives]
    yield spans
    yield _with_macro_calls(source, spans)
    for kept in (0, 1):
        yield _with_macro_calls(source, _with_other_branches(directives, kept))


def _with_macro_calls(source: Source, spans: list[Span]) -> list[Span]:
    """Each is a name in capitals with its arguments, where a definition or statement may start."""
    kinds, texts, starts, ends = tokenize(blanked(source.text, spans))
    calls, at, may_start = [], 0, True
    while kinds[at] != END:
        last, is_call = at, may_start and texts[at].isupper() and kinds[at + 1] == "("
        depth = 0
        while is_call and kinds[last + 1] != END and (depth or last == at):
            last += 1
            depth += (kinds[last] == "(") - (kinds[last] == ")")
        is_call = is_call and kinds[last + 1] not in (",", ".")
        if is_call and not any(starts[at] < each < ends[last] for each, _ in spans):
            last += kinds[last + 1] == ";"
            calls.append((starts[at], ends[last]))
        may_start, at = is_call or kinds[last] in ("{", "}", ";"), last + 1
    return sorted([*spans, *calls])


def _with_other_branches(directives: list[_Directive], kept: int) -> list[Span]:
    spans: list[Span] = []
    branches: list[int] = []
    for words, (start, end) in directives:
        if any(each != kept for each in branches):
            start = spans.pop()[0]
        spans.append((start, end))
        if words[:1] in (["if"], ["ifdef"], ["ifndef"]):
            branches.append(0)
        elif words[:1] in (["elif"], ["else"]) and branches:
            branches[-1] += 1
        elif words[:1] == ["endif"] and branches:
            branches.pop()
    return spans


def blanked(text: str, spans: Sequence[Span]) -> str:
    parts, at = [], 0
    for start, end in spans:
        parts += [text[at:start], re.sub(r".", " ", text[start:end])]
        at = end
    return "".join([*parts, text[at:]])


def keep_quoted_arguments(source: Source, elements: list[Element]) -> None:
    """A macro with `#x` makes a string of its argument, so there the spaces are part of a value."""
    defined = (each.words[1:] for each in _directives(source) if each.words[:1] == ["define"])
    quoting = {words[0] for words in defined if "#" in words}
    closing, name = None, ""
    for each in elements:
        if closing:
            each.gap = min(len(each.before), 1)
            closing = None if each is closing else closing
        elif each.opens and name in quoting:
            closing = each.opens.closing
        name = each.text
