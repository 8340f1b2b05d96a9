"""Recognizes what C or Python would accept at a syntax error, and says how TTCN-3 spells it."""

import re

from pyttcn.dsl.parser.tokens import END, Tokens
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.fixes import Cure, Fix, Replacement, declaring, replacing, stepping
from pyttcn.dsl.text.source import Source

_OPERATORS = {
    **{"===": "==", "!==": "!=", "&&": "and", "||": "or", "<>": "!=", "=<": "<="},
    **{"!": "not", "%": "mod", "^": "xor4b", "|": "or4b", "~": "not4b"},
}
_SIGNS = re.compile(r"\+\+|--|[-+*/&]=|" + "|".join(map(re.escape, _OPERATORS)))
_BEFORE_STATEMENT = (";", "{", "}")


def foreign_syntax(source: Source, tokens: Tokens, at: int) -> Diagnostic | None:
    """The error for token `at`, if it is of this kind."""
    kinds, _, starts, ends = tokens
    if kinds[max(at - 3, 0) : at - 1] == ["for", "("] and kinds[at] == "WORD":
        message = "this declares a variable"
        return Diagnostic.at(source, starts[at - 1], ends[at], message).cured(
            declaring(starts[at - 1])
        )
    # The parser may have taken the first signs for operators of its own.
    for first in range(max(at - 2, 0), at + 1):
        found = _SIGNS.match(source.text, starts[first])
        if not found or (found.end() <= starts[at] and found[0] not in ("++", "--")):
            continue
        if cure := _cure(source.text, tokens, first, found):
            message = f"TTCN-3 has no '{found[0]}'"
            return Diagnostic.at(source, found.start(), found.end(), message).cured(cure)
    return None


def _cure(text: str, tokens: Tokens, first: int, found: re.Match[str]) -> Cure | None:
    sign, (start, end) = found[0], found.span()
    if sign == "!" and tokens.kinds[first + 1] not in ("WORD", "(", "match", "true", "false", "!"):
        return None
    if spelled := _OPERATORS.get(sign):
        words = f"write '{spelled}'"
        if spelled.isalnum():
            before = "" if text[start - 1 : start] in " \t\n([" else " "
            spelled = before + spelled + ("" if text[end : end + 1].isspace() else " ")
        return Cure(words, (replacing(start, end, spelled),))
    head = _reference_before(tokens, first)
    if head is None:
        return None
    target = text[tokens.starts[head] : tokens.ends[first - 1]]
    if sign in ("++", "--"):
        cure = stepping(tokens.starts[head], end, target, sign[0])
        return cure if _starts_statement(text, tokens, head) else Cure(f"{cure.words} on its own")
    following = next(at for at in range(first, len(tokens.kinds)) if tokens.starts[at] >= end)
    if sign == "+=" and tokens.kinds[following] == "STRING_TEXT":
        sign = "&="
    edits = [Replacement(start, end, f":= {target} {sign[0]}")]
    last = _end_of_statement(text, tokens, following)
    if last > following and sign[0] != "&" and _reference_before(tokens, last + 1) != following:
        opening, closing = tokens.starts[following], tokens.ends[last]
        edits += [Replacement(opening, opening, "("), Replacement(closing, closing, ")")]
    spelled = f"{target} := {target} {sign[0]} ..."
    return Cure(f"write {spelled}", (Fix(f"Change to {spelled}", tuple(edits)),))


def _reference_before(tokens: Tokens, following: int) -> int | None:
    """The first token of a reference such as `a.b[i]`."""
    kinds, depth = tokens.kinds, 0
    for at in range(following - 1, -1, -1):
        depth += (kinds[at] == "]") - (kinds[at] == "[")
        if depth == 0 and kinds[at] not in ("[", "."):
            if kinds[at] != "WORD":
                return None
            if at == 0 or kinds[at - 1] != ".":
                return at
    return None


def _starts_statement(text: str, tokens: Tokens, at: int) -> bool:
    gap = text[tokens.ends[at - 1] : tokens.starts[at]]
    before = tokens.kinds[at - 1]
    return before in _BEFORE_STATEMENT or ("\n" in gap and before not in (",", "(", ":="))


def _end_of_statement(text: str, tokens: Tokens, first: int) -> int:
    """Its last token. Without a semicolon, it ends where a line starts with a word after a term."""
    kinds, texts, starts, ends = tokens
    depth = 0
    for at in range(first, len(kinds) - 1):
        depth += (kinds[at] in ("(", "[", "{")) - (kinds[at] in (")", "]", "}"))
        is_term = texts[at][-1].isalnum() or texts[at][-1] in ')]}"'
        breaks = is_term and "\n" in text[ends[at] : starts[at + 1]] and texts[at + 1][:1].isalpha()
        if depth <= 0 and (breaks or kinds[at + 1] in (";", ")", "}", END)):
            return at
    return first
