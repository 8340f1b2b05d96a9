"""Matching, its explanation and printing, on random values and templates.

Each is written as TTCN-3 text and goes through the real parser, checker and run time. A template
comes with a plain Python predicate, which says by annex B what it should match.
"""

import re
from itertools import permutations, product
from typing import Any, NamedTuple

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.interpreter.compiler.build import build
from pyttcn.interpreter.configuration.settings import Settings
from pyttcn.interpreter.events import Events
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.session.execution import Session
from pyttcn.interpreter.values.explanation import differences, in_words
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.prepared import compiled
from pyttcn.interpreter.values.printing import indented, notation

TYPES = """
type record of integer List;
type set of integer Bag;
type union Choice { integer number, charstring text }
type record Inner { integer number optional, charstring text optional }
type set Outer {
  Inner inner optional, List list optional, Bag bag optional, Choice choice optional
}

type enumerated Colour { e_red, e_green(7) }
type record Everything {
  integer i, float f, boolean b, charstring c, universal charstring u, bitstring bits,
  hexstring hex, octetstring octets, verdicttype v, Colour e, Choice choice, integer pair[2],
  Bag bag, record of Everything more optional
}
"""
FIELDS = {
    "Choice": {"number": "integer", "text": "charstring"},
    "Inner": {"number": "integer", "text": "charstring"},
    "Outer": {"inner": "Inner", "list": "List", "bag": "Bag", "choice": "Choice"},
}
ABSENT = object()


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def evaluated(kind, of, texts):
    """The run-time form of each text, as a constant or a template of the type; and that type."""
    lines = [f"{kind} {of} x{at} := {text};" for at, text in enumerate(texts)]
    source = "\n".join([TYPES, f"type {of} Subject;", *lines])
    program = Program(build(Workspace(["m.ttcn"], texts={"m.ttcn": source})), [])
    assert Session(program, Settings(simulate=True), Events()).prepare([]), source
    return [program.names[f"m.x{at}"] for at in range(len(texts))], program.type("m.Subject")


# ---- Small values, so that a random template matches a fair share of them


