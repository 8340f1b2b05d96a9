"""Code that changes a field or an element. `values.sharing` says when that is done in place."""

import ast
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.interpreter.compiler.codegen import (
    analysis,
    assignments,
    expressions,
    fast_paths,
    variables,
)
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context, has_cell, is_in_place, members_with
from pyttcn.interpreter.values.sharing import ALONE


def code(context: Context, node: c.Assign) -> list[ast.stmt]:
    root = references.root_of(node.target)
    assert isinstance(root, c.Read) and isinstance(node.target, c.Field | c.Element)
    return _Update(context, root).code(node, node.target)


def unshared_place(
    context: Context, target: c.Expression
) -> tuple[list[ast.stmt], ast.Subscript, list[str]]:
    """Statements, the place that they make ready for a change, and the names to forget later."""
    root = references.root_of(target)
    assert isinstance(root, c.Read)
    if not isinstance(target, c.Field | c.Element):
        # `own` is another component's while this one is being stopped.
        name = context.fresh("own")
        members = py.assign(name, members_with(root.symbol))
        return [members], py.item(py.name(name), root.symbol.name), []
    update = _Update(context, root)
    holder, steps, _ = update.descend(target, is_inline=True)
    if not isinstance(holder, ast.Name):
        # The way to it may begin at `own`.
        update.held.append(context.fresh("holder"))
        update.lines.append(py.assign(update.held[-1], holder))
        holder = py.name(update.held[-1])
    return update.lines, py.item(holder, steps[-1]), update.held


