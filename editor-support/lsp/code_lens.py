"""Run and Debug in REPL, above each test case. The editor carries out the commands."""

import os

from lsprotocol import types as lsp

from pyttcn.lsp.documents import Documents, path_of

_COMMANDS = {"Run": "ttcn.run", "Debug in REPL": "ttcn.debug"}


def code_lenses(documents: Documents, asked: lsp.CodeLensParams) -> list[lsp.CodeLens]:
    """A command's arguments: the URI, `Module.name`, and the folders that `-I` has to name."""
    uri = asked.text_document.uri
    path = path_of(uri)
    analysis, index = documents.analysis(path), documents.index
    imported = [e.source.path for e in analysis.workspace.given]
    folders = dict.fromkeys(os.path.dirname(e) for e in imported if not index.is_library(e))
    folders.pop(os.path.dirname(path), None)
    return [
        lsp.CodeLens(
            documents.positions.span(analysis.source, each.name_node.start, each.name_node.end),
            lsp.Command(title, command=command, arguments=[uri, each.qualified_name, [*folders]]),
        )
        for module in analysis.modules
        for each in module.symbols.values()
        # Only a control part can give a test case its arguments.
        if each.kind == "testcase" and all(formal.value for formal in each.parameters)
        for title, command in _COMMANDS.items()
    ]
