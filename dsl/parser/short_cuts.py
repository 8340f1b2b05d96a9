"""Quick ways through the grammar for a name that stands alone, as half of all expressions do.

Each gives the node that its rule would, and only where the rule would note no missed token that an
error could name.
"""

from collections.abc import Callable
from typing import Any

from pyttcn.dsl.parser.tokens import Tokens
from pyttcn.dsl.syntax.nodes import Argument, Name

_Found = tuple[Any, int] | None
_Rule = Callable[[int], _Found]
_AFTER_EXPRESSION = frozenset({",", ")", "}", "]", ";"})
_AFTER_TERM = _AFTER_EXPRESSION | {":=", "==", "!=", "&", "+"}


def _name(tokens: Tokens, rule: _Rule) -> _Rule:
    kinds, texts, starts, ends = tokens
    return lambda at: (
        (Name(starts[at], ends[at], texts[at]), at + 1) if kinds[at] == "WORD" else rule(at)
    )


def _name_before(followers: frozenset[str]) -> Callable[[Tokens, _Rule], _Rule]:
    def short_cut(tokens: Tokens, rule: _Rule) -> _Rule:
        kinds, texts, starts, ends = tokens

        def parse(at: int) -> _Found:
            if kinds[at] == "WORD" and kinds[at + 1] in followers:
                return Name(starts[at], ends[at], texts[at]), at + 1
            return rule(at)

        return parse

    return short_cut


def _argument(tokens: Tokens, rule: _Rule) -> _Rule:
    kinds, texts, starts, ends = tokens

    def parse(at: int) -> _Found:
        if kinds[at] != "WORD" or kinds[at + 1] not in (",", ")"):
            return rule(at)
        start, end = starts[at], ends[at]
        return Argument(start, end, None, Name(start, end, texts[at])), at + 1

    return parse


SHORT_CUTS = {
    "Name": _name,
    "FieldName": _name,
    "Term": _name_before(_AFTER_TERM),
    "Expression": _name_before(_AFTER_EXPRESSION),
    "Argument": _argument,
}
