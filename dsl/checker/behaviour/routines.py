"""The bodies of functions, altsteps and test cases (clause 16)."""

import re

from pyttcn.dsl.checker import attributes, build
from pyttcn.dsl.checker.behaviour import alternatives, statements
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, titan_accepts
from pyttcn.dsl.checker.rules import determinism, editions, flow
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.parser.parsing import parse_expression
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.source import Source


def _find_misspelt_names(scope: Scope, body: d.RoutineBody) -> None:
    """The component type is in a missing module, so any other error may be for the lack of it."""
    module = scope.module
    with scope.recovering():
        statements.block(scope, body)
    first, last = module.source.place(body.start), module.source.place(body.end)
    module.diagnostics[:] = [
        each
        for each in module.diagnostics
        if not first <= each.place < last or " is not defined; " in each.message
    ]


def define(scope: Scope, symbol: Symbol, node: d.Routine) -> None:
    body = node.body
    if node.external and node.kind != "function":
        raise Refusal(node.name, "only a function can be external")
    if (body is None) != (node.external or node.kind == "signature"):
        raise Refusal(node.name, f"{symbol} {'has no' if body else 'needs a'} body")
    if body is None or "faulty" in symbol.modifiers:
        if body and scope.module.lost_an_import:
            _find_misspelt_names(scope, body)
        return
    if "port" in symbol.modifiers:
        raise scope.not_supported(node.name, f"the port clause of {symbol}")
    if node.interleaved and node.kind != "altstep":
        raise Refusal(node.name, "only an altstep can be interleaved")
    refusals = scope.module.refusals
    if node.kind == "altstep":
        kind = "interleaved altstep" if node.interleaved else "altstep"
        symbol.body = build.block(body, alternatives.alt(scope, body, kind, True))
    elif body.alternatives:
        raise Refusal(
            body.alternatives[0], "an alternative stands inside alt { ... } or an altstep"
        )
    else:
        symbol.body = statements.block(scope, body)
    if refusals == scope.module.refusals:
        flow.check(scope, symbol)
    if "@deterministic" in symbol.modifiers:
        determinism.require(scope, symbol.body, f"{symbol}, which is @deterministic,")
    if node.kind == "testcase":
        _select(symbol)


def check_default(scope: Scope, formal: Symbol) -> None:
    if formal.value and formal.enclosing and formal.enclosing.kind == "altstep":
        determinism.require(scope, formal.value, "a default of an altstep's parameter")
    if formal.value and editions.is_before(scope.module, 2017):
        for each in formal.value.walk():
            if isinstance(each, c.Read) and each.symbol.storage == "component":
                raise Refusal(
                    each, f"before TTCN-3:2017, a default cannot use {each.symbol}", titan_accepts
                )


def _select(symbol: Symbol) -> None:
    """`with { extension "select EXPRESSION" }` on the test case and on the groups around it."""
    scope = Scope(symbol.module)
    tests, texts = [], []
    for attribute in attributes.applying(symbol, "extension"):
        if found := re.match(r"\s*select\b", attribute.text):
            with scope.recovering():
                tests.append(_selection(scope, attribute, found.end()))
                texts.append(" ".join(attribute.text[found.end() :].split()))
    if tests:
        symbol.selection = build.listed(tests[0], tests)
        symbol.selection_texts = tuple(texts)


def _selection(scope: Scope, attribute: d.Attribute, skipped: int) -> c.Expression:
    source = scope.module.source
    quoted = attribute.text.replace('"', '""')
    start = (
        max(attribute.start, source.text.rfind(quoted, attribute.start, attribute.end)) + skipped
    )
    # Padded, so that every offset is the file's own. A doubled quote becomes a quote and a space.
    text = re.sub(r'""(.*?)""', r' "\1" ', quoted[skipped:])
    try:
        node: s.Node = parse_expression(Source(source.path, " " * start + text))
    except SourceError as error:
        problem = error.diagnostics[0].message.replace("the end of the file", "the end")
        raise Refusal(attribute, f"in the selection expression: {problem}") from None
    return coercion.value(scope, node, t.BOOLEAN, "the selection")
