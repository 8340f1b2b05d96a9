"""Template definitions (clauses 15.3 and 15.5)."""

from pyttcn.dsl.checker import attributes, build
from pyttcn.dsl.checker.behaviour import headers
from pyttcn.dsl.checker.matching import restrictions
from pyttcn.dsl.checker.resolution import definitions, names
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.rules import determinism
from pyttcn.dsl.checker.types import coercion, compatibility, type_references
from pyttcn.dsl.checker.values import calls, compounds, expressions
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s


def declare(scope: Scope, symbol: Symbol, node: d.TemplateDefinition) -> None:
    of = type_references.resolve_type(scope, node.type)
    headers.set_type(scope, symbol, of, node.dimensions, node.mark)
    headers.set_modifiers(scope, symbol, node.modifiers)
    symbol.type = attributes.with_own_encoding(symbol)
    symbol.parameters = headers.declare_parameters(scope, node.parameters, "template")
    for each in symbol.parameters:
        each.enclosing = symbol
    if node.base:
        symbol.stage = "declared"
        named = node.base.callee if isinstance(node.base, s.Call) else node.base
        if isinstance(named, s.Name) and named.text == symbol.name:
            symbol.base = symbol
            raise Refusal(named, f"{symbol} cannot modify itself")
        symbol.base = names.find(scope, named)


def define(scope: Scope, symbol: Symbol, node: d.TemplateDefinition) -> None:
    if node.base is None:
        found = coercion.like(scope, node.value, symbol)
        if symbol.type.kind == "signature" and "@abstract" not in symbol.modifiers:
            _check_signature_template(scope, symbol, found)
    else:
        base = coercion.convert(scope, _base(scope, symbol, node.base), symbol.type, "the base")
        found = compounds.modified(scope, coercion.retyped(base, symbol.type), node.value)
        found = restrictions.restrict(scope, found, symbol.restriction)
    if not symbol.parameters:
        found = calls.deferred(scope, found, symbol)
    elif "@deterministic" in symbol.modifiers:
        determinism.require(scope, found, f"{symbol}, which is @deterministic,")
    symbol.value = found


def _check_signature_template(scope: Scope, symbol: Symbol, found: c.Expression) -> None:
    """Clause 15.3: it must do for a call or for a reply."""
    if not isinstance(found, c.Fields) or found.others:
        return
    lacking = [e for e in symbol.type.shape.routine.parameters if e.name not in found.names]
    for_call = next((each for each in lacking if each.direction != "out"), None)
    for_reply = next((each for each in lacking if each.direction != "in"), None)
    if for_call and for_reply and not _is_modified(scope, symbol):
        scope.require_titan(
            Difference.TEMPLATE_OF_NO_USE,
            symbol.name_node,
            f"{symbol} lacks {for_call.name} for a call and {for_reply.name} for a reply;"
            " mark it @abstract if it is only a base",
        )


def _is_modified(scope: Scope, symbol: Symbol) -> bool:
    """Editions that have no @abstract allow a base that is incomplete."""
    return any(
        isinstance(each, s.Name) and each.text == symbol.name
        for node in scope.module.syntax.walk()
        if isinstance(node, d.TemplateDefinition | s.Modifies) and node.base
        for each in node.base.walk()
    )


def _base(scope: Scope, symbol: Symbol, node: s.Node) -> c.Expression:
    base = symbol.base
    if base is None or base.kind != "template":
        return expressions.check(scope, node, symbol.type)
    if base is symbol:
        raise Refusal(node)
    if not restrictions.is_stricter(base.restriction, symbol.restriction):
        theirs = f"template({base.restriction})" if base.restriction else "unrestricted"
        scope.dialect(node, f"a template({symbol.restriction}) whose base is {theirs}")
    if isinstance(node, s.Call) or not base.parameters:
        return expressions.check(scope, node, symbol.type)
    own = symbol.parameters
    for position, theirs_ in enumerate(base.parameters):
        mine = own[position] if position < len(own) else None
        if mine is None or mine.name != theirs_.name:
            listed = ", ".join(each.name for each in base.parameters)
            raise Refusal(
                symbol.name_node, f"{symbol} must begin with the parameters of its base: {listed}"
            )
        message = f"{mine} must be of the same type and kind as in {base}"
        is_alike = compatibility.is_alike(mine.type, theirs_.type)
        if not is_alike or mine.is_template > theirs_.is_template:
            raise Refusal(mine.node, message)
        if not compatibility.is_synonym(mine.type, theirs_.type):
            scope.require_titan(Difference.INOUT_OF_ANOTHER_TYPE, mine.node, message)
    arguments = [
        calls.deferred(scope, build.read(node, mine), formal)
        for mine, formal in zip(own, base.parameters, strict=False)
    ]
    return build.as_template(c.Call(node.start, node.end, base.type, base, arguments))


def inherited_default(formal: Symbol) -> c.Expression:
    """A dash as a default takes the default of the base template."""
    base = formal.enclosing.base if formal.enclosing else None
    for theirs in base.parameters if base else ():
        if theirs.name == formal.name and (default := definitions.default_of(theirs, formal.node)):
            return default
    raise Refusal(
        formal.node, "'-' as a default needs a base template with a default for this parameter"
    )
