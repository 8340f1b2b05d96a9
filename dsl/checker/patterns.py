"""Character patterns and the references inside them (annex B.1.5)."""

from itertools import groupby

from pyttcn.dsl import checked as c
from pyttcn.dsl import patterns
from pyttcn.dsl import syntax as s
from pyttcn.dsl import types as t
from pyttcn.dsl.checker import build, coercion, expressions, type_references
from pyttcn.dsl.checker.scope import Refusal, Scope
from pyttcn.dsl.syntax.literals import verbatim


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


def _joined(at: s.Node | c.Expression, parts: list[c.Expression]) -> c.Expression:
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


def _with_references(scope: Scope, at: s.Node | c.Expression, text: str) -> list[c.Expression]:
    parts: list[c.Expression] = []
    done = 0
    for reference in patterns.references(text):
        first, *fields = (s.Name(at.start, at.end, each) for each in reference.name.split("."))
        node: s.Node = s.Word(at.start, at.end, first.text) if first.text in t.BASIC else first
        for name in fields:
            node = s.Field(at.start, at.end, node, name)
        parts.append(build.constant(at, text[done : reference.start], t.CHARSTRING))
        parts.append(_inserted(scope, node, reference.kind))
        done = reference.end
    return [*parts, build.constant(at, text[done:], t.CHARSTRING)]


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
