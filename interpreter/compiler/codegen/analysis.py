"""What can be proved of an expression, so that the generator can leave work out."""

from collections.abc import Iterable
from math import inf

from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax.tree import Tree

_STRUCTURED = t.RECORDS | t.CHOICES | t.LISTS | {"map"}
_NEEDS_A_COMPONENT = frozenset(
    {
        "any_from",
        "call_timer",
        "encvalue",
        "decvalue",
        "decoded",
        "Wanted",
        "done_with",
        "any_done_with",
    }
)
_COMPLETE_RESULTS = frozenset(
    {"value_of", "complete", "decoded", "travelling", "replace", "substr", "self.get_received"}
)
_NEVER_NEGATIVE = frozenset({"len", "bound_length", "oct2int", "hex2int", "bit2int", "char2int"})
_LARGEST_KNOWN = 2**64


def is_structured(of: t.Type) -> bool:
    return of.kind in _STRUCTURED


def is_fixed(node: Tree, free: tuple[Symbol, ...] = ()) -> bool:
    """Whether it gives the same result every time, given the same values of the free symbols."""
    if isinstance(node, c.Expression) and node.constant is not c.UNKNOWN:
        return True
    if isinstance(node, c.Read):
        symbol = node.symbol
        return (symbol.storage == "global" or symbol in free) and not symbol.is_deferred
    if isinstance(node, c.Primitive) and ("." in node.name or node.name in _NEEDS_A_COMPONENT):
        return False
    if isinstance(node, c.Call) and not is_fixed_template(node.routine):
        return False
    if isinstance(node, c.Reference | c.Deferred | c.Behaviour):
        return False
    return all(is_fixed(each, free) for each in node.children())


def is_fixed_template(routine: Symbol) -> bool:
    if routine.kind != "template" or routine.storage != "global":
        return False
    if "is_fixed" not in routine.facts:
        routine.facts["is_fixed"] = False
        body = definitions.define(routine).value
        routine.facts["is_fixed"] = body is not None and is_fixed(body, routine.parameters)
    return bool(routine.facts["is_fixed"])


def is_complete(node: c.Expression, assumed: tuple[Symbol, ...] = ()) -> bool:
    """Whether, once it is known to be bound, it is a value with nothing unbound or OMIT inside."""
    if node.constant is not c.UNKNOWN:
        return True
    if isinstance(node, c.Deferred):
        return is_complete(node.value, assumed)
    if not node.is_template and not is_structured(node.type):
        return not coercion.may_be_omit(node)
    if isinstance(node, c.Elsewhere):
        return is_complete(node.value)
    if isinstance(node, c.Read):
        return node.symbol in assumed or _has_complete_body(node.symbol)
    if isinstance(node, c.Field | c.Element):
        return not (node.is_template or coercion.may_be_omit(node)) and is_complete(
            node.base, assumed
        )
    if isinstance(node, c.Primitive) and node.name in ("checked_outside", "restricted"):
        return is_complete(node.arguments[0], assumed)
    if isinstance(node, c.Call):
        return _has_complete_body(node.routine) and all(
            is_complete(e, assumed) for e in node.arguments
        )
    if isinstance(node, c.Fields | c.Elements):
        if coercion.has_holes(node) or getattr(node, "others", False):
            return False
        return all(is_omit(each) or is_complete(each, assumed) for each in node.values)
    return isinstance(node, c.Primitive) and node.name in _COMPLETE_RESULTS


def is_omit(node: c.Expression) -> bool:
    return isinstance(node, c.Primitive) and node.name == "OMIT"


def _has_complete_body(symbol: Symbol) -> bool:
    if symbol.kind not in ("template", "const") or symbol.is_deferred:
        # `variables.survey` may have proved it of a variable.
        return "is_complete" in symbol.facts
    if "is_complete" not in symbol.facts:
        symbol.facts["is_complete"] = False
        body = definitions.define(symbol).value
        symbol.facts["is_complete"] = body is not None and is_complete(body, symbol.parameters)
    return bool(symbol.facts["is_complete"])


def range_of(node: c.Expression) -> tuple[int, float] | None:
    """The least and the greatest value of an integer, where it is known not to be negative."""
    if isinstance(node.constant, int):
        return (node.constant, node.constant) if node.constant >= 0 else None
    if isinstance(node, c.Primitive) and node.name == "mod":
        divisor = node.arguments[1].constant
        return 0, abs(divisor) - 1 if isinstance(divisor, int) else inf
    if isinstance(node, c.Read):
        return node.symbol.facts.get("range")
    return _range_of_result(node) if isinstance(node, c.Primitive) else None


