"""The encoding instructions in a type's `variant` attributes (ES 201 873-9 annex B)."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from pyttcn.interpreter.plugin import PluginError, Type

Renaming = Callable[[str], str]

_CASES: dict[str, Renaming] = {
    "capitalized": lambda name: name[:1].upper() + name[1:],
    "uncapitalized": lambda name: name[:1].lower() + name[1:],
    "lowercased": str.lower,
    "uppercased": str.upper,
}
_FLAGS = frozenset({"attribute", "element", "untagged", "list", "useNumber", "useUnion"}) | {
    *("elementFormQualified", "attributeFormQualified", "XSD:base64Binary")
}
_NEW_NAME = rf"('[^']*'|{'|'.join(_CASES)})"
# These ask for what the codec does anyway.
_IMPLIED = r"text|XSD:(?!QName)\w+|controlNamespace '[^']*' prefix '[^']*'"


@dataclass
class Instructions:
    flags: set[str] = field(default_factory=set)
    name: Renaming | None = None
    field_names: Renaming | None = None
    namespace: str | None = None
    prefix: str | None = None
    qualified: bool | None = None
    texts: dict[str | None, Renaming] = field(default_factory=dict)
    """By label; under None, for all the others."""
    wildcard_namespaces: frozenset[str] = frozenset()
    wildcard_excludes: bool = True

    def wildcard_allows(self, namespace: str) -> bool:
        return (namespace in self.wildcard_namespaces) != self.wildcard_excludes


def _renaming(text: str) -> Renaming:
    return _CASES.get(text) or (lambda _: text[1:-1])


def instructions_of(of: Type, skipped: int = 0) -> Instructions:
    """Those of all its variants but the first `skipped`. A later one wins over an earlier one."""
    read = Instructions()
    for variant in of.variants[skipped:]:
        text = " ".join(variant.split())
        if text in _FLAGS:
            read.flags.add(text)
        elif found := re.fullmatch(f"name as {_NEW_NAME}", text):
            read.name = _renaming(found[1])
        elif found := re.fullmatch(f"name all as ({'|'.join(_CASES)})", text):
            read.field_names = _CASES[found[1]]
        elif found := re.fullmatch(r"namespace as '([^']*)'(?: prefix '([^']*)')?", text):
            read.namespace, read.prefix = found.groups()
        elif found := re.fullmatch(r"form as (un)?qualified", text):
            read.qualified = not found[1]
        elif found := re.fullmatch(rf"text (?:'([^']*)'|all) as {_NEW_NAME}", text):
            read.texts[found[1]] = _renaming(found[2])
        elif found := re.fullmatch(r"(anyElement|anyAttributes)(?: (from|except) (.+))?", text):
            read.flags.add(found[1])
            listed = re.findall(r"'([^']*)'|unqualified", found[3] or "")
            read.wildcard_namespaces = frozenset(listed)
            read.wildcard_excludes = found[2] != "from"
        elif not re.fullmatch(_IMPLIED, text):
            raise PluginError(f'not supported: the XML variant "{variant}" of {of.short_name}')
    return read
