"""The commands that start with a colon. Any start of a name that fits only one is enough."""

import re
from collections.abc import Callable
from typing import NamedTuple

from pyttcn.dsl.text.suggestions import did_you_mean
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.repl.commands import (
    breakpoints,
    definitions,
    execution,
    files,
    inspection,
)
from pyttcn.interpreter.frontends.repl.shell import Shell


class Command(NamedTuple):
    name: str
    arguments: str
    """In brackets if they may be left out."""
    purpose: str
    action: Callable[[Shell, str], None]


def _help(shell: Shell, text: str) -> None:
    commands = [
        each for each in named(text.removeprefix(":")) if text[0] == ":" or each.name == text
    ]
    if text.startswith(":") and not commands:
        raise _no_command(text[1:])
    if text and (not commands or definitions.is_defined(shell, text)):
        definitions.describe(shell, text)
        return
    if not text:
        shell.output.say(
            "Type a definition, an import, a statement or an expression. NAME? describes a name.\n"
            "Tab completes, Ctrl-C interrupts, and Enter repeats the last step."
        )
    for each in commands or COMMANDS:
        shell.output.say(f"  {f':{each.name} {each.arguments}':30} {each.purpose}")


def _quit(shell: Shell, _: str) -> None:
    shell.has_quit = True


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
        "[WHERE [if CONDITION]]",
        "stop at [FILE:]LINE, FUNCTION, message TEMPLATE or fail",
        breakpoints.add,
    ),
    Command("delete", "N|all", "remove a breakpoint", breakpoints.delete),
    Command("where", "", "list the calls of the component in focus", inspection.where),
    Command("frame", "N", "work in another of those calls", inspection.frame),
    Command("up", "[N]", "work in the call that made this one", inspection.up),
    Command("down", "[N]", "work in the call that this one made", inspection.down),
    Command(
        "list",
        "[NAME|[FILE:]LINE]",
        "print the source around the stop, or of a definition",
        definitions.list_source,
    ),
    Command("locals", "[all]", "list the variables in sight", inspection.variables),
    Command("components", "", "list the components", inspection.components),
    Command("focus", "COMPONENT", "work in another stopped component", inspection.focus),
    Command("queue", "", "list the messages that wait at each port", inspection.queue),
    Command("timers", "", "list the timers that were started", inspection.timers),
    Command(
        "why",
        "[TEMPLATE|all]",
        "compare the head of the queue with each alternative, or a template",
        inspection.why,
    ),
    Command("ladder", "[N]", "draw the messages so far, or the last N", inspection.ladder),
    Command("show", "N", "print a message as sent and as a value", inspection.show),
    Command("value", "EXPRESSION", "print a message as a value, and not as text", inspection.value),
    Command("type", "EXPRESSION", "print its type, without evaluating it", definitions.type_of),
    Command("load", "PATH", "load a file or a folder", files.load),
    Command("reload", "", "read all files again", files.reload),
    Command("save", "FILE", "write what was typed and worked as a test case", files.save),
    Command("help", "[NAME]", "print this list, or a signature and its comment", _help),
    Command("quit", "", "leave; so do exit and Ctrl-D", _quit),
)
_SHORT = {
    **{"s": "step", "n": "next", "c": "continue", "b": "break", "q": "quit", "?": "help"},
    **{"l": "list", "exit": "quit"},
    # These were enough in the first release, before :up and :type.
    **{"u": "use", "t": "timers"},
}


def named(name: str) -> list[Command]:
    name = _SHORT.get(name, name)
    fitting = [each for each in COMMANDS if name and each.name.startswith(name)]
    return [each for each in fitting if each.name == name] or fitting


def _no_command(name: str) -> UsageError:
    known = [f":{each.name}" for each in COMMANDS]
    begin_alike = (each for each in known if each[1] == name[:1])
    hint = did_you_mean(f":{name}", begin_alike) or did_you_mean(f":{name}", known)
    return UsageError(f"there is no command :{name}{hint or '; :help lists them'}")


def command_meant(shell: Shell, line: str) -> str | None:
    """The command that a line would be with a colon, unless its first word is a name in sight."""
    word = re.split(r"[ (;]", line.strip())[0]
    name = _SHORT.get(word, word)
    is_command = any(each.name == name for each in COMMANDS) and name != "type"
    return name if is_command and not definitions.is_defined(shell, word) else None


def obey(shell: Shell, name: str, argument: str) -> None:
    found = named(name)
    if not found:
        raise _no_command(name)
    if found[1:]:
        raise UsageError(f":{name} could be {' or '.join(f':{each.name}' for each in found)}")
    command = found[0]
    if argument and not command.arguments:
        raise UsageError(f":{command.name} takes no argument")
    if not argument and command.arguments and not command.arguments.startswith("["):
        raise UsageError(f"write :{command.name} {command.arguments}")
    command.action(shell, argument)
