"""The matching mechanisms of annex B.1.2 to B.1.4."""

import re
from collections.abc import Callable, Sequence
from copy import copy
from math import copysign, inf
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values.explanation import differences
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, Difference, Matcher
from pyttcn.interpreter.values.matching import (
    COMPARED,
    ElementSequence,
    are_among,
    are_compared,
    each_has_a_match,
    has_no_mechanism,
    matches,
    matches_omit,
    single_items,
    total_span,
    unpaired,
)
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.types import BUILT_IN, Type
from pyttcn.interpreter.values.unbound import bound


def _listed(items: Sequence[Any], of: Type) -> str:
    return f"({', '.join(show(item, of) for item in items)})"


def _all_bound(items: Sequence[Any]) -> Sequence[Any]:
    return items if has_no_mechanism(items) else [bound(item) for item in items]


class ValueList(Matcher):
    matches_null = True

    def __init__(self, items: Sequence[Any]) -> None:
        self.items = items
        for item in items:
            if type(item) not in COMPARED and matches_omit(item):
                self.matches_omit = True

    def matches(self, value: Any, of: Type) -> bool:
        for item in self.items:
            if value == item if type(item) in COMPARED else matches(value, item, of):
                return True
        return False

    def describe(self, of: Type) -> str:
        return _listed(self.items, of)


class Complement(Matcher):
    matches_null = True

    def __init__(self, items: Sequence[Any]) -> None:
        self.excluded = ValueList(items)
        # B.1.2.2: like `?`, it stands for values; only ifpresent lets the field be absent.

    def matches(self, value: Any, of: Type) -> bool:
        return not self.excluded.matches(value, of)

    def describe(self, of: Type) -> str:
        return f"complement{self.excluded.describe(of)}"


class Conjunction(Matcher):
    matches_null = True

    def __init__(self, items: Sequence[Any]) -> None:
        self.items = items
        self.matches_omit = all([matches_omit(item) for item in items])  # noqa: C419 (see all)

    def matches(self, value: Any, of: Type) -> bool:
        for item in self.items:  # noqa: SIM110 (twice as fast as all)
            if item is not ANY and not matches(value, item, of):
                return False
        return True

    def describe(self, of: Type) -> str:
        return f"conjunct{_listed(self.items, of)}"

    def differences(self, value: Any, of: Type) -> list[Difference]:
        return [each for item in self.items for each in differences(value, item, of)]


class Implication(Matcher):
    matches_null = True

    def __init__(self, premise: Any, conclusion: Any) -> None:
        self.premise, self.conclusion = premise, conclusion
        self.matches_omit = not matches_omit(premise) or matches_omit(conclusion)

    def matches(self, value: Any, of: Type) -> bool:
        return not matches(value, self.premise, of) or matches(value, self.conclusion, of)

    def describe(self, of: Type) -> str:
        return f"({show(self.premise, of)} implies {show(self.conclusion, of)})"


class Exclusion(Matcher):
    matches_null = True

    def __init__(self, wanted: Any, unwanted: Any) -> None:
        self.wanted, self.unwanted = wanted, unwanted
        self.matches_omit = matches_omit(wanted) and not matches_omit(unwanted)

    def matches(self, value: Any, of: Type) -> bool:
        return matches(value, self.wanted, of) and not matches(value, self.unwanted, of)

    def describe(self, of: Type) -> str:
        return f"({show(self.wanted, of)} except {show(self.unwanted, of)})"


