"""Code for calls with `inout` arguments, where the callee has no other way to the variable.

A reference to a part of a variable (`values.updates.Part`) walks its path at each use. There are
two ways around that:

- A function that changes only the parts of a record or list has a second version, which takes the
  dict or list itself. That is called if nothing else holds the value, or anything above it.
- Otherwise the value is moved into a cell for the call, and back afterwards.
"""

import ast
from collections.abc import Callable
from itertools import combinations

from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.types import coercion, compatibility
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.interpreter.compiler.codegen import (
    analysis,
    expressions,
    fast_paths,
    part_assignments,
    variables,
)
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context, has_cell, is_in_place
from pyttcn.interpreter.values.sharing import ALONE

_Finish = Callable[[ast.expr], list[ast.stmt]]
"""Makes the statement of a call."""

_LARGEST_REPEATED = 600
"""A function with more nodes than this is not worth a second version."""
_LEFT_FIRST = ("+", "-", "*", "==", "!=", "<", ">", "<=", ">=", "not", "negate", "and", "or")


def in_place_name(function: Symbol) -> str:
    return f"in place {function.qualified_name}"


def in_place_parameter(function: Symbol) -> Symbol | None:
    """The parameter that the function's second version takes in place, if it has one."""
    if "in_place_parameter" not in function.facts:
        function.facts["in_place_parameter"] = _find_in_place(function)
    found: Symbol | None = function.facts["in_place_parameter"]
    return found


def _find_in_place(function: Symbol) -> Symbol | None:
    formals = [
        each
        for each in function.parameters
        if each.direction == "inout" and not each.is_template and _is_plain(each.type)
    ]
    if function.kind != "function" or not formals or not definitions.define(function).body:
        return None
    nodes = analysis.nodes_of(function)
    if len(nodes) > _LARGEST_REPEATED or variables.lets_locals_out(function):
        return None
    if any(isinstance(each, c.Declare) and each.symbol.parameters for each in nodes):
        return None
    whole = variables.used_whole(nodes)
    return next((each for each in formals if (each,) not in whole), None)


def _is_plain(of: t.Type) -> bool:
    is_container = of.kind in t.RECORDS | t.CHOICES | t.LISTS
    return is_container and variables.has_only_lengths(of) and not compatibility.may_be_null(of)


def code(context: Context, call: c.Expression, result: str | None = None) -> list[ast.stmt] | None:
    """The call as statements, if it has an argument to pass in one of these ways."""
    given = _isolated_references(context, call) if isinstance(call, c.Call) else None
    if not given:
        return None
    assert isinstance(call, c.Call)
    moved = [each for each in given if not _is_cell(each)]
    direct = _direct(context, call, given) if context.specialises else None

    def finish(found: ast.expr) -> list[ast.stmt]:
        found = context.at(found, call)
        return [py.assign(result, found) if result else ast.Expr(found)]

    if moved and not result and _is_always_moved(context, given):
        names = [context.fresh("argument") for _ in call.arguments]
        general = _evaluated(context, call, moved, names)
        general += _with_moves(context, call, moved, names, finish)
    elif direct:
        general = finish(expressions.code(context, call))
    elif moved and context.specialises and fast_paths.may_run_twice(*_operands(call)):
        return _moved_if_there(context, call, moved, finish)
    else:
        return None
    if not direct:
        return general
    test, place = _unshared(context, direct.target)
    arguments = (place if e is direct else expressions.copied(context, e) for e in call.arguments)
    return [
        py.when(py.both(*test), finish(py.call(in_place_name(call.routine), *arguments)), general)
    ]


def ahead(context: Context, node: c.Expression) -> tuple[list[ast.stmt], c.Expression | None]:
    """Statements for a call that the expression begins with, and that call.

    Its result is then in `context.evaluated`.
    """
    call = _first_call(node) if context.specialises else None
    name = context.fresh("value") if call else ""
    if call is None or (lines := code(context, call, name)) is None:
        return [], None
    context.evaluated[call] = name
    return lines, call


