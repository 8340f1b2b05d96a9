"""Sending on ports, and controlling them (clauses 22.2.1, 22.3 and 22.5)."""

from __future__ import annotations

from pyttcn.dsl.checker import attributes, build
from pyttcn.dsl.checker.behaviour import alternatives, timers
from pyttcn.dsl.checker.communication import operations
from pyttcn.dsl.checker.matching import restrictions
from pyttcn.dsl.checker.resolution import names
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Untyped, titan_accepts
from pyttcn.dsl.checker.rules import unsupported
from pyttcn.dsl.checker.types import coercion, compatibility, type_references
from pyttcn.dsl.checker.values import expressions, references
from pyttcn.dsl.checker.values.builtin_arguments import exactly
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax import nodes as s

_STATES = ("Started", "Halted", "Stopped", "Connected", "Mapped", "Linked")


def operate(scope: Scope, node: s.Operated, subject: operations.Subject) -> c.Expression:
    operation, port = node.operation, subject.expression
    name = operation.name
    if name == "checkstate":
        (argument,) = exactly(node, name, operation.arguments, 1)
        state = coercion.value(scope, argument, t.CHARSTRING, "the state")
        if state.constant not in (c.UNKNOWN, *_STATES):
            raise Refusal(argument, f"the states of a port are {', '.join(_STATES)}")
        return operations.query(scope, node, subject, state)
    if name in ("send", "reply", "raise"):
        require_style(node, subject.type)
        parts = {"send": _message, "reply": _reply, "raise": _exception}[name](
            scope, node, subject.type
        )
        return build.primitive(
            node, t.NOTHING, f"port.{name}", port, *parts, *_receivers(scope, node, subject)
        )
    arguments = encoding_choice(scope, node, subject.type) if name == "setencode" else ()
    if not arguments:
        operations.no_arguments(node)
    if port is None:
        return build.primitive(node, t.NOTHING, "self.tell_ports", name, *arguments)
    return build.primitive(node, t.NOTHING, f"port.{name}", port, *arguments)


def require_style(at: s.Operated, port: t.Type, name: str = "") -> None:
    name = name or at.operation.name
    wanted = "message" if name in ("send", "receive", "trigger") else "procedure"
    if not port.shape.is_open and port.shape.port.style not in (wanted, "mixed"):
        raise Refusal(
            at, f"{name} needs a {wanted} port, but {port} is a {port.shape.port.style} port"
        )


def carried(
    scope: Scope, node: s.Node, port: t.Type, direction: str, *, calls: bool
) -> c.Expression:
    """A message or a call, of a type that is in the port's list."""
    if port.shape.is_open:
        found = expressions.check(scope, node)
        found = coercion.retyped(found, found.type.nominal)
    else:
        shape = port.shape.port
        listed = shape.incoming if direction == "in" else shape.outgoing
        listed = [each for each in listed if (each.kind == "signature") == calls]
        where = f"the {direction} list of {port}"
        try:
            found = one_of(scope, node, listed, where, direction in shape.unlimited)
        except Untyped as untyped:
            if direction in shape.incomplete and not isinstance(untyped.at, s.Name):
                # Its type may be the one that the list has lost.
                raise Refusal(node) from None
            raise
    if (found.type.kind == "signature") != calls:
        raise Refusal(
            node, f"expected a {'signature' if calls else 'message'}, but found {found.type}"
        )
    return found


