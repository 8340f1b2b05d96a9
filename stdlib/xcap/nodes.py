"""Reads and changes the nodes of one document (RFC 4825 clauses 8.2 to 8.4).

Each call gets a tree of its own, so a change that is refused halfway leaves nothing behind.
"""

from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.xcap.refusals import ConflictError, RefusalError
from pyttcn.stdlib.xcap.selectors import (
    Selector,
    Step,
    namespace_of,
    read_attribute_value,
    select,
)
from pyttcn.stdlib.xml.documents import Element, parse, split_name


def exists(root: Element, selector: Selector) -> bool:
    found = select(root, selector.steps)
    return len(found) == 1 and (not selector.attribute or selector.attribute in found[0].attrib)


def read(root: Element, selector: Selector) -> str:
    element = _the_element(root, selector)
    if selector.attribute:
        return escape(element.get(selector.attribute, ""), {'"': "&quot;", "\n": "&#10;"})
    if selector.wants_namespaces:  # clause 10
        name = ":".join(filter(None, (element.prefix, split_name(element.tag)[1])))
        return f"<{name}{''.join(_declarations(element))}/>"
    text = etree.tostring(element, encoding="unicode", with_tail=False)
    start, mark, rest = text.partition(">")
    for inherited in _declarations(element.getparent()):  # Clause 8.3 leaves them out.
        start = start.replace(inherited, "", 1)
    return start + mark + rest


def put_attribute(root: Element, selector: Selector, text: str) -> Element:
    assert selector.attribute is not None
    found = select(root, selector.steps)
    if len(found) != 1:
        raise ConflictError("no-parent", "the attribute's element does not exist")
    # The RFC's grammar has quotes around the value; the examples of TS 34.229-3 have none.
    if not (len(text) > 1 and text[0] == text[-1] and text[0] in "\"'"):
        text = f"'{text}'" if '"' in text else f'"{text}"'
    try:
        found[0].set(selector.attribute, read_attribute_value(text))
    except DecodeError as error:
        raise ConflictError("not-xml-att-value", str(error)) from None
    return _checked(root, selector, found[0])


def put_element(root: Element, selector: Selector, text: str) -> Element:
    if len(selector.steps) == 1:
        if not select(root, selector.steps):
            raise ConflictError("cannot-insert", "a document has only one root element")
        root = _read_fragment(text, None)
        return _checked(root, selector, root)
    parents = select(root, selector.steps[:-1])
    if len(parents) != 1:
        raise ConflictError("no-parent", "the parent element does not exist")
    parent, element = parents[0], _read_fragment(text, parents[0])
    if len(found := select(root, selector.steps)) == 1:
        element.tail = found[0].tail
        parent.replace(found[0], element)
    else:
        parent.insert(_place(parent, selector.steps[-1], namespace_of(root)), element)
    return _checked(root, selector, element)


def delete(root: Element, selector: Selector) -> Element:
    element = _the_element(root, selector)
    parent, before = element.getparent(), element.getprevious()
    if selector.attribute:
        del element.attrib[selector.attribute]
        return root
    if parent is None:
        raise ConflictError("cannot-delete", "a document needs its root element")
    # lxml would take the text behind the element with it.
    if before is None:
        parent.text = (parent.text or "") + (element.tail or "")
    else:
        before.tail = (before.tail or "") + (element.tail or "")
    parent.remove(element)
    if select(root, selector.steps):
        raise ConflictError("cannot-delete", "the URI would then select another element")
    return root


def _the_element(root: Element, selector: Selector) -> Element:
    if not exists(root, selector):
        raise RefusalError(404, "the selector does not select exactly one node")
    return select(root, selector.steps)[0]


def _place(parent: Element, step: Step, namespace: str) -> int:
    """Clause 8.2.3: beside the siblings of its name, or else at the end."""
    siblings = step.named(list(parent), namespace)
    if not siblings:
        return len(parent)
    if step.position == 1:
        return parent.index(siblings[0])
    return parent.index(siblings[: step.position - 1 if step.position else None][-1]) + 1


def _checked(root: Element, selector: Selector, element: Element) -> Element:
    if select(root, selector.steps) != [element]:
        raise ConflictError("cannot-insert", "the URI would not select what was put")
    return root


def _read_fragment(text: str, parent: Element | None) -> Element:
    """An element is read in the namespaces of the place that it goes to."""
    try:
        holder = parse(f"<holder{''.join(_declarations(parent))}>{text}</holder>")
    except DecodeError as error:
        raise ConflictError("not-xml-frag", str(error)) from None
    if len(holder) != 1 or f"{holder.text or ''}{holder[0].tail or ''}".strip():
        raise ConflictError("not-xml-frag", "the body is not one element")
    holder[0].tail = None
    return holder[0]


def _declarations(element: Element | None) -> list[str]:
    bindings = {} if element is None else element.nsmap
    return [
        f" xmlns{f':{prefix}' if prefix else ''}={quoteattr(namespace)}"
        for prefix, namespace in bindings.items()
    ]
