"""The outline of a document, and the search for a definition in the whole workspace."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from lsprotocol import types as lsp
from lsprotocol.types import SymbolKind as Kind

from pyttcn.dsl.editing.incremental.error_recovery import recover
from pyttcn.dsl.modules.workspace import is_preprocessed
from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax.nodes import Name, Node
from pyttcn.dsl.text.source import Source
from pyttcn.lsp.documents import Documents, path_of
from pyttcn.lsp.targets import Mention

_MOST_RESULTS = 1000
_KINDS = {
    **dict.fromkeys(("function", "altstep"), Kind.Function),
    **dict.fromkeys(("const", "external const", "modulepar"), Kind.Constant),
    **dict.fromkeys(("port", "signature"), Kind.Interface),
    "testcase": Kind.Method,
    "module": Kind.Module,
    "group": Kind.Namespace,
    "template": Kind.Object,
    "type": Kind.Struct,
    "enumerated": Kind.Enum,
    "component": Kind.Class,
    "field": Kind.Field,
    "label": Kind.EnumMember,
}


class _Entry(NamedTuple):
    what: str
    name: Name
    node: Node
    inner: Sequence[Node] = ()

    @property
    def kind(self) -> Kind:
        return _KINDS.get(self.what, Kind.Variable)


def _entries(nodes: Sequence[Node]) -> Iterator[_Entry]:
    for node in nodes:
        match node:
            case d.Module() if node.name.start == node.name.end:
                yield from _entries(node.definitions)
            case d.Module() | d.Group():
                yield _Entry(type(node).__name__.lower(), node.name, node, node.definitions)
            case d.ModuleParameters():
                yield from _entries(node.lines)
            case d.Variables():
                yield from (_Entry(node.kind, each.name, each) for each in node.declarators)
            case d.Routine():
                yield _Entry(node.kind, node.name, node)
            case d.TemplateDefinition():
                yield _Entry("template", node.name, node)
            case d.TypeDefinition():
                yield _type(node)
            case d.Member():
                yield _Entry("field", node.name, node)
            case d.EnumerationItem():
                yield _Entry("label", node.name, node)


def _type(node: d.TypeDefinition) -> _Entry:
    match content := node.content:
        case d.ComponentType():
            return _Entry("component", content.name, node, content.members)
        case d.Member(type=d.Structure(members=members)):
            return _Entry("type", content.name, node, members)
        case d.Member(type=d.Enumeration(items=items)):
            return _Entry("enumerated", content.name, node, items)
    return _Entry("port" if isinstance(content, d.PortType) else "type", content.name, node)


def document_symbols(
    documents: Documents, asked: lsp.DocumentSymbolParams
) -> list[lsp.DocumentSymbol]:
    analysis = documents.analysis(path_of(asked.text_document.uri))
    source, span = analysis.source, documents.positions.span

    def outline(nodes: Sequence[Node]) -> Iterator[lsp.DocumentSymbol]:
        for entry in _entries(nodes):
            name, node = entry.name, entry.node
            if source.place(name.start).path == source.path:
                whole, own = span(source, node.start, node.end), span(source, name.start, name.end)
                whole = lsp.Range(min(whole.start, own.start), max(whole.end, own.end))
                children = list(outline(entry.inner))
                yield lsp.DocumentSymbol(
                    name.text, entry.kind, whole, own, detail=entry.what, children=children
                )

    return list(outline([each.syntax for each in analysis.modules]))


def workspace_symbols(
    documents: Documents, asked: lsp.WorkspaceSymbolParams
) -> list[lsp.SymbolInformation]:
    """The definitions whose names hold the query, in any case. The user's come first."""
    documents.rescan()
    index, query = documents.index, asked.query.lower()
    files = sorted(index.files.items(), key=lambda each: (index.is_library(each[0]), each[0]))
    found = (
        lsp.SymbolInformation(
            Mention(source, name).location(documents), name.text, kind, container_name=container
        )
        for source in (file.source for _, file in files if query in file.source.text.lower())
        for name, kind, container in _defined_in(source)
        if query in name.text.lower()
    )
    return list(islice(found, _MOST_RESULTS))


@lru_cache(maxsize=1024)
def _defined_in(source: Source) -> list[tuple[Name, Kind, str]]:
    def inside(nodes: Sequence[Node], module: str) -> Iterator[tuple[Name, Kind, str]]:
        for entry in _entries(nodes):
            yield entry.name, entry.kind, module
            if entry.what in ("module", "group"):
                yield from inside(entry.inner, module)

    text = source.text
    if is_preprocessed(source.path):
        # Both branches of a condition are worth finding.
        lines = text.split("\n")
        text = "\n".join(" " * len(e) if e.lstrip().startswith("#") else e for e in lines)
    parsed = parse(Source(source.path, text))
    if parsed.diagnostics:
        parsed = parse(Source(source.path, recover(parsed.source).text))
    return [each for module in parsed.modules for each in inside([module], module.name.text)]
