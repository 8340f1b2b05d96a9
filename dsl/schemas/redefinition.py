"""`xs:redefine` (XML Schema part 1, clause 4.2.2), for which ES 201 873-9 has no mapping.

It becomes an include in which the old definition has another name. The new one refers to the old
by that name, and everything else therefore uses the new one.
"""

from itertools import count

from pyttcn.dsl.schemas.catalogue import Namespace
from pyttcn.dsl.schemas.documents import Document, Element, kind_of, resolved

_TYPES = ("simpleType", "complexType")


def renamed(namespace: Namespace) -> dict[Element, str]:
    """The new local name for each old definition, and for each reference that means it."""
    names: dict[Element, str] = {}
    defined = {
        (document, kind_of(each), each.get("name")): each
        for document in namespace.documents
        for each in document.definitions()
    }
    taken = {name for _, _, name in defined}
    for document in namespace.documents:
        for statement in document.children("redefine"):
            reached = _reached(namespace, statement)
            for new in (each for each in statement if kind_of(each) != "annotation"):
                kind, name = kind_of(new), new.get("name")
                if kind not in (*_TYPES, "group", "attributeGroup"):
                    raise document.error(new, f"{kind} cannot stand here, in redefine")
                found = (defined.get((each, kind, name), new) for each in reached)
                if (old := next((each for each in found if each is not new), None)) is None:
                    message = f"{reached[0].path} has no {kind} {name} to redefine"
                    raise document.error(new, message, "name")
                candidates = (f"{name}-original{each or ''}" for each in count())
                taken.add(name := names.get(old) or next(e for e in candidates if e not in taken))
                names |= dict.fromkeys([old, *_references_to_old(namespace, document, new)], name)
    return names


def _reached(namespace: Namespace, statement: Element) -> list[Document]:
    """The nearest first, since that one may have redefined a name already."""
    reached = [namespace.included[statement]]
    for other in reached:
        further = (namespace.included[each] for each in other.children("include", "redefine"))
        reached += [each for each in dict.fromkeys(further) if each not in reached]
    return reached


def _references_to_old(namespace: Namespace, document: Document, new: Element) -> list[Element]:
    """Of a type, that is only its base: an element inside it has the new type."""
    kind, name = kind_of(new), new.get("name")
    if kind in _TYPES:
        attribute, found = "base", new.findall("*" if kind == "simpleType" else "*/*")
    else:
        attribute, found = (
            "ref",
            [e for e in new.iterdescendants(new.tag) if _is_directly_in(e, new)],
        )
    own = {(namespace.uri, name), (document.namespace, name)}
    found = [each for each in found if resolved(each, each.get(attribute, "")) in own]
    if kind in _TYPES and not found:
        raise document.error(new, f"a redefined type must have {name} itself as its base", "name")
    return found


def _is_directly_in(reference: Element, definition: Element) -> bool:
    return next(reference.iterancestors("{*}element", definition.tag)) is definition
