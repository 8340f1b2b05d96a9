"""The commands that start with a colon. Any start of a name that fits only one is enough."""

from collections.abc import Callable
from typing import NamedTuple

from pyttcn.dsl.text.suggestions import did_you_mean
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.repl.commands import breakpoints, execution, files, inspection
from pyttcn.interpreter.frontends.repl.shell import Shell


class Command(NamedTuple):
    name: str
    arguments: str
    """In brackets if they may be left out."""
    purpose: str
    action: Callable[[Shell, str], None]


def _help(shell: Shell, _: str) -> None:
    shell.output.say(
        "Type a definition, an import, a statement or an expression. Tab completes, and Ctrl-C"
        " interrupts."
    )
    for each in COMMANDS:
        shell.output.say(f"  {f':{each.name} {each.arguments}':28} {each.purpose}")


def _quit(shell: Shell, _: str) -> None:
    shell.is_over = True


COMMANDS = (
    Command("use", "COMPONENT [system TYPE]", "be a test component of that type", execution.use),
    Command("run", "[TESTCASE]", "run a test case, or all that `ttcn run` would", execution.run),
    Command("debug", "TESTCASE", "stop before its first statement", execution.debug),
    Command("step", "", "go to the next statement, into calls", execution.going("step")),
    Command("next", "", "go to the next statement, over calls", execution.going("next")),
    Command("finish", "", "go on until this call has returned", execution.going("finish")),
    Command("signal", "", "go to the next message, sent or received", execution.going("signal")),
    Command("continue", "", "go on to a breakpoint or the end", execution.going("continue")),
    Command("back", "", "go back to the stop before (with --simulate)", execution.back),
    Command("abort", "", "abandon the stopped test case", execution.abort),
    Command(
        "break",
        "[WHERE]",
        "stop at [FILE:]LINE, FUNCTION, message TEMPLATE or fail; or list them",
        breakpoints.add,
    ),
    Command("delete", "N|all", "remove a breakpoint", breakpoints.delete),
    Command("where", "", "list the calls of the component in focus", inspection.where),
    Command("frame", "N", "work in another of those calls", inspection.frame),
    Command("locals", "", "list the variables in sight", inspection.variables),
    Command("components", "", "list the components", inspection.components),
    Command("focus", "COMPONENT", "work in another stopped component", inspection.focus),
    Command("queue", "", "list the messages that wait at each port", inspection.queue),
    Command("timers", "", "list the timers that were started", inspection.timers),
    Command(
        "why",
        "[TEMPLATE]",
        "compare the head of the queue with each alternative, or a template",
        inspection.why,
    ),
    Command("ladder", "[N]", "draw the messages so far, or the last N", inspection.ladder),
    Command("show", "N", "print a message as sent and as a value", inspection.show),
    Command("load", "PATH", "load a file or a folder", files.load),
    Command("reload", "", "read all files again", files.reload),
    Command("save", "FILE", "write what was typed and worked as a test case", files.save),
    Command("help", "", "print this list", _help),
    Command("quit", "", "leave; so does Ctrl-D", _quit),
)
_SHORT = {"s": "step", "n": "next", "c": "continue", "b": "break", "q": "quit", "?": "help"}


def named(name: str) -> list[Command]:
    name = _SHORT.get(name, name)
    fitting = [each for each in COMMANDS if name and each.name.startswith(name)]
    return [each for each in fitting if each.name == name] or fitting


def obey(shell: Shell, name: str, argument: str) -> None:
    found = named(name)
    if not found:
        hint = did_you_mean(f":{name}", (f":{each.name}" for each in COMMANDS))
        raise UsageError(f"there is no command :{name}{hint or '; :help lists them'}")
    if found[1:]:
        raise UsageError(f":{name} could be {' or '.join(f':{each.name}' for each in found)}")
    command = found[0]
    if argument and not command.arguments:
        raise UsageError(f":{command.name} takes no argument")
    if not argument and command.arguments and not command.arguments.startswith("["):
        raise UsageError(f"write :{command.name} {command.arguments}")
    command.action(shell, argument)
