"""Values that are the text of an element or attribute, in XML Schema's lexical forms."""

import base64
import re
from typing import Any

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.xml.layout import Part

_is_integer = re.compile(r"[+-]?[0-9]{1,1000}").fullmatch
_is_float = re.compile(
    r"[+-]?(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)(?:[eE][+-]?[0-9]++)?|[+-]?INF|NaN"
).fullmatch
_SPECIAL_FLOATS = {"inf": "INF", "-inf": "-INF", "nan": "NaN"}
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_DIGITS = {"bitstring": "01", "hexstring": "0123456789ABCDEF"}


def _label_text(part: Part, label: str) -> str:
    if "useNumber" in part.instructions.flags:
        return str(part.of.labels[label])
    texts = part.instructions.texts
    rename = texts.get(label) or texts.get(None)
    return rename(label) if rename else label


def write_simple(part: Part, value: Any) -> str:
    kind = part.of.kind
    if part.is_list:
        items = [write_simple(part.item, item) for item in value]
        if any(item.split() != [item] for item in items):
            raise PluginError(f"an item of the XML list {part.name} is empty or holds white space")
        return " ".join(items)
    if kind == "union":
        ((name, chosen),) = value.items()
        return write_simple(part.fields[name], chosen)
    if kind in ("enumerated", "boolean"):
        return _label_text(part, value if kind == "enumerated" else str(value).lower())
    if kind == "float":
        return _SPECIAL_FLOATS.get(repr(value), repr(value))
    if kind == "octetstring":
        is_base64 = "XSD:base64Binary" in part.instructions.flags
        return base64.b64encode(value).decode() if is_base64 else str(value.hex().upper())
    if kind in ("integer", "charstring", "universal charstring", *_DIGITS):
        return str(value)
    raise _unsupported(part)


def read_simple(part: Part, text: str) -> Any:
    """The value, or None if the text is not one of the type."""
    kind, word = part.of.kind, text.strip(" \t\r\n")
    if part.is_list:
        items = [read_simple(part.item, item) for item in text.split()]
        return None if None in items else items
    match kind:
        case "universal charstring":
            return text
        case "charstring":
            return text if text.isascii() else None
        case "integer":
            return int(word) if _is_integer(word) else None
        case "float":
            return float(word) if _is_float(word) else None
        case "boolean":
            named = {_label_text(part, "true"): True, _label_text(part, "false"): False}
            return (_TRUTHS | named).get(word)
        case "enumerated":
            return next((each for each in part.of.labels if _label_text(part, each) == word), None)
        case "bitstring" | "hexstring":
            return None if word.upper().strip(_DIGITS[kind]) else word.upper()
        case "octetstring":
            return _read_octets(part, "".join(word.split()))
        case "union":
            values = ((name, read_simple(each, text)) for name, each in part.fields.items())
            return next(({name: value} for name, value in values if value is not None), None)
    raise _unsupported(part)


def _read_octets(part: Part, text: str) -> bytes | None:
    try:
        if "XSD:base64Binary" in part.instructions.flags:
            return base64.b64decode(text, validate=True)
        return bytes.fromhex(text)
    except ValueError:
        return None


def _unsupported(part: Part) -> PluginError:
    return PluginError(f"not supported: {part.name}, of the kind {part.of.kind}, as XML text")
