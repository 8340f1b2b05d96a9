"""Which templates are sure to be whole, that is, to have nothing unbound in them (clause 15.9).

A match must otherwise look at all of a template, even if its first field differs. A function
cannot know that of a parameter, so its caller leaves a whole argument in `LAST_WHOLE`.
"""

import ast

from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.interpreter.compiler.codegen import analysis, compounds, expressions
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context

LAST_WHOLE = "last_whole"

_KEEP_WHOLE = frozenset(
    "ANY ANY_OR_NONE OMIT list ValueList Complement IfPresent Length Superset Subset Permutation"
    " restricted checked_outside whole".split()
)


def is_whole(context: Context, node: c.Expression) -> bool:
    """Whether it is so, once it is known to be bound."""
    return context.may_be_hot and _is_whole(node, context.symbol)


def noted(context: Context, argument: c.Expression, found: ast.expr) -> ast.expr:
    """The code of a function's argument."""
    is_template = argument.is_template and analysis.is_structured(argument.type)
    if not (is_template and isinstance(argument, c.Read | c.Call) and is_whole(context, argument)):
        return found
    if not context.frames or _has_inner_functions(context.symbol):
        return found
    context.notes_whole = True
    return py.naming(LAST_WHOLE, found)


def test(context: Context, node: c.Expression) -> ast.expr:
    """Code that is true only if it is whole or unbound."""
    if isinstance(node, c.Read) and node.symbol.kind == "parameter":
        return py.compare(expressions.code(context, node), ast.Is, py.name(LAST_WHOLE))
    return py.const(is_whole(context, node))


def _has_inner_functions(routine: Symbol) -> bool:
    """An assignment in one of those would make a local of the name."""
    return any(
        isinstance(each, c.Deferred)
        or (isinstance(each, c.Alt) and "interleave" in each.kind)
        or (isinstance(each, c.Declare) and each.symbol.parameters)
        for each in analysis.nodes_of(routine)
    )


def _is_whole(node: c.Expression, owner: Symbol) -> bool:
    """`owner` is the definition that it is in. The parameters of a template count as whole."""
    if isinstance(node, c.TypeOf) or node.constant is not c.UNKNOWN:
        return True
    if isinstance(node, c.Primitive) and node.name in (*_KEEP_WHOLE, "unbound"):
        return node.name != "unbound" and all(_is_whole(each, owner) for each in node.arguments)
    if not analysis.is_structured(node.type):
        return True
    if isinstance(node, c.Elsewhere):
        return not any(_is_local(each) for each in node.walk()) and _is_whole(node.value, owner)
    if isinstance(node, c.Fields | c.Elements):
        return not coercion.has_holes(node) and all(_is_whole(e, owner) for e in node.values)
    if isinstance(node, c.Patched):
        is_base_whole = compounds.is_resolved(node) and _is_whole(node.base, owner)
        return is_base_whole and _is_whole_patch(node.patch, owner)
    if isinstance(node, c.Call):
        given = node.arguments if node.routine.kind == "template" else ()
        is_given_whole = not node.through and all(_is_whole(each, owner) for each in given)
        return is_given_whole and _gives_whole(node.routine)
    return isinstance(node, c.Read) and _holds_whole(node, owner)


def _is_local(node: object) -> bool:
    return isinstance(node, c.Read) and node.symbol.storage == "local"


def _is_whole_patch(node: c.Expression, owner: Symbol) -> bool:
    if isinstance(node, c.Fields) and compounds.is_partial(node):
        return all(_is_whole_patch(each, owner) for each in node.values)
    return _is_whole(node, owner)


def _holds_whole(node: c.Read, owner: Symbol) -> bool:
    symbol = node.symbol
    if symbol.is_deferred:
        return False
    if symbol.storage == "global":
        return symbol.kind in ("template", "const") and _gives_whole(symbol)
    if symbol.kind == "parameter":
        return owner.kind == "template" and symbol in owner.parameters
    if not symbol.is_template:
        return analysis.is_complete(node)
    return symbol.storage == "local" and owner.body is not None and _stays_whole(symbol, owner)


def _gives_whole(symbol: Symbol) -> bool:
    """Of a constant, a template or a function."""
    if "gives_whole" not in symbol.facts:
        symbol.facts["gives_whole"] = False
        if symbol.storage == "global" and not symbol.is_external and not symbol.is_deferred:
            defined = definitions.define(symbol)
            nodes = analysis.nodes_of(symbol) if defined.body else ()
            results = [e.value for e in nodes if isinstance(e, c.Return)] or [defined.value]
            symbol.facts["gives_whole"] = all(e and _is_whole(e, symbol) for e in results)
    return bool(symbol.facts["gives_whole"])


def _stays_whole(variable: Symbol, owner: Symbol) -> bool:
    if "stays_whole" not in variable.facts:
        variable.facts["stays_whole"] = False
        stores = _stores(variable, owner)
        variable.facts["stays_whole"] = stores is not None and all(
            _is_whole(value, owner) and _has_its_record(path, stores) for path, value in stores
        )
    return bool(variable.facts["stays_whole"])


_Stores = list[tuple[tuple[str, ...], c.Expression]]


def _stores(variable: Symbol, owner: Symbol) -> _Stores | None:
    """The fields that are assigned, with their values. None if it may change in another way."""
    found: _Stores = []
    is_bound = False
    for node in analysis.nodes_of(owner):
        if isinstance(node, c.Declare) and node.symbol is variable and node.value:
            found.append(((), node.value))
            is_bound = True
        elif isinstance(node, c.Assign) and references.variable_of(node.target) is variable:
            if not (path := analysis.fields_to(node.target)):
                return None
            found.append((tuple(map(str, path[1:])), node.value))
    may_skip = any(isinstance(each, c.Label) for each in analysis.nodes_of(owner))
    has_parts = any(path for path, _ in found)
    is_open = variable.is_referenced or (has_parts and (may_skip or not is_bound))
    return None if is_open or not found else found


def _has_its_record(path: tuple[str, ...], stores: _Stores) -> bool:
    """Whether the record of an assigned field is there already, and so gets no unbound fields."""
    return all(
        compounds.is_written_out(value, path[len(other) : -1])
        for other, value in stores
        if len(other) < len(path) and path[: len(other)] == other
    )
