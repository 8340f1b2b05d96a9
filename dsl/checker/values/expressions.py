"""Checks any expression or template, by handing it to the module for its kind."""

import os
from math import inf, nan
from typing import Any

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.behaviour import verdicts
from pyttcn.dsl.checker.communication import components, operations
from pyttcn.dsl.checker.matching import mechanisms, patterns
from pyttcn.dsl.checker.resolution import names
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Untyped
from pyttcn.dsl.checker.rules import unsupported
from pyttcn.dsl.checker.types import coercion, type_references
from pyttcn.dsl.checker.values import (
    calls,
    characters,
    compounds,
    encoding,
    keyword_calls,
    operators,
    references,
)
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s

_MOST_ATTEMPTS = 1024
"""An operand may be checked once for its type and once more with it, at each level of nesting."""
_REFERENCES = (s.Name, s.Field, s.Index)
_WORDS: dict[str, tuple[t.Type, Any]] = {
    "true": (t.BOOLEAN, True),
    "false": (t.BOOLEAN, False),
    "infinity": (t.FLOAT, inf),
    "not_a_number": (t.FLOAT, nan),
    "null": (t.NULL, None),
    **{each: (t.VERDICT, each) for each in ("none", "pass", "inconc", "fail", "error")},
}
_OBJECT_IDENTIFIER_ARCS = {
    **{"itu_t": 0, "ccitt": 0, "iso": 1, "joint_iso_itu_t": 2, "joint_iso_ccitt": 2},
    **{"recommendation": 0, "question": 1, "administration": 2, "network_operator": 3},
    **{"standard": 0, "registration_authority": 1, "member_body": 2},
}
_SERIES = {chr(ord("a") + at): at + 1 for at in range(26)}
"""Of ITU-T's recommendations (X.660 annex A)."""


def check(scope: Scope, node: s.Node, hint: t.Type | None = None) -> c.Expression:
    """`hint` gives a type to what has none of its own. The caller checks that the result fits."""
    if hint and hint.shape.unsupported:
        if isinstance(node, s.Wildcard) or scope.text(node) == "omit":
            return perform(scope, node, hint)
        unsupported.require_supported(node, hint)
    found = perform(scope, node, hint)
    if found.type is t.NOTHING:
        raise Refusal(node, f"{scope.text(node)} gives no value")
    if found.type.shape.unsupported:
        unsupported.require_supported(node, found.type)
    return found


def perform(scope: Scope, node: s.Node, hint: t.Type | None = None) -> c.Expression:
    """Like `check`, but also for a call or an operation that gives no value."""
    if isinstance(node, _REFERENCES):
        return references.check(scope, node, hint)
    if isinstance(node, s.Literal):
        return _literal(scope, node, hint)
    scope.attempts[node] = attempts = scope.attempts.get(node, 0) + 1
    if attempts > _MOST_ATTEMPTS:
        raise Refusal(
            node, "this is nested too deeply to work out its type; name some of its parts"
        )
    match node:
        case s.Call():
            return calls.check(scope, node, hint)
        case s.Binary():
            return operators.binary(scope, node, hint)
        case s.Unary():
            return operators.unary(scope, node, hint)
        case s.Compound():
            return compounds.check(scope, node, needed(scope, node, hint))
        case s.Word():
            return _word(scope, node, hint)
        case s.KeywordCall():
            return keyword_calls.check(scope, node, hint)
        case s.Operated():
            return operations.check(scope, node)
        case s.Typed():
            of = type_references.resolve_type(scope, node.type)
            return coercion.retyped(coercion.template(scope, node.value, of), of)
        case s.Pattern():
            return patterns.check(scope, node, hint)
        case s.Modifies():
            return compounds.modified(scope, check(scope, node.base, hint), node.value)
        case s.Decoded():
            return encoding.decoded_field(scope, node)
        case s.ObjectIdentifier():
            return _object_identifier(scope, node)
    return mechanisms.check(scope, node, hint)


def _literal(scope: Scope, node: s.Literal, hint: t.Type | None) -> c.Expression:
    if node.kind == "code points":
        return characters.numbered(scope, node, node.value)
    if node.kind not in t.BASIC:
        raise Refusal(node)
    is_narrowed = node.kind == t.UNIVERSAL.kind and hint and hint.kind == "charstring"
    if (
        is_narrowed
        and scope.follows(Difference.EIGHT_BIT_CHARSTRING)
        and characters.is_eight_bit(scope, node, node.value)
    ):
        return build.constant(node, node.value, t.CHARSTRING)
    return build.constant(node, node.value, t.BASIC[node.kind])


