"""Pygments lexers for TTCN-3 and for its configuration files. The tokens join back to the text."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, ClassVar

from pygments.lexer import Lexer
from pygments.token import (
    Comment,
    Error,
    Keyword,
    Name,
    Number,
    Operator,
    Punctuation,
    String,
    Text,
    Whitespace,
    _TokenType,
)

from pyttcn.dsl.highlighting.keywords import keywords

_Token = tuple[int, _TokenType, str]

ROUTINE_HEADING = r"[ \t]*(?:function|testcase|altstep)[ \t]+\w+[ \t]*\("
"""A line that starts like this is taken to end a string that someone is still typing."""

# For Titan a backslash escapes a quote; by the standard "\" is a whole string.
_TITAN_STRING = r'"(?:[^"\\]++|\\[\s\S]|"")*+"'
_STANDARD_STRING = r'"(?:[^"]++|"")*+"'
_HALF_TYPED_STRING = rf'"(?:[^"\\\n]++|\\[\s\S]|""|\n(?!{ROUTINE_HEADING}))*+["\\]?'

_PATTERNS = {
    "blank": r"[\s\ufeff\x1a]+",
    "line_comment": r"//[^\r\n]*",
    "comment": r"/\*[\s\S]*?(?:\*/|\Z)",
    "directive": r"\#(?:\\\r?\n|[^\r\n/]|/(?![/*]))*",
    "binary": r"'[^']*'[BHObho]",
    "macro": r"__[A-Z]+__\b|%[A-Za-z]+",
    # The preprocessor's names may start with an underscore.
    "word": r"[A-Za-z_][A-Za-z0-9_]*",
    "modifier": r"@[A-Za-z]\w*",
    "float": r"[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)",
    "integer": r"[0-9]+",
    "operator": r":=|->|=>|\.\.\.?|<@|@>|<<|>>|[<>=!]=|[-+*/&<>!?]",
    "punctuation": r"[{}()\[\],;:.]",
    "stray": r'"[\s\S]*|[\s\S]',
}
_TOKENS = {
    "blank": Whitespace,
    "line_comment": Comment.Single,
    "comment": Comment.Multiline,
    "directive": Comment.Preproc,
    "string": String.Double,
    "binary": String.Other,
    "macro": Name.Constant,
    "word": Name,
    "modifier": Name.Decorator,
    "float": Number.Float,
    "integer": Number.Integer,
    "operator": Operator,
    "punctuation": Punctuation,
    "stray": Error,
}
_NAME_AFTER = {
    **dict.fromkeys(("function", "testcase", "altstep", "signature"), Name.Function),
    **dict.fromkeys(("module", "group"), Name.Namespace),
}
# Two names never stand side by side in an expression, so a word before an operand is a keyword.
_BEFORE_OPERAND = re.compile(r"[ \t]+[\w({]")


@cache
def _pattern(string: str) -> re.Pattern[str]:
    patterns = {"string": string, **_PATTERNS}
    return re.compile("|".join(f"(?P<{kind}>{each})" for kind, each in patterns.items()))


@cache
def _word_tokens() -> dict[str, _TokenType]:
    words = keywords()
    classes = [
        (words.types, Keyword.Type),
        (words.constants | words.verdicts, Keyword.Constant),
        (words.operators, Operator.Word),
        (words.operations, Name.Builtin),
        (words.others, Keyword),
    ]
    return {word: token for members, token in classes for word in members}


def _pieces(text: str) -> list[re.Match[str]]:
    """The text, cut by the reading of its strings that leaves the fewest stray pieces."""
    readings = []
    for string in (_TITAN_STRING, _STANDARD_STRING, _HALF_TYPED_STRING):
        pieces = list(_pattern(string).finditer(text))
        strays = sum(each.lastgroup == "stray" for each in pieces)
        if not strays:
            return pieces
        readings.append((strays, pieces))
    return min(readings, key=lambda each: each[0])[1]


class _ExactLexer(Lexer):
    """Neither drops nor adds line feeds, unless an option asks for it."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"stripnl": False, "ensurenl": False, **options})


class Ttcn3Lexer(_ExactLexer):
    """TTCN-3, with Titan's dialect, preprocessor lines and pyttcn's additions."""

    name = "TTCN-3"
    aliases: ClassVar[list[str]] = ["ttcn3", "ttcn"]
    filenames: ClassVar[list[str]] = ["*.ttcn", "*.ttcn3", "*.ttcnpp"]
    mimetypes: ClassVar[list[str]] = ["text/x-ttcn"]

    def get_tokens_unprocessed(self, text: str) -> Iterator[_Token]:
        reserved, unreserved = _word_tokens(), keywords().unreserved
        previous = ""
        for piece in _pieces(text):
            token, spelling = _TOKENS[piece.lastgroup or "stray"], piece[0]
            if token is Name:
                token = reserved.get(spelling) or _NAME_AFTER.get(previous, Name)
                may_be_keyword = token is Name and spelling in unreserved and previous != "."
                if may_be_keyword and _BEFORE_OPERAND.match(text, piece.end()):
                    token = Keyword
            if token not in (Whitespace, Comment.Single, Comment.Multiline):
                previous = spelling
            yield piece.start(), token, spelling


_SECTION = r"\[[ \t]*[A-Z][A-Z_]+[ \t]*\]"
_CONFIGURATION_PATTERNS = {
    "section": rf"^{_SECTION}|(?<=[ \t]){_SECTION}(?=[ \t\r]*(?:$|\#|//))",
    "string": _TITAN_STRING,
    **_PATTERNS,
    "line_comment": r"(?:\#|//)[^\r\n]*",
    "macro": r"\$[A-Za-z]\w*|\$\{[^{}\n]*\}",
    "operator": rf"&=|{_PATTERNS['operator']}|[=|]",
    # Macros and logging options hold free text, such as paths and host names.
    "stray": r"[\s\S]",
}
_CONFIGURATION_TOKENS = {
    **_TOKENS,
    "section": Keyword.Namespace,
    "macro": Name.Variable,
    "stray": Text,
}


class ConfigurationLexer(_ExactLexer):
    """The `.cfg` format of Eclipse Titan and pyttcn."""

    name = "TTCN-3 configuration"
    aliases: ClassVar[list[str]] = ["ttcn3-cfg", "ttcn-cfg"]
    filenames: ClassVar[list[str]] = ["ttcn.cfg", "*.cfg"]
    # INI files have this suffix too, and keep it unless the content says otherwise.
    priority = -0.1

    def get_tokens_unprocessed(self, text: str) -> Iterator[_Token]:
        choices = (f"(?P<{kind}>{each})" for kind, each in _CONFIGURATION_PATTERNS.items())
        for piece in re.finditer("|".join(choices), text, re.MULTILINE):
            token = _CONFIGURATION_TOKENS[piece.lastgroup or "stray"]
            if token is Name and _word_tokens().get(piece[0]) is Keyword.Constant:
                token = Keyword.Constant
            yield piece.start(), token, piece[0]

    @staticmethod
    def analyse_text(text: str) -> float:
        sections = r"^\s*\[(?:MODULE_PARAMETERS|TESTPORT_PARAMETERS|EXECUTE|PYTTCN)\]"
        return 1.0 if re.search(sections, text, re.MULTILINE) else 0.0
