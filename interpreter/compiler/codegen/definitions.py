"""Code for a module's definitions, and the facts that `program` needs about them."""

import ast
import re
from typing import Any

from pyttcn.dsl.checker import attributes
from pyttcn.dsl.checker.values.calls import is_by_reference, takes_unbound
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.interpreter.compiler.codegen import (
    assignments,
    binary_strings,
    compounds,
    expressions,
    flattening,
    inout_arguments,
    jumps,
    statements,
    variables,
    wholeness,
)
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context, Unit, has_cell, is_in_place
from pyttcn.interpreter.compiler.codegen.type_table import run_time_name
from pyttcn.interpreter.runtime.snapshot import FUEL

# Another tool's extension may begin with the same word, so the suffix counts too.
_TABLE = re.compile(r"""\s*data\s+(["']?)(.+\.(?i:csv|tsv|txt))\1\s*""")


def is_datum(symbol: Symbol) -> bool:
    """Whether it has a value that is worked out before the run."""
    return symbol.kind in ("const", "modulepar", "template") and not symbol.parameters


def datum(unit: Unit, symbol: Symbol) -> tuple[str, str, str, bool, bool]:
    """The fields of a `program.Datum`."""
    is_titans = symbol.module.dialect.follows(Difference.TEMPLATE_VARIABLE_OMITS)
    omits = not (is_titans and symbol.is_template) or symbol.scope.implicit_omit
    key = unit.types.key(symbol.type)
    return symbol.qualified_name, symbol.kind, key, symbol.is_template, omits


def routine(unit: Unit, symbol: Symbol) -> tuple[Any, ...]:
    """The fields of a `program.Routine`."""
    runs_on, system = (
        run_time_name(each) if each else None for each in (symbol.runs_on, symbol.system)
    )
    needs_arguments = any(e.value is None and e.direction != "out" for e in symbol.parameters)
    place = tuple(symbol.module.source.place(symbol.name_node.start))
    name = symbol.qualified_name
    facts = name, symbol.kind, runs_on, system, needs_arguments, symbol.selection_texts, place
    if symbol.kind != "testcase":
        takes_text = len(symbol.parameters) == 1 and _is_text(symbol.parameters[0])
        return *facts, takes_text, (), ()
    return *facts, False, tuple(_formal(unit, each) for each in symbol.parameters), _tables(symbol)


def _is_text(formal: Symbol) -> bool:
    return formal.type.kind in t.TEXTS and not (formal.is_deferred or is_by_reference(formal))


def _formal(unit: Unit, formal: Symbol) -> tuple[Any, ...]:
    """The fields of a `program.Formal`."""
    restriction = (formal.restriction or "") if formal.is_template else None
    is_cell = formal.is_deferred or is_by_reference(formal)
    default = ""
    if formal.value:
        default = "computed" if formal.value.constant is c.UNKNOWN else "constant"
    return formal.name, unit.types.key(formal.type), formal.direction, restriction, is_cell, default


def _tables(testcase: Symbol) -> tuple[str, ...]:
    """`with { extension "data FILE.csv" }`: its own, or else the nearest one around it."""
    found = [
        (each in testcase.attributes, table[2])
        for each in attributes.applying(testcase, "extension")
        if (table := _TABLE.fullmatch(each.text))
    ]
    own = tuple(path for is_own, path in found if is_own)
    has_inputs = any(each.direction != "out" for each in testcase.parameters)
    return own or tuple(path for _, path in found[-1:] if has_inputs)


def code_of(unit: Unit, symbol: Symbol) -> list[ast.stmt]:
    context = Context(unit, symbol)
    return [context.at(each, symbol) for each in _code(context, symbol)]


def _returning(name: str, value: ast.expr) -> ast.stmt:
    return py.function(name, [], [ast.Return(value)])


def _code(context: Context, symbol: Symbol) -> list[ast.stmt]:
    name = symbol.qualified_name
    if is_datum(symbol):
        context.hoists = False
        if symbol.value is None:
            return []
        return [
            _returning(f"value {name}", statements.initial_value(context, symbol, symbol.value))
        ]
    if symbol.kind == "template":
        return [parameterized(context, symbol, name)]
    if symbol.kind == "type":
        return _type(context, symbol)
    if symbol.is_external:
        return [py.assign(name, _external(context, symbol))]
    if symbol.body is None:
        return []
    if not context.specialises:
        return [_routine(context, symbol, name), *_entrance(context, symbol)]
    variables.survey(symbol)
    found = [_routine(context, symbol, name), *_entrance(context, symbol)]
    if formal := inout_arguments.in_place_parameter(symbol):
        formal.facts["is_in_place"] = True
        second = Context(context.unit, symbol)
        found.append(_routine(second, symbol, inout_arguments.in_place_name(symbol)))
        del formal.facts["is_in_place"]
    return found


