"""The commands that start something, or let it go on."""

from collections.abc import Callable
from functools import partial

from pyttcn.dsl.checker.behaviour import statements
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.syntax import nodes as s
from pyttcn.interpreter.debugger.fragments import compile_fragment
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.events import Events
from pyttcn.interpreter.frontends.repl.commands import arguments
from pyttcn.interpreter.frontends.repl.definitions import MODULE
from pyttcn.interpreter.frontends.repl.shell import Shell
from pyttcn.interpreter.frontends.repl.statements import checking, scope_at_prompt
from pyttcn.interpreter.runtime.program import Routine
from pyttcn.interpreter.session.execution import Session

_CALL = f"{MODULE}.execute"


def use(shell: Shell, text: str) -> None:
    words = text.split()
    if len(words) != 1 and (len(words), words[1]) != (3, "system"):
        raise UsageError("write :use COMPONENT, :use COMPONENT system TYPE, or :use none")
    named = [] if words == ["none"] else words[::2]
    clauses = [arguments.definition(shell, each, "component type", "component") for each in named]
    shell.runner.abandon()
    shell.runner.end_live()
    shell.namespace.clauses = clauses
    try:
        shell.runner.ensure_live()
    except UsageError:
        shell.namespace.clauses = []
        raise


def run(shell: Shell, text: str) -> None:
    if text:
        shell.runner.begin(_job(shell, text)[0], None)
        return
    namespace = shell.namespace
    modules = [*namespace.loaded.given_modules, MODULE]
    session = shell.runner.current()[0].session
    plan = session.plan(modules, namespace.options.patterns)
    if not plan:
        raise session.nothing_to_run(modules, namespace.options.patterns)
    shell.runner.begin(partial(_run_all, plan), None)


def _run_all(plan: list[Routine], session: Session) -> None:
    for routine in plan:
        session.run(routine)


def debug(shell: Shell, text: str) -> None:
    shell.runner.begin(*_job(shell, text))


def _job(shell: Shell, text: str) -> tuple[Callable[[Session], None], str]:
    """How to run it, and its name."""
    name, parenthesis, _ = text.partition("(")
    symbol = arguments.definition(shell, name.strip(), "test case", "testcase", "control")
    routine = shell.namespace.program.routines[symbol.qualified_name]
    if parenthesis and routine.kind == "testcase":
        routine = _executing(shell, text, routine)
    elif parenthesis:
        raise UsageError("a control part takes no arguments")
    elif rows := _rows(shell, routine):
        return partial(_run_all, rows), symbol.qualified_name
    elif routine.needs_arguments:
        formals = ", ".join(each.name for each in symbol.parameters)
        raise UsageError(f"{symbol} needs arguments: write {name}({formals})")
    return partial(_run_all, [routine]), symbol.qualified_name


def _rows(shell: Shell, routine: Routine) -> list[Routine]:
    """Those of its own table or of --data, which are read anew each time."""
    settings = shell.namespace.options.settings
    if not routine.tables and not (settings.data and routine.formals):
        return []
    session = Session(shell.namespace.program, settings, Events())
    given = session.with_rows(session.testcases(session.program.modules)) if settings.data else []
    rows = [each for each in given if each.row and each.name == routine.name]
    return rows or [each for each in session.with_rows([routine], given=False) if each.row]


def _executing(shell: Shell, call: str, testcase: Routine) -> Routine:
    """A control part of one statement."""
    namespace = shell.namespace
    node: s.Node = arguments.entry(shell, f"execute({call})").node
    scope = scope_at_prompt(namespace.definitions.module, namespace.variables, None, None)
    body: list[c.Statement] = []
    with checking(scope):
        body = statements.check(scope, node)
    code = compile_fragment(namespace.program, scope.module, namespace.variables, body)
    namespace.program.names[_CALL] = partial(code.run, dict(namespace.variables))
    return testcase._replace(
        name=_CALL, kind="function", runs_on=None, system=None, needs_arguments=False
    )


def going(kind: str) -> Callable[[Shell, str], None]:
    def go(shell: Shell, _: str) -> None:
        debugger = arguments.stopped(shell)
        shell.runner.last_step = "" if kind == "continue" else f":{kind}"
        debugger.go(kind)
        shell.runner.tell_of_halt()

    return go


def back(shell: Shell, _: str) -> None:
    debugger = shell.runner.debugger or arguments.stopped(shell)
    shell.runner.last_step = ":back"
    with shell.output.hushed():
        debugger.back()
    shell.runner.tell_of_halt()


def abort(shell: Shell, _: str) -> None:
    arguments.stopped(shell)
    shell.runner.abandon(at_once=True)
