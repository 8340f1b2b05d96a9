"""Adds the matching mechanisms (annex B) to the notation, for a template parameter."""

import math
from typing import Any

from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.syntax.literals import verbatim
from pyttcn.interpreter.configuration.names import Names
from pyttcn.interpreter.configuration.notation import JOINABLE, LISTS, TEXTS, Notation
from pyttcn.interpreter.predefined.titan_characters import QuadrupleRange
from pyttcn.interpreter.values import mechanisms as m
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, OMIT
from pyttcn.interpreter.values.types import BUILT_IN, Type


class TemplateNotation(Notation):
    is_template = True

    def __init__(self, names: Names, typed_text: str | None) -> None:
        """With `typed_text`, the text that was parsed, patterns are read as TTCN-3 reads them.

        In a file, Titan first resolves the escapes of the string, so there `\\d` is `\\\\d`.
        """
        super().__init__(names)
        self._values = Notation(names)
        self._typed_text = typed_text

    def value(self, node: s.Node, of: Type) -> Any:
        match node:
            case s.Wildcard():
                return ANY if node.symbol == "?" else ANY_OR_NONE
            case s.Word(text="omit"):
                return OMIT
            case s.Parenthesized(items=[_, _, *_]):
                return m.ValueList(self._each(node.items, of))
            case s.KeywordCall(name="complement"):
                return m.Complement(self._each(node.arguments, of))
            case s.KeywordCall(name="superset" | "subset") if of.kind == "set of":
                mechanism = m.Superset if node.name == "superset" else m.Subset
                return mechanism(self._each(node.arguments, of.element))
            case s.Range() if of.kind in ("integer", "float", *TEXTS):
                low, high = self._bound(node.low, of), self._bound(node.high, of)
                is_numbered = self._names.has_quadruples and of.kind == TEXTS[1]
                return (QuadrupleRange if is_numbered else m.Range)(
                    low, high, node.low_excluded, node.high_excluded
                )
            case s.BinaryPattern() if node.kind == of.kind:
                return m.BinaryPattern(node.text, node.kind)
            case s.Pattern() if of.kind in TEXTS:
                return m.Pattern("".join(map(self._pattern_text, node.parts)), node.no_case)
            case s.Qualified() if not node.length or of.kind in (*JOINABLE, *LISTS):
                template = self.value(node.template, of)
                if node.length:
                    template = self._with_length(template, node.length.bounds)
                return m.IfPresent(template) if node.if_present else template
        return super().value(node, of)

    def part(self, node: s.Node, of: Type, holder: Type, key: Any) -> Any:
        if holder.kind in LISTS:
            match node:
                case s.KeywordCall(name="permutation"):
                    return m.Permutation(self._each(node.arguments, of))
                case s.Qualified(template=s.Wildcard(symbol="*"), length=s.Length() as length):
                    return self._with_length(ANY_OR_NONE, length.bounds)
        if isinstance(node, s.Word) and node.text == "omit":
            return self._values.part(node, of, holder, key)
        return super().part(node, of, holder, key)

    def _each(self, nodes: list[s.Node], of: Type) -> list[Any]:
        return [self.value(node, of) for node in nodes]

    def _bound(self, node: s.Node, of: Type) -> Any:
        if of.kind not in TEXTS:
            match node:
                case s.Word(text="infinity"):
                    return math.inf
                case s.Unary(operator="-", operand=s.Word(text="infinity")):
                    return -math.inf
        return self._values.value(node, of)

    def _with_length(self, template: Any, bounds: s.Node) -> m.Length:
        if isinstance(bounds, s.Range):
            most = self._bound(bounds.high, BUILT_IN["integer"])
            return m.Length(template, self.integer(bounds.low), most)
        return m.Length(template, self.integer(bounds), self.integer(bounds))

    def _pattern_text(self, part: s.Node) -> str:
        text: str = self._values.value(part, BUILT_IN["universal charstring"])
        if self._typed_text and self._typed_text[part.start] == '"':
            return verbatim(self._typed_text[part.start : part.end])
        return text
