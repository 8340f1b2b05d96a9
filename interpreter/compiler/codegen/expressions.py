"""Code for expressions and templates."""

import ast

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.checker.values.calls import is_by_reference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.interpreter.compiler.codegen import (
    analysis,
    binary_strings,
    compounds,
    fast_paths,
    primitives,
    wholeness,
)
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context, has_cell, is_in_place

_NOT_WORTH_HOISTING = (c.Read, c.TypeOf, c.Site, c.Field, c.Element)
_SYMBOLS = ("ANY", "ANY_OR_NONE", "OMIT", "unbound", "list", "all_from")


def code(context: Context, node: c.Expression) -> ast.expr:
    """The result may be unbound; using it then raises."""
    value = node.constant
    if value is not c.UNKNOWN and not isinstance(value, dict | list):
        return context.at(py.const(value), node)
    if node in context.evaluated:
        return py.name(context.evaluated[node])
    if context.hoists and _is_worth_hoisting(node):
        return _hoisted(context, node)
    return context.at(_unhoisted(context, node), node)


def copied(context: Context, node: c.Expression) -> ast.expr:
    """For a value that is stored or passed on, and so must be at least partly bound."""
    found = code(context, node)
    if node.constant is not c.UNKNOWN or not isinstance(node, c.Read | c.Field | c.Element):
        return found
    if node in context.evaluated:
        return found
    if isinstance(node, c.Read) and (
        node.symbol in context.always_bound or node.symbol.kind in ("port", "timer")
    ):
        return found
    if isinstance(node, c.Element) and node.base.type.kind in t.STRINGS:
        return found
    checked = context.at(py.call("bound", found), node)
    root = references.root_of(node)
    is_plain = isinstance(root, c.Read) and root.symbol.storage != "global"
    if context.is_unchecked and is_plain and analysis.is_structured(node.type):
        return fast_paths.provided(py.compare(found, ast.IsNot, py.name("UNBOUND")), found)
    # A temporary name would keep a structure shared, and so have it copied at its next change.
    if not is_plain:
        return checked
    if not isinstance(found, ast.Name) and (node.is_template or analysis.is_structured(node.type)):
        twice = _read_twice(context, node, found) if context.may_be_hot else None
        return context.at(twice, node) if twice else checked
    name = found.id if isinstance(found, ast.Name) else context.fresh("value")
    first = found if isinstance(found, ast.Name) else py.naming(name, found)
    refusal = context.at(py.call("bound", py.name(name)), node)
    return ast.IfExp(py.compare(first, ast.IsNot, py.name("UNBOUND")), py.name(name), refusal)


def _read_twice(context: Context, node: c.Expression, found: ast.expr) -> ast.expr | None:
    """A part that is bound. To read it again costs less than a call."""
    path, unbound = analysis.fields_to(node), py.name("UNBOUND")
    if isinstance(node, c.Element) and isinstance(found, ast.IfExp):
        test = py.both(found.test, py.compare(found.body, ast.IsNot, unbound))
        return ast.IfExp(test, found.body, context.at(py.call("bound", found.orelse), node))
    is_short = path and len(path) <= 2 and not references.variable_of(node).is_deferred
    if is_short and isinstance(found, ast.Subscript):
        refusal = context.at(py.call("bound", unbound), node)
        return ast.IfExp(py.compare(found, ast.IsNot, unbound), found, refusal)
    return None


def copied_to(context: Context, name: str, node: c.Expression) -> list[ast.stmt]:
    """Like `copied`, into a name that nothing reads if this fails."""
    if isinstance(node, c.Primitive) and node.name == "complete":
        node = node.arguments[0] if analysis.is_complete(node.arguments[0]) else node
    root = references.root_of(node)
    is_part = isinstance(node, c.Field | c.Element) and node.base.type.kind not in t.STRINGS
    is_plain = isinstance(root, c.Read) and root.symbol.storage != "global"
    if not (context.specialises and is_part and is_plain and node.constant is c.UNKNOWN):
        return [py.assign(name, copied(context, node))]
    refusal = ast.Expr(context.at(py.call("bound", py.name(name)), node))
    is_unbound = py.compare(py.name(name), ast.Is, py.name("UNBOUND"))
    return [py.assign(name, code(context, node)), py.when(is_unbound, [refusal])]


def never_fails(context: Context, node: c.Expression) -> bool:
    """Whether evaluating it can neither raise nor have an effect."""
    if isinstance(node, c.Read) and node.symbol.storage == "local":
        return node.symbol in context.always_bound and not has_cell(node.symbol)
    if isinstance(node, c.Primitive) and node.type is t.INTEGER:
        is_modulo = node.name == "mod" and node.arguments[1].constant is not c.UNKNOWN
        is_arithmetic = is_modulo or node.name in ("+", "-", "*")
        return is_arithmetic and all(never_fails(context, each) for each in node.arguments)
    return node.constant is not c.UNKNOWN


