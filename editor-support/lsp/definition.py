"""Go to definition."""

from lsprotocol import types as lsp

from pyttcn.lsp.documents import Documents
from pyttcn.lsp.targets import named_at, origin


def definition(documents: Documents, asked: lsp.DefinitionParams) -> lsp.Location | None:
    found = named_at(documents, asked)
    mention = origin(found[1]) if found else None
    return mention.location(documents) if mention else None
