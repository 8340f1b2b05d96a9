"""The strings that stand for elements and attributes which a wildcard takes (clause 7.7)."""

import re

from lxml import etree

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.xml.documents import Element, join_name, parse, split_name
from pyttcn.stdlib.xml.layout import Part

# [ URI " " ] name "=" '"' value '"'
_match_attribute = re.compile(r'(?:(.+?) )??([^\s="]++)="(.*)"', re.DOTALL).fullmatch
_DECLARATION = re.compile(r' xmlns(?::([^=]++))?="[^"]*+"')


def attribute_item(name: str, value: str) -> str:
    namespace, local = split_name(name)
    return f'{namespace} {local}="{value}"' if namespace else f'{local}="{value}"'


def read_attribute_item(part: Part, item: str) -> tuple[str, str]:
    found = _match_attribute(item)
    if found is None:
        raise PluginError(f'{item!r} in {part.name} is not: [URI ]name="value"')
    _require_allowed(part, found[1] or "", item)
    return join_name(found[1] or "", found[2]), found[3]


def element_text(element: Element) -> str:
    """With the namespace declarations around it, unless it has all that it needs itself."""
    text = etree.tostring(element, encoding="unicode", with_tail=False)
    own = set()
    for event, found in etree.iterwalk(element, events=("start-ns", "start")):
        if event == "start":
            break
        own.add(found[0] or None)
    inherited = {prefix: uri for prefix, uri in element.nsmap.items() if prefix not in own}
    # A value may hold a qualified name too, so any mention of a prefix counts.
    body = _DECLARATION.sub("", text)
    if any(f"{prefix}:" in body for prefix in inherited if prefix):
        return text
    if None in inherited and any(each.prefix is None for each in element.iter()):
        return text
    start_tag, end, rest = text.partition(">")
    return _DECLARATION.sub(lambda e: e[0] if e[1] in own else "", start_tag) + end + rest


def read_element_text(part: Part, text: str) -> Element:
    try:
        element = parse(text)
    except DecodeError as error:
        raise PluginError(f"{text[:80]!r} in {part.name} is not one element: {error}") from None
    _require_allowed(part, split_name(element.tag)[0], text)
    return element


def _require_allowed(part: Part, namespace: str, text: str) -> None:
    if not part.instructions.wildcard_allows(namespace):
        which = f"the namespace {namespace}" if namespace else "a name with no namespace"
        raise PluginError(f"the wildcard {part.name} does not allow {which}: {text[:80]!r}")
