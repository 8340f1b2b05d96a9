"""Code for assignments, but for the parts of structures (`part_assignments`)."""

import ast

from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.interpreter.compiler.codegen import (
    analysis,
    binary_strings,
    compounds,
    expressions,
    fast_paths,
    part_assignments,
)
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context, has_cell


def run_key(context: Context, node: c.Statement) -> Symbol | None:
    """The variable, if this update may share its holders with the neighbouring ones.

    Nothing in it may copy or share the variable, which a call or another reference to it could.
    """
    if not isinstance(node, c.Assign) or isinstance(node.target, c.Read) or context.points:
        return None
    root, value = references.root_of(node.target), node.value
    assert isinstance(root, c.Read)
    if root.is_template or root.type.kind in t.STRINGS or root.symbol.is_deferred:
        return None
    if value.is_template or analysis.is_structured(node.target.type) or coercion.may_be_omit(value):
        return None
    return root.symbol if analysis.only_reads(node, root.symbol) else None


def release(context: Context) -> list[ast.stmt]:
    """The end of a run of updates."""
    names = [each for each in context.holders.values() if each.startswith("holder ")]
    context.holders.clear()
    return [py.forget(*names)] if names else []


def code(context: Context, node: c.Assign) -> list[ast.stmt]:
    lines: list[ast.stmt] = []
    due = _due_first(node)
    for each in due:
        name = context.fresh("value")
        lines.append(py.assign(name, compounds.patch_of(context, each)))
        context.evaluated[each] = name
    lines += _assignment(context, node)
    names = [context.evaluated.pop(each) for each in due]
    return [*lines, py.forget(*names)] if names else lines


def is_in_string(target: c.Expression) -> bool:
    return isinstance(target, c.Element) and target.base.type.kind in t.STRINGS


def _due_first(node: c.Assign) -> list[c.Expression]:
    """The operands of an assignment that reads its own target, if they may have side effects.

    Clause 19.1: the right side and then the indices are evaluated once, before the target is read.
    """
    target, value = node.target, node.value
    while isinstance(value, c.Primitive) and value.name in ("checked_outside", "restricted"):
        value = value.arguments[0]
    if isinstance(value, c.Patched):
        given = value.patch
    elif isinstance(value, c.Primitive) and value.name == "without_key":
        given = value.arguments[1]
    elif is_in_string(target):
        given = node.value
    else:
        return []
    operands = [e for e in (given, *references.path_of(target)) if e.constant is c.UNKNOWN]
    return [] if analysis.runs_no_code(*operands) else operands


def _assignment(context: Context, node: c.Assign) -> list[ast.stmt]:
    target = node.target
    root = references.root_of(target)
    assert isinstance(root, c.Read)
    if target is root:
        return _of_variable(context, root.symbol, node.value)
    assert isinstance(target, c.Field | c.Element)
    if target.base is root and root.type.kind in t.STRINGS:
        assert isinstance(target, c.Element)
        return _in_string(context, root, target.index, node.value)
    return part_assignments.code(context, node)


def _of_variable(context: Context, variable: Symbol, value: c.Expression) -> list[ast.stmt]:
    def storing(place: ast.expr | str) -> list[ast.stmt]:
        return [py.assign(place, counted(context, variable, expressions.copied(context, value)))]

    if isinstance(value, c.Deferred):
        return storing(context.home(variable))
    if variable in context.numbers:
        return binary_strings.stored(context, variable, value)
    place = context.variable(variable)
    if not fast_paths.pays(context, value):
        return storing(place)
    if not has_cell(variable):
        return fast_paths.either_way(context, lambda: storing(place))
    # A cell may refuse what it is given, after it has stored it.
    name = context.fresh("value")
    evaluation = fast_paths.either_way(context, lambda: storing(name))
    return [*evaluation, py.assign(place, py.name(name)), py.forget(name)]


def _in_string(
    context: Context, root: c.Read, index: c.Expression, value: c.Expression
) -> list[ast.stmt]:
    variable = context.variable(root.symbol)
    home = context.octet_arrays.get(root.symbol)

    def storing(place: ast.expr | str) -> list[ast.stmt]:
        new, at = (expressions.copied(context, each) for each in (value, index))
        return [
            py.assign(place, py.call("with_element", variable, at, new, context.type(root.type)))
        ]

    def in_array() -> list[ast.stmt]:
        octet, at = context.fresh("octet"), context.fresh("number")
        is_array = py.compare(py.call("type", variable), ast.Is, py.name("bytearray"))
        fits = py.compare(py.name(at), ast.Lt, py.call("len", variable))
        may_grow = not root.type.is_constrained
        changed: ast.expr = py.call("with_octet", variable, py.name(at), py.name(octet), may_grow)
        if has_cell(root.symbol):
            # Any other kind of cell checks each value that it is given.
            kind = py.call("type", context.home(root.symbol))
            changed = fast_paths.provided(py.compare(kind, ast.Is, py.name("list")), changed)
        return [
            py.assign(octet, binary_strings.number(context, value, 1)),
            py.assign(at, fast_paths.natural(context, index)),
            py.when(
                py.both(is_array, fits),
                [py.assign(py.item(variable, py.name(at)), py.name(octet))],
                [py.assign(variable, changed)],
            ),
        ]

    def written_through() -> list[ast.stmt]:
        assert home
        return storing(variable) + (
            [] if isinstance(home, ast.Name) else [py.assign(home, variable)]
        )

    if home and fast_paths.may_run_twice(index, value):
        return fast_paths.either_way(context, in_array, written_through)
    if home:
        return written_through()
    if not fast_paths.pays(context, index, value) or root.symbol.is_deferred:
        return storing(variable)
    name = context.fresh("value")
    return [
        *fast_paths.either_way(context, lambda: storing(name)),
        py.assign(variable, py.name(name)),
    ]


def counted(context: Context, variable: Symbol, value: ast.expr) -> ast.expr:
    """A value to store in a variable. One that changes in place must not borrow its reference."""
    if isinstance(value, ast.Dict | ast.List) or not is_changed_in_local(context, variable):
        return value
    return py.item(py.a_tuple(value), 0)


def is_changed_in_local(context: Context, variable: Symbol) -> bool:
    """Whether it is kept in a Python local, and may be changed in place there."""
    if variable.storage != "local" or has_cell(variable) or variable.is_template:
        return False
    return analysis.is_structured(variable.type) and analysis.assigns_part(context.symbol, variable)
