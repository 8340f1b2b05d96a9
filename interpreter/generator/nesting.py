"""CPython compiles at most 20 loops and `try`s inside one another, so deeper ones move out.

Such a statement becomes an inner function that shares the variables, and is called on the spot.
Its result says how it ended: None, a jump's name, or a tuple with what to return.
"""

import ast
from collections.abc import Iterator
from types import CodeType
from typing import Any

from pyttcn.interpreter.generator import python as py

_DEEPEST = 16
_WEIGHTS: dict[type, int] = {ast.While: 1, ast.For: 1, ast.Try: 2}
_SCOPES = (ast.FunctionDef, ast.Lambda)
_ENDING = "inner ending"


def compiled(body: list[ast.stmt], path: str) -> CodeType:
    """Each statement must have its position."""
    try:
        return compile(ast.Module(body, []), path, "exec")
    except SyntaxError as error:
        if "nested" not in error.msg:
            raise
    _flatten(body)
    return compile(ast.Module(body, []), path, "exec")


def _flatten(body: list[ast.stmt], depth: int = 0) -> None:
    for at, node in enumerate(body):
        inner = depth + _WEIGHTS.get(type(node), 0)
        if isinstance(node, ast.FunctionDef):
            _flatten(node.body)
        elif inner > _DEEPEST:
            body[at] = _moved_out(node)
        else:
            for block in _blocks(node):
                _flatten(block, inner)


def _blocks(node: ast.AST) -> list[list[ast.stmt]]:
    holders = [node, *getattr(node, "handlers", ())]
    return [getattr(each, name, []) for each in holders for name in ("body", "orelse", "finalbody")]


def _within_scope(root: ast.AST) -> Iterator[ast.AST]:
    pending = [root]
    for node in pending:
        yield node
        pending += () if isinstance(node, _SCOPES) else ast.iter_child_nodes(node)


def _moved_out(node: ast.stmt) -> ast.stmt:
    nodes = list(_within_scope(node))
    names = {e.id for e in nodes if isinstance(e, ast.Name) and not isinstance(e.ctx, ast.Load)}
    # What an interleave inside declares `nonlocal` is bound out here already.
    shared = sorted(names - {_ENDING})
    body, jumps = [node], set[type[ast.stmt]]()
    _redirect(body, jumps, is_in_loop=False)
    prologue: list[ast.stmt] = [ast.Nonlocal(shared)] if shared else []
    inner = py.function("inner part", [], [*prologue, *body])
    call: ast.expr = py.call("inner part")
    if any(isinstance(each, ast.Yield | ast.YieldFrom) for each in nodes):
        call = ast.YieldFrom(call)
    ending = py.name(_ENDING)
    lines = [
        # Never run, but it makes them variables of this function.
        py.when(py.const(False), [py.assign(each, None) for each in shared]),
        inner,
        py.assign(_ENDING, call),
        *(
            py.when(py.compare(ending, ast.Eq, each.__name__), [each()])
            for each in (ast.Break, ast.Continue)
            if each in jumps
        ),
        py.when(ending, [ast.Return(py.item(ending, 0))]),
    ]
    whole = ast.fix_missing_locations(ast.copy_location(py.when(py.const(True), lines), node))
    _flatten([inner])
    return whole


def _redirect(body: list[ast.stmt], jumps: set[type[ast.stmt]], *, is_in_loop: bool) -> None:
    """Turn each way out into a result."""
    for at, node in enumerate(body):
        result: Any = None
        if isinstance(node, ast.Return):
            result = py.a_tuple(node.value)
        elif isinstance(node, ast.Break | ast.Continue) and not is_in_loop:
            jumps.add(type(node))
            result = py.const(type(node).__name__)
        elif not isinstance(node, ast.FunctionDef):
            for block in _blocks(node):
                loops = is_in_loop or isinstance(node, ast.While | ast.For)
                _redirect(block, jumps, is_in_loop=loops)
        if result:
            body[at] = ast.copy_location(ast.Return(result), node)
