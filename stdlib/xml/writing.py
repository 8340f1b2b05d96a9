"""A value to the text of a document."""

from typing import Any

from lxml import etree

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.xml import wildcards
from pyttcn.stdlib.xml.documents import split_name
from pyttcn.stdlib.xml.layout import SCHEMA, Part
from pyttcn.stdlib.xml.markup import DefaultNamespaceError, Markup, Prefixes
from pyttcn.stdlib.xml.simple_writing import member_type, write_simple


def write_document(root: Part, value: Any) -> str:
    has_types = "noType" not in root.instructions.flags
    if root.is_choice_of_roots:
        ((name, value),) = value.items()
        root = root.fields[name]
    try:
        try:
            return _Writer(root.prefixes, has_types).document(root, value)
        except DefaultNamespaceError:
            prefixes = dict(root.prefixes)
            del prefixes[None]
            return _Writer(prefixes, has_types).document(root, value)
    except ValueError as error:
        raise PluginError(f"{root.name} cannot be written as XML: {error}") from None


class _Writer:
    def __init__(self, prefixes: dict[str | None, str], has_types: bool) -> None:
        self._prefixes = Prefixes(prefixes)
        self._has_types = has_types

    def document(self, root: Part, value: Any) -> str:
        element = Markup(root.tag, self._prefixes)
        self._fill(element, root, value)
        return element.finished(self._prefixes.declarations())

    def _fill(self, element: Markup, part: Part, value: Any) -> None:
        if part.nillable_content and part.nillable_content not in value:
            self._control(element, part, "nil", "true")
        if part.is_simple:
            element.texts[0] += write_simple(part, value, self._prefixes.qname)
            if part.is_whole_content:
                self._name_type(element, part, member_type(part, value))
        elif part.is_list:
            for item in value:
                self._add(element, part.item, item)
        elif part.has_alternative_types:
            ((name, chosen),) = value.items()
            # B.3.24: the first alternative is the type that the element has anyway.
            if name != next(iter(part.fields)) and "noType" not in part.instructions.flags:
                self._name_type(element, part, part.fields[name].type_name_in(part))
            self._add(element, part.fields[name], chosen)
        elif part.order:
            self._fill_in_order(element, part, value)
        else:
            for name, field in part.fields.items():
                if name in value:
                    self._add(element, field, value[name])

    def _fill_in_order(self, element: Markup, part: Part, value: Any) -> None:
        labels = part.fields[part.order or ""].of.element.labels
        order, holder, held = value.get(part.order, []), part, value
        if part.nillable_content:
            holder, held = part.fields[part.nillable_content], value.get(part.nillable_content, {})
        if sorted(order) != sorted(name for name in held if name in labels):
            present = ", ".join(name for name in held if name in labels) or "none"
            raise PluginError(
                f"{part.order} of {part.name} must list each present element once: {present}"
            )
        for name, field in part.fields.items():
            is_ordered = field is holder or (holder is part and name in labels)
            if name in value and not is_ordered:
                self._add(element, field, value[name])
        for name in order:
            self._add(element, holder.fields[name], held[name])

    def _add(self, parent: Markup, part: Part, value: Any) -> None:
        match part.role:
            case "element":
                element = Markup(part.tag, self._prefixes)
                self._fill(element, part, value)
                parent.children.append(element.finished())
            case "attribute":
                name = self._prefixes.attribute(*split_name(part.tag))
                parent.attributes[name] = write_simple(part, value, self._prefixes.qname)
            case "text" | "group":
                self._fill(parent, part, value)
            case "embedded":
                parent.texts = list(value) or [""]
            case "anyElement":
                foreign = wildcards.read_element_text(part, value)
                if any(not each.tag.startswith("{") for each in foreign.iter()):
                    self._prefixes.require_no_default()
                parent.children.append(etree.tostring(foreign, encoding="unicode"))
            case "anyAttributes":
                for item in value:
                    name, text = wildcards.read_attribute_item(part, item)
                    parent.attributes[self._prefixes.attribute(*split_name(name))] = text

    def _name_type(self, element: Markup, part: Part, name: tuple[str, str] | None) -> None:
        if name and self._has_types:
            wish = "xsd" if name[0] == SCHEMA else ""
            self._control(element, part, "type", self._prefixes.qname(*name, wish))

    def _control(self, element: Markup, part: Part, name: str, text: str) -> None:
        namespace, prefix = part.control
        element.attributes.setdefault(self._prefixes.attribute(namespace, name, prefix), text)