def _parameters(
    context: Context, symbol: Symbol
) -> tuple[list[str], list[ast.stmt], list[ast.stmt]]:
    """The Python parameters, what runs on entry, and what runs before a return."""
    names: list[str] = []
    entry: list[ast.stmt] = []
    leaving: list[ast.stmt] = []
    for formal in symbol.parameters:
        name = context.declare(formal)
        if formal.direction == "out":
            # Clause 5.4.1: an out parameter is the callee's own until it returns.
            names.append(f"{name} out")
            entry.append(py.assign(name, statements.initial_value(context, formal, None)))
            is_set = py.compare(context.variable(formal), ast.IsNot, py.name("UNBOUND"))
            back = py.assign(py.item(py.name(names[-1]), 0), context.variable(formal))
            leaving.append(py.when(is_set, [back]))
            continue
        names.append(name)
        if not has_cell(formal):
            if not takes_unbound(formal.module):
                context.always_bound.add(formal)
            if not is_in_place(formal) and assignments.is_changed_in_local(context, formal):
                entry.append(py.assign(name, assignments.counted(context, formal, py.name(name))))
        elif not formal.is_deferred and not is_by_reference(formal):
            entry.append(py.assign(name, py.a_list([py.name(name)])))
    return names, entry, leaving


def parameterized(context: Context, symbol: Symbol, name: str) -> ast.stmt:
    names, entry, _ = _parameters(context, symbol)
    assert symbol.value
    body = compounds.in_its_base(context, symbol.value) if symbol is context.symbol else None
    body = body or [ast.Return(expressions.copied(context, symbol.value))]
    return py.function(name, names, [*entry, *body])


def _routine(context: Context, symbol: Symbol, name: str) -> ast.stmt:
    names, entry, leaving = _parameters(context, symbol)
    if context.specialises:
        context.numbers = binary_strings.kept_as_numbers(symbol)
    has_result = symbol.type is not t.NOTHING or symbol.kind == "altstep"

    def landing() -> list[ast.stmt]:
        return [*leaving, ast.Return(py.name("result") if has_result else None)]

    with jumps.inside(context, "function", {"return": landing, "end": landing}):
        body = flattening.flattened(context, statements.code(context, symbol.body))
    if symbol.type is t.NOTHING:
        # The temporaries end with the call anyway.
        while body and isinstance(body[-1], ast.Delete):
            body.pop()
        body += leaving
    else:
        body.append(ast.Expr(py.call("refuse", f"{symbol} ended without returning a value")))
    fuel = [py.assign("fuel", FUEL)] if context.uses_fuel else []
    shared = [ast.Global([wholeness.LAST_WHOLE])] if context.notes_whole else []
    return py.function(name, names, [*shared, *entry, *fuel, *body])


def _entrance(context: Context, symbol: Symbol) -> list[ast.stmt]:
    """What the command line needs to start a routine: its default arguments, and its selection."""
    found = []
    formals = symbol.parameters
    is_startable = symbol.kind == "testcase" or symbol.runs_on or symbol.is_control
    if formals and is_startable and all(e.value or e.direction == "out" for e in formals):
        defaults = [
            py.a_list(
                [expressions.copied(context, each.value) if each.value else py.name("UNBOUND")]
            )
            for each in formals
        ]
        arguments = [
            cell if each.is_deferred or is_by_reference(each) else cell.elts[0]
            for each, cell in zip(formals, defaults, strict=True)
        ]
        found.append(_returning(f"arguments {symbol.qualified_name}", py.a_tuple(*arguments)))
    for each in formals if symbol.kind == "testcase" else ():
        if each.value:
            name = f"default {symbol.qualified_name} {each.name}"
            found.append(_returning(name, expressions.copied(context, each.value)))
    if symbol.selection:
        selected = expressions.code(context, symbol.selection)
        found.append(_returning(f"selection {symbol.qualified_name}", selected))
    return found


def _external(context: Context, symbol: Symbol) -> ast.expr:
    def formal(each: Symbol) -> ast.expr:
        way = each.direction if is_by_reference(each) else "late" if each.is_deferred else "in"
        of = None if each.type in (t.NOTHING, t.OPEN) else context.type(each.type)
        return py.a_tuple(way, of, each.is_template)

    extension = " ".join(each.text for each in attributes.applying(symbol, "extension"))
    formals = map(formal, (symbol, *symbol.parameters))
    return py.call("External", symbol.qualified_name, extension, *formals)


def _type(context: Context, symbol: Symbol) -> list[ast.stmt]:
    found = []
    for of in symbol.module.types:
        if of.symbol is symbol and of.own_constraints:
            context.hoists = False
            constraints = py.a_list(
                [expressions.copied(context, each) for each in of.own_constraints]
            )
            found.append(_returning(f"constraints {run_time_name(of)}", constraints))
    if symbol.type.kind == "component" and symbol.type.parent is None:
        members = [each for each in symbol.type.shape.members.values() if each.enclosing is symbol]
        for purpose in ("ports", "members"):
            chosen = [each for each in members if (each.kind == "port") == (purpose == "ports")]
            body = [line for each in chosen for line in _member(context, each)]
            found.append(py.function(f"{purpose} {symbol.qualified_name}", [], body))
    return found


def _member(context: Context, member: Symbol) -> list[ast.stmt]:
    if member.parameters:
        name = context.fresh("template")
        lines = [
            parameterized(context, member, name),
            py.assign(context.home(member), py.name(name)),
        ]
    else:
        lines = [
            py.assign(context.home(member), statements.initial_value(context, member, member.value))
        ]
    return [context.at(each, member) for each in lines]
