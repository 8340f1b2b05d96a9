"""break, continue, repeat, goto and return, across the Python loops that stand in between.

A jump to anything but the innermost Python loop sets a variable and breaks; after each loop that
it leaves, that variable is looked at and the jump goes on.
"""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context

Landing = Callable[[], list[ast.stmt]]


class Frame:
    """A Python loop or function that is being written."""

    def __init__(self, kind: str, landings: dict[str, Landing]) -> None:
        self.kind = kind
        """loop; function, where a landing returns; or generator, for a branch of an interleave."""
        self.landings = landings
        """For each jump that ends here, the code that makes it from directly inside."""
        self.passing: list[str] = []
        """The jumps that leave it for somewhere further out."""
        self.variable = ""


@contextmanager
def inside(context: Context, kind: str, landings: dict[str, Landing]) -> Iterator[Frame]:
    frame = Frame(kind, landings)
    frame.variable = context.fresh("jump")
    context.frames.append(frame)
    yield frame
    context.frames.pop()


def jump(context: Context, word: str) -> list[ast.stmt]:
    frames = context.frames
    depth = max(index for index, each in enumerate(frames) if word in each.landings)
    target, crossed = frames[depth], frames[depth + 1 :]
    if not crossed or (target.kind != "loop" and all(each.kind != "generator" for each in crossed)):
        return target.landings[word]()
    inner = crossed[-1]
    if word not in inner.passing:
        inner.passing.append(word)
    number = inner.passing.index(word) + 1
    if inner.kind == "generator":
        return [ast.Return(py.const(number))]
    return [py.assign(inner.variable, number), ast.Break()]


def around(context: Context, frame: Frame, loop: list[ast.stmt]) -> list[ast.stmt]:
    """A finished loop, with what carries on the jumps that left it."""
    if not frame.passing:
        return loop
    onwards = [
        py.when(py.compare(py.name(frame.variable), ast.Eq, number), jump(context, word))
        for number, word in enumerate(frame.passing, 1)
    ]
    return [py.assign(frame.variable, 0), *loop, *onwards]


def burn_fuel(context: Context) -> ast.stmt:
    """Lets other components run now and then, so that a busy one can be stopped."""
    context.uses_fuel = True
    left = py.naming("fuel", py.binary(py.name("fuel"), ast.Sub, 1))
    return py.when(py.negation(left), [py.assign("fuel", py.mine("pause"))])
