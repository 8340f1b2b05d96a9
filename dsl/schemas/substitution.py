"""Which elements and types may stand for others (clause 8)."""

from collections.abc import Iterator

from xmlschema.validators import XsdElement

from pyttcn.dsl.schemas.components import Component, Components, is_built_in, namespace_of


def substitutes(components: Components) -> dict[Component, list[Component]]:
    """For each head of a substitution group, and each type that an element has and others extend.

    A built-in type is left out, or every string in a schema would become a union.
    """
    maps = components.maps
    found: dict[Component, list[Component]] = {}
    declared = [
        each
        for uri in components.namespaces
        for table in (maps.elements, maps.types, maps.groups)
        for each in components.globals_in(table, uri)
    ]

    def counts_for(original: Component, other: Component) -> bool:
        """A library's module is the same for all its users."""
        home, others = (components.namespaces[namespace_of(e)] for e in (original, other))
        return others.is_borrowed or not home.is_borrowed

    used = {
        element.type
        for each in declared
        for element in each.iter_components(XsdElement)
        if element.type.name and not is_built_in(element.type) and counts_for(element.type, each)
    }
    pairs = [(head, each) for each in declared for head in _heads(each, maps)]
    pairs += [(base, each) for each in declared for base in _bases(each) if base in used]
    for original, each in sorted(pairs, key=lambda e: (e[1].local_name, namespace_of(e[1]))):
        if counts_for(original, each):
            found.setdefault(original, []).append(each)
    return found


def _heads(element: Component, maps: Component) -> Iterator[Component]:
    while getattr(element, "substitution_group", None):
        element = maps.elements[element.substitution_group]
        yield element


def _bases(of: Component) -> Iterator[Component]:
    while (of := getattr(of, "base_type", None)) is not None and not is_built_in(of):
        if of.name:
            yield of


def is_blocked(original: Component, substitute: Component) -> bool:
    """Clause 7.1.13: by the `block` of a head, of its type, or of a base type."""
    blocked = set((getattr(original, "block", None) or "").split())
    if isinstance(original, XsdElement):
        original, substitute = original.type, substitute.type
        blocked.update((getattr(original, "block", None) or "").split())
    steps = {"substitution"}
    while substitute is not None and substitute is not original:
        steps.add(getattr(substitute, "derivation", None) or "restriction")
        substitute = getattr(substitute, "base_type", None)
    return bool(blocked & steps)
