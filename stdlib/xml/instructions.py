"""The encoding instructions in a type's `variant` attributes (ES 201 873-9 annex B.3)."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from pyttcn.interpreter.plugin import PluginError, Type

Renaming = Callable[[str], str]

_CASES: dict[str, Renaming] = {
    "capitalized": lambda name: name[:1].upper() + name[1:],
    "uncapitalized": lambda name: name[:1].lower() + name[1:],
    "lowercased": str.lower,
    "uppercased": str.upper,
}
_FLAGS = frozenset(
    "abstract attribute attributeFormQualified block element elementFormQualified embedValues list"
    " noType noXmlHeader untagged useNil useNumber useOrder useType useUnion xmlHeader".split()
)
_NEW_NAME = rf"('[^']*'|{'|'.join(_CASES)})"
_FACETS = (
    "length|minLength|maxLength|pattern|enumeration|(?:min|max)(?:In|Ex)clusive|totalDigits"
    "|fractionDigits|whiteSpace|fixed"
)
# A bare `text` asks for what is done anyway. A wildcard's content is never validated.
_IMPLIED = "text|processContents (?:skip|lax|strict)"
_REFERENCE = re.compile(r"&(?:(apos|quot|amp)|#([0-9]{1,6}));")
_REFERENCED = {"apos": "'", "quot": '"', "amp": "&"}


@dataclass
class Instructions:
    flags: set[str] = field(default_factory=set)
    name: Renaming | None = None
    field_names: Renaming | None = None
    namespace: str | None = None
    prefix: str | None = None
    control: tuple[str, str] | None = None
    """The namespace of the attributes `type` and `nil`, and its prefix."""
    qualified: bool | None = None
    texts: dict[str | None, Renaming] = field(default_factory=dict)
    """By label; under None, for all the others."""
    wildcard_namespaces: frozenset[str] = frozenset()
    wildcard_excludes: bool = True
    built_in: str | None = None
    """XML Schema's name for the built-in type that it derives from."""
    default: str | None = None
    white_space: str | None = None
    fraction_digits: int | None = None
    fixed: str | None = None
    facets: list[tuple[str, str]] = field(default_factory=list)
    """Those that the TTCN-3 type cannot express."""

    def wildcard_allows(self, namespace: str) -> bool:
        return (namespace in self.wildcard_namespaces) != self.wildcard_excludes


def _unescaped(text: str) -> str:
    return _REFERENCE.sub(lambda found: _REFERENCED.get(found[1]) or chr(int(found[2])), text)


def _renaming(text: str) -> Renaming:
    name = _unescaped(text[1:-1])
    return _CASES.get(text) or (lambda _: name)


def instructions_of(lineage: Iterable[Type]) -> Instructions:
    """Those of a type and of some that it derives from, which it overrides. They are shared."""
    return _instructions(tuple(lineage))


@lru_cache(maxsize=4096)
def _instructions(lineage: tuple[Type, ...]) -> Instructions:
    read = Instructions()
    inherited: set[str] = set()
    for of in reversed(lineage):
        # A module's namespace comes up at every step, and must not undo that of a type in it.
        variants = [e for e in of.own_variants if e not in inherited or "namespace as" not in e]
        inherited.update(variants)
        for variant in variants:
            text = re.sub(r"('[^']*')|\s+", lambda found: found[1] or " ", variant).strip()
            if not (_read_naming(read, text) or _read_content(read, text)):
                raise PluginError(f'not supported: the XML variant "{variant}" of {of.short_name}')
    return read


def _read_naming(read: Instructions, text: str) -> bool:
    if found := re.fullmatch(f"name as {_NEW_NAME}", text):
        read.name = _renaming(found[1])
    elif found := re.fullmatch(f"name all as ({'|'.join(_CASES)})", text):
        read.field_names = _CASES[found[1]]
    elif found := re.fullmatch(r"namespace as '([^']*)'(?: prefix '([^']*)')?", text):
        read.namespace, read.prefix = _unescaped(found[1]), found[2]
    elif found := re.fullmatch(r"controlNamespace '([^']*)' prefix '([^']*)'", text):
        read.control = _unescaped(found[1]), found[2]
    elif found := re.fullmatch(r"form as (un)?qualified", text):
        read.qualified = not found[1]
    return bool(found)


def _read_content(read: Instructions, text: str) -> bool:
    if text in _FLAGS:
        read.flags.add(text)
    elif found := re.fullmatch(rf"text (?:'([^']*)'|all) as {_NEW_NAME}", text):
        read.texts[found[1]] = _renaming(found[2])
    elif found := re.fullmatch(r"(anyElement|anyAttributes)(?: (from|except) (.+))?", text):
        read.flags.add(found[1])
        listed = re.findall(r"'([^']*)'|unqualified", found[3] or "")
        read.wildcard_namespaces = frozenset(map(_unescaped, listed))
        read.wildcard_excludes = found[2] != "from"
    elif found := re.fullmatch(r"XSD:(\w+)", text):
        read.built_in = found[1]
    elif found := re.fullmatch(r"defaultForEmpty as '([^']*)'", text):
        read.default = _unescaped(found[1])
    elif found := re.fullmatch(r"whiteSpace (preserve|replace|collapse)", text):
        read.white_space = found[1]
    elif found := re.fullmatch(r"fractionDigits '?([0-9]{1,9})'?", text):
        read.fraction_digits = int(found[1])
    elif found := re.fullmatch(f"transparent ({_FACETS}) '([^']*)'", text):
        if found[1] == "fixed":
            read.fixed = _unescaped(found[2])
        else:
            read.facets.append((found[1], _unescaped(found[2])))
    else:
        return bool(re.fullmatch(_IMPLIED, text))
    return True
