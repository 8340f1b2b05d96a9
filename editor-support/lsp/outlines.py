"""What a file defines, as far as parsing it can tell."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from hashlib import blake2b
from itertools import accumulate
from typing import NamedTuple

from lsprotocol.types import SymbolKind as Kind

from pyttcn.dsl.editing.incremental.error_recovery import recover
from pyttcn.dsl.modules.workspace import is_preprocessed
from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax.nodes import Name, Node
from pyttcn.dsl.text.source import Source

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


def kind_of(what: str) -> Kind:
    return _KINDS.get(what, Kind.Variable)


class Entry(NamedTuple):
    what: str
    name: Name
    node: Node
    inner: Sequence[Node] = ()

    @property
    def kind(self) -> Kind:
        return kind_of(self.what)


def entries(nodes: Sequence[Node]) -> Iterator[Entry]:
    for node in nodes:
        match node:
            case d.Module() if node.name.start == node.name.end:
                yield from entries(node.definitions)
            case d.Module() | d.Group():
                yield Entry(type(node).__name__.lower(), node.name, node, node.definitions)
            case d.ModuleParameters():
                yield from entries(node.lines)
            case d.Variables():
                yield from (Entry(node.kind, each.name, each) for each in node.declarators)
            case d.Routine():
                yield Entry(node.kind, node.name, node)
            case d.TemplateDefinition():
                yield Entry("template", node.name, node)
            case d.TypeDefinition():
                yield _type(node)
            case d.Member():
                yield Entry("field", node.name, node)
            case d.EnumerationItem():
                yield Entry("label", node.name, node)


def _type(node: d.TypeDefinition) -> Entry:
    match content := node.content:
        case d.ComponentType():
            return Entry("component", content.name, node, content.members)
        case d.Member(type=d.Structure(members=members)):
            return Entry("type", content.name, node, members)
        case d.Member(type=d.Enumeration(items=items)):
            return Entry("enumerated", content.name, node, items)
    return Entry("port" if isinstance(content, d.PortType) else "type", content.name, node)


class Outline:
    def __init__(self, source: Source) -> None:
        self.source = source
        text = source.text
        if is_preprocessed(source.path):
            # Both branches of a condition are worth finding.
            lines = text.split("\n")
            text = "\n".join(" " * len(e) if e.lstrip().startswith("#") else e for e in lines)
        parsed = parse(Source(source.path, text))
        is_plain = not parsed.diagnostics and not is_preprocessed(source.path)
        if parsed.diagnostics:
            parsed = parse(Source(source.path, recover(parsed.source).text))
        nodes = [each for module in parsed.modules for each in d.flattened(module.definitions)]
        self.definitions = [e for each in parsed.modules for e in _inside([each], each.name.text)]
        """Each with its kind and its module."""
        self.broken = [each for each in nodes if isinstance(each, d.Broken)]
        bodies = [e.body for e in nodes if is_plain and isinstance(e, d.Routine) and e.body]
        self._starts, self._ends = [e.start for e in bodies], [0, *(e.end for e in bodies)]
        self._skipped = [0, *accumulate(each.end - each.start for each in bodies)]
        pieces = zip(self._ends, [*self._starts, len(text)], strict=True)
        interface = "\0".join(source.text[start:end] for start, end in pieces)
        self.digest = blake2b(interface.encode(errors="surrogatepass")).digest()
        """Of the text outside the routines' bodies, which is all that an importer can name."""

    def stable_offset(self, offset: int) -> int:
        """Outside the bodies it holds for as long as the digest does. Inside one it is negative."""
        before = bisect_right(self._starts, offset)
        return -offset if offset < self._ends[before] else offset - self._skipped[before]


def _inside(nodes: Sequence[Node], module: str) -> Iterator[tuple[Name, Kind, str]]:
    for entry in entries(nodes):
        yield entry.name, entry.kind, module
        if entry.what in ("module", "group"):
            yield from _inside(entry.inner, module)
