"""Explains a mismatch in nested lists, where `explanation.py` would show a whole list.

A template that no element matches is compared with the free element that differs least from it.
"""

from collections.abc import Sequence
from typing import Any

from pyttcn.interpreter.values.explanation import differences, parts_of
from pyttcn.interpreter.values.matcher import OMIT, Difference
from pyttcn.interpreter.values.matching import matches, single_items, total_span, unpaired
from pyttcn.interpreter.values.mechanisms import Conjunction, IfPresent, Length, Superset
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.types import Type


def closest_differences(value: Any, template: Any, of: Type) -> list[Difference]:
    if matches(value, template, of):
        return []
    inner = [] if value is OMIT or value is None else _inside(value, template, of)
    return inner or differences(value, template, of)


def _inside(value: Any, template: Any, of: Type) -> list[Difference]:
    match template:
        case Length() if not template.least <= len(value) <= template.most:
            return []
        case IfPresent() | Length():
            return closest_differences(value, template.template, of)
        case Conjunction():
            return [e for item in template.items for e in closest_differences(value, item, of)]
        case Superset():
            return _in_any_order(value, template.items, of)
        case list():
            least, most = total_span(template)
            if not least <= len(value) <= most:
                wanted = f"{least} or more" if most > least else least
                shown = f"{wanted} in number, as in {show(template, of)}"
                return [Difference((), shown, str(len(value)))]
            if of.kind == "set of" or len(single_items(template)) < len(template):
                return _in_any_order(value, single_items(template), of)
    return [
        each._replace(path=(step, *each.path))
        for step, part, wanted, its in parts_of(value, template, of)
        for each in closest_differences(part, wanted, its)
    ]


def _in_any_order(values: list[Any], items: Sequence[Any], of: Type) -> list[Difference]:
    left_over = unpaired(items, values, of.element)
    free = dict(enumerate(values, of.first_index))
    for item in (each for at, each in enumerate(items) if at not in left_over):
        free.pop(next((at for at in free if matches(free[at], item, of.element)), -1), None)
    found = []
    for item in (items[at] for at in left_over):
        if not free:
            found.append(Difference((), show(item, of.element), None))
            continue
        _, closest = min((_distance(each, item, of.element), at) for at, each in free.items())
        inner = closest_differences(free.pop(closest), item, of.element)
        found += [each._replace(path=(closest, *each.path)) for each in inner]
    return found


def _distance(value: Any, template: Any, of: Type) -> tuple[int, list[bool], int]:
    """An element's own fields count most, and of those the first, which tend to identify it."""
    wrong = [not matches(*each[1:]) for each in parts_of(value, template, of)]
    return sum(wrong), wrong, len(differences(value, template, of))
