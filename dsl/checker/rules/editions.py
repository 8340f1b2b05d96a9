"""What depends on the edition of TTCN-3 that a module or an import states (clause 8.2.3.1)."""

import re

from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics.symbols import Module
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.syntax.tree import Tree

# Each year is one that no edition with the construct is older than.
_NODES: dict[type, tuple[int, str]] = {
    s.AllFrom: (2013, "'all from'"),
    s.DecodedMatch: (2014, "decmatch"),
    s.Decoded: (2015, "'=>'"),
    d.MapOf: (2018, "a map type"),
}
_MARKS = {
    "any_from": (2013, "'any from'"),
    "on_union": (2014, "'select union'"),
    "no_case": (2014, "@nocase"),
    "is_default": (2016, "@default"),
    "no_default": (2018, "@nodefault"),
}
_MODIFIERS = {"@deterministic": 2013, "@lazy": 2013, "@fuzzy": 2013, "@abstract": 2018}


def stated(languages: list[str]) -> list[int]:
    return [int(found[1]) for each in languages if (found := re.fullmatch(r"TTCN-3:(\d+)", each))]


def is_before(module: Module, year: int) -> bool:
    """A module that states no edition is in the latest."""
    if module.dialect.follows(Difference.EDITION):
        return False
    return any(each < year for each in stated(module.syntax.languages))


def later_construct(module: Module, year: int) -> str | None:
    """The first thing in the module that the edition of that year does not have."""
    found = (each for node in module.syntax.walk() for each in _constructs(node))
    return next((what for since, what in found if since > year), None)


def _constructs(node: Tree) -> list[tuple[int, str]]:
    found = [each for mark, each in _MARKS.items() if getattr(node, mark, False)]
    found += [(_MODIFIERS[e], e) for e in getattr(node, "modifiers", ()) if e in _MODIFIERS]
    return [*found, _NODES[type(node)]] if type(node) in _NODES else found
