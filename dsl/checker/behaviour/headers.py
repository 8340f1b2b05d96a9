"""Formal parameters and the clauses after them (clauses 5.4.1, 14 and 16)."""

from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.types import type_definitions, type_references
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s

_MODIFIERS = {
    "function": {"@deterministic", "@control"},
    "altstep": {"@control"},
    "template": {"@lazy", "@fuzzy", "@deterministic", "@abstract"},
    "var": {"@lazy", "@fuzzy", "@deterministic"},
    "parameter": {"@lazy", "@fuzzy", "@deterministic"},
}
# In the order in which they are written.
_CLAUSES = {
    "function": ("runs", "mtc", "system", "port", "return"),
    "altstep": ("runs", "mtc", "system"),
    "testcase": ("runs", "system"),
    "signature": ("return", "noblock", "exception"),
    "external": ("return",),
}


def set_modifiers(scope: Scope, symbol: Symbol, written: list[str]) -> None:
    symbol.modifiers = frozenset(written)
    if not written:
        return
    for each in sorted(symbol.modifiers - _MODIFIERS.get(symbol.kind, set())):
        scope.report(symbol.name_node, f"{symbol} cannot be {each}")
    if {"@lazy", "@fuzzy"} <= symbol.modifiers:
        scope.report(symbol.name_node, f"{symbol} cannot be both @lazy and @fuzzy")


def set_type(
    scope: Scope, symbol: Symbol, of: t.Type, dimensions: list[s.Node], mark: d.TemplateMark | None
) -> None:
    if of.kind == "signature" and not mark:
        raise Refusal(symbol.name_node, f"{of} is a signature: it has templates, but no values")
    symbol.type = type_references.array_of(scope, of, dimensions)
    if mark:
        symbol.is_template, symbol.restriction = True, mark.restriction
        at = symbol.name_node
        scope.module.deferred.append(
            lambda: type_references.require_template_data(scope, at, of, "a template", "map")
        )


def declare_parameters(scope: Scope, nodes: list[d.Parameter], whose: str) -> tuple[Symbol, ...]:
    """`whose` is the kind of definition. The parameters are added to the scope."""
    outer = scope.nested()
    outer.outer = scope.outer
    found = []
    for node in nodes:
        symbol = Symbol("parameter", node.name, scope.module, node, "local")
        symbol.direction, symbol.stage, symbol.scope = node.direction or "in", "declared", outer
        with scope.recovering():
            is_open = whose == "external" and scope.text(node.type) == "any"
            of = t.OPEN if is_open else type_references.resolve_type(scope, node.type)
            set_type(scope, symbol, of, node.dimensions, node.template)
            set_modifiers(scope, symbol, node.modifiers)
            _check_parameter(scope, symbol, node, whose)
        if whose in ("signature", "external") and node.name.text not in scope.names:
            scope.names[symbol.name] = symbol
        else:
            scope.add(symbol)
        found.append(symbol)
    return tuple(found)


def _check_parameter(scope: Scope, symbol: Symbol, node: d.Parameter, whose: str) -> None:
    direction = symbol.direction
    if direction != "in" and whose == "template":
        raise Refusal(node, f"a template has only in parameters, but {symbol.name} is {direction}")
    if direction != "in" and node.default:
        message = "only an in parameter can have a default"
        scope.report_unless_titan(Difference.DEFAULT_FOR_INOUT, node, message)
    if direction != "in" and symbol.is_deferred:
        raise Refusal(node, "only an in parameter can be @lazy or @fuzzy")
    if whose == "signature" and (node.default or node.template or node.modifiers):
        raise Refusal(node, "a parameter of a signature is a plain value, with no default")
    if whose in ("template", "testcase", "signature"):
        what = f"a parameter of a {whose.replace('testcase', 'test case')}"
        scope.module.deferred.append(
            lambda: type_references.require_template_data(scope, node, symbol.type, what)
        )


def declare_header(scope: Scope, symbol: Symbol, node: d.Routine | d.BehaviourType) -> Scope:
    """Returns the scope of the body."""
    symbol.is_external = getattr(node, "external", False)
    whose = "external" if symbol.is_external else node.kind
    set_modifiers(scope, symbol, node.modifiers)
    inner = scope.nested()
    inner.routine = symbol
    symbol.type = t.NOTHING
    remaining = list(_CLAUSES[whose])
    for clause in node.clauses:
        with scope.recovering():
            if clause.kind not in remaining:
                word = clause.kind.replace("runs", "runs on")
                raise Refusal(clause, f"{symbol} cannot have a {word} clause here")
            del remaining[: remaining.index(clause.kind) + 1]
            _clause(scope, symbol, clause)
    inner.component = symbol.runs_on
    symbol.parameters = declare_parameters(inner, node.parameters, whose)
    if symbol.is_control and (symbol.mtc or symbol.system):
        scope.report(node.name, "a control function has no mtc or system clause")
    return inner


def _clause(scope: Scope, symbol: Symbol, clause: d.Clause) -> None:
    kind = clause.kind
    if kind == "return":
        symbol.type = t.FAULTY
        is_signature = symbol.kind == "signature"
        written = clause.types[0]
        of = (
            type_references.data_type(scope, written, "a result")
            if is_signature
            else type_references.resolve_type(scope, written)
        )
        set_type(scope, symbol, of, [], clause.template)
    elif kind == "exception":
        symbol.exceptions = tuple(
            type_references.data_type(scope, each, "an exception") for each in clause.types
        )
    elif kind in ("noblock", "port"):
        symbol.modifiers |= {kind}
    elif not clause.types:
        if not isinstance(symbol.node, d.BehaviourType):
            raise Refusal(clause, f"only a behaviour type runs on self; {symbol} names a component")
        symbol.runs_on_self = True
    else:
        try:
            component = type_references.component_type(scope, clause.types[0])
        except Refusal:
            # Its ports and variables are unknown, and each use of one would be one more error.
            symbol.modifiers |= {"faulty"}
            raise
        setattr(symbol, kind.replace("runs", "runs_on"), component)


def declare_signature(scope: Scope, symbol: Symbol, node: d.Routine) -> None:
    """The symbol's type is that of the signature's templates; `routine` has its header."""
    header = Symbol("signature", node.name, scope.module, node, "global")
    made = type_definitions.new_type(scope, t.Shape("signature"), symbol.name)
    made.is_named, made.shape.routine = True, header
    # A parameter may lead back here, through a function type that takes a port.
    symbol.type, symbol.stage = made, "declared"
    declare_header(scope, header, node)
    for each in header.parameters:
        made.fields[each.name] = t.Member(each.type, False, each.name_node)
    gives_back = header.type is not t.NOTHING or any(e.direction != "in" for e in header.parameters)
    if "noblock" in header.modifiers and gives_back:
        scope.report(node.name, "a noblock signature has no result, and only in parameters")
