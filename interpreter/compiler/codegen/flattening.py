"""Code for loops and try blocks that are nested more deeply than Python allows.

The outer ones become numbered steps of one loop, and the inner ones stay as they are. All of it
stays in one frame, so call stacks and the debugger see no difference.

    while test:             step = 0
        inner               while True:
                                if step == 0: step = 1 if test else 2
                                elif step == 1: inner; step = 0
                                else: break
"""

import ast
from typing import NamedTuple

from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context

_DEEPEST = 15
"""Python allows 20 nested blocks. The loop over the steps takes some, and so does a generator."""
_BLOCKS: dict[type, float] = {ast.While: 1, ast.For: 1, ast.Try: 2, ast.If: 1 / 16}
"""An `if` needs no block, but the compiler's own recursion has a limit too."""


def flattened(context: Context, body: list[ast.stmt]) -> list[ast.stmt]:
    """The body of a function, in a form that Python can compile."""
    deep: set[ast.stmt] = set()
    _depth(body, deep)
    return [
        line
        for each in body
        for line in (_Steps(context, deep).code(each) if each in deep else [each])
    ]


def _bodies(node: ast.stmt) -> list[list[ast.stmt]]:
    if isinstance(node, ast.Try):
        return [node.body, *(each.body for each in node.handlers)]
    return [node.body, node.orelse] if isinstance(node, ast.If | ast.While | ast.For) else []


def _depth(body: list[ast.stmt], deep: set[ast.stmt]) -> float:
    """How many blocks Python needs for it. The statements that need too many go to `deep`."""
    most = 0.0
    for node in body:
        if bodies := _bodies(node):
            depth = _BLOCKS[type(node)] + max([_depth(each, deep) for each in bodies])
            most = max(most, depth)
            if depth > _DEEPEST:
                deep.add(node)
    return most


def _label() -> ast.Constant:
    """The number of a step. It is filled in when the step begins."""
    return ast.Constant(None)


class _Loop(NamedTuple):
    head: ast.Constant
    end: ast.Constant
    open_finals: int