def _is_worth_hoisting(node: c.Expression) -> bool:
    if isinstance(node, c.Elsewhere) and build.is_primitive(node.value, *_SYMBOLS):
        return False
    if isinstance(node, _NOT_WORTH_HOISTING) or (
        isinstance(node, c.Primitive) and node.name in _SYMBOLS
    ):
        return False
    return (node.is_template or analysis.is_structured(node.type)) and analysis.is_fixed(node)


def prepared(
    context: Context, template: c.Expression, of: t.Type, maker: str = "Prepared"
) -> ast.expr | None:
    """A `Prepared` for a template that never changes."""
    is_symbol = isinstance(template, c.Primitive) and template.name in _SYMBOLS
    is_compound = template.is_template or analysis.is_structured(template.type)
    if not context.hoists or is_symbol or not is_compound or not analysis.is_fixed(template):
        return None
    return _hoisted(context, build.primitive(template, of, maker, template, of))


def operations(context: Context, node: c.Expression, of: t.Type) -> ast.expr | None:
    """The `type_operations` of a structured type."""
    # They may hold on to an operand, which a run of updates takes for unshared.
    is_allowed = context.specialises and context.hoists and not context.updated
    if not is_allowed or context.is_traced or not analysis.is_structured(of):
        return None
    return kept(context, py.call("operations_of", context.type(of)), node)


def _hoisted(context: Context, node: c.Expression) -> ast.expr:
    context.hoists = False
    value = context.at(_unhoisted(context, node), node)
    context.hoists = True
    return kept(context, value, node)


def kept(context: Context, value: ast.expr, node: c.Expression) -> ast.expr:
    """Evaluated where it is first reached, so that an error still shows there and only there."""
    name = f"hoisted {context.unit.name} {len(context.unit.hoisted)}"
    context.unit.hoisted.append(name)
    is_known = py.compare(py.name(name), ast.IsNot, None)
    return context.at(ast.IfExp(is_known, py.name(name), py.call("keep", name, value)), node)


def _unhoisted(context: Context, node: c.Expression) -> ast.expr:
    if context.holders and (holder := context.holders.get(analysis.fields_to(node))):
        return py.name(holder)
    match node:
        case c.Read() if node.symbol in context.numbers:
            return binary_strings.spelled(context.home(node.symbol), node)
        case c.Read():
            found = context.variable(node.symbol)
            return _frozen(found) if context.is_in_snapshot and node.symbol.is_deferred else found
        case c.Primitive():
            return primitives.code(context, node)
        case c.Field():
            return _field(context, node)
        case c.Element():
            return _element(context, node)
        case c.Call():
            return _call(context, node)
        case c.Fields() | c.Elements() | c.Patched():
            return compounds.code(context, node)
        case c.TypeOf():
            return context.type(node.type)
        case c.Site():
            return context.site(node)
        case c.Reference():
            return _reference(context, node)
        case c.Deferred():
            return py.call("Deferred", py.thunk(copied(context, node.value)), node.is_fuzzy)
        case c.Behaviour():
            return _behaviour(context, node.call)
        case c.Elsewhere():
            before, context.is_elsewhere = context.is_elsewhere, True
            found = copied(context, node.value)
            context.is_elsewhere = before
            return found
    return py.data(node.constant)


def _field(context: Context, node: c.Field) -> ast.expr:
    base = code(context, node.base)
    if node.is_template:
        return py.call("template_field", base, node.name, context.type(node.base.type))
    if node.may_be_omit:
        return py.call("optional_field", base, node.name)
    found = context.at(py.item(base, node.name), node)
    if node.base.type.kind in t.CHOICES and not context.is_elsewhere:
        length = (found.end_col_offset or 0) - found.col_offset
        context.unit.choices.append((*context.source.place(node.start), length))
    return found


def _element(context: Context, node: c.Element) -> ast.expr:
    if context.is_unchecked and not node.is_template and node.base.type.kind != "map":
        return fast_paths.element(context, node)
    of, base, index = node.base.type, code(context, node.base), code(context, node.index)
    if node.is_template:
        return py.call("template_element", base, index, context.type(of))
    if of.kind in ("map", "octetstring") or of.shape.first_index:
        return py.call("element", base, index, context.type(of))
    first, again = simple(context, index)
    test = fits(node, first, base)
    if test is None:
        return py.item(base, index)
    if not (isinstance(base, ast.Name) or (isinstance(base, ast.Subscript) and _is_steady(node))):
        return py.call("element", base, index, context.type(of))
    return ast.IfExp(test, py.item(base, again), py.call("element", base, again, context.type(of)))


def _is_steady(node: c.Element) -> bool:
    """Whether the list can be read twice, and after the index."""
    root = references.root_of(node)
    return (
        isinstance(root, c.Read)
        and not root.symbol.is_deferred
        and analysis.fields_to(node.base) is not None
        and analysis.only_reads(node.index, root.symbol)
    )


def fits(node: c.Element, index: ast.expr, items: ast.expr) -> ast.expr | None:
    """Whether a list that counts from 0 has the index, or None where that is certain."""
    known, length = analysis.range_of(node.index), py.call("len", items)
    if known:
        within = node.index.symbol.facts.get("within") if isinstance(node.index, c.Read) else None
        is_certain = known[1] < (node.base.type.shape.size or 0)
        is_certain = is_certain or (within is not None and within == analysis.fields_to(node.base))
        return None if is_certain else py.compare(index, ast.Lt, length)
    return ast.Compare(py.const(-1), [ast.Lt(), ast.Lt()], [index, length])


