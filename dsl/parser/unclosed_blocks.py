"""Finds the block whose `}` was left out, going by indentation.

The parser gives that block the brace of the one around it, and so fails only much later.
"""

import re
from typing import NamedTuple

from pyttcn.dsl.parser.tokens import END, STRAY, Tokens
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.fixes import Cure, Fix, Replacement
from pyttcn.dsl.text.source import Source

BY_INDENTATION = "going by indentation"
_REST_OF_LINE = re.compile(r"[ \t]*(?://.*)?(?=\n|\Z)")


class _Bracket(NamedTuple):
    at: int
    indent: str
    """Of the line on which its statement starts."""


def unclosed_block(
    source: Source, tokens: Tokens, first: int, failed: int
) -> tuple[Diagnostic, int] | None:
    """The error, and the first token after the block, if that is no later than the failure."""
    kinds = tokens.kinds
    if kinds.count("{") <= kinds.count("}") or kinds[-2] == STRAY:
        return None
    opened: list[_Bracket] = []
    line = source.line_at(tokens.starts[first])
    line = line[: len(line) - len(line.lstrip())]
    statement: str | None = line
    for at in range(first, failed + 1):
        kind, indent = kinds[at], _indent(source, tokens, at)
        if kind == END:
            break
        if indent is not None:
            line = indent
            if opened and _has_ended(source, tokens, opened[-1], at, indent):
                return _error(source, tokens, opened[-1], at), at
        statement = line if statement is None else min(statement, line, key=_width)
        if kind in ("{", "(", "["):
            opened.append(_Bracket(at, statement))
        elif opened and kind in ("}", ")", "]"):
            statement = opened.pop().indent
        if kind in ("{", "}", ";") and not (opened and kinds[opened[-1].at] != "{"):
            statement = None
    return None


def _width(indent: str) -> int:
    return len(indent.expandtabs())


def _indent(source: Source, tokens: Tokens, at: int) -> str | None:
    """None unless the token is the first thing on its line."""
    gap = source.text[tokens.ends[at - 1] if at else 0 : tokens.starts[at]]
    _, line_end, before = gap.rpartition("\n")
    return before if line_end and not before.strip() else None


def _has_ended(source: Source, tokens: Tokens, block: _Bracket, at: int, indent: str) -> bool:
    if tokens.kinds[block.at] != "{":
        return False
    outer, inner = _width(block.indent), _indent(source, tokens, block.at + 1)
    if tokens.kinds[at] == "}":
        return _width(indent) < outer
    # A block whose content is not indented gives no clue.
    return _width(indent) <= outer and (inner is None or _width(inner) > outer)


def _error(source: Source, tokens: Tokens, block: _Bracket, following: int) -> Diagnostic:
    start, last = tokens.starts[block.at], tokens.ends[following - 1]
    rest = _REST_OF_LINE.match(source.text, last)
    at = rest.end() if rest else last
    fix = Fix("Add the missing }", (Replacement(at, at, f"\n{block.indent}}}"),))
    words = f"{BY_INDENTATION}, its '}}' belongs after line {source.place(last).line}"
    error = Diagnostic.at(source, start, start + 1, "this '{' is never closed")
    return error.cured(Cure(words, (fix,)))
