"""One module for each namespace, with a type for each global component (clauses 5, 7 and 8)."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any

from xmlschema.validators import XsdAttribute, XsdElement, XsdGroup, XsdType

from pyttcn.dsl.schemas import limits, substitution
from pyttcn.dsl.schemas.catalogue import NO_NAMESPACE, Namespace
from pyttcn.dsl.schemas.complex_types import ComplexTypes, is_qualified_by_default
from pyttcn.dsl.schemas.components import Component, Components, is_built_in, namespace_of
from pyttcn.dsl.schemas.documents import XML
from pyttcn.dsl.schemas.names import Names, quoted, renaming
from pyttcn.dsl.schemas.shapes import (
    Definition,
    Field,
    Line,
    Shape,
    TypeName,
    built_in,
    definition_lines,
    reference_to,
)
from pyttcn.dsl.schemas.simple_types import SimpleTypes
from pyttcn.dsl.schemas.source import SchemaSource
from pyttcn.dsl.text.diagnostics import printable

_CONTROL = "controlNamespace 'http://www.w3.org/2001/XMLSchema-instance' prefix 'xsi'"


def translate(namespaces: list[Namespace]) -> dict[str, SchemaSource]:
    """By the modules' names. Raises `SourceError`."""
    translation = _Translation(Components(namespaces))
    return {each.module: translation.source(each) for each in namespaces if not each.is_borrowed}


