"""Where each part of a type goes in a document, and under which name.

A type with `controlNamespace` stands for a component of a schema, and keeps its namespace wherever
it is used. A type without one takes the namespace and forms of what is around it.
"""

from functools import cached_property, lru_cache
from itertools import takewhile
from typing import Literal

from pyttcn.interpreter.plugin import PluginError, Type, length_range
from pyttcn.stdlib.xml.documents import join_name
from pyttcn.stdlib.xml.instructions import Instructions, instructions_of

Role = Literal[
    "element", "attribute", "text", "group", "anyElement", "anyAttributes", "embedded", "order"
]
"""An untagged part is "text" if it is simple, and otherwise a "group" of its own parts."""

SCHEMA = "http://www.w3.org/2001/XMLSchema"
INSTANCE = "http://www.w3.org/2001/XMLSchema-instance"
LISTS = ("record of", "set of", "array")
STRUCTURES = ("record", "set", "union")
_FORMS = {"elementFormQualified", "attributeFormQualified"}
_DEEPEST_GROUP = 100


class Part:
    """The root, a field or the item of a list. Its own parts are found late, as types recurse."""

    def __init__(
        self, of: Type, name: str, parent: "Part | None" = None, role: Role | None = None
    ) -> None:
        """`role` is one that the parent's instructions impose, with "group" for untagged."""
        self.of = of
        self.name = name
        self.is_optional: bool = parent is not None and name in parent.of.optional
        self._lineage = [of]
        while base := self._lineage[-1].parent:
            self._lineage.append(base)
        self.instructions: Instructions = instructions_of(self._lineage)
        # The name and namespace of a defined type are not those of a field that has that type.
        self._own = instructions_of(takewhile(lambda each: not _is_defined(each), self._lineage))
        flags = self.instructions.flags
        self.is_list = of.kind in LISTS
        self.is_qname = self.instructions.built_in in ("QName", "NOTATION") and bool(of.fields)
        self.is_simple = (
            self.is_qname
            or bool(flags & {"list", "useUnion"})
            or not (self.is_list or of.kind in STRUCTURES)
        )
        self.role: Role = self._role(parent, role)
        self.is_whole_content: bool = self.role == "element" or bool(
            role == "group" and parent and parent.is_whole_content
        )
        """Whether its type is the element's, so that it may have the attribute `type`."""
        self._depth: int = parent._depth + 1 if parent and self.role == "group" else 0
        if self._depth > _DEEPEST_GROUP:
            raise PluginError(f"the XML variant untagged of {name} nests without end")
        inherited = parent.control if parent else (INSTANCE, "xsi")
        self.control: tuple[str, str] = self.instructions.control or inherited

        # What its own parts inherit, unless their types say otherwise.
        definition = instructions_of(self._lineage[-1:])
        self._is_from_schema = definition.control is not None
        stated = definition if self._is_from_schema else self.instructions
        self.namespace: str = stated.namespace or ""
        self.forms: set[str] = stated.flags & _FORMS
        if parent and stated.namespace is None and not self._is_from_schema:
            self.namespace, self.forms = parent.namespace, self.forms | parent.forms
        self.tag = self._field_tag(parent) if parent else self._root_tag()

    def _role(self, parent: "Part | None", imposed: Role | None) -> Role:
        flags = self.instructions.flags
        if parent is None:
            return "element"
        if imposed in ("embedded", "order"):
            if not self.is_list:
                raise PluginError(f"the XML variants of {parent.name} need {self.name} as a list")
            return imposed
        if "anyAttributes" in flags:
            return "anyAttributes"
        if "anyElement" in flags:
            return "group" if self.is_list else "anyElement"
        if "attribute" in flags:
            if not self.is_simple:
                raise PluginError(f"the XML attribute {self.name} needs a simple type, or `list`")
            return "attribute"
        if imposed or "untagged" in flags:
            return "text" if self.is_simple else "group"
        return "element"

    def _declaration(self) -> tuple[int, Instructions] | None:
        """Where in the lineage a schema's global element or attribute is, and what it says."""
        for index, of in enumerate(self._lineage):
            stated = instructions_of([of])
            if stated.control and _is_defined(of) and stated.flags & {"element", "attribute"}:
                return index, stated
        return None

    def _root_tag(self) -> str:
        every, name = self.instructions, self.name
        if declared := self._declaration():
            index, stated = declared
            if rename := instructions_of(self._lineage[:index]).name:
                return join_name(stated.namespace or "", rename(name))
            every, name = stated, self._lineage[index].short_name
        return join_name(every.namespace or "", every.name(name) if every.name else name)

    def _field_tag(self, parent: "Part") -> str:
        every, own = self.instructions, self._own
        rename = (every if parent.is_list else own).name or parent.instructions.field_names
        form = "attributeFormQualified" if self.role == "attribute" else "elementFormQualified"
        qualified = form in parent.forms if every.qualified is None else every.qualified
        namespace = parent.namespace if qualified else ""
        if declared := self._declaration():
            namespace = declared[1].namespace or ""
        elif "element" in every.flags:
            namespace = every.namespace or ""
        elif own.qualified is False and parent._is_from_schema:
            namespace = ""
        elif own.namespace is not None and own.namespace != parent.namespace:
            namespace = own.namespace
        return join_name(namespace, rename(self.name) if rename else self.name)

    @cached_property
    def fields(self) -> dict[str, "Part"]:
        roles = self._imposed_roles()
        return {name: Part(of, name, self, roles.get(name)) for name, of in self.of.fields.items()}

    def _imposed_roles(self) -> dict[str, Role]:
        flags, names = self.instructions.flags, list(self.of.fields)
        if self.has_alternative_types:
            return dict.fromkeys(names, "group")
        leading: list[Role] = []
        leading += ["embedded"] if "embedValues" in flags else []
        leading += ["order"] if "useOrder" in flags else []
        roles = dict(zip(names, leading, strict=False))
        return roles | ({self.nillable_content: "group"} if self.nillable_content else {})

    @cached_property
    def item(self) -> "Part":
        of = self.of.element
        item = Part(of, of.short_name if _is_defined(of) else self.name, self)
        if "anyElement" in self.instructions.flags:
            item.role, item.instructions = "anyElement", self.instructions
        return item

    @cached_property
    def parts_without_tags(self) -> list["Part"]:
        """The attributes and text inside it that belong to the element that it is in."""
        found: list[Part] = []
        seen, waiting = {self.of}, [] if self.is_simple else list(self.fields.values())
        for part in waiting:
            if part.role == "group" and part.of not in seen:
                seen.add(part.of)
                waiting += part.fields.values()
            elif part.role in ("attribute", "anyAttributes", "text"):
                found.append(part)
        return found

    @cached_property
    def lengths(self) -> tuple[int, float]:
        return length_range(self.of)

    @cached_property
    def has_alternative_types(self) -> bool:
        return "useType" in self.instructions.flags and self.of.kind == "union"

    @cached_property
    def nillable_content(self) -> str | None:
        """The field that is omitted when the element is nil."""
        if "useNil" not in self.instructions.flags:
            return None
        last = next(reversed(list(self.of.fields)), None)
        if last not in self.of.optional:
            raise PluginError(
                f"the XML variant useNil of {self.name} needs a record whose last field is optional"
            )
        return last

    @cached_property
    def order(self) -> str | None:
        """The field that lists the elements in the order that they have in the document."""
        return next((name for name, each in self.fields.items() if each.role == "order"), None)

    @cached_property
    def type_names(self) -> list[tuple[str, str]]:
        """The namespace and name of its type in a schema, then of those that it derives from."""
        names = []
        for of in filter(_is_defined, self._lineage):
            stated = instructions_of([of])
            if of.name.startswith("XSD.") and stated.built_in:
                names.append((SCHEMA, stated.built_in))
            elif stated.control and not stated.flags & {"element", "attribute"}:
                name = stated.name(of.short_name) if stated.name else of.short_name
                names.append((stated.namespace or "", name))
        return names

    def type_name_in(self, union: "Part") -> tuple[str, str] | None:
        """What the attribute `type` says of this alternative. An anonymous type has no name."""
        name = self._own.name(self.name) if self._own.name else self.name
        if not name or not (self.type_names or union.has_alternative_types):
            return None
        if self.type_names and not union.has_alternative_types:
            return self.type_names[0]
        return self.type_names[0][0] if self.type_names else union.namespace, name

    @cached_property
    def is_choice_of_roots(self) -> bool:
        """Whether it stands for one of several global elements, as a substitution group does."""
        return (
            self.of.kind == "union"
            and "untagged" in self.instructions.flags
            and all(each._declaration() for each in self.fields.values())
        )

    @property
    def is_only_a_part(self) -> bool:
        """Whether it is a schema's type, group or attribute, which no document is (clause B.1)."""
        is_element = "element" in self.instructions.flags or self.is_choice_of_roots
        return self.instructions.control is not None and not is_element

    @cached_property
    def prefixes(self) -> dict[str | None, str]:
        """The prefixes that the instructions give to namespaces, for the root to declare."""
        prefixes: dict[str | None, str] = {}
        seen, waiting = set(), [self]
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
        namespace = self.tag[1:].rpartition("}")[0]
        if namespace and namespace not in prefixes.values() and not has_unqualified:
            prefixes[None] = namespace
        prefixes.pop("xml", None)
        return prefixes


def _is_defined(of: Type) -> bool:
    """Whether it is `Module.Type`, as against a built-in or nested type."""
    return of.name.count(".") == 1 and "[" not in of.name


@lru_cache(maxsize=256)
def root_of(of: Type) -> Part:
    return Part(of, of.short_name.replace(" ", "_"))