def needed(scope: Scope, node: s.Node, hint: t.Type | None) -> t.Type:
    if hint is None or hint in (t.OPEN, t.NULL):
        text = scope.text(node)
        raise Untyped(node, f"the type of {text} is not known here; name it, as in MyType:{text}")
    if hint is t.FAULTY:
        raise Refusal(node)
    return hint


def _word(scope: Scope, node: s.Word, hint: t.Type | None) -> c.Expression:
    text = node.text
    if text in _WORDS:
        of, value = _WORDS[text]
        return build.constant(node, value, of)
    if text == "omit":
        return build.mechanism(node, needed(scope, node, hint), "OMIT")
    if text in ("self", "mtc", "system"):
        return components.special(scope, node)
    if text == "getverdict":
        return verdicts.get(scope, node)
    if text[0] in "_%":
        return _macro(scope, node)
    if text in ("port", "@profiler"):
        raise scope.not_supported(node, f"operations on '{text}'")
    what = (
        "a type, not a value" if text in t.BASIC or text in ("anytype", "address") else "no value"
    )
    raise Refusal(node, f"{text} is {what}")


def _macro(scope: Scope, node: s.Word) -> c.Expression:
    """Annex D, and Titan's older spellings."""
    place = scope.module.source.place(node.start)
    owner = scope.routine or scope.owner
    in_module = owner is None or owner.kind in ("const", "modulepar")
    unit = scope.module.written_name if in_module or owner is None else owner.name
    values = {
        "__MODULE__": scope.module.written_name,
        "__FILE__": os.path.abspath(place.path),
        "__BFILE__": os.path.basename(place.path),
        "__LINE__": place.line,
        "__SCOPE__": unit,
        "%moduleId": scope.module.written_name,
        "%fileName": os.path.basename(place.path),
        "%lineNumber": str(place.line),
        "%definitionId": owner.name if owner else unit,
    }
    if node.text in ("%testcaseId", "__TESTCASE__"):
        return build.primitive(node, t.CHARSTRING, "self.testcase_name")
    if node.text not in values:
        raise Refusal(node, f"there is no macro {node.text}")
    value = values[node.text]
    return build.constant(node, value, t.INTEGER if isinstance(value, int) else t.CHARSTRING)


def _object_identifier(scope: Scope, node: s.ObjectIdentifier) -> c.Expression:
    arcs: list[c.Expression] = []
    for part in node.parts:
        name = part.value.text if isinstance(part.value, s.Name) else ""
        known = [each.constant for each in arcs]
        if part.number:
            arcs.append(_arc(scope, part.number))
        elif name == "identified_organization" and known in ([0], [1]):
            arcs.append(build.constant(part, 4 - known[0], t.INTEGER))
        elif name in _OBJECT_IDENTIFIER_ARCS and len(arcs) < 2:
            arcs.append(build.constant(part, _OBJECT_IDENTIFIER_ARCS[name], t.INTEGER))
        elif known == [0, 0] and name in _SERIES and not names.find(scope, part.value):
            scope.require_titan(Difference.OBJID_FROM_VARIABLE, part, f"{name} is not defined")
            arcs.append(build.constant(part, _SERIES[name], t.INTEGER))
        elif isinstance(start := check(scope, part.value).constant, tuple) and not arcs:
            arcs += [build.constant(part, each, t.INTEGER) for each in start]
        else:
            arcs.append(_arc(scope, part.value))
    if any(each.constant is c.UNKNOWN for each in arcs):
        return build.primitive(node, t.BASIC["objid"], "titan_objid", *arcs)
    return build.constant(node, tuple(each.constant for each in arcs), t.BASIC["objid"])


def _arc(scope: Scope, node: s.Node) -> c.Expression:
    found = coercion.value(scope, node, t.INTEGER, "a part of an objid")
    if found.constant is c.UNKNOWN:
        message = f"a part of an objid must be known before the run, but {scope.text(node)} is not"
        scope.require_titan(Difference.OBJID_FROM_VARIABLE, node, message)
    return found
