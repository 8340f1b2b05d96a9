"""The text that `log2str` gives under `--titan`."""

from collections.abc import Iterator
from itertools import groupby
from math import inf
from typing import Any

from pyttcn.interpreter.predefined.conversions import float2str
from pyttcn.interpreter.predefined.titan_characters import titan_unichar2int
from pyttcn.interpreter.predefined.titan_values import titan_is_bound
from pyttcn.interpreter.values import mechanisms as m
from pyttcn.interpreter.values.matcher import Matcher
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.operators import label_number
from pyttcn.interpreter.values.parts import CHOICES, template_field
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import Unbound

_ESCAPED = dict(zip('\a\b\t\n\v\f\r\\"', 'abtnvfr\\"', strict=True))
_ESCAPES = str.maketrans({plain: f"\\{letter}" for plain, letter in _ESCAPED.items()})


def titan_logged(value: Any, of: Type, is_template: bool = False) -> str:
    kind = value.__class__
    if kind is Unbound or (kind is dict and not is_template and not titan_is_bound(value, of)):
        return "<uninitialized template>" if is_template else "<unbound>"
    if kind is list:
        return _braced([titan_logged(each, of.element, is_template) for each in value])
    if kind is dict and of.kind != "map":
        parts = _fields(value, of)
        return _braced([f"{n} := {titan_logged(e, of.fields[n], is_template)}" for n, e in parts])
    if isinstance(value, Matcher):
        return _mechanism(value, of)
    if kind is float:
        return float2str(value)
    if kind is str and of.kind == "enumerated":
        return f"{value.partition('(')[0]} ({label_number(value, of)})"
    if kind is str and of.kind.endswith("charstring"):
        return _quoted(value)
    if kind is bytes and value and all(map(_is_printable, text := value.decode("latin-1"))):
        return f"{show(value, of)} ({_quoted(text)})"
    return show(value, of)


def _fields(value: dict[str, Any], of: Type) -> list[tuple[str, Any]]:
    names = value if of.kind in CHOICES else of.fields
    return [(name, template_field(value, name, of)) for name in names]


def _braced(parts: list[str]) -> str:
    return f"{{ {', '.join(parts)} }}" if parts else "{ }"


def _is_printable(character: str) -> bool:
    return " " <= character <= "~" or character in _ESCAPED


def _quoted(text: str) -> str:
    parts = []
    for is_plain, run in groupby(text, _is_printable):
        if is_plain:
            parts.append(f'"{"".join(run).translate(_ESCAPES)}"')
        else:
            parts += ["char({}, {}, {}, {})".format(*titan_unichar2int(e).to_bytes(4)) for e in run]
    return " & ".join(parts) or '""'


def _mechanism(template: Matcher, of: Type) -> str:
    def listed(items: Any, its: Type) -> str:
        return f"({', '.join(titan_logged(each, its, True) for each in items)})"

    match template:
        case m.ValueList():
            return listed(template.items, of)
        case m.Complement():
            return f"complement{listed(template.excluded.items, of)}"
        case m.Superset() | m.Subset():
            return type(template).__name__.lower() + listed(template.items, of.element)
        case m.Permutation():
            return f"permutation{listed(template.items, of)}"
        case m.IfPresent():
            return f"{titan_logged(template.template, of, True)} ifpresent"
        case m.Range():
            low = "!" * template.low_excluded + titan_logged(template.low, of)
            return f"({low} .. {'!' * template.high_excluded}{titan_logged(template.high, of)})"
        case m.Length():
            least, most = template.least, "infinity" if template.most == inf else template.most
            bounds = least if least == most else f"{least} .. {most}"
            return f"{titan_logged(template.template, of, True)} length ({bounds})"
        case m.BinaryPattern():
            # Several stars in a row are one.
            runs = ("*" if key == "*" else "".join(run) for key, run in groupby(template.text))
            return f"'{''.join(runs)}'{template.kind[0].upper()}"
    return template.describe(of)


def titan_match_report(value: Any, template: Any, of: Type) -> str:
    """In Titan's compact form, which leaves out the parts that match."""
    is_match = matches(value, template, of)
    if value.__class__ in (dict, list):
        return "matched" if is_match else " ".join(_mismatches(value, template, of, ""))
    return _compared(value, template, of, "matched" if is_match else "unmatched")


def _compared(value: Any, template: Any, of: Type, outcome: str) -> str:
    return f"{titan_logged(value, of)} with {titan_logged(template, of, True)} {outcome}"


def _mismatches(value: Any, template: Any, of: Type, path: str) -> Iterator[str]:
    kinds = {value.__class__, template.__class__}
    if kinds == {dict} and (of.kind not in CHOICES or value.keys() == template.keys()):
        parts = [
            (f".{n}", e, template_field(template, n, of), of.fields[n])
            for n, e in _fields(value, of)
        ]
    elif kinds == {list} and of.kind != "set of" and len(value) == len(template):
        parts = [(f"[{at}]", e, template[at], of.element) for at, e in enumerate(value)]
    else:
        yield f"{path} := " * bool(path) + _compared(value, template, of, "unmatched")
        return
    for step, part, wanted, its in parts:
        if not matches(part, wanted, its):
            yield from _mismatches(part, wanted, its, path + step)
