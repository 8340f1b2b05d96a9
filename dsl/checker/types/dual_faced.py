"""Titan's dual-faced ports: `extension "user PROVIDER out(...) in(...)"`.

The port's own lists are what the test sends and receives. To its peer or its adapter it is a port
of the provider's type, and the attribute says how each message is converted on the way.
"""

import re

from pyttcn.dsl.checker import attributes
from pyttcn.dsl.checker.resolution import definitions, names
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.types import compatibility, type_references
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s

_COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.DOTALL)
_TOKEN = re.compile(r"->|\w+(?:\.\w+)*|\S")
_USER = re.compile(r"\buser\s+[\w.]+\s+(?:in|out)\s*\(")
_PROTOTYPE = re.compile(r"\bprototype\s*\(\s*(convert|fast|backtrack|sliding)\s*\)")


def declare(scope: Scope, of: t.Type) -> None:
    for attribute in attributes.applying(of.symbol, "extension") if of.symbol else ():
        text = _COMMENT.sub(" ", attribute.text)
        if (found := _USER.search(text)) and scope.follows(Difference.DUAL_FACED_PORT):
            with scope.recovering():
                _Reader(scope, attribute, text[found.start() :]).read(of)


def is_ignored(of: t.Type) -> bool:
    """Whether it would be a dual-faced port under --titan."""
    is_plain = of.symbol and not of.shape.port.provider
    written = attributes.applying(of.symbol, "extension") if of.symbol and is_plain else ()
    return any(_USER.search(_COMMENT.sub(" ", each.text)) for each in written)


class _Reader:
    def __init__(self, scope: Scope, attribute: d.Attribute, text: str) -> None:
        self._scope, self._at = scope, attribute
        self._tokens = _TOKEN.findall(text)[:0:-1]

    def _refusal(self, message: str) -> Refusal:
        return Refusal(self._at, f"in the attribute user: {message}")

    def _takes(self, token: str) -> bool:
        return self._tokens[-1:] == [token] and bool(self._tokens.pop())

    def _expect(self, token: str) -> None:
        if not self._takes(token):
            found = f"'{self._tokens[-1]}'" if self._tokens else "the end"
            raise self._refusal(f"expected '{token}', but found {found}")

    def _word(self) -> str:
        if not self._tokens or not self._tokens[-1][0].isalpha():
            raise self._refusal("expected a name")
        return str(self._tokens.pop())

    def _bracketed(self) -> list[str]:
        self._expect("(")
        words = []
        while self._tokens and self._tokens[-1] != ")":
            words.append(self._tokens.pop())
        self._expect(")")
        return words

    def _reference(self, text: str) -> s.Node:
        start, end = self._at.start, self._at.end
        first, *rest = (s.Name(start, end, each) for each in text.split("."))
        node: s.Node = first
        for name in rest:
            node = s.Field(start, end, node, name)
        return node

    def _type(self) -> t.Type:
        name = self._word()
        if name == "universal":
            name = f"{name} {self._word()}"
        found = t.BASIC.get(name) or type_references.find_type(self._scope, self._reference(name))
        if found is None:
            raise self._refusal(f"{name} is not a type")
        return found

    def read(self, of: t.Type) -> None:
        port, provider = of.shape.port, self._type()
        if provider.kind != "port" or provider.shape.port.provider or provider is of:
            raise self._refusal(f"{provider} is not the type of a provider port")
        theirs = provider.shape.port
        ends = {"out": (port.outgoing, theirs.outgoing), "in": (theirs.incoming, port.incoming)}
        conversions = []
        while self._tokens[-1:] in (["in"], ["out"]):
            direction = self._word()
            self._expect("(")
            while not self._takes(")"):
                source = self._listed(self._type(), ends[direction][0])
                self._expect("->")
                conversions.append(self._conversion(direction, source, ends[direction][1]))
                while self._takes(","):
                    conversions.append(self._conversion(direction, source, ends[direction][1]))
                self._takes(";")
        port.provider, port.conversions = provider, conversions
        converted = {(each.direction, each.source.nominal) for each in conversions}
        for direction, (sources, _) in ends.items():
            for each in sources:
                if (direction, each.nominal) not in converted:
                    raise self._refusal(f"{direction}(...) does not say what becomes of {each}")

    def _listed(self, of: t.Type, listed: list[t.Type]) -> t.Type:
        # An internal port lists the roots of its synonyms.
        for wanted in (of, of.root):
            for each in listed:
                if compatibility.is_same(wanted, each):
                    return each
        for each in listed:
            if compatibility.is_alike(of, each):
                return each
        raise self._refusal(f"the port on that side does not carry {of} in this direction")

    def _conversion(self, direction: str, source: t.Type, targets: list[t.Type]) -> t.Conversion:
        target = None if self._takes("-") else self._listed(self._type(), targets)
        self._expect(":")
        way = self._word()
        if (way == "discard") != (target is None):
            raise self._refusal("'-' and discard go together")
        if way == "simple" and target and target.root is not source.root:
            raise self._refusal(f"{source} needs a conversion to become {target}")
        if way in ("simple", "discard"):
            return t.Conversion(direction, source, target, way, "")
        if way not in ("function", "encode", "decode") or not (words := self._bracketed()):
            raise self._refusal(
                "expected simple, discard, function(...), encode(...) or decode(...)"
            )
        if way == "function":
            assert target
            return t.Conversion(
                direction, source, target, *self._function(words[0], source, target)
            )
        if self._takes("errorbehavior"):
            self._bracketed()
        return t.Conversion(direction, source, target, way, words[0])

    def _function(self, name: str, source: t.Type, target: t.Type) -> tuple[str, str]:
        """Its prototype, and its qualified name."""
        symbol = names.find(self._scope, self._reference(name))
        if symbol is None or symbol.kind != "function":
            raise self._refusal(f"{name} is not a function")
        found = _PROTOTYPE.search(" ".join(attributes.texts(symbol, "extension")))
        if found is None:
            raise self._refusal(f'{name} needs an attribute such as extension "prototype(convert)"')
        definitions.declare(symbol)
        directions = [each.direction for each in symbol.parameters]
        wanted = {"convert": ["in"], "sliding": ["inout", "out"]}.get(found[1], ["in", "out"])
        given = [each.type.root for each in (*symbol.parameters, symbol)][:2]
        if directions != wanted or given != [source.root, target.root]:
            raise self._refusal(f"{name} is no prototype({found[1]}) from {source} to {target}")
        return found[1], symbol.qualified_name
