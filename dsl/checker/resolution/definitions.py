"""Resolves a definition when it is first needed: its header, and apart from that its body."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pyttcn.dsl.checker import attributes, build
from pyttcn.dsl.checker.behaviour import headers, routines, timers
from pyttcn.dsl.checker.matching import templates
from pyttcn.dsl.checker.resolution.imports import imported
from pyttcn.dsl.checker.resolution.modules import symbols_of
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Span
from pyttcn.dsl.checker.rules import unsupported
from pyttcn.dsl.checker.types import coercion, inference, type_definitions, type_references
from pyttcn.dsl.checker.values import calls
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import ROUTINES, Module, Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.limits import LONGEST_DEFINITION_CHAIN, LONGEST_DERIVATION

_depth = ContextVar("depth", default=0)
"""How many definitions wait for the one at hand."""


def declare(symbol: Symbol) -> Symbol:
    """Find its type, parameters and clauses. After an error its type is FAULTY."""
    if symbol.stage == "declaring":
        Scope(symbol.module).report(symbol.name_node, f"{symbol} is defined by itself")
    if symbol.stage == "named" and (structure := _structure_behind(symbol)):
        # Its fields may lead back to this synonym, which can then be resolved.
        declare(structure)
    if symbol.stage != "named":
        return symbol
    _check_depth(symbol)
    symbol.stage = "declaring"
    scope: Scope = symbol.scope.nested()
    scope.owner = symbol if symbol.storage == "global" or symbol.kind == "template" else scope.owner
    scope.implicit_omit = implicit_omit(symbol, scope.implicit_omit)
    scope.omitting_fields = attributes.omitting_fields(symbol)
    symbol.scope, scope.unsupported, node = scope, [], symbol.node
    with _deeper(scope):
        if isinstance(node, d.TypeDefinition):
            type_definitions.declare_type(scope, symbol, node)
        elif isinstance(node, d.Variables):
            _declare_variable(scope, symbol, node)
        elif isinstance(node, d.TemplateDefinition):
            templates.declare(scope, symbol, node)
        elif isinstance(node, d.Routine) and node.kind == "signature":
            headers.declare_signature(scope, symbol, node)
        elif isinstance(node, d.Routine):
            symbol.scope = headers.declare_header(scope, symbol, node)
    if scope.unsupported and symbol.kind not in ROUTINES:
        symbol.type = unsupported.opaque_type(symbol.name, scope.unsupported[0].message)
    symbol.stage = "declared"
    return symbol


def _structure_behind(synonym: Symbol) -> Symbol | None:
    """The type with parts that it names, or names a part of, if that is still to be declared."""
    found: Symbol | None = synonym
    for _ in range(LONGEST_DERIVATION):
        if not found or found.stage != "named" or not isinstance(found.node, d.TypeDefinition):
            break
        content = found.node.content
        is_synonym = isinstance(content, d.Member) and not content.dimensions
        written = getattr(content, "type", None)
        if not is_synonym or not isinstance(written, s.Name | s.Field | s.Index):
            return None if found is synonym else found
        found = _head_of(found.module, written)
    return None


def _head_of(module: Module, node: s.Node) -> Symbol | None:
    """The definition that a reference to a type begins with. Nothing is declared for this."""
    second = None
    while isinstance(node, s.Field | s.Index):
        second, node = getattr(node, "name", None), node.base
    if not isinstance(node, s.Name):
        return None
    found = module.symbols.get(node.text) or next(iter(imported(module).get(node.text, ())), None)
    home = module.prefixes.get(node.text)
    return found or (home.symbols.get(second.text) if home and second else None)


def define(symbol: Symbol) -> Symbol:
    """Check its value or its body, which the caller may then read."""
    symbol.is_consulted = True
    return check(symbol)


def check(symbol: Symbol) -> Symbol:
    """Check its value or its body, for its own sake."""
    if declare(symbol).stage != "declared" or symbol.kind == "parameter":
        return symbol
    _check_depth(symbol)
    symbol.stage = "defining"
    scope, node = symbol.scope, symbol.node
    with _deeper(scope):
        if isinstance(node, d.Routine):
            routines.define(scope, symbol, node)
        elif symbol.type is t.FAULTY:
            pass
        elif isinstance(node, d.Variables):
            symbol.value = _initial_value(scope, symbol, _declarator(symbol).value)
        elif isinstance(node, d.TemplateDefinition):
            templates.define(scope, symbol, node)
        elif symbol.type.kind == "component" and symbol.type.parent is None:
            for member in symbol.type.shape.members.values():
                define(member)
        if symbol.attributes:
            attributes.check_erroneous(scope, symbol)
    if scope.unsupported:
        _replace(scope, symbol)
    for formal in symbol.parameters:
        with scope.recovering():
            default_of(formal, formal.node)
    symbol.stage = "defined"
    return symbol


def _replace(scope: Scope, symbol: Symbol) -> None:
    error = unsupported.replacement(scope, symbol.type)
    if symbol.kind in ROUTINES:
        symbol.body = None if symbol.is_external else build.block(error, build.evaluate(error))
    elif symbol.kind not in ("type", "signature"):
        error = build.as_template(error, symbol.is_template)
        symbol.value = error if symbol.parameters else calls.deferred(scope, error, symbol)


def _check_depth(symbol: Symbol) -> None:
    if _depth.get() > LONGEST_DEFINITION_CHAIN:
        Scope(symbol.module).report(
            symbol.name_node,
            f"{symbol} is too far down a chain of definitions, each of which needs the next:"
            f" the limit is {LONGEST_DEFINITION_CHAIN}",
        )
        raise Refusal(symbol.name_node)


@contextmanager
def _deeper(scope: Scope) -> Iterator[None]:
    before, scope.attempts = _depth.set(_depth.get() + 1), {}
    try:
        with scope.recovering():
            yield
    finally:
        _depth.reset(before)
        scope.attempts.clear()


def local(scope: Scope, node: d.Definition) -> list[c.Statement]:
    found: list[c.Statement] = []
    for symbol in symbols_of(node, scope.module, "local"):
        symbol.scope = scope
        define(symbol)
        scope.add(symbol)
        attributes.check_statement(scope, node.attributes, [symbol])
        found.append(c.Declare(node.start, node.end, symbol, symbol.value))
    return found


def _declarator(symbol: Symbol) -> d.Declarator:
    assert isinstance(symbol.node, d.Variables)
    declarators = symbol.node.declarators
    return declarators[bisect_left(declarators, symbol.name_node.start, key=lambda e: e.name.start)]


def _declare_variable(scope: Scope, symbol: Symbol, node: d.Variables) -> None:
    mark = node.template
    if isinstance(node.type, d.InferredType):
        of = inference.infer(scope, node, node.type)
        mark = d.TemplateMark(node.start, node.start, None) if node.type.makes_template else mark
    else:
        of = type_references.resolve_type(scope, node.type) if node.type else t.TIMER
    if node.kind == "port" and of.kind != "port":
        raise Refusal(node.type or node, f"expected a port type, but found {of}")
    headers.set_type(scope, symbol, of, _declarator(symbol).dimensions, mark)
    headers.set_modifiers(scope, symbol, node.modifiers)
    symbol.type = attributes.with_own_encoding(symbol)
    at, what = symbol.name_node, str(symbol)
    if node.kind == "modulepar":
        scope.module.deferred.append(lambda: _check_parameter_type(scope, at, of, what))
    elif node.kind == "const" and symbol.storage == "global" and of.kind in ("port", "timer"):
        raise Refusal(at, f"{what} cannot be of the type {of}: it is {type_references.a_kind(of)}")


def _check_parameter_type(scope: Scope, at: Span, of: t.Type, what: str) -> None:
    try:
        type_references.require_data(at, of, what, "component")
    except Refusal as refused:
        if of.find("port", "timer"):
            raise
        scope.require_titan(Difference.TEMPLATE_OF_DEFAULT, at, refused.message)


def _initial_value(scope: Scope, symbol: Symbol, node: s.Node | None) -> c.Expression | None:
    name = symbol.name_node
    if symbol.kind == "timer":
        return timers.declared(scope, symbol, node)
    if symbol.kind in ("port", "external const") and node:
        raise Refusal(node, f"{symbol} cannot be given a value")
    if symbol.kind == "port":
        return build.primitive(name, symbol.type, "self.new_ports", symbol.name, symbol.type)
    if node is None:
        if symbol.kind == "const":
            raise Refusal(name, f"{symbol} needs a value")
        return None
    if (
        symbol.kind == "var"
        and symbol.is_template
        and scope.follows(Difference.TEMPLATE_VARIABLE_OMITS)
    ):
        scope = scope.nested()
        scope.implicit_omit = True
    return calls.deferred(scope, coercion.like(scope, node, symbol), symbol)


def default_of(formal: Symbol, at: Span) -> c.Expression | None:
    """A parameter's default. It does not see the other parameters."""
    assert isinstance(formal.node, d.Parameter)
    written = formal.node.default
    if written and formal.stage == "declared" and formal.type is not t.FAULTY:
        formal.stage, formal.scope = "defining", formal.scope.nested()
        formal.scope.unsupported = []
        with formal.scope.recovering():
            if isinstance(written, s.NotUsed):
                formal.value = templates.inherited_default(formal)
            elif calls.is_by_reference(formal):
                if not formal.scope.follows(Difference.DEFAULT_FOR_INOUT):
                    raise Refusal(written)
                formal.value = variable = calls.reference(formal.scope, written, formal)
                if formal.enclosing and formal.enclosing.kind == "testcase":
                    # It starts with its own component, so there is no caller to give it back to.
                    is_new = formal.direction == "out"
                    unbound = build.primitive(variable, formal.type, "unbound")
                    formal.value = unbound if is_new else variable.target
            else:
                formal.value = coercion.like(formal.scope, written, formal)
                routines.check_default(formal.scope, formal)
        if formal.scope.unsupported:
            formal.value = unsupported.replacement(formal.scope, formal.type)
        formal.stage = "defined"
    if written and formal.value is None:
        looped = formal.stage == "defining"
        raise Refusal(at, f"the default of {formal.name} is defined by itself" if looped else "")
    return formal.value


def implicit_omit(symbol: Symbol, around: bool) -> bool:
    """Clause 27.7."""
    if not symbol.module.mentions_omit:
        return around
    written = attributes.texts(symbol, "optional")
    return written[0] == "implicit omit" if written else around


def clause_type(routine: Symbol, clause: str) -> t.Type | None:
    """The type of `mtc` or `system` inside a routine, where it is known."""
    written: t.Type | None = getattr(routine, clause)
    return written or (routine.runs_on if routine.kind == "testcase" else None)
