"""Copies a schema into the form that xmlschema is given, and refuses what would take it too long.

A copy has no `include`, `redefine` or `schemaLocation`, so nothing is loaded but what the catalogue
has read. Its prefixes are all declared at its root, which is the only place where xmlschema looks.
"""

import re
from collections.abc import Iterator

from lxml import etree

from pyttcn.dsl.schemas import limits, redefinition
from pyttcn.dsl.schemas.catalogue import Namespace
from pyttcn.dsl.schemas.documents import REFERENCES, SCHEMA, Document, Element, kind_of, resolved

Origins = dict[Element, tuple[Document, Element]]
"""For each element of a copy, the one that it was made from."""

_ALIAS = "urn:alias:"
# Clause 7.10: identity constraints are not translated.
_LEFT_OUT = ("annotation", "include", "import", "unique", "key", "keyref")
_LEAST_VERSION = "{http://www.w3.org/2007/XMLSchema-versioning}minVersion"


def _aliased(uri: str) -> str:
    """lxml declares only proper URIs, and xmlschema has its own schemas for XML's namespaces."""
    is_kept = uri in ("", SCHEMA) or uri.startswith("##")
    return uri if is_kept else _ALIAS + uri.encode().hex()


def unaliased(uri: str) -> str:
    return bytes.fromhex(uri.removeprefix(_ALIAS)).decode() if uri.startswith(_ALIAS) else uri


def prepared(namespace: Namespace, origins: Origins) -> list[Element]:
    renamed = redefinition.renamed(namespace)
    return [_copied(each, namespace, origins, renamed) for each in namespace.documents]


def _copied(
    document: Document, namespace: Namespace, origins: Origins, renamed: dict[Element, str]
) -> Element:
    known = {SCHEMA, namespace.uri, *(each.uri for each in namespace.imports)}
    prefixes = {uri: f"n{index}" for index, uri in enumerate(sorted(known)) if uri}

    def reference(element: Element, attribute: str, qname: str) -> str:
        uri, name = resolved(element, qname)
        if uri is None:
            raise document.error(element, f"the prefix of {qname} is not declared", attribute)
        # Clause 5.1.2: an included schema with no namespace takes that of the one that includes it.
        uri = uri if uri or document.namespace else namespace.uri
        if uri not in known:
            raise document.error(element, _unknown_namespace(qname, uri), attribute)
        name = renamed.get(element, name)
        return f"{prefixes[uri]}:{name}" if uri else name

    def fill(copy: Element, element: Element) -> None:
        origins[copy] = document, element
        copy.text = element.text
        for name, value in _attributes(element):
            if name in REFERENCES:
                value = " ".join(reference(element, name, each) for each in value.split())
            elif name == "name":
                value = renamed.get(element, value)
            elif name in ("minOccurs", "maxOccurs"):
                _check_count(document, element, name, value.strip())
            elif name == "value" and kind_of(element) == "pattern":
                _check_pattern(document, element, value)
            elif name == "namespace":
                value = " ".join(map(_aliased, value.split()))
            copy.set(name, value)
        for child in (each for e in element for each in (e if _is_redefine(e) else [e])):
            if not child.tag.startswith(f"{{{SCHEMA}}}"):
                message = f"{child.tag} is not of XML Schema's namespace, so it cannot stand here"
                raise document.error(child, message)
            # It adds nothing, but xmlschema refuses it where the base has simple content.
            if (kind_of(element), kind_of(child), len(child)) == ("extension", "sequence", 0):
                continue
            if kind_of(child) not in _LEFT_OUT and child.get(_LEAST_VERSION, "1.0") == "1.0":
                fill(etree.SubElement(copy, child.tag), child)

    # The schema's own prefixes stay for the values of the type QName.
    nsmap = {e: _aliased(uri) for e, uri in document.root.nsmap.items() if e and uri}
    nsmap |= {prefix: _aliased(uri) for uri, prefix in prefixes.items()}
    root = etree.Element(document.root.tag, nsmap=nsmap)
    for uri in sorted(known - {SCHEMA, namespace.uri}):
        stated = {"namespace": _aliased(uri)} if uri else {}
        statement = etree.SubElement(root, f"{{{SCHEMA}}}import", stated)
        origins[statement] = document, document.root
    fill(root, document.root)
    if namespace.uri:
        root.set("targetNamespace", _aliased(namespace.uri))
    return root


