"""Matching a value against a template (clause 15.9, annex B). Fast and silent.

An absent optional field is passed as OMIT. `explanation.py` says why a match failed.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import partial
from math import copysign
from typing import Any

from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, OMIT, OTHERS, Matcher
from pyttcn.interpreter.values.pairing import Pairing
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import bound

COMPARED = frozenset({str, int, bool, bytes})
_WRITTEN_OUT = COMPARED | {float, dict, list}


class ElementSequence(Matcher):
    """A mechanism that, inside a list, may stand for any number of elements."""

    def span(self) -> tuple[int, float] | None:
        """The least and the most elements, or None if it stands for one element after all."""
        raise NotImplementedError

    def required(self) -> Sequence[Any]:
        """The templates that must each match an element of their own, in any order."""
        return ()


def matches(value: Any, template: Any, of: Type) -> bool:
    kind = type(template)
    if kind is dict:
        if value is None or value is OMIT:
            return False
        absent = 0
        for name, wanted in template.items():
            if name not in value:
                if wanted is not ANY_OR_NONE and not (name in of.optional and matches_omit(wanted)):
                    return False
                absent += 1
            elif wanted is ANY or wanted is ANY_OR_NONE:
                pass
            elif type(wanted) in COMPARED:
                if value[name] != wanted:
                    return False
            elif not matches(value[name], wanted, of.fields[name]):
                return False
        return len(template) - absent == len(value) or OTHERS in template
    if value is OMIT:
        return matches_omit(template)
    if template is ANY or template is ANY_OR_NONE:
        return True
    if kind in COMPARED:
        is_equal: bool = value == template
        return is_equal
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
    if isinstance(template, Matcher):
        return template.matches_omit
    bound(template)
    return False


def same_float(left: float, right: float) -> bool:
    """Clause 7.1.3: not_a_number equals itself, and the two zeros differ."""
    if left == right:
        return left != 0 or copysign(1, left) == copysign(1, right)
    return left != left and right != right


def span_of(item: Any) -> tuple[int, float] | None:
    """How many elements an item of a list template stands for, unless it is just one."""
    if item is ANY_OR_NONE:
        return 0, float("inf")
    return item.span() if isinstance(item, ElementSequence) else None


def has_no_mechanism(items: Sequence[Any]) -> bool:
    """Whether each item is sure to be a value or to be in braces. This is quick to tell."""
    return _WRITTEN_OUT.issuperset(map(type, items))


def total_span(items: Sequence[Any]) -> tuple[int, float]:
    if has_no_mechanism(items):
        return len(items), len(items)
    spans = [span_of(item) or (1, 1) for item in items]
    return sum(least for least, _ in spans), sum(most for _, most in spans)


def single_items(items: Sequence[Any]) -> list[Any]:
    return [item for item in items if span_of(item) is None]


def _matches_in_order(values: list[Any], items: list[Any], of: Type) -> bool:
    count = len(values)
    # Until an item stands for several elements, each has its own place.
    first = 0
    for item in items:
        if type(item) in COMPARED:
            if first == count or values[first] != item:
                return False
        elif item is ANY_OR_NONE:
            return first == len(items) - 1 or _rest_matches(values, items, first, of)
        elif type(item) is not dict and isinstance(item, ElementSequence):
            return _rest_matches(values, items, first, of)
        elif first == count or not matches(values[first], item, of):
            return False
        first += 1
    return first == count


def _rest_matches(values: list[Any], items: list[Any], first: int, of: Type) -> bool:
    count = len(values)
    # Every index that the items so far can end at; this keeps many `*` from going exponential.
    reached: Sequence[int] = (first,)
    for item in items[first:]:
        if item is ANY_OR_NONE:
            reached = range(reached[0], count + 1)
            continue
        if item.__class__ in COMPARED:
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
    if len(reached) == 1 and span[0] == span[1]:
        end = reached[0] + span[0]
        fits = end <= len(values) and each_has_a_match(required, values[reached[0] : end], of)
        return [end] if fits else []
    pairing = Pairing(required, values, of, matches)

    def is_enough(start: int, stop: int) -> bool:
        return not required or next(pairing.left_over(start, stop), None) is None

    ends: list[int] = []
    for at in reached:
        first = max(at + span[0], ends[-1] + 1 if ends else 0)
        new = range(first, int(min(at + span[1], len(values))) + 1)
        # What is enough stays so with more elements.
        if new and is_enough(at, new[-1]):
            ends += new[bisect_left(new, True, 0, len(new) - 1, key=partial(is_enough, at)) :]
        if at + span[1] >= len(values):
            break
    return ends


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
    if len(items) > len(values):
        return False
    return are_among(items, values) if are_compared(items) else not unpaired(items, values, of)


def are_compared(items: Sequence[Any]) -> bool:
    """Whether each is a value that Python's `==` matches."""
    return COMPARED.issuperset(map(type, items))


def are_among(values: Sequence[Any], others: Sequence[Any]) -> bool:
    """Whether each of such values equals one of the others that is its own."""
    free = list(others)
    for each in values:
        if each not in free:
            return False
        free.remove(each)
    return True


def unpaired(items: Sequence[Any], values: Sequence[Any], of: Type) -> list[int]:
    """The indices of the templates that a largest one-to-one pairing leaves over."""
    # Mostly each can simply take the first free value that it matches.
    free, taken = list(range(len(values))), []
    for item in items:
        for at in free:
            if matches(values[at], item, of):
                free.remove(at)
                taken.append(at)
                break
        else:
            pairing = Pairing(items, values, of, matches)
            pairing.recall(taken)
            return list(pairing.left_over(0, len(values)))
    return []
