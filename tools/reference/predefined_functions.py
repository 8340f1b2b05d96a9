"""The page of the predefined functions."""

from pyttcn.dsl.checker.values import predefined as checker
from pyttcn.dsl.editing.predefined_functions import DESCRIPTIONS, signature

_INTRODUCTION = """\
# Predefined functions

These functions are part of the language (ES 201 873-1 annex C), so they need no import. A
parameter in square brackets may be left out. Positions in strings and lists count from 0. An
argument that a function cannot take, as in `str2int("x")`, ends the test case with the verdict
`error`.

A function marked "Titan" belongs to [Eclipse Titan's dialect](language.md#titans-dialect), and
`--strict` refuses it.
"""

_NOTES = """\
## String encodings

The string encodings are `"UTF-8"`, `"UTF-16"`, `"UTF-16LE"`, `"UTF-16BE"`, `"UTF-32"`, `"UTF-32LE"`
and `"UTF-32BE"`. A name without a byte order means big-endian in `unichar2oct`, and little-endian
in the `string_serialization` of `encvalue_unichar` and `decvalue_unichar`. `unichar2oct` also takes
Titan's `"UTF-8 BOM"`, which starts the result with a byte-order mark.

## Codecs

The `encode` attribute of a type names its codec. A type without one gets the
[plain codec](language.md#the-plain-codec). If a type has several encodings, name one of them in
`dynamic_encoding`, or in `encoding_info` or `decoding_info` as Titan's users do.

The decoding functions return 0 if they succeed, 1 if the data is wrong, and 2 if it is incomplete.
When they succeed, they set `decoded_value` and remove what they used from `encoded_value`.

## Not supported

These functions are refused with the message `not supported`:
{unsupported}.
"""


def page() -> str:
    parts = [_INTRODUCTION]
    for title, described in DESCRIPTIONS.items():
        rows = [_row(name, description) for name, description in described.items()]
        heading = [f"## {title}\n", "| Function | Returns | Description |", "|---|---|---|"]
        parts.append("\n".join([*heading, *rows, ""]))
    unsupported = ", ".join(f"`{each}`" for each in sorted(checker._UNSUPPORTED))
    return "\n".join([*parts, _NOTES.format(unsupported=unsupported)])


def _row(name: str, description: str) -> str:
    result, parameters = signature(name)
    listed = ", ".join(parameters)
    dialect = " (Titan)" * (name in checker._TITANS)
    return f"| `{name}({listed})`{dialect} | {result or 'nothing'} | {description} |"
