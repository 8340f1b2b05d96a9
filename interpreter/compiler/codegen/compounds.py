"""Code for values and templates in braces."""

import ast

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.interpreter.compiler.codegen import analysis, expressions
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context

_WIDE = 12
"""From this many fields on, a template leaves out those that match anything."""


def code(context: Context, node: c.Fields | c.Elements | c.Patched) -> ast.expr:
    if isinstance(node, c.Patched):
        base = expressions.code(context, node.base)
        if context.specialises and context.symbol.kind == "template" and is_resolved(node):
            name = context.fresh("base")
            return _modified(context, py.naming(name, base), py.name(name), node.patch)
        found = _patched(context, base, node.patch, node.is_template)
        found.args += [py.const(True)] if node.implicit_omit else []
        return found
    if isinstance(node, c.Fields):
        return _fields(context, node)
    if node.length is None or node.type.kind == "map":
        return _patched(context, py.name("UNBOUND"), node, node.is_template)
    items: list[ast.expr] = [py.name("UNBOUND")] * node.length
    for index, value in zip(node.indices, node.values, strict=True):
        items[index.constant - node.type.shape.first_index] = item(context, value)
    return py.a_list(items)


def item(context: Context, node: c.Expression) -> ast.expr:
    found = expressions.copied(context, node)
    return ast.Starred(found, ast.Load()) if build.is_primitive(node, "all_from") else found


def _fields(context: Context, node: c.Fields) -> ast.expr:
    given = dict(zip(node.names, node.values, strict=True))
    fields = node.type.fields
    others = node.others
    if len(fields) >= _WIDE and len(given) == len(fields):
        free = [name for name, each in given.items() if _is_free(each, fields[name])]
        if 2 * len(free) > len(fields):
            others, given = True, {name: each for name, each in given.items() if name not in free}
    entries: dict[object, ast.expr] = {
        name: expressions.copied(context, each)
        for name, each in given.items()
        if others or not analysis.is_omit(each)
    }
    if others:
        entries[...] = py.name("ANY_OR_NONE")
    elif node.type.kind in t.RECORDS:
        entries |= {name: py.name("UNBOUND") for name in fields if name not in given}
    found = ast.Dict([py.const(each) for each in entries], list(entries.values()))
    may_omit = any(coercion.may_be_omit(e) and not analysis.is_omit(e) for e in given.values())
    return py.call("without_omitted", found) if may_omit and not node.is_template else found


def _is_free(node: c.Expression, member: t.Member) -> bool:
    return build.is_primitive(node, "ANY_OR_NONE" if member.optional else "ANY")


def is_resolved(node: c.Patched) -> bool:
    """Whether a template modifies only records that its base is known to have written out."""

    def fits(patch: c.Expression, path: tuple[str, ...]) -> bool:
        if not isinstance(patch, c.Fields) or not is_written_out(node.base, path):
            return False
        pairs = zip(patch.names, patch.values, strict=True)
        inner = ((name, each) for name, each in pairs if is_partial(each))
        return patch.type.kind in t.RECORDS and all(fits(e, (*path, name)) for name, e in inner)

    # A template with no parameters has no value at all if it needs an unset module parameter.
    is_sure = node.is_template and not node.implicit_omit and not isinstance(node.base, c.Read)
    return is_sure and fits(node.patch, ())


def is_written_out(node: c.Expression | None, path: tuple[str, ...]) -> bool:
    """Whether the template is sure to have a dict at the end of the path."""
    if isinstance(node, c.Read | c.Call):
        symbol = node.symbol if isinstance(node, c.Read) else node.routine
        is_known = (
            symbol.kind == "template" and symbol.storage == "global" and not symbol.is_deferred
        )
        return is_known and is_written_out(definitions.define(symbol).value, path)
    if isinstance(node, c.Primitive) and node.name in ("restricted", "checked_outside"):
        return is_written_out(node.arguments[0], path)
    if isinstance(node, c.Patched) and is_resolved(node):
        patch, depth = node.patch, 0
        while isinstance(patch, c.Fields) and is_partial(patch):
            if depth == len(path) or path[depth] not in patch.names:
                return is_written_out(node.base, path)
            patch, depth = patch.values[patch.names.index(path[depth])], depth + 1
        return is_written_out(patch, path[depth:])
    if not isinstance(node, c.Fields) or node.type.kind not in t.RECORDS:
        return False
    given = dict(zip(node.names, node.values, strict=True))
    return not path or is_written_out(given.get(path[0]), path[1:])


def in_its_base(context: Context, node: c.Expression) -> list[ast.stmt] | None:
    """The body of a template that modifies one whose dict is new, and so needs no copy."""
    if not (context.specialises and isinstance(node, c.Patched) and is_resolved(node)):
        return None
    if not isinstance(node.base, c.Call) or not _is_new(node.base):
        return None
    assert isinstance(node.patch, c.Fields)
    base = py.name(context.fresh("base"))
    lines: list[ast.stmt] = [py.assign(base, expressions.code(context, node.base))]
    changes = _modified(context, base, base, node.patch)
    for name, value in zip(node.patch.names, changes.values[1:], strict=True):
        lines.append(context.at(py.assign(py.item(base, name), value), node))
    return [*lines, ast.Return(base)]


def _is_new(node: c.Expression | None) -> bool:
    """Whether a template's dict is made anew each time. What is fixed is made only once."""
    if node is None or analysis.is_fixed(node):
        return False
    if isinstance(node, c.Call):
        return _is_new(definitions.define(node.routine).value)
    return isinstance(node, c.Fields) or (isinstance(node, c.Patched) and is_resolved(node))


def _modified(context: Context, first: ast.expr, base: ast.expr, patch: c.Expression) -> ast.Dict:
    assert isinstance(patch, c.Fields)
    values = [
        _modified(context, py.item(base, name), py.item(base, name), each)
        if is_partial(each)
        else expressions.copied(context, each)
        for name, each in zip(patch.names, patch.values, strict=True)
    ]
    return ast.Dict([None, *map(py.const, patch.names)], [first, *values])


def is_partial(node: c.Expression) -> bool:
    is_map = isinstance(node, c.Elements) and node.type.kind == "map"
    return is_map or coercion.has_holes(node)


def _patched(context: Context, base: ast.expr, patch: c.Expression, is_template: bool) -> ast.Call:
    changes = patch_of(context, patch)
    return py.call("patched", base, changes, context.type(patch.type), is_template)


def patch_of(context: Context, node: c.Expression) -> ast.expr:
    if node in context.evaluated:
        return py.name(context.evaluated[node])
    if not isinstance(node, c.Fields | c.Elements) or not is_partial(node):
        return expressions.copied(context, node)
    if isinstance(node, c.Fields):
        steps, length = [py.const(each) for each in node.names], None
    else:
        steps = [expressions.copied(context, each) for each in node.indices]
        length = None if node.type.kind == "map" else node.length
    changes = [py.a_tuple(s, patch_of(context, e)) for s, e in zip(steps, node.values, strict=True)]
    return py.call("Patch", py.a_tuple(*changes), length)
