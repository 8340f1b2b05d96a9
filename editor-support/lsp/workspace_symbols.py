"""The search for a definition in the whole workspace."""

from lsprotocol import types as lsp

from pyttcn.lsp.search import Search
from pyttcn.lsp.targets import Mention


def workspace_symbols(
    search: Search, asked: lsp.WorkspaceSymbolParams
) -> list[lsp.SymbolInformation]:
    """All the definitions whose names hold the query, in any case. The user's come first."""
    documents, query = search.documents, asked.query.lower()
    index, found = documents.index, []
    paths = [path for path, file in index.files.items() if query in file.source.text.lower()]
    for path in search.counted(sorted(paths, key=lambda each: (index.is_library(each), each))):
        outline = search.cross_references.outline(path)
        for name, kind, module in outline.definitions:
            if query in name.text.lower():
                location = Mention(outline.source, name).location(documents)
                found.append(
                    lsp.SymbolInformation(location, name.text, kind, container_name=module)
                )
        search.gaps += (
            f"the definition at {outline.source.place(each.start)} has a syntax error"
            for each in outline.broken
            if any(query in name.lower() for name in each.names)
        )
    return found
