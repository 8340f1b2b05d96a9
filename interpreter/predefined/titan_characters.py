"""Characters and their encodings under `--titan`.

Titan has 2**31 characters, and a Python string only those of Unicode. Each one beyond them is held
as a character of private use that is set aside for it.
"""

import sys
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.predefined import conversions
from pyttcn.interpreter.values.mechanisms import Range
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import bound

_SET_ASIDE = range(0x10A000, 0x10F000)
_LAST_QUADRUPLE = 2**31 - 1
_by_number: dict[int, str] = {}
_numbers: dict[str, int] = {}


def titan_int2unichar(number: int) -> str:
    if not 0 <= number <= _LAST_QUADRUPLE:
        raise RunError(f"int2unichar needs a number from 0 to {_LAST_QUADRUPLE}")
    if number <= sys.maxunicode and number not in _SET_ASIDE:
        return chr(number)
    if number not in _by_number:
        if len(_by_number) == len(_SET_ASIDE):
            raise RunError(f"not supported: over {len(_SET_ASIDE):,} characters beyond U+10FFFF")
        _by_number[number] = character = chr(_SET_ASIDE[len(_by_number)])
        _numbers[character] = number
    return _by_number[number]


def titan_unichar2int(character: str) -> int:
    return _numbers.get(character) or conversions.unichar2int(character)


class QuadrupleRange(Range):
    """Compares characters by their numbers, which those that are set aside do not follow."""

    def __init__(self, low: str, high: str, low_excluded: bool, high_excluded: bool) -> None:
        least, most = titan_unichar2int(low), titan_unichar2int(high)
        self._numbers = Range(least, most, low_excluded, high_excluded)
        self.low, self.high = low, high
        self.low_excluded, self.high_excluded = low_excluded, high_excluded

    def matches(self, value: Any, of: Type) -> bool:
        return all(self._numbers.matches(titan_unichar2int(each), of) for each in value)


def titan_char2oct(text: str) -> bytes:
    return bytes(map(ord, text))


def titan_unichar2oct(text: str, encoding: str = "UTF-8") -> bytes:
    if not bound(encoding).startswith("UTF-8"):
        if not _numbers.keys().isdisjoint(text):
            raise RunError(f"unichar2oct: {encoding} cannot hold a character beyond U+10FFFF")
        return conversions.unichar2oct("\ufeff" + text, encoding)
    if _numbers.keys().isdisjoint(text):
        return conversions.unichar2oct(text, encoding)
    return conversions.unichar2oct("", encoding) + b"".join(map(_in_utf8, text))


def _in_utf8(character: str) -> bytes:
    """RFC 2279 had forms of up to six octets."""
    if character not in _numbers:
        return conversions.unichar2oct(character)
    number = _numbers[character]
    count = -(-(number.bit_length() - 1) // 5)
    tail = [0x80 | number >> 6 * each & 0x3F for each in reversed(range(count - 1))]
    return bytes([0xFF00 >> count & 0xFF | number >> 6 * (count - 1), *tail])


def titan_oct2unichar(octets: bytes, encoding: str = "UTF-8") -> str:
    return conversions.oct2unichar(octets, encoding).removeprefix("\ufeff")


def titan_get_stringencoding(octets: bytes) -> str:
    if octets and octets.isascii():
        return "ASCII"
    is_marked = conversions.remove_bom(octets) != octets
    # Titan takes a zero octet for a character like any other.
    plain = octets if is_marked else octets.replace(b"\0", b" ")
    return conversions.get_stringencoding(plain)
