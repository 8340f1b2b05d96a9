"""The functions that look into, or print, a value or template of any type."""

from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values import mechanisms as m
from pyttcn.interpreter.values.explanation import differences, in_words
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, OMIT, Matcher
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.printing import notation, show
from pyttcn.interpreter.values.specific import is_value
from pyttcn.interpreter.values.types import BUILT_IN, Type
from pyttcn.interpreter.values.unbound import bound

_MECHANISMS = {
    "list": "ValueList",
    "complement": "Complement",
    "range": "Range",
    "superset": "Superset",
    "subset": "Subset",
    "decmatch": "Decoded",
    "pattern": "Pattern",
}
_SYMBOLS = {
    "AnyValue": ANY,
    "?": ANY,
    "AnyValueOrNone": ANY_OR_NONE,
    "*": ANY_OR_NONE,
    "omit": OMIT,
}
_ATTRIBUTES = m.IfPresent, m.Length
_INSIDE = {"AnyElement": "?", "AnyElementsOrNone": "*", "permutation": "permutation"}


def is_template_kind(template: Any, kind: str, of: Type) -> bool:
    """C.3.5."""
    core = bound(template)
    if kind in _SYMBOLS and not isinstance(core, _ATTRIBUTES):
        return core is _SYMBOLS[kind]
    attributes = set()
    while isinstance(core, _ATTRIBUTES):
        attributes.add("length" if isinstance(core, m.Length) else "ifpresent")
        core = core.template
    if kind == "value":
        return is_value(template, of)
    if kind in ("length", "ifpresent"):
        return kind in attributes
    if kind in _SYMBOLS:
        return core is _SYMBOLS[kind]
    if kind in _MECHANISMS:
        return type(core).__name__.endswith(_MECHANISMS[kind])
    if kind in _INSIDE:
        return _INSIDE[kind] in _symbols_inside(core)
    known = ", ".join(["value", *_MECHANISMS, *_SYMBOLS, *_INSIDE, "length", "ifpresent"])
    raise RunError(f"istemplatekind does not know the kind {kind}; it knows {known}")


def _symbols_inside(template: Any) -> set[str]:
    if isinstance(template, m.BinaryPattern):
        return set(template.elements)
    found = set()
    for item in template if template.__class__ is list else ():
        if isinstance(item, m.Permutation):
            found |= {"permutation", *_symbols_inside(item.items)}
        core = item.template if isinstance(item, m.Length) else item
        if core is ANY or core is ANY_OR_NONE:
            found.add(repr(core))
    return found


def chosen(value: Any) -> str:
    if value is OMIT or value.__class__ is not dict:
        raise RunError("select union needs a value in which an alternative is chosen")
    return str(next(iter(value)))


def logged(value: Any, of: Type) -> str:
    if value.__class__ is str and of.kind.endswith("charstring"):
        return str(value)
    return show(value, of)


def any2unistr(value: Any, of: Type, form: str = "") -> str:
    """C.1.33. Every format but the empty one gives TTCN-3 notation."""
    return notation(value, of) if form or isinstance(value, Matcher) else logged(value, of)


def match_report(value: Any, template: Any, of: Type) -> str:
    """What `log(match(...))` shows."""
    found = differences(value, template, of)
    return "false: " + "; ".join(map(in_words, found)) if found else "true"


def int2enum(number: int, cell: Any, of: Type) -> None:
    if not of.label_numbers and number in of.labels_by_number:
        cell[0] = of.labels_by_number[number]
        return
    for label, own in of.labels.items():
        if label in of.label_numbers:
            if any(low <= number <= high for low, high in of.label_numbers[label]):
                cell[0] = f"{label}({number})"
                return
        elif own == number:
            cell[0] = label
            return
    raise RunError(f"no label of {of.short_name} has the number {number}")


def numbered_label(label: str, number: int, of: Type) -> str:
    allowed = m.ValueList([m.Range(*each) for each in of.label_numbers[label]])
    if not matches(number, allowed, BUILT_IN["integer"]):
        raise RunError(f"{number} is not one of the numbers of {label}")
    return f"{label}({number})"


def variants_for(by_encoding: dict[str, list[str]], encoding: str) -> list[str]:
    if encoding not in by_encoding:
        raise RunError(f'there is no encode attribute "{encoding}" here')
    return by_encoding[encoding]
