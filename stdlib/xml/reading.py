"""An element tree to a value. Whatever the type has no place for is an error, and never dropped."""

from typing import Any

from pyttcn.interpreter.plugin import DecodeError, subtype_violation
from pyttcn.stdlib.xml import wildcards
from pyttcn.stdlib.xml.content_model import ContentModel, Plan
from pyttcn.stdlib.xml.documents import Element, join_name, split_name
from pyttcn.stdlib.xml.layout import INSTANCE, Part
from pyttcn.stdlib.xml.simple_reading import InvalidTextError, read_qname, read_simple

# Hints to a validator, which any element may carry.
_SCHEMA_HINTS = [join_name(INSTANCE, e) for e in ("schemaLocation", "noNamespaceSchemaLocation")]
_MOST_LISTED = 8


class ContentError(DecodeError):
    """What is wrong in `element`, or in its attribute of that name."""

    def __init__(self, reason: str, element: Element, line: object, attribute: str = "") -> None:
        super().__init__(f"XML line {line}, in <{split_name(element.tag)[1]}>: {reason}")
        self.cause, self.element, self.attribute = reason, element, attribute


def read_document(root: Part, element: Element) -> Any:
    choices = root.fields if root.is_choice_of_roots else {root.name: root}
    for name, part in choices.items():
        if element.tag == part.tag:
            value = _Content(element, part).read()
            return value if part is root else {name: value}
    expected = _either([f"<{each.tag}>" for each in choices.values()])
    raise DecodeError(f"expected the XML root {expected}, but found <{element.tag}>")


def _either(names: list[str]) -> str:
    return " or ".join(names[:_MOST_LISTED]) + " or ..." * (len(names) > _MOST_LISTED)


