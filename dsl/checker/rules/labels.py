"""Clause 6.2.4: a definition of an enumerated type cannot be named like one of its labels."""

from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics.symbols import Module, Symbol


def check(module: Module) -> None:
    for name, symbol in module.uses:
        if isinstance(symbol, Symbol) and name is symbol.name_node and is_like_label(symbol):
            home = symbol.type.root.symbol
            if not (home and module.hides(home.module)):
                message = f"{symbol} is named like a label of its type, {symbol.type}"
                Scope(module).report_unless_titan(Difference.REUSED_NAME, name, message)


def is_like_label(symbol: Symbol) -> bool:
    needs_arguments = any(getattr(each.node, "default", None) is None for each in symbol.parameters)
    return (
        symbol.name in symbol.type.shape.labels
        and symbol.kind not in ("type", "function")
        and not needs_arguments
    )
