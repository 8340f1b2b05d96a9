"""Writes the TextMate grammar and Vim's keyword lists, with the words of the textX grammar.

    python editor-support/write_syntax.py

A test fails when what is committed differs from what this would write.
"""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from textwrap import wrap
from typing import Any

from pyttcn.dsl.highlighting.keywords import keywords
from pyttcn.dsl.highlighting.lexer import ROUTINE_HEADING

HERE = Path(__file__).parent
WORDS = keywords()
# Each class of words, with its TextMate scope and its Vim group.
CLASSES = [
    (WORDS.types, "storage.type", "ttcnType"),
    (WORDS.constants, "constant.language", "ttcnConstant"),
    (WORDS.verdicts, "constant.language.verdict", "ttcnVerdict"),
    (WORDS.operators, "keyword.operator.word", "ttcnOperator"),
    (WORDS.operations, "support.function", "ttcnOperation"),
    (WORDS.others, "keyword.control", "ttcnKeyword"),
]
# A string that is still being typed ends where the next routine begins.
STRING_END = rf'"(?!")|^(?={ROUTINE_HEADING})'


def _any_of(words: Iterable[str]) -> str:
    return f"(?:{'|'.join(sorted(words))})"


def _match(scope: str, pattern: str) -> dict[str, Any]:
    return {"name": f"{scope}.ttcn3", "match": pattern}


def _named(after: str, scope: str) -> dict[str, Any]:
    captures = {"1": {"name": "keyword.control.ttcn3"}, "2": {"name": f"{scope}.ttcn3"}}
    return {"match": rf"\b({after})\s+(?!all\b)([A-Za-z]\w*)", "captures": captures}


def textmate_grammar() -> str:
    string = {
        "name": "string.quoted.double.ttcn3",
        "begin": '"',
        "end": STRING_END,
        "patterns": [_match("constant.character.escape", r'\\.|""')],
    }
    patterns = [
        _match("comment.line.double-slash", "//.*"),
        {"name": "comment.block.ttcn3", "begin": r"/\*", "end": r"\*/"},
        # The standard's way to write one backslash; for Titan it would start a longer string.
        _match("string.quoted.double", r'"\\"(?=[^"]*$)'),
        string,
        _match("string.quoted.single", r"'[^']*'[BHObho]"),
        _match("keyword.control.directive", r"^\s*#\s*\w+"),
        _named("function|testcase|altstep|signature", "entity.name.function"),
        _named("module|group", "entity.name.namespace"),
        *(_match(scope, rf"\b{_any_of(words)}\b") for words, scope, _ in CLASSES),
        _match("keyword.control", rf"(?<!\.)\b{_any_of(WORDS.unreserved)}(?=[ \t]+[\w({{])"),
        _match("storage.modifier", rf"{_any_of(WORDS.modifiers)}\b"),
        _match("constant.other.macro", r"\b__[A-Z]+__\b|%[A-Za-z]+"),
        _match("constant.numeric", r"\b[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?\b"),
        _match("keyword.operator", r":=|->|=>|\.\.\.?|<@|@>|<<|>>|[<>=!]=|[-+*/&<>!?]"),
    ]
    grammar = {
        "comment": "Written by editor-support/write_syntax.py.",
        "name": "TTCN-3",
        "scopeName": "source.ttcn3",
        "patterns": patterns,
    }
    return json.dumps(grammar, indent=2) + "\n"


def vim_syntax(text: str) -> str:
    """The syntax file, with the lines between its two marks written anew."""
    lines = [
        f"syntax keyword {group} {some}"
        for words, _, group in CLASSES
        for some in wrap(" ".join(sorted(words - {"display"})), 70)
    ]
    # In a list of keywords, Vim would take this one for an option.
    lines.append(r'syntax match ttcnKeyword "\<display\>"')
    for some in wrap(" ".join(sorted(WORDS.unreserved)), 40):
        choices = some.replace(" ", "|")
        lines.append(rf'syntax match ttcnKeyword "\v\.@1<!<%({choices})\ze\s+[[:alnum:]_({{]"')
    for some in wrap(" ".join(sorted(WORDS.modifiers)).replace("@", ""), 60):
        lines.append(rf'syntax match ttcnModifier "\v\@%({some.replace(" ", "|")})>"')
    marked = re.compile(r'(?s)(" From here on, written by [^\n]*\n).*?(" Up to here\.)')
    return marked.sub(lambda found: found[1] + "\n".join(lines) + "\n" + found[2], text)


def files() -> dict[Path, str]:
    vim = HERE / "vim" / "syntax" / "ttcn.vim"
    return {
        HERE / "vscode" / "syntaxes" / "ttcn3.tmLanguage.json": textmate_grammar(),
        vim: vim_syntax(vim.read_text(encoding="utf-8")),
    }


if __name__ == "__main__":
    for path, content in files().items():
        path.write_text(content, encoding="utf-8")
