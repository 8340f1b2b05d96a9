"""A compiled template matches exactly the values that the template itself does."""

from hypothesis import given, settings
from hypothesis import strategies as st

from pyttcn.interpreter.values import mechanisms as m
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, OMIT, OTHERS
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.predicates import compiled
from pyttcn.interpreter.values.prepared import Prepared
from pyttcn.interpreter.values.types import BUILT_IN, Type


def structure(kind, **facts):
    made = Type(kind, f"Test.{kind}")
    vars(made).update(facts)
    return made


INTEGER, TEXT = BUILT_IN["integer"], BUILT_IN["charstring"]
CHOICE = structure("union", fields={"number": INTEGER, "text": TEXT})
MESSAGE = structure(
    "record",
    fields={
        "id": INTEGER,
        "name": TEXT,
        "list": structure("record of", element=INTEGER),
        "set": structure("set of", element=CHOICE),
    },
    optional=frozenset({"name", "list", "set"}),
)

# So few values that templates often match.
numbers, texts = st.integers(0, 2), st.sampled_from(["", "a", "ab"])
choices = st.fixed_dictionaries({"number": numbers}) | st.fixed_dictionaries({"text": texts})
messages = st.fixed_dictionaries(
    {"id": numbers},
    optional={
        "name": texts,
        "list": st.lists(numbers, max_size=3),
        "set": st.lists(choices, max_size=2),
    },
)


def combined(templates):
    several = st.lists(templates, min_size=1, max_size=2)
    mechanisms = (several.map(each) for each in (m.ValueList, m.Complement, m.Conjunction))
    return st.one_of(templates, st.just(ANY), *mechanisms)


def optional(templates):
    return st.sampled_from([OMIT, ANY_OR_NONE]) | templates | templates.map(m.IfPresent)


number_templates = combined(
    numbers | st.builds(m.Range, st.just(0), numbers, st.booleans(), st.booleans())
)
text_templates = combined(texts | st.sampled_from(["a*", "?"]).map(m.Pattern))
choice_templates = st.fixed_dictionaries({"number": number_templates}) | choices
runs = st.sampled_from([ANY_OR_NONE, m.Length(ANY_OR_NONE, 1, 2)])
lists = st.lists(number_templates | runs, max_size=3) | st.builds(
    lambda each: [ANY_OR_NONE, each, ANY_OR_NONE], number_templates
)
list_templates = lists | st.builds(m.Length, lists | st.just(ANY), st.just(1), st.integers(1, 2))
set_members = st.lists(choice_templates, max_size=2)
message_templates = st.fixed_dictionaries(
    {"id": number_templates},
    optional={
        "name": optional(text_templates),
        "list": optional(list_templates),
        "set": optional(set_members | set_members.map(m.Superset)),
        OTHERS: st.just(ANY_OR_NONE),
    },
)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(optional(message_templates), st.lists(messages, min_size=10, max_size=10))
def test_compiling_changes_no_answer(template, values):
    test = compiled(template, MESSAGE)
    for value in [*values, OMIT]:
        assert test(value) == matches(value, template, MESSAGE)


def test_the_answers_stay_the_same_as_a_template_gets_hot():
    prepared = Prepared({"id": m.Range(0, 1), "name": '") or print("'}, MESSAGE)
    first = prepared.test
    for turn in range(300):
        assert prepared.test({"id": turn % 3, "name": '") or print("'}) == (turn % 3 < 2)
    assert prepared.test != first
