"""Checks what is typed as it would be in the body of a function, and compiles it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pyttcn.dsl.checker.behaviour import statements
from pyttcn.dsl.checker.resolution import names
from pyttcn.dsl.checker.resolution.imports import imported
from pyttcn.dsl.checker.resolution.modules import symbols_of
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.checker.values import expressions
from pyttcn.dsl.parser.parsing import Entry
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.interpreter.debugger.fragments import Fragment, compile_fragment, nameless_routine
from pyttcn.interpreter.debugger.frames import Call, Holders
from pyttcn.interpreter.debugger.stop_points import keep_in_cell
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.runtime.program import Program

_STATEMENTS = (
    *(d.Definition, s.Action, s.If, s.Block, s.Return, s.For, s.While, s.DoWhile, s.Alt),
    *(s.Expect, s.Select, s.Jump, s.Label, s.Goto, s.Try, s.Update),
)


class Line(NamedTuple):
    """A statement or an expression, ready to run."""

    entry: Entry
    code: Fragment
    uses: list[tuple[s.Name, Symbol]]
    role: str
    """statement; value, for an expression that only looks; or effect, for one that may act."""


def scope_at_prompt(
    module: Module, variables: Holders, runs_on: t.Type | None, system: t.Type | None
) -> Scope:
    scope = Scope(module).nested()
    scope.routine = routine = nameless_routine(module)
    scope.component = routine.runs_on = routine.mtc = runs_on
    routine.system = system or runs_on
    scope.names = {each.name: each for each in variables}
    return scope


def scope_in_call(module: Module, variables: Holders, call: Call | None) -> Scope:
    """The names of the stopped routine's module come after the prompt's, and its locals before."""
    if call is None or call.point is None:
        return scope_at_prompt(module, variables, None, None)
    routine = call.point.routine
    scope = scope_at_prompt(module, variables, routine.runs_on, routine.system)
    assert scope.outer and scope.routine
    if routine.kind != "testcase":
        scope.routine.mtc, scope.routine.system = routine.mtc, routine.system
    members = routine.runs_on.shape.members if routine.runs_on else {}
    ambiguous = {name for name, found in imported(routine.module).items() if found[1:]}
    ambiguous -= routine.module.symbols.keys()
    scope.outer.names = {
        name: symbol
        for name, symbol in names.visible(Scope(routine.module)).items()
        if name not in module.symbols and name not in members and name not in ambiguous
    }
    scope.names = {name: each for name, each in scope.names.items() if name not in members}
    scope.names.update((each.name, each) for each in call.holders if each.name)
    return scope


@contextmanager
def checking(scope: Scope) -> Iterator[None]:
    """Raises `SourceError` for all that is reported inside."""
    module = scope.module
    module.diagnostics.clear()
    module.deferred.clear()
    try:
        with scope.recovering():
            yield
    except RecursionError:
        raise UsageError("this is nested too deeply") from None
    for deferred in module.deferred:
        with scope.recovering():
            deferred()
    if module.diagnostics:
        raise SourceError(*sorted(module.diagnostics))


def compile_line(program: Program, scope: Scope, entry: Entry, variables: Holders) -> Line:
    module = scope.module
    available, known = list(scope.names.values()), len(module.uses)
    body: list[c.Statement] = []
    value = None
    with checking(scope), _making_room(scope, entry.node, variables):
        body, value = _checked(scope, entry.node)
    if not body and value is None:
        raise UsageError("this cannot be used, because of an earlier error")
    for each in body:
        if isinstance(each, c.Declare):
            keep_in_cell(each.symbol)
    uses = [each for each in module.uses[known:] if isinstance(each[1], Symbol)]
    code = compile_fragment(program, module, available, body, value)
    role = "statement" if value is None else "effect" if _may_act(value) else "value"
    return Line(entry, code, uses, role)


def expression_of(scope: Scope, node: s.Node, what: str) -> s.Node:
    """The parser reads a bare name or call as a statement."""
    node = node.target if isinstance(node, s.Action) and not node.value else node
    if isinstance(node, _STATEMENTS):
        raise Refusal(node, f"expected {what}, but found {scope.text(node)}")
    return node


def compile_template(
    program: Program, scope: Scope, node: s.Node, hint: t.Type | None = None
) -> Fragment:
    value = None
    with checking(scope):
        value = expressions.check(scope, expression_of(scope, node, "a template"), hint)
    assert value
    return compile_fragment(program, scope.module, scope.names.values(), [], value)


@contextmanager
def _making_room(scope: Scope, node: s.Node, variables: Holders) -> Iterator[None]:
    """What was declared at the prompt can be declared again."""
    module, symbols = scope.module, scope.module.symbols
    for new in symbols_of(node, module, "local") if isinstance(node, d.Definition) else ():
        if scope.names.get(new.name) in variables:
            del scope.names[new.name]
        if new.name in symbols and symbols[new.name].kind in ("const", "template"):
            module.symbols = {name: e for name, e in module.symbols.items() if name != new.name}
    try:
        yield
    finally:
        module.symbols = symbols


def _checked(scope: Scope, node: s.Node) -> tuple[list[c.Statement], c.Expression | None]:
    if isinstance(node, s.Label | s.Goto):
        raise Refusal(node, "a label and its goto must be in one block here: { ... }")
    for each in node.walk():
        if isinstance(each, s.Return):
            raise Refusal(each, "there is nothing to return from here")
        if isinstance(each, s.KeywordCall) and each.name == "execute":
            raise Refusal(each, "at the prompt, a test case is executed with :run")
    is_bare = isinstance(node, s.Action) and not node.value and not node.no_default
    inner = node.target if isinstance(node, s.Action) and is_bare else node
    if inner is node and isinstance(node, _STATEMENTS):
        return statements.check(scope, node), None
    if is_bare and isinstance(inner, s.Call | s.KeywordCall | s.Operated):
        try:
            found = statements.check(scope, node)
        except Refusal as refused:
            # Of a bare call, only "it is a value, not a statement" is about the whole action.
            if refused.at is not node:
                raise
        else:
            only = found[0]
            gives = isinstance(only, c.Evaluate) and only.expression.type is not t.NOTHING
            return (
                ([], only.expression) if gives and isinstance(only, c.Evaluate) else (found, None)
            )
    return [], coercion.or_omit(expressions.check(scope, inner))


def _may_act(value: c.Expression) -> bool:
    return any(
        (isinstance(each, c.Call) and each.routine.kind == "function")
        or (isinstance(each, c.Primitive) and each.name in ("self.activate", "self.create"))
        or isinstance(each, c.Reference)
        for each in value.walk()
    )