class _Content:
    """What is still unread of one element."""

    def __init__(self, element: Element, part: Part) -> None:
        self._element, self._part = element, part
        self._children = list(element)
        self._attributes = {
            str(name): str(text) for name, text in element.items() if name not in _SCHEMA_HINTS
        }
        self._texts = [element.text or "", *(child.tail or "" for child in self._children)]
        self._type_key = join_name(part.control[0], "type")
        self._is_nil = False
        self._wildcards: list[tuple[Part, list[str]]] = []

    def read(self) -> Any:
        part = self._part
        if part.nillable_content:
            nil = self._attributes.pop(join_name(part.control[0], "nil"), "false").strip()
            if nil not in ("true", "1", "false", "0"):
                raise self._error(f"the attribute nil is {nil[:80]!r}, and not true or false")
            self._is_nil = nil in ("true", "1")
        value = self._inside(part, self._plan())
        if self._type_key in self._attributes and self._names_own_type():
            del self._attributes[self._type_key]
        # A wildcard takes only the attributes that no field claims.
        for wildcard, items in self._wildcards:
            names = self._taken_by(wildcard)
            items += [wildcards.attribute_item(each, self._attributes.pop(each)) for each in names]
        if self._attributes:
            raise self._error(f"unexpected attribute {next(iter(self._attributes))}")
        if "".join(self._texts).strip():
            raise self._error("unexpected text")
        return value

    def _error(self, reason: str, at: Element | None = None, attribute: str = "") -> DecodeError:
        line = (self._element if at is None else at).sourceline
        return ContentError(reason, self._element, line, attribute)

    # ---- Which fields are there

    def _plan(self) -> Plan:
        if self._part.is_simple and not self._children:
            return None
        model = ContentModel([each.tag for each in self._children], self._is_present, self._chosen)
        if found := model.plan(self._part):
            return found[0]
        expected = _either(list(model.expected))
        if model.furthest == len(self._children):
            raise self._error(f"expected {expected or 'more'}, but the element ends")
        child = self._children[model.furthest]
        instead = f", where {expected} may stand" if expected else ""
        raise self._error(f"unexpected element <{child.tag}>{instead}", child)

    def _is_present(self, part: Part) -> bool:
        """Whether any attribute or text of it is there."""
        match part.role:
            case "attribute":
                return part.tag in self._attributes or part.instructions.default is not None
            case "anyAttributes":
                return bool(self._taken_by(part))
            case "text":
                return bool("".join(self._texts).strip())
            case "embedded":
                return any(self._texts)
            case "group":
                return any(map(self._is_present, part.parts_without_tags))
        return False

    def _taken_by(self, wildcard: Part) -> list[str]:
        claimed = {each.tag for each in self._declared(self._part) if each.role == "attribute"}
        if self._type_key in self._attributes and self._names_own_type():
            claimed.add(self._type_key)
        allows = wildcard.instructions.wildcard_allows
        return [e for e in self._attributes if e not in claimed and allows(split_name(e)[0])]

    def _declared(self, part: Part) -> list[Part]:
        if part.nillable_content and part.fields[part.nillable_content].has_alternative_types:
            part = part.fields[part.nillable_content]
        if part.has_alternative_types:
            part = part.fields[self._chosen(part) or ""]
        return part.parts_without_tags

    def _chosen(self, part: Part) -> str | None:
        """The alternative that `type` names, or the content of an element that is not nil."""
        if not part.has_alternative_types:
            return None if self._is_nil else part.nillable_content
        stated, first = self._stated_type(), next(iter(part.fields))
        for name, each in part.fields.items():
            if stated == each.type_name_in(part):
                return name
        if stated and not part.fields[first].is_simple:
            raise self._error(f"the type {join_name(*stated)} is not one that it may have")
        return first

    def _stated_type(self) -> tuple[str, str] | None:
        text = self._element.get(self._type_key)
        try:
            return None if text is None else read_qname(text.strip(), self._element)
        except InvalidTextError as error:
            raise self._error(f"the attribute type: {error}") from None

    def _names_own_type(self) -> bool:
        """Whether the attribute `type` says nothing that the value would lose."""
        part = self._part
        if part.nillable_content and part.fields[part.nillable_content].role != "text":
            part = part.fields[part.nillable_content]
        elif part.nillable_content:
            return True
        if part.has_alternative_types or (part.is_simple and (part.type_names or part.fields)):
            return True
        return self._stated_type() in part.type_names

    # ---- Their values

    def _inside(self, part: Part, plan: Plan) -> Any:
        if barred := part.instructions.flags & {"abstract", "block"}:
            why = "is abstract" if "abstract" in barred else "is blocked as a substitute"
            raise self._error(f"{part.name} {why}, so no document may have it")
        if part.is_simple:
            return self._text(part)
        value: Any
        if part.is_list:
            value = [self._read(part.item, each) for each in plan]
        else:
            fields = part.fields
            value = {name: self._read(fields[name], plan[name]) for name in fields if name in plan}
            if part.order:
                value[part.order] = self._order(part, plan)
        if not self._wildcards and (wrong := subtype_violation(value, part.of)):
            raise self._error(wrong)
        return value

    def _order(self, part: Part, plan: Plan) -> list[str]:
        labels = part.fields[part.order or ""].of.element.labels
        if part.nillable_content:
            plan = plan.get(part.nillable_content) or {}
        return [name for name, each in plan.items() if name in labels and each is not None]

    def _read(self, part: Part, plan: Plan) -> Any:
        match part.role:
            case "element":
                return _Content(self._children[plan], part).read()
            case "anyElement":
                return wildcards.element_text(self._children[plan])
            case "attribute":
                return self._attribute(part)
            case "anyAttributes":
                self._wildcards.append((part, []))
                return self._wildcards[-1][1]
            case "embedded":
                texts, self._texts = self._texts, []
                # B.3.10: empty strings at the end are left out.
                while texts and not texts[-1]:
                    texts.pop()
                return texts
            case "order":
                return []
        return self._inside(part, plan)

    def _attribute(self, part: Part) -> Any:
        text = self._attributes.pop(part.tag, None)
        # A default does not stand in for an attribute that is required.
        if text is None and part.is_optional:
            text = part.instructions.default
        if text is None:
            raise self._error(f"the attribute {part.tag} is missing")
        return self._simple(part, text, part.instructions.fixed)

    def _text(self, part: Part) -> Any:
        text, self._texts = "".join(self._texts), []
        stated = self._part.instructions
        text = text or part.instructions.default or stated.default or ""
        member = self._stated_type() if part.is_whole_content else None
        return self._simple(part, text, stated.fixed, member)

    def _simple(
        self, part: Part, text: str, fixed: str | None, member: tuple[str, str] | None = None
    ) -> Any:
        try:
            value = read_simple(part, text, self._element, member)
            if fixed is not None and value != read_simple(part, fixed, self._element, member):
                raise InvalidTextError(f"it is fixed as {fixed!r}")
        except InvalidTextError as error:
            why = str(error) or part.of.kind
            reason = f"{text[:80]!r} is no value of {part.name} ({why})"
            raise self._error(reason, attribute=part.tag * (part.role == "attribute")) from None
        return value
