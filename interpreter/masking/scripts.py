"""Finds the passwords and keys that are written out in TTCN-3 text.

    modulepar charstring px_password := "...";       by the name that it is given to
    f_authenticate(request, "alice", "...", c);      by the formal parameter at its position
    const AkaKeys c := { '...'O, omit, '...'O };     by the field at its position

It works on tokens, and so also where the text does not parse.
"""

import re
from dataclasses import dataclass

from pyttcn.interpreter.masking.names import is_password, looks_secret
from pyttcn.interpreter.masking.signatures import Member, Signatures
from pyttcn.interpreter.masking.tokens import (
    KEY,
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

_GIVING = (":=", "=", "==", "!=", ":")
_CLOSERS = (")", "}", "]")
_BEFORE_TYPES = ("return", "on", "system")
_DECLARING = ("const", "modulepar", "define")
_UNQUOTED_KEY = re.compile(r"[0-9A-Fa-f]{16,}[OH]?")
_REFERENCE = re.compile(r"[a-z]{1,3}_\w+|[A-Z]+_\w+|omit|true|false|null|char|pattern|valueof")
_SHORTEST_NUMBER = 4


def secrets_in_script(text: str, signatures: Signatures) -> list[Span]:
    usual, *others = readings(text, "//")
    first = _Scan(signatures, set())
    spans = first.run(usual)
    # A constant with any name is secret if it is given as a password.
    if constants := first.passed_on & first.constants:
        spans = _Scan(signatures, constants).run(usual)
    for reading in others:
        found = _Scan(signatures, constants).run(reading)
        spans += [each._replace(certainty=POSSIBLE) for each in found]
    return spans


def _certainty(name: str) -> int:
    return PASSWORD if is_password(name) else KEY if looks_secret(name) else 0


@dataclass(slots=True)
class _Brackets:
    owners: tuple[str, ...] = ()
    """The routine that is called, or the types that the value may have."""
    inherited: int = 0
    position: int = 0
    certainty: int = 0
    """That of the value which is being read."""
    types: tuple[str, ...] = ()
    """Those that this value may have."""
    target: str = ""
    """The name that a `:=` would give it to."""


class _Scan:
    def __init__(self, signatures: Signatures, also_secret: set[str]) -> None:
        self.passed_on: set[str] = set()
        self.constants: set[str] = set()
        self._signatures, self._also_secret = signatures, also_secret
        self._spans: list[Span] = []
        self._open = [_Brackets()]
        self._declared: dict[str, str] = {}
        """The type of each variable, or the like."""
        self._result = ""

    def run(self, reading: list[Token]) -> list[Span]:
        code = [NOTHING] * 3 + [e for e in reading if e.kind != "comment"] + [NOTHING] * 3
        for index in range(3, len(code) - 3):
            token = code[index]
            if token.kind == "literal":
                self._literal(*code[index - 1 : index + 4])
            elif token.kind == "word":
                self._word(*code[index - 2 : index + 2])
            else:
                self._symbol(*code[index - 2 : index + 1])
        return self._spans + comments_beside(self._spans, reading)

    def _literal(self, before: Token, token: Token, *after: Token) -> None:
        here = self._open[-1]
        if before.kind == "literal" and before.end < token.start:  # A comma is missing.
            here.position, certainty = here.position + 1, here.certainty
            self._expect_by_position()
            here.certainty = max(here.certainty, certainty)
        if here.certainty:
            self._spans.append(content(token, here.certainty))
            return
        self._spans += credentials_in(token)
        is_pair = (before.text, after[0].text, after[2].text) == ("{", ",", "}")
        if is_pair and token.text[1:-1].isidentifier():  # { "password", "..." }
            here.inherited = _certainty(token.text)

    def _word(self, earlier: Token, before: Token, token: Token, after: Token) -> None:
        here, name = self._open[-1], token.text
        if here.certainty and self._is_unquoted(before, token, after, here.certainty):
            self._spans.append(content(token, here.certainty))
            return
        if before.kind in ("word", "literal") or before.text in _CLOSERS:
            if before.text != "pattern" and name not in ("length", "ifpresent"):
                here.certainty, here.types = here.inherited, ()  # A semicolon may be left out.
        elif here.certainty == PASSWORD and after.text not in ("(", "."):
            self.passed_on.add(name)
        if before.kind == "word" and before.text not in _BEFORE_TYPES and name != "length":
            self._declared[name], here.target = before.text, name
            if earlier.text in _DECLARING or before.text in _DECLARING:
                self.constants.add(name)
        elif after.text in (":=", "["):
            here.target = name
        if before.text == "return" and name in self._signatures:
            self._result = name
        elif name == "return":
            here.types = (self._result,)
        is_given = after.text in (*_GIVING, "[") or after.kind == "literal"
        if is_given or (after.text == "," and here.owners == ("match",)):
            self._note_name(before, name, after)

    def _note_name(self, before: Token, name: str, after: Token) -> None:
        here = self._open[-1]
        if after.text == ":=" and before.text in ("(", "{", ","):
            self._expect([each for e in here.owners for each in self._signatures.at(e, name)])
        own = PASSWORD if name in self._also_secret else _certainty(name)
        of_type = _certainty(self._declared.get(name, ""))
        here.certainty = max(here.certainty, own, of_type)
        if after.text == ",":
            here.inherited = here.certainty

    def _is_unquoted(self, before: Token, token: Token, after: Token, certainty: int) -> bool:
        """Whether a word is a secret that lacks its quotes, or has one inside it."""
        text = token.text
        if self._spans and 0 <= token.start - self._spans[-1].end <= 1:
            return before.end == token.start
        if _UNQUOTED_KEY.fullmatch(text) or (after.kind == "literal" and after.start == token.end):
            return text != "pattern"
        if certainty != PASSWORD or before.text not in _GIVING:
            return False
        if text[0].isdigit():
            return len(text) >= _SHORTEST_NUMBER
        is_reference = text in self._declared or _REFERENCE.fullmatch(text) or looks_secret(text)
        return not is_reference and after.text not in ("(", ".", "[")

    def _symbol(self, earlier: Token, before: Token, token: Token) -> None:
        here, text = self._open[-1], token.text
        if text in ("(", "{", "["):
            self._enter(earlier, before, text)
        elif text in _CLOSERS:
            if len(self._open) > 1:
                self._open.pop()
        elif text == ",":
            here.position += 1
            self._expect_by_position()
        elif text == ";":
            here.owners, here.inherited, here.certainty, here.types = (), 0, 0, ()
        elif text == ":=":
            here.types = here.types or (self._declared.get(here.target, ""),)
            if before.text == ")":  # After a template's parameters, or a restriction.
                here.certainty = max(here.certainty, _certainty(here.target))
        elif here.certainty and self._spans and self._spans[-1].end == token.start:
            self._spans.append(content(token, here.certainty))

    def _enter(self, earlier: Token, before: Token, bracket: str) -> None:
        outer = self._open[-1]
        inner = _Brackets(inherited=outer.certainty)
        if bracket == "[":
            inner.inherited = 0
        elif bracket == "(" and before.kind == "word":
            inner.owners = (self._signatures.meant_by(before.text),)
            if before.text in self._signatures:
                inner.inherited = 0
            if is_password(before.text.rpartition("_")[2]):  # f_set_password("...")
                inner.inherited = max(inner.inherited, KEY)
        elif bracket == "{" and before.text == ":":
            inner.owners = (earlier.text,)
        elif bracket == "{" and before.text in (*_GIVING, "(", "{", ",", "return"):
            inner.owners = outer.types
            # A template such as m_wrong_password also has fields that are no secret.
            if any(e.name for name in outer.types for e in self._signatures.at(name, 0)):
                inner.inherited = min(inner.inherited, KEY)
        elif bracket == "{":
            inner.inherited = outer.certainty = 0  # A block of statements.
        self._open.append(inner)
        self._expect_by_position()

    def _expect_by_position(self) -> None:
        here = self._open[-1]
        self._expect([e for name in here.owners for e in self._signatures.at(name, here.position)])

    def _expect(self, members: list[Member]) -> None:
        here = self._open[-1]
        here.types = tuple({each.type: None for each in members})
        names = (name for each in members for name in each)
        here.certainty = max([here.inherited, *map(_certainty, names)])
