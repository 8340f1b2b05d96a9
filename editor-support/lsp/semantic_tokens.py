"""Says what kind of thing each name is. Keywords and literals are left to the editor's grammar."""

from collections.abc import Iterator

from lsprotocol import types as lsp

from pyttcn.dsl.checker.values import predefined
from pyttcn.dsl.editing.incremental.analysis import Analysis
from pyttcn.dsl.highlighting.keywords import words_of
from pyttcn.dsl.semantics.symbols import ROUTINES, Module, Symbol, Target
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax.nodes import Name
from pyttcn.lsp.documents import Documents, path_of
from pyttcn.lsp.names import names_in
from pyttcn.lsp.targets import Mention, origin

_TYPES = (
    "namespace type struct enum class interface function parameter variable property enumMember"
).split()
_MODIFIERS = ["declaration", "readonly", "defaultLibrary"]
_DECLARATION, _READONLY, _LIBRARY = 1, 2, 4
_CONSTANTS = ("const", "external const", "modulepar", "template")
LEGEND = lsp.SemanticTokensLegend(_TYPES, _MODIFIERS)


def semantic_tokens(
    documents: Documents, asked: lsp.SemanticTokensParams | lsp.SemanticTokensRangeParams
) -> lsp.SemanticTokens:
    analysis = documents.analysis(path_of(asked.text_document.uri))
    source = analysis.source
    wanted = asked.range if isinstance(asked, lsp.SemanticTokensRangeParams) else None
    data: list[int] = []
    line = column = 0
    for name, kind, modifiers in sorted(_classified(analysis), key=lambda each: each[0].start):
        place = source.place(name.start)
        if wanted and not wanted.start.line <= place.line - 1 <= wanted.end.line:
            continue
        at = place.line - 1, documents.positions.column(place, source.line_at(name.start))
        # A macro may repeat its arguments, or change their order.
        if (not data or at > (line, column)) and Mention(source, name).is_written_here:
            step = at[1] - column if at[0] == line else at[1]
            data += at[0] - line, step, len(name.text), _TYPES.index(kind), modifiers
            line, column = at
    return lsp.SemanticTokens(data)


def _classified(analysis: Analysis) -> Iterator[tuple[Name, str, int]]:
    names, reserved = names_in(analysis), words_of("RESERVED")
    known: dict[Target, tuple[str, int, int]] = {}
    for name, target in names.resolved.values():
        if target not in known:
            defined = origin(target)
            is_here = defined and defined.source.path == analysis.source.path
            start = defined.name.start if defined and is_here else -1
            known[target] = _kind(target), _modifiers(target), start
        kind, modifiers, start = known[target]
        if name.text not in reserved:
            yield name, kind, modifiers | _DECLARATION * (start == name.start)
    text = analysis.source.text
    for name in names.unresolved:
        if name.text in predefined.NAMES and text[name.end : name.end + 80].lstrip()[:1] == "(":
            yield name, "function", _LIBRARY


def _kind(target: Target) -> str:
    if isinstance(target, Module):
        return "namespace"
    if not isinstance(target, Symbol):
        of, name = target
        return "property" if name in of.fields else "enumMember"
    match target.node:
        case d.TypeDefinition(content=d.ComponentType()):
            return "class"
        case d.TypeDefinition(content=d.PortType()) | d.Routine(kind="signature"):
            return "interface"
        case d.TypeDefinition(content=d.Member(type=d.Structure())):
            return "struct"
        case d.TypeDefinition(content=d.Member(type=d.Enumeration())):
            return "enum"
        case d.TypeDefinition():
            return "type"
        case d.TemplateDefinition(parameters=[_, *_]):
            return "function"
        case d.Parameter():
            return "parameter"
    return "function" if target.kind in ROUTINES else "variable"


def _modifiers(target: Target) -> int:
    owner = target[0].root.symbol if isinstance(target, tuple) else target
    module = owner.module if isinstance(owner, Symbol) else owner
    is_constant = isinstance(target, Symbol) and target.kind in _CONSTANTS
    return _READONLY * is_constant | _LIBRARY * bool(module and module.is_library)
