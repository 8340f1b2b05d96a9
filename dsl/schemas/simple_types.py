"""Simple types: restrictions, lists and unions (clauses 6 and 7.5), and their values."""

import base64
import re
from collections.abc import Callable
from decimal import Decimal
from functools import cache

from pyttcn.dsl.schemas import facets
from pyttcn.dsl.schemas.components import Component, Components, namespace_of
from pyttcn.dsl.schemas.documents import Element, resolved
from pyttcn.dsl.schemas.facets import Derivation, Step, derivation_of, value_of
from pyttcn.dsl.schemas.names import Names, new_name, quoted, renaming
from pyttcn.dsl.schemas.patterns import expression_for
from pyttcn.dsl.schemas.shapes import Field, Shape
from pyttcn.dsl.text.source import Place

_Enumeration = dict[str, Element]
"""The values, each with its facet."""


class SimpleTypes:
    def __init__(self, components: Components, named: Callable[[Component], Shape]) -> None:
        """`named` gives a reference to a global or built-in type."""
        self._components = components
        self._named = named
        self._enumeration = cache(self._find_enumeration)

    def use(self, of: Component) -> Shape:
        """A reference if the type has a name, and otherwise the type itself."""
        self.require_values(of, of)
        return self._named(of) if of.name else self.define(of)

    def require_values(self, of: Component, user: Component) -> None:
        if self.is_empty(of):
            which = f"the type {of.local_name}" if of.name else "this type"
            raise self._components.error(user, f"the facets of {which} leave it no value")

    def is_empty(self, of: Component) -> bool:
        if (enumeration := self._enumeration(of)) is not None:
            return not enumeration
        derivation = derivation_of(of)
        is_number = derivation.family in ("integer", "decimal", "float")
        return is_number and facets.range_of(derivation) is None

    def define(self, of: Component) -> Shape:
        derivation = derivation_of(of)
        # Its own restriction and those of anonymous bases are one step from a type with a name.
        chain = [*derivation.restrictions, derivation.root]
        index = next((i for i, each in enumerate(chain) if i and each.name), None)
        steps = [each for each in derivation.steps[:index] if each]
        if steps and (enumeration := self._enumeration(of)):
            if derivation.family in ("string", "integer"):
                return self._enumerated(of, enumeration)
            if derivation.family == "union":
                return self._enumerated_union(of, enumeration)
        shape = self._constructed(derivation.root) if index is None else self._named(chain[index])
        if steps:
            self._restrict(shape, of, derivation, steps)
        return shape

    def _constructed(self, of: Component) -> Shape:
        if derivation_of(of).family == "list":
            return Shape("record of", item=self.use(of.item_type), variants=["list"])
        fields = []
        for name, member in self._members(of).items():
            shape = self.use(member).with_variants(*renaming(name, member.local_name or ""))
            fields.append(Field(name, shape, self._components.place_of(of)))
        return Shape("union", fields=fields, variants=["useUnion"])

    def _members(self, union: Component) -> dict[str, Component]:
        """Those that `memberTypes` lists come first."""
        names, members = Names(), sorted(union.member_types, key=lambda each: not each.name)
        return {names.of_field(each.local_name or "alt"): each for each in members}

    def _restrict(
        self, shape: Shape, of: Component, derivation: Derivation, steps: list[Step]
    ) -> None:
        family, stated = derivation.family, {facet for each in steps for facet in each}
        enumeration = self._enumeration(of)
        is_text = family in ("string", "time") and not enumeration
        pattern, variants = facets.pattern_of(steps, is_text)
        shape.variants += variants + facets.variants_of(steps, family)
        length = facets.length_of(derivation) if stated & set(facets.LENGTHS) else ""
        if shape.item:
            shape.length = length
        elif family != "QName":
            shape.constraint = f"{pattern} {length}".strip()
        if enumeration and shape.reference:
            values = [e for text, at in enumeration.items() for e in self._values(of, text, at)]
            shape.constraint = f"({', '.join(dict.fromkeys(values))})"
        elif enumeration:
            texts = [" ".join(each.split()) for each in enumeration]
            shape.variants.append(facets.transparent("pattern", expression_for(texts)))
        elif family in ("integer", "decimal", "float") and stated & {*facets.BOUNDS, "totalDigits"}:
            shape.constraint = facets.range_of(derivation) or ""

    # ---- Enumerations (clause 6.1.5)

    def _find_enumeration(self, of: Component) -> _Enumeration | None:
        """Without the values that the other facets rule out."""
        derivation = derivation_of(of)
        listed = next((e["enumeration"] for e in derivation.steps if "enumeration" in e), None)
        if listed is None:
            return None
        found: _Enumeration = {}
        for each in listed:
            text = of.normalize(value_of(each))
            if derivation.family == "QName" or _is_valid(of, text):
                found.setdefault(str(int(text)) if derivation.family == "integer" else text, each)
        return found

    def _labels(self, of: Component, enumeration: _Enumeration) -> dict[str, str]:
        if derivation_of(of).family == "integer":
            return {e: f"int{e.replace('-', '_')}" for e in sorted(enumeration, key=int)}
        names = Names()
        return {each: names.of_field(each) for each in sorted(enumeration)}

    def _enumerated(self, of: Component, enumeration: _Enumeration) -> Shape:
        labels = self._labels(of, enumeration)
        places = {text: self._components.place_of_element(at) for text, at in enumeration.items()}
        if derivation_of(of).family == "integer":
            numbered = [(f"{label}({text})", places[text]) for text, label in labels.items()]
            variants = facets.pattern_of(derivation_of(of).steps, is_text=False)[1]
            return Shape("enumerated", labels=numbered, variants=["useNumber", *variants])
        shape = _with_texts(labels, places)
        if of.white_space in ("replace", "collapse") and any(" " in each for each in labels):
            shape.variants.append(f"whiteSpace {of.white_space}")
        return shape

    def _enumerated_union(self, of: Component, enumeration: _Enumeration) -> Shape:
        """Clause 7.5.3: the type that the element names, if it does, and one of the values."""
        members, place = self._members(derivation_of(of).root), self._components.place_of(of)
        uri = next((namespace_of(each) for each in members.values() if each.name), "")
        kind = Shape("enumerated", labels=[(name, place) for name in members])
        for name, each in members.items():
            text = each.local_name or ""
            if each.name and namespace_of(each) != uri:
                text = f"{{{namespace_of(each)}}}{text}"
            kind.variants += [f"text '{name}' as {quoted(text)}"] * (text != name)
        kind.variants.append(f"namespace as {quoted(uri)}")
        content = self._enumerated(of, enumeration)
        fields = [Field("xsiType", kind, place, optional=True), Field("content", content, place)]
        return Shape("record", fields=fields, variants=["useUnion"])

    # ---- Values

    def fix(self, shape: Shape, of: Component, text: str, at: Element) -> bool:
        """Clause 7.1.5: narrow the shape to one value, if subtyping can."""
        values = self._values(of, text, at)
        if shape.reference and values:
            shape.constraint = f"({', '.join(values)})"
            return True
        return False

    def _values(self, of: Component, text: str, at: Element) -> list[str]:
        """In TTCN-3's notation. A text may be a value of several members of a union."""
        derivation, text = derivation_of(of), of.normalize(text)
        enumeration = self._enumeration(of) or {}
        match derivation.family:
            case "union" if enumeration:
                return []
            case "union":
                members = self._members(derivation.root).items()
                valid = [(name, each) for name, each in members if _is_valid(each, text)]
                found = [(name, self._values(each, text, at)) for name, each in valid]
                return [f"{{ {name} := {each} }}" for name, values in found for each in values]
            case "list":
                item = derivation.root
                while not hasattr(item, "item_type"):
                    item = item.base_type
                items = [self._values(item.item_type, each, at)[:1] for each in text.split()]
                return [f"{{ {', '.join(each[0] for each in items)} }}"] if all(items) else []
            case "QName":
                uri, name = resolved(self._components.original(at), text)
                return [f"{{ uri := {_string(uri) if uri else 'omit'}, name := {_string(name)} }}"]
            case "string" | "integer" if enumeration:
                key = text if derivation.family == "string" else str(int(text))
                return [label for e, label in self._labels(of, enumeration).items() if e == key]
        return [_literal(derivation, text)]


