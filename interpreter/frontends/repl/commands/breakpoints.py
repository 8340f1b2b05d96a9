"""The commands for breakpoints."""

import re

from pyttcn.interpreter.debugger import breakpoints as b
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.repl.commands import arguments
from pyttcn.interpreter.frontends.repl.shell import Shell


def add(shell: Shell, text: str) -> None:
    breakpoints = shell.runner.breakpoints
    if not text:
        lines = (f"breakpoint {number} {each}" for number, each in breakpoints.numbered.items())
        shell.output.listing(lines, "there is no breakpoint")
    elif new := _breakpoint(shell, text):
        shell.output.say(f"breakpoint {breakpoints.add(new)} {new}")


def _breakpoint(shell: Shell, text: str) -> b.Breakpoint | None:
    points = shell.namespace.loaded.points
    if text == "fail":
        return b.OnFail()
    if found := re.fullmatch(r"message\b\s*(.*)", text):
        if not found[1]:
            raise UsageError("write :break message TEMPLATE")
        template = arguments.template(shell, found[1])
        return b.OnMessage(found[1], *template) if template else None
    if found := re.fullmatch(r"(?:(.+):)?([0-9]+)", text):
        return b.on_line(points, found[1] or _current_file(shell), int(found[2]))
    kinds = ("function", "altstep", "testcase")
    symbol = arguments.definition(shell, text, "function, altstep or test case", *kinds)
    return b.on_entry(points, symbol.qualified_name)


def _current_file(shell: Shell) -> str:
    debugger, given = shell.runner.stopped, shell.namespace.loaded.given
    if debugger and (call := debugger.call):
        return call.frame.place.path
    if len(given) != 1:
        raise UsageError("say which file: :break FILE:LINE")
    return given[0].source.path


def delete(shell: Shell, text: str) -> None:
    numbered = shell.runner.breakpoints.numbered
    if text == "all":
        numbered.clear()
    elif numbered.pop(arguments.number(text), None) is None:
        raise UsageError(f"there is no breakpoint {text}")
