"""What Tab offers: commands and their arguments, and in TTCN-3 what the checker has in sight."""

import glob
import os
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pyttcn.dsl.editing.completion.proposals import complete_in
from pyttcn.dsl.modules.workspace import SUFFIXES
from pyttcn.dsl.parser.parsing import untyped_declarations
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.interpreter.frontends.repl import views
from pyttcn.interpreter.frontends.repl.commands import arguments
from pyttcn.interpreter.frontends.repl.commands.table import COMMANDS, named
from pyttcn.interpreter.frontends.repl.shell import Shell

_KINDS = {
    "use": ("component",),
    "run": ("testcase", "control"),
    "debug": ("testcase", "control"),
    "break": ("function", "altstep", "testcase"),
}
_WORDS = {"use": ("none",), "break": ("fail", "message"), "delete": ("all",), "locals": ("all",)}
_Offer = tuple[str, str]


class Suggestion(NamedTuple):
    text: str
    replaced: int
    """How many characters before the cursor it stands for."""
    detail: str


def suggestions(shell: Shell, before: str) -> list[Suggestion]:
    """`before` is the text up to the cursor."""
    if found := re.fullmatch(r"\s*:(\w*)", before):
        return _fitting(found[1], ((each.name, each.purpose) for each in COMMANDS))
    if found := re.fullmatch(r"\s*:(\w+)\s+(.*)", before):
        commands = named(found[1])
        return _of_argument(shell, commands[0].name, found[2]) if len(commands) == 1 else []
    return _of_code(shell, before)


def _fitting(typed: str, offers: Iterable[_Offer]) -> list[Suggestion]:
    found = {text: detail for text, detail in offers if text.startswith(typed)}
    return [Suggestion(text, len(typed), detail) for text, detail in found.items()]


def _of_argument(shell: Shell, command: str, typed: str) -> list[Suggestion]:
    if command in ("load", "save"):
        return _fitting(typed, _paths(typed))
    is_call = command in ("run", "debug") and "(" in typed
    if command == "break" and (found := re.match(r"message |\S+\s+if ", typed)):
        return _of_code(shell, typed[found.end() :])
    if command == "help" and typed.startswith(":"):
        return suggestions(shell, typed)
    if command in ("why", "type", "value", "help", "list") or is_call:
        return _of_code(shell, typed)
    word = typed.rpartition(" ")[2]
    offers = [(each, "") for each in _WORDS.get(command, ())]
    for each in arguments.definitions_of_kind(shell, *_KINDS.get(command, ())):
        offers.append((each.qualified_name if "." in word else each.name, each.module.name))
    if command == "focus" and shell.runner.stopped:
        everyone = shell.runner.stopped.stepper.components()
        offers += [(views.name_of(each), views.state_of(each)) for each in everyone]
    if command == "delete":
        breakpoints = shell.runner.breakpoints
        offers += [(str(each), breakpoints.in_words(each)) for each in breakpoints.numbered]
    return _fitting(word, offers)


def _paths(typed: str) -> Iterator[_Offer]:
    expanded = os.path.expanduser(typed)
    for path in sorted(glob.glob(f"{glob.escape(expanded)}*")):
        spelled = typed + path[len(expanded) :]
        if os.path.isdir(path):
            yield spelled + os.sep, ""
        elif path.lower().endswith(SUFFIXES):
            yield spelled, ""


def _of_code(shell: Shell, before: str) -> list[Suggestion]:
    typed = re.split(r"\W", before)[-1]
    modules = shell.namespace.loaded.available() if "import" in before else ()
    tokens = tokenize(before)
    for at in reversed(untyped_declarations(tokens)):
        # Completion reads the text as a file's, where a declaration has a type.
        before = f"{before[: tokens.starts[at]]}anytype {before[tokens.starts[at] :]}"
    found = complete_in(shell.scope(), before, modules)
    return _fitting(typed, ((each.text, each.kind) for each in found))
