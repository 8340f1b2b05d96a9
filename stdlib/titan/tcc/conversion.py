"""TCCConversion_Functions."""

import ipaddress
import re
from string import ascii_lowercase, ascii_uppercase
from typing import AnyStr

from pyttcn.interpreter.plugin import Reference

_LOWER = str.maketrans(ascii_uppercase, ascii_lowercase)
_UPPER = str.maketrans(ascii_lowercase, ascii_uppercase)


def f_putInLowercase(text: str) -> str:
    return text.translate(_LOWER)


def f_putInUppercase(text: str) -> str:
    return text.translate(_UPPER)


def f_addOctetstring(one: bytes, other: bytes) -> bytes:
    total = int.from_bytes(one) + int.from_bytes(other)
    return total.to_bytes(max(len(one), len(other), (total.bit_length() + 7) // 8))


def f_subOctetstring(one: bytes, other: bytes) -> bytes:
    size = max(len(one), len(other))
    return ((int.from_bytes(one) - int.from_bytes(other)) % (1 << 8 * size)).to_bytes(size)


def f_compOctetstring(one: bytes, other: bytes) -> int:
    """1 if the first is the greater number, 2 if the second is, and else 0."""
    difference = int.from_bytes(one) - int.from_bytes(other)
    return (difference > 0) + 2 * (difference < 0)


def f_substr_token(string: AnyStr, begin: AnyStr, end: AnyStr) -> AnyStr:
    start = string.find(begin)
    stop = string.find(end, start + len(begin)) if end else len(string)
    return string[start + len(begin) : stop] if start >= 0 and stop >= 0 else string[:0]


f_substr_token_oct = f_substr_token


def f_strstr(string: AnyStr, part: AnyStr, offset: int = 0) -> int:
    if not part:
        return offset if isinstance(part, str) else 0
    return string.find(part, offset) if offset >= 0 else -1


f_strstr_oct = f_strstr


def f_convertIPAddrToBinary(text: str) -> bytes:
    try:
        return ipaddress.ip_address(text).packed
    except ValueError:
        return b""


def f_convertBinaryToIPAddr(packed: bytes) -> str:
    return str(ipaddress.ip_address(packed)) if len(packed) in (4, 16) else ""


def f_oct2char_safe(data: bytes, text: Reference) -> bool:
    text.value = re.split(rb"[\x80-\xff]", data, maxsplit=1)[0].decode()
    return data.isascii()


def f_isNumber(text: str, number: Reference) -> str:
    """Reads the number that the text starts with, and returns the rest."""
    found = re.match(r"\s*[+-]?[0-9]{1,1000}", text, re.ASCII)
    number.value = int(found[0]) if found else 0
    return text[found.end() :] if found else text
