"""Every mention of a definition, in open files and in the others."""

from lsprotocol import types as lsp

from pyttcn.lsp.search import Search
from pyttcn.lsp.targets import named_at, origin


def references(search: Search, asked: lsp.ReferenceParams) -> list[lsp.Location]:
    found = named_at(search.documents, asked)
    if found is None or (defined := origin(target := found[1])) is None:
        return []
    everywhere = search.mentions_of(target, defined, search.may_mention(target, defined))
    mentions = {each.place: each for _, some in everywhere for each in some}
    if not asked.context.include_declaration:
        mentions.pop(defined.place, None)
    elif defined.is_spelled:
        mentions[defined.place] = defined
    return [mentions[place].location(search.documents) for place in sorted(mentions)]
