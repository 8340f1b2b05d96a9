"""Values and templates in TTCN-3 notation. What `notation` prints parses back equal."""

import re
from itertools import groupby
from math import inf
from typing import Any

from pyttcn.interpreter.values.matcher import OMIT, OTHERS, Matcher
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import Unbound

_MOST_OMITTED_SHOWN = 8
_ESCAPES = str.maketrans({'"': '""', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"})
_SUFFIXES = {"bitstring": "B", "hexstring": "H"}
_WIDTH = 100


def notation(value: Any, of: Type) -> str:
    return _text(value, of, brief=value.__class__ is Unbound)


def show(value: Any, of: Type) -> str:
    """Like `notation`, but a structure with many omitted fields shows only the others."""
    return _text(value, of, brief=True)


def indented(value: Any, of: Type, *, brief: bool, indent: str = "", lead: int = 0) -> str:
    """Over several lines, where one would be too long."""
    if value.__class__ not in (dict, list):
        return _text(value, of, brief)
    inner = indent + "  "
    parts = [
        label + indented(part, kind, brief=brief, indent=inner, lead=len(label))
        for label, part, kind in _parts(value, of, brief)
    ]
    # Each part is printed once. One that took several lines is too long for this line as well.
    flat = f"{{ {', '.join(parts)} }}" if parts else "{ }"
    if len(indent) + lead + len(flat) <= _WIDTH:
        return flat
    return "{\n" + ",\n".join(inner + each for each in parts) + f"\n{indent}}}"


def _text(value: Any, of: Type, brief: bool) -> str:
    kind = value.__class__
    if kind is str:
        if of.kind in _SUFFIXES:
            return f"'{value}'{_SUFFIXES[of.kind]}"
        return quoted(value) if of.kind.endswith("charstring") else str(value)
    if kind is dict or kind is list:
        parts = [label + _text(part, its, brief) for label, part, its in _parts(value, of, brief)]
        return f"{{ {', '.join(parts)} }}" if parts else "{ }"
    if kind is bool:
        return "true" if value else "false"
    if kind is float:
        return _float(value)
    if kind is bytes:
        return f"'{value.hex().upper()}'O"
    if kind is tuple:
        return f"objid {{ {' '.join(map(str, value))} }}"
    if kind is Unbound:
        return "UNINITIALIZED" if brief else "-"
    if isinstance(value, Matcher):
        return value.describe(of)
    return "null" if value is None else "..." if value is OTHERS else str(value)


def _parts(value: Any, of: Type, brief: bool) -> list[tuple[str, Any, Type]]:
    if value.__class__ is list:
        return [("", each, of.element) for each in value]
    if of.kind == "map":
        return [
            (f"[{_text(getattr(key, 'value', key), of.key, brief)}] := ", each, of.element)
            for key, each in value.items()
        ]
    omitted = len(of.fields) - len(value)
    only_given = (
        of.kind in ("union", "anytype")
        or OTHERS in value
        or (brief and omitted > _MOST_OMITTED_SHOWN)
    )
    parts = [
        (f"{name} := ", value.get(name, OMIT), its)
        for name, its in of.fields.items()
        if name in value or not only_given
    ]
    return [*parts, ("", OTHERS, of)] if OTHERS in value else parts


def quoted(text: str) -> str:
    if text.isprintable():
        return f'"{text.translate(_ESCAPES)}"'
    parts = []
    for plain, run in groupby(text, lambda each: each.isprintable() or each in "\r\n\t"):
        if plain:
            parts.append(f'"{"".join(run).translate(_ESCAPES)}"')
        else:
            parts += ["char({}, {}, {}, {})".format(*ord(each).to_bytes(4)) for each in run]
    return " & ".join(parts) or '""'


def _float(value: float) -> str:
    if value != value:
        return "not_a_number"
    if abs(value) == inf:
        return "infinity" if value > 0 else "-infinity"
    return re.sub(r"e\+?(-?)0*", r"E\1", repr(value))
