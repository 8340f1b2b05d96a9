"""Elements, attributes, complex types and groups (clauses 7.1 to 7.9), for one module."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Protocol

from xmlschema.validators import XsdAnyElement, XsdGroup

from pyttcn.dsl.schemas.catalogue import Namespace
from pyttcn.dsl.schemas.components import (
    Component,
    Components,
    is_built_in,
    namespace_of,
)
from pyttcn.dsl.schemas.documents import XML
from pyttcn.dsl.schemas.facets import derivation_of, transparent
from pyttcn.dsl.schemas.names import Names, quoted, renaming
from pyttcn.dsl.schemas.preparation import unaliased
from pyttcn.dsl.schemas.shapes import Field, Shape, built_in, length_text
from pyttcn.dsl.schemas.simple_types import SimpleTypes


class Globals(Protocol):
    """References to what has a definition of its own."""

    def named(self, component: Component) -> Shape: ...

    def substitutable(self, component: Component) -> Shape:
        """For an element or a type: the union of what may stand for it, if anything may."""

    def auxiliary(
        self, namespace: Namespace, key: Any, name: str, of: Component, make: Callable[[], Shape]
    ) -> Shape:
        """A definition that the schema does not have, made once for each key."""


@dataclass
class _Member:
    """A field that has no TTCN-3 name yet."""

    name: str
    shape: Shape
    component: Component
    has_tag: bool = False
    occurs: tuple[int, int | None] = (1, 1)
    is_in_all: bool = False


def is_qualified_by_default(namespace: Namespace, kind: str) -> bool:
    stated = (each.root.get(f"{kind}FormDefault", "").strip() for each in namespace.documents)
    return bool(namespace.uri) and "qualified" in stated


class ComplexTypes:
    def __init__(
        self, components: Components, simple: SimpleTypes, globals_: Globals, namespace: Namespace
    ) -> None:
        self._components, self._simple, self._globals = components, simple, globals_
        self._namespace = namespace
        self._forms = {e: is_qualified_by_default(namespace, e) for e in ("element", "attribute")}
        self._open: list[Component] = []
        """The anonymous types that are being written out."""
        self._recursive: set[Component] = set()
        self._is_within_foreign = False

    # ---- Elements and attributes

    def element_type(self, element: Component) -> Shape:
        of, is_nillable = element.type, bool(element.nillable)
        place = self._components.place_of(element)
        if of.is_simple():
            self._simple.require_values(of, element)
        if of.is_simple() or is_built_in(of) or (of.name and not is_nillable):
            shape = self._globals.substitutable(of) if of.name else self._simple.use(of)
            is_plain = of.is_simple() and (not of.name or shape == self._globals.named(of))
            variants = self._value_constraint(shape, element, is_plain)
            if is_nillable:
                content = Field("content", shape, place, optional=True)
                shape = Shape("record", fields=[content], variants=["useNil"])
            return shape.with_variants(*variants)
        if of.name and not of.mixed and not self._attributes(of) and not of.has_simple_content():
            content = Field("content", self._globals.substitutable(of), place, optional=True)
            return Shape("record", fields=[content], variants=["useNil"])
        shape = self._written_out(of, element, is_nillable)
        return shape.with_variants(*self._value_constraint(shape, element, False))

    def _written_out(self, of: Component, element: Component, is_nillable: bool) -> Shape:
        # What contains itself needs a name to be referred to by.
        if of.name or of in self._open or of in self._recursive:
            self._recursive.add(of)
            name = f"{of.local_name or element.local_name}_{'nillable' if is_nillable else 'type'}"
            return self._globals.auxiliary(
                self._namespace, (of, is_nillable), name, of, lambda: self.record(of, is_nillable)
            )
        self._open.append(of)
        shape = self.record(of, is_nillable)
        self._open.pop()
        return shape

    def attribute_type(self, attribute: Component) -> Shape:
        used = attribute.ref
        shape = self._simple.use(attribute.type) if used is None else self._globals.named(used)
        if used is not None and (used.fixed, used.default) == (attribute.fixed, attribute.default):
            return shape
        return shape.with_variants(*self._value_constraint(shape, attribute, True))

    def _value_constraint(self, shape: Shape, declaration: Component, is_plain: bool) -> list[str]:
        """Clause 7.1.5. `is_plain` says that the shape's values are just the simple type's."""
        fixed = declaration.fixed
        if fixed is None:
            default = declaration.default
            return [] if default is None else [f"defaultForEmpty as {quoted(default)}"]
        is_narrowed = is_plain and self._simple.fix(
            shape, declaration.type, fixed, declaration.elem
        )
        unmapped = [] if is_narrowed else [transparent("fixed", fixed)]
        return [f"defaultForEmpty as {quoted(fixed)}", *unmapped]

    def _local(self, declaration: Component, kind: str) -> Shape:
        """With the variants that give its name the right namespace (clause 7.1.6)."""
        uri, outer = namespace_of(declaration), self._is_within_foreign
        is_foreign = uri not in ("", self._namespace.uri)
        # A nested type hands its field's namespace on, so the fields inside must state their own.
        self._is_within_foreign = outer or is_foreign
        if kind == "attribute":
            shape = self.attribute_type(declaration).with_variants("attribute")
        elif declaration.ref is None:
            shape = self.element_type(declaration)
        else:
            shape = self._globals.substitutable(declaration.ref)
        self._is_within_foreign = outer
        if is_foreign or (outer and uri):
            prefix = " prefix 'xml'" if uri == XML else ""
            shape.variants.append(f"namespace as {quoted(uri)}{prefix}")
        if declaration.ref is None and (outer or is_foreign or bool(uri) != self._forms[kind]):
            shape.variants.append(f"form as {'qualified' if uri else 'unqualified'}")
        return shape

    def _attributes(self, of: Component) -> list[_Member]:
        """Clauses 7.6.7 and 7.7.2."""
        used = [e for name, e in of.attributes.items() if name and e.use != "prohibited"]
        members = [
            _Member(e.local_name, self._local(e, "attribute"), e, True, (e.use == "required", 1))
            for e in sorted(used, key=lambda each: (namespace_of(each), each.local_name))
        ]
        wildcard = of.attributes.get(None)
        if wildcard is not None and wildcard.namespace:
            shape = Shape("record of", item=built_in("string"), length=length_text(1, None))
            shape.variants += _wildcard("anyAttributes", wildcard)
            members.append(_Member("attr", shape, wildcard, occurs=(0, 1)))
        return members

    # ---- Complex types and groups

    def record(self, of: Component, is_nillable: bool = False) -> Shape:
        if _adds_nothing(of) and not is_nillable:
            return self._text(of).with_variants(*["abstract"] * bool(of.abstract))
        place, names = self._components.place_of(of), Names()
        shape = Shape("record", variants=["abstract"] if of.abstract else [])
        content = [] if of.has_simple_content() else self._content(of)
        if _is_mixed(of):
            texts = Shape("record of", item=built_in("string"))
            shape.fields.append(Field(names.of_field("embed_values"), texts, place))
            shape.variants.append("embedValues")
        order = self._order(shape, names, content, of)
        shape.fields += self._fields(self._attributes(of), names)
        if of.has_simple_content():
            base = self._text(of)
            name = names.of_field("content" if is_nillable else "base")
            fields = [Field(name, base.with_variants("untagged"), place, is_nillable)]
        else:
            fields = self._fields(content, Names() if is_nillable else names, order)
            if is_nillable:
                inner = Shape("record", fields=fields)
                fields = [Field(names.of_field("content"), inner, place, optional=True)]
        shape.fields += fields
        return shape.with_variants(*["useNil"] * is_nillable)

    def _text(self, of: Component) -> Shape:
        """The element has the complex type, so it cannot name a union's member as its type."""
        is_union = derivation_of(of.content).family == "union"
        return self._simple.use(of.content).with_variants(*["noType"] * is_union)

    def _order(
        self, shape: Shape, names: Names, content: list[_Member], of: Component
    ) -> Shape | None:
        """Clause 7.6.4: add the field `order`, and return its items, which have no labels yet."""
        if not any(each.is_in_all for each in content):
            return None
        labels = Shape("enumerated")
        order = Shape("record of", item=labels)
        shape.fields.append(Field(names.of_field("order"), order, self._components.place_of(of)))
        shape.variants.append("useOrder")
        return labels

    def group(self, group: Component) -> Shape:
        """The content of a sequence, choice or all, however often it occurs."""
        shape, names = Shape("record", variants=["untagged"]), Names()
        if group.model == "choice":
            members = [each for particle in group for each in self._particle(particle, True)]
            if members:
                shape.kind, shape.fields = "union", self._fields(members, names, is_choice=True)
            return shape
        members = self._inside(group)
        order = self._order(shape, names, members, group)
        shape.fields += self._fields(members, names, order)
        return shape

    def _content(self, of: Component) -> list[_Member]:
        """Clause 7.6.2: an extension has its base's content, and then its own."""
        if is_built_in(of):
            return self._inside(of.content)
        inherited = self._content(of.base_type) if _extends_elements(of) else []
        own = self._components.own_group(of)
        return inherited if own is None else inherited + self._outermost(own)

    def _outermost(self, group: Component) -> list[_Member]:
        """Clause 7.6.3: here, a reference to a single sequence or to an all is written out."""
        used = group if group.ref is None else group.ref
        if used.model == "all" and group.max_occurs != 0:
            members = self._inside(used)
            is_optional = group.min_occurs == 0
            return [replace(each, occurs=(0, 1)) if is_optional else each for each in members]
        if used.model == "sequence" and _occurs(group) == (1, 1):
            return self._inside(used)
        return self._particle(group, False)

    def _inside(self, group: Component) -> list[_Member]:
        members = [each for particle in group for each in self._particle(particle, False)]
        return (
            [replace(each, is_in_all=True) for each in members] if group.model == "all" else members
        )

    def _particle(self, particle: Component, is_alternative: bool) -> list[_Member]:
        occurs = _occurs(particle)
        if occurs[1] == 0:
            return []
        if isinstance(particle, XsdAnyElement):
            shape = built_in("string").with_variants(*_wildcard("anyElement", particle))
            return [_Member("elem", shape, particle, occurs=occurs)]
        if not isinstance(particle, XsdGroup):
            shape = self._local(particle, "element")
            return [_Member(particle.local_name or "", shape, particle, True, occurs)]
        if particle.ref is not None:
            name, shape = particle.ref.local_name or "", self._globals.named(particle.ref)
            return [_Member(name, shape, particle, occurs=occurs)]
        if particle.model == "sequence" and occurs == (1, 1) and not is_alternative:
            return self._inside(particle)
        shape = self.group(particle)
        is_void = particle.model == "choice" and not shape.fields
        return [] if is_void else [_Member(particle.model, shape, particle, occurs=occurs)]

    def _fields(
        self,
        members: list[_Member],
        names: Names,
        order: Shape | None = None,
        is_choice: bool = False,
    ) -> list[Field]:
        """Clause 7.1.4. An alternative cannot be optional, so it is a list of at most one."""
        fields = []
        for member in members:
            (least, most), shape = member.occurs, member.shape
            is_list = most != 1 or (is_choice and not least)
            name = names.of_field(member.name, "_list" if is_list else "")
            if is_list:
                if member.has_tag:
                    shape.variants.append(f"name as {quoted(member.name)}")
                shape = Shape("record of", item=shape, length=length_text(least, most))
                shape.variants.append("untagged")
            elif member.has_tag:
                shape.variants += renaming(name, member.name)
            place = self._components.place_of(member.component)
            fields.append(Field(name, shape, place, optional=not least and not is_list))
            if order and member.is_in_all:
                order.labels.append((name, place))
        return fields


