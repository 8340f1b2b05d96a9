"""Every name in a file, with what it stands for.

The checker gives up on a statement at its first error, and never sees a body that does not parse.
There a name is looked up by its spelling, which is quick, unless its context may matter.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from pyttcn.dsl.checker.resolution.imports import imported
from pyttcn.dsl.checker.resolution.scope import Scope, Span
from pyttcn.dsl.editing.completion.proposals import module_at
from pyttcn.dsl.editing.incremental.analysis import Analysis
from pyttcn.dsl.editing.incremental.error_recovery import without_unclosed
from pyttcn.dsl.highlighting.keywords import keywords, words_of
from pyttcn.dsl.parser.tokens import Tokens, tokenize
from pyttcn.dsl.semantics.symbols import Module, Symbol, Target
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax.nodes import Call, Field, Name
from pyttcn.dsl.text.source import Source

_IN_PATTERN = re.compile(r"(?<=[{.\[\\])[A-Za-z]\w*(?=[}.\[\]])")
_PATTERN_REFERENCE = re.compile(r"\\[^N]|\[[^\]]*\]|(?<!\\q)\{\\?([A-Za-z]\w*)[}.\[]")


class Names(NamedTuple):
    resolved: dict[int, tuple[Name, Target]]
    """By offset, in the order of the text."""
    unresolved: list[Name]


_known: WeakKeyDictionary[Analysis, tuple[Source, Names]] = WeakKeyDictionary()


def names_in(analysis: Analysis) -> Names:
    if analysis not in _known or _known[analysis][0] is not analysis.source:
        _known[analysis] = analysis.source, _find(analysis)
    return _known[analysis][1]


def checked_names(analysis: Analysis, word: str = "") -> Iterator[tuple[Name, Target]]:
    """Those that the checker resolved: all of them, or those with one spelling."""
    text = analysis.source.text
    for module in analysis.modules:
        own: tuple[Name, Target] = module.syntax.name, module
        for name, target in [own, *_parameters(module), *module.uses]:
            if word and name.text != word:
                continue
            spelled = text[name.start : name.end]
            if name.text and spelled == name.text:
                yield name, target
            elif spelled.startswith("pattern"):
                # Each name in a pattern has the place of the whole pattern.
                for each in _IN_PATTERN.finditer(text, name.start, name.end):
                    if each[0] == name.text:
                        yield Name(each.start(), each.end(), each[0]), target


def _parameters(module: Module) -> Iterator[tuple[Name, Target]]:
    """The checker notes only those that a body can use. A signature's are fields of its type."""
    for symbol in module.symbols.values():
        if isinstance(symbol.node, d.Routine) and symbol.node.body is None:
            yield from ((each.name_node, each) for each in symbol.parameters)
            if symbol.kind == "signature":
                names = (
                    e.name for e in symbol.node.parameters if e.name.text in symbol.type.fields
                )
                yield from ((each, (symbol.type, each.text)) for each in names)


def formals(analysis: Analysis, call: Call) -> list[d.Parameter]:
    """They come from the text, so the callee need not have been checked."""
    name = call.callee.name if isinstance(call.callee, Field) else call.callee
    found = names_in(analysis).resolved.get(name.start) if isinstance(name, Name) else None
    node = found[1].node if found and isinstance(found[1], Symbol) else None
    return node.parameters if isinstance(node, d.Routine | d.TemplateDefinition) else []


def extent(symbol: Symbol) -> Span:
    """The text that defines it. One `const` may define several."""
    declarators = symbol.node.declarators if isinstance(symbol.node, d.Variables) else []
    return next((e for e in declarators if e.name is symbol.name_node), symbol.node)


def _find(analysis: Analysis) -> Names:
    resolved = {name.start: (name, target) for name, target in checked_names(analysis)}
    tokens = _tokens(analysis.source, set(resolved))
    modules, unresolved = analysis.modules, []
    lookups = {each: _Lookup(each) for each in modules}
    for name, role in _names_among(tokens):
        if name.start in resolved or (module := module_at(modules, name.start)) is None:
            continue
        if target := lookups[module].find(name, role):
            resolved[name.start] = name, target
        else:
            unresolved.append(name)
    return Names(dict(sorted(resolved.items())), unresolved)


