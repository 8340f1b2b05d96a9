"""What stays true all through a loop, so that its turns need not find it out again.

- A list or record that the loop changes only in its parts stays unshared. A flag tells whether
  the loop has checked that yet.
- A variable that is not a Python local is fetched once, if the loop at most assigns its parts.
- The length of a list is kept, up to the next statement that may change the list.
- An octetstring that the loop uses only by its elements is a bytearray from its first change on.
  That is in a Python local, and the variable gets its bytes when the loop ends.
"""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pyttcn.dsl.checker.types import compatibility
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax.tree import Tree
from pyttcn.interpreter.compiler.codegen import analysis, variables
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context, has_cell, is_in_place


def can_be_proved(context: Context, nodes: list[Tree]) -> bool:
    """The branches of an interleave are functions of their own, and take turns where they wait."""
    waits = [each for each in nodes if isinstance(each, c.Alt | c.Expect)]
    if any(each.kind == "generator" for each in context.frames):
        return context.specialises and not waits
    is_interleaved = any(isinstance(e, c.Alt) and e.kind == "interleave" for e in waits)
    return context.specialises and not is_interleaved


def is_isolated(context: Context, variable: Symbol, nodes: list[Tree]) -> bool:
    return can_be_proved(context, nodes) and variables.is_isolated(context.symbol, variable, nodes)


@contextmanager
def kept(context: Context, nodes: list[Tree]) -> Iterator[Callable[[ast.stmt], list[ast.stmt]]]:
    """For the writing of a loop with these nodes. It gives what completes the loop's code."""
    before: list[ast.stmt] = []
    after: list[ast.stmt] = []
    final: list[ast.stmt] = []
    outer = dict(context.flags), dict(context.fetched), dict(context.octet_arrays)
    lengths, turn_start = dict(context.lengths), context.turn_start
    context.turn_start = getattr(nodes[0], "start", 0)
    if can_be_proved(context, nodes):
        for part in _changed_by_parts(context, nodes):
            if analysis.is_structured(part.type):
                flag = context.flags[analysis.fields_to(part)] = context.fresh("unshared")
                before.append(py.assign(flag, False))
            else:
                fetch, back = _octet_array(context, references.variable_of(part))
                before += fetch
                final.append(back)
        for path in _measured(context, nodes):
            context.lengths[path] = context.fresh("length")
            before.append(py.assign(context.lengths[path], 0))
        for variable in _never_replaced(context, nodes):
            name = context.fresh("fetched")
            before.append(py.assign(name, _place(context, variable)))
            after.append(py.forget(name))
            context.fetched[variable] = name
    context.loops += 1
    yield lambda loop: [*before, ast.Try([loop], [], [], final) if final else loop, *after]
    context.loops -= 1
    context.flags, context.fetched, context.octet_arrays = outer
    context.lengths, context.turn_start = lengths, turn_start


@contextmanager
def suspended(context: Context, node: c.Statement) -> Iterator[list[ast.stmt]]:
    """For the writing of a statement. It gives lines that forget the lengths that it may change."""
    lengths = context.lengths
    changed = _changed_directly(node) if lengths else set()
    context.lengths = {path: name for path, name in lengths.items() if path[0] not in changed}
    yield [py.assign(name, 0) for path, name in lengths.items() if path[0] in changed]
    context.lengths = lengths


def _changed_directly(node: Tree) -> set[Symbol]:
    """By the statement itself, rather than by those inside it."""
    operands = (each for each in node.children() if isinstance(each, c.Expression))
    return analysis.changed_by([node, *(e for each in operands for e in each.walk())])


def _changed_in_every_turn(node: Tree) -> set[Symbol]:
    inner = node.children() if isinstance(node, c.Block | c.Loop) else ()
    statements = (each for each in inner if isinstance(each, c.Statement))
    return _changed_directly(node).union(*map(_changed_in_every_turn, statements))


