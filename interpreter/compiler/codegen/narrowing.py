"""What a condition such as `i > 0` says of a variable, from there up to its next change."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.interpreter.compiler.codegen import analysis, variables
from pyttcn.interpreter.compiler.codegen.context import Context, has_cell


@contextmanager
def given(context: Context, *conditions: c.Expression) -> Iterator[None]:
    """For the writing of code that runs only just after they have held."""
    bounds = [each for condition in conditions for each in _lower_bounds(condition)]
    is_interleaved = any(each.kind == "generator" for each in context.frames)
    added = []
    if bounds and context.may_be_hot and not is_interleaved:
        for variable, least in [] if variables.lets_locals_out(context.symbol) else bounds:
            if variable not in context.narrowed:
                before = context.narrowed[variable] = variable.facts.get("range")
                variable.facts["range"] = (
                    (max(least, before[0]), before[1]) if before else (least, inf)
                )
                added.append(variable)
    yield
    for variable in added:
        _widen(context, variable)


def before(context: Context, statement: c.Statement) -> None:
    """Forget what a statement that is about to be written may make untrue."""
    if isinstance(statement, c.Block) and not any(
        isinstance(e, c.Label) for e in statement.statements
    ):
        return
    nodes = list(statement.walk())
    # The code of a local template runs at another time than it is written.
    is_later = any(isinstance(each, c.Declare) and each.symbol.parameters for each in nodes)
    for variable in list(context.narrowed) if is_later else analysis.changed_by(nodes):
        _widen(context, variable)


def _widen(context: Context, variable: Symbol) -> None:
    if variable in context.narrowed:
        variable.facts["range"] = context.narrowed.pop(variable)


def _lower_bounds(condition: c.Expression) -> Iterator[tuple[Symbol, int]]:
    if not isinstance(condition, c.Primitive):
        return
    if condition.name == "and":
        for each in condition.arguments:
            yield from _lower_bounds(each)
    elif condition.name in (">", ">="):
        left, right = condition.arguments
        is_local = isinstance(left, c.Read) and left.symbol.storage == "local"
        known = analysis.range_of(right) if is_local and left.type.kind == "integer" else None
        if known and isinstance(left, c.Read) and not has_cell(left.symbol):
            yield left.symbol, known[0] + (condition.name == ">")