class _Steps:
    """One statement that is nested too deeply."""

    def __init__(self, context: Context, deep: set[ast.stmt]) -> None:
        self._context, self._deep = context, deep
        self._step, self._error = context.fresh("step"), context.fresh("error")
        self._steps: list[list[ast.stmt]] = [[]]
        self._loops: list[_Loop] = []
        self._finals: list[list[ast.stmt]] = []
        """The `finally` clauses around the statement at hand, the outermost first."""
        self._unwinding: list[ast.stmt] = []
        """What an exception does in each try block, the innermost first."""

    def code(self, node: ast.stmt) -> list[ast.stmt]:
        # Its parts are about to lose the parents that they take their positions from.
        self._add([ast.fix_missing_locations(node)])
        self._steps[-1].append(ast.Break())
        body = self._chosen(0, len(self._steps))
        if self._unwinding:
            handler = [*self._unwinding, ast.Raise()]
            catching = ast.ExceptHandler(py.name("BaseException"), self._error, handler)
            body = [ast.Try(body, [catching], [], [])]
        return [ast.copy_location(e, node) for e in (py.assign(self._step, 0), py.forever(body))]

    def _chosen(self, first: int, stop: int) -> list[ast.stmt]:
        """A binary search for the step that is due."""
        if stop - first == 1:
            return self._steps[first]
        middle = (first + stop) // 2
        is_early = py.compare(py.name(self._step), ast.Lt, middle)
        return [py.when(is_early, self._chosen(first, middle), self._chosen(middle, stop))]

    def _begin(self, label: ast.Constant, onwards: ast.Constant | None = None) -> int:
        """End the current step, which goes on to the new one or to `onwards`."""
        self._steps[-1].append(py.assign(self._step, onwards or label))
        label.value = number = len(self._steps)
        self._steps.append([])
        return number

    def _go_to(self, label: ast.Constant) -> list[ast.stmt]:
        return [py.assign(self._step, label), ast.Continue()]

    def _write(self, node: ast.stmt, *lines: ast.stmt) -> None:
        self._steps[-1] += [ast.copy_location(each, node) for each in lines]

    def _add(self, body: list[ast.stmt]) -> None:
        for node in body:
            if node not in self._deep:
                self._steps[-1] += self._redirected([node], is_in_loop=False)
            elif isinstance(node, ast.If):
                self._add_if(node)
            elif isinstance(node, ast.Try):
                self._add_try(node)
            else:
                assert isinstance(node, ast.While | ast.For)
                self._add_loop(node)

    def _add_if(self, node: ast.If) -> None:
        otherwise, end = _label(), _label()
        self._write(node, py.when(node.test, [], self._go_to(otherwise)))
        self._add(node.body)
        self._begin(otherwise, end)
        self._add(node.orelse)
        self._begin(end)

    def _add_loop(self, node: ast.While | ast.For) -> None:
        loop = _Loop(_label(), _label(), len(self._finals))
        if isinstance(node, ast.While):
            self._begin(loop.head)
            self._write(node, py.when(node.test, [], self._go_to(loop.end)))
        else:
            numbers, number = self._context.fresh("numbers"), self._context.fresh("number")
            self._write(node, py.assign(numbers, py.call("iter", node.iter)))
            self._begin(loop.head)
            taken = py.naming(number, py.call("next", py.name(numbers), None))
            ending = [*node.orelse, *self._go_to(loop.end)]
            self._write(node, py.when(py.compare(taken, ast.Is, None), ending))
            self._write(node, py.assign(node.target, py.name(number)))
        self._loops.append(loop)
        self._add(node.body)
        self._loops.pop()
        self._begin(loop.end, loop.head)

    def _add_try(self, node: ast.Try) -> None:
        """Generated code has either a `finally` clause or one handler."""
        first = self._begin(_label())
        self._finals.append(node.finalbody)
        self._add(node.body)
        self._finals.pop()
        after, end = _label(), _label()
        stop = self._begin(after, end if node.handlers else after)
        step = py.name(self._step)
        is_inside = py.both(py.compare(step, ast.GtE, first), py.compare(step, ast.Lt, stop))
        if not node.handlers:
            self._unwinding.append(py.when(is_inside, node.finalbody))
            self._steps[-1] += node.finalbody
            return
        (handler,), error = node.handlers, py.name(self._error)
        assert handler.type
        is_caught = py.both(is_inside, py.call("isinstance", error, handler.type))
        taking = [*([py.assign(handler.name, error)] if handler.name else []), *self._go_to(after)]
        self._unwinding.append(py.when(is_caught, taking))
        self._add(handler.body)
        self._begin(end)

    def _redirected(self, body: list[ast.stmt], *, is_in_loop: bool) -> list[ast.stmt]:
        """Statements that stay as they are, but for the jumps that leave them."""
        lines: list[ast.stmt] = []
        for node in body:
            if isinstance(node, ast.Break | ast.Continue) and not is_in_loop:
                loop = self._loops[-1]
                lines += self._leaving(loop.open_finals)
                lines += self._go_to(loop.end if isinstance(node, ast.Break) else loop.head)
            elif isinstance(node, ast.Return) and any(self._finals):
                name = self._context.fresh("value")
                lines.append(ast.copy_location(py.assign(name, node.value), node))
                lines += [*self._leaving(0), ast.Return(py.name(name))]
            else:
                is_inside = is_in_loop or isinstance(node, ast.While | ast.For)
                for inner in _bodies(node):
                    inner[:] = self._redirected(inner, is_in_loop=is_inside)
                lines.append(node)
        return lines

    def _leaving(self, kept: int) -> list[ast.stmt]:
        return [line for final in reversed(self._finals[kept:]) for line in final]
