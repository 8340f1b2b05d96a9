"""What the checker knows at one place in a text that is still being typed.

The definition around the cursor is cut off there, closed, and checked once more on a copy of its
module. So the real checker supplies the scope and the expected type, and the module stays as it is.
"""

from __future__ import annotations

import re
import string
from contextlib import suppress
from copy import copy
from functools import cached_property

from pyttcn.dsl.checker.behaviour import statements
from pyttcn.dsl.checker.resolution import definitions, names
from pyttcn.dsl.checker.resolution.imports import imported
from pyttcn.dsl.checker.resolution.modules import symbols_of
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.types import type_references
from pyttcn.dsl.checker.values import expressions
from pyttcn.dsl.editing.completion.closing import closed
from pyttcn.dsl.parser.tokens import STRAY, TOP_LEVEL_WORDS, tokenize
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.semantics.types import Type
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.syntax.tree import Tree
from pyttcn.dsl.text.source import Source

_MARK = "wordAtTheCursor"
_WORD_CHARACTERS = f"{string.ascii_letters}{string.digits}_"
_STATEMENTS = "control { "
_IN_LINE_COMMENT = re.compile(r"(?:\s++|//[^\n]*+\n|/\*[\s\S]*?\*/)*+//[^\n]*")


class _WatchingScope(Scope):
    """Notes where names are looked up. The text ends at the cursor, so the last place is there."""

    sightings: list[Scope]

    def find_local(self, name: str) -> Symbol | None:
        self.sightings.append(self)
        return super().find_local(name)


class Cursor:
    def __init__(self, outer: Scope, head: str, *, in_statements: bool = False) -> None:
        """`head` runs from the start of a definition to the cursor. Use `at` or `after`."""
        self._outer, self._in_statements = outer, in_statements
        self._head = head.rstrip(_WORD_CHARACTERS)
        self.prefix = head[len(self._head) :]
        """The part of a word that stands before the cursor."""
        self.start = len(self._head)
        kinds, texts, starts, ends = tokenize(self._head)
        self.before = kinds[:-1]
        """The kinds of the tokens before that word."""
        unclosed = kinds[-2:-1] == [STRAY] and texts[-2].startswith(('"', "/*", "'"))
        gap = self._head[ends[-2] if self.before else 0 :]
        self.is_in_code = not (unclosed or _IN_LINE_COMMENT.fullmatch(gap))
        self.start_of_operand = _start_of_operand(kinds, starts)
        """Where the argument or the entry begins that the cursor is in or after."""

    @classmethod
    def at(cls, module: Module, offset: int) -> Cursor:
        """A place in the module's own text."""
        starts = [each.start for each in d.flattened(module.syntax.definitions)]
        start = max((each for each in starts if each <= offset), default=0)
        return cls(Scope(module), " " * start + module.source.text[start:offset])

    @classmethod
    def after(cls, scope: Scope, text: str) -> Cursor:
        """The end of statements or definitions that are typed into a scope, as at a prompt."""
        if tokenize(text).kinds[0] in TOP_LEVEL_WORDS:
            return cls(Scope(scope.module), text)
        return cls(scope, _STATEMENTS + text, in_statements=True)

    @cached_property
    def _tree(self) -> d.Definition | None:
        return closed(self._head, _MARK)

    @cached_property
    def path(self) -> list[Tree]:
        """The word's node and those around it, innermost first. Empty if the text is too broken."""
        parents: dict[int, Tree] = {}
        for node in self._tree.walk() if self._tree else ():
            if isinstance(node, s.Name) and node.text == _MARK:
                found: list[Tree] = [node]
                while id(found[-1]) in parents:
                    found.append(parents[id(found[-1])])
                return found
            parents.update((id(each), node) for each in node.children())
        return []

    @cached_property
    def scope(self) -> Scope:
        return self._checked(self._tree)

    def _checked(self, tree: d.Definition | None) -> Scope:
        imported(self._outer.module)
        module = copy(self._outer.module)
        module.uses, module.compounds, module.diagnostics = [], [], []
        module.deferred, module.types = [], []
        if self._in_statements:
            module.source = Source(module.source.path, self._head)
        scope = _WatchingScope(module)
        vars(scope).update(vars(self._outer), module=module, outer=self._outer, names={})
        sightings: list[Scope] = [scope]
        scope.sightings = sightings
        with suppress(Refusal, RecursionError):
            if self._in_statements and isinstance(tree, d.Routine) and tree.body:
                scope.routine = scope.routine or Symbol("function", tree.name, module, tree, "")
                statements.block(scope, tree.body)
            elif tree:
                for symbol in symbols_of(tree, module, "global"):
                    symbol.scope = scope
                    _define_up_to_cursor(symbol, sightings)
        return sightings[-1]

    def type_of_compound(self, node: Tree) -> Type | None:
        return next((of for each, of in self.scope.module.compounds[::-1] if each is node), None)

    @cached_property
    def expected(self) -> Type | None:
        """The type that the context asks for: the one that empty braces would get here."""
        compounds = self._checked(closed(self._head, "{}")).module.compounds
        return next((of for node, of in compounds if node.start == self.start), None)

    def symbol_named(self, node: s.Node) -> Symbol | None:
        with suppress(Refusal):
            return names.find(self.scope, node)
        return None

    def type_named(self, node: s.Node) -> Type | None:
        with suppress(Refusal):
            return type_references.find_type(self.scope, node)
        return None

    def type_of(self, node: s.Node) -> Type | None:
        with suppress(Refusal, RecursionError):
            return expressions.check(self.scope, node).type
        return None


def _start_of_operand(kinds: list[str], starts: list[int]) -> int:
    depth = 0
    for at in reversed(range(len(kinds) - 1)):
        if depth == 0 and kinds[at] in ("(", "{", "[", ",", ";", ":="):
            return starts[at + 1]
        depth += (kinds[at] in (")", "}", "]")) - (kinds[at] in ("(", "{", "["))
    return 0


def _define_up_to_cursor(symbol: Symbol, sightings: list[Scope]) -> None:
    # Defaults are checked after the body, and in a scope of their own; so they go first here.
    definitions.declare(symbol)
    sightings.append(symbol.scope)
    for formal in symbol.parameters:
        with suppress(Refusal):
            definitions.default_of(formal, formal.node)
    definitions.define(symbol)
