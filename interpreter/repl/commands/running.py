"""The commands that start something, or let it go on."""

from collections.abc import Callable
from functools import partial

from pyttcn.dsl import checked as c
from pyttcn.dsl import syntax as s
from pyttcn.dsl.checker import statements
from pyttcn.interpreter.debugger.fragments import compile_fragment
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.program import Routine
from pyttcn.interpreter.repl.commands import arguments
from pyttcn.interpreter.repl.definitions import MODULE
from pyttcn.interpreter.repl.shell import Shell
from pyttcn.interpreter.repl.statements import checking, scope_at_prompt
from pyttcn.interpreter.session import Session

_CALL = f"{MODULE}.execute"


def use(shell: Shell, text: str) -> None:
    words = text.split()
    if len(words) != 1 and (len(words), words[1]) != (3, "system"):
        raise UsageError("write :use COMPONENT, :use COMPONENT system TYPE, or :use none")
    named = [] if words == ["none"] else words[::2]
    clauses = [arguments.definition(shell, each, "component type", "component") for each in named]
    shell.stage.abandon()
    shell.stage.end_live()
    shell.world.clauses = clauses
    try:
        shell.stage.ensure_live()
    except UsageError:
        shell.world.clauses = []
        raise


def run(shell: Shell, text: str) -> None:
    if text:
        shell.stage.begin(_job(shell, text)[0], None)
        return
    world = shell.world
    modules = [*(name for file in world.catalogue.given for name in file.modules), MODULE]
    session = shell.stage.current()[0].session
    plan = session.plan(modules, world.options.patterns)
    if not plan:
        raise session.nothing_to_run(modules, world.options.patterns)
    shell.stage.begin(partial(_run_all, plan), None)


def _run_all(plan: list[Routine], session: Session) -> None:
    for routine in plan:
        session.run(routine)


def debug(shell: Shell, text: str) -> None:
    shell.stage.begin(*_job(shell, text))


def _job(shell: Shell, text: str) -> tuple[Callable[[Session], None], str]:
    """How to run it, and its name."""
    name, parenthesis, _ = text.partition("(")
    symbol = arguments.definition(shell, name.strip(), "test case", "testcase", "control")
    routine = shell.world.program.routines[symbol.qualified_name]
    if parenthesis and routine.kind == "testcase":
        routine = _executing(shell, text, routine)
    elif parenthesis:
        raise UsageError("a control part takes no arguments")
    elif routine.needs_arguments:
        formals = ", ".join(each.name for each in symbol.parameters)
        raise UsageError(f"{symbol} needs arguments: write {name}({formals})")
    return partial(_run_all, [routine]), symbol.qualified_name


def _executing(shell: Shell, call: str, testcase: Routine) -> Routine:
    """A control part of one statement."""
    world = shell.world
    node: s.Node = arguments.entry(shell, f"execute({call})").node
    scope = scope_at_prompt(world.definitions.module, world.variables, None, None)
    body: list[c.Statement] = []
    with checking(scope):
        body = statements.check(scope, node)
    code = compile_fragment(world.program, scope.module, world.variables, body)
    world.program.names[_CALL] = partial(code.run, dict(world.variables))
    return testcase._replace(
        name=_CALL, kind="function", runs_on=None, system=None, needs_arguments=False
    )


def going(kind: str) -> Callable[[Shell, str], None]:
    def go(shell: Shell, _: str) -> None:
        arguments.stopped(shell).go(kind)
        shell.stage.tell_of_halt()

    return go


def back(shell: Shell, _: str) -> None:
    debugger = shell.stage.debugger or arguments.stopped(shell)
    shell.output.is_hushed = True
    try:
        debugger.back()
    finally:
        shell.output.is_hushed = False
    shell.stage.tell_of_halt()


def abort(shell: Shell, _: str) -> None:
    arguments.stopped(shell)
    shell.stage.abandon()