class Range(Matcher):
    """Of numbers, or of the characters that a string may consist of."""

    def __init__(
        self, low: Any, high: Any, low_excluded: bool = False, high_excluded: bool = False
    ) -> None:
        if isinstance(low, str) and not len(low) == len(high) == 1:
            raise RunError("each bound of a range of characters must be one character")
        if not low <= high or (low == high == 0 and copysign(1, low) > copysign(1, high)):
            raise RunError(f"the range's lower bound {low!r} is not below its upper one, {high!r}")
        self.low, self.high = low, high
        self.low_excluded, self.high_excluded = low_excluded, high_excluded

    def matches(self, value: Any, of: Type) -> bool:
        lowest = highest = value
        if type(value) is str:
            if not value:
                return True
            lowest, highest = min(value), max(value)
        elif self.low < value < self.high:
            return True
        elif value == 0 and type(value) is float:
            return self._holds_zero(value)
        is_within: bool = (self.low < lowest if self.low_excluded else self.low <= lowest) and (
            highest < self.high if self.high_excluded else highest <= self.high
        )
        return is_within

    def _holds_zero(self, zero: float) -> bool:
        """Clause 7.1.3: -0.0 is below 0.0."""
        low, value, high = ((each, copysign(1, each)) for each in (self.low, zero, self.high))
        is_above = low < value if self.low_excluded else low <= value
        return is_above and (value < high if self.high_excluded else value <= high)

    def describe(self, of: Type) -> str:
        low = "!" * self.low_excluded + show(self.low, of)
        return f"({low} .. {'!' * self.high_excluded}{show(self.high, of)})"


class Alphabet(ValueList):
    """Clause 6.1.2.3: the ranges of a string type together give the characters that it allows."""

    def matches(self, value: Any, of: Type) -> bool:
        return all(ValueList.matches(self, each, of) for each in set(value))


class Length(ElementSequence):
    def __init__(self, template: Any, least: int, most: float) -> None:
        if not 0 <= least <= most:
            raise RunError(f"length({least} .. {most}) is not a range of lengths")
        self.template, self.least, self.most = bound(template), least, most
        self.matches_omit = matches_omit(template)

    def matches(self, value: Any, of: Type) -> bool:
        is_within = self.least <= len(value) <= self.most
        return is_within and (self.template is ANY or matches(value, self.template, of))

    def span(self) -> tuple[int, float] | None:
        return (self.least, self.most) if self.template is ANY_OR_NONE else None

    def describe(self, of: Type) -> str:
        bounds = f"{self.least} .. {'infinity' if self.most == inf else self.most}"
        wanted = f"length({self.least if self.least == self.most else bounds})"
        return f"{show(self.template, of)} {wanted}"

    def differences(self, value: Any, of: Type) -> list[Difference]:
        if self.least <= len(value) <= self.most:
            return differences(value, self.template, of)
        return [Difference((), self.describe(of), f"{show(value, of)} of length {len(value)}")]


class IfPresent(Matcher):
    matches_omit = matches_null = True

    def __init__(self, template: Any) -> None:
        self.template = bound(template)

    def matches(self, value: Any, of: Type) -> bool:
        return matches(value, self.template, of)

    def describe(self, of: Type) -> str:
        return f"{show(self.template, of)} ifpresent"

    def differences(self, value: Any, of: Type) -> list[Difference]:
        return differences(value, self.template, of)


class Pattern(Matcher):
    """`text` has no references left in it."""

    def __init__(self, text: str, no_case: bool = False) -> None:
        from pyttcn.dsl.patterns import PatternError, compile_pattern

        self.text, self.no_case = text, no_case
        try:
            self.compiled = compile_pattern(text, no_case, RunError)
        except PatternError as error:
            raise RunError(str(error)) from None

    def matches(self, value: Any, of: Type) -> bool:
        return self.compiled.fullmatch(value) is not None

    def lengths(self) -> tuple[int, float]:
        from re import _parser  # type: ignore[attr-defined]

        least, most = _parser.parse(self.compiled.pattern).getwidth()
        return least, inf if most >= _parser.MAXREPEAT - 1 else most

    def describe(self, of: Type) -> str:
        quoted = self.text.replace('"', '""')
        return f'pattern {"@nocase " * self.no_case}"{quoted}"'


