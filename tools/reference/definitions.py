"""Reads the public definitions of the standard library, each with the comment above it."""

import functools
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.syntax import definitions as syntax
from pyttcn.dsl.text.source import Source

LIBRARY = Path(__file__).parents[2] / "stdlib"

_COMMENT_ABOVE = re.compile(r"(?:^ *//(?! ----).*\n)*\Z", re.M)
_SECTION = re.compile(r"^  // ---- (.*)", re.M)
_OWN_MEMBERS = re.compile(r"^    //.*the library's own.*\n(?:    .*\n|\n)*", re.M)
_LONGEST_VALUE = 3
"""In lines. A template with a longer body is shown without it."""


class Definition(NamedTuple):
    node: syntax.Definition
    section: str
    """The title of the last `// ---- Title` line above it."""
    comment: str
    text: str
    follows_closely: bool
    """It stands right under a public definition, and so may share that one's comment."""


class Module(NamedTuple):
    name: str
    text: str
    purpose: str
    passed_on: list[str]
    """The modules that it imports transparently."""
    definitions: list[Definition]


@functools.cache
def read(name: str) -> Module:
    (path,) = LIBRARY.glob(f"*/{name}.ttcn")
    text = path.read_text("utf-8")
    (module,) = parse(Source(str(path), text)).modules
    nodes = list(syntax.flattened(module.definitions))
    passed_on = [
        each.module.text
        for each in nodes
        if isinstance(each, syntax.Import) and any("transparent" in a.text for a in each.attributes)
    ]
    purpose = re.sub(r"(?m)^// ?", "", text[: text.index(f"module {name} {{")])
    return Module(name, text, purpose, passed_on, list(_public(text, nodes)))


def given_by(name: str) -> Iterator[str]:
    """The module, and all that an import of it brings in."""
    yield name
    for each in read(name).passed_on:
        yield from given_by(each)


def _public(text: str, nodes: list[syntax.Definition]) -> Iterator[Definition]:
    previous_end, previous_is_public = 0, False
    for node in nodes:
        start = text.rfind("\n", 0, node.start) + 1
        section = ["", *_SECTION.findall(text, 0, start)][-1]
        is_public = not (
            node.visibility in ("private", "friend")
            or section == "The library's own"
            or isinstance(node, syntax.Import | syntax.FriendDefinition)
        )
        if is_public:
            between = text[previous_end:start]
            above = _COMMENT_ABOVE.search(between)
            yield Definition(
                node,
                section,
                textwrap.dedent(above[0]) if above else "",
                _shown(text, start, node),
                previous_is_public and "\n\n" not in between,
            )
        previous_end, previous_is_public = node.end, is_public


def _shown(text: str, start: int, node: syntax.Definition) -> str:
    """What a user needs of it: no body of a function, and no member that is the library's own."""
    shown = text[start : text.index("\n", node.end)]
    if isinstance(node, syntax.Routine) and node.body:
        shown = text[start : node.body.start].rstrip(" \n{")
    elif isinstance(node, syntax.TemplateDefinition) and (
        node.parameters or shown.count("\n") >= _LONGEST_VALUE
    ):
        shown = text[start : text.rindex(":=", start, node.value.start)].rstrip()
    elif "import from XSD all" in text:
        # A document's variants only repeat its field names, and would hide them.
        shown = re.sub(r"\s+with \{.*", "", shown, flags=re.S)
    shown = textwrap.dedent(_OWN_MEMBERS.sub("", shown))
    return _without_modifier(shown)


def _without_modifier(text: str) -> str:
    """Drops `@deterministic`, and keeps the parameters aligned."""
    modifier = " @deterministic"
    if modifier not in text:
        return text
    return re.sub(rf"(?m)^ {{{len(modifier)}}}(?=    )", "", text.replace(modifier, ""))
