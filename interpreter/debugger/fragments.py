"""Checked code that belongs to no routine, made into a Python function by the real generator."""

import ast
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import Any, NamedTuple

from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax.nodes import Name, Node
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.compiler.codegen import expressions, flattening, jumps, statements
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context, Unit, Watch
from pyttcn.interpreter.compiler.codegen.units import generate
from pyttcn.interpreter.debugger.frames import Holders
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.runtime.snapshot import FUEL
from pyttcn.interpreter.values.types import Type

NAME = "prompt"
_serials = count(1)


class Fragment(NamedTuple):
    function: Callable[..., Any]
    """Returns the value, if there is one, or else the holders of what it declares."""
    needs: list[Symbol]
    declares: list[Symbol]
    type: Type | None

    def run(self, holders: Holders) -> Any:
        return self.function(*(holders[each] for each in self.needs))


def unique_module() -> Module:
    """A unit is named after its first module, and two units must not share a name."""
    syntax = d.Module(0, 0, Name(0, 0, f"{NAME} {next(_serials)}"), [], [])
    return Module(syntax, Source("", ""), False)


def nameless_routine(module: Module) -> Symbol:
    routine = Symbol("function", Name(0, 0, NAME), module, Node(0, 0), "global")
    routine.type, routine.stage = t.NOTHING, "defined"
    return routine


def run_time_type(program: Program, of: t.Type) -> Type:
    unit = Unit([unique_module()])
    key = unit.types.key(of)
    _load(program, unit, [])
    found: Type = program.names[key]
    return found


def compile_fragment(
    program: Program,
    module: Module,
    available: Iterable[Symbol],
    body: Sequence[c.Statement],
    value: c.Expression | None = None,
    points: dict[c.Statement, int] | None = None,
) -> Fragment:
    """`module` has the source text, and `available` the local names that the code may use."""
    roots: list[c.Checked] = [*body, value] if value else [*body]
    nodes = [each for root in roots for each in root.walk()]
    used = {getattr(each, "symbol", None) or getattr(each, "routine", None) for each in nodes}
    used -= {each.symbol for each in nodes if isinstance(each, c.Declare)}
    needs = [each for each in available if each in used]
    declares = [each.symbol for each in body if isinstance(each, c.Declare)]

    unit, routine = Unit([unique_module()]), nameless_routine(module)
    routine.facts["watch"] = Watch(points or {}, {})
    context = Context(unit, routine)
    context.hoists = False
    parameters = [context.declare(each) for each in needs]
    try:
        with jumps.inside(context, "function", {"end": lambda: [ast.Return(None)]}):
            lines = [py.assign("fuel", FUEL), *statements.each_of(context, list(body))]
        lines = flattening.flattened(context, lines)
        holders = py.a_list([context.home(each) for each in declares])
        lines.append(ast.Return(expressions.code(context, value) if value else holders))
        function = context.at(py.function(NAME, parameters, lines), roots[0])
        tree = ast.fix_missing_locations(ast.Module([function], []))
        code = compile(tree, module.source.place(roots[0].start).path, "exec")
    except (RecursionError, SyntaxError) as error:
        if isinstance(error, SyntaxError) and "nested" not in error.msg:
            raise
        raise UsageError("not supported: this is nested too deeply") from None
    key = unit.types.key(value.type) if value else None
    _load(program, unit, [code])
    return Fragment(program.names.pop(NAME), needs, declares, program.names[key] if key else None)


def _load(program: Program, unit: Unit, code: list[Any]) -> None:
    empty = generate([unique_module()], [])
    own = {"code": code, "choices": unit.choices, "types": unit.types.table(), "modules": []}
    program.load(empty | own)
