"""Describes the types that generated code names, as plain data for `program` to build."""

from typing import Any

from pyttcn.dsl.checker import attributes
from pyttcn.dsl.checker.types import interfaces, type_references
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Module

_OPEN = {t.ANY_COMPONENT: "component", t.ANY_PORT: "port", t.NULL: "null", t.OPEN: "any"}


def run_time_name(of: t.Type) -> str:
    if of.symbol:
        return f"{of.symbol.module.name}.{of.name}"
    return run_time_name(of.parent) if of.parent else of.name


class TypeTable:
    """A unit describes the types that its modules define, and each nameless one that it uses."""

    def __init__(self, modules: list[Module]) -> None:
        self._prefix = modules[0].name
        self._nameless: dict[t.Type, str] = {}
        self._pending = [each for module in modules for each in module.types]

    def key(self, of: t.Type) -> str:
        if of.symbol:
            return f"type {run_time_name(of)}"
        if of in _OPEN or of is t.BASIC.get(of.kind) or of.kind == "behaviour":
            return f"type {_OPEN.get(of, of.kind)}"
        if of not in self._nameless:
            self._nameless[of] = f"type {self._prefix} {len(self._nameless)}"
            self._pending.append(of)
        return self._nameless[of]

    def table(self) -> list[tuple[str, str, str, dict[str, Any]]]:
        """For each type its key, kind and name, and the attributes of its run-time `Type`."""
        return [(self.key(e), e.kind, run_time_name(e), self._facts(e)) for e in self._pending]

    def _facts(self, of: t.Type) -> dict[str, Any]:
        encodings, variants, extensions = map(tuple, attributes.for_codecs(of))
        facts: dict[str, Any] = {"encodings": encodings, "variants": variants}
        facts["extensions"] = extensions
        facts["own_variants"] = attributes.own_variants(of) if variants else ()
        facts["variant_encodings"] = attributes.variant_encodings(of) if variants else {}
        facts["names"] = frozenset({run_time_name(of.nominal)})
        if of.parent:
            facts["parent"] = self.key(of.parent)
        else:
            facts |= self._shape(of)
        return {name: each for name, each in facts.items() if each not in ((), None, {})}

    def _shape(self, of: t.Type) -> dict[str, Any]:
        shape = of.shape
        type_references.complete_anytype(of)
        if of.kind == "port":
            port = shape.port.outer
            lists = {"incoming": ("in", port.incoming), "outgoing": ("out", port.outgoing)}
            conversions = tuple(
                (direction, self.key(source), target and self.key(target), *rest)
                for direction, source, target, *rest in shape.port.conversions
            )
            provider = shape.port.provider and self.key(shape.port.provider)
            return {"conversions": conversions, "provider": provider} | {
                name: frozenset(map(run_time_name, listed))
                for name, (direction, listed) in lists.items()
                if direction not in port.unlimited
            }
        if of.kind == "component":
            by_key = interfaces.members_of(of)
            members = by_key.values()
            return {
                "definitions": frozenset(f"{e.kind} {e.type.nominal} {e.name}" for e in members),
                "ports": {key: self.key(e.type) for key, e in by_key.items() if e.kind == "port"},
                "hidden_members": frozenset(e.name for key, e in by_key.items() if key != e.name),
                "initialisers": tuple(dict.fromkeys(map(run_time_name, _ancestry(of)))),
            }
        return {
            "fields": {name: self.key(member.type) for name, member in of.fields.items()},
            "optional": frozenset(name for name, member in of.fields.items() if member.optional),
            "element": self.key(shape.element) if hasattr(shape, "element") else None,
            "key": self.key(shape.key) if of.kind == "map" else None,
            "labels": shape.labels,
            "label_numbers": shape.label_numbers,
            "first_index": shape.first_index,
            "size": shape.size,
            "default_alternative": shape.default_alternative,
        }


def _ancestry(component: t.Type) -> list[t.Type]:
    return [
        *(each for parent in component.shape.parents for each in _ancestry(parent)),
        component.root,
    ]
