"""The encoding of a type that names none. The standard leaves it to each tool.

Numbers are little-endian, integers 32 bits wide unless a variant says "N bit" or "unsigned N bit"
(annex E.2.1). A string or list has its length before it, unless it ends the whole value.
"""

import re
import struct
from typing import Any

from pyttcn.interpreter.events import VERDICTS
from pyttcn.interpreter.plugins.contract import Codec, DecodeError, IncompleteError, PluginError
from pyttcn.interpreter.values.types import Type

WIDTH = re.compile(r"\s*(unsigned\s+)?(8|16|32|64)\s*bit\s*")
_LISTS = ("record of", "set of", "array")
_DIGITS = {"bitstring": "01", "hexstring": "0123456789ABCDEF"}


def _width(of: Type) -> tuple[int, bool]:
    found = next(filter(None, map(WIDTH.fullmatch, reversed(of.encodings + of.variants))), None)
    return (int(found[2]) // 8, not found[1]) if found else (4, True)


class PlainCodec(Codec):
    def __init__(self, text_encoding: str = "utf-8") -> None:
        self._text = text_encoding
        self._data = b""
        self._at = 0

    def encode(self, value: Any, of: Type, is_last: bool = True) -> bytes:
        kind = of.kind
        if kind == "float":
            return struct.pack("<d", value)
        if kind in ("integer", "boolean", "enumerated", "verdicttype"):
            return self._number(value, of)
        if kind in ("union", "anytype"):
            ((name, inner),) = value.items()
            return _count(list(of.fields).index(name)) + self.encode(
                inner, of.fields[name], is_last
            )
        if kind in ("record", "set"):
            parts = []
            for index, (name, its) in enumerate(of.fields.items(), 1):
                parts += [_count(name in value)] if name in of.optional else []
                if name in value:
                    parts.append(self.encode(value[name], its, is_last and index == len(of.fields)))
            return b"".join(parts)
        if kind in _LISTS:
            return _count(len(value)) + b"".join(self.encode(e, of.element, False) for e in value)
        if not kind.endswith("string"):
            raise PluginError(f"not supported: encoding a {kind} with no codec of its own")
        data: bytes = value if kind == "octetstring" else value.encode(self._text, "surrogatepass")
        return data if is_last else _count(len(data)) + data

    def _number(self, value: Any, of: Type) -> bytes:
        if of.kind == "enumerated":
            label, _, number = value.partition("(")
            value = int(number[:-1]) if number else of.labels[label]
        size, signed = _width(of)
        try:
            number = VERDICTS.index(value) if of.kind == "verdicttype" else int(value)
            return number.to_bytes(size, "little", signed=signed)
        except OverflowError:
            raise PluginError(f"{value} does not fit in {8 * size} bits") from None

    def decode(self, data: bytes, of: Type) -> tuple[Any, int]:
        self._data, self._at = data, 0
        return self._value(of, True), self._at

    def _bytes(self, count: int) -> bytes:
        if self._at + count > len(self._data):
            raise IncompleteError("the data ends before the value does")
        self._at += count
        return self._data[self._at - count : self._at]

    def _count(self, limit: int) -> int:
        count = int.from_bytes(self._bytes(4), "little")
        if count > limit:
            raise DecodeError(f"{count} is too large at offset {self._at - 4}")
        return count

    def _value(self, of: Type, is_last: bool) -> Any:
        kind = of.kind
        if kind == "float":
            return struct.unpack("<d", self._bytes(8))[0]
        if kind in ("integer", "boolean", "enumerated", "verdicttype"):
            size, signed = _width(of)
            return _numbered(int.from_bytes(self._bytes(size), "little", signed=signed), of)
        if kind in ("union", "anytype"):
            name = list(of.fields)[self._count(len(of.fields) - 1)]
            return {name: self._value(of.fields[name], is_last)}
        if kind in ("record", "set"):
            return {
                name: self._value(its, is_last and index == len(of.fields))
                for index, (name, its) in enumerate(of.fields.items(), 1)
                if name not in of.optional or self._count(1)
            }
        if kind in _LISTS:
            return [self._value(of.element, False) for _ in range(self._count(len(self._data)))]
        if not kind.endswith("string"):
            raise PluginError(f"not supported: decoding a {kind} with no codec of its own")
        return self._string(
            self._bytes(len(self._data) - self._at if is_last else self._count(1 << 32)), kind
        )

    def _string(self, data: bytes, kind: str) -> Any:
        if kind == "octetstring":
            return data
        try:
            text = data.decode(self._text, "surrogatepass")
        except UnicodeDecodeError:
            raise DecodeError(f"the data is not {self._text} text") from None
        if (kind == "charstring" and not text.isascii()) or (
            kind in _DIGITS and text.strip(_DIGITS[kind])
        ):
            raise DecodeError(f"the data is not a {kind}")
        return text


def _count(number: int) -> bytes:
    return number.to_bytes(4, "little")


def _numbered(number: int, of: Type) -> Any:
    if of.kind == "integer":
        return number
    known: dict[int, Any] = {own: label for label, own in of.labels.items()}
    known = known or dict(enumerate((False, True) if of.kind == "boolean" else VERDICTS))
    for label, spans in of.label_numbers.items():
        if any(low <= number <= high for low, high in spans):
            return f"{label}({number})"
    if number not in known:
        raise DecodeError(f"{number} stands for no value of {of.short_name}")
    return known[number]
