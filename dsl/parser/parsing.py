"""Parses a file. A syntax error costs only the definition that it is in."""

from collections.abc import Callable
from functools import cache
from itertools import chain, takewhile
from typing import Any, NamedTuple

from pyttcn.dsl.grammar import loading
from pyttcn.dsl.parser.builder import Builder
from pyttcn.dsl.parser.classes import class_at
from pyttcn.dsl.parser.dialect import non_standard_syntax
from pyttcn.dsl.parser.short_cuts import SHORT_CUTS
from pyttcn.dsl.parser.syntax_errors import syntax_error
from pyttcn.dsl.parser.tokens import END, EXCESS, STRAY, TOP_LEVEL_WORDS, Tokens, tokenize
from pyttcn.dsl.parser.unclosed_blocks import unclosed_block
from pyttcn.dsl.syntax.definitions import Broken, Class, InferredType, Module, Variables
from pyttcn.dsl.syntax.nodes import Name, Node
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError, capped
from pyttcn.dsl.text.limits import MOST_ERRORS, MOST_TOKENS, TOO_DEEP
from pyttcn.dsl.text.source import Source, script_module_name

_Rule = Callable[[int], tuple[Any, int] | None]
_REMEMBERED = ("Operation", "DecodedMatch", "DynamicMatch", "ObjectIdentifier")
"""Backtracking may read these twice, so nesting them would take exponential time."""


class SourceFile(NamedTuple):
    source: Source
    modules: list[Module]
    diagnostics: list[Diagnostic]
    backslash_escapes: bool = True
    """False if the strings were read by the standard's rule, after Titan's had failed."""


class Entry(NamedTuple):
    """A definition, a statement or an expression, with its attributes but with no semicolon."""

    node: Node
    start: int
    end: int
    has_semicolon: bool


class IncompleteError(SourceError):
    """The text ends too early: more of it may mend the error."""


def parse(
    source: Source,
    *,
    strict: bool = False,
    skips_classes: bool = False,
    abridged: str | None = None,
) -> SourceFile:
    """`abridged` is the source's text with blanks in the place of what need not be read."""
    tokens = tokenize(abridged or source.text, backslash_escapes=not strict)
    if len(tokens.kinds) > MOST_TOKENS + 1:
        return SourceFile(source, [], [syntax_error(source, tokens, 0, MOST_TOKENS, ())])
    parsed = _Parser(source, tokens, strict, skips_classes).file()
    if parsed.diagnostics and not strict and '\\"' in source.text:
        # By the standard "\" is a whole string; for Titan it has only begun.
        standard = _Parser(source, tokenize(source.text, backslash_escapes=False), strict).file()
        if not standard.diagnostics:
            return standard._replace(backslash_escapes=False)
    return parsed


def concrete_tree(tokens: Tokens, builder: object) -> Any:
    """What another builder, with a method for each rule, makes of a file that has no error."""

    def wrap(name: str, rule: _Rule) -> _Rule:
        return cache(rule) if name in _REMEMBERED else rule

    rules = loading.compiled()["rules"](*tokens, builder, lambda *_: False, wrap)
    return rules["SourceFile"](0)[0]


def parse_expression(source: Source) -> Node:
    """Parse a text that is one expression or template, or raise `SourceError`."""
    return _Parser(source, tokenize(source.text), strict=False).expression()


def parse_entries(source: Source, start: int = 0) -> list[Entry]:
    """Parse what was typed at a prompt, from an offset on, or raise `SourceError`."""
    tokens = tokenize(" " * start + source.text[start:])
    blanks = untyped_declarations(tokens)
    for at in reversed(blanks):
        # An empty name takes the place of the type, so the grammar stays that of a file.
        for column, item in zip(tokens, ("WORD", "", *[tokens.starts[at]] * 2), strict=True):
            column.insert(at, item)  # type: ignore[attr-defined]
    entries = _Parser(source, tokens, strict=False).entries()
    for node in (each for entry in entries if blanks for each in entry.node.walk()):
        if isinstance(node, Variables) and isinstance(node.type, Name) and not node.type.text:
            node.type = InferredType(node.type.start, node.type.end, None, False)
    return entries


def untyped_declarations(tokens: Tokens) -> list[int]:
    """The index of the name in each `var d :=`, `var template d :=` and `const d :=`."""
    kinds = tokens.kinds
    return [
        at
        for at in range(1, len(kinds) - 1)
        if kinds[at : at + 2] == ["WORD", ":="]
        and (kinds[at - 1] in ("var", "const") or kinds[max(at - 2, 0) : at] == ["var", "template"])
    ]


