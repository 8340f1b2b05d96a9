"""Hover: the type and the comment."""

import re

from lsprotocol import types as lsp

from pyttcn.dsl.editing.descriptions import comment, in_full
from pyttcn.lsp.documents import Documents
from pyttcn.lsp.targets import named_at


def hover(documents: Documents, asked: lsp.HoverParams) -> lsp.Hover | None:
    if (found := named_at(documents, asked)) is None:
        return None
    mention, target = found
    code = in_full(target)
    fence = max(["``", *re.findall("`+", code)], key=len) + "`"
    # Comments hold SIP addresses and wildcards, which Markdown would take for tags and emphasis.
    prose = re.sub(r"(`[^`\n]+`)|([\\<*\[])", lambda e: e[1] or f"\\{e[2]}", comment(target))
    text = f"{fence}ttcn3\n{code}\n{fence}\n{prose}".rstrip()
    content = lsp.MarkupContent(lsp.MarkupKind.Markdown, text)
    return lsp.Hover(content, mention.location(documents).range)