def one_of(
    scope: Scope, node: s.Node, listed: list[t.Type], where: str, unlimited: bool = False
) -> c.Expression:
    """Clause 6.3.4: strong typing. What has no named type takes the only one that fits."""
    try:
        found = expressions.check(scope, node)
    except Untyped:
        for each in listed:
            unsupported.require_supported(node, each)
        if len(set(listed)) != 1 or unlimited:
            raise
        return coercion.retyped(coercion.template(scope, node, listed[0]), listed[0])
    if len(set(listed)) == 1 and references.is_users_label(scope, node, found, listed[0]):
        found = found if unlimited else coercion.template(scope, node, listed[0])
    for each in listed:
        if compatibility.is_same(found.type, each):
            return coercion.retyped(found, each)
    if unlimited:
        type_references.require_data(node, found.type, "a message")
        return coercion.retyped(found, found.type.nominal)
    if isinstance(node, s.Literal | s.Pattern | s.BinaryPattern):
        usable = (each for each in listed if not each.shape.unsupported)
        fitting = {each for each in usable if compatibility.is_compatible(found.type, each)}
        if len(fitting) == 1:
            (only,) = fitting
            return coercion.retyped(coercion.convert(scope, found, only), only)
    synonyms = [each for each in dict.fromkeys(listed) if compatibility.is_alike(each, found.type)]
    if found.type.kind == "charstring" and not synonyms:
        synonyms = [each for each in dict.fromkeys(listed) if each.kind == t.UNIVERSAL.kind]
    if len(synonyms) == 1 and scope.follows(Difference.SYNONYM_ON_PORT):
        return coercion.retyped(found, synonyms[0])
    for each in listed:
        unsupported.require_supported(node, each)
    holds = ", ".join(map(str, listed[:6])) + ", ..." * (len(listed) > 6) or "nothing"
    message = f"{scope.text(node)} is {found.type}, but {where} holds {holds}"
    raise Refusal(node, message, titan_accepts if len(synonyms) == 1 else None)


_Parts = tuple[c.Expression | t.Type | None, ...]


def _message(scope: Scope, node: s.Operated, port: t.Type) -> _Parts:
    (argument,) = exactly(node, "send", node.operation.arguments, 1)
    found = carried(scope, argument, port, "out", calls=False)
    # A template's own encoding attributes go with it to the codec (clause 27.1.2).
    named = argument.callee if isinstance(argument, s.Call) else argument
    symbol = names.find(scope, named) if isinstance(named, s.Name) else None
    is_own = symbol and not symbol.type.symbol and symbol.type.parent is found.type
    of = symbol.type if symbol and is_own and symbol.type.attributes else found.type
    if symbol and symbol.kind in ("template", "const", "var"):
        of = attributes.with_encoding_around(symbol, of)
    return restrictions.specific(scope, found, "send"), of


def _parameters(scope: Scope, found: c.Expression, ignored: str) -> c.Expression:
    """The parameters that travel one way, each of which must be a specific value."""
    travelling = [
        each.name for each in found.type.shape.routine.parameters if each.direction != ignored
    ]
    if isinstance(found, c.Fields):
        given = dict(zip(found.names, found.values, strict=True))
        for name in travelling:
            if name not in given or restrictions.breach(given[name], "value"):
                message = f"the parameter {name} needs a specific value"
                scope.require_titan(Difference.TEMPLATE_OF_NO_USE, given.get(name, found), message)
    listed = build.listed(found, [build.constant(found, each) for each in travelling])
    return build.primitive(found, found.type, "travelling", found, found.type, listed)


def _reply(scope: Scope, node: s.Operated, port: t.Type) -> _Parts:
    (argument,) = exactly(node, "reply", node.operation.arguments, 1)
    found = carried(scope, argument, port, "in", calls=True)
    signature = found.type.shape.routine
    result = result_of(scope, node.operation, signature)
    if result:
        result = restrictions.specific(scope, result, "reply")
    elif signature.type is not t.NOTHING:
        raise Refusal(node, f"{signature} returns {signature.type}, so the reply needs a value")
    return _parameters(scope, found, "in"), found.type, result


def result_of(scope: Scope, operation: s.Operation, signature: Symbol) -> c.Expression | None:
    if operation.result and signature.type is t.NOTHING:
        raise Refusal(operation.result, f"{signature} returns no value")
    if operation.result:
        return coercion.template(scope, operation.result, signature.type, "the result")
    return None


def signature_named(scope: Scope, node: s.Node, port: t.Type, direction: str) -> t.Type:
    found = type_references.resolve_type(scope, node)
    if found.kind != "signature":
        raise Refusal(node, f"expected a signature, but {found} is a type")
    if not port.shape.is_open and direction not in port.shape.port.unlimited:
        shape = port.shape.port
        if found not in (shape.incoming if direction == "in" else shape.outgoing):
            raise Refusal(node, f"{found} is not in the {direction} list of {port}")
    return found


