"""The commands that show a run and change nothing in it."""

from collections.abc import Iterator

from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.resolution.scope import counted
from pyttcn.dsl.semantics import types as t
from pyttcn.interpreter.debugger.message_log import MOST_KEPT, MessageLog
from pyttcn.interpreter.debugger.probing import Probe, probe
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.repl import mismatches, views
from pyttcn.interpreter.frontends.repl.commands import arguments
from pyttcn.interpreter.frontends.repl.shell import Shell
from pyttcn.interpreter.frontends.repl.statements import checking, expression_of
from pyttcn.interpreter.values.types import Type


def where(shell: Shell, _: str) -> None:
    debugger = arguments.stopped(shell)
    shell.output.listing(views.stack_lines(debugger), f"{debugger.component} is in no call")


def frame(shell: Shell, text: str) -> None:
    debugger, level = arguments.stopped(shell), arguments.number(text)
    if level >= len(debugger.calls):
        raise UsageError(f"there is no frame {level}; :where lists them")
    debugger.level = level
    shell.runner.tell_of_place(f"frame {level}")


def up(shell: Shell, text: str) -> None:
    debugger = arguments.stopped(shell)
    if debugger.level >= len(debugger.calls) - 1:
        raise UsageError("this is the outermost call")
    frame(shell, str(min(debugger.level + arguments.number(text or "1"), len(debugger.calls) - 1)))


def down(shell: Shell, text: str) -> None:
    debugger = arguments.stopped(shell)
    if debugger.level == 0:
        raise UsageError("this is the innermost call")
    frame(shell, str(max(debugger.level - arguments.number(text or "1"), 0)))


def value(shell: Shell, text: str) -> None:
    entry, scope = arguments.entry(shell, text), shell.scope()
    with checking(scope):
        expression_of(scope, entry.node, "an expression")
    shell.run(entry._replace(has_semicolon=False), as_text=False)


def focus(shell: Shell, text: str) -> None:
    debugger = arguments.stopped(shell)
    named = {views.name_of(each): each for each in debugger.stepper.components()}
    found = [name for name in named if text in (name, name.partition("(")[0])]
    if len(found) != 1:
        raise UsageError(f"name one of the components: {', '.join(found or named)}")
    debugger.focus(named[found[0]])
    shell.runner.tell_of_place(found[0])


def variables(shell: Shell, text: str) -> None:
    if text not in ("", "all"):
        raise UsageError("write :locals or :locals all")
    folds = not text and not _is_in_library(shell)
    shell.output.listing(_variable_lines(shell, folds), "there is no variable")


def _is_in_library(shell: Shell) -> bool:
    """Whoever has gone into a library's call wants to see what it has."""
    call = shell.runner.stopped.call if shell.runner.stopped else None
    return bool(call and call.point and call.point.in_library)


def _variable_lines(shell: Shell, folds: bool) -> Iterator[str]:
    debugger, me = shell.runner.stopped, shell.runner.current()[1]
    namespace, scope = shell.namespace, shell.scope()
    call = debugger.call if debugger else None
    holders = namespace.variables | (call.holders if call else {})
    for symbol in scope.names.values():
        yield views.variable_line(namespace, symbol, holders[symbol])
    members = scope.component.shape.members if scope.component else {}
    present = [
        e for key, e in members.items() if e.kind != "port" and key == e.name and key in me.own
    ]
    own = [each for each in present if not each.module.is_library]
    shown = own if folds else [*own, *(each for each in present if each not in own)]
    if shown:
        yield f"of {views.name_of(me)}:"
    for each in shown:
        holder = (me.of_library if each.module.is_library else me.own)[each.name]
        yield f"  {views.variable_line(namespace, each, holder)}"
    if more := len(present) - len(shown):
        yield f"{counted(more, 'variable')} of the library; :locals all lists them"


def components(shell: Shell, _: str) -> None:
    shell.output.listing(views.component_lines(*shell.runner.current()), "")


def queue(shell: Shell, _: str) -> None:
    execution, me = shell.runner.current()
    lines = views.queue_lines(execution.message_log, me, shell.output.clean)
    shell.output.listing(lines, f"{me} has no port")


def timers(shell: Shell, _: str) -> None:
    shell.output.listing(views.timer_lines(shell.runner.current()[0]), "no timer is running")


def why(shell: Shell, text: str) -> None:
    if text not in ("", "all"):
        _compare(shell, text)
        return
    debugger, (execution, me) = shell.runner.stopped, shell.runner.current()
    output, folds = shell.output, not text and not _is_in_library(shell)
    halt = debugger.stepper.halt if debugger else None
    failure = halt.failure if halt and halt.component == (me.side.role, me.name) else None
    has_error = me in execution.errors
    calls = debugger.calls if debugger and not has_error else []
    found = probe(debugger.stepper, me, calls[0]) if debugger and calls else None
    if failure:
        # The alternatives below say the same as its details, and go by the present values.
        brief = failure._replace(details=()) if found else failure
        output.judgement(brief, folds=folds, with_source=False)
    with execution.acting_as(me):
        if found:
            if folds and (procedure := views.procedure_line(calls)):
                output.say(procedure)
            output.listing(mismatches.of_probe(me, found, folds=folds), "no alternative is live")
        elif me.tried and not has_error:
            lines = mismatches.of_probe(me, Probe(me.tried, [], None), folds=folds)
            output.listing(["in the last snapshot:", *(f"  {each}" for each in lines)], "")
        elif not (failure or has_error):
            output.say(f"{me} stands at no alt, and nothing failed; try :why TEMPLATE")


def _compare(shell: Shell, text: str) -> None:
    execution, me = shell.runner.current()
    ports = [each for each in me.ports if each.queue]
    if not ports:
        raise UsageError(f"no message waits at a port of {me}")
    if found := arguments.template(shell, text, _as_checked(shell, ports[0].queue[0].type)):
        template, of = found
        with execution.acting_as(me):
            for port in (each for each in ports if each.queue):
                lines = mismatches.of_message(port, port.queue[0], of, template)
                shell.output.say(f"{port.name}: " + "\n".join(lines))


def _as_checked(shell: Shell, of: Type) -> t.Type | None:
    """So that a template in braces needs no type before it."""
    home, _, name = of.identity.partition(".")
    own = shell.namespace.definitions.module
    module = own if home == own.name else shell.namespace.loaded.modules.get(home)
    symbol = module.symbols.get(name) if module else None
    return definitions.declare(symbol).type if symbol else t.BASIC.get(of.name)


def _exchange(shell: Shell) -> MessageLog:
    runner = shell.runner
    execution = runner.stopped.stepper if runner.stopped else runner.latest
    if execution is None or not execution.message_log.count:
        raise UsageError("no message has passed yet")
    return execution.message_log


def ladder(shell: Shell, text: str) -> None:
    last, output = arguments.number(text) if text else None, shell.output
    output.listing(views.ladder_lines(_exchange(shell), last, output.width, output.clean), "")


def show(shell: Shell, text: str) -> None:
    exchange, number = _exchange(shell), arguments.number(text)
    signal = exchange.numbered(number)
    if signal is None:
        kept = f"; only the last {MOST_KEPT} are kept" if 0 < number <= exchange.count else ""
        raise UsageError(f"there is no message {number}{kept or f': the last is {exchange.count}'}")
    shell.output.listing(views.message_lines(signal, shell.namespace.explainer), "")