class _Update:
    """The assignment of a field or an element."""

    def __init__(self, context: Context, root: c.Read) -> None:
        self._context, self._root = context, root
        self.lines: list[ast.stmt] = []
        self.held: list[str] = []
        self._is_in_run = context.updated is root.symbol

    def descend(
        self, target: c.Field | c.Element, *, is_inline: bool
    ) -> tuple[ast.expr, list[ast.expr], int]:
        """The deepest holder that plain code can unshare, the path, and the steps that it took."""
        context, steps, bases = self._context, self._steps(target), bases_of(target)
        holder = self._unshared(self._root, context.variable(self._root.symbol))
        done = 0
        for outer, inner in pairwise(bases if is_inline else []):
            if not _is_plain_step(outer.type, inner.type):
                break
            holder = self._inside(holder, steps[done], inner)
            done += 1
        return holder, steps, done

    def code(self, node: c.Assign, target: c.Field | c.Element) -> list[ast.stmt]:
        context, root = self._context, self._root
        # The value and the indices come first: evaluating them may share the variable.
        value = self._evaluated(node.value)
        steps = self._steps(target) if root.is_template else self._in_place(node, target, value)
        whole = (context.variable(root.symbol), context.type(root.type), py.a_tuple(*steps))
        if root.is_template:
            general = py.assign(whole[0], py.call("with_part", *whole, value))
            self.lines.append(self._in_template(target, value, general))
        types = [each.type for each in bases_of(target)]
        if node.implicit_omit and any(m.optional for e in types for m in e.fields.values()):
            self.lines.append(ast.Expr(py.call("omit_unset", *whole)))
        is_free = variables.has_only_lengths if context.specialises else _is_unconstrained
        if not root.is_template and not all(map(is_free, types)):
            self.lines.append(ast.Expr(py.call("check_along", *whole)))
        match self.lines:
            case [ast.Assign([ast.Name(name)], given), ast.Assign([place], ast.Name(same))] if (
                name == same and context.specialises
            ):
                return [py.assign(place, given)]
        return [*self.lines, py.forget(*self.held)] if self.held else self.lines

    def _in_template(self, target: c.Expression, value: ast.expr, general: ast.stmt) -> ast.stmt:
        """Where the way leads through records that are written out, those are copied."""
        context, variable = self._context, self._root.symbol
        path = analysis.fields_to(target)
        # A cell may check what it is given.
        if not (path and context.may_be_hot and variables.is_private(variable)) or has_cell(
            variable
        ):
            return general
        place: ast.expr = context.variable(variable)
        tests, lines = [], []
        for depth, name in enumerate(map(str, path[1:]), 2):
            tests.append(py.compare(py.call("type", place), ast.Is, py.name("dict")))
            tests += [py.compare(name, ast.In, place)] if depth < len(path) else []
            lines.append(py.assign(place, py.method(place, "copy")))
            place = py.item(place, name)
        return py.when(py.both(*tests), [*lines, py.assign(place, value)], [general])

    def _in_place(
        self, node: c.Assign, target: c.Field | c.Element, value: ast.expr
    ) -> list[ast.expr]:
        """Change a part of a value, and give the path to it."""
        is_in_record = isinstance(target, c.Field) and target.base.type.kind in t.RECORDS
        is_inline = not coercion.may_be_omit(node.value) or (
            is_in_record and self._context.specialises
        )
        holder, steps, done = self.descend(target, is_inline=is_inline)
        of = self._context.type(bases_of(target)[done].type)
        rest = (holder, of, py.a_tuple(*steps[done:]), value)
        if target.base.type.kind in t.STRINGS:
            general: ast.stmt = ast.Expr(py.call("assign_in_string", *rest))
            if is_inline and done == len(steps) - 2 and self._is_plain_field(target.base):
                general = self._in_string(py.item(holder, steps[-2]), steps[-1], value, general)
            self.lines.append(general)
        else:
            general = ast.Expr(py.call("assign", *rest))
            is_last = is_inline and done == len(steps) - 1
            last = self._last_step(holder, steps[-1], node, value, general) if is_last else None
            self.lines.append(last or general)
        return steps

    def _is_plain_field(self, string: c.Expression) -> bool:
        is_field = isinstance(string, c.Field) and variables.is_mandatory(string)
        return is_field and self._context.may_be_hot and variables.has_only_lengths(string.type)

    def _in_string(
        self, place: ast.expr, at: ast.expr, new: ast.expr, general: ast.stmt
    ) -> ast.stmt:
        """Replace an element that the string has."""
        old = py.name(self._context.fresh("string"))
        is_alike = py.compare(
            py.call("type", py.naming(old.id, place)), ast.Is, py.call("type", new)
        )
        is_one = py.compare(py.call("len", new), ast.Eq, 1)
        fits = ast.Compare(py.const(-1), [ast.Lt(), ast.Lt()], [at, py.call("len", old)])
        before, after = ast.Slice(None, at), ast.Slice(py.binary(at, ast.Add, 1))
        changed = py.binary(
            py.binary(py.item(old, before), ast.Add, new), ast.Add, py.item(old, after)
        )
        return py.when(py.both(is_alike, is_one, fits), [py.assign(place, changed)], [general])

    def _steps(self, target: c.Expression) -> list[ast.expr]:
        return [self._evaluated(each) for each in references.path_of(target)]

    def _evaluated(self, node: c.Expression) -> ast.expr:
        context, name = self._context, self._context.fresh("value")
        is_structured = analysis.is_structured(node.type) or node.is_template
        lines = fast_paths.written(
            context, node, lambda: expressions.copied_to(context, name, node)
        )
        found = lines[0].value if isinstance(lines[0], ast.Assign) and not lines[1:] else None
        # Another variable holds its value already.
        is_held = isinstance(node, c.Read) and node.symbol is not self._root.symbol
        is_safe = not is_structured or (is_held and context.specialises)
        if isinstance(found, ast.Constant) or (isinstance(found, ast.Name) and is_safe):
            return found
        self.lines += lines
        self.held += [name] if is_structured else []
        return py.name(name)

    def _inside(self, outer: ast.expr, step: ast.expr, part: c.Expression) -> ast.expr:
        """A name for a part of an unshared holder, once it exists and is unshared too."""
        assert isinstance(part, c.Field | c.Element)
        of, place, unbound = part.base.type, py.item(outer, step), py.name("UNBOUND")
        if isinstance(part, c.Element):
            fits = expressions.fits(part, step, outer)
            found: ast.expr = ast.IfExp(fits, place, unbound) if fits else place
        elif of.kind in t.RECORDS and not of.fields[part.name].optional:
            found = place
        else:
            found = py.method(outer, "get", step, unbound)
        # UNBOUND always counts as shared.
        own = py.call("editable_part", outer, self._context.type(of), step)
        return self._holder(part, place, found, lambda holder: py.assign(holder, own))

    def _unshared(self, root: c.Read, place: ast.expr) -> ast.expr:
        """A name for the variable's value, once nothing else holds it."""

        def copy(holder: ast.expr) -> ast.stmt:
            own = py.call("editable", holder, self._context.type(root.type))
            return py.assign(holder, own, *([] if holder is place else [place]))

        context = self._context
        if root.symbol not in context.fetched:
            return place if is_in_place(root.symbol) else self._holder(root, place, place, copy)
        # The loop's own name for it must not count as a second holder.
        name = context.fetched.pop(root.symbol)
        home = context.variable(root.symbol)
        self._unshared(root, home)
        context.fetched[root.symbol] = name
        once = self.lines[-1]
        assert isinstance(once, ast.If)
        once.body = [py.assign(name, None), *once.body, py.assign(name, home)]
        return place

    def _holder(
        self,
        node: c.Expression,
        place: ast.expr,
        found: ast.expr,
        copy: Callable[[ast.expr], ast.stmt],
    ) -> ast.expr:
        context, path = self._context, analysis.fields_to(node)
        if flag := context.flags.get(path):
            lines, held, self.lines, self.held = self.lines, self.held, [], []
            self._checked(None, found, copy)
            once = [*self.lines, *([py.forget(*self.held)] if self.held else [])]
            lines.append(py.when(py.negation(py.name(flag)), [*once, py.assign(flag, True)]))
            self.lines, self.held = lines, held
            return place
        fields = path if self._is_in_run else None
        if fields in context.holders:
            return py.name(context.holders[fields])
        return self._checked(fields, found, copy)

    def _checked(
        self, fields: object, found: ast.expr, copy: Callable[[ast.expr], ast.stmt]
    ) -> ast.expr:
        context, variable = self._context, self._root.symbol
        if isinstance(found, ast.Name):
            holder, most = found, ALONE
        else:
            holder, most = py.name(context.fresh("holder")), ALONE + 1
            self.held += [] if fields else [holder.id]
        if fields:
            context.holders[fields] = holder.id
        is_uncounted = holder is found and not assignments.is_changed_in_local(context, variable)
        if variable.is_deferred or is_uncounted:
            self.lines += [py.assign(holder, found), copy(holder)]
        else:
            count = py.call("reference_count", py.naming(holder.id, found))
            self.lines.append(py.when(py.compare(count, ast.Gt, most), [copy(holder)]))
        return holder

    def _last_step(
        self,
        holder: ast.expr,
        step: ast.expr,
        node: c.Assign,
        value: ast.expr,
        general: ast.stmt,
    ) -> ast.stmt:
        target = node.target
        assert isinstance(target, c.Field | c.Element)
        of = target.base.type
        direct = py.assign(py.item(holder, step), value)
        if of.kind in t.RECORDS:
            if not coercion.may_be_omit(node.value):
                return direct
            omission = ast.Expr(py.method(holder, "pop", step, None))
            return py.when(py.compare(value, ast.Is, py.name("OMIT")), [omission], [direct])
        if of.kind in t.CHOICES:
            is_other = py.compare(step, ast.NotIn, holder)
            self.lines.append(py.when(is_other, [ast.Expr(py.method(holder, "clear"))]))
            return direct
        if not isinstance(target, c.Element) or of.kind == "map":
            return general
        if of.shape.first_index:
            if not self._context.may_be_hot:
                return general
            index = fast_paths.position(self._context, target, step)
            return _attempt(py.assign(py.item(holder, index), value), general)
        fits = expressions.fits(target, step, holder)
        if fits is None:
            return direct
        otherwise = general
        if of.shape.size is None and not of.is_constrained:
            append = ast.Expr(py.method(holder, "append", value))
            is_next = py.compare(step, ast.Eq, py.call("len", holder))
            otherwise = py.when(is_next, [append], [general])
        if not self._is_likely_to_fit(target, node.value):
            return py.when(fits, [direct], [otherwise])
        if not analysis.range_of(target.index):
            index = fast_paths.not_negative(self._context, step)
            direct = py.assign(py.item(holder, index), value)
        return _attempt(direct, otherwise)

    def _is_likely_to_fit(self, target: c.Element, value: c.Expression) -> bool:
        """An array never grows, and a list seldom does at an element that has just been read."""
        context = self._context
        if not context.may_be_hot:
            return False
        source = references.root_of(value) if isinstance(value, c.Element) else None
        is_moved = isinstance(source, c.Read) and source.symbol is self._root.symbol
        if is_moved or target.base.type.kind == "array":
            return True
        earlier = _elements_read(context).get(_text(context, target), ())
        return any(context.turn_start <= start < value.end for start in earlier)


