"""The predefined functions that need no type (annex C), and Titan's additions to them.

Each function applies an operator to every argument before it calls a method of one, so an
unbound argument raises by itself.
"""

import binascii
import codecs
import math
import re
import sys
from functools import cache
from types import ModuleType

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values.unbound import bound

_LONGEST = 2**28
"""The most digits that a conversion makes: a mistaken length must not exhaust the memory."""
_from_octets = int.from_bytes
_NOT_BINARY = re.compile("[^01]")
_NOT_HEXADECIMAL = re.compile("[^0-9A-Fa-f]")
_NOT_ASCII = re.compile("[^\x00-\x7f]")
_INTEGER = re.compile("-?[0-9]+")
# C.1.29: a float literal, which may also have a plus sign, leading zeros or no fraction.
_FLOAT = re.compile(r"[+-]?[0-9]+(\.[0-9]*)?([Ee][+-]?[0-9]+)?")
_SPECIAL_FLOATS = {"infinity": math.inf, "-infinity": -math.inf, "not_a_number": math.nan}

# ISO/IEC 10646 clause 10: with no byte-order mark, the order is big-endian.
_ENCODINGS = {
    "UTF-8": "utf-8",
    "UTF-16": "utf-16-be",
    "UTF-16LE": "utf-16-le",
    "UTF-16BE": "utf-16-be",
    "UTF-32": "utf-32-be",
    "UTF-32LE": "utf-32-le",
    "UTF-32BE": "utf-32-be",
    "UTF-8 BOM": "utf-8-sig",  # Titan's.
}
# The mark of UTF-32LE begins with that of UTF-16LE, so it comes first.
_MARKS = {
    "UTF-32LE": codecs.BOM_UTF32_LE,
    "UTF-32BE": codecs.BOM_UTF32_BE,
    "UTF-16LE": codecs.BOM_UTF16_LE,
    "UTF-16BE": codecs.BOM_UTF16_BE,
    "UTF-8": codecs.BOM_UTF8,
}


def int2char(value: int) -> str:
    if not 0 <= value <= 127:
        raise RunError(f"int2char needs a number from 0 to 127, not {_number(value)}")
    return chr(value)


def int2unichar(value: int) -> str:
    if not 0 <= value <= sys.maxunicode:
        raise RunError(f"int2unichar needs a number from 0 to 1114111, not {_number(value)}")
    return chr(value)


def int2bit(value: int, length: int) -> str:
    if value < 0 or not 0 <= length <= _LONGEST or value >> length:
        _check_fit("int2bit", value, length, 1, "bit")
    return bin(value)[2:].zfill(length) if length else ""


def int2hex(value: int, length: int) -> str:
    _check_fit("int2hex", value, length, 4, "hexadecimal digit")
    return f"{value:X}".zfill(length) if length else ""


def int2oct(value: int, length: int) -> bytes:
    if value < 0 or not 0 <= length <= _LONGEST or value >> length * 8:
        _check_fit("int2oct", value, length, 8, "octet")
    return value.to_bytes(length)


def int2str(value: int) -> str:
    try:
        return str(value)
    except ValueError:  # Python limits the digits of an int, but not those of a Decimal.
        from decimal import Decimal

        return str(Decimal(value))


def int2float(value: int) -> float:
    try:
        return float(value)
    except OverflowError:
        raise RunError(f"int2float: {_number(value)} is too large for a float") from None


def float2int(value: float) -> int:
    try:
        return int(value)
    except (OverflowError, ValueError):
        raise RunError(f"float2int: {float2str(value)} has no integer value") from None


def float2str(value: float) -> str:
    """As Titan writes it: six decimals, with an exponent outside 1E-4 .. 1E10."""
    if value == 0 or 1e-4 <= abs(value) < 1e10:
        return f"{value:f}"
    if math.isfinite(value):
        return f"{value:e}"
    return "not_a_number" if math.isnan(value) else "infinity" if value > 0 else "-infinity"


def char2int(value: str) -> int:
    if len(value) != 1 or value > "\x7f":
        raise RunError(f"char2int needs one character of ISO 646, not {_quoted(value)}")
    return ord(value)


def char2oct(value: str) -> bytes:
    if not bound(value).isascii():
        _check_characters("char2oct", value, _NOT_ASCII, "in ISO 646; use unichar2oct")
    return value.encode()


def unichar2int(value: str) -> int:
    if len(value) != 1:
        raise RunError(f"unichar2int needs one character, not {_quoted(value)}")
    return ord(value)


def unichar2char(value: str) -> str:
    _check_characters("unichar2char", value, _NOT_ASCII, "in ISO 646")
    return value


def unichar2oct(value: str, encoding: str = "UTF-8") -> bytes:
    codec = _codec("unichar2oct", encoding)
    try:
        return str(value).encode(codec)
    except UnicodeEncodeError as error:
        code = ord(error.object[error.start])
        raise RunError(f"unichar2oct: {encoding} cannot hold the surrogate U+{code:X}") from None


def bit2int(value: str) -> int:
    return int(value, 2) if value else 0