def _first_call(node: c.Expression) -> c.Call | None:
    if isinstance(node, c.Call):
        return node
    if not isinstance(node, c.Primitive) or node.name not in _LEFT_FIRST:
        return None
    first, *rest = node.arguments
    symbol = first.symbol if isinstance(first, c.Read) else None
    is_local = symbol and symbol.storage == "local" and not has_cell(symbol)
    is_safe = first.constant is not c.UNKNOWN or is_local
    return _first_call(rest[0] if is_safe and rest and node.name not in ("and", "or") else first)


def _is_always_moved(context: Context, given: list[c.Reference]) -> bool:
    """Then a part that is missing is an error of reading it. A `Part` finds it unbound instead."""
    target = given[0].target
    if given[1:] or any(each.type.is_constrained for each in part_assignments.bases_of(target)):
        return False
    if not variables.is_private(references.variable_of(target)):
        return True
    starts = (e.call for e in analysis.nodes_of(context.symbol) if isinstance(e, c.Behaviour))
    return all(analysis.runs_no_code(*each.arguments) for each in starts)


def _moved_if_there(
    context: Context, call: c.Call, moved: list[c.Reference], finish: _Finish
) -> list[ast.stmt]:
    is_there = context.fresh("is there")
    names = [context.fresh("argument") for _ in call.arguments]
    rest = _with_moves(context, call, moved, names, finish)
    are_apart: ast.expr = py.const(True)
    if _are_siblings(moved):
        one, other = (expressions.code(context, references.path_of(e.target)[-1]) for e in moved)
        are_apart = py.compare(one, ast.NotEq, other)
    attempt = fast_paths.either_way(
        context,
        lambda: [*_evaluated(context, call, moved, names), py.assign(is_there, are_apart)],
        lambda: [py.assign(is_there, False)],
    )
    # What has been evaluated would count as a second holder.
    plain = [*(py.assign(each, None) for each in names), *finish(expressions.code(context, call))]
    return [*attempt, py.when(py.name(is_there), rest, plain)]


def _evaluated(
    context: Context, call: c.Call, moved: list[c.Reference], names: list[str]
) -> list[ast.stmt]:
    values = (
        py.a_list([expressions.copied(context, each.target)])
        if isinstance(each, c.Reference) and each in moved
        else expressions.copied(context, each)
        for each in call.arguments
    )
    return list(map(py.assign, names, values))


def _with_moves(
    context: Context, call: c.Call, moved: list[c.Reference], names: list[str], finish: _Finish
) -> list[ast.stmt]:
    """The call, once its arguments have these names."""
    lines: list[ast.stmt] = []
    places: list[ast.Subscript] = []
    forgotten = list(names)
    for each in moved:
        if places and _are_siblings(moved):
            # The name that the first has for their holder would count as a second holder.
            step, last = context.fresh("value"), references.path_of(each.target)[-1]
            lines.append(py.assign(step, expressions.code(context, last)))
            places.append(py.item(places[0].value, py.name(step)))
        else:
            preparation, place, held = part_assignments.unshared_place(context, each.target)
            lines += preparation
            forgotten += held
            places.append(place)
    back: list[ast.stmt] = []
    for each, place in zip(moved, places, strict=True):
        if analysis.is_structured(each.type):
            lines.append(py.assign(place, py.name("UNBOUND")))
        back.append(py.assign(place, py.item(py.name(names[call.arguments.index(each)]), 0)))
    body = finish(py.call(context.home(call.routine), *map(py.name, names)))
    return [*lines, ast.Try(body, [], [], back), py.forget(*forgotten)]


def _operands(call: c.Call) -> list[c.Expression]:
    return [each.target if isinstance(each, c.Reference) else each for each in call.arguments]


def _is_cell(given: c.Reference) -> bool:
    return isinstance(given.target, c.Read) and has_cell(given.target.symbol)


