"""The commands that tell of definitions: their signatures, comments, types and source."""

import re
from collections.abc import Iterable, Iterator
from textwrap import fill

from pyttcn.dsl.checker.cures import library_names
from pyttcn.dsl.checker.resolution import names
from pyttcn.dsl.checker.resolution.modules import collect
from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.checker.types import type_references
from pyttcn.dsl.checker.values import expressions
from pyttcn.dsl.editing import descriptions
from pyttcn.dsl.editing.completion.proposals import Candidate, complete_in
from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import ROUTINES, Module, Symbol, Target
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.source import Place
from pyttcn.dsl.text.suggestions import did_you_mean
from pyttcn.interpreter.debugger.breakpoints import file_named
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.events import Frame
from pyttcn.interpreter.frontends.repl import signatures
from pyttcn.interpreter.frontends.repl.commands import arguments
from pyttcn.interpreter.frontends.repl.loaded_modules import PROMPT
from pyttcn.interpreter.frontends.repl.offers import MissingImportError
from pyttcn.interpreter.frontends.repl.shell import Shell
from pyttcn.interpreter.frontends.repl.statements import checking, expression_of

_LINES_AROUND = 5
_NARROWEST = 40
_BREAK = re.compile(r"(?<=,) | (?=runs on |return )")
_LINK = re.compile(r"\[([^\]]+)\]\([^)]+\)")


def describe(shell: Shell, text: str) -> None:
    """For `NAME?`. What is not in sight is looked for in the loaded modules and the libraries."""
    found = _in_sight(shell, text)
    if found and found.target:
        _show(shell, found.target)
    elif found and text in signatures.PREDEFINED:
        _show_heading(shell, signatures.predefined_heading(text))
        words = _LINK.sub(r"\1", signatures.PREDEFINED[text])
        shell.output.say(fill(words, max(_NARROWEST, shell.output.width - 1)))
    elif found and found.kind != "predefined":
        shell.output.say(f"{found.text} is a keyword of TTCN-3")
    elif found:
        raise UsageError(f"not supported: {text}")
    elif others := list(_named(text, shell.namespace.loaded.modules.values())):
        for each in others:
            _show(shell, each)
    else:
        _describe_unloaded(shell, text)


def is_defined(shell: Shell, name: str) -> bool:
    return name in names.visible(shell.scope())


def _in_sight(shell: Shell, text: str) -> Candidate | None:
    word = re.split(r"\W", text)[-1]
    return next((each for each in complete_in(shell.scope(), text) if each.text == word), None)


def _named(text: str, modules: Iterable[Module]) -> Iterator[Symbol | Module]:
    """A label stands for its type."""
    prefix, _, name = text.rpartition(".")
    for module in modules:
        if module.written_name == text:
            yield module
        for symbol in module.symbols.values() if prefix in ("", module.written_name) else ():
            is_hidden = module.is_library and symbol.visibility != "public"
            if not is_hidden and (symbol.name == name or name in _labels(symbol)):
                yield symbol


def _labels(symbol: Symbol) -> list[str]:
    nodes = symbol.node.walk() if symbol.kind == "type" else ()
    return [each.name.text for each in nodes if isinstance(each, d.EnumerationItem)]


def _describe_unloaded(shell: Shell, text: str) -> None:
    name = text.rpartition(".")[2]
    homes = library_names.modules_with(name) if name.isidentifier() else []
    workspace = Workspace([])
    for each in homes:
        workspace.add_module(each)
    sources = [each.source for each in workspace.files if name in each.source.text]
    modules = [collect(syntax, each) for each in sources for syntax in parse(each).modules]
    for module in modules:
        module.is_library = True
    found = list(_named(name, modules))
    if not found:
        known = [*names.visible(shell.scope()), *signatures.PREDEFINED]
        raise UsageError(f"{text} is not defined{did_you_mean(text, known)}")
    for target in found:
        _show(shell, target)
    statements = " or ".join(map(library_names.statement, homes))
    shell.output.say(f"it needs: {statements}", "aside")


