"""Refuses a result that differs from its source in more than blanks."""

from contextlib import suppress
from itertools import zip_longest

from pyttcn.dsl.editing.formatting.elements import BLANKS, COMMENT, Element
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.dsl.preprocessor import preprocess
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.source import Source


class NeedsExpansionError(SourceError):
    """A file with no known error, whose macros keep it from being formatted."""


def require_same_elements(source: Source, written: list[Element], result: list[Element]) -> None:
    """Each token and comment must be there, and on its line."""
    for old, new in zip_longest(written, result):
        if not old or not new or _content(old) != _content(new):
            raise refusal(source, old.start if old else len(source.text))


def _content(element: Element) -> tuple[int, str | list[str]]:
    if element.kind == COMMENT:
        return element.line, [each.strip(BLANKS) for each in element.text.split("\n")]
    return element.line, element.text


def require_same_expansion(source: Source, text: str) -> None:
    """A macro from an included file may make a string of its argument."""
    before = after = None
    # Without its included files, a file can be formatted but not expanded.
    with suppress(SourceError):
        before = tokenize(preprocess(source.path, source.text, ()).text).texts
        after = tokenize(preprocess(source.path, text, ()).text).texts
    if before != after:
        message = "the file is not formatted, since that would change what a macro expands to"
        raise NeedsExpansionError(Diagnostic.at(source, 0, 0, message, "warning"))


def refusal(source: Source, offset: int) -> SourceError:
    message = "formatting would change a token or a comment here; this is a bug in pyttcn"
    return SourceError(Diagnostic.at(source, offset, offset + 1, message))