def _isolated_references(context: Context, call: c.Call) -> list[c.Reference] | None:
    """Its references, if each is the callee's only way to a variable, and simple to follow."""
    given, routine = (
        [each for each in call.arguments if isinstance(each, c.Reference)],
        call.routine,
    )
    if not given or context.points or context.is_in_snapshot or call.through or call.takes_unbound:
        return None
    if routine.kind != "function" or any(each.is_deferred for each in routine.parameters):
        return None
    roots = [references.variable_of(each.target) for each in given]
    if not _are_siblings(given) and any(variables.may_overlap(*e) for e in combinations(roots, 2)):
        return None
    for each, root in zip(given, roots, strict=True):
        is_movable = each.direction == "inout" and not root.is_template
        is_movable = is_movable and not expressions.is_converted(each)
        if not (is_movable and _is_plain_path(each.target)) and not _is_own_cell(each, root):
            return None
    if not analysis.runs_no_code(*_operands(call)):
        return None
    is_isolated = all(variables.is_out_of_reach(context.symbol, each, routine) for each in roots)
    return given if is_isolated else None


def _are_siblings(given: list[c.Reference]) -> bool:
    """Whether they are two parts of one list or record, as in a swap."""
    parts = [each.target for each in given if isinstance(each.target, c.Field | c.Element)]
    holders = [analysis.fields_to(each.base) for each in parts]
    return len(given) == len(parts) == 2 and holders[0] is not None and holders[0] == holders[1]


def _is_own_cell(given: c.Reference, root: Symbol) -> bool:
    return _is_cell(given) and variables.is_private(root)


def _is_plain_path(node: c.Expression) -> bool:
    if not isinstance(node, c.Field | c.Element):
        return True
    of = node.base.type
    if of.kind == "map" or of.kind in t.STRINGS or of.shape.first_index:
        return False
    is_plain = variables.has_only_lengths(of) and not compatibility.may_be_null(of)
    return is_plain and not coercion.may_be_omit(node) and _is_plain_path(node.base)


def _direct(context: Context, call: c.Call, given: list[c.Reference]) -> c.Reference | None:
    """The argument that can be passed in place."""
    formal = in_place_parameter(call.routine)
    direct = call.arguments[call.routine.parameters.index(formal)] if formal else None
    if not isinstance(direct, c.Reference) or expressions.is_converted(direct):
        return None
    root = references.variable_of(direct.target)
    if not all(each is direct or _is_cell(each) for each in given):
        return None
    # Its indices are evaluated ahead of the other arguments, and those after the test.
    earlier = call.arguments[: call.arguments.index(direct)]
    has_index = any(e.constant is c.UNKNOWN for e in references.path_of(direct.target))
    if has_index and not all(expressions.never_fails(context, each) for each in earlier):
        return None
    others = (e for e in call.arguments if e is not direct and not isinstance(e, c.Reference))
    sharing = (each for each in others if each.is_template or analysis.is_structured(each.type))
    read = (e.symbol for each in sharing for e in each.walk() if isinstance(e, c.Read))
    return None if any(variables.may_overlap(root, each) for each in read) else direct


def _unshared(context: Context, node: c.Expression) -> tuple[list[ast.expr], ast.expr]:
    """Tests that it exists, and that it and all above it have one holder each; and its place."""
    tests: list[ast.expr] = []
    if isinstance(node, c.Read):
        place = context.variable(node.symbol)
        if is_in_place(node.symbol):
            return tests, place
    elif isinstance(node, c.Field):
        tests, outer = _unshared(context, node.base)
        tests += [] if variables.is_mandatory(node) else [py.compare(node.name, ast.In, outer)]
        place = py.item(outer, node.name)
    else:
        assert isinstance(node, c.Element)
        tests, outer = _unshared(context, node.base)
        first, again = expressions.simple(context, expressions.copied(context, node.index))
        fits = expressions.fits(node, first, outer)
        tests += [fits] if fits else []
        place = py.item(outer, again if fits else first)
        if not fits and first is not again:
            return [*tests, _is_alone(place)], py.item(outer, again)
    is_alone = _is_alone(place)
    if flag := context.flags.get(analysis.fields_to(node)):
        return [py.either(py.name(flag), py.naming(flag, py.both(*tests, is_alone)))], place
    return [*tests, is_alone], place


def _is_alone(place: ast.expr) -> ast.expr:
    return py.compare(py.call("reference_count", place), ast.Eq, ALONE)
