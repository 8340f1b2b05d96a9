"""Writes a value as JSON (clause 7.2)."""

import math
import re
from collections import defaultdict, deque
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from pyttcn.interpreter.plugin import PluginError, Type
from pyttcn.stdlib.json.instructions import instructions_of
from pyttcn.stdlib.json.layout import (
    CHOICES,
    LISTS,
    MEMBER_LIST,
    ORDER,
    RECORDS,
    TEXTS,
    Layout,
    is_member,
    is_null,
    layout_of,
)

_SHORT = {each: f"\\{letter}" for each, letter in zip('"\\/\b\f\n\r\t', '"\\/bfnrt', strict=True)}
# B.3.7. Half of a surrogate pair cannot be written in any other way.
_ESCAPED = {
    name: re.compile(rf"[\x00-\x1f\ud800-\udfff{more}]")
    for name, more in {"": r'"\\', "short": r'"\\/', "usi": r'"\\', "transparent": ""}.items()
}


class Style(NamedTuple):
    """The instructions that pass from a value to its parts."""

    space: str = ""
    escape: str = ""
    fraction_digits: int | None = None

    def within(self, of: Type) -> "Style":
        if not of.variants:
            return self
        own = instructions_of(of)
        return Style(
            " " if "normalize" in own.flags else self.space,
            own.escape or self.escape,
            self.fraction_digits if own.fraction_digits is None else own.fraction_digits,
        )


def write(value: Any, of: Type, style: Style) -> str:
    kind, style = of.kind, style.within(of)
    if value is None:
        raise PluginError(f"null is no value of {of.short_name} that JSON can hold")
    if kind in TEXTS:
        return _string(value, style.escape)
    if kind == "integer":
        # Python may be set to refuse long integers in `str`.
        return str(value if value.bit_length() < 300 else Decimal(value))
    if kind == "float":
        return _float(value, style.fraction_digits)
    if kind == "boolean":
        return "true" if value else "false"
    if kind in RECORDS and is_member(of):
        return write_object([_member(value, of, style)], style)
    if kind in RECORDS or kind in CHOICES:
        return _structure(value, of, style)
    if kind in LISTS:
        return _enclosed("[]", [write(each, of.element, style) for each in value], style)
    if kind == "map" and of.key.kind in TEXTS:
        return write_object([(k, write(v, of.element, style)) for k, v in value.items()], style)
    if kind == "enumerated":
        return _label(value, of)
    if kind in ("bitstring", "hexstring", "verdicttype"):
        return f'"{value}"'
    if kind == "octetstring":
        return f'"{value.hex().upper()}"'
    if kind == "objid":
        return f'"{".".join(map(str, value))}"'
    raise PluginError(f"not supported: {of.short_name} in JSON")


def write_object(members: Iterable[tuple[str, str]], style: Style) -> str:
    """The values are written already."""
    colon = f"{style.space}:{style.space}"
    return _enclosed("{}", [_string(name, "") + colon + text for name, text in members], style)


def _enclosed(brackets: str, parts: list[str], style: Style) -> str:
    """B.3.3: `normalize` puts one space between any two tokens."""
    inside = [f"{style.space},{style.space}".join(parts)] if parts else []
    return style.space.join([brackets[0], *inside, brackets[1]])


def _string(text: str, escape: str) -> str:
    def escaped(found: re.Match[str]) -> str:
        short = escape != "usi" and _SHORT.get(found[0])
        return short or f"\\u{ord(found[0]):04X}"

    return f'"{_ESCAPED[escape].sub(escaped, text)}"'


def _float(value: float, fraction_digits: int | None) -> str:
    if not math.isfinite(value):
        return '"not_a_number"' if math.isnan(value) else f'"{"-" * (value < 0)}infinity"'
    text = repr(value)
    if fraction_digits is None:
        return text
    # B.3.5: the exponent takes up the digits that do not fit, so nothing is rounded.
    if text.endswith(".0") and not fraction_digits:
        return f"{text[:-2]}E{0 if value else 1}"
    if len(text.partition("e")[0].partition(".")[2]) <= fraction_digits:
        return text
    negative, digits, exponent = Decimal(text).as_tuple()
    assert isinstance(exponent, int)
    return f"{Decimal((negative, digits, -fraction_digits)):f}E{exponent + fraction_digits}"


def _label(value: str, of: Type) -> str:
    own = instructions_of(of)
    if is_null(of):
        return "null"
    if "as number" in own.flags:
        label, _, number = value.partition("(")
        return number[:-1] or str(of.labels[label])
    return _string(own.labels.get(value, value), "")


def _member(value: dict[str, Any], of: Type, style: Style) -> tuple[str, str]:
    name, content = of.fields
    return value[name], write(value[content], of.fields[content], style.within(of))


def _structure(value: dict[str, Any], of: Type, style: Style) -> str:
    layout = layout_of(of)
    if layout.is_bare:
        ((name, inner),) = value.items()
        return write(inner, of.fields[name], style)
    named = []
    for name, field in layout.fields.items():
        if name in value:
            named.append((name, (field.member, write(value[name], field.type, style))))
        elif field.is_null_if_omitted and name in of.optional:
            named.append((name, (field.member, "null")))
    for each in value.get(MEMBER_LIST, ()) if layout.has_member_list else ():
        member = _member(each, of.fields[MEMBER_LIST].element, style)
        named.append((member[0], member))
    if layout.has_order and value.get(ORDER):
        return write_object(_ordered(named, value, of, layout), style)
    return write_object((member for _, member in named), style)


def _ordered(
    named: list[tuple[str, tuple[str, str]]], value: dict[str, Any], of: Type, layout: Layout
) -> list[tuple[str, str]]:
    """B.3.12. A field goes by its TTCN-3 name there."""
    waiting: defaultdict[str, deque[tuple[str, str]]] = defaultdict(deque)
    for name, member in named:
        waiting[name].append(member)
    ordered = []
    for name in value[ORDER]:
        if waiting[name]:
            ordered.append(waiting[name].popleft())
        elif name in value or name not in layout.fields:
            raise PluginError(f'the order of {of.short_name} has "{name}" for no member')
    for name, left in waiting.items():
        if left and (name in value or name not in layout.fields):
            raise PluginError(f'the order of {of.short_name} lacks "{name}"')
        ordered += left
    return ordered