def _show(shell: Shell, target: Target) -> None:
    namespace, output = shell.namespace, shell.output
    code, comment = descriptions.in_full(target), descriptions.comment(target)
    blank = getattr(getattr(target, "node", None), "type", None)
    if isinstance(target, Symbol) and isinstance(blank, d.InferredType):
        code = f"{target.kind} {_type_in_words(target.type, target.is_template)} {target.name}"
    code = namespace.masked_code(code)
    if "\n" in code:
        output.say(code, "reason")
    else:
        _show_heading(shell, code)
    if comment:
        output.say(namespace.explainer.clean_failure(comment))
    if (origin := descriptions.defining_name(target)) and origin[0].path != PROMPT:
        place = origin[0].place(origin[1].start)
        output.say(f"defined at {place.path}:{place.line}", "aside")


def _show_heading(shell: Shell, heading: str) -> None:
    """A long one is broken between its parameters and clauses."""
    first, *pieces = _BREAK.split(heading)
    lines = [first]
    for each in pieces:
        if len(lines[-1]) + 1 + len(each) < max(_NARROWEST, shell.output.width):
            lines[-1] += f" {each}"
        else:
            lines.append(f"    {each}")
    shell.output.say("\n".join(lines), "reason")


def _type_in_words(of: t.Type, is_template: bool) -> str:
    return "template " * is_template + str(of)


def type_of(shell: Shell, text: str) -> None:
    """The expression is checked, but not evaluated."""
    scope, node, words = shell.scope(), arguments.entry(shell, text).node, ""
    with checking(scope):
        node = expression_of(scope, node, "an expression")
        scope.component = scope.component or _component_needed(scope, node)
        symbol = names.find(scope, node)
        if symbol and (symbol.kind in ROUTINES or symbol.parameters):
            words = descriptions.heading(symbol)
        elif of := type_references.find_type(scope, node):
            is_whole = symbol and symbol.type is of
            words = descriptions.in_full(symbol) if symbol and is_whole else str(of)
        else:
            found = expressions.perform(scope, node)
            words = _type_in_words(found.type, found.is_template)
    shell.output.say(shell.namespace.masked_code(words))


def _component_needed(scope: Scope, node: s.Node) -> t.Type | None:
    """Nothing runs, so a call needs no :use to have a type."""
    calls = (each for each in node.walk() if isinstance(each, s.Call))
    callees = (names.find(scope, each.callee) for each in calls)
    return next((each.runs_on for each in callees if each and each.runs_on), None)


def list_source(shell: Shell, text: str) -> None:
    call = shell.runner.stopped.call if shell.runner.stopped else None
    here = call.frame.place if call else None
    if found := re.fullmatch(r"(?:(.+):)?([0-9]{1,9})", text):
        sources = shell.namespace.program.sources
        path = file_named(sources, found[1]) if found[1] else arguments.current_file(shell)
        first, last = int(found[2]) - _LINES_AROUND, int(found[2]) + _LINES_AROUND
    elif text:
        symbol = _listed(shell, text)
        start, end = map(symbol.module.source.place, (symbol.node.start, symbol.node.end - 1))
        path, first, last = start.path, start.line, end.line
    elif here:
        path, first, last = here.path, here.line - _LINES_AROUND, here.line + _LINES_AROUND
    else:
        raise UsageError("no test case is stopped; write :list NAME or :list [FILE:]LINE")
    count = shell.namespace.line_count(path)
    if first > count:
        raise UsageError(f"{path} has only {count} lines")
    shell.output.say(path, "aside")
    for number in range(max(first, 1), min(last, count) + 1):
        line = shell.namespace.explainer.source_line(Frame(Place(path, number, 1), 0, ""))[0]
        is_here = bool(here and here[:2] == (path, number))
        numbered = f"{'>' if is_here else ' '}{number:4}  {line}"
        shell.output.say(numbered.rstrip(), "reason" if is_here else "")


def _listed(shell: Shell, text: str) -> Symbol:
    found = _in_sight(shell, text)
    if found and isinstance(found.target, Symbol):
        return found.target
    for each in _named(text, shell.namespace.loaded.modules.values()):
        if isinstance(each, Symbol):
            return each
    message = f"there is no definition {text}"
    if text.isidentifier() and (homes := library_names.modules_with(text)) and text not in homes:
        raise MissingImportError(message, homes[0])
    raise UsageError(message + did_you_mean(text, names.visible(shell.scope())))
