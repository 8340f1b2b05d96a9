"""Turns checked modules into Python code.

It builds `ast` nodes, so no text of the user's ever becomes code, and every node carries its
TTCN-3 position. All modules share one dict of globals, in which a definition is `Module.name`.
"""

import ast
from itertools import groupby
from typing import Any

from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.interpreter.compiler.codegen import definitions
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Unit


def generate(modules: list[Module], order: list[Symbol]) -> dict[str, Any]:
    """Code and facts for modules that import one another, as data that `marshal` can store."""
    unit = Unit(modules)
    pieces = [(symbol, definitions.code_of(unit, symbol)) for symbol in order]
    code = []
    for path, run in groupby(pieces, lambda each: _path_of(each[0])):
        symbols, bodies = zip(*run, strict=True)
        code.append(_compiled(path, [each for body in bodies for each in body], symbols))
    return {
        "modules": [each.name for each in modules],
        "code": code,
        "hoisted": unit.hoisted,
        "choices": unit.choices,
        "data": [definitions.datum(unit, each) for each in order if definitions.is_datum(each)],
        "routines": [
            definitions.routine(unit, each)
            for module in modules
            for each in module.symbols.values()
            if each.kind in ("function", "altstep", "testcase")
        ],
        # Last, since all of the above may name further types.
        "types": unit.types.table(),
    }


def _path_of(symbol: Symbol) -> str:
    return symbol.module.source.place(symbol.name_node.start).path


def _compiled(path: str, body: list[ast.stmt], symbols: tuple[Symbol, ...]) -> Any:
    try:
        module = ast.Module(body, [])
        py.add_positions(module)
        return compile(module, path, "exec")
    except (RecursionError, SyntaxError) as error:
        if isinstance(error, SyntaxError) and "nested" not in error.msg:
            raise
        line = getattr(error, "lineno", None) or 0
        before = [e for e in symbols if e.module.source.place(e.name_node.start).line <= line]
        symbol = max(before or symbols, key=lambda each: each.name_node.start)
        name, message = symbol.name_node, f"not supported: {symbol} is nested too deeply"
        raise SourceError(
            Diagnostic.at(symbol.module.source, name.start, name.end, message)
        ) from None