class _Translation:
    def __init__(self, components: Components) -> None:
        self._components = components
        self._simple = SimpleTypes(components, self.named)
        self._substitutes = {
            original: kept
            for original, others in substitution.substitutes(components).items()
            if (kept := [each for each in others if not self._is_empty(each)])
        }
        self._scopes: dict[Namespace, Names] = {}
        self._keys: dict[Namespace, dict[Any, TypeName]] = {}
        self._makers: dict[TypeName, tuple[Component, Callable[[], Shape]]] = {}
        self._shapes: dict[TypeName, Shape] = {}
        self._translators: dict[Namespace, ComplexTypes] = {}
        self._lines = 0
        for namespace in components.namespaces.values():
            self._name_globals(namespace)

    def _name_globals(self, namespace: Namespace) -> None:
        modules = ("XSD", namespace.module, *(each.module for each in namespace.imports))
        self._scopes[namespace], self._keys[namespace] = Names(modules), {}
        self._translators[namespace] = ComplexTypes(self._components, self._simple, self, namespace)
        maps = self._components.maps
        tables = (maps.elements, maps.attributes, maps.types, maps.groups)
        found = [each for e in tables for each in self._components.globals_in(e, namespace.uri)]
        for each in found:
            if not self._is_empty(each):
                self.auxiliary(namespace, each, each.local_name, each, partial(self._global, each))
        for each in found:
            if each in self._substitutes:
                name = each.local_name + (
                    "_group" if isinstance(each, XsdElement) else "_derivations"
                )
                self.auxiliary(namespace, (each,), name, each, partial(self._union, each))
        self._name_ids(namespace, found)

    def _name_ids(self, namespace: Namespace, definitions: list[Component]) -> None:
        """Clause 7.1.1: a component's `id` is one more name for its type."""
        kinds = (XsdElement, XsdAttribute, XsdType)
        for definition in definitions:
            inner = definition.iter_components(kinds)
            for each in dict.fromkeys([definition, *inner]):
                name = self._components.id_of(each, namespace)
                if name and not self._is_empty(each):
                    make = partial(self._synonym, each, namespace)
                    self.auxiliary(namespace, ("id", name), name, each, make)

    def _synonym(self, component: Component, namespace: Namespace) -> Shape:
        translator = self._translators[namespace]
        if component in self._keys[namespace] or getattr(component, "ref", None) is not None:
            return self.named(component if component.ref is None else component.ref)
        if isinstance(component, XsdElement):
            return translator.element_type(component)
        if isinstance(component, XsdAttribute):
            return translator.attribute_type(component)
        return (
            self._simple.use(component) if component.is_simple() else translator.record(component)
        )

    def _is_empty(self, component: Component) -> bool:
        """Clauses 6.1.9 and 6.1.10: a type with no values is not translated."""
        is_type = not isinstance(component, XsdElement | XsdAttribute | XsdGroup)
        return is_type and component.is_simple() and self._simple.is_empty(component)

    # ---- References

    def _home(self, component: Component) -> Namespace:
        home = self._components.namespaces.get(namespace_of(component))
        if home is None or component not in self._keys[home]:
            message = f"not supported: a use of {component.local_name} here"
            raise self._components.error(component, message)
        return home

    def named(self, component: Component) -> Shape:
        if is_built_in(component) and not isinstance(component, XsdElement | XsdGroup):
            return built_in(component.local_name)
        return reference_to(self._keys[self._home(component)][component])

    def substitutable(self, component: Component) -> Shape:
        if component not in self._substitutes:
            return self.named(component)
        return reference_to(self._keys[self._home(component)][(component,)])

    def auxiliary(
        self, namespace: Namespace, key: Any, name: str, of: Component, make: Callable[[], Shape]
    ) -> Shape:
        keys = self._keys[namespace]
        if key not in keys:
            keys[key] = TypeName(namespace.module, self._scopes[namespace].of_type(name))
            self._makers[keys[key]] = of, make
        return reference_to(keys[key])

    # ---- Definitions

    def _shape(self, name: TypeName) -> Shape:
        if name not in self._shapes:
            component, make = self._makers[name]
            try:
                self._shapes[name] = make()
            except RecursionError:
                raise self._components.error(component, "this is nested too deeply") from None
        return self._shapes[name]

    def _global(self, component: Component) -> Shape:
        home = self._home(component)
        translator, name = self._translators[home], self._keys[home][component].name
        if isinstance(component, XsdGroup):
            return translator.group(component)
        if isinstance(component, XsdElement):
            shape = translator.element_type(component)
            shape.variants += ["abstract", "element"] if component.abstract else ["element"]
        elif isinstance(component, XsdAttribute):
            shape = translator.attribute_type(component).with_variants("attribute")
        elif component.is_simple():
            shape = self._simple.define(component)
        else:
            shape = translator.record(component)
        shape.variants[:0] = renaming(name, component.local_name or "")
        return shape

    def _union(self, original: Component) -> Shape:
        """Of an element or type, which is the default alternative, and what may stand for it."""
        names, fields = Names(self._effective_fields(self.named(original))), []
        for each in (original, *self._substitutes[original]):
            name = names.of_field(each.local_name)
            shape = self.named(each).with_variants(*renaming(name, each.local_name))
            if each is not original and substitution.is_blocked(original, each):
                shape.variants.append("block")
            place = self._components.place_of(each)
            fields.append(Field(name, shape, place, is_default=each is original))
        variant = "untagged" if isinstance(original, XsdElement) else "useType"
        return Shape("union", fields=fields, variants=[variant])

    def _effective_fields(self, shape: Shape) -> list[str]:
        """Those that show through a default alternative (ES 201 873-1 clause 6.2.5)."""
        if shape.reference:
            if shape.reference.module == "XSD":
                return _BUILT_IN_FIELDS.get(shape.reference.name, [])
            return self._effective_fields(self._shape(shape.reference))
        inner = (self._effective_fields(each.shape) for each in shape.fields if each.is_default)
        return [each.name for each in shape.fields] + next(inner, [])

    # ---- Text

    def source(self, namespace: Namespace) -> SchemaSource:
        first = namespace.documents[0]
        place = first.place_of(first.root)
        body: list[Line] = []
        imported: set[str] = set()
        done = 0
        # Making one definition may call for another.
        while fresh := list(self._keys[namespace].values())[done:]:
            done += len(fresh)
            for name in fresh:
                body += [("", place), *self._definition(name)]
                imported.update(each.module for each in self._shape(name).references())
        files = ", ".join(os.path.basename(each.path) for each in namespace.documents)
        head = [f"// Made from {printable(files)}", f"module {namespace.module} {{"]
        head.append("  import from XSD all;")
        others = sorted(imported - {"XSD", namespace.module})
        head += [f'  import from {each} language "XSD" all;' for each in others]
        variants = (f'  variant "{each}";' for each in _module_variants(namespace))
        lines = [(each, place) for each in head] + [(f"  {e}".rstrip(), at) for e, at in body]
        lines += [(each, place) for each in ("} with {", '  encode "XML";', *variants, "}")]
        # A file with no namespace may be in several modules, and each needs a path of its own.
        is_shared = not first.namespace and namespace.module != NO_NAMESPACE
        return SchemaSource(
            f"{first.path}#{namespace.module}" if is_shared else first.path,
            "".join(f"{text}\n" for text, _ in lines),
            [(at.path, at.line, at.column) for _, at in lines],
        )

    def _definition(self, name: TypeName) -> list[Line]:
        component, components = self._makers[name][0], self._components
        comment, place = components.documentation(component), components.place_of(component)
        lines = definition_lines(
            Definition(name.name, self._shape(name), place, comment), name.module
        )
        self._lines += len(lines)
        if self._lines > limits.MOST_EXPANDED:
            message = f"its TTCN-3 is too long here: the limit is {limits.MOST_EXPANDED:,} lines"
            raise components.error(component, message)
        return lines


_BUILT_IN_FIELDS = {
    "AnyType": ["embed_values", "attr", "elem_list"],
    **dict.fromkeys(("QName", "NOTATION"), ["uri", "name"]),  # noqa: RUF024
}


def _module_variants(namespace: Namespace) -> list[str]:
    variants = []
    if namespace.uri:
        declared = (each for e in namespace.documents for each in e.root.nsmap.items())
        prefixes = [prefix for prefix, uri in declared if prefix and uri == namespace.uri]
        prefix = "xml" if namespace.uri == XML else next(iter(prefixes), None)
        stated = f" prefix {quoted(prefix)}" if prefix and prefix.isascii() else ""
        variants.append(f"namespace as {quoted(namespace.uri)}{stated}")
    kinds = [each for each in ("attribute", "element") if is_qualified_by_default(namespace, each)]
    return [*variants, _CONTROL, *(f"{each}FormQualified" for each in kinds)]