def _occurs(particle: Component) -> tuple[int, int | None]:
    return particle.min_occurs, particle.max_occurs


def _adds_nothing(of: Component) -> bool:
    """Clause 7.6.1: simple content with no attribute and no facet is a synonym of its base."""
    if of.is_simple():
        return True
    is_bare = of.elem.find("{*}simpleContent") is not None and of.elem.find("*/*/*") is None
    return is_bare and _adds_nothing(of.base_type)


def _extends_elements(of: Component) -> bool:
    base = of.base_type
    return of.derivation == "extension" and base.is_complex() and not base.has_simple_content()


def _is_mixed(of: Component) -> bool:
    if of.has_simple_content():
        return False
    return bool(of.mixed) or (_extends_elements(of) and _is_mixed(of.base_type))


def _wildcard(instruction: str, wildcard: Component) -> list[str]:
    """Clause 7.7."""
    uris, word = set(wildcard.namespace), "from"
    if "##other" in uris:
        uris, word = {"", wildcard.target_namespace}, "except"
    listed = ", ".join(quoted(unaliased(e)) if e else "unqualified" for e in sorted(uris))
    variants = [
        instruction if "##any" in uris else f"{instruction} {word} {listed or quoted('##')}"
    ]
    if wildcard.process_contents != "strict":
        variants.append(f"processContents {wildcard.process_contents}")
    return variants
