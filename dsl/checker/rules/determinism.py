"""Clause 16.1.4: what is evaluated anew in each snapshot must have no side effect."""

from collections.abc import Iterable

from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.resolution.scope import FindsCure, Refusal, Scope, titan_accepts
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.syntax.tree import Tree

_HARMLESS = frozenset(
    "titan_noted_match "
    "log noted_match forget_attempts testcase_name host new_timers get_self get_mtc get_system"
    " get_verdict get_received get_received_result get_sender get_ended_verdict".split()
)


def require(scope: Scope, found: c.Checked, place: str) -> None:
    if not scope.follows(Difference.SIDE_EFFECT_IN_SNAPSHOT):
        _require(scope, [found], place, titan_accepts)


def require_always(scope: Scope, found: c.Checked, place: str) -> None:
    """For what the generated code evaluates more than once."""
    _require(scope, [found], place, None)


def require_of_operands(scope: Scope, found: c.Checked, place: str) -> None:
    """For an event or a redirect, which itself may of course have an effect."""
    if scope.follows(Difference.SIDE_EFFECT_IN_SNAPSHOT):
        return
    operands: list[Tree] = list(found.children())
    if isinstance(found, c.Assign):
        operands = [*references.path_of(found.target), found.value]
    _require(
        scope,
        [each for each in operands if not isinstance(each, c.Reference)],
        place,
        titan_accepts,
    )


def _require(scope: Scope, roots: Iterable[Tree], place: str, cure: FindsCure | None) -> None:
    def check() -> None:
        for node in (each for root in roots for each in root.walk()):
            if isinstance(node, c.Checked) and (effect := _effect(node, scope.module, set())):
                raise Refusal(node, f"{place} must have no side effect, but this {effect}", cure)

    scope.module.deferred.append(check)


def _effect(node: Tree, module: Module, entered: set[Symbol]) -> str | None:
    if isinstance(node, c.Primitive):
        owner, _, operation = node.name.rpartition(".")
        if (
            owner and operation not in _HARMLESS and operation != "port"
        ) or operation == "any_from":
            return f"uses {Scope(module).text(node)}"
    elif isinstance(node, c.Assign | c.Reference):
        root = references.root_of(node.target)
        if isinstance(root, c.Read) and root.symbol.storage == "component":
            return f"changes the component's variable {root.symbol.name}"
    elif isinstance(node, c.Read | c.Declare):
        symbol = node.symbol
        if symbol.is_deferred and "@deterministic" not in symbol.modifiers:
            inside = _effect_of_call(symbol, entered) if symbol.kind == "template" else None
            return inside or f"uses {symbol}, which is @lazy or @fuzzy and not @deterministic"
    elif isinstance(node, c.Expect):
        return "uses expect"
    elif isinstance(node, c.Call):
        return _effect_of_call(node.routine, entered)
    return None


def _effect_of_call(routine: Symbol, entered: set[Symbol]) -> str | None:
    if routine in entered or routine.is_pure:
        return None
    entered.add(routine)
    if routine.is_external and "@deterministic" not in routine.modifiers:
        return f"calls the external function {routine.name}, which is not @deterministic"
    for formal in routine.parameters if routine.kind == "function" else ():
        if formal.direction != "in" and formal.type.kind not in ("port", "timer"):
            return f"calls {routine}, whose parameter {formal.name} is {formal.direction}"
        if "@fuzzy" in formal.modifiers and "@deterministic" not in formal.modifiers:
            return f"calls {routine}, whose parameter {formal.name} is @fuzzy"
    body = definitions.define(routine).body or routine.value
    for node in body.walk() if body else ():
        if effect := _effect(node, routine.module, entered):
            verb = "uses" if routine.kind == "template" else "calls"
            return f"{verb} {routine}, which {effect}"
    # Only the outermost search has seen all that a recursive call can reach.
    routine.is_pure = len(entered) == 1
    return None