def _is_redefine(element: Element) -> bool:
    parent = element.getparent()
    return kind_of(element) == "redefine" and parent is not None and parent.getparent() is None


def _attributes(element: Element) -> Iterator[tuple[str, str]]:
    for name, value in element.items():
        if name not in ("schemaLocation", "id") and not str(name).startswith("{"):
            yield str(name), str(value)


def _unknown_namespace(qname: str, uri: str) -> str:
    if not uri:
        return f"{qname} has no prefix, and so is in no namespace"
    return (
        f"cannot find a schema for {qname}, with the namespace {uri};"
        " put it beside this one, or name its folder with -I"
    )


def _check_count(document: Document, element: Element, name: str, value: str) -> None:
    digits = value.lstrip("+0")
    is_number = digits.isascii() and digits.isdigit()
    if is_number and (len(digits) > 20 or int(digits) > limits.MOST_OCCURRENCES):
        message = f'{name} is too large: the limit is {limits.MOST_OCCURRENCES:,}, or "unbounded"'
        raise document.error(element, message, name)


def _check_pattern(document: Document, element: Element, value: str) -> None:
    classes = len(re.findall(r"\\[pPwWiIcCD]", value))
    if len(value) > limits.LONGEST_PATTERN or classes > limits.MOST_WIDE_CLASSES:
        message = (
            f"the pattern is too large: the limit is {limits.LONGEST_PATTERN:,} characters,"
            f" with {limits.MOST_WIDE_CLASSES} classes such as \\w"
        )
        raise document.error(element, message, "value")


_Key = tuple[str, str, str]
_SPACES = {"simpleType": "type", "complexType": "type"}
# What takes in the definition that it refers to. An element only names its type.
_TAKEN_IN = {
    "group": ("group", "ref"),
    "attributeGroup": ("attributeGroup", "ref"),
    "extension": ("type", "base"),
    "restriction": ("type", "base"),
    "list": ("type", "itemType"),
    "union": ("type", "memberTypes"),
    "element": ("element", "substitutionGroup"),
}


def check_expansion(roots: list[Element], origins: Origins) -> None:
    """A few groups that each use the next one twice stand for more elements than fit anywhere."""
    definitions = {
        (_SPACES.get(kind_of(e), kind_of(e)), root.get("targetNamespace", ""), e.get("name", "")): e
        for root in roots
        for e in root
    }
    measured: dict[Element, tuple[int, int]] = {}

    def measure(definition: Element, depth: int) -> tuple[int, int]:
        """Its size, and the length of the longest chain of references from it."""
        if definition not in measured and depth <= limits.LONGEST_REFERENCE_CHAIN:
            measured[definition] = 1, 0
            used = [definitions.get(key) for each in definition.iter() for key in _taken_in(each)]
            inner = [measure(each, depth + 1) for each in used if each is not None]
            size = sum(1 for _ in definition.iter()) + sum(each[0] for each in inner)
            measured[definition] = size, max((each[1] + 1 for each in inner), default=0)
        size, chain = measured.get(definition, (0, 0))
        if depth + chain > limits.LONGEST_REFERENCE_CHAIN:
            document, element = origins[definition]
            message = "this is in too long a chain of groups or derived types: the limit is"
            raise document.error(element, f"{message} {limits.LONGEST_REFERENCE_CHAIN}", "name")
        return size, chain

    total = 0
    for definition in definitions.values():
        total += measure(definition, 0)[0]
        if total > limits.MOST_EXPANDED:
            document, element = origins[definition]
            message = "with its groups and base types written out, the schema is too large here"
            limit = f"the limit is {limits.MOST_EXPANDED:,} elements"
            raise document.error(element, f"{message}: {limit}", "name")


def _taken_in(element: Element) -> Iterator[_Key]:
    space, attribute = _TAKEN_IN.get(kind_of(element), ("", "-"))
    for qname in element.get(attribute, "").split() if space else ():
        uri, name = resolved(element, qname)
        yield space, uri or "", name
