"""What can be proved of variables: who else can reach one, and what it may hold."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from math import inf
from typing import Any

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.types import coercion, compatibility
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax.tree import Tree
from pyttcn.interpreter.compiler.codegen import analysis, binary_strings
from pyttcn.interpreter.compiler.codegen.context import has_cell, is_in_place

Path = tuple[object, ...]
"""A variable and names of fields, as `analysis.fields_to` gives them."""

_Store = c.Declare | c.Assign
_ONLY_LOOK = ("len", "bound_length", "chosen", "is_present", "is_bound", "is_chosen")


def is_private(variable: Symbol) -> bool:
    """Whether it is a routine's own, and so no other name for one of its caller's."""
    return variable.storage == "local" and (variable.direction != "inout" or is_in_place(variable))


def may_overlap(one: Symbol, other: Symbol) -> bool:
    """Whether two names may stand for one variable, or one for a part of the other."""
    if one is other or is_private(one) or is_private(other):
        return one is other
    if any(each.kind not in ("var", "parameter") for each in (one, other)):
        return False
    members = [each for each in (one, other) if each.storage == "component"]
    if len(members) == 1 and not analysis.is_structured(members[0].type):
        return not any(analysis.is_structured(each.type) for each in (one, other))
    return len(members) < 2 or one.name == other.name


def is_out_of_reach(routine: Symbol, variable: Symbol, callee: Symbol) -> bool:
    """Whether a callee of the routine can get at the variable only through its arguments."""
    if is_private(variable):
        return not lets_locals_out(routine)
    used = _members_used(callee)
    if used is None or variable.storage == "global":
        return False
    # An inout parameter may stand for any of the component's variables.
    return variable.name not in used if variable.storage == "component" else not used


def is_isolated(routine: Symbol, variable: Symbol, nodes: list[Tree]) -> bool:
    """Whether running these nodes of the routine can change or copy it only by its own name."""
    calls = [each for each in nodes if isinstance(each, c.Call)]
    if variable.is_deferred or any(e.routine.storage == "local" for e in calls):
        return False
    if is_private(variable):
        return not lets_locals_out(routine)
    changed = analysis.changed_by(nodes)
    for node in nodes:
        if isinstance(node, c.Alt | c.Expect | c.Behaviour | c.Deferred):
            return False
        if isinstance(node, c.Read) and (other := node.symbol) is not variable:
            is_used = other in changed or analysis.is_structured(other.type)
            if other.is_deferred or (is_used and may_overlap(variable, other)):
                return False
    return all(not e.through and is_out_of_reach(routine, variable, e.routine) for e in calls)


def lets_locals_out(routine: Symbol) -> bool:
    """Whether a default, say, could be given a way to its variables."""
    if "lets_locals_out" not in routine.facts:
        routine.facts["lets_locals_out"] = routine.body is None or any(
            isinstance(node, c.Deferred)
            or (isinstance(node, c.Behaviour) and _may_refer(node.call))
            for node in analysis.nodes_of(routine)
        )
    return bool(routine.facts["lets_locals_out"])


def _may_refer(call: c.Call) -> bool:
    return any(isinstance(each, c.Reference) for each in call.arguments)


def _members_used(routine: Symbol) -> frozenset[str] | None:
    """The component's variables that a call may use, or None where that is not known."""
    if "members_used" not in routine.facts:
        routine.facts["members_used"] = None
        routine.facts["members_used"] = _find_members(routine)
    found: frozenset[str] | None = routine.facts["members_used"]
    return found


def _find_members(routine: Symbol) -> frozenset[str] | None:
    body = definitions.define(routine).body or routine.value
    if body is None:
        return frozenset() if routine.is_external else None
    used: set[str] = set()
    for node in body.walk():
        # Any default may run in an alt.
        if isinstance(node, c.Alt | c.Expect) or (
            isinstance(node, c.Read) and node.symbol.is_deferred
        ):
            return None
        if isinstance(node, c.Read) and node.symbol.storage == "component":
            used |= {node.symbol.name} if node.symbol.kind == "var" else set()
        elif isinstance(node, c.Call) and (node.through or node.routine is not routine):
            inner = None if node.through else _members_used(node.routine)
            if inner is None:
                return None
            used |= inner
    return frozenset(used)


def used_whole(nodes: list[Tree]) -> set[Path]:
    """What the nodes replace, or may give a second holder. To use a part of it does neither."""
    looked_at: set[Tree] = set()
    found: set[Path] = set()
    for node in nodes:
        if isinstance(node, c.Declare):
            found.add((node.symbol,))
        elif isinstance(node, c.Primitive):
            is_probe = node.name == "probed" and node in looked_at
            is_logged = node.name == "logged" and build.is_primitive(node.arguments[0], "probed")
            looks = is_probe or is_logged or node.name in _ONLY_LOOK
            looked_at.update(node.arguments[:1] if looks else ())
        elif isinstance(node, c.Read | c.Field | c.Element):
            if node not in looked_at and (path := analysis.fields_to(node)):
                found.add(path)
            if not isinstance(node, c.Read):
                looked_at.add(node.base)
    return found