def simple(context: Context, number: ast.expr) -> tuple[ast.expr, ast.expr]:
    """Code for its first use, and code for later uses that does not evaluate it again."""
    if isinstance(number, ast.Name | ast.Constant):
        return number, number
    name = context.fresh("number")
    return py.naming(name, number), py.name(name)


def _callee(context: Context, node: c.Call) -> ast.expr:
    if node.through:
        return py.call("usable", code(context, node.through))
    return context.home(node.routine)


def _call(context: Context, node: c.Call) -> ast.expr:
    is_frozen = context.is_in_snapshot and node.routine.kind != "altstep" and _may_loop(node)
    given = *_arguments(context, node), *_open_types(context, node)
    found = context.at(py.call(_callee(context, node), *given), node)
    return _frozen(found) if is_frozen else found


def _open_types(context: Context, node: c.Call) -> list[ast.expr]:
    """Values carry no type, so an external function gets that of each argument for an `any`."""
    return [
        context.type(each.target.type if isinstance(each, c.Reference) else each.type)
        for formal, each in zip(node.routine.parameters, node.arguments, strict=False)
        if formal.type is t.OPEN
    ]


def _frozen(found: ast.expr) -> ast.expr:
    """A long loop pauses for the other components, but must not while a snapshot is evaluated."""
    return py.method(py.mine("freeze"), "thawed", found)


def is_reordered(node: c.Call) -> bool:
    """Clause 5.4.2: named arguments are evaluated in the order in which they are written."""
    # A default has the place of the call itself.
    written = [each.start for each in node.arguments if each.start > node.start]
    calls = (e for each in node.arguments for e in each.walk() if isinstance(e, c.Call))
    return written != sorted(written) and any(each.routine.kind != "template" for each in calls)


def _arguments(context: Context, node: c.Call) -> list[ast.expr]:
    found = [(code if node.takes_unbound else copied)(context, each) for each in node.arguments]
    if node.routine.kind == "function" and not node.routine.is_external:
        found = [
            wholeness.noted(context, *each) for each in zip(node.arguments, found, strict=True)
        ]
    if not is_reordered(node):
        return found
    starts = [each.start for each in node.arguments]
    order = sorted(range(len(found)), key=lambda at: (starts[at] <= node.start, starts[at]))
    put_back = py.thunk(py.a_tuple(*(py.name(f"argument {at}") for at in range(len(found)))))
    put_back.args.args = [ast.arg(f"argument {at}") for at in order]
    return [ast.Starred(py.call(put_back, *(found[at] for at in order)), ast.Load())]


def _may_loop(node: c.Call) -> bool:
    return bool(node.through) or analysis.may_loop(node.routine)


def _behaviour(context: Context, node: c.Call) -> ast.expr:
    arguments = py.a_tuple(*_arguments(context, node))
    cells = tuple(
        (index, formal.direction)
        for index, formal in enumerate(node.routine.parameters)
        if formal.is_deferred or is_by_reference(formal)
    )
    is_altstep = node.routine.kind == "altstep"
    return py.call("Behaviour", _callee(context, node), arguments, py.const(cells), is_altstep)


def path_of(context: Context, target: c.Expression) -> ast.expr:
    return py.a_tuple(*(copied(context, each) for each in references.path_of(target)))


def is_converted(node: c.Reference) -> bool:
    """Whether what the callee assigns has to be checked against the variable's own type."""
    actual, shared = node.target.type, set(node.type.lineage())
    is_narrower = actual.shape is not node.type.shape or any(
        each.find_constraints for each in actual.lineage() if each not in shared
    )
    is_restricted = bool(node.restriction) and node.direction == "out"
    return node.type is not t.OPEN and (is_narrower or is_restricted)


def _reference(context: Context, node: c.Reference) -> ast.expr:
    target = node.target
    root = references.root_of(target)
    assert isinstance(root, c.Read)
    symbol = root.symbol
    if has_cell(symbol) and target is root:
        cell = context.home(symbol)
    else:
        place, kind = context.variable(symbol), "TemplatePart" if symbol.is_template else "Part"
        if is_in_place(symbol):
            place, kind = py.item(py.a_tuple(place), 0), "PartOfUnshared"
        assert isinstance(place, ast.Subscript)
        whole = (context.type(root.type), path_of(context, target))
        cell = py.call(kind, place.value, place.slice, *whole)
    if is_converted(node):
        # An inout argument has the parameter's layout. The callee changes what it has stored in
        # the cell, so that must not be replaced by a converted copy.
        formal = target.type if node.direction == "inout" else node.type
        types = (context.type(formal), context.type(target.type))
        cell = py.call("Converting", cell, *types, node.restriction)
    is_checked = node.direction == "inout" and not (
        target is root and (symbol.direction == "inout" or symbol in context.always_bound)
    )
    return py.call("bound_cell", cell) if is_checked and not node.may_be_unbound else cell
