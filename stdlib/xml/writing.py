"""A value to an element tree."""

import re
from typing import Any

from lxml import etree

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.xml.documents import Element, join_name, parse
from pyttcn.stdlib.xml.layout import Part, prefixes_of
from pyttcn.stdlib.xml.simple_values import write_simple

# ES 201 873-9 clause 7.7.2: [ URI " " ] name "=" '"' value '"'
_match_attribute = re.compile(r'(?:([^\s"]++) )?([^\s="]++)="(.*)"', re.DOTALL).fullmatch


def write_document(root: Part, value: Any) -> bytes:
    prefixes: Any = prefixes_of(root)
    try:
        element = etree.Element(root.tag, nsmap=prefixes)
        _fill(element, root, value)
    except ValueError as error:
        raise PluginError(f"{root.name} cannot be written as XML: {error}") from None
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + etree.tostring(element, encoding="UTF-8")


def _fill(element: Element, part: Part, value: Any) -> None:
    if part.is_simple:
        element.text = (element.text or "") + write_simple(part, value) or None
    elif part.is_list:
        for item in value:
            _add(element, part.item, item)
    else:
        for name, field in part.fields.items():
            if name in value:
                _add(element, field, value[name])


def _add(parent: Element, part: Part, value: Any) -> None:
    match part.role:
        case "element":
            _fill(etree.SubElement(parent, part.tag), part, value)
        case "attribute":
            parent.set(part.tag, write_simple(part, value))
        case "text" | "group":
            _fill(parent, part, value)
        case "anyElement":
            parent.append(parse(value))
        case "anyAttributes":
            for text in value:
                found = _match_attribute(text)
                if found is None:
                    raise PluginError(f'{text!r} in {part.name} is not: [URI ]name="value"')
                parent.set(join_name(found[1] or "", found[2]), found[3])
