"""Reads a file line by line, and obeys its directives."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass

from pyttcn.dsl.preprocessor.conditions import holds
from pyttcn.dsl.preprocessor.macros import Macros
from pyttcn.dsl.preprocessor.output import PreprocessedSource
from pyttcn.dsl.preprocessor.size_limits import SizeLimit
from pyttcn.dsl.preprocessor.tokens import Token, read_line, spelling, trimmed
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.limits import MOST_ERRORS, TOO_MANY_WARNINGS
from pyttcn.dsl.text.reading import read_text
from pyttcn.dsl.text.source import Source

_DEEPEST = 60
_MOST_INCLUSIONS = 10_000
_FILE_NAME = re.compile(r'"([^"]+)"|<([^>]+)>')


def preprocess(
    path: str, text: str, include_folders: Sequence[str], defines: Sequence[str] = ()
) -> PreprocessedSource:
    """The text with its directives obeyed and its macros expanded. `defines` are those of -D."""
    preprocessor = _Preprocessor(include_folders)
    for each in defines:
        name, has_value, value = " ".join(each.splitlines()).partition("=")
        preprocessor.read(Source("-D", f"#define {name} {value if has_value else 1}"), 0)
    source = Source(path, text)
    preprocessor.read(source, 0)
    included = list(dict.fromkeys(preprocessor.included))
    return PreprocessedSource(source, preprocessor.output, included, preprocessor.warnings)


@dataclass
class _Conditional:
    opening: Token
    settled: bool
    """Whether no later branch can be taken."""
    active: bool = False
    has_else: bool = False


class _Preprocessor:
    def __init__(self, include_folders: Sequence[str]) -> None:
        self.include_folders = include_folders
        self.size_limit = SizeLimit()
        self.macros = Macros(self.size_limit)
        self.output: list[Token] = []
        self.included: list[str] = []
        self.read_once: set[str] = set()
        self.warnings: list[Diagnostic] = []

    def read(self, source: Source, depth: int) -> None:
        conditionals: list[_Conditional] = []
        code: list[Token] = []  # Gathered, since a macro's arguments may span lines.
        offset = 0
        while offset < len(source.text):
            active = not conditionals or conditionals[-1].active
            line, offset = read_line(source, offset, skipping=not active)
            self.size_limit.spend(line[0], len(line), offset - line[0].offset)
            if next((token.text for token in line if not token.blank), "") != "#":
                code += line if active else ()
                continue
            self.output += self.macros.expand(code)
            code = []
            if words := trimmed(trimmed(line)[1:]):
                directive, rest = words[0], trimmed(words[1:])
                if directive.text in ("if", "ifdef", "ifndef", "elif", "else", "endif"):
                    self.branch(directive, rest, conditionals)
                elif active:
                    self.obey(directive, rest, depth)
        if conditionals:
            opening = conditionals[-1].opening
            raise opening.error(f"this #{opening.text} has no #endif")
        self.output += self.macros.expand(code)

    def branch(self, directive: Token, rest: list[Token], conditionals: list[_Conditional]) -> None:
        if directive.text.startswith("if"):
            skipped = bool(conditionals) and not conditionals[-1].active
            conditionals.append(_Conditional(directive, settled=skipped))
        elif not conditionals:
            raise directive.error(f"this #{directive.text} has no #if")
        current = conditionals[-1]
        if directive.text == "endif":
            conditionals.pop()
            return
        if current.has_else:
            raise directive.error(f"#{directive.text} cannot follow #else")
        current.has_else = directive.text == "else"
        current.active = not current.settled and self.is_taken(directive, rest)
        current.settled |= current.active

    def is_taken(self, directive: Token, rest: list[Token]) -> bool:
        if directive.text in ("ifdef", "ifndef"):
            if len(rest) > 1:
                self.warn(directive, f"#{directive.text} tests one name; the rest has no effect")
            return (_name(directive, rest).text in self.macros) == (directive.text == "ifdef")
        if directive.text == "else":
            if rest:
                self.warn(directive, "the text after #else has no effect")
            return True
        return holds(directive, rest, self.macros)

    def obey(self, directive: Token, rest: list[Token], depth: int) -> None:
        match directive.text:
            case "define":
                self.macros.define(_name(directive, rest), rest[1:])
            case "undef":
                self.macros.undefine(_name(directive, rest).text)
            case "include":
                self.include(directive, rest, depth)
            case "error":
                raise directive.error(f"#error {spelling(rest)}")
            case "warning":
                self.warn(directive, f"#warning {spelling(rest)}")
            case "pragma" if spelling(rest) == "once":
                self.read_once.add(os.path.realpath(directive.source.path))
            case word if word in ("pragma", "line") or directive.kind == "number":
                self.warn(directive, f"#{word} has no effect")
            case word:
                raise directive.error(f"#{word} is not a preprocessor directive")

    def include(self, directive: Token, rest: list[Token], depth: int) -> None:
        name = _FILE_NAME.fullmatch(spelling(rest)) or _FILE_NAME.fullmatch(
            spelling(self.macros.expand(rest))
        )
        if not name:
            raise directive.error('#include needs a file name, as in #include "Types.ttcnin"')
        # Titan builds in one flat folder, so <name> too is often beside the including file.
        here = [os.path.dirname(directive.source.path)]
        folders = [*here, *self.include_folders] if name[1] else [*self.include_folders, *here]
        paths = (os.path.join(folder, name[1] or name[2]) for folder in folders)
        path = next(filter(os.path.isfile, paths), None)
        if path is None:
            searched = ", ".join(dict.fromkeys(folder or "." for folder in folders))
            raise rest[0].error(f"cannot find {name[0]} in {searched}")
        if os.path.realpath(path) in self.read_once:
            return
        if depth >= _DEEPEST or len(self.included) >= _MOST_INCLUSIONS:
            limit = f"the limit is {_DEEPEST} levels or {_MOST_INCLUSIONS:,} inclusions"
            raise rest[0].error(
                f"{name[0]} is included without end ({limit}): guard it with #ifndef"
            )
        self.included.append(path)
        source = Source(path, read_text(path))
        self.read(source, depth + 1)
        # The file may end in a comment with no line end.
        self.output.append(Token("newline", "\n", source, len(source.text)))

    def warn(self, token: Token, message: str) -> None:
        if len(self.warnings) > MOST_ERRORS:
            return
        if len(self.warnings) == MOST_ERRORS:
            message = TOO_MANY_WARNINGS
        end = token.offset + len(token.text)
        self.warnings.append(Diagnostic.at(token.source, token.offset, end, message, "warning"))


def _name(directive: Token, rest: list[Token]) -> Token:
    if not rest or rest[0].kind != "name":
        raise directive.error(f"#{directive.text} needs the name of a macro")
    return rest[0]