class BinaryPattern(Matcher):
    """The digits of a bit, hex or octet string, with `?` for one element and `*` for any."""

    def __init__(self, text: str, kind: str) -> None:
        self.text, self.kind = text, kind
        self.elements: list[str] = re.findall("[?*]|.." if kind == "octetstring" else ".", text)
        is_octets = kind == "octetstring"
        spelled = (rf"\x{e}" if is_octets and e not in "?*" else e for e in self.elements)
        first, *rest = "".join(spelled).replace("?", ".").split("*")
        # Between two `*`, the earliest place that fits is as good as any other.
        middle = "".join(f"(?>.*?{part})" for part in rest[:-1])
        last = f".*{rest[-1]}" if rest else ""
        source = first + middle + last
        self.compiled: re.Pattern[Any] = re.compile(source.encode() if is_octets else source, re.S)

    def matches(self, value: Any, of: Type) -> bool:
        return self.compiled.fullmatch(value) is not None

    def describe(self, of: Type) -> str:
        return f"'{self.text}'{self.kind[0].upper()}"


class Superset(Matcher):
    def __init__(self, items: Sequence[Any]) -> None:
        self.items = items if has_no_mechanism(items) else single_items(_all_bound(items))

    def matches(self, value: Any, of: Type) -> bool:
        return each_has_a_match(self.items, value, of.element)

    def describe(self, of: Type) -> str:
        return f"superset{_listed(self.items, of.element)}"

    def differences(self, value: Any, of: Type) -> list[Difference]:
        return [
            Difference((), f"an element {show(self.items[index], of.element)}", show(value, of))
            for index in unpaired(self.items, value, of.element)
        ]


class Subset(Matcher):
    def __init__(self, items: Sequence[Any]) -> None:
        self.items = _all_bound(items)

    def matches(self, value: Any, of: Type) -> bool:
        if are_compared(self.items) and are_compared(value):
            return are_among(value, self.items)
        if any(item is ANY_OR_NONE for item in self.items):
            return True
        return len(self.items) - len(unpaired(self.items, value, of.element)) == len(value)

    def describe(self, of: Type) -> str:
        return f"subset{_listed(self.items, of.element)}"


class Permutation(ElementSequence):
    """It stands only inside a list, where `of` is the type of an element."""

    has_been_made = False
    """Until one has, no list template needs searching for the item at an index."""

    def __init__(self, items: Sequence[Any]) -> None:
        self.items = _all_bound(items)
        if not Permutation.has_been_made:
            Permutation.has_been_made = True

    def span(self) -> tuple[int, float]:
        return total_span(self.items)

    def required(self) -> Sequence[Any]:
        return self.items if has_no_mechanism(self.items) else single_items(self.items)

    def describe(self, of: Type) -> str:
        return f"permutation{_listed(self.items, of)}"


class NumberedLabel(Matcher):
    """B.1.2.10: a label that stands for several numbers, with some of them."""

    def __init__(self, label: str, numbers: Any = ANY) -> None:
        self.label, self.numbers = label, numbers

    def matches(self, value: Any, of: Type) -> bool:
        label, _, number = value.partition("(")
        return label == self.label and matches(int(number[:-1]), self.numbers, BUILT_IN["integer"])

    def describe(self, of: Type) -> str:
        return f"{self.label}({show(self.numbers, BUILT_IN['integer'])})"


NESTED = ("items", "template", "excluded", "premise", "conclusion", "wanted", "unwanted")
"""The attributes in which these mechanisms keep other templates."""


def with_each_nested(matcher: Any, change: Callable[[Any], Any]) -> Any:
    """The same mechanism, of what `change` makes of the templates directly inside it."""
    nested = [name for name in NESTED if hasattr(matcher, name)]
    result = copy(matcher) if nested else matcher
    for name in nested:
        old = getattr(matcher, name)
        setattr(result, name, list(map(change, old)) if name == "items" else change(old))
    return result
