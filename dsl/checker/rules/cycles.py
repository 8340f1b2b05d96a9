"""Clause 5.5: no constant, template or module parameter is defined by itself."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from pyttcn.dsl.checker.resolution.scope import Scope, titan_accepts
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Module, Symbol

_DATA = ("const", "modulepar", "template")


def order(modules: list[Module]) -> list[Symbol]:
    """The modules' data and types, each after all that it needs, through functions too."""
    import networkx

    symbols = [each for module in modules for each in module.symbols.values()]
    graph: networkx.DiGraph[Symbol] = networkx.DiGraph()
    graph.add_nodes_from(symbols)
    graph.add_edges_from((need, each) for each in symbols for need in _needs(each) if need in graph)
    data = graph.subgraph(each for each in symbols if each.kind in _DATA)
    for group in networkx.strongly_connected_components(data):
        first = min(group, key=lambda each: each.name_node.start)
        if len(group) > 1 or data.has_edge(first, first):
            cycle = [edge[0].name for edge in networkx.find_cycle(data.subgraph(group), first)]
            way = " -> ".join([first.name, *reversed(cycle)])
            cure = titan_accepts if first.refers_to_own_part and len(group) == 1 else None
            Scope(first.module).report(
                first.name_node, f"{first} is defined by itself: {way}", cure
            )
    position = {symbol: index for index, symbol in enumerate(symbols)}
    groups = networkx.condensation(graph)
    members = [sorted(groups.nodes[each]["members"], key=position.__getitem__) for each in groups]
    ordered = networkx.lexicographical_topological_sort(groups, lambda e: position[members[e][0]])
    return [each for group in ordered for each in members[group]]


def are_there(modules: list[Module]) -> bool:
    """Whether `order` would report one. Importing networkx takes longer than a small check."""
    symbols = (e for module in modules for e in module.symbols.values() if e.kind in _DATA)
    try:
        TopologicalSorter({each: set(_needs(each)) for each in symbols}).prepare()
    except CycleError:
        return True
    return False


def _needs(symbol: Symbol) -> Iterator[Symbol]:
    roots: list[c.Checked | None] = [symbol.value, symbol.body]
    for of in symbol.types if symbol.kind == "type" else ():
        roots += of.own_constraints
        yield from (each.symbol for each in [*of.parts(), of.parent] if each and each.symbol)
    for node in (each for root in roots if root for each in root.walk()):
        if isinstance(node, c.Read):
            yield node.symbol
        elif isinstance(node, c.Call):
            yield node.routine
        elif isinstance(node, c.TypeOf) and node.type.symbol:
            yield node.type.symbol
