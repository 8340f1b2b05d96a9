"""select and select union (clause 19.3), as chains of ifs."""

from typing import NamedTuple

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.behaviour import chains, statements
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.types import coercion, subtypes, type_references
from pyttcn.dsl.checker.values import expressions, operators
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s


class _Earlier(NamedTuple):
    """The cases so far. There may be thousands, so plain values are looked up."""

    plain: set[object]
    others: list[c.Expression]


def check(scope: Scope, node: s.Select) -> c.Statement:
    found = coercion.or_omit(expressions.check(scope, node.subject))
    if not node.on_union:
        coercion.require_value(scope, found)
        found = build.primitive(found, found.type, "complete", found, found.type)
    elif found.type.kind in t.CHOICES:
        found = build.primitive(found, found.type, "chosen", found)
    else:
        raise Refusal(found, f"select union needs a union, but {scope.text(found)} is {found.type}")
    subject = statements.temporary(scope, found, found.type)
    earlier = _Earlier(set(), [])
    cases: list[tuple[list[c.Expression], c.Block]] = []
    for case in node.cases:
        if cases and not cases[-1][0] and scope.module.strict:
            scope.report(case, "nothing can follow case else")
        tests: list[c.Expression] = []
        for each in case.templates:
            tests.append(build.constant(each, False, t.BOOLEAN))
            with scope.recovering():
                test = _alternative if node.on_union else _template
                tests[-1] = test(scope, each, build.read(each, subject), earlier)
        cases.append((tests, statements.block(scope, case.body)))
    arms, otherwise = [], None
    for tests, body in cases:
        if not tests:
            otherwise = body
            break
        either = build.primitive(tests[0], t.BOOLEAN, "or", *tests) if tests[1:] else tests[0]
        arms.append(chains.Arm(body, either, body))
    chain = chains.of_arms(scope, node, arms, otherwise)
    return build.block(node, c.Declare(node.start, node.end, subject, found), chain)


def _template(scope: Scope, node: s.Node, subject: c.Expression, earlier: _Earlier) -> c.Expression:
    template = coercion.or_omit(expressions.check(scope, node, subject.type))
    subject, template, of = operators.unified(scope, subject, template, "the case")
    if (value := template.constant) is not c.UNKNOWN:
        is_plain = isinstance(value, int | str | bytes)
        if (
            value in earlier.plain
            if is_plain
            else any(subtypes.matches(e, value) for e in earlier.others)
        ):
            scope.require_titan(
                Difference.REPEATED_CASE, node, f"an earlier case already takes {scope.text(node)}"
            )
        if is_plain:
            earlier.plain.add(value)
        else:
            earlier.others.append(template)
    return build.primitive(node, t.BOOLEAN, "matches", subject, template, of)


def _alternative(
    scope: Scope, node: s.Node, subject: c.Expression, earlier: _Earlier
) -> c.Expression:
    written = node.name if isinstance(node, s.Field) else node
    if not isinstance(written, s.Name | s.Word):
        raise Refusal(node, f"expected the name of an alternative, but found {scope.text(node)}")
    name = s.Name(written.start, written.end, written.text)
    type_references.member_of(scope, subject.type, name)
    if name.text in earlier.plain:
        raise Refusal(node, f"an earlier case already takes {name.text}")
    earlier.plain.add(name.text)
    wanted = build.constant(node, name.text, t.CHARSTRING)
    return build.primitive(node, t.BOOLEAN, "==", coercion.retyped(subject, t.CHARSTRING), wanted)
