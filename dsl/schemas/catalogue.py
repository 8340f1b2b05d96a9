"""Which files make up each namespace, and which namespaces a module needs (clause 5.1).

A `schemaLocation` is only ever a file here: one that it names, or else one of the same name in the
folders. An import needs none, since the folders are searched by namespace.
"""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from urllib.parse import unquote

from pyttcn.dsl.schemas import limits, names
from pyttcn.dsl.schemas.documents import (
    SCHEMA,
    Document,
    Element,
    kind_of,
    read_schema_text,
    resolved,
    stated_namespace,
)
from pyttcn.dsl.schemas.lookup import Search, Stamp, is_schema_file, schemas_in, stamp_of
from pyttcn.dsl.text.diagnostics import SourceError

NO_NAMESPACE = "NoTargetNamespace"
_SUBSTITUTES = ("*[@substitutionGroup]", "{*}simpleType/*[@base]", "{*}complexType/*/*[@base]")
_is_url = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:|[/\\]{2}").match


@dataclass(eq=False)
class Namespace:
    uri: str
    module: str = ""
    documents: list[Document] = field(default_factory=list)
    """With those that have no namespace of their own, and take this one by being included."""
    included: dict[Element, Document] = field(default_factory=dict)
    """For each `include` and `redefine`."""
    imports: list["Namespace"] = field(default_factory=list)
    errors: list[SourceError] = field(default_factory=list)
    is_borrowed: bool = False
    """A library has it, and so its module is made apart from these."""


