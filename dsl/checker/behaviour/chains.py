"""`else if` and `select` as ifs that are never nested deeply, however many arms they have."""

from typing import NamedTuple

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.behaviour import statements
from pyttcn.dsl.checker.resolution.scope import Scope, Span
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t

_LONGEST_NESTED = 32


class Arm(NamedTuple):
    at: Span
    condition: c.Expression
    body: c.Block


def of_arms(scope: Scope, at: Span, arms: list[Arm], otherwise: c.Statement | None) -> c.Statement:
    """A long chain is cut into stretches. Each runs only if no arm before it was taken."""
    if len(arms) <= _LONGEST_NESTED:
        return _nested(arms, otherwise)
    is_open = statements.temporary(scope, at, t.BOOLEAN)
    yes, no = (build.constant(at, each, t.BOOLEAN) for each in (True, False))
    close, reopen = (c.Assign(at.start, at.end, build.read(at, is_open), e) for e in (no, yes))
    found: list[c.Statement] = [c.Declare(at.start, at.end, is_open, yes)]
    for first in range(0, len(arms), _LONGEST_NESTED):
        stretch = arms[first : first + _LONGEST_NESTED]
        body = build.block(
            at, close, _nested(stretch, otherwise if stretch[-1] is arms[-1] else reopen)
        )
        found.append(c.If(at.start, at.end, build.read(at, is_open), body, None))
    return build.block(at, *found)


def _nested(arms: list[Arm], otherwise: c.Statement | None) -> c.Statement:
    for at, condition, body in reversed(arms):
        otherwise = c.If(at.start, at.end, condition, body, otherwise)
    assert otherwise
    return otherwise
