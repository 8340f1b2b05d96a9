"""Clause 6.2.4: a definition of an enumerated type cannot be named like one of its labels."""

from pyttcn.dsl.checker.scope import Scope
from pyttcn.dsl.symbols import Module, Symbol


def check(module: Module) -> None:
    for name, symbol in module.uses:
        if isinstance(symbol, Symbol) and name is symbol.name_node and _is_ambiguous(symbol):
            Scope(module).report(name, f"{symbol} is named like a label of its type, {symbol.type}")


def _is_ambiguous(symbol: Symbol) -> bool:
    needs_arguments = any(getattr(each.node, "default", None) is None for each in symbol.parameters)
    return (
        symbol.name in symbol.type.shape.labels
        and symbol.kind not in ("type", "function")
        and not needs_arguments
    )
