"""What turns a value into one of the type that its place asks for."""

import re
from itertools import pairwise

from pyttcn.dsl.checker.cures import spelling
from pyttcn.dsl.checker.resolution import definitions, names
from pyttcn.dsl.checker.resolution.scope import Scope, Span
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.fixes import Cure, Fix, Replacement, replacing

_QUOTED_NUMBER = {"integer": r'"(0|[1-9][0-9]*)"', "float": r'"(0|[1-9][0-9]*)\.[0-9]+"'}
_PREDEFINED = {
    ("integer", "charstring"): "int2str",
    ("float", "charstring"): "float2str",
    ("bitstring", "charstring"): "bit2str",
    ("hexstring", "charstring"): "hex2str",
    ("octetstring", "charstring"): "oct2str",
    ("boolean", "charstring"): "log2str",
    ("enumerated", "charstring"): "log2str",
    ("verdicttype", "charstring"): "log2str",
    ("charstring", "integer"): "str2int",
    ("charstring", "float"): "str2float",
    ("charstring", "octetstring"): "char2oct",
    ("integer", "float"): "int2float",
    ("float", "integer"): "float2int",
    ("enumerated", "integer"): "enum2int",
}


def cure(scope: Scope, found: c.Expression, target: t.Type, *, matches: bool) -> Cure | None:
    """`matches` says that the place takes a template that matches many values."""
    if found.is_template:
        return None
    while target.shape.default_alternative:
        target = target.fields[target.shape.default_alternative].type
    kinds = found.type.kind.removeprefix("universal "), target.kind.removeprefix("universal ")
    if kinds == ("integer", "float") and scope.text(found).lstrip("-").isdigit():
        number = f"{scope.text(found)}.0"
        return Cure(f"write {number}", (replacing(found.start, found.end, number),))
    if kinds[0] == "charstring" and kinds[1] in t.NUMBERS and scope.text(found).startswith('"'):
        unquoted = replacing(found.start, found.end, scope.text(found).strip('"'))
        is_number = re.fullmatch(_QUOTED_NUMBER[kinds[1]], scope.text(found))
        return Cure("leave out the quotes", (unquoted,)) if is_number else None
    if function := _PREDEFINED.get(kinds):
        return Cure(f"convert it with {function}(...)", (_wrapping(found, function),))
    if kinds[0] != "charstring":
        return None
    if target.kind == "enumerated":
        is_quoted = isinstance(found.constant, str) and scope.text(found).startswith('"')
        labels = spelling.similar_labels(found.constant, target) if is_quoted else []
        return spelling.did_you_mean(found, labels) or spelling.all_labels(target)
    readers = [e for e in names.visible(scope).values() if _reads_text(e, target)]
    readers = [each for each in readers if matches or not each.is_template]
    readers.sort(key=lambda each: (not each.is_template, len(each.name)))
    if not readers:
        return None
    words = f"wrap the text in {readers[0].name}(...)"
    exact = [each for each in readers if not each.is_template]
    if readers[0].is_template and exact:
        words += f", or in {exact[0].name}(...) for an exact value"
    return Cure(words, tuple(_wrapping(found, each.name) for each in readers))


def _reads_text(symbol: Symbol, target: t.Type) -> bool:
    """Whether it is a library's function that makes this type from a text, and does no more."""
    node = symbol.node
    if not (symbol.module.is_library and isinstance(node, d.Routine)):
        return False
    if "@deterministic" not in node.modifiers or len(node.parameters) != 1:
        return False
    definitions.declare(symbol)
    return symbol.type.shape is target.shape and symbol.parameters[0].type.kind in t.TEXTS


def _wrapping(at: Span, function: str) -> Fix:
    edits = Replacement(at.start, at.start, f"{function}("), Replacement(at.end, at.end, ")")
    return Fix(f"Wrap in {function}(...)", edits)


def joining(scope: Scope, first: s.Node) -> Cure:
    """For a sum of strings or lists, of which this is the first."""
    owner = scope.routine or scope.owner
    sums = (e for e in (owner.node.walk() if owner else ()) if isinstance(e, s.Binary))
    chains = (e.operands() for e in sums if e.operator == "+" and e.start <= first.start)
    operands = next((each for each in chains if each[0] is first), [])
    text, edits = scope.module.source.text, []
    for left, right in pairwise(operands):
        # With a comment in between, the sign may be in that.
        if text[left.end : right.start].strip("() \t\n") == "+":
            at = text.index("+", left.end)
            edits.append(Replacement(at, at + 1, "&"))
    return Cure("strings and lists are joined with &", (Fix("Change + to &", tuple(edits)),))
