"""From a text to the edits that format it."""

from contextlib import suppress
from typing import NamedTuple

from pyttcn.dsl.editing.formatting import comments, directives, guard, indentation, spacing, tables
from pyttcn.dsl.editing.formatting.edits import Edit, applied, edits_to, shifted
from pyttcn.dsl.editing.formatting.elements import COMMENT, Element, Span, find_structure, scan
from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.dsl.preprocessor import preprocess
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.source import Source

_MOST_PASSES = 10


class Formatted(NamedTuple):
    text: str
    edits: list[Edit]
    multiline_tokens: list[Span]
    """In the text as it was. The line ends in them are part of a token."""


def format_source(source: Source) -> Formatted:
    """Raises `SourceError` if the text does not parse, or if more than its blanks would change."""
    text, (verbatim, escapes) = source.text, _way_to_read(source)
    tokens = tokenize(directives.blanked(text, verbatim), backslash_escapes=escapes)
    written = elements = scan(text, tokens, verbatim)
    # A line that is moved may come to stand under a token, which the next run would take as meant.
    for _ in range(_MOST_PASSES):
        find_structure(elements, tokens)
        spacing.set_gaps(elements)
        if verbatim:
            directives.keep_quoted_arguments(source, elements)
        tables.keep_tables(elements)
        indentation.indent(elements)
        comments.place_trailing(elements)
        if not (edits := edits_to(text, elements, map(_laid_out, elements))):
            break
        text, verbatim = applied(text, edits), shifted(verbatim, edits)
        tokens = tokenize(directives.blanked(text, verbatim), backslash_escapes=escapes)
        elements = scan(text, tokens, verbatim)
        guard.require_same_elements(source, written, elements)
    if text != source.text and directives.may_have_directives(source):
        guard.require_same_expansion(source, text)
    edits = edits_to(source.text, written, ((each.before, each.text) for each in elements))
    multiline = [(e.start, e.end) for e in written if e.is_token and "\n" in e.text]
    return Formatted(text, edits, multiline)


def _laid_out(element: Element) -> tuple[str, str]:
    return " " * element.gap, comments.moved(element) if element.kind == COMMENT else element.text


def _way_to_read(source: Source) -> tuple[list[Span], bool]:
    """What to keep from the parser, and whether a backslash escapes a quote."""
    if not directives.may_have_directives(source):
        if (parsed := parse(source)).diagnostics:
            raise SourceError(*parsed.diagnostics)
        return [], parsed.backslash_escapes
    unparsed: list[Diagnostic] = []
    for verbatim in directives.verbatim_choices(source):
        parsed = parse(Source(source.path, directives.blanked(source.text, verbatim)))
        if not parsed.diagnostics:
            if unparsed:
                _require_valid_expansion(source)
            return verbatim, parsed.backslash_escapes
        unparsed.append(parsed.diagnostics[0])
    if errors := parse(preprocess(source.path, source.text, ())).diagnostics:
        raise SourceError(*errors)
    message = "the file is not formatted, since this parses only after preprocessing"
    furthest = max(unparsed, key=lambda each: each.place)
    raise guard.NeedsExpansionError(furthest._replace(message=message, severity="warning"))


def _require_valid_expansion(source: Source) -> None:
    """What was kept from the parser may have hidden a real error."""
    errors = []
    with suppress(SourceError):
        errors = parse(preprocess(source.path, source.text, ())).diagnostics
    if errors:
        raise SourceError(*errors)
