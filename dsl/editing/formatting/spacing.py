"""Whether a space stands between two neighbours on a line."""

from itertools import pairwise

from pyttcn.dsl.editing.formatting.elements import Element

_NONE_AFTER = frozenset({"(", "[", ".", "!"})
_NONE_BEFORE = frozenset({")", "]", ",", ";", "."})
_CALLS = frozenset(
    "CallStep KeywordCall Operation Routine TemplateDefinition BehaviourType NestedBehaviour"
    " Translation ObjectIdentifierPart Handler Try Update".split()
)
"""The rules whose parenthesis follows a name at once. After other keywords there is a space."""
_NUMBERS = ("INTEGER_TEXT", "FLOAT_TEXT")


def set_gaps(elements: list[Element]) -> None:
    for left, right in pairwise(elements):
        right.gap = int(not _is_joined(left, right))


def _is_joined(left: Element, right: Element) -> bool:
    if not right.is_token:
        return left.kind in ("(", "[") and not right.is_last
    if right.kind == "." and left.kind in _NUMBERS:
        return False
    if left.kind in _NONE_AFTER or right.kind in _NONE_BEFORE:
        return not (right.kind == "." and left.kind in (",", ":="))
    if not left.is_token:
        return False
    if left.kind in ("+", "-") and left.rule.name == "Prefix":
        return right.kind not in ("+", "-")
    if ":" in (left.kind, right.kind):
        return (left if left.kind == ":" else right).rule.name == "Term"
    if right.kind == "(":
        return right.rule.name in _CALLS and left.kind != "param"
    if right.kind == "[":
        return right.rule.name != "Alternative" and left.kind not in ("{", ",", ":=")
    return (left.kind, right.kind) == ("{", "}")
