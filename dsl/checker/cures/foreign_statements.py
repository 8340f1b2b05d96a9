"""Statements of C that the grammar takes for two of TTCN-3's, since semicolons may be left out."""

import re

from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.types import type_references
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.fixes import declaring, stepping

_REFERENCE = r"(?P<target>[A-Za-z]\w*(?:\.\w+|\[[^]\n]*\])*)"
_SIGN = r"(?P<sign>\+\+|--)"
_AFTER = re.compile(rf"{_REFERENCE}[ \t]*{_SIGN}")
_BEFORE = re.compile(rf"{_SIGN}[ \t]*{_REFERENCE}")


def explain(scope: Scope, refused: s.Node, following: s.Node | None) -> int:
    """Report a refused statement if it is of this kind. Returns how many statements that covers."""
    if not isinstance(refused, s.Action):
        return 0
    text = scope.module.source.text
    if found := _AFTER.match(text, refused.start) or _BEFORE.match(text, refused.start):
        cure = stepping(*found.span(), found["target"], found["sign"][0])
        scope.report(s.Node(*found.span()), f"TTCN-3 has no '{found['sign']}'", lambda: cure)
        return 2 if following and following.start < found.end() else 1
    if isinstance(following, s.Action) and _declares(scope, refused, following):
        return 2
    return 0


def _declares(scope: Scope, first: s.Action, second: s.Action) -> bool:
    """`Type name := value`. The variable is declared all the same, so its uses give no errors."""
    of, name = first.target, second.target
    while isinstance(name, s.Index):
        name = name.base
    gap = scope.module.source.text[of.end : name.start]
    if first.value or gap.strip(" \t") or not isinstance(name, s.Name):
        return False
    if scope.find_local(name.text) or not _may_be_type(scope, of):
        return False
    at = s.Node(of.start, name.end)
    scope.report(at, f"this declares the variable {name.text}", lambda: declaring(of.start))
    is_array = name is not second.target
    sizes = [second.target.index] if isinstance(second.target, s.Index) else []
    declarator = d.Declarator(
        name.start, second.end, name, sizes, None if is_array else second.value
    )
    with scope.recovering():
        definitions.local(
            scope, d.Variables(of.start, second.end, "var", of, [], None, [declarator])
        )
    return True


def _may_be_type(scope: Scope, node: s.Node) -> bool:
    if isinstance(node, s.Word):
        return node.text in t.BASIC
    if isinstance(node, s.Name):
        return (symbol := scope.find_local(node.text)) is None or symbol.kind == "type"
    try:
        return type_references.find_type(scope, node) is not None
    except Refusal:
        return False
