"""The section [DEFINE], and references to its macros and to environment variables."""

import math
import os
import re

from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.configuration.size_limits import TextLimit
from pyttcn.interpreter.configuration.tokens import (
    ASSIGNMENTS,
    Cursor,
    Token,
    suggestion,
    tokenize,
)

WORKER = "PYTTCN_WORKER"
"""The environment variable in which the pytest plug-in numbers its workers. Elsewhere it is 0."""

_LONGEST = 1_000_000
_REFERENCE = r"\$\{?\s*([A-Za-z_]\w*)\s*(?:,\s*(\w+)\s*)?\}?"
_FLOAT = r"[+-]?[0-9]+(?:\.[0-9]*)?(?:[Ee][+-]?[0-9]+)?"
# For each modifier: what the macro's value must look like, and the literal that it becomes.
_MODIFIERS = {
    "charstring": (r"(?s).*", '"{}"'),
    "hostname": (r"[\w.:%-]+", '"{}"'),
    "integer": (r"[+-]?[0-9]+", "{}"),
    "float": (_FLOAT, "{}"),
    "boolean": ("true|false", "{}"),
    "identifier": (r"[A-Za-z][A-Za-z0-9_]*", "{}"),
    "bitstring": ("[01]*", "'{}'B"),
    "hexstring": ("[0-9A-Fa-f]*", "'{}'H"),
    "octetstring": ("(?:[0-9A-Fa-f]{2})*", "'{}'O"),
    "binaryoctet": (r"(?s).*", "'{}'O"),
}


class Macros:
    def __init__(self, size_limit: TextLimit, used: dict[str, str]) -> None:
        """The value of each macro is added to `used` when it is looked up."""
        self._size_limit, self._used = size_limit, used
        self._values: dict[str, str] = {}

    def define(self, cursor: Cursor) -> None:
        """Read a [DEFINE] section. A definition can use those before it."""
        while cursor.has_entry():
            name = cursor.expect("the name of a macro", "name")
            cursor.expect("':='", *ASSIGNMENTS)
            if cursor.peek().text == "{":
                value = self._structure(cursor)
            else:
                value = self._simple(cursor.word("a value"))
            if len(value) > _LONGEST:
                raise name.error(f"the macro {name.text} has more than {_LONGEST:,} characters")
            self._values[name.text] = value

    def _simple(self, tokens: list[Token]) -> str:
        pieces: list[list[str]] = [[]]
        for token in tokens:
            if token.text == "*":
                pieces.append([])
            else:
                pieces[-1].append(self._look_up(token)[0] if token.kind == "macro" else token.value)
        factors = ["".join(each) for each in pieces]
        if len(factors) == 1:
            return factors[0]
        for factor in factors:
            if not re.fullmatch(_FLOAT, factor):
                raise tokens[0].error(f'only numbers can be multiplied, and "{factor}" is none')
        return f"{math.prod(map(float, factors)):f}"

    def _structure(self, cursor: Cursor) -> str:
        """As in Titan this is text, read again where it is used, and only braces must pair up."""
        opening = cursor.peek()
        pieces: list[str] = []
        depth, end = 0, opening.start
        while depth or not pieces:
            token = cursor.next()
            if token.kind == "end":
                raise opening.error("this '{' is never closed")
            depth += (token.text == "{") - (token.text == "}")
            if token.kind == "macro":
                text = self._look_up(token)[0]
            elif token.kind == "string":
                text = f'"{token.value}"'
            else:
                text = '"' if token.text == '\\"' else token.text
            pieces.append(text if token.start == end else f" {text}")
            end = token.end
        return "".join(pieces)

    def expand(self, tokens: list[Token], *, structures: bool) -> list[Token]:
        """With `structures`, a macro whose value is in braces is a value, not a string."""
        expanded = []
        for token in tokens:
            expanded += self._tokens(token, structures) if token.kind == "macro" else [token]
        return expanded

    def _tokens(self, reference: Token, structures: bool) -> list[Token]:
        value, modifier = self._look_up(reference)
        shape, literal = _MODIFIERS[modifier]
        if not re.fullmatch(shape, value):
            raise reference.error(f'{reference.text} is "{value}", which is no valid {modifier}')
        if modifier == "charstring" and structures and value[:1] + value[-1:] == "{}":
            literal = "{}"
        elif modifier == "charstring":
            value = value.replace("\\", "\\\\").replace('"', '""')
        elif modifier == "binaryoctet":
            value = value.encode(errors="surrogateescape").hex()
        elif modifier == "float":
            value = repr(float(value)).replace("inf", "infinity")
        try:
            tokens = tokenize(Source("", literal.format(value)))
        except SourceError as error:
            raise reference.error(f"in {reference.text}, {error.diagnostics[0].message}") from None
        self._size_limit.spend(reference, len(tokens), 0)
        return [Token(token.kind, token.text, *reference[2:]) for token in tokens]

    def _look_up(self, reference: Token) -> tuple[str, str]:
        parts = re.fullmatch(_REFERENCE, reference.text)
        if not parts:
            raise reference.error("a macro is used as $NAME, ${NAME} or ${NAME, type}")
        name, modifier = parts[1], parts[2] or "charstring"
        if modifier not in _MODIFIERS:
            raise reference.error(f"{modifier} is not one of {', '.join(_MODIFIERS)}")
        value = self._values.get(name, os.environ.get(name, "0" if name == WORKER else None))
        if value is None:
            hint = suggestion(name, self._values)
            raise reference.error(f"there is no macro or environment variable {name}{hint}")
        self._size_limit.spend(reference, 1, len(value))
        self._used[name] = value
        return value, modifier
