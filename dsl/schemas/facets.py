"""The facets of a simple type, and the subtyping and variants that they become (clause 6.1)."""

import math
import re
from decimal import Decimal
from typing import NamedTuple

from pyttcn.dsl.schemas import patterns
from pyttcn.dsl.schemas.components import Component, is_built_in
from pyttcn.dsl.schemas.documents import Element, kind_of
from pyttcn.dsl.schemas.names import quoted
from pyttcn.dsl.schemas.shapes import length_text

Step = dict[str, list[Element]]
"""The facets of one restriction, by name."""

LENGTHS = ("length", "minLength", "maxLength")
BOUNDS = ("minInclusive", "minExclusive", "maxInclusive", "maxExclusive")
_MOST_DIGITS = 300
_FAMILIES = {
    **dict.fromkeys(("string", "anyURI", "anySimpleType"), "string"),
    **dict.fromkeys(("float", "double"), "float"),
    **dict.fromkeys(("hexBinary", "base64Binary"), "binary"),
    **dict.fromkeys(("QName", "NOTATION"), "QName"),
    **dict.fromkeys(("NMTOKENS", "IDREFS", "ENTITIES"), "list"),
    **{each: each for each in ("integer", "decimal", "boolean")},
}


class Derivation(NamedTuple):
    """A simple type as restrictions of a built-in type, a list or a union."""

    restrictions: list[Component]
    """From the type itself to the first restriction of the root."""
    root: Component
    family: str
    """string, integer, decimal, float, boolean, binary, time, QName, list or union."""

    @property
    def steps(self) -> list[Step]:
        return [step_of(each) for each in self.restrictions]

    def values(self, facet: str) -> list[str]:
        return [value_of(each) for step in self.steps for each in step.get(facet, ())]


def derivation_of(of: Component) -> Derivation:
    restrictions = []
    while not is_built_in(of) and kind_of(of.elem) not in ("list", "union"):
        restrictions.append(of)
        of = of.base_type
        while of.is_complex() and of.has_simple_content():
            of = of.content
    if not is_built_in(of):
        return Derivation(restrictions, of, kind_of(of.elem))
    base = of
    while base.local_name not in _FAMILIES and base.base_type is not None:
        base = base.base_type
    return Derivation(restrictions, of, _FAMILIES.get(base.local_name, "time"))


def step_of(restriction: Component) -> Step:
    step: Step = {}
    for each in restriction.elem:
        if each.get("value") is not None:
            step.setdefault(kind_of(each), []).append(each)
    return step


def value_of(facet: Element) -> str:
    return facet.get("value", "")


def length_of(derivation: Derivation) -> str:
    exact = derivation.values("length")
    least = max(map(int, exact + derivation.values("minLength")), default=0)
    most = min(map(int, exact + derivation.values("maxLength")), default=None)
    return length_text(least, most)


def range_of(derivation: Derivation) -> str | None:
    """With its inherited bounds, as a subtype lies within its parent. None if it is empty."""
    return _integers(derivation) if derivation.family == "integer" else _floats(derivation)


def _largest(derivation: Derivation) -> list[int]:
    """Clause 6.1.11."""
    counts = map(int, derivation.values("totalDigits"))
    return [10**each - 1 for each in counts if each <= _MOST_DIGITS]


def _integers(derivation: Derivation) -> str | None:
    def bounds(facet: str, step: int) -> list[int]:
        return [int(Decimal(each)) + step for each in derivation.values(facet)]

    root, largest = derivation.root, _largest(derivation)
    lows = [*bounds("minInclusive", 0), *bounds("minExclusive", 1), *(-each for each in largest)]
    highs = [*bounds("maxInclusive", 0), *bounds("maxExclusive", -1), *largest]
    low = max((each for each in (*lows, root.min_value) if each is not None), default=None)
    high = min((each for each in (*highs, root.max_value) if each is not None), default=None)
    if low is not None and high is not None and low > high:
        return None
    return f"({'-infinity' if low is None else low} .. {'infinity' if high is None else high})"


def _floats(derivation: Derivation) -> str | None:
    def bounds(facet: str) -> list[float]:
        return [float(each) for each in derivation.values(facet)]

    if any(map(math.isnan, bounds("minExclusive") + bounds("maxExclusive"))):
        return None
    if any(map(math.isnan, bounds("minInclusive") + bounds("maxInclusive"))):
        return "(not_a_number)"
    # Each is a bound, and whether it is left out. The upper ones are negated.
    both = [(-math.inf, derivation.family == "decimal")]
    both += [(-float(each), False) for each in _largest(derivation)]
    lows = [(e, False) for e in bounds("minInclusive")] + [
        (e, True) for e in bounds("minExclusive")
    ]
    highs = [(-e, False) for e in bounds("maxInclusive")]
    highs += [(-e, True) for e in bounds("maxExclusive")]
    (low, above), (high, below) = max(both + lows), max(both + highs)
    if low > -high or (low == -high and (above or below)):
        return None
    if low == -math.inf == high and not (above or below):
        return ""
    return f"({'!' * above}{float_literal(low)} .. {'!' * below}{float_literal(0.0 - high)})"


def float_literal(value: float) -> str:
    special = {"inf": "infinity", "-inf": "-infinity", "nan": "not_a_number"}
    return special.get(repr(value)) or re.sub(r"e\+?(-?)0*", r"E\1", repr(value))


def pattern_of(steps: list[Step], is_text: bool) -> tuple[str, list[str]]:
    """A subtype has one pattern. The codec checks the others, and those of what is not text."""
    expressions = ["|".join(map(value_of, e["pattern"])) for e in steps if "pattern" in e]
    found = patterns.translated(expressions[0]) if expressions and is_text else None
    unmapped = expressions[1:] if found and found.is_exact else expressions
    variants = [transparent("pattern", each) for each in unmapped]
    return f'(pattern "{found.text}")' if found else "", variants


def variants_of(steps: list[Step], family: str) -> list[str]:
    """For the facets other than patterns that no subtyping expresses (clause 6.1.13)."""
    unmapped = {"time": BOUNDS, "decimal": ("totalDigits",)}.get(family, ())
    variants = []
    for step in reversed(steps):
        values = {facet: value_of(found[0]).strip() for facet, found in step.items()}
        variants += [transparent(each, values[each]) for each in unmapped if each in values]
        if "whiteSpace" in values and family == "string":
            variants.append(f"whiteSpace {values['whiteSpace']}")
        if "fractionDigits" in values and family == "decimal":
            variants.append(f"fractionDigits {min(int(values['fractionDigits']), 10**6)}")
    return variants


def transparent(facet: str, value: str) -> str:
    return f"transparent {facet} {quoted(value)}"
