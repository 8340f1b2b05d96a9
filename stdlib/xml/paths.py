"""Names a place in a document as XPath would, but with no prefixes: /reginfo/registration[2]/@id"""

from collections.abc import Iterator
from typing import Any

from pyttcn.stdlib.xml.documents import Element, split_name
from pyttcn.stdlib.xml.layout import Part

Steps = tuple[str | int, ...]
"""Field names and list indices."""

WILDCARD = "/*"


def path_of_element(element: Element, attribute: str = "") -> str:
    path = f"/@{split_name(attribute)[1]}" if attribute else ""
    for each in (element, *element.iterancestors()):
        before = len(list(each.itersiblings(each.tag, preceding=True)))
        is_alone = not before and next(each.itersiblings(each.tag), None) is None
        path = f"/{split_name(each.tag)[1]}{'' if is_alone else f'[{before + 1}]'}{path}"
    return path


def path_of_field(root: Part, value: Any, steps: Steps) -> str:
    """The place of a part of a decoded value. The last step may be a field that is absent."""
    if root.is_choice_of_roots:
        ((name, value),) = value.items()
        root, steps = root.fields[name], steps[1:]
    return _name(root) + _inside(root, value, steps)


def _inside(part: Part, value: Any, steps: Steps) -> str:
    if part.is_simple or not steps:
        return ""
    children = list(_children(part, value, ()))
    for at, child, content in children:
        if steps[: len(at)] == at:
            alike = [each for each, other, _ in children if other.tag == child.tag]
            place = f"[{alike.index(at) + 1}]" if len(alike) > 1 else ""
            return _name(child) + place + _inside(child, content, steps[len(at) :])
    for step in steps:
        if part.is_simple or part.role not in ("element", "group"):
            break
        part = part.item if part.is_list else part.fields[str(step)]
    return _name(part.item if part.role == "group" and part.is_list else part)


def _children(part: Part, value: Any, at: Steps) -> Iterator[tuple[Steps, Part, Any]]:
    """The elements right inside a value, through its untagged parts."""
    if part.is_simple:
        return
    for step, content in enumerate(value) if part.is_list else value.items():
        inner = part.item if part.is_list else part.fields[str(step)]
        if inner.role == "element":
            yield (*at, step), inner, content
        elif inner.role == "group":
            yield from _children(inner, content, (*at, step))


def _name(part: Part) -> str:
    local = split_name(part.tag)[1]
    names = {"element": f"/{local}", "attribute": f"/@{local}", "anyAttributes": "/@*"}
    return WILDCARD if part.role == "anyElement" else names.get(part.role, "")
