"""Short ways to make checked nodes."""

from itertools import islice
from typing import Any, TypeVar

from pyttcn.dsl.checker.resolution.scope import Refusal, Span
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol

_LARGEST_COPY = 20_000
_Expression = TypeVar("_Expression", bound=c.Expression)


def constant(at: Span, value: Any, of: t.Type = t.NOTHING) -> c.Constant:
    return c.Constant(at.start, at.end, of, value)


def primitive(
    at: Span, of: t.Type, name: str, *arguments: c.Expression | t.Type | str | bool | None
) -> c.Primitive:
    """An argument that is not an expression stands for itself."""
    return c.Primitive(at.start, at.end, of, name, [_argument(at, each) for each in arguments])


def _argument(at: Span, given: c.Expression | t.Type | str | bool | None) -> c.Expression:
    if isinstance(given, c.Expression):
        return given
    return c.TypeOf(at.start, at.end, given) if isinstance(given, t.Type) else constant(at, given)


def mechanism(
    at: Span, of: t.Type, name: str, *arguments: c.Expression | t.Type | str | bool | None
) -> c.Primitive:
    return as_template(primitive(at, of, name, *arguments))


def as_template(expression: _Expression, is_template: bool = True) -> _Expression:
    expression.is_template = is_template
    return expression


def listed(at: Span, items: list[c.Expression]) -> c.Primitive:
    """A Python list. An item that is `all from` is spread out."""
    return primitive(at, t.NOTHING, "list", *items)


def read(at: Span, symbol: Symbol) -> c.Read:
    found = c.Read(at.start, at.end, symbol.type, symbol)
    found.is_template = symbol.is_template
    return found


def elsewhere(at: Span, of: t.Type, value: c.Expression) -> c.Elsewhere:
    """Its code is written again at each use, so uses inside uses multiply."""
    if next(islice(value.walk(), _LARGEST_COPY, None), None):
        limit = f"the limit is {_LARGEST_COPY:,} terms"
        raise Refusal(at, f"the default value or subtype that this takes in is too large: {limit}")
    return c.Elsewhere(at.start, at.end, of, value)


def site(at: Span) -> c.Site:
    return c.Site(at.start, at.end, t.NOTHING)


def evaluate(expression: c.Expression) -> c.Evaluate:
    return c.Evaluate(expression.start, expression.end, expression)


def block(at: Span, *statements: c.Statement) -> c.Block:
    return c.Block(at.start, at.end, list(statements))


def is_primitive(expression: c.Checked | None, *names: str) -> bool:
    return isinstance(expression, c.Primitive) and expression.name in names


def behaviour(call: c.Call) -> c.Behaviour:
    return c.Behaviour(call.start, call.end, t.NOTHING, call)
