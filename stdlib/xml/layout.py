"""Where each part of a type goes in a document, and under which name."""

from functools import cached_property, lru_cache
from typing import Literal

from pyttcn.interpreter.plugin import PluginError, Type
from pyttcn.stdlib.xml.documents import join_name
from pyttcn.stdlib.xml.instructions import Instructions, instructions_of

Role = Literal["element", "attribute", "text", "group", "anyElement", "anyAttributes"]
"""An untagged part is "text" if it is simple, and otherwise a "group" of its own parts."""

LISTS = ("record of", "set of", "array")
STRUCTURES = ("record", "set", "union")


class Part:
    """The root, a field or the item of a list. Its own parts are found late, as types recurse."""

    def __init__(self, of: Type, name: str, parent: "Part | None" = None) -> None:
        self.of = of
        self.name = name
        self.instructions: Instructions = instructions_of(of)
        self.is_list = of.kind in LISTS
        flags = self.instructions.flags
        self.is_simple = bool(flags & {"list", "useUnion"}) or not (
            self.is_list or of.kind in STRUCTURES
        )
        self.role: Role = self._role(parent)

        # What a type's own parts inherit, unless their types say otherwise.
        self.namespace: str = self.instructions.namespace or ""
        self.forms: set[str] = flags & {"elementFormQualified", "attributeFormQualified"}
        if parent and self.instructions.namespace is None:
            self.namespace, self.forms = parent.namespace, self.forms | parent.forms
        self.tag = self._tag(parent)

    def _role(self, parent: "Part | None") -> Role:
        flags = self.instructions.flags
        if parent is None:
            return "element"
        if "anyAttributes" in flags:
            return "anyAttributes"
        if "anyElement" in flags:
            return "group" if self.is_list else "anyElement"
        if "attribute" in flags:
            if not self.is_simple:
                raise PluginError(f"the XML attribute {self.name} needs a simple type, or `list`")
            return "attribute"
        if "untagged" in flags:
            return "text" if self.is_simple else "group"
        return "element"

    def _tag(self, parent: "Part | None") -> str:
        every = self.instructions
        if parent is None:
            return join_name(self.namespace, every.name(self.name) if every.name else self.name)
        # The name and namespace of a defined type are not those of a field that has that type,
        # unless the type stands for a global element.
        own = instructions_of(self.of, _inherited_variants(self.of))
        rename = (every if parent.is_list else own).name or parent.instructions.field_names
        form = "attributeFormQualified" if self.role == "attribute" else "elementFormQualified"
        qualified = form in parent.forms if every.qualified is None else every.qualified
        namespace = parent.namespace if qualified else ""
        if "element" in every.flags:
            namespace = every.namespace or ""
        elif own.namespace is not None and own.namespace != parent.namespace:
            namespace = own.namespace
        return join_name(namespace, rename(self.name) if rename else self.name)

    @cached_property
    def fields(self) -> dict[str, "Part"]:
        return {name: Part(of, name, self) for name, of in self.of.fields.items()}

    @cached_property
    def item(self) -> "Part":
        of = self.of.element
        item = Part(of, of.short_name if _is_defined(of) else self.name, self)
        if "anyElement" in self.instructions.flags:
            item.role, item.instructions = "anyElement", self.instructions
        return item


def _is_defined(of: Type) -> bool:
    """Whether it is `Module.Type`, as against a built-in or nested type."""
    return of.name.count(".") == 1 and "[" not in of.name


def _inherited_variants(of: Type) -> int:
    """How many of a field's variants come from the defined type that it names."""
    if _is_defined(of):
        return len(of.variants)
    return len(of.parent.variants) if of.parent else 0


@lru_cache(maxsize=256)
def root_of(of: Type) -> Part:
    return Part(of, of.short_name.replace(" ", "_"))


def prefixes_of(root: Part) -> dict[str | None, str]:
    """The prefixes that the instructions give to namespaces, for the root element to declare."""
    prefixes: dict[str | None, str] = {}
    seen, waiting = set(), [root]
    has_unqualified = False
    while waiting:
        part = waiting.pop()
        has_unqualified |= part.role == "element" and not part.tag.startswith("{")
        has_unqualified |= part.role == "anyElement" and part.instructions.wildcard_allows("")
        if part.instructions.prefix and part.instructions.namespace:
            prefixes.setdefault(part.instructions.prefix, part.instructions.namespace)
        if (part.of, part.namespace) not in seen:
            seen.add((part.of, part.namespace))
            waiting += [part.item] if part.is_list else part.fields.values()
    # Under a default namespace, lxml would write an unqualified element as if it were in it.
    if root.namespace and root.namespace not in prefixes.values() and not has_unqualified:
        prefixes[None] = root.namespace
    prefixes.pop("xml", None)
    return prefixes