class Catalogue:
    def __init__(self, search: Search, stamps: dict[str, Stamp] | None = None) -> None:
        self._search = search
        self.stamps = {} if stamps is None else stamps
        """Of every file and folder that was looked at."""
        self._read: dict[str, Document | SourceError] = {}
        self._namespaces: dict[str, Namespace] = {}
        self._unreadable: list[SourceError] = []
        for folder in search.folders:
            self.stamps[folder] = stamp_of(folder)
            self._add(schemas_in(folder))
        self._add_located()
        modules = names.Names()
        for uri in sorted(self._namespaces):
            self._namespaces[uri].module = modules.of_module(uri or NO_NAMESPACE)

    def _document(self, path: str) -> Document | SourceError:
        real = os.path.realpath(path)
        if real not in self._read:
            text = ""
            try:
                self._read[real] = Document(path, text := read_schema_text(path))
            except SourceError as error:
                self._read[real] = _BrokenSchemaError(error, stated_namespace(text))
                self._unreadable += [] if stated_namespace(text) else [error]
        return self._read[real]

    def _add(self, paths: list[str]) -> None:
        """The files of one folder. They add to no namespace that an earlier folder has."""
        earlier = {*self._namespaces, SCHEMA}
        for found in dict.fromkeys(map(self._document, paths)):
            uri = found.namespace if isinstance(found, Document | _BrokenSchemaError) else ""
            if uri in earlier:
                continue
            if isinstance(found, Document):
                self._namespaces.setdefault(uri, Namespace(uri)).documents.append(found)
            else:
                self._namespaces.setdefault(uri, Namespace(uri)).errors.append(found)

    def _add_located(self) -> None:
        """What is included, and what is imported from outside the folders."""
        waiting = [(e, each) for e in self._namespaces.values() for each in e.documents]
        for namespace, document in waiting:
            before = set(self._namespaces)
            waiting += [(namespace, each) for each in self._include(namespace, document)]
            for statement in document.children("import"):
                is_known = _imported(statement) in self._namespaces
                if not is_known and (path := self._locate(document, statement)):
                    self._add([path])
            added = [each for uri, each in self._namespaces.items() if uri not in before]
            waiting += [(e, each) for e in added for each in e.documents]

    def _include(self, namespace: Namespace, document: Document) -> list[Document]:
        added = []
        for statement in document.children("include", "redefine"):
            path = self._locate(document, statement)
            found = self._document(path) if path else _missing(document, statement)
            if isinstance(found, SourceError):
                namespace.errors.append(found)
            elif found.namespace not in ("", namespace.uri):
                message = (
                    f"{found.path} has the namespace {found.namespace}, so it must be imported"
                )
                namespace.errors.append(document.error(statement, message, "schemaLocation"))
            else:
                namespace.included[statement] = found
                if found not in namespace.documents:
                    namespace.documents.append(found)
                    added.append(found)
        return added

    def _locate(self, document: Document, statement: Element) -> str | None:
        location = unquote(statement.get("schemaLocation", "").strip()).replace("\\", "/")
        if location.lower().startswith("urn:"):
            # RFCs name a schema by its URN in IANA's registry, whose file has the last part.
            location = f"{location.rpartition(':')[2].rpartition('/')[2]}.xsd"
        if not is_schema_file(location) or "\0" in location:
            return None
        beside, name = os.path.dirname(document.path), location.rpartition("/")[2]
        paths = [] if _is_url(location) else [os.path.normpath(os.path.join(beside, location))]
        for path in paths + [os.path.join(each, name) for each in (beside, *self._search.folders)]:
            self.stamps[path] = stamp_of(path)
            if os.path.isfile(path) and len(self._read) < 10 * limits.MOST_FILES:
                return path
        # Schemas that were written on Windows often differ from their files in case.
        self.stamps[beside] = self.stamps.get(beside) or stamp_of(beside)
        listed = (e for each in (beside, *self._search.folders) for e, *_ in self.stamps[each])
        alike = (each for each in listed if os.path.basename(each).lower() == name.lower())
        return next(alike, None) if len(self._read) < 10 * limits.MOST_FILES else None

    @cached_property
    def _libraries(self) -> "Catalogue":
        found = Catalogue(Search(self._search.libraries), self.stamps)
        for each in found._namespaces.values():
            each.is_borrowed = True
        return found

    # ---- For one module

    def module_names(self) -> list[str]:
        return [each.module for each in self._namespaces.values()]

    def module_of(self, path: str) -> str:
        """Raises `SourceError` if the file cannot be read."""
        found = self._document(path)
        if isinstance(found, SourceError):
            raise found
        if found.namespace not in self._namespaces:
            if found.namespace == SCHEMA:
                raise found.error(found.root, "this namespace is the module XSD")
            self._namespaces[found.namespace] = Namespace(found.namespace)
            self._namespaces[found.namespace].module = names.Names().of_module(
                found.namespace or NO_NAMESPACE
            )
        namespace = self._namespaces[found.namespace]
        if not found.namespace or found not in namespace.documents:
            self._keep_only(namespace, found)
        return namespace.module

    def _keep_only(self, namespace: Namespace, document: Document) -> None:
        namespace.documents, namespace.errors = [document], []
        for each in namespace.documents:
            self._include(namespace, each)

    def _named(self, module: str) -> Namespace | None:
        found = next((e for e in self._namespaces.values() if e.module == module), None)
        plain = self._namespaces.get("")
        # Clause 5.1.1: each schema with no namespace may also be imported by itself.
        for document in plain.documents if plain and not found else ():
            own = f"{NO_NAMESPACE}-{os.path.basename(document.path)}"
            if plain and module == names.Names().of_module(own):
                self._keep_only(plain, document)
                plain.module = module
                return plain
        return found

    def needed_for(self, module: str) -> list[Namespace]:
        """Its own namespace, then the others that bear on it. Raises `SourceError`."""
        first = self._named(module)
        if first is None:
            # Nothing shows which namespace these were meant to have.
            if self._unreadable and module not in ("XSD", *self._libraries.module_names()):
                raise SourceError(*(each for e in self._unreadable for each in e.diagnostics))
            return []
        needed = [first]
        for namespace in needed:
            self._link(namespace)
            others = [*namespace.imports, *self._extending(namespace)]
            needed += [each for each in dict.fromkeys(others) if each not in needed]
        if errors := [each for e in needed for error in e.errors for each in error.diagnostics]:
            raise SourceError(*dict.fromkeys(errors))
        _check_size(needed)
        return needed

    def _link(self, namespace: Namespace) -> None:
        if not namespace.errors:
            namespace.errors += [*_clashes(namespace), *self._forgotten_includes(namespace)]
        for document in namespace.documents:
            for statement in document.children("override"):
                message = "not supported: override, of XSD 1.1"
                namespace.errors.append(document.error(statement, message))
            for statement in document.children("import"):
                uri = _imported(statement)
                if found := self._with_uri(uri):
                    namespace.imports.append(found)
                elif uri != SCHEMA and statement.get("schemaLocation"):
                    namespace.errors.append(self._unimported(document, statement))
            # Published schemas, such as that of RFC 4826, forget an import.
            for uri in sorted({each or "" for _, _, each, _ in document.references()}):
                found = None if uri in ("", SCHEMA, namespace.uri) else self._with_uri(uri)
                if found and found not in namespace.imports:
                    namespace.imports.append(found)

    def _forgotten_includes(self, namespace: Namespace) -> Iterator[SourceError]:
        """A name alone is too little to take a file in by, so the user is only told of it."""
        plain = self._namespaces.get("")
        others = [e for e in plain.documents if e not in namespace.documents] if plain else []
        homes = {each.get("name"): other for other in others for each in other.definitions()}
        for each in (e for document in namespace.documents for e in document.definitions()):
            homes.pop(each.get("name"), None)
        for document in namespace.documents if homes and namespace.uri else ():
            for element, attribute, uri, name in document.references():
                if uri == namespace.uri and name in homes:
                    path = os.path.relpath(homes[name].path, os.path.dirname(document.path) or ".")
                    message = f"{name} is defined only in {path}, which this schema must include"
                    cure = f'<{element.prefix or ""}:include schemaLocation="{path}"/>'
                    yield document.error(
                        element, f"{message}: {cure.replace('<:', '<')}", attribute
                    )
                    break

    def _with_uri(self, uri: str) -> Namespace | None:
        return self._namespaces.get(uri) or self._libraries._namespaces.get(uri)

    def _unimported(self, document: Document, statement: Element) -> SourceError:
        path = self._locate(document, statement)
        found = self._document(path) if path else _missing(document, statement)
        if isinstance(found, SourceError):
            return found
        message = f"{found.path} has {_described(found.namespace)}, which is not the one imported"
        return document.error(statement, message, "schemaLocation")

    def _extending(self, namespace: Namespace) -> list[Namespace]:
        """Those with elements or types that can stand for its own (clause 8)."""
        home = self._libraries if namespace.is_borrowed else self
        found = (each for each, uris in home._extended.items() if namespace.uri in uris)
        return [each for each in found if self._namespaces.get(each.uri, each) is each]

    @cached_property
    def _extended(self) -> dict[Namespace, set[str | None]]:
        found: dict[Namespace, set[str | None]] = {}
        for namespace in self._namespaces.values():
            for document in namespace.documents:
                for each in (e for path in _SUBSTITUTES for e in document.root.iterfind(path)):
                    uri = resolved(each, each.get("substitutionGroup") or each.get("base", ""))[0]
                    if uri or document.namespace:
                        found.setdefault(namespace, set()).add(uri)
        return found


