"""Code for a call whose `inout` argument is a part of a variable, or a component's variable.

A reference to it (`values.updates.Part`) walks its path at each use. Where the callee has no other
way to the variable, the value is moved into a cell for the call instead, and back afterwards.
"""

import ast

from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.interpreter.compiler.codegen import analysis, assignments, expressions
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context, has_cell


def code(context: Context, call: c.Expression) -> list[ast.stmt] | None:
    """The call as a statement, if it has an argument to move into a cell."""
    if not isinstance(call, c.Call) or not (moved := _movable(context, call)):
        return None
    lines: list[ast.stmt] = []
    names = [context.fresh("argument") for _ in call.arguments]
    for name, each in zip(names, call.arguments, strict=True):
        value = expressions.copied(context, moved.target if each is moved else each)
        lines.append(py.assign(name, py.a_list([value]) if each is moved else value))
    preparation, place, held = assignments.unshared_place(context, moved.target)
    lines += preparation
    if analysis.is_structured(moved.type):
        lines.append(py.assign(place, py.name("UNBOUND")))
    run = context.at(py.call(context.home(call.routine), *map(py.name, names)), call)
    back = py.assign(place, py.item(py.name(names[call.arguments.index(moved)]), 0))
    return [*lines, ast.Try([ast.Expr(run)], [], [], [back]), py.forget(*names, *held)]


def _movable(context: Context, call: c.Call) -> c.Reference | None:
    given = [each for each in call.arguments if isinstance(each, c.Reference)]
    is_simple = not (context.points or context.is_in_snapshot or call.through)
    if len(given) != 1 or not is_simple:
        return None
    moved, routine = given[0], call.routine
    root = references.root_of(moved.target)
    assert isinstance(root, c.Read)
    if moved.direction != "inout" or root.is_template or expressions.is_converted(moved):
        return None
    if routine.kind != "function" or any(each.is_deferred for each in routine.parameters):
        return None
    if (moved.target is root and has_cell(root.symbol)) or not _is_plain_path(moved.target):
        return None
    evaluated = (moved.target if each is moved else each for each in call.arguments)
    if not all(analysis.runs_no_code(each) for each in evaluated):
        return None
    return moved if _is_out_of_reach(context, root.symbol, routine) else None


def _is_plain_path(node: c.Expression) -> bool:
    if not isinstance(node, c.Field | c.Element):
        return True
    of = node.base.type
    is_special = of.kind == "map" or of.kind in t.STRINGS or of.shape.first_index
    return not (is_special or of.is_constrained or coercion.may_be_omit(node)) and _is_plain_path(
        node.base
    )


def _is_out_of_reach(context: Context, variable: Symbol, callee: Symbol) -> bool:
    if variable.storage == "local" and variable.direction != "inout":
        return not _lets_locals_out(context.symbol)
    used = _members_used(callee)
    if used is None or variable.storage == "global":
        return False
    # An inout parameter may stand for any of the component's variables.
    return variable.name not in used if variable.storage == "component" else not used


def _lets_locals_out(routine: Symbol) -> bool:
    """Whether a default, say, could be given a way to its variables."""
    if "lets_locals_out" not in routine.facts:
        routine.facts["lets_locals_out"] = routine.body is None or any(
            isinstance(node, c.Deferred)
            or (isinstance(node, c.Behaviour) and not analysis.runs_no_code(*node.call.arguments))
            for node in routine.body.walk()
        )
    return bool(routine.facts["lets_locals_out"])


def _members_used(routine: Symbol) -> frozenset[str] | None:
    """The component's variables that a call may use, or None where that is not known."""
    if "members_used" not in routine.facts:
        routine.facts["members_used"] = None
        routine.facts["members_used"] = _find_members(routine)
    found: frozenset[str] | None = routine.facts["members_used"]
    return found


def _find_members(routine: Symbol) -> frozenset[str] | None:
    body = definitions.define(routine).body or routine.value
    if body is None:
        return frozenset() if routine.is_external else None
    used: set[str] = set()
    for node in body.walk():
        # Any default may run in an alt.
        if isinstance(node, c.Alt | c.Expect) or (
            isinstance(node, c.Read) and node.symbol.is_deferred
        ):
            return None
        if isinstance(node, c.Read) and node.symbol.storage == "component":
            used |= {node.symbol.name} if node.symbol.kind == "var" else set()
        elif isinstance(node, c.Call):
            inner = None if node.through else _members_used(node.routine)
            if inner is None:
                return None
            used |= inner
    return frozenset(used)