def exception_of(scope: Scope, node: s.Node, signature: t.Type) -> c.Expression:
    listed = list(signature.shape.routine.exceptions)
    return one_of(scope, node, listed, f"the exception list of {signature}")


def _exception(scope: Scope, node: s.Operated, port: t.Type) -> _Parts:
    first, second = exactly(node, "raise", node.operation.arguments, 2)
    signature = signature_named(scope, first, port, "in")
    found = exception_of(scope, second, signature)
    return restrictions.specific(scope, found, "raise"), found.type, signature


def partner(scope: Scope, node: s.Node, port: t.Type) -> c.Expression:
    """A component, or an address of the port's address type."""
    address = address_of(scope, port)
    found = expressions.check(scope, node, address or t.ANY_COMPONENT)
    if found.type is t.NULL:
        raise Refusal(node, "null is no partner to communicate with")
    if found.type.kind == "component":
        return found
    if address is None:
        raise Refusal(node, f"expected a component, but {scope.text(node)} is {found.type}")
    return coercion.retyped(coercion.convert(scope, found, address, "the address"), address)


def address_of(scope: Scope, port: t.Type) -> t.Type | None:
    return type_references.module_address(scope) if port.shape.is_open else port.shape.port.address


def _receivers(scope: Scope, node: s.Operated, subject: operations.Subject) -> list[c.Expression]:
    written = node.operation.receiver
    if written is None:
        return []
    if isinstance(written, s.Every) and (written.quantifier, written.kind) == ("all", "component"):
        return [build.constant(written, "all")]
    items = written.items if isinstance(written, s.Parenthesized) else [written]
    found = [restrictions.specific(scope, partner(scope, e, subject.type), "to") for e in items]
    return [build.listed(written, found)]


def call(scope: Scope, node: s.Operated, subject: operations.Subject) -> c.Statement:
    """Clause 22.3.1."""
    operation = node.operation
    require_style(node, subject.type)
    if operation.redirect or operation.handlers:
        raise Refusal(node, "a call on a port handles its outcome in a response part: { [] ... }")
    first, *rest = exactly(node, "call", operation.arguments, 1, 2)
    found = carried(scope, first, subject.type, "out", calls=True)
    signature = found.type.shape.routine
    parts: _Parts = (
        _parameters(scope, found, "out"),
        found.type,
        *_receivers(scope, node, subject),
    )
    sent = build.evaluate(build.primitive(node, t.NOTHING, "port.call", subject.expression, *parts))
    if "noblock" in signature.modifiers and (rest or operation.responses):
        raise Refusal(
            node, f"{signature} is noblock, so its call neither waits nor has a time limit"
        )
    waits = "noblock" not in signature.modifiers and (not rest or scope.text(rest[0]) != "nowait")
    if waits != bool(operation.responses):
        problem = (
            "needs a response part, or nowait" if waits else "with nowait has no response part"
        )
        raise Refusal(node, f"a call {problem}")
    if operation.responses is None:
        return sent
    limit = timers.duration(scope, rest[0]) if rest else None
    return build.block(node, sent, *alternatives.responses(scope, node, found.type, limit))


def encoding_choice(
    scope: Scope, node: s.Operated, port: t.Type = t.ANY_PORT
) -> tuple[t.Type, c.Expression]:
    """Clause 27.9."""
    first, second = exactly(node, "setencode", node.operation.arguments, 2)
    of = type_references.resolve_type(scope, first)
    whole = first
    while isinstance(whole, s.Field | s.Index) and type_references.find_type(scope, whole.base):
        whole = whole.base
    if not port.shape.is_open and not port.shape.port.unlimited:
        listed = port.shape.port.incoming + port.shape.port.outgoing
        if type_references.resolve_type(scope, whole) not in listed:
            raise Refusal(first, f"{scope.text(whole)} is in neither list of {port}")
    encoding = coercion.value(scope, second, t.UNIVERSAL, "the encoding")
    known = attributes.encodings_at(scope, first)
    if known and encoding.constant not in (c.UNKNOWN, *known):
        raise Refusal(second, f"{scope.text(first)} has no encode attribute {scope.text(second)}")
    return of, encoding