def _is_valid(of: Component, text: str) -> bool:
    try:
        return bool(of.is_valid(text))
    except TypeError:
        # In a union's enumeration, xmlschema cannot compare a date with a value of another kind.
        steps = derivation_of(of).steps
        listed = [[value_of(e).strip() for e in step.get("enumeration", ())] for step in steps]
        return all(text.strip() in each for each in listed if each)


def _with_texts(labels: dict[str, str], places: dict[str, Place]) -> Shape:
    lines = [(label, places[text]) for text, label in labels.items()]
    changed = [(text, label) for text, label in labels.items() if text != label]
    variants = [f"text '{label}' as {new_name(label, text)}" for text, label in changed]
    return Shape("enumerated", labels=lines, variants=variants)


def _literal(derivation: Derivation, text: str) -> str:
    match derivation.family:
        case "integer":
            return str(int(Decimal(text)))
        case "decimal" | "float":
            return facets.float_literal(float(text))
        case "boolean":
            return "true" if text in ("true", "1") else "false"
        case "binary":
            is_hex = derivation.root.local_name == "hexBinary"
            return f"'{text.upper() if is_hex else base64.b64decode(text).hex().upper()}'O"
    return _string(text)


def _string(text: str) -> str:
    """A backslash is an escape or not by `--strict`, so it is spelled out, like a control code."""
    pieces = [
        f"char(U{ord(each):X})" if index % 2 else '"{}"'.format(each.replace('"', '""'))
        for index, each in enumerate(re.split(r"([\0-\x1f\\\x7f-\xa0])", text))
        if each
    ]
    return " & ".join(pieces) or '""'