def bit2hex(value: str) -> str:
    return f"{int(value, 2):X}".zfill((len(value) + 3) // 4) if value else ""


def bit2oct(value: str) -> bytes:
    return int(value, 2).to_bytes((len(value) + 7) // 8) if value else b""


def bit2str(value: str) -> str:
    return str(value)


def hex2int(value: str) -> int:
    return int(value, 16) if value else 0


def hex2bit(value: str) -> str:
    return f"{int(value, 16):b}".zfill(len(value) * 4) if value else ""


def hex2oct(value: str) -> bytes:
    return bytes.fromhex("0" + value if len(value) % 2 else value)


def hex2str(value: str) -> str:
    return str(value)


def oct2int(value: bytes) -> int:
    return _from_octets(value) if value else 0


def oct2bit(value: bytes) -> str:
    return bin(_from_octets(value))[2:].zfill(len(value) * 8) if value else ""


def oct2hex(value: bytes) -> str:
    return value.hex().upper() if value else ""


def oct2str(value: bytes) -> str:
    return value.hex().upper() if value else ""


def oct2char(value: bytes) -> str:
    try:
        return value.decode("ascii") if value else ""
    except UnicodeDecodeError as error:
        raise RunError(
            f"oct2char: '{value[error.start]:X}'O at index {error.start} is above '7F'O; "
            "use oct2unichar"
        ) from None


def oct2unichar(value: bytes, encoding: str = "UTF-8") -> str:
    codec = _codec("oct2unichar", encoding)
    if not value:
        return ""
    if encoding in ("UTF-16", "UTF-32") and value.startswith(
        (_MARKS[f"{encoding}LE"], _MARKS[f"{encoding}BE"])
    ):
        codec = encoding  # This codec follows the mark, and drops it.
    try:
        return value.decode(codec)
    except UnicodeDecodeError as error:
        raise RunError(
            f"oct2unichar: the octets at index {error.start} are not {encoding} ({error.reason})"
        ) from None


def str2int(value: str) -> int:
    if not (value and value.isdigit() and value.isascii()) and not _INTEGER.fullmatch(value):
        raise RunError(f"str2int needs digits, with or without a minus sign, not {_quoted(value)}")
    try:
        return int(value)
    except ValueError:  # See int2str.
        from decimal import Decimal

        return int(Decimal(value))


def str2float(value: str) -> float:
    if value in _SPECIAL_FLOATS:
        return _SPECIAL_FLOATS[value]
    if not _FLOAT.fullmatch(value):
        raise RunError(f'str2float needs a number such as "1.5" or "2E-3", not {_quoted(value)}')
    number = float(value)
    if math.isinf(number):
        raise RunError(f"str2float: {_quoted(value)} is too large for a float")
    return number


def str2bit(value: str) -> str:
    _check_characters("str2bit", value, _NOT_BINARY, "a binary digit")
    return value


def str2hex(value: str) -> str:
    _check_characters("str2hex", value, _NOT_HEXADECIMAL, "a hexadecimal digit")
    return value.upper()


def str2oct(value: str) -> bytes:
    _check_characters("str2oct", value, _NOT_HEXADECIMAL, "a hexadecimal digit")
    return hex2oct(value)


def get_stringencoding(value: bytes) -> str:
    """With no byte-order mark, only UTF-8 can be told with confidence."""
    if not value:
        return "<unknown>"
    for encoding, mark in _MARKS.items():
        if value.startswith(mark):
            return encoding
    try:
        return "<unknown>" if "\0" in value.decode() else "UTF-8"
    except UnicodeDecodeError:
        return "<unknown>"


def remove_bom(value: bytes) -> bytes:
    for mark in _MARKS.values():
        if value[: len(mark)] == mark:
            return value[len(mark) :]
    return value


def encode_base64(value: bytes, use_linebreaks: bool = False) -> str:
    text = binascii.b2a_base64(bound(value), newline=False).decode()
    if use_linebreaks:  # RFC 2045 clause 6.8.
        return "\r\n".join(text[start : start + 76] for start in range(0, len(text), 76))
    return text


def decode_base64(value: str) -> bytes:
    try:
        return binascii.a2b_base64(str(value).replace("\r", "").replace("\n", ""), strict_mode=True)
    except ValueError as error:
        raise RunError(f"decode_base64: {_quoted(value)} is not Base64 ({error})") from None


@cache
def _patterns() -> ModuleType:
    """Most runs have no pattern, and should not wait for this import."""
    from pyttcn.dsl import patterns

    return patterns


def regexp(text: str, pattern_text: str, group: int, nocase: bool = False) -> str:
    """What a group matched, counting from 0; "" if the whole text does not match (C.4.1)."""
    try:
        pattern = _patterns().compile_pattern(pattern_text, nocase)
        match = pattern.fullmatch(str(text))
    except _patterns().PatternError as error:
        raise RunError(f"regexp: {error}") from None
    if not 0 <= group < pattern.groups:
        raise RunError(
            f"regexp: there is no group {_number(group)}: the pattern has "
            f"{_counted(pattern.groups, 'group')} in parentheses, and they count from 0"
        )
    return (match[group + 1] or "") if match else ""


def _check_fit(function: str, value: int, length: int, bits: int, unit: str) -> None:
    if value < 0:
        raise RunError(f"{function} cannot convert the negative number {_number(value)}")
    if not 0 <= length <= _LONGEST:
        raise RunError(f"{function} needs a length from 0 to {_LONGEST}, not {_number(length)}")
    if value >> length * bits:
        needed = _counted(-(-value.bit_length() // bits), unit)
        raise RunError(f"{function}: {_number(value)} needs {needed}, but the length is {length}")


def _check_characters(function: str, value: str, wrong: re.Pattern[str], expected: str) -> None:
    if found := wrong.search(str(value)):
        raise RunError(
            f"{function}: {_quoted(found[0])} at index {found.start()} of {_quoted(value)} "
            f"is not {expected}"
        )


def _codec(function: str, encoding: str) -> str:
    if encoding not in _ENCODINGS:
        known = ", ".join(_ENCODINGS)
        raise RunError(f"{function}: the encoding {_quoted(encoding)} is not one of {known}")
    return _ENCODINGS[encoding]


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _number(value: int) -> str:
    return str(value) if value.bit_length() <= 256 else f"a number of {value.bit_length()} bits"


def _quoted(value: str) -> str:
    return f'"{value}"' if len(value) <= 60 else f'"{value[:60]}..."'
