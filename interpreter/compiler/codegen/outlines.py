"""Code for a template that has operands, such as `mw_frame(number, ?)`, where it is matched.

The operands are evaluated in place. The rest is a function of them, which `values.prepared`
turns into a test that builds nothing:

    hoisted = Outline(lambda number: mw_frame(number, ANY), type)
    hoisted.test(value, (number,))
"""

import ast

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.interpreter.compiler.codegen import analysis, expressions
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context
from pyttcn.interpreter.runtime.stack import OPERAND

_NEVER_FAIL = ("list", "ValueList", "Complement", "IfPresent", "Superset")
_MAY_FAIL = ("Range", "Length", "checked_outside", "restricted")
_SYMBOLS = ("ANY", "ANY_OR_NONE", "OMIT")


def split(context: Context, node: c.Expression, of: t.Type) -> tuple[ast.expr, ast.expr] | None:
    """The `Outline` of a template, and its operands."""
    is_allowed = context.specialises and context.hoists and not context.is_unchecked
    if not is_allowed or context.is_traced or analysis.is_fixed(node):
        return None
    operands = _Operands(context).of(node)
    if not operands or operands == [node]:
        return None
    given = py.a_tuple(*(expressions.copied(context, each) for each in operands))
    names = [f"{OPERAND}{number}" for number in range(len(operands))]
    context.evaluated.update(zip(operands, names, strict=True))
    context.is_traced = True
    builder = py.thunk(expressions.copied(context, node))
    context.is_traced = False
    builder.args.args = [ast.arg(each) for each in names]
    for each in operands:
        del context.evaluated[each]
    outline = py.call("Outline", builder, context.type(of))
    return expressions.kept(context, outline, node), given


class _Operands:
    """All of them are evaluated before anything is built.

    So that errors and side effects keep their order, what may fail is an operand as a whole if
    another operand that may fail or act comes after it. The search goes from the right.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self._is_order_bound = False

    def of(self, node: c.Expression) -> list[c.Expression]:
        is_simple = node.constant is not c.UNKNOWN and not isinstance(node.constant, dict | list)
        if is_simple or isinstance(node, c.TypeOf) or build.is_primitive(node, *_SYMBOLS):
            return []
        parts, may_fail = _parts(node)
        if parts is not None and not (may_fail and self._is_order_bound):
            return [each for found in reversed([self.of(e) for e in parts[::-1]]) for each in found]
        if not self._is_order_bound and analysis.is_fixed(node) and _is_global(node):
            return []
        self._is_order_bound |= not expressions.never_fails(self._context, node)
        return [node]


def _parts(node: c.Expression) -> tuple[list[c.Expression] | None, bool]:
    """What a template is made of, in the order of evaluation, and whether making it may fail."""
    parts: list[c.Expression] | None = None
    may_fail = False
    if isinstance(node, c.Fields | c.Elements):
        is_indexed = isinstance(node, c.Elements) and (
            node.length is None or node.type.kind == "map"
        )
        parts = None if is_indexed else node.values
    elif isinstance(node, c.Primitive) and node.name in _NEVER_FAIL + _MAY_FAIL:
        parts, may_fail = node.arguments, node.name in _MAY_FAIL
    elif isinstance(node, c.Call) and _can_be_traced(node.routine):
        is_reordered = expressions.is_reordered(node)
        parts, may_fail = None if is_reordered else node.arguments, True
    if parts and any(map(_is_spread, parts)):
        parts = None
    return parts, may_fail


def _is_spread(node: c.Expression) -> bool:
    if isinstance(node, c.Primitive) and node.name == "list":
        return any(map(_is_spread, node.arguments))
    return build.is_primitive(node, "all_from")


def _is_global(node: c.Expression) -> bool:
    return all(e.symbol.storage == "global" for e in node.walk() if isinstance(e, c.Read))


def _can_be_traced(routine: Symbol) -> bool:
    """Whether its code can be run with holes (`values.holes`). A match would look into them."""
    if "can_be_traced" not in routine.facts:
        is_fixed = analysis.is_fixed_template(routine)
        body = definitions.define(routine).value if is_fixed else None
        routine.facts["can_be_traced"] = (
            body is not None
            and not any(each.is_deferred for each in routine.parameters)
            and all(
                _can_be_traced(each.routine)
                if isinstance(each, c.Call)
                else not (isinstance(each, c.Primitive) and each.name.endswith("matches"))
                for each in body.walk()
            )
        )
    return bool(routine.facts["can_be_traced"])
