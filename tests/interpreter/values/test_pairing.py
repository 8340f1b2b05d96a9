"""Lists in any order take neither exponential nor cubic time. Work is counted, not timed."""

import pytest

from pyttcn.interpreter.values import mechanisms as m
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, Matcher
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.types import BUILT_IN, Type


class Below(Matcher):
    def __init__(self, bound):
        self.bound, self.seen = bound, set()

    def matches(self, value, of):
        assert value not in self.seen, "asked twice about one value"
        self.seen.add(value)
        return value < self.bound


def list_of(kind, element=None):
    made = Type(kind, kind)
    made.element = element or made
    return made


@pytest.mark.parametrize(("first", "fits"), [(0, True), (1, False)])
@pytest.mark.parametrize(
    ("kind", "template_of"),
    [
        ("set of", list),
        ("set of", m.Superset),
        ("set of", m.Subset),
        ("record of", lambda items: [m.Permutation(items)]),
        ("record of", lambda items: [ANY_OR_NONE, m.Permutation(items), ANY_OR_NONE]),
        ("record of", lambda items: [ANY_OR_NONE, m.Permutation([*items, ANY_OR_NONE])]),
    ],
)
def test_no_pair_is_tried_twice(kind, template_of, first, fits):
    # The widest templates come first, and take the values that the narrow ones need.
    template = template_of([Below(bound) for bound in range(150, 0, -1)])
    values = list(range(first, first + 150))
    assert matches(values, template, list_of(kind, BUILT_IN["integer"])) is fits


def test_a_permutation_between_stars_in_a_long_list():
    of = list_of("record of", BUILT_IN["integer"])
    for run in (ANY_OR_NONE, m.Length(ANY_OR_NONE, 0, 3000)):
        template = [ANY_OR_NONE, m.Permutation([3999, -1, run]), ANY_OR_NONE]
        assert not matches(list(range(5000)), template, of)
        assert matches([*range(5000), -1], template, of)


@pytest.mark.parametrize(
    ("kind", "around"),
    [
        ("set of", lambda inner: [inner, ANY]),
        ("set of", lambda inner: m.Subset([inner, []])),
        ("record of", lambda inner: [ANY_OR_NONE, m.Permutation([inner, ANY, ANY_OR_NONE])]),
    ],
)
def test_deeply_nested_lists(kind, around):
    value, template = [[]], m.Complement([ANY])
    for _ in range(50):
        value, template = [value, []], around(template)
    assert not matches(value, template, list_of(kind))