def is_within(path: Path, others: set[Path]) -> bool:
    return any(path[:length] in others for length in range(1, len(path) + 1))


def survey(routine: Symbol) -> None:
    """Note in their facts which locals are never negative, complete if bound, or of one length."""
    nodes = analysis.nodes_of(routine)
    stores: dict[Symbol, list[_Store]] = defaultdict(list)
    for node in nodes:
        if isinstance(node, c.Declare) and not (node.symbol.is_template or has_cell(node.symbol)):
            stores[node.symbol].append(node)
        elif isinstance(node, c.Assign) and (its := references.variable_of(node.target)) in stores:
            stores[its].append(node)
    may_skip = any(isinstance(each, c.Label) for each in nodes)

    def is_natural(variable: Symbol) -> bool:
        return all(e.value is None or analysis.range_of(e.value) for e in stores[variable])

    def is_complete(variable: Symbol) -> bool:
        is_bound = bool(stores[variable][0].value) and not may_skip
        return all(_keeps_complete(each, is_bound) for each in stores[variable])

    _prove("range", (0, inf), (e for e in stores if e.type.kind == "integer"), is_natural)
    structured = (e for e in stores if e.kind == "var" and analysis.is_structured(e.type))
    _prove("is_complete", True, structured, is_complete)
    if not may_skip:
        _prove_lengths(stores)


def _prove_lengths(stores: dict[Symbol, list[_Store]]) -> None:
    """Of the binary strings that are bound from the start, and are only assigned as a whole."""

    def length(store: _Store) -> int | None:
        is_whole = isinstance(store, c.Declare) or isinstance(store.target, c.Read)
        value = store.value if is_whole else None
        return binary_strings.length_of(value, is_sure=True) if value else None

    assumed = []
    for variable, (first, *_) in stores.items():
        if found := length(first):
            variable.facts["length"] = found
            assumed.append(variable)
    _retract("length", assumed, lambda e: {e.facts["length"]} == set(map(length, stores[e])))


def _prove(fact: str, value: Any, of: Iterable[Symbol], holds: Callable[[Symbol], bool]) -> None:
    """Assume it of them all, and take it back until it holds of the rest."""
    assumed = list(of)
    for each in assumed:
        each.facts[fact] = value
    _retract(fact, assumed, holds)


def _retract(fact: str, assumed: list[Symbol], holds: Callable[[Symbol], bool]) -> None:
    while True:
        for each in assumed:
            if not holds(each):
                del each.facts[fact]
        before, assumed = assumed, [each for each in assumed if fact in each.facts]
        if len(before) == len(assumed):
            return


def _keeps_complete(store: _Store, is_bound: bool) -> bool:
    if store.value is None:
        return True
    if isinstance(store, c.Declare) or isinstance(store.target, c.Read):
        return analysis.is_complete(store.value)
    target = store.target
    assert isinstance(target, c.Field | c.Element)
    is_there = is_bound and _is_sure_to_exist(target.base)
    may_grow = target.base.type.kind in ("record of", "set of")
    is_value = analysis.is_omit(store.value) or analysis.is_complete(store.value)
    return is_there and is_value and not may_grow


def _is_sure_to_exist(node: c.Expression) -> bool:
    """Whether the way to it leads only through mandatory fields and elements of arrays."""
    if compatibility.may_be_null(node.type):
        return False
    if isinstance(node, c.Field):
        return is_mandatory(node) and _is_sure_to_exist(node.base)
    if isinstance(node, c.Element):
        return node.base.type.kind == "array" and _is_sure_to_exist(node.base)
    return True


def is_mandatory(node: c.Field) -> bool:
    of = node.base.type
    return of.kind in t.RECORDS and not of.fields[node.name].optional


def keeps_bound(nodes: list[Tree], change: c.Assign | c.Reference) -> bool:
    """Whether what it changes is sure to be at least partly bound afterwards, if it was before."""
    if isinstance(change, c.Assign) and (
        analysis.is_complete(change.value)
        # A record with an omitted field is bound.
        or (isinstance(change.target, c.Field) and analysis.is_omit(change.value))
    ):
        return True
    if not analysis.is_structured(change.target.type):
        return not (isinstance(change, c.Assign) and coercion.may_be_omit(change.value))
    call = next((e for e in nodes if isinstance(e, c.Call) and change in e.arguments), None)
    if not isinstance(change, c.Reference) or change.direction != "inout" or not call:
        return False
    if call.through or definitions.define(call.routine).body is None:
        return False
    formal = call.routine.parameters[call.arguments.index(change)]
    inner = analysis.changes_in(analysis.nodes_of(call.routine))
    return all(
        keeps_bound([], each) for each in inner if references.variable_of(each.target) is formal
    )


def has_only_lengths(of: t.Type) -> bool:
    """Whether all its constraints are constant lengths, which a change of a part checks itself."""
    return all(
        isinstance(each, c.Primitive)
        and each.name == "Length"
        and build.is_primitive(each.arguments[0], "ANY")
        and all(bound.constant is not c.UNKNOWN for bound in each.arguments[1:])
        for each in of.constraints
    )
