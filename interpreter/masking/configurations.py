"""Finds the passwords and keys in the text of a configuration, or of a `-p`.

Values that nothing can vouch for are hidden too: that of an unknown name, that of a macro, and
strings that are given by position to a type that may have a secret field.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from pyttcn.interpreter.masking.names import looks_secret
from pyttcn.interpreter.masking.tokens import (
    NOTHING,
    PASSWORD,
    POSSIBLE,
    Span,
    Token,
    comments_beside,
    content,
    credentials_in,
    readings,
)

_OPERATORS = (":=", "=", "&=")
_PUNCTUATION = (",", ";", "{", "}", "(", ")", "&", "omit")
_KEYWORDS = ("true", "false")
_LONGEST_NAME = 60
"""In tokens, with its fields and indices."""
_SHORTEST_NUMBER = 4


class Declared(NamedTuple):
    """What the program says of its module parameters."""

    names: Collection[str]
    """Of the parameters, their modules, their fields and their enumerated values."""
    with_secret_fields: Collection[str]


class Found(NamedTuple):
    spans: list[Span]
    macros: list[Span]
    """The names in the references to macros whose values must not be shown."""


def secrets_in_configuration(text: str, declared: Declared | None = None) -> Found:
    found = Found([], [])
    for index, reading in enumerate(readings(text, r"//|\#")):
        spans = _Scan(declared, found.macros).run(reading)
        found.spans.extend(e._replace(certainty=POSSIBLE) if index else e for e in spans)
    return found


class _Scan:
    def __init__(self, declared: Declared | None, macros: list[Span]) -> None:
        self._declared, self._macros = declared, macros
        self._spans: list[Span] = []
        self._section = ""
        self._certainty = 0
        """That of the value which is being read."""
        self._outer: list[int] = []
        """The same for each open brace."""
        self._hides_positions = self._is_by_position = False

    def run(self, reading: list[Token]) -> list[Span]:
        code = [NOTHING, *(each for each in reading if each.kind != "comment"), *[NOTHING] * 3]
        index = 1
        while index < len(code) - 3:
            index += (
                self._heading(code, index) or self._name(code, index) or self._value(code, index)
            )
        return self._spans + comments_beside(self._spans, reading)

    # Each of these three returns the number of tokens that it has read.

    def _heading(self, code: list[Token], index: int) -> int:
        opening, name, closing = code[index : index + 3]
        if (opening.text, closing.text) != ("[", "]") or not name.text.isupper():
            return 0
        if name.kind != "word" or (
            not opening.starts_line and code[index - 1].end == opening.start
        ):
            return 0
        self._section, self._certainty, self._outer = name.text, 0, []
        self._is_by_position = False
        return 3

    def _name(self, code: list[Token], index: int) -> int:
        before, first = code[index - 1 : index + 1]
        if first.kind != "word" and first.text != "*":
            return 0
        if not first.starts_line and (before.text in _OPERATORS or self._goes_on(before, first)):
            return 0
        end = _end_of_name(code, index)
        words = [each.text for each in code[index:end] if each.kind != "symbol"]
        is_secret, has_operator = any(map(looks_secret, words)), code[end].text in _OPERATORS
        is_new_entry = (
            first.starts_line and not self._outer and before.text not in (*_OPERATORS, "&")
        )
        if not (has_operator or is_new_entry or (is_secret and not self._certainty)):
            return 0
        own = PASSWORD if is_secret else POSSIBLE * self._is_doubtful(code[index:end], has_operator)
        self._certainty, self._is_by_position = max([own, *self._outer[-1:]]), False
        if not self._outer:
            declared = self._declared
            self._hides_positions = not declared or any(
                each in declared.with_secret_fields for each in words
            )
        return end - index + (code[end].text in (*_OPERATORS, ":", "=="))

    def _is_doubtful(self, name: list[Token], has_operator: bool) -> bool:
        if self._section == "DEFINE":
            return True
        if self._declared is None or self._section not in ("", "MODULE_PARAMETERS"):
            return False
        words = (each.text for each in name if each.kind == "word" and each.text[0].isalpha())
        return has_operator and any(each not in self._declared.names for each in words)

    def _goes_on(self, before: Token, token: Token) -> bool:
        """Whether it is more of a secret that lacks its quotes, or has one inside it."""
        if not self._certainty or not self._spans or before.end != token.start:
            return False
        return self._spans[-1].end >= before.end - 2 * (before.kind == "literal")

    def _value(self, code: list[Token], index: int) -> int:
        before, token, after = code[index - 1 : index + 2]
        certainty = self._certainty or POSSIBLE * (self._is_by_position and self._hides_positions)
        is_inside = before.kind != "literal" and after.start == token.end and after.kind == "word"
        if token.kind == "literal":
            self._spans += [content(token, certainty)] if certainty else credentials_in(token)
        elif self._goes_on(before, token) and (
            token.text not in _PUNCTUATION or (is_inside and not self._outer)
        ):
            self._spans.append(content(token, certainty))
        elif token.kind == "macro":
            may_be_whole = self._hides_positions and self._declared and before.text in _OPERATORS
            self._macro(token, certainty or POSSIBLE * bool(may_be_whole and not self._outer))
        elif token.text in _PUNCTUATION:
            self._punctuation(token.text)
        elif certainty and not self._is_harmless(token, certainty):
            self._spans.append(content(token, certainty))
        return 1

    def _is_harmless(self, token: Token, certainty: int) -> bool:
        if token.text in _KEYWORDS or (self._declared and token.text in self._declared.names):
            return True
        is_short_number = token.text.isdigit() and len(token.text) < _SHORTEST_NUMBER
        return certainty == POSSIBLE and (is_short_number or token.kind == "symbol")

    def _macro(self, token: Token, certainty: int) -> None:
        name = re.search(r"\w+", token.text)
        if name and (certainty := PASSWORD if looks_secret(name[0]) else certainty):
            self._macros.append(
                Span(token.start + name.start(), token.start + name.end(), certainty)
            )

    def _punctuation(self, text: str) -> None:
        if text == "{":
            self._outer.append(self._certainty)
            self._is_by_position = True
        elif text == "," and self._outer:
            self._certainty, self._is_by_position = self._outer[-1], True
        elif text == "}" and self._outer:
            self._certainty, self._is_by_position = self._outer.pop(), False


def _end_of_name(code: list[Token], start: int) -> int:
    """`name {"." name | "[" index "]"}`"""
    end, limit = start + 1, min(start + _LONGEST_NAME, len(code) - 3)
    while end < limit and not code[end].starts_line:
        if code[end].text == "." and (code[end + 1].kind == "word" or code[end + 1].text == "*"):
            end += 2
        elif code[end].text == "[":
            closing = next((at for at in range(end, limit) if code[at].text == "]"), None)
            if closing is None:
                break
            end = closing + 1
        else:
            break
    return end