class _BrokenSchemaError(SourceError):
    def __init__(self, error: SourceError, namespace: str) -> None:
        super().__init__(*error.diagnostics)
        self.namespace = namespace


def _clashes(namespace: Namespace) -> Iterator[SourceError]:
    """One error for each file that repeats another, as a copy or a second version does."""
    homes: dict[tuple[str, str | None], Document] = {}
    for document in namespace.documents:
        for each in document.children(
            "element", "attribute", "simpleType", "complexType", "group", "attributeGroup"
        ):
            home = homes.setdefault((kind_of(each), each.get("name")), document)
            if home is not document and each.get("name"):
                message = (
                    f"the {kind_of(each)} {each.get('name')} is defined twice, here and in"
                    f" {home.path}; a folder can hold only one version of a schema"
                )
                yield document.error(each, message, "name")
                break


def _imported(statement: Element) -> str:
    return statement.get("namespace", "").strip()


def _described(uri: str) -> str:
    return f"the namespace {uri}" if uri else "no namespace"


def _missing(document: Document, statement: Element) -> SourceError:
    location = statement.get("schemaLocation", "")
    wanted = f", with {_described(_imported(statement))}" if kind_of(statement) == "import" else ""
    remote = "nothing is fetched, so " if _is_url(location) else ""
    name = re.split(r"[:/\\]", location.strip())[-1] + ".xsd" * location.startswith("urn:")
    is_new = is_schema_file(name) and name != location and not wanted
    message = (
        f"cannot find the schema {location}{wanted}; {remote}put it beside this one"
        f" as {name if is_new else 'an .xsd file'}, or name its folder with -I"
    )
    if wanted and all(uri != _imported(statement) for _, _, uri, _ in document.references()):
        message += "; or remove this import, since this file uses nothing of it"
    return document.error(statement, message, "schemaLocation")


def _check_size(namespaces: list[Namespace]) -> None:
    elements = 0
    for count, document in enumerate(each for e in namespaces for each in e.documents):
        elements += len(document)
        if count >= limits.MOST_FILES or elements > limits.MOST_ELEMENTS:
            raise document.error(
                document.root,
                "with this schema, those that belong together are too many: the limit is"
                f" {limits.MOST_FILES} files and {limits.MOST_ELEMENTS:,} elements",
            )
