"""The signature of the call that is being typed. It runs at every key, so it reads only tokens."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pyttcn.dsl.checker.resolution import names
from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.editing import descriptions, predefined_functions
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.dsl.semantics.symbols import ROUTINES, Symbol

PREDEFINED = {
    name: words
    for group in predefined_functions.DESCRIPTIONS.values()
    for name, words in group.items()
}


class Signature(NamedTuple):
    before: str
    active: str
    """The parameter whose argument is being typed."""
    after: str


class _OpenCall(NamedTuple):
    module: str
    name: str
    position: int
    argument_name: str


def predefined_heading(name: str) -> str:
    result, parameters = predefined_functions.signature(name)
    return f"function {name}({', '.join(parameters)})" + f" return {result}" * bool(result)


def signature_at(scope: Scope, before: str, mask: Callable[[str], str]) -> Signature | None:
    """`before` is the text up to the cursor."""
    for call in _open_calls(before):
        callee = _callee(scope, call)
        if callee and callee.kind in (*ROUTINES, "template"):
            return _split(mask(descriptions.heading(callee)), call)
        if not callee and not call.module and call.name in PREDEFINED:
            return _split(predefined_heading(call.name), call)
    return None


def _callee(scope: Scope, call: _OpenCall) -> Symbol | None:
    if call.module and call.module not in scope.module.prefixes:
        return None
    module = scope.module.prefixes.get(call.module)
    return (module and module.symbols.get(call.name)) or names.visible(scope).get(call.name)


def _open_calls(text: str) -> Iterator[_OpenCall]:
    """From the inside out."""
    kinds, texts, _, _ = tokenize(text)
    depth, commas, first = 0, 0, None
    for at in reversed(range(len(kinds) - 1)):
        kind = kinds[at]
        depth += (kind in (")", "}", "]")) - (kind in ("(", "{", "["))
        if depth == 0 and kind == ",":
            commas, first = commas + 1, first or at + 1
        elif depth < 0:
            first = first or at + 1
            # The heading of a definition is no call.
            if kind == "(" and at and (at < 2 or kinds[at - 2] not in ROUTINES):
                module = texts[at - 3] if at > 2 and kinds[at - 2] == "." else ""
                is_named = kinds[first + 1 : first + 2] == [":="]
                yield _OpenCall(module, texts[at - 1], commas, texts[first] if is_named else "")
            depth, commas, first = 0, 0, None


def _split(heading: str, call: _OpenCall) -> Signature:
    spans = list(_parameters(heading, call.name))
    if call.argument_name:
        declares = re.compile(rf"\s{re.escape(call.argument_name)}\s*(?:$|:=|[\[\]])")
        spans = [each for each in spans if declares.search(heading[slice(*each)])]
    else:
        spans = spans[call.position :]
    start, end = spans[0] if spans else (0, 0)
    return Signature(heading[:start], heading[start:end], heading[end:])


def _parameters(heading: str, name: str) -> Iterator[tuple[int, int]]:
    kinds, texts, starts, ends = tokenize(heading)
    openings = (at for at, kind in enumerate(kinds) if kind == "(" and texts[at - 1] == name)
    first, depth = next(openings, len(kinds)) + 1, 0
    for at in range(first, len(kinds)):
        depth += (kinds[at] in ("(", "{", "[")) - (kinds[at] in (")", "}", "]"))
        if at > first and (depth < 0 or (depth == 0 and kinds[at] == ",")):
            yield starts[first], ends[at - 1]
            first = at + 1
        if depth < 0:
            return