def _tokens(source: Source, known: set[int]) -> Tokens:
    """Cut as the parser did: with Titan's strings or the standard's, and past an open one."""
    tokens = tokenize(without_unclosed(source)[0])
    if '\\"' not in source.text:
        return tokens
    standard = tokenize(source.text, backslash_escapes=False)
    return max(tokens, standard, key=lambda each: len(known.intersection(each.starts)))


def _names_among(tokens: Tokens) -> Iterator[tuple[Name, str]]:
    """Each with its role: "plain", "declared", or "unknown" if it may be a field or a port."""
    kinds, types = tokens.kinds, {"WORD", *words_of("TYPE_WORD")}
    unreserved, in_attributes = keywords().unreserved, False
    for at, kind in enumerate(kinds):
        in_attributes = kind == "with" or (in_attributes and kind != "}")
        before, start = kinds[at - 1], tokens.starts[at]
        if kind == "STRING_TEXT" and before == "pattern":
            for each in _PATTERN_REFERENCE.finditer(tokens.texts[at]):
                if each[1]:
                    yield Name(start + each.start(1), start + each.end(1), each[1]), "plain"
        if kind != "WORD" and not (kind in unreserved and _is_operand(before, kinds[at + 1])):
            continue
        # Groups and labels have names of their own.
        if before in ("group", "label", "goto"):
            continue
        after = kinds[at + 1]
        may_be_field = before == "." or (before in ("{", ",", "(") and after == ":=")
        may_be_path = before in ("{", ",") and after == "." and _is_assigned_path(kinds, at)
        if in_attributes or may_be_field or may_be_path or (before == ":" and after != "("):
            role = "unknown"
        else:
            role = "declared" if before in types and after != "(" else "plain"
        yield Name(start, tokens.ends[at], tokens.texts[at]), role


def _is_operand(before: str, after: str) -> bool:
    """For a word such as `after`, which is a keyword only where no name could stand."""
    return before in ("(", ",", ":=", ".") or not (after[0].isalpha() or after in ("(", "{"))


def _is_assigned_path(kinds: list[str], at: int) -> bool:
    while kinds[at + 1] == "." and at + 3 < len(kinds):
        at += 2
    return kinds[at + 1] in (":=", "[")


class _Lookup:
    """Finds names by their spelling. They must come in the order of the text."""

    def __init__(self, module: Module) -> None:
        self._module = module
        self._definitions = sorted(module.symbols.values(), key=lambda each: each.node.start)
        self._starts = [each.node.start for each in self._definitions]
        self._locals: dict[tuple[Symbol | None, str], list[Symbol | None]] = {}
        """By the definition that they are in. None is one that the checker did not get to."""
        declared = {e for _, e in module.uses if isinstance(e, Symbol) and e.storage == "local"}
        for each in declared:
            if each.module is module:
                key = self._around(each.name_node), each.name
                self._locals.setdefault(key, []).append(each)

    def _around(self, name: Name) -> Symbol | None:
        at = bisect_right(self._starts, name.start) - 1
        found = self._definitions[at] if at >= 0 else None
        return found if found and name.start < found.node.end else None

    def find(self, name: Name, role: str) -> Target | None:
        owner = self._around(name)
        if role == "declared":
            self._locals.setdefault((owner, name.text), []).append(None)
        if role != "plain":
            return None
        if local := self._locals.get((owner, name.text)):
            only = None if local[1:] else local[0]
            return only if only and only.name_node.start < name.start else None
        scope = Scope(self._module)
        scope.component = owner.runs_on if owner else None
        if symbol := scope.find_local(name.text):
            return symbol
        found = imported(self._module).get(name.text, [])
        return found[0] if len(found) == 1 else self._module.prefixes.get(name.text)
