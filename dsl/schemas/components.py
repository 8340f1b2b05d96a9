"""The components of some schemas, as xmlschema builds them, and where each was written."""

import re
import warnings
from collections.abc import Iterator
from io import BytesIO
from typing import Any, TypeAlias

import xmlschema
from lxml import etree

from pyttcn.dsl.schemas.catalogue import Namespace
from pyttcn.dsl.schemas.documents import SCHEMA, Document, Element, kind_of
from pyttcn.dsl.schemas.preparation import Origins, check_expansion, prepared, unaliased
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError, capped
from pyttcn.dsl.text.source import Place

Component: TypeAlias = Any
"""An element, attribute, type, group or wildcard of xmlschema's."""

_LONGEST_COMMENT = 600
_OF_VERSION_1_1 = ("assert", "assertion", "alternative", "openContent", "defaultOpenContent")
# The user never saw the prefixes of the copy, nor Python's names for things.
_REWORDINGS = (
    (r"\bn\d+:(?=\w)|\{" + re.escape(SCHEMA) + r"\}| at 0x\w+|[.:]$", ""),
    (r"Xsd\w+\((?:name|ref)='([^']*)'[^)]*\)", r"\1"),
    (r"^duplicated value \(('.*'),\) for (?:xs:)?(\w+)", r"the \2 \1 is defined twice"),
    (r"^global (?:xs:)?(\w+) with name=('.*') is already loaded", r"the \1 \2 is defined twice"),
)


class _NoLoader(xmlschema.SchemaLoader):
    def import_namespace(self, *arguments: Any, **keywords: Any) -> None:
        pass


class _UncheckedModels(xmlschema.XsdGlobals):
    """Content need not be deterministic, and a restriction need not lie within its base.

    Published schemas break both rules, neither bears on the translation, and checking them takes
    quadratic time.
    """

    __slots__ = ()

    def check(self, schemas: Any = None) -> None:
        super().check([])


def namespace_of(component: Component) -> str:
    """That of its name. A local element or attribute may have none, though its schema has."""
    return unaliased(component.name.rpartition("}")[0][1:])


def is_built_in(component: Component) -> bool:
    return bool(component.name) and namespace_of(component) == SCHEMA


class Components:
    """Raises `SourceError` with the faults of the schemas."""

    def __init__(self, namespaces: list[Namespace]) -> None:
        self.namespaces = {each.uri: each for each in namespaces}
        self._origins: Origins = {}
        roots = [each for e in namespaces for each in prepared(e, self._origins)]
        self._first = self._origins[roots[0]]
        check_expansion(roots, self._origins)
        for document, element in self._origins.values():
            if kind_of(element) in _OF_VERSION_1_1:
                raise document.error(element, f"not supported: {kind_of(element)}, of XSD 1.1")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self.maps = self._build(roots)

    def _build(self, roots: list[Element]) -> Any:
        schemas: list[Any] = []
        try:
            for root in roots:
                settings = {"global_maps": schemas[0].maps} if schemas else _SETTINGS
                # It builds on the standard library's tree, which it must parse for itself.
                source: Any = xmlschema.XMLResource(BytesIO(etree.tostring(root)), allow="none")
                pairs = zip(source.root.iter(), root.iter(), strict=True)
                self._origins.update((parsed, self._origins[copy]) for parsed, copy in pairs)
                schemas.append(
                    xmlschema.XMLSchema10(source, validation="lax", build=False, **settings)
                )
            # What is not even in a schema's form is not built.
            self._raise_for([each for schema in schemas for each in schema.errors])
            # xmlschema has no setting for the class of its maps.
            object.__setattr__(schemas[0].maps, "__class__", _UncheckedModels)
            schemas[0].maps.build()
            self._raise_for([each for schema in schemas for each in schema.all_errors])
        except SourceError:
            raise
        except Exception as error:
            # xmlschema meets some faults with whichever exception its code happens to raise.
            raise SourceError(self._diagnostic(error)) from None
        return schemas[0].maps

    def _raise_for(self, errors: list[Exception]) -> None:
        faults = map(self._diagnostic, errors)
        if found := capped(sorted({each.place: each for each in faults}.values())):
            raise SourceError(*found)

    def _diagnostic(self, error: Exception) -> Diagnostic:
        at: Any = getattr(error, "elem", None)
        message = str(getattr(error, "message", None) or error).strip().split("\n")[0]
        if isinstance(error, RecursionError):
            message = "the definitions of this schema refer to one another too deeply"
        elif not isinstance(error, xmlschema.XMLSchemaException):
            message = f"this schema cannot be read ({type(error).__name__}: {message})"
        elif found := re.match(r"Unexpected child with tag '(.*?)' at position (\d+)", message):
            # xmlschema blames the parent.
            inside, at = kind_of(at), at[int(found[2]) - 1]
            message = f"{kind_of(at)} cannot stand here, in {inside}"
        for pattern, replacement in _REWORDINGS:
            message = re.sub(pattern, replacement, message)
        message = re.sub(r"urn:alias:\w+", lambda found: unaliased(found[0]), message)
        document, element = self._origins.get(at, self._first)
        return document.diagnostic(element, message[:1].lower() + message[1:])

    def globals_in(self, table: Any, uri: str) -> list[Component]:
        """In the order of their names (clause 5.2.3)."""
        found = (each for each in table.values() if each.elem in self._origins)
        return sorted((e for e in found if namespace_of(e) == uri), key=lambda e: e.local_name)

    def _written(self, component: Component) -> tuple[Document, Element]:
        while component is not None and component.elem not in self._origins:
            component = component.parent
        return self._first if component is None else self._origins[component.elem]

    def original(self, element: Element) -> Element:
        return self._origins[element][1]

    def own_group(self, of: Component) -> Component | None:
        """That which is written in a complex type, as against what it inherits."""
        for each in (of.content, *of.content):
            holder = self.original(each.elem).getparent() if each.elem in self._origins else None
            if holder is not None and kind_of(holder) in ("extension", "restriction"):
                holder = next(holder.iterancestors("{*}complexType"))
            if holder is self.original(of.elem):
                return each
        return None

    def id_of(self, component: Component, namespace: Namespace) -> str | None:
        """If it has one, and was written in this namespace's files."""
        document, element = self._origins.get(component.elem, (None, None))
        is_own = element is not None and document in namespace.documents
        return _with_name(element).get("id") if element is not None and is_own else None

    def place_of(self, component: Component) -> Place:
        document, element = self._written(component)
        # xmlschema knows a simple type by the restriction, list or union inside it.
        return document.place_of(_with_name(element))

    def place_of_element(self, element: Element) -> Place:
        document, original = self._origins[element]
        return document.place_of(original)

    def error(self, component: Component, message: str) -> SourceError:
        document, element = self._written(component)
        return document.error(_with_name(element), message, "name", "ref")

    def documentation(self, component: Component) -> str:
        element = _with_name(self._written(component)[1])
        found: Iterator[Element] = element.iterfind("{*}annotation/{*}documentation")
        text = " ".join(" ".join(str(piece) for each in found for piece in each.itertext()).split())
        return text if len(text) <= _LONGEST_COMMENT else text[:_LONGEST_COMMENT] + " ..."


def _with_name(element: Element) -> Element:
    parent = element.getparent()
    return parent if parent is not None and kind_of(parent) == "simpleType" else element


_SETTINGS: dict[str, Any] = {"loader_class": _NoLoader, "use_fallback": False, "allow": "none"}
