"""Writes out the types that `var d := ...` left open, since a file must name them."""

from collections.abc import Iterable, Iterator

from pyttcn.dsl.checker.resolution.imports import imported
from pyttcn.dsl.parser.parsing import Entry
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.text.fixes import Replacement


def _declarations(entry: Entry) -> Iterator[tuple[d.Variables, d.InferredType]]:
    for node in entry.node.walk():
        if isinstance(node, d.Variables) and isinstance(node.type, d.InferredType):
            yield node, node.type


def _element_and_dimensions(of: t.Type) -> tuple[t.Type, str]:
    element = of
    while element.kind == "array" and element.symbol is None:
        element = element.element.nominal
    return element, of.name.removeprefix(element.name)


def type_definitions(entries: Iterable[Entry]) -> set[Symbol]:
    blanks = (blank for each in entries for _, blank in _declarations(each))
    return {symbol for e in blanks if (symbol := _element_and_dimensions(e.type)[0].symbol)}


def written_out(entry: Entry, module: Module) -> Iterator[Replacement]:
    for node, blank in _declarations(entry):
        element, dimensions = _element_and_dimensions(blank.type)
        words = "template " * blank.makes_template + _prefix(element, module) + element.name
        yield Replacement(blank.start, blank.start, f"{words} ")
        for each in node.declarators if dimensions else ():
            at = each.dimensions[-1].end + 1 if each.dimensions else each.name.end
            yield Replacement(at, at, dimensions)


def _prefix(of: t.Type, module: Module) -> str:
    """The name of the type's module, if its own name means something else or nothing yet."""
    symbol = of.symbol
    if symbol is None or symbol.module.name == module.name:
        return ""
    is_plain = symbol.name not in module.symbols and imported(module).get(symbol.name) == [symbol]
    return "" if is_plain else f"{symbol.module.written_name}."
