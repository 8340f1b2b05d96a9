"""The commands for breakpoints."""

import re

from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.interpreter.debugger import breakpoints as b
from pyttcn.interpreter.debugger.frames import Call
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.events import Frame
from pyttcn.interpreter.frontends.repl.commands import arguments
from pyttcn.interpreter.frontends.repl.conditions import Condition
from pyttcn.interpreter.frontends.repl.shell import Shell


def add(shell: Shell, text: str) -> None:
    breakpoints = shell.runner.breakpoints
    if not text:
        lines = (f"breakpoint {each} {breakpoints.in_words(each)}" for each in breakpoints.numbered)
        shell.output.listing(lines, "there is no breakpoint")
        return
    # A string in the template of a message may hold the word.
    tokens = tokenize(text)
    at = tokens.kinds.index("if") if "if" in tokens.kinds else -1
    where, rest = text[: tokens.starts[at]].strip(), text[tokens.ends[at] :].strip()
    if at >= 0 and re.fullmatch(r"|fail|message\b.*", where):
        raise UsageError("a condition goes with a line or a function: :break WHERE if CONDITION")
    if new := _breakpoint(shell, where):
        number = breakpoints.add(new, _condition(shell, new, rest) if at >= 0 else None)
        shell.output.say(f"breakpoint {number} {breakpoints.in_words(number)}")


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
        return b.on_line(points, found[1] or arguments.current_file(shell), int(found[2]))
    kinds = ("function", "altstep", "testcase")
    symbol = arguments.definition(shell, text, "function, altstep or test case", *kinds)
    return b.on_entry(points, symbol.qualified_name)


def _condition(shell: Shell, breakpoint: b.Breakpoint, text: str) -> Condition:
    """It is checked now, so that a slip does not show only in the middle of a run."""
    if not text:
        raise UsageError("write :break WHERE if CONDITION")
    condition = Condition(text, arguments.entry(shell, text).node, lambda: shell.namespace)
    for point in shell.namespace.loaded.points.stops():
        if b.is_at(breakpoint, point):
            frame = Frame(point.place, 0, point.routine.qualified_name)
            condition.compiled_for(Call(frame, point, dict.fromkeys(point.visible), 0))
    return condition


def delete(shell: Shell, text: str) -> None:
    numbered = shell.runner.breakpoints.numbered
    if text == "all":
        numbered.clear()
    elif numbered.pop(arguments.number(text), None) is None:
        raise UsageError(f"there is no breakpoint {text}")
