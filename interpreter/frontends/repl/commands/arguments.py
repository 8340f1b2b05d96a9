"""Reads what follows the name of a command."""

from typing import Any

from pyttcn.dsl.checker.cures import library_names
from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.modules.libraries import as_written
from pyttcn.dsl.parser.parsing import Entry
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.text.suggestions import did_you_mean
from pyttcn.interpreter.debugger.control import Debugger
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.repl.definitions import MODULE
from pyttcn.interpreter.frontends.repl.offers import MissingImportError
from pyttcn.interpreter.frontends.repl.shell import Shell
from pyttcn.interpreter.frontends.repl.statements import compile_template
from pyttcn.interpreter.values.types import Type


def stopped(shell: Shell) -> Debugger:
    if shell.runner.stopped is None:
        raise UsageError("no test case is stopped; start one with :debug")
    return shell.runner.stopped


def number(text: str) -> int:
    digits = text.removeprefix("#")
    if not (digits.isascii() and digits.isdigit()):
        raise UsageError(f"expected a number, but found {text}")
    return int(digits)


def current_file(shell: Shell) -> str:
    debugger, given = shell.runner.stopped, shell.namespace.loaded.given
    if debugger and (call := debugger.call):
        return call.frame.place.path
    if len(given) != 1:
        raise UsageError("say which file: write FILE:LINE")
    return given[0].source.path


def entry(shell: Shell, text: str) -> Entry:
    found = shell.parse(text)
    if len(found) != 1:
        raise UsageError(f"expected one expression, but found {text}")
    return found[0]


def template(shell: Shell, text: str, hint: t.Type | None = None) -> tuple[Any, Type] | None:
    """None after an error while it was evaluated, which has been reported."""
    if not shell.runner.stopped:
        shell.runner.ensure_live()
    code = compile_template(shell.namespace.program, shell.scope(), entry(shell, text).node, hint)
    outcome = shell.runner.perform(code.run, acts=False)
    return (outcome.value, code.type) if outcome.has_ended and code.type else None


def is_of_kind(symbol: Symbol, kinds: tuple[str, ...]) -> bool:
    if symbol.kind == "type":
        return "component" in kinds and definitions.declare(symbol).type.kind == "component"
    return symbol.kind in kinds or (symbol.name == "control" and "control" in kinds)


def definitions_of_kind(shell: Shell, *kinds: str) -> list[Symbol]:
    """In every loaded module, imported or not."""
    modules = [shell.namespace.definitions.module, *shell.namespace.loaded.modules.values()]
    return [e for module in modules for e in module.symbols.values() if is_of_kind(e, kinds)]


def definition(shell: Shell, name: str, what: str, *kinds: str) -> Symbol:
    candidates = definitions_of_kind(shell, *kinds)
    found = [
        e for e in candidates if name in (e.name, e.qualified_name, as_written(e.qualified_name))
    ]
    found = [each for each in found if not each.module.is_library] or found
    if not found:
        homes = library_names.modules_with(name) if name.isidentifier() else []
        if homes and homes[0] not in (name, *shell.namespace.loaded.modules):
            raise MissingImportError(f"there is no {what} {name}", homes[0])
        spelled = (each.qualified_name if "." in name else each.name for each in candidates)
        raise UsageError(f"there is no {what} {name}{did_you_mean(name, spelled)}")
    # The prompt's own come first, then those of the files that the user named.
    for modules in ([MODULE], shell.namespace.loaded.given_modules):
        if nearer := [each for each in found if each.module.name in modules]:
            found = nearer
            break
    if found[1:]:
        raise UsageError(f"{name} could be {' or '.join(each.qualified_name for each in found)}")
    return found[0]
