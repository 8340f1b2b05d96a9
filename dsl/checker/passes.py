"""The order in which the definitions of a group of modules are checked."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pyttcn.dsl.checker import attributes
from pyttcn.dsl.checker.resolution import definitions, imports
from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.checker.rules import cycles, labels
from pyttcn.dsl.checker.types import type_references
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.text.limits import TOO_DEEP

_WITH_BODIES = ("function", "altstep", "testcase", "template")


def check(
    modules: list[Module],
    *,
    orders: bool = True,
    is_wanted: Callable[[Symbol], bool] | None = None,
    keeps_testcases: bool = True,
) -> list[Symbol]:
    """Check modules that may import one another. Errors go to each module's `diagnostics`.

    With `orders`, returns their definitions, each after those that it needs. `is_wanted` is asked
    before each definition. Of a routine or a template that it refuses, only the header is checked.
    """
    for module in modules:
        with _guarded(module):
            imports.imported(module)
        imports.check_statements(module)
        for symbol in module.symbols.values():
            with _guarded(module, symbol):
                if is_wanted is None or is_wanted(symbol) or symbol.kind not in _WITH_BODIES:
                    definitions.check(symbol)
                else:
                    definitions.declare(symbol)
            if symbol.kind == "testcase" and not keeps_testcases:
                symbol.body = None  # No rule reads it, and using its memory again saves time.
    for module in modules:
        with _guarded(module):
            _check_attributes(module)
            labels.check(module)
            if module.anytype:
                type_references.complete_anytype(module.anytype)
            for deferred in module.deferred:
                with Scope(module).recovering():
                    deferred()
    return cycles.order(modules) if orders or cycles.are_there(modules) else []


@contextmanager
def _guarded(module: Module, symbol: Symbol | None = None) -> Iterator[None]:
    """Several kinds of nesting may together be too deep, though each is within its limit."""
    try:
        yield
    except RecursionError:
        at = symbol.name_node if symbol else module.syntax.name
        Scope(module).report(at, f"{symbol or 'something in this module'} is {TOO_DEEP}")


def _check_attributes(module: Module) -> None:
    scope = Scope(module)
    symbols = list(module.symbols.values())
    for symbol in symbols:
        attributes.check_statement(scope, symbol.attributes, [symbol])
    for path in [(), *module.groups]:
        if written := path[-1].attributes if path else module.syntax.attributes:
            inside = [each for each in symbols if each.groups[: len(path)] == path]
            groups = [each[-1].name.text for each in module.groups if each[: len(path)] == path]
            attributes.check_scope_statement(scope, written, inside, groups)
