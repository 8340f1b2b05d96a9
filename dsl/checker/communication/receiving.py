"""The receiving operations and their redirects (clauses 22.2 to 22.4)."""

from __future__ import annotations

from typing import NamedTuple

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.behaviour import statements
from pyttcn.dsl.checker.communication import operations, ports
from pyttcn.dsl.checker.matching import mechanisms, restrictions
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, counted, titan_accepts
from pyttcn.dsl.checker.types import coercion, compatibility
from pyttcn.dsl.checker.values import encoding, references
from pyttcn.dsl.checker.values.builtin_arguments import exactly
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s

_KINDS = {
    **{"receive": "message", "trigger": "message", "getcall": "call"},
    **{"getreply": "reply", "catch": "exception", "check": None},
}


class _Wanted(NamedTuple):
    template: c.Expression | None = None
    signature: t.Type | None = None
    result: c.Expression | None = None


def event(
    scope: Scope, node: s.Operated, subject: operations.Subject, searches: bool
) -> operations.Event:
    operation = node.operation
    mode = "trigger" if operation.name == "trigger" else "take"
    sender, redirect = operation.sender, operation.redirect
    if operation.name == "check":
        mode, inner = "check", operation.checked
        if sender or redirect or operation.arguments:
            raise Refusal(node, "the operation, from clause and redirect go inside check(...)")
        if inner and inner.operation:
            operation = inner.operation
            if operation.name not in ("receive", "getcall", "getreply", "catch"):
                raise Refusal(operation, f"{operation.name} cannot be checked")
            operations.check_clauses(operation)
            sender, redirect = operation.sender, operation.redirect
        elif inner:
            sender, redirect = inner.sender, inner.redirect
    if redirect and redirect.timestamp:
        raise scope.not_supported(redirect, "the timestamp redirect")
    if operation.name != "check":
        ports.require_style(node, subject.type, operation.name)
    if operation.name == "catch" and list(map(scope.text, operation.arguments)) == ["timeout"]:
        return _call_timeout(scope, node, mode)
    wanted = _wanted(scope, operation, subject.type)
    partner = _partner(scope, sender, subject.type) if sender else None
    stores = (
        _stores(scope, operation.name, redirect, wanted, partner, subject.type) if redirect else []
    )
    site, template, port = build.site(node), wanted.template, subject.expression
    kind = _KINDS[operation.name]
    template = restrictions.whole(template) if template and searches else template
    is_plain = (kind, mode, searches, partner) == ("message", "take", False, None)
    if is_plain and not subject.quantifier and not (redirect and redirect.index):
        of = template.type if template else None
        test: c.Expression = build.primitive(
            node, t.BOOLEAN, "port.receive", port, site, of, template
        )
        return operations.Event(test, stores)
    signature = wanted.signature or (scope.called[0] if scope.called else None)
    description = build.primitive(
        node,
        t.NOTHING,
        "Wanted",
        *(site, "search" if searches else mode, kind, signature),
        *(each for e in (template, wanted.result, partner) for each in (e and e.type, e)),
    )
    test = operations.query(scope, node, subject, description, name="take", redirect=redirect)
    return operations.Event(test, stores)


def _call_timeout(scope: Scope, node: s.Operated, mode: str) -> operations.Event:
    timer = scope.called[1] if scope.called and mode == "take" else None
    if timer is None or node.operation.sender or node.operation.redirect:
        raise Refusal(node, "catch(timeout) stands alone, in a call that has a time limit")
    test = build.primitive(
        node, t.BOOLEAN, "timer.timeout", build.read(node, timer), build.site(node)
    )
    return operations.Event(test, [])


def _wanted(scope: Scope, operation: s.Operation, port: t.Type) -> _Wanted:
    name = operation.name
    least = 1 if operation.has_parentheses else 0
    given = exactly(operation, name, operation.arguments, least, 1 + (name == "catch"))
    if not given:
        return _Wanted()
    if name in ("receive", "trigger"):
        found = ports.carried(scope, given[0], port, "in", calls=False)
        if build.is_primitive(found, "OMIT", "IfPresent"):
            scope.require_titan(
                Difference.TEMPLATE_OF_NO_USE,
                found,
                "a message is always present, so its template cannot be omit",
            )
        return _Wanted(found)
    if name == "catch":
        signature = ports.signature_named(scope, given[0], port, "out")
        wanted = _Wanted(
            ports.exception_of(scope, given[1], signature) if given[1:] else None, signature
        )
    else:
        found = ports.carried(
            scope, given[0], port, "in" if name == "getcall" else "out", calls=True
        )
        routine = found.type.shape.routine
        wanted = _Wanted(found, found.type, ports.result_of(scope, operation, routine))
    if scope.called and wanted.signature is not scope.called[0]:
        raise Refusal(
            given[0], f"this answers a call of {scope.called[0]}, not of {wanted.signature}"
        )
    return wanted


