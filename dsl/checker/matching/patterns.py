"""Character patterns and the references inside them (annex B.1.5)."""

import re
from itertools import groupby

from pyttcn.dsl import patterns
from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Span
from pyttcn.dsl.checker.types import coercion, type_references
from pyttcn.dsl.checker.values import expressions
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.syntax.literals import verbatim
from pyttcn.dsl.text.limits import DEEPEST_NESTING, MOST_DIGITS, TOO_DEEP


def check(scope: Scope, node: s.Pattern, hint: t.Type | None) -> c.Expression:
    if hint and hint.kind not in (*t.TEXTS, *t.CHOICES, "any"):
        raise Refusal(node, f"a pattern matches character strings, but {hint} is expected here")
    parts = _parts(scope, node)
    text = _joined(node, parts)
    is_universal = any(each.type.kind == t.UNIVERSAL.kind for each in parts)
    of = (
        hint.root
        if hint and hint.kind in t.TEXTS
        else t.UNIVERSAL
        if is_universal
        else t.CHARSTRING
    )
    if text.constant is not c.UNKNOWN and of is t.CHARSTRING and not text.constant.isascii():
        raise Refusal(node, "a pattern for a charstring can hold only ASCII characters")
    return build.mechanism(node, of, "Pattern", text, node.no_case)


def text_of(scope: Scope, found: c.Expression) -> c.Expression:
    """The pattern that a string or a pattern template spells, as `regexp` takes it."""
    if isinstance(found.constant, str):
        return _joined(found, _with_references(scope, found, found.constant))
    return build.primitive(found, t.UNIVERSAL, "pattern_source", found)


def _joined(at: Span, parts: list[c.Expression]) -> c.Expression:
    if any(each.constant is c.UNKNOWN for each in parts):
        return build.primitive(at, t.UNIVERSAL, "joined", *parts)
    text = "".join(each.constant for each in parts)
    try:
        patterns.parse(text)
    except patterns.PatternError as error:
        raise Refusal(at, str(error)) from None
    return build.constant(at, text, t.UNIVERSAL)


def _parts(scope: Scope, node: s.Pattern) -> list[c.Expression]:
    """Neighbouring literals are joined first, so a reference may run from one into the next."""
    source, parts = scope.module.source.text, []
    for is_literal, run in groupby(node.parts, lambda each: source[each.start] == '"'):
        if is_literal:
            text = "".join(verbatim(source[each.start : each.end]) for each in run)
            parts += _with_references(scope, node, text)
        else:
            parts += [_inserted(scope, each, "pattern") for each in run]
    return parts


def _with_references(scope: Scope, at: Span, text: str) -> list[c.Expression]:
    parts: list[c.Expression] = []
    done = 0
    for reference in patterns.references(text):
        parts.append(build.constant(at, text[done : reference.start], t.CHARSTRING))
        parts.append(_inserted(scope, _as_syntax(at, reference.name), reference.kind))
        done = reference.end
    return [*parts, build.constant(at, text[done:], t.CHARSTRING)]


def _as_syntax(at: Span, reference: str) -> s.Node:
    """`a.b[0][i]`. Each node takes the place of the whole pattern."""
    span = at.start, at.end
    if reference in t.BASIC:
        return s.Word(*span, reference)
    (_, first), *steps = re.findall(r"([.\[]?)(\w+)", reference)
    if len(steps) > DEEPEST_NESTING:
        raise Refusal(at, f"a reference in this pattern is {TOO_DEEP}")
    node: s.Node = s.Word(*span, first) if first in t.BASIC else s.Name(*span, first)
    for mark, word in steps:
        if mark == ".":
            node = s.Field(*span, node, s.Name(*span, word))
        elif word.isdigit() and len(word) <= MOST_DIGITS:
            node = s.Index(*span, node, s.Literal(*span, "integer", int(word)))
        else:
            node = s.Index(*span, node, s.Name(*span, word))
    return node


def _inserted(scope: Scope, node: s.Node, kind: str) -> c.Expression:
    named = type_references.find_type(scope, node) if kind == "set" else None
    found = c.TypeOf(node.start, node.end, named) if named else expressions.check(scope, node)
    if found.type.kind not in t.TEXTS:
        raise Refusal(node, f"a pattern can refer only to character strings, not to {found.type}")
    of = found.type.root
    if kind == "set":
        return build.primitive(node, of, "character_class", found, found.type)
    if kind == "literal":
        coercion.require_value(scope, found)
        return build.primitive(node, of, "pattern_text", found, of)
    if isinstance(found.constant, str):
        return found
    return build.primitive(node, of, "pattern_source", found)