def _measured(context: Context, nodes: list[Tree]) -> list[variables.Path]:
    """The lists whose length is asked for, but for those that change in every turn."""
    asked = (e for e in nodes if isinstance(e, c.Primitive) and e.name == "bound_length")
    lists = {path: e.arguments[0] for e in asked if (path := analysis.fields_to(e.arguments[0]))}
    if not lists or any(map(_runs_out_of_order, nodes)):
        return []
    declared = {each.symbol for each in nodes if isinstance(each, c.Declare)}
    unsteady = declared | _changed_in_every_turn(nodes[0])
    return [
        path
        for path, each in lists.items()
        if path not in context.lengths
        and path[0] not in unsteady
        and variables.is_isolated(context.symbol, references.variable_of(each), nodes)
    ]


def _runs_out_of_order(node: Tree) -> bool:
    is_template = isinstance(node, c.Declare) and bool(node.symbol.parameters)
    return is_template or isinstance(node, c.Alt | c.Expect | c.Deferred)


def _changed_by_parts(context: Context, nodes: list[Tree]) -> list[c.Expression]:
    """The variables and fields that only change in their parts, but for those of outer loops."""
    found: dict[variables.Path, c.Expression] = {}
    for change in analysis.changes_in(nodes):
        part = change.target
        while isinstance(part, c.Field | c.Element):
            part = part.base
            if (path := analysis.fields_to(part)) and _is_worthwhile(context, part, path, nodes):
                found[path] = part
    whole = variables.used_whole(nodes) if found else set()
    return [
        part
        for path, part in found.items()
        if not variables.is_within(path, whole)
        and variables.is_isolated(context.symbol, references.variable_of(part), nodes)
    ]


def _is_worthwhile(
    context: Context, part: c.Expression, path: variables.Path, nodes: list[Tree]
) -> bool:
    variable, of = references.variable_of(part), part.type
    if part.is_template or of.kind == "map" or compatibility.may_be_null(of):
        return False
    if analysis.is_structured(of):
        return path not in context.flags and not (len(path) == 1 and is_in_place(variable))
    is_variable = len(path) == 1 and of.kind == "octetstring" and variables.has_only_lengths(of)
    # A return from inside the loop hands an out parameter over.
    is_new = variable not in context.octet_arrays and variable.direction != "out"
    is_local = variable.storage == "local" and not has_cell(variable)
    is_own = variable.storage != "global" and not variable.module.is_library
    is_guarded = any(isinstance(each, c.Try | c.Reference) for each in nodes)
    return is_variable and is_new and (is_local or (is_own and not is_guarded))


def _octet_array(context: Context, variable: Symbol) -> tuple[list[ast.stmt], ast.stmt]:
    """What puts it in a Python local before the loop, and what puts it back as bytes."""
    home = context.variable(variable)
    before: list[ast.stmt] = []
    if not isinstance(home, ast.Name):
        context.fetched[variable] = context.fresh("fetched")
        before.append(py.assign(context.fetched[variable], _place(context, variable)))
    if variable.storage == "component":
        # `own` is another component's while this one is being stopped.
        members = context.fresh("own")
        before.append(py.assign(members, py.name("own")))
        home = py.item(py.name(members), variable.name)
    context.octet_arrays[variable], local = home, context.variable(variable)
    is_array = py.compare(py.call("type", local), ast.Is, py.name("bytearray"))
    return before, py.when(is_array, [py.assign(home, py.call("bytes", local))])


def _place(context: Context, variable: Symbol) -> ast.expr:
    if variable.storage == "component":
        # While a component is being made, it has only some of its variables.
        return py.method(py.name("own"), "get", variable.name, py.name("UNBOUND"))
    return py.item(context.home(variable), 0)


def _never_replaced(context: Context, nodes: list[Tree]) -> list[Symbol]:
    roots = (references.root_of(each) for each in nodes if isinstance(each, c.Element))
    indexed = dict.fromkeys(each.symbol for each in roots if isinstance(each, c.Read))
    changes = analysis.changes_in(nodes)
    replaced = {each.symbol for each in nodes if isinstance(each, c.Declare)} | analysis.changed_by(
        each
        for each in changes
        if isinstance(each, c.Reference)
        or (references.variable_of(each.target),) not in context.flags
    )
    return [
        each
        for each in indexed
        if each.kind in ("var", "parameter")
        and (has_cell(each) or not variables.is_private(each))
        and not (each.module.is_library or each in context.fetched or each in replaced)
        and variables.is_isolated(context.symbol, each, nodes)
    ]