def _range_of_result(node: c.Primitive) -> tuple[int, float] | None:
    if node.name == "oct2int" and isinstance(octet := node.arguments[0], c.Element):
        return 0, 255 if octet.base.type.kind == "octetstring" else inf
    if node.name in _NEVER_NEGATIVE:
        return 0, inf
    if node.name not in ("+", "-", "*", "divide", "remainder") or node.type.kind != "integer":
        return None
    left = range_of(node.arguments[0])
    right = range_of(node.arguments[1]) if left else None
    if not left or not right:
        return None
    # A huge integer cannot be added to a float's infinity.
    most, other = (inf if each[1] > _LARGEST_KNOWN else each[1] for each in (left, right))
    if node.name == "+":
        return left[0] + right[0], most + other
    if node.name == "*":
        return left[0] * right[0], most * other if most and other else 0
    if node.name == "-":
        return (left[0] - int(other), most) if left[0] >= other else None
    return 0, most


def fields_to(node: c.Expression) -> tuple[object, ...] | None:
    """A variable and the names of fields, for a reference that goes through records alone."""
    if isinstance(node, c.Read):
        return (node.symbol,)
    if isinstance(node, c.Field) and node.base.type.kind in t.RECORDS:
        outer = fields_to(node.base)
        return outer and (*outer, node.name)
    return None


def runs_no_code(*roots: Tree) -> bool:
    """Whether evaluating them calls nothing of the user's, and changes nothing."""
    for node in (each for root in roots for each in root.walk()):
        if isinstance(node, c.Call | c.Reference | c.Deferred | c.Behaviour):
            return False
        if isinstance(node, c.Primitive) and ("." in node.name or node.name in _NEEDS_A_COMPONENT):
            return False
        if isinstance(node, c.Read) and node.symbol.is_deferred:
            return False
    return True


def only_reads(root: Tree, updated: Symbol) -> bool:
    """Whether it runs no code, and cannot reach `updated` by another name."""
    read = (each.symbol for each in root.walk() if isinstance(each, c.Read))
    return runs_no_code(root) and all(e is updated or e.direction != "inout" for e in read)


def nodes_of(routine: Symbol) -> list[Tree]:
    """All the nodes of its body, parents first."""
    if "nodes" not in routine.facts:
        routine.facts["nodes"] = list(routine.body.walk()) if routine.body else []
    found: list[Tree] = routine.facts["nodes"]
    return found


def changes_in(nodes: Iterable[Tree]) -> list[c.Assign | c.Reference]:
    return [each for each in nodes if isinstance(each, c.Assign | c.Reference)]


def changed_by(nodes: Iterable[Tree]) -> set[Symbol]:
    """The variables that are assigned or passed on by reference."""
    return {references.variable_of(each.target) for each in changes_in(nodes)}


def assigns_part(routine: Symbol, variable: Symbol) -> bool:
    """Whether the routine may assign a field or an element of its variable."""
    if not variable.is_assigned or routine.body is None:
        return variable.is_assigned
    if "partly_assigned" not in routine.facts:
        targets = (each.target for each in nodes_of(routine) if isinstance(each, c.Assign))
        roots = (references.root_of(each) for each in targets if not isinstance(each, c.Read))
        routine.facts["partly_assigned"] = {e.symbol for e in roots if isinstance(e, c.Read)}
    return variable in routine.facts["partly_assigned"]


def may_loop(routine: Symbol) -> bool:
    """Whether a call of it may run long enough to pause."""
    if "may_loop" not in routine.facts:
        routine.facts["may_loop"] = True
        body = definitions.define(routine).body or routine.value
        routine.facts["may_loop"] = body is not None and any(
            isinstance(node, c.Loop | c.Goto)
            or (isinstance(node, c.Read) and node.symbol.is_deferred)
            or (isinstance(node, c.Call) and (node.through or may_loop(node.routine)))
            for node in body.walk()
        )
    return bool(routine.facts["may_loop"])


def may_drop(event: c.Expression | None) -> bool:
    """Whether an event is, or calls an altstep with, a trigger operation."""
    if isinstance(event, c.Call):
        routine = event.routine
        if "may_drop" not in routine.facts:
            routine.facts["may_drop"] = True
            body = definitions.define(routine).body
            branches = [e for e in body.walk() if isinstance(e, c.Branch)] if body else None
            routine.facts["may_drop"] = branches is None or any(may_drop(e.event) for e in branches)
        return bool(routine.facts["may_drop"])
    return event is not None and any(
        isinstance(each, c.Primitive)
        and each.name == "Wanted"
        and each.arguments[1].constant == "trigger"
        for each in event.children()
    )
