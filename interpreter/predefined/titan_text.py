"""Values as text under `--titan`: what `log2str` and `ttcn2string` write, and `str2int` reads."""

import re
from collections.abc import Iterator
from itertools import groupby
from math import inf, isfinite
from typing import Any, NamedTuple

from pyttcn.interpreter.predefined.conversions import float2str, str2int
from pyttcn.interpreter.predefined.inspection import match_report
from pyttcn.interpreter.predefined.titan_characters import titan_unichar2int
from pyttcn.interpreter.predefined.titan_values import titan_is_bound, titan_matches
from pyttcn.interpreter.values import mechanisms as m
from pyttcn.interpreter.values.matcher import Matcher
from pyttcn.interpreter.values.operators import label_number
from pyttcn.interpreter.values.parts import CHOICES, template_field
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.specific import is_plain
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import Unbound

_ESCAPED = dict(zip('\a\b\t\n\v\f\r\\"', 'abtnvfr\\"', strict=True))
_ESCAPES = str.maketrans({plain: f"\\{letter}" for plain, letter in _ESCAPED.items()})


class _Form(NamedTuple):
    unbound: str
    is_notation: bool = False


_VALUE, _TEMPLATE = _Form("<unbound>"), _Form("<uninitialized template>")


def titan_logged(value: Any, of: Type, is_template: bool = False) -> str:
    return _text(value, of, _TEMPLATE if is_template else _VALUE)


def titan_notation(value: Any, of: Type) -> str:
    return _text(value, of, _Form("-", is_notation=True))


def _text(value: Any, of: Type, form: _Form) -> str:
    kind = value.__class__
    if kind is Unbound or (kind is dict and not titan_is_bound(value, of)):
        return form.unbound
    if kind is list:
        return _braced([_text(each, of.element, form) for each in value])
    if kind is dict and of.kind != "map":
        return _braced([f"{n} := {_text(e, of.fields[n], form)}" for n, e in _fields(value, of)])
    if isinstance(value, Matcher):
        return _mechanism(value, of, form)
    if kind is float:
        return _exact(value) if form.is_notation and isfinite(value) else float2str(value)
    if of.kind == "timer" and value is not None:
        return _timer(value)
    if kind is str and of.kind.endswith("charstring"):
        return _quoted(value)
    if form.is_notation:
        return show(value, of)
    if kind is str and of.kind == "enumerated":
        return f"{value.partition('(')[0]} ({label_number(value, of)})"
    if kind is bytes and value and all(map(_is_printable, text := value.decode("latin-1"))):
        return f"{show(value, of)} ({_quoted(text)})"
    return show(value, of)


def _exact(number: float) -> str:
    """With one digit before the point, and as many after it as tell it from any other."""
    texts = (f"{number:.{digits}e}" for digits in range(1, 17))
    mantissa, _, exponent = next(each for each in texts if float(each) == number).partition("e")
    return f"{mantissa}e{int(exponent)}" if int(exponent) else mantissa


def _timer(timer: Any) -> str:
    default = "none" if timer.default is None else f"{timer.default:g} s"
    state = "inactive"
    if timer.deadline != inf:
        state = "running" if timer.running() else "expired"
        state += f", actual duration: {timer.duration:g} s, elapsed time: {timer.read():g} s"
    return f"timer: {{ name: {timer.name}, default duration: {default}, state: {state} }}"


def _fields(value: dict[str, Any], of: Type) -> list[tuple[str, Any]]:
    names = value if of.kind in CHOICES else of.fields
    return [(name, template_field(value, name, of)) for name in names]


def _braced(parts: list[str]) -> str:
    return f"{{ {', '.join(parts)} }}" if parts else "{ }"


def _is_printable(character: str) -> bool:
    return " " <= character <= "~" or character in _ESCAPED


def _quoted(text: str) -> str:
    parts = []
    for is_printable, run in groupby(text, _is_printable):
        if is_printable:
            parts.append(f'"{"".join(run).translate(_ESCAPES)}"')
        else:
            parts += ["char({}, {}, {}, {})".format(*titan_unichar2int(e).to_bytes(4)) for e in run]
    return " & ".join(parts) or '""'


def _mechanism(template: Matcher, of: Type, form: _Form) -> str:
    def listed(items: Any, its: Type) -> str:
        return f"({', '.join(_text(each, its, form) for each in items)})"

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
            return f"{_text(template.template, of, form)} ifpresent"
        case m.Range():
            low = "!" * template.low_excluded + _text(template.low, of, form)
            return f"({low} .. {'!' * template.high_excluded}{_text(template.high, of, form)})"
        case m.Length():
            least, most = template.least, "infinity" if template.most == inf else template.most
            bounds = least if least == most else f"{least} .. {most}"
            return f"{_text(template.template, of, form)} length ({bounds})"
        case m.BinaryPattern():
            # Several stars in a row are one.
            runs = ("*" if key == "*" else "".join(run) for key, run in groupby(template.text))
            return f"'{''.join(runs)}'{template.kind[0].upper()}"
    if content := getattr(template, "content", None):
        inner, its = content
        return f"decmatch {its.short_name}: {_text(inner, its, form)}"
    return template.describe(of)


def titan_match_report(value: Any, template: Any, of: Type) -> str:
    """In Titan's compact form, which leaves out the parts that match."""
    is_match = titan_matches(value, template, of)
    if value.__class__ in (dict, list):
        return " matched" if is_match else " ".join(_mismatches(value, template, of, ""))
    return _compared(value, template, of, "matched" if is_match else "unmatched")


def partial_match_report(value: Any, template: Any, of: Type) -> str:
    """What `log(match(...))` shows, for a value that may have unbound parts."""
    if is_plain(value):
        return match_report(value, template, of)
    if titan_matches(value, template, of):
        return "true"
    return f"false: expected {show(template, of)}, but got {show(value, of)}"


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
        if not titan_matches(part, wanted, its):
            yield from _mismatches(part, wanted, its, path + step)


def titan_str2int(text: str) -> int:
    return str2int(re.sub(r"^\+(?=\d)", "", str(text)))
