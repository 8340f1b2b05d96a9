"""What is written like a call, but of a keyword."""

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.behaviour import timers, verdicts
from pyttcn.dsl.checker.communication import connections
from pyttcn.dsl.checker.matching import mechanisms, restrictions
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.rules import editions, placement
from pyttcn.dsl.checker.types import coercion, compatibility
from pyttcn.dsl.checker.values import calls, characters, expressions, folding, operators
from pyttcn.dsl.checker.values.builtin_arguments import exactly
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s


def check(scope: Scope, node: s.KeywordCall, hint: t.Type | None) -> c.Expression:
    name = node.name
    if name in ("connect", "disconnect", "map", "unmap"):
        return connections.check(scope, node)
    if node.parameters:
        raise Refusal(node, "only map and unmap take a param clause")
    if name == "complement":
        return mechanisms.value_list(scope, node, name, node.arguments, hint)
    if name in ("superset", "subset"):
        return mechanisms.set_mechanism(scope, node, hint)
    if name == "permutation":
        raise Refusal(node, "a permutation stands only inside the braces of a record of")
    if name in ("log", "action"):
        return verdicts.log(scope, node)
    if name == "setverdict":
        return verdicts.set_verdict(scope, node)
    if name in ("valueof", "omit", "present"):
        return _restricted(scope, node, hint)
    return _OTHERS[name](scope, node)


def _restricted(scope: Scope, node: s.KeywordCall, hint: t.Type | None) -> c.Expression:
    """Clauses 15.10, 15.12 and 15.13."""
    (argument,) = exactly(node, node.name, node.arguments, 1)
    found = expressions.check(scope, argument, hint)
    if node.name != "valueof":
        limited = restrictions.restrict(scope, coercion.or_omit(found), node.name)
        return build.as_template(coercion.retyped(limited, found.type))
    if not found.is_template and not isinstance(argument, s.Typed | s.Compound):
        if scope.module.strict:
            raise Refusal(argument, f"valueof needs a template, but {scope.text(found)} is a value")
        return found
    value = restrictions.specific(scope, found, "valueof")
    if found.type.kind in t.RECORDS | t.CHOICES | t.LISTS and scope.follows(
        Difference.PARTLY_BOUND_VALUEOF
    ):
        assert isinstance(value, c.Primitive)
        value.name = "titan_value_of"
    return value


def _match(scope: Scope, node: s.KeywordCall) -> c.Expression:
    subject, pattern = exactly(node, "match", node.arguments, 2)
    value, template = map(coercion.or_omit, operators.pair(scope, subject, pattern))
    if not build.is_primitive(value, "OMIT"):
        coercion.require_value(scope, value)
    if value.type.find("map"):
        raise Refusal(node, f"{value.type} cannot be matched: maps cannot")
    if editions.is_before(scope.module, 2017) and not (
        compatibility.is_compatible(value.type, template.type)
        or compatibility.is_compatible(template.type, value.type)
    ):
        # Clause 15.9 of those editions. The later ones make it an error.
        return build.constant(node, False, t.BOOLEAN)
    value, template, of = operators.unified(scope, value, template, "the template")
    template = restrictions.whole(template)
    if value.constant is c.UNKNOWN and scope.follows(Difference.MATCH_OF_UNBOUND):
        return _match_of_unbound(scope, node, value, template, of)
    value = build.primitive(value, of, "complete", value, of)
    if scope.explains:
        arguments = (build.site(node), value, template, of)
        return build.primitive(node, t.BOOLEAN, "self.noted_match", *arguments)
    return build.primitive(node, t.BOOLEAN, "matches", value, template, of)


def _match_of_unbound(
    scope: Scope, at: s.Node, value: c.Expression, template: c.Expression, of: t.Type
) -> c.Expression:
    if scope.explains:
        arguments = (build.site(at), value, template, of)
        return build.primitive(at, t.BOOLEAN, "self.titan_noted_match", *arguments)
    return build.primitive(at, t.BOOLEAN, "titan_matches", value, template, of)


def _char(scope: Scope, node: s.KeywordCall) -> c.Expression:
    code_point = 0
    for index, each in enumerate(exactly(node, "char", node.arguments, 4)):
        part = folding.integer(scope, each, "a part of char")
        if not 0 <= part <= (255 if index else 127):
            raise Refusal(each, "the group of a char is 0 to 127; its other parts are 0 to 255")
        code_point = code_point * 256 + part
    return characters.numbered(scope, node, (code_point,))


def _activate(scope: Scope, node: s.KeywordCall) -> c.Expression:
    """Clause 20.5.2."""
    placement.require_behaviour(scope, node, "activate")
    call = calls.resolve(scope, exactly(node, "activate", node.arguments, 1)[0])
    if call.routine.kind != "altstep":
        raise Refusal(call, f"only an altstep can be activated, not {call.routine}")
    calls.require_runnable_here(scope, call)
    for formal in call.routine.parameters:
        if calls.is_by_reference(formal):
            message = f"a default has only in parameters, but {formal.name} is {formal.direction}"
            scope.require_titan(Difference.DEFAULT_WITH_INOUT, call, message)
    return build.primitive(node, t.DEFAULT, "self.activate", build.behaviour(call))


def _deactivate(scope: Scope, node: s.KeywordCall) -> c.Expression:
    (argument,) = exactly(node, "deactivate", node.arguments, 1)
    default = coercion.value(scope, argument, t.DEFAULT, "deactivate")
    return build.primitive(node, t.NOTHING, "self.deactivate", default)


def _execute(scope: Scope, node: s.KeywordCall) -> c.Expression:
    """Clause 26.1."""
    placement.require_control(scope, node)
    first, *more = exactly(node, "execute", node.arguments, 1, 3)
    call = calls.resolve(scope, first)
    if call.routine.kind != "testcase":
        raise Refusal(call, f"only a test case can be executed, not {call.routine}")
    limit = timers.duration(scope, more[0]) if more and not isinstance(more[0], s.NotUsed) else None
    host = coercion.value(scope, more[1], t.CHARSTRING, "the host") if more[1:] else None
    return build.primitive(node, t.VERDICT, "self.execute", build.behaviour(call), limit, host)


_OTHERS = {
    "match": _match,
    "char": _char,
    "activate": _activate,
    "deactivate": _deactivate,
    "execute": _execute,
}