def _partner(scope: Scope, node: s.Node, port: t.Type) -> c.Expression:
    if isinstance(node, s.Every) and (node.quantifier, node.kind) == ("any", "component"):
        return build.mechanism(node, t.ANY_COMPONENT, "ANY")
    if isinstance(node, s.Parenthesized) and len(node.items) > 1:
        of, *_ = (ports.partner(scope, each, port).type for each in node.items)
        whole = t.ANY_COMPONENT if of.kind == "component" else of
        return mechanisms.value_list(scope, node, "ValueList", node.items, whole)
    return ports.partner(scope, node, port)


def _stores(
    scope: Scope,
    name: str,
    redirect: s.Redirect,
    wanted: _Wanted,
    partner: c.Expression | None,
    port: t.Type,
) -> list[c.Statement]:
    allowed = ["sender", "index"]
    if wanted.template:
        allowed += {"getcall": ["parameters"], "getreply": ["parameters", "values"]}.get(
            name, ["values"]
        )
    operations.allow_redirects(redirect, name, *allowed)
    stores = []
    if wanted.template:
        whole = build.primitive(redirect, wanted.template.type, "self.get_received")
        stores += _parameter_stores(scope, name, redirect.parameters, whole, wanted.template)
        template: c.Expression | None = wanted.template
        if name == "getreply" and redirect.values:
            template, signature = wanted.result, whole.type.shape.routine
            if signature.type is t.NOTHING:
                raise Refusal(redirect, f"{signature} returns no value")
            whole = build.primitive(redirect, signature.type, "self.get_received_result")
        stores += [store(scope, each, whole, template) for each in redirect.values]
    if redirect.sender:
        stores.append(_sender_store(scope, redirect.sender, partner, port))
    return stores


def _parameter_stores(
    scope: Scope, name: str, given: list[s.Store], whole: c.Expression, template: c.Expression
) -> list[c.Statement]:
    if not given:
        return []
    formals = {each.name: each for each in whole.type.shape.routine.parameters}
    fits_titan = False
    if not any(each.source for each in given):
        if len(given) > len(formals):
            raise Refusal(given[-1], f"{whole.type} has only {counted(len(formals), 'parameter')}")
        absent = "out" if name == "getcall" else "in"
        travelling = {key: each for key, each in formals.items() if each.direction != absent}
        fits_titan = len(given) == len(travelling)
        if fits_titan and scope.follows(Difference.TRAVELLING_PARAMETERS):
            formals = travelling
        given = [
            s.Store(
                e.start,
                e.end,
                e.target,
                source=s.FieldPath(e.start, e.end, [s.Name(e.start, e.end, f)]),
            )
            for e, f in zip(given, formals, strict=False)
            if not isinstance(e.target, s.NotUsed)
        ]
    stores = []
    for each in given:
        if each.source is None:
            raise Refusal(each, "give the parameters either all by name or all by position")
        stores.append(store(scope, each, whole, template))
        formal = formals[getattr(each.source.steps[0], "text", "")]
        if formal.direction == ("out" if name == "getcall" else "in"):
            message = f"{formal} is {formal.direction}, so {name} does not bring it"
            raise Refusal(each, message, titan_accepts if fits_titan else None)
    return stores


def store(
    scope: Scope, node: s.Store, part: c.Expression, template: c.Expression | None
) -> c.Statement:
    for step in node.source.steps if node.source else []:
        if isinstance(step, s.Name):
            part = references.field(scope, part, step, step)
            known = (
                template if isinstance(template, c.Fields) and step.text in template.names else None
            )
            template = known.values[known.names.index(step.text)] if known else None
        else:
            assert isinstance(step, s.Parenthesized)
            index = coercion.value(scope, step.items[0], t.INTEGER, "the index")
            part, template = references.element(scope, part, index, step), None
    if node.decoded:
        of = references.variable(scope, node.target).type
        if isinstance(template, c.Primitive) and template.name == "Decoded":
            matched = template.arguments[0].type
            if compatibility.is_compatible(matched, of) or not scope.module.dialect.titan:
                of = matched
        part = encoding.decoded(scope, node, part, of, node.encoding)
    return statements.store(scope, node.target, part)


def _sender_store(
    scope: Scope, node: s.Node, partner: c.Expression | None, port: t.Type
) -> c.Statement:
    of = references.variable(scope, node).type
    if of.kind != "component":
        address = ports.address_of(scope, port)
        if address is None:
            raise Refusal(node, f"the sender is a component, but {scope.text(node)} is {of}")
        of = address
    if partner and not compatibility.is_compatible(partner.type, of):
        raise Refusal(node, f"the from clause is {partner.type}, but {scope.text(node)} is {of}")
    return statements.store(scope, node, build.primitive(node, of, "self.get_sender", of))