def _attempt(direct: ast.stmt, otherwise: ast.stmt) -> ast.stmt:
    return ast.Try([direct], [ast.ExceptHandler(py.name("LookupError"), None, [otherwise])], [], [])


def _text(context: Context, node: c.Expression) -> str:
    return "".join(context.source.text[node.start : node.end].split())


def _elements_read(context: Context) -> dict[str, list[int]]:
    """By the text of each element that the routine reads, the places where it does."""
    facts = context.symbol.facts
    if "elements_read" not in facts:
        nodes = analysis.nodes_of(context.symbol)
        targets = {each.target for each in nodes if isinstance(each, c.Assign)}
        facts["elements_read"] = defaultdict(list)
        for each in nodes:
            if isinstance(each, c.Element) and each not in targets:
                facts["elements_read"][_text(context, each)].append(each.start)
    found: dict[str, list[int]] = facts["elements_read"]
    return found


def _is_unconstrained(of: t.Type) -> bool:
    return not of.is_constrained


def bases_of(target: c.Expression) -> list[c.Expression]:
    """What each step of the path is taken from."""
    if isinstance(target, c.Field | c.Element):
        return [*bases_of(target.base), target.base]
    return []


def _is_plain_step(outer: t.Type, inner: t.Type) -> bool:
    return outer.kind != "map" and not outer.shape.first_index and inner.kind not in t.STRINGS