class _Parser:
    def __init__(
        self, source: Source, tokens: Tokens, strict: bool, skips_classes: bool = False
    ) -> None:
        self._skips_classes = skips_classes
        self._source = source
        self._tokens = tokens
        self._strict = strict
        self._builder = Builder(source, strict=strict)
        self._errors: list[Diagnostic] = []
        self._furthest = -1
        self._expected: tuple[str, ...] = ()
        self._remembered: dict[tuple[str, int], tuple[Any, int] | None] = {}
        self._braces = 0, 0
        """A token's index, and how many braces are open before it."""
        self._rules: dict[str, _Rule] = loading.compiled()["rules"](
            *tokens, self._builder, self._missed, self._wrap
        )

    def _missed(self, at: int, expected: tuple[str, ...], is_rule: bool = False) -> bool:
        if at > self._furthest or (at == self._furthest and is_rule):
            # A rule that failed at its first token speaks for its parts.
            self._furthest, self._expected = at, expected
        elif at == self._furthest:
            self._expected += expected
        return False

    def _error(self, first: int) -> Diagnostic:
        return syntax_error(self._source, self._tokens, first, self._furthest, self._expected)

    def _error_in_file(self, first: int) -> Diagnostic:
        if unclosed := unclosed_block(self._source, self._tokens, first, self._furthest):
            # The definitions that the block seemed to hold are read again.
            error, self._furthest = unclosed
            return error
        return self._error(first)

    def expression(self) -> Node:
        try:
            found = self._rules["Expression"](0)
        except RecursionError:
            raise SourceError(self._too_deep(0)) from None
        if found is None or self._tokens.kinds[found[1]] != END:
            self._missed(found[1] if found else 0, () if found else ("Expression",), True)
            raise SourceError(self._error(0))
        if self._builder.errors:
            raise SourceError(*self._builder.errors.values())
        node: Node = found[0]
        return node

    def entries(self) -> list[Entry]:
        kinds, found, at = self._tokens.kinds, [], 0
        while kinds[at] != END:
            if kinds[at] == ";":
                at += 1
                continue
            try:
                node, following = self._entry(at)
            except RecursionError:
                raise SourceError(self._too_deep(at)) from None
            while kinds[following - 1] == ";":
                following -= 1
            found.append(Entry(node, *self._span(at, following), kinds[following] == ";"))
            at = following
        if errors := [*self._errors, *self._builder.errors.values()]:
            raise SourceError(*errors)
        return found

    def _entry(self, at: int) -> tuple[Node, int]:
        """The longest reading wins. It ends with a semicolon, a brace or its line."""
        kinds, texts, starts, ends = self._tokens
        self._furthest = -1
        self._remembered.clear()
        rules = (self._plain_definition, self._rules["Statement"], self._rules["Expression"])
        readings = filter(None, (rule(at) for rule in rules))
        node, end = max(readings, key=lambda each: each[1], default=(None, at))
        if node and (kinds[end - 1] == ";" or self._furthest <= end):
            gap = self._source.text[ends[end - 1] : starts[end]]
            if kinds[end] in (";", END) or kinds[end - 1] in (";", "}") or "\n" in gap:
                return node, end
        if self._furthest <= end:
            self._furthest, self._expected = end, (";",) if node else ()
        kind, text = kinds[self._furthest], texts[self._furthest]
        is_open = kind == END or (kind == STRAY and text.startswith(('"', "/*")))
        raise (IncompleteError if is_open else SourceError)(self._error(at))

    def file(self) -> SourceFile:
        kinds = self._tokens.kinds
        modules = self._modules() if kinds[0] == "module" else [self._script()]
        dialect = non_standard_syntax(self._source, self._tokens, modules, self._builder)
        errors = capped(
            chain(self._errors, self._builder.errors.values(), dialect if self._strict else ())
        )
        errors[:MOST_ERRORS] = sorted(errors[:MOST_ERRORS], key=lambda each: each.place)
        return SourceFile(self._source, modules, errors)

    def _modules(self) -> list[Module]:
        kinds = self._tokens.kinds
        modules, at = [], 0
        while kinds[at] != END and len(self._errors) <= MOST_ERRORS:
            known_errors = len(self._errors)
            if found := self._rules["Module"](at):
                modules.append(found[0])
                at = found[1]
                continue
            # After a broken definition, a missing or spare brace is most likely the same mistake.
            if len(self._errors) == known_errors and (kinds[at] == "module" or not self._errors):
                self._missed(at, ("module",))
                self._errors.append(self._error_in_file(at))
            following = self._next_module(at + 1)
            if kinds[at : at + 2] == ["module", "WORD"] and "{" in kinds[at:following]:
                name = Name(*self._span(at + 1, at + 2), self._tokens.texts[at + 1])
                modules.append(self._salvage(name, kinds.index("{", at) + 1, following))
            at = following
        return modules

    def _next_module(self, at: int) -> int:
        kinds = self._tokens.kinds
        while kinds[at] != END and (kinds[at] != "module" or kinds[at - 1] == "friend"):
            at += 1
        return at

    def _salvage(self, name: Name, at: int, stop: int) -> Module:
        """The definitions of a module whose own braces are wrong. Their errors are known."""
        errors = list(self._errors)
        module = self._definitions(name, at, stop)
        self._errors = errors
        return module

    def _script(self) -> Module:
        name = Name(0, 0, script_module_name(self._source.path))
        return self._definitions(name, 0, len(self._tokens.kinds) - 1)

    def _definitions(self, name: Name, at: int, stop: int) -> Module:
        definitions = []
        while at < stop:
            definition, at = self._rules["Definition"](at) or self._broken(at)
            definitions.append(definition)
        return Module(name.start, self._tokens.ends[stop], name, [], definitions)

    def _span(self, first: int, following: int) -> tuple[int, int]:
        return self._tokens.starts[first], self._tokens.ends[following - 1]

    def _wrap(self, name: str, rule: _Rule) -> _Rule:
        if name in _REMEMBERED:
            return self._remembering(name, rule)
        if name in SHORT_CUTS:
            return SHORT_CUTS[name](self._tokens, rule)
        if name != "Definition":
            return rule
        self._plain_definition = rule
        kinds = self._tokens.kinds

        def definition(at: int) -> tuple[Any, int]:
            self._furthest = -1
            self._remembered.clear()
            if "class" in self._tokens.texts[at + 1 : at + 4] and (skipped := self._class(at)):
                return skipped
            try:
                found = rule(at)
            except RecursionError:
                return self._broken(at, self._too_deep(at))
            if found and (kinds[found[1]] in _AFTER_DEFINITION or kinds[found[1] - 1] == ";"):
                while kinds[found[1]] not in _AFTER_DEFINITION:
                    # The grammar would stop here; only a definition lets it go on to the next.
                    self._furthest = -1
                    found = found[0], self._broken(found[1])[1]
                return found
            if found and self._furthest <= found[1]:
                self._furthest = -1
                return found[0], self._broken(found[1])[1]
            return self._broken(at)

        return definition

    def _class(self, at: int) -> tuple[Class, int] | None:
        if not (extent := class_at(self._tokens, at)):
            return None
        name = self._tokens.texts[extent.name]
        if not self._skips_classes:
            message = f"not supported: the class {name}; --titan accepts this if nothing uses it"
            span = self._span(extent.name, extent.name + 1)
            self._errors.append(Diagnostic.at(self._source, *span, message))
        return Class(*self._span(at, extent.following), frozenset({name}), False), extent.following

    def _remembering(self, name: str, rule: _Rule) -> _Rule:
        def once(at: int) -> tuple[Any, int] | None:
            if (name, at) not in self._remembered:
                self._remembered[name, at] = rule(at)
            return self._remembered[name, at]

        return once

    def _too_deep(self, at: int) -> Diagnostic:
        return Diagnostic.at(self._source, *self._span(at, at + 1), f"this is {TOO_DEEP}")

    def _broken(self, first: int, error: Diagnostic | None = None) -> tuple[Broken, int]:
        """Report the furthest failure, and skip to where the next definition seems to start."""
        if self._furthest <= first:
            self._furthest, self._expected = first, ("Definition",)
        self._errors.append(error or self._error_in_file(first))
        kinds, texts = self._tokens.kinds, self._tokens.texts
        gives_up = len(self._errors) > MOST_ERRORS or kinds[self._furthest] == EXCESS
        following = len(kinds) - 1 if gives_up else self._next_definition(first)
        names = _possible_names(texts[first:following])
        may_import = gives_up or "import" in texts[first : first + 2]
        return Broken(*self._span(first, following), names, may_import), following

    def _next_definition(self, first: int) -> int:
        kinds, starts = self._tokens.kinds, self._tokens.starts
        column = self._source.place(starts[first]).column
        depth = 0
        for at in range(first, len(kinds) - 1):
            kind = kinds[at]
            if at > first and at >= self._furthest:
                if kind == "}" and depth == 0 and self._closes_enclosing(at):
                    return at
                if kind in _AFTER_DEFINITION - {"}"} and kinds[at + 1] not in ("all", "."):
                    indent = self._source.place(starts[at]).column
                    leads = (
                        indent <= column
                        and not self._source.line_at(starts[at])[: indent - 1].strip()
                    )
                    finished = depth <= 0 and kinds[at - 1] in (";", "}")
                    if finished or (leads and self._stands_out(at, depth)):
                        return at
            depth += (kind == "{") - (kind == "}")
        return len(kinds) - 1

    def _stands_out(self, at: int, depth: int) -> bool:
        return depth <= 0 or self._tokens.kinds[at] in TOP_LEVEL_WORDS

    def _closes_enclosing(self, at: int) -> bool:
        known, depth = self._braces if self._braces[0] <= at else (0, 0)
        between = self._tokens.kinds[known:at]
        self._braces = at, depth + between.count("{") - between.count("}")
        return self._braces[1] > 0


def _possible_names(texts: list[str]) -> frozenset[str]:
    """What a broken definition may define. Nothing in a body is seen from outside it."""
    if {"function", "altstep", "testcase", "template", "control"} & set(texts[:2]):
        return frozenset(takewhile(lambda each: each not in ("{", ":="), texts))
    return frozenset(texts)


_AFTER_DEFINITION = TOP_LEVEL_WORDS | {"const", "template", "var", "timer", "}", END}
