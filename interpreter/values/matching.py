"""Matching a value against a template (clause 15.9, annex B). Fast and silent.

An absent optional field is passed as OMIT. `explanation.py` says why a match failed.
"""

from collections.abc import Sequence
from math import copysign
from typing import Any

from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, OMIT, OTHERS, Matcher
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import bound

_COMPARED = frozenset({str, int, bool, bytes})


class Run(Matcher):
    """A mechanism that, inside a list, may stand for any number of elements."""

    def span(self) -> tuple[int, float] | None:
        """The least and the most elements, or None if it stands for one element after all."""
        raise NotImplementedError

    def required(self) -> Sequence[Any]:
        """The templates that must each match an element of their own, in any order."""
        return ()


def matches(value: Any, template: Any, of: Type) -> bool:
    if template is ANY_OR_NONE:
        return True
    if value is OMIT:
        return matches_omit(template)
    if template is ANY:
        return True
    kind = template.__class__
    if kind is dict:
        return value is not None and _fields_match(value, template, of)
    if kind is list:
        if value is None:
            return False
        if of.kind == "set of":
            return _matches_in_any_order(value, template, of.element)
        return _matches_in_order(value, template, of.element)
    if kind is float:
        return same_float(value, template)
    if isinstance(template, Matcher):
        return (value is not None or template.matches_null) and template.matches(value, of)
    return bool(value == template)


def matches_omit(template: Any) -> bool:
    return isinstance(bound(template), Matcher) and template.matches_omit


def same_float(left: float, right: float) -> bool:
    """Clause 7.1.3: not_a_number equals itself, and the two zeros differ."""
    if left == right:
        return left != 0 or copysign(1, left) == copysign(1, right)
    return left != left and right != right


def _fields_match(value: dict[Any, Any], template: dict[Any, Any], of: Type) -> bool:
    types = of.fields
    for name, wanted in template.items():
        if wanted is ANY_OR_NONE:
            continue
        if name not in value:
            if not (name in of.optional and matches_omit(wanted)):
                return False
        elif wanted.__class__ in _COMPARED:
            if value[name] != wanted:
                return False
        elif wanted is not ANY and not matches(value[name], wanted, types[name]):
            return False
    return OTHERS in template or value.keys() <= template.keys()


def span_of(item: Any) -> tuple[int, float] | None:
    """How many elements an item of a list template stands for, unless it is just one."""
    if item is ANY_OR_NONE:
        return 0, float("inf")
    return item.span() if isinstance(item, Run) else None


def total_span(items: Sequence[Any]) -> tuple[int, float]:
    spans = [span_of(item) or (1, 1) for item in items]
    return sum(least for least, _ in spans), sum(most for _, most in spans)


def single_items(items: Sequence[Any]) -> list[Any]:
    return [item for item in items if span_of(item) is None]


def _matches_in_order(values: list[Any], items: list[Any], of: Type) -> bool:
    count = len(values)
    # Every index that the items so far can end at; this keeps many `*` from going exponential.
    reached: Sequence[int] = (0,)
    for item in items:
        if item is ANY_OR_NONE:
            reached = range(reached[0], count + 1)
            continue
        if item.__class__ in _COMPARED:
            reached = [at + 1 for at in reached if at < count and values[at] == item]
        elif (span := span_of(item)) is None:
            reached = [at + 1 for at in reached if at < count and matches(values[at], item, of)]
        else:
            reached = _after_run(values, reached, span, item.required(), of)
        if not reached:
            return False
    return reached[-1] == count


def _after_run(
    values: list[Any],
    reached: Sequence[int],
    span: tuple[int, float],
    required: Sequence[Any],
    of: Type,
) -> list[int]:
    ends: set[int] = set()
    for at in reached:
        last = int(min(at + span[1], len(values)))
        for end in range(at + span[0], last + 1):
            if not required or each_has_a_match(required, values[at:end], of):
                ends.update(range(end, last + 1))
                break
    return sorted(ends)


def _matches_in_any_order(values: list[Any], items: list[Any], of: Type) -> bool:
    least, most = total_span(items)
    return least <= len(values) <= most and each_has_a_match(single_items(items), values, of)


def each_has_a_match(items: Sequence[Any], values: Sequence[Any], of: Type) -> bool:
    """Whether every template can be paired with a value of its own."""
    if len(items) == 1:
        (item,) = items
        for value in values:  # noqa: SIM110 (a generator costs more than the usual whole search)
            if matches(value, item, of):
                return True
        return False
    return len(items) <= len(values) and not unpaired(items, values, of)


def unpaired(items: Sequence[Any], values: Sequence[Any], of: Type) -> list[int]:
    """The indices of the templates that a largest one-to-one pairing leaves over."""
    owner: dict[int, int] = {}
    left_over = []
    for index, item in enumerate(items):
        if index < len(values) and index not in owner and matches(values[index], item, of):
            owner[index] = index
        elif not _augment(index, items, values, of, owner):
            left_over.append(index)
    return left_over


def _augment(
    start: int, items: Sequence[Any], values: Sequence[Any], of: Type, owner: dict[int, int]
) -> bool:
    """Find a value for one more template, moving earlier ones to other values if need be."""
    came_from: dict[int, int | None] = {}
    queue: list[tuple[int, int | None]] = [(start, None)]
    for index, held in queue:
        for at, value in enumerate(values):
            if at in came_from or not matches(value, items[index], of):
                continue
            came_from[at] = held
            if at in owner:
                queue.append((owner[at], at))
                continue
            while (previous := came_from[at]) is not None:
                owner[at] = owner[previous]
                at = previous
            owner[at] = start
            return True
    return False
