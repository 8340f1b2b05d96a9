"""A value to the text of an element or attribute, in XML Schema's lexical forms."""

import base64
from collections.abc import Callable, Iterator
from decimal import Decimal
from math import isfinite
from typing import Any

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.xml.facets import broken_facet
from pyttcn.stdlib.xml.layout import Part
from pyttcn.stdlib.xml.simple_reading import (
    DIGITS,
    TypeName,
    enumerated_union,
    label_text,
    member_named,
    normalized,
    unsupported,
)

_SPECIAL_FLOATS = {"inf": "INF", "-inf": "-INF", "nan": "NaN"}
_MOST_ZEROS = 18


def write_simple(part: Part, value: Any, qname: Callable[[str, str], str]) -> str:
    """`qname` writes a namespace and a local name with a prefix."""
    text = _canonical(part, value, qname)
    wrong = broken_facet(part, normalized(part, text)) if part.instructions.facets else None
    if wrong is None:
        return text
    for other in _other_spellings(part, text):
        if broken_facet(part, other) is None:
            return other
    raise PluginError(f"{text[:80]!r} cannot be written as {part.name}: {wrong}")


def member_type(part: Part, value: Any) -> TypeName | None:
    """For the value of a union, the type that the element names (B.3.16)."""
    if "useUnion" not in part.instructions.flags or "noType" in part.instructions.flags:
        return None
    if part.of.kind == "union":
        ((name, chosen),) = value.items()
        return member_type(part.fields[name], chosen) or part.fields[name].type_name_in(part)
    kind = enumerated_union(part)[0]
    return member_named(kind, value[kind.name]) if kind.name in value else None


def _canonical(part: Part, value: Any, qname: Callable[[str, str], str]) -> str:
    kind = part.of.kind
    if part.is_list:
        items = [write_simple(part.item, item, qname) for item in value]
        if any(not item or set(item) & set(" \t\r\n") for item in items):
            raise PluginError(f"an item of the XML list {part.name} is empty or holds white space")
        return " ".join(items)
    if part.is_qname:
        uri, name = part.fields
        return qname(value.get(uri, ""), value[name])
    if kind == "union":
        ((name, chosen),) = value.items()
        return write_simple(part.fields[name], chosen, qname)
    if kind == "record" and "useUnion" in part.instructions.flags:
        content = enumerated_union(part)[1]
        return label_text(content, value[content.name])
    if kind in ("enumerated", "boolean"):
        return label_text(part, value if kind == "enumerated" else str(value).lower())
    if kind == "float":
        return _float(part, value)
    if kind == "octetstring":
        is_base64 = part.instructions.built_in == "base64Binary"
        return base64.b64encode(value).decode() if is_base64 else str(value.hex().upper())
    if kind in ("integer", "charstring", "universal charstring", *DIGITS):
        return str(value)
    raise unsupported(part)


def _float(part: Part, value: float) -> str:
    most = part.instructions.fraction_digits
    if not isfinite(value) or (part.instructions.built_in != "decimal" and most is None):
        return _SPECIAL_FLOATS.get(repr(value), repr(value))
    # A decimal has no exponent. B.3.28 cuts off the digits that are too many.
    whole, _, fraction = format(Decimal(repr(value)), "f").partition(".")
    return f"{whole}.{fraction[:most]}".removesuffix(".")


def _other_spellings(part: Part, text: str) -> Iterator[str]:
    """A pattern may ask for one particular spelling of a value, as [0-9]{3} does."""
    if part.of.kind == "boolean":
        yield "1" if text == "true" else "0"
    elif part.of.kind == "octetstring" and part.instructions.built_in != "base64Binary":
        yield text.lower()
    elif part.of.kind in ("integer", "float") and not text.strip("-.0123456789"):
        whole, point, fraction = text.lstrip("-").partition(".")
        fraction = fraction.rstrip("0")
        zeros = ["0" * count for count in range(_MOST_ZEROS)]
        ends = [f".{fraction}{each}".removesuffix(".") for each in zeros] if point else [""]
        signs = ["-"] if text.startswith("-") else ["", "+"]
        yield from (sign + lead + whole + end for sign in signs for lead in zeros for end in ends)
