"""The text of an element or attribute, in XML Schema's lexical forms, to a value."""

import base64
import re
from contextlib import suppress
from typing import Any

from lxml import etree

from pyttcn.interpreter.plugin import PluginError, subtype_violation
from pyttcn.stdlib.xml.documents import XML, Element, split_name
from pyttcn.stdlib.xml.facets import broken_facet
from pyttcn.stdlib.xml.layout import Part

_DECIMAL = r"[+-]?(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)"
_is_integer = re.compile(r"[+-]?[0-9]{1,1000}").fullmatch
_is_decimal = re.compile(_DECIMAL).fullmatch
_is_float = re.compile(rf"{_DECIMAL}(?:[eE][+-]?[0-9]++)?|[+-]?INF|NaN").fullmatch
_words = re.compile(r"[^ \t\r\n]+").findall
_AS_SPACES = str.maketrans("\t\r\n", "   ")
_WHITE_SPACE = {None: "preserve", "normalizedString": "replace"} | dict.fromkeys(
    ("string", "anySimpleType"), "preserve"
)
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_MOST_LISTED = 8
DIGITS = {"bitstring": "01", "hexstring": "0123456789ABCDEF"}

TypeName = tuple[str, str]


class InvalidTextError(Exception):
    """The text is no value of the type. It has a message if there is more to say than that."""


def read_simple(part: Part, text: str, scope: Element, member: TypeName | None = None) -> Any:
    """`scope` has the prefixes. `member` is the type of a union's value, if the element says so."""
    if part.of.kind == "union":
        return _read_union(part, text, scope, member)
    if "useUnion" in part.instructions.flags and part.of.kind == "record":
        return _read_enumerated_union(part, text, scope, member)
    text = normalized(part, text)
    value: Any
    if part.is_list:
        value = [read_simple(part.item, each, scope) for each in _words(text)]
    elif part.is_qname:
        uri, name = read_qname(text, scope)
        uri_field, name_field = part.fields
        value = ({uri_field: uri} if uri else {}) | {
            name_field: read_simple(part.fields[name_field], name, scope)
        }
    elif (value := _read_atom(part, text)) is None:
        raise InvalidTextError
    return _checked(part, value, text)


def _checked(part: Part, value: Any, text: str) -> Any:
    if wrong := subtype_violation(value, part.of) or broken_facet(part, text):
        raise InvalidTextError(wrong)
    return value


def normalized(part: Part, text: str) -> str:
    stated = part.instructions
    rule = stated.white_space or _WHITE_SPACE.get(stated.built_in, "collapse")
    if rule == "collapse" or not part.of.kind.endswith(("charstring", "enumerated")):
        return " ".join(_words(text))
    return text.translate(_AS_SPACES) if rule == "replace" else text


def read_qname(text: str, scope: Element) -> TypeName:
    prefix, _, name = text.rpartition(":")
    uri = XML if prefix == "xml" else scope.nsmap.get(prefix or None)
    if prefix and uri is None:
        raise InvalidTextError(f"the prefix {prefix[:80]!r} is not declared")
    try:
        return uri or "", etree.QName("urn:any", name).localname
    except ValueError:
        raise InvalidTextError(f"{name[:80]!r} is not a name") from None


def _read_union(part: Part, text: str, scope: Element, member: TypeName | None) -> Any:
    named = {name: each for name, each in part.fields.items() if _is_named(each, part, member)}
    for name, alternative in (named or part.fields).items():
        with suppress(InvalidTextError):
            value = {name: read_simple(alternative, text, scope, member)}
            return _checked(part, value, normalized(alternative, text))
    raise InvalidTextError(f"as {', '.join(named)}" if named else "")


def _is_named(alternative: Part, union: Part, member: TypeName | None) -> bool:
    if member is None or alternative.type_name_in(union) == member:
        return member is not None
    inner = alternative.fields.values() if alternative.of.kind == "union" else ()
    return any(_is_named(each, alternative, member) for each in inner)


def _read_enumerated_union(part: Part, text: str, scope: Element, member: TypeName | None) -> Any:
    """Clause 7.5.3: the name of the member type if there is one, then the enumerated content."""
    kind, content = enumerated_union(part)
    value = {content.name: read_simple(content, text, scope)}
    # An element cannot name an anonymous type, so the first of those stands for them all.
    labels = [each for each in kind.of.labels if member_named(kind, each) == member]
    return _checked(part, {kind.name: labels[0]} | value if labels else value, text.strip())


def enumerated_union(part: Part) -> tuple[Part, Part]:
    fields = list(part.fields.values())
    if [each.of.kind for each in fields] != ["enumerated"] * 2:
        raise PluginError(f"the XML variant useUnion of {part.name} needs a union")
    return fields[0], fields[1]


def member_named(kind: Part, label: str) -> TypeName | None:
    namespace, name = split_name(label_text(kind, label))
    return (namespace or kind.instructions.namespace or "", name) if name else None


def label_text(part: Part, label: str) -> str:
    if "useNumber" in part.instructions.flags and part.of.labels:
        return str(part.of.labels[label])
    texts = part.instructions.texts
    rename = texts.get(label) or texts.get(None)
    return rename(label) if rename else label


def _read_atom(part: Part, text: str) -> Any:
    match kind := part.of.kind:
        case "universal charstring":
            return text
        case "charstring":
            return text if text.isascii() else None
        case "integer":
            return int(text) if _is_integer(text) else None
        case "float":
            return _read_float(part, text)
        case "boolean":
            named = {label_text(part, "true"): True, label_text(part, "false"): False}
            return (_TRUTHS | named).get(text)
        case "enumerated":
            return _read_label(part, text)
        case "bitstring" | "hexstring":
            return None if text.upper().strip(DIGITS[kind]) else text.upper()
        case "octetstring":
            return _read_octets(part, text)
    raise unsupported(part)


def _read_float(part: Part, text: str) -> float | None:
    is_decimal = part.instructions.built_in == "decimal"
    if not (_is_decimal if is_decimal else _is_float)(text):
        return None
    most = part.instructions.fraction_digits
    if is_decimal and most is not None and len(text.partition(".")[2].rstrip("0")) > most:
        raise InvalidTextError(f"it may have {most} digits after the point")
    # A decimal has only one zero.
    return float(text) + 0.0 if is_decimal else float(text)


def _read_label(part: Part, text: str) -> str:
    word = text.strip(" \t\r\n")
    if "useNumber" in part.instructions.flags and _is_integer(word):
        word = str(int(word))
    labels = {label_text(part, each): each for each in reversed(list(part.of.labels))}
    if label := labels.get(text) or labels.get(word):
        return label
    listed = ", ".join(map(repr, list(reversed(labels))[:_MOST_LISTED]))
    raise InvalidTextError(f"it may be {listed}{', ...' * (len(labels) > _MOST_LISTED)}")


def _read_octets(part: Part, text: str) -> bytes | None:
    try:
        if part.instructions.built_in == "base64Binary":
            return base64.b64decode(text.replace(" ", ""), validate=True)
        if part.instructions.built_in == "hexBinary" and " " in text:
            return None
        return bytes.fromhex(text.replace(" ", ""))
    except ValueError:
        return None


def unsupported(part: Part) -> PluginError:
    return PluginError(f"not supported: {part.name}, of the kind {part.of.kind}, as XML text")
