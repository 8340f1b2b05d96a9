"""Code for assignments. `values.updates` says when a structure is changed in place."""

import ast

from pyttcn.dsl import checked as c
from pyttcn.dsl import types as t
from pyttcn.dsl.checker import coercion, references
from pyttcn.interpreter.generator import analysis, expressions
from pyttcn.interpreter.generator import python as py
from pyttcn.interpreter.generator.context import Context
from pyttcn.interpreter.values.updates import ALONE


def code(context: Context, node: c.Assign) -> list[ast.stmt]:
    target = node.target
    root = references.root_of(target)
    assert isinstance(root, c.Read)
    value = expressions.copied(context, node.value)
    variable = context.variable(root.symbol)
    if target is root:
        is_deferred = isinstance(node.value, c.Deferred)
        return [py.assign(context.home(root.symbol) if is_deferred else variable, value)]
    assert isinstance(target, c.Field | c.Element)
    if target.base is root and root.type.kind in t.STRINGS:
        assert isinstance(target, c.Element)
        index = expressions.copied(context, target.index)
        changed = py.call("with_element", variable, index, value, context.type(root.type))
        return [py.assign(variable, changed)]
    return _Update(context, node, root).code(target, value)


class _Update:
    """The assignment of a field or an element."""

    def __init__(self, context: Context, node: c.Assign, root: c.Read) -> None:
        self._context, self._node, self._root = context, node, root
        self._lines: list[ast.stmt] = []
        self._held: list[str] = []

    def code(self, target: c.Field | c.Element, value: ast.expr) -> list[ast.stmt]:
        context, root = self._context, self._root
        # The value and the indices come first: evaluating them may share the variable.
        value = self._evaluated(value, self._node.value)
        path = references.path_of(target)
        steps = [self._evaluated(expressions.copied(context, each), each) for each in path]
        holder = self._unshared(context.variable(root.symbol), root.type)
        types = _types_along(target)
        is_inline = not root.is_template and not coercion.may_be_omit(self._node.value)
        done = 0
        while is_inline and done < len(steps) - 1 and _is_mandatory(types[done], path[done]):
            if types[done + 1].kind in t.STRINGS:
                break
            holder = self._unshared(py.item(holder, steps[done]), types[done + 1])
            done += 1
        rest = (holder, context.type(types[done]), py.a_tuple(*steps[done:]), value)
        if target.base.type.kind in t.STRINGS:
            self._lines.append(ast.Expr(py.call("assign_in_string", *rest)))
        else:
            general = ast.Expr(py.call("assign", *rest, root.is_template))
            is_last = is_inline and done == len(steps) - 1
            self._lines.append(
                self._last_step(holder, steps[-1], target, value, general) if is_last else general
            )
        whole = (context.variable(root.symbol), context.type(root.type), py.a_tuple(*steps))
        if self._node.implicit_omit and any(m.optional for e in types for m in e.fields.values()):
            self._lines.append(ast.Expr(py.call("omit_unset", *whole)))
        if any(each.is_constrained for each in types) and not root.is_template:
            self._lines.append(ast.Expr(py.call("check_along", *whole)))
        return [*self._lines, py.forget(*self._held)] if self._held else self._lines

    def _evaluated(self, found: ast.expr, node: c.Expression) -> ast.expr:
        is_structured = analysis.is_structured(node.type) or node.is_template
        if isinstance(found, ast.Constant) or (isinstance(found, ast.Name) and not is_structured):
            return found
        name = self._context.fresh("value")
        self._lines.append(py.assign(name, found))
        self._held += [name] if is_structured else []
        return py.name(name)

    def _unshared(self, place: ast.expr, of: t.Type) -> ast.expr:
        """A name for what is at the place, once nothing else holds it."""
        context, holder, holders = self._context, place, ALONE
        if not isinstance(place, ast.Name):
            name = context.fresh("holder")
            self._lines.append(py.assign(name, place))
            self._held.append(name)
            holder, holders = py.name(name), ALONE + 1
        is_shared: ast.expr = py.compare(py.call("getrefcount", holder), ast.Gt, holders)
        if self._root.is_template or self._root.symbol.is_deferred:
            is_other = py.compare(py.attribute(holder, "__class__"), ast.IsNot, py.name("list"))
            is_shared = (
                py.const(True) if self._root.symbol.is_deferred else py.either(is_shared, is_other)
            )
        copy = py.call("editable", holder, context.type(of))
        also = [] if holder is place else [place]
        self._lines.append(py.when(is_shared, [py.assign(holder, copy, *also)]))
        return holder

    def _last_step(
        self,
        holder: ast.expr,
        step: ast.expr,
        target: c.Field | c.Element,
        value: ast.expr,
        general: ast.stmt,
    ) -> ast.stmt:
        of = target.base.type
        direct = py.assign(py.item(holder, step), value)
        if of.kind in t.RECORDS:
            return direct
        if not isinstance(target, c.Element) or of.kind == "map" or of.shape.first_index:
            return general
        known = analysis.range_of(target.index)
        if known and known[1] < (of.shape.size or 0):
            return direct
        length = py.call("len", holder)
        otherwise = general
        if of.shape.size is None and not of.is_constrained:
            append = ast.Expr(py.method(holder, "append", value))
            otherwise = py.when(py.compare(step, ast.Eq, length), [append], [general])
        fits = ast.Compare(py.const(-1), [ast.Lt(), ast.Lt()], [step, length])
        return py.when(fits, [direct], [otherwise])


def _types_along(target: c.Expression) -> list[t.Type]:
    """The type of each thing that a step of the path is taken from."""
    if isinstance(target, c.Field | c.Element):
        return [*_types_along(target.base), target.base.type]
    return []


def _is_mandatory(of: t.Type, step: c.Expression) -> bool:
    return of.kind in t.RECORDS and not of.fields[step.constant].optional
