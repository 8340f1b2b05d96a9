"""Who calls a routine, and what it calls. A template with parameters counts as a routine.

Starting, activating or executing a routine is a call too, and so is taking a reference to it.
"""

import re
from collections.abc import Iterable

from lsprotocol import types as lsp

from pyttcn.dsl.semantics.symbols import ROUTINES, Symbol, Target
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.text.source import Source
from pyttcn.lsp.cross_references import Definition
from pyttcn.lsp.documents import Documents, path_of
from pyttcn.lsp.jobs import Refused
from pyttcn.lsp.names import names_in
from pyttcn.lsp.outlines import kind_of
from pyttcn.lsp.search import Search
from pyttcn.lsp.targets import Mention, guess, named_at

_QUALIFIED_CALL = re.compile(r"(?<=\.)\w+\s*\(")


def prepare_call_hierarchy(
    documents: Documents, asked: lsp.CallHierarchyPrepareParams
) -> list[lsp.CallHierarchyItem] | None:
    found = named_at(documents, asked)
    callee = _callable(found[1]) if found else None
    return [_item(documents, callee.module.source, Definition.of(callee))] if callee else None


def incoming_calls(
    search: Search, asked: lsp.CallHierarchyIncomingCallsParams
) -> list[lsp.CallHierarchyIncomingCall]:
    documents, home = search.documents, search.cross_references.file(_path(search, asked.item))
    defined = Mention(home.source, _definition(asked.item, home.definitions).name)
    found = search.mentions_of(None, defined, search.may_mention(None, defined))
    calls: dict[tuple[str, int], lsp.CallHierarchyIncomingCall] = {}
    for file, mentions in found:
        for each in mentions:
            caller = file.definition_around(each.name.start)
            if caller and caller.name.start != each.name.start:
                if (key := (file.source.path, caller.start)) not in calls:
                    item = _item(documents, file.source, caller)
                    calls[key] = lsp.CallHierarchyIncomingCall(item, [])
                calls[key].from_ranges = [*calls[key].from_ranges, each.location(documents).range]
            elif not caller and search.is_in_broken_definition(each):
                search.gaps.append(f"the definition around {each.place} has a syntax error")
    return [calls[each] for each in sorted(calls)]


def outgoing_calls(
    search: Search, asked: lsp.CallHierarchyOutgoingCallsParams
) -> list[lsp.CallHierarchyOutgoingCall]:
    documents = search.documents
    analysis = search.cross_references.analysis(_path(search, asked.item))
    symbols = (each for module in analysis.modules for each in module.symbols.values())
    own = _definition(asked.item, map(Definition.of, symbols))
    names, source = names_in(analysis), analysis.source
    inside: dict[int, tuple[Mention, Target | None]] = {
        start: (Mention(source, name), target)
        for start, (name, target) in names.resolved.items()
        if own.start <= start < own.end and start != own.name.start
    }
    for name in names.unresolved:
        if own.start <= name.start < own.end and _QUALIFIED_CALL.match(source.text, name.start):
            search.checkpoint()
            inside[name.start] = mention, target = Mention(source, name), guess(analysis, name)
            if target is None and analysis.diagnostics:
                search.doubt(mention)
    calls: dict[Symbol, list[lsp.Range]] = {}
    for mention, target in (inside[each] for each in sorted(inside)):
        if callee := _callable(target):
            calls.setdefault(callee, []).append(mention.location(documents).range)
    return [
        lsp.CallHierarchyOutgoingCall(_item(documents, e.module.source, Definition.of(e)), ranges)
        for e, ranges in calls.items()
    ]


def _callable(target: Target | None) -> Symbol | None:
    if not isinstance(target, Symbol) or target.storage != "global":
        return None
    takes_arguments = isinstance(target.node, d.TemplateDefinition) and target.node.parameters
    return target if target.kind in ROUTINES or takes_arguments else None


def _item(documents: Documents, source: Source, definition: Definition) -> lsp.CallHierarchyItem:
    own = Mention(source, definition.name).location(documents)
    whole = own.range
    if source.place(definition.start).path == source.place(definition.end).path:
        whole = documents.positions.around(source, definition, own.range)
    return lsp.CallHierarchyItem(
        name=definition.name.text,
        kind=kind_of(definition.kind),
        uri=own.uri,
        range=whole,
        selection_range=own.range,
        detail=definition.module,
        data=documents.uri_of(source.path),
    )


def _path(search: Search, item: lsp.CallHierarchyItem) -> str:
    path = path_of(item.data if isinstance(item.data, str) else item.uri)
    if path not in search.documents.index.files:
        raise Refused(f"{path} is not a file of the workspace")
    return path


def _definition(item: lsp.CallHierarchyItem, among: Iterable[Definition]) -> Definition:
    """It is found by its name, since the file may have been edited while the item was on show."""
    for each in among:
        if each.name.text == item.name and item.detail in (None, each.module):
            return each
    raise Refused(f"{item.name} is no longer defined there")