def every_value(of):
    if of == "integer":
        return [0, 1, 2, 3]
    if of == "charstring":
        return ["".join(each) for size in range(4) for each in product("ab", repeat=size)]
    if of in ("List", "Bag"):
        return [list(each) for size in range(5) for each in product(range(3), repeat=size)]
    choices = {name: every_value(its) for name, its in FIELDS[of].items()}
    if of == "Choice":
        return [{name: each} for name, values in choices.items() for each in values]
    few = [[ABSENT, *values[1 :: len(values) // 3]] for values in choices.values()]
    return [
        {name: part for name, part in zip(choices, parts, strict=True) if part is not ABSENT}
        for parts in product(*few)
    ]


class Template(NamedTuple):
    text: str
    accepts: Any

    def __repr__(self):
        return self.text


def listed(templates):
    return ", ".join(each.text for each in templates)


def pairs_off(templates, values):
    """Whether each template can have a value of its own."""
    return any(
        all(each.accepts(value) for each, value in zip(templates, chosen, strict=True))
        for chosen in permutations(values, len(templates))
    )


def in_order(runs, values):
    if not runs:
        return not values
    cuts = range(len(values) + 1)
    return any(runs[0].accepts(values[:at]) and in_order(runs[1:], values[at:]) for at in cuts)


def number(n):
    return Template(str(n), lambda v: v == n)


def between(low, span, excluded):
    high = low + span + excluded
    return Template(f"({'!' * excluded}{low} .. {high})", lambda v: low + excluded <= v <= high)


def pattern(text):
    regex = text.replace("?", ".").replace("*", ".*")
    return Template(f'pattern "{text}"', lambda v: bool(re.fullmatch(regex, v)))


def with_length(inner, least, span):
    return Template(
        f"{inner.text} length ({least} .. {least + span})",
        lambda v: least <= len(v) <= least + span and inner.accepts(v),
    )


def any_of(items):
    return Template(f"({listed(items)})", lambda v: any(each.accepts(v) for each in items))


def none_of(items):
    return Template(f"complement({listed(items)})", lambda v: not any_of(items).accepts(v))


def single(item):
    return Template(item.text, lambda v: len(v) == 1 and item.accepts(v[0]))


def unordered(shape, items, is_open):
    text = ", ".join([*(each.text for each in items), *["*"] * is_open])
    return Template(
        shape.format(text), lambda v: (is_open or len(v) == len(items)) and pairs_off(items, v)
    )


def sequence(runs):
    return Template(f"{{ {listed(runs)} }}", lambda v: in_order(runs, v))


def superset(items):
    return Template(f"superset({listed(items)})", lambda v: pairs_off(items, v))


def subset(items):
    def accepts(values):
        return any(pairs_off(each, values) for each in permutations(items, len(values)))

    return Template(f"subset({listed(items)})", accepts)


def alternative(name, inner):
    return Template(f"{{ {name} := {inner.text} }}", lambda v: name in v and inner.accepts(v[name]))


def record(fields):
    """A field that is None is left to `...`."""
    named = {name: each for name, each in fields.items() if each}
    parts = [f"{name} := {each.text}" for name, each in named.items()]
    return Template(
        f"{{ {', '.join(parts + ['...'] * (len(named) < len(fields)))} }}",
        lambda v: all(each.accepts(v.get(name, ABSENT)) for name, each in named.items()),
    )


def if_present(inner):
    return Template(f"{inner.text} ifpresent", lambda v: v is ABSENT or inner.accepts(v))


def present(inner):
    return Template(inner.text, lambda v: v is not ABSENT and inner.accepts(v))


ANY = Template("?", lambda v: True)
STAR = Template("*", lambda v: True)
OMIT = Template("omit", lambda v: v is ABSENT)
SMALL = st.integers(0, 2)


def specific_templates(of):
    if of == "integer":
        return st.builds(number, SMALL) | st.builds(between, SMALL, SMALL, st.integers(0, 1))
    if of == "charstring":
        exact = st.text("ab", max_size=2).map(lambda s: Template(f'"{s}"', lambda v: v == s))
        wild = st.text("ab?*", min_size=1, max_size=4).map(pattern)
        return exact | wild | st.builds(with_length, st.just(ANY) | wild, SMALL, SMALL)
    items = st.lists(templates("integer"), min_size=1, max_size=3)
    if of == "List":
        runs = st.one_of(
            templates("integer").map(single),
            st.just(STAR),
            st.builds(with_length, st.just(STAR), SMALL, SMALL),
            st.builds(unordered, st.just("permutation({})"), items, st.booleans()),
        )
        return st.lists(runs, max_size=4).map(sequence) | st.builds(
            with_length, st.just(ANY), SMALL, SMALL
        )
    if of == "Bag":
        whole = st.builds(unordered, st.just("{{ {} }}"), items, st.booleans())
        return whole | items.map(superset) | items.map(subset)
    inner = {name: templates(its) for name, its in FIELDS[of].items()}
    if of == "Choice":
        return st.one_of(st.builds(alternative, st.just(n), each) for n, each in inner.items())
    optional = {
        name: each.map(present) | each.map(if_present) | st.sampled_from([STAR, OMIT, None])
        for name, each in inner.items()
    }
    return st.fixed_dictionaries(optional).map(record)


def templates(of):
    plain = specific_templates(of)
    several = st.lists(plain, min_size=2, max_size=2)
    return st.one_of(plain, st.just(ANY), several.map(any_of), several.map(none_of))


@pytest.mark.parametrize("of", ["integer", "charstring", "List", "Bag", *FIELDS])
@seeded(8)
@given(data=st.data())
def test_matching_its_explanation_and_the_printed_template_all_agree(of, data):
    written = data.draw(st.lists(templates(of), min_size=12, max_size=12))
    made, subject = evaluated("template", of, [each.text for each in written])
    reread, _ = evaluated("template", of, [notation(each, subject) for each in made])
    values = every_value(of)
    for model, template, again in zip(written, made, reread, strict=True):
        when_hot = compiled(template, subject)
        for value in values:
            should = model.accepts(value)
            found = differences(value, template, subject)
            assert matches(value, template, subject) == should, (model, value)
            assert matches(value, again, subject) == should, (model, value)
            assert when_hot(value) == should, (model, value)
            assert bool(found) != should, (model, value)
            for each in found:
                assert each.expected != each.found, in_words(each)
                assert part_at(value, each.path) is not ABSENT or each.found is None


def part_at(value, path):
    for step in path:
        value = value.get(step, ABSENT) if isinstance(step, str) else value[step]
    return value


# ---- Values of every type

SIMPLE = {
    "i": st.integers() | st.integers(-(10**40), 10**40),
    "f": st.floats(),
    "b": st.booleans(),
    "c": st.text(st.characters(max_codepoint=127)) | st.text('\\"n\n'),
    "u": st.text(),
    "bits": st.text("01"),
    "hex": st.text("0123456789ABCDEF"),
    "octets": st.binary(),
    "v": st.sampled_from(["none", "pass", "inconc", "fail", "error"]),
    "e": st.sampled_from(["e_red", "e_green"]),
    "choice": st.sampled_from(every_value("Choice")),
    "pair": st.lists(st.integers(), min_size=2, max_size=2),
    "bag": st.lists(st.integers(), max_size=3),
}
EVERYTHING = st.fixed_dictionaries(
    SIMPLE, optional={"more": st.lists(st.fixed_dictionaries(SIMPLE), max_size=2)}
)


@pytest.fixture(scope="module")
def everything():
    return evaluated("const", "Everything", [])[1]


@seeded(100)
@given(value=EVERYTHING, other=EVERYTHING)
def test_a_value_matches_itself_and_a_changed_field_is_named(everything, value, other):
    assert matches(value, value, everything)
    assert differences(value, value, everything) == []
    for name in SIMPLE.keys() - {"f", "bag"}:
        found = differences(value | {name: other[name]}, value, everything)
        assert {each.path[0] for each in found} == ({name} if other[name] != value[name] else set())


@seeded(60)
@given(value=EVERYTHING)
def test_a_printed_value_parses_back_equal(everything, value):
    texts = [notation(value, everything), indented(value, everything, brief=False)]
    for again in evaluated("const", "Everything", texts)[0]:
        assert exactly(again) == exactly(value)


def exactly(value):
    """A form that tells the zeros apart, and in which not_a_number equals itself."""
    if isinstance(value, dict):
        return {name: exactly(part) for name, part in value.items()}
    return [exactly(each) for each in value] if isinstance(value, list) else repr(value)
