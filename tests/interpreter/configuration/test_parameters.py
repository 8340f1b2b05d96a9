import math
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.interpreter.configuration import Parameter, parameter_values, read_configuration
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.values.matcher import ANY
from pyttcn.interpreter.values.mechanisms import Length, Range
from pyttcn.interpreter.values.printing import notation
from pyttcn.interpreter.values.types import BUILT_IN, Type
from pyttcn.interpreter.values.unbound import UNBOUND


def defined(kind, name, **attributes):
    of = Type(kind, f"M.{name}")
    vars(of).update(attributes)
    return of


INTEGER, TEXT = BUILT_IN["integer"], BUILT_IN["charstring"]
PORT = defined("integer", "Port", constraints=(Range(1, 65535),))
PEER = defined("record", "Peer", fields={"port_number": PORT, "host": TEXT}, optional={"host"})
NUMBERS = defined("record of", "Numbers", element=INTEGER)
OWN = {"own": [(1, 3), (7, 7)]}
DECLARED = {
    "i": (INTEGER, 4),
    "f": (BUILT_IN["float"], 1.5),
    "b": (BUILT_IN["boolean"], False),
    "s": (TEXT, "old"),
    "u": (BUILT_IN["universal charstring"], UNBOUND),
    "o": (BUILT_IN["octetstring"], b"\1"),
    "h": (BUILT_IN["hexstring"], UNBOUND),
    "v": (BUILT_IN["verdicttype"], UNBOUND),
    "oid": (BUILT_IN["objid"], UNBOUND),
    "transport": (defined("enumerated", "Transport", labels={"udp": 0, "tcp": 1}), "udp"),
    "cause": (defined("enumerated", "Cause", labels={"own": 1}, label_numbers=OWN), UNBOUND),
    "peer": (PEER, {"port_number": 1, "host": "a"}),
    "peers": (defined("set of", "Peers", element=PEER), UNBOUND),
    "numbers": (NUMBERS, [1, 2, 3]),
    "few": (
        defined("record of", "Few", element=INTEGER, constraints=(Length(ANY, 2, 3),)),
        UNBOUND,
    ),
    "pair": (defined("array", "Pair", element=INTEGER, size=2, first_index=1), [7, 8]),
    "choice": (defined("union", "Choice", fields={"n": INTEGER, "p": PEER}), {"n": 1}),
    "table": (defined("map", "Table", key=TEXT, element=INTEGER), UNBOUND),
    "loads": (defined("map", "Loads", key=PEER, element=INTEGER), UNBOUND),
}
PARAMETERS = [
    *(
        Parameter("M", prefix + name, of, bool(prefix), lambda default=default: default)
        for name, (of, default) in DECLARED.items()
        for prefix in ("", "t_")
    ),
    Parameter("Library", "shared", INTEGER, False, lambda: 1),
    Parameter("Other", "shared", INTEGER, False, lambda: 2),
]


@pytest.fixture
def configure(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def configure(text):
        (tmp_path / "a.cfg").write_text(f"[MODULE_PARAMETERS]\n{text}", "utf-8")
        return read_configuration("a.cfg")

    return configure


@pytest.fixture
def values(configure):
    return lambda text, *overrides: parameter_values(configure(text), overrides, PARAMETERS)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("i := (i + 2) * -7 / 4", -10),
        ("M.i = 1 *.i := i + numbers[i + 1] + Other.shared;", 6),
        ("f := f / 0.5 - 1E1", -7.0),
        ("f := -infinity", -math.inf),
        ("b := true # why\n", True),
        ('s &= "\\r\\n#" & peer.host', "old\r\n#a"),
        ('u := "é" & char(0, 0, 1, 113) & char(U+17A) & s', "éűźold"),
        ("o := o & 'ff'O", b"\1\xff"),
        ("h &= 'a'H", "A"),
        ("v := inconc", "inconc"),
        ("oid := objid { itu_t(0) 4 }", (0, 4)),
        ("transport := tcp", "tcp"),
        ("peer := { port_number = 5 }", {"port_number": 5, "host": "a"}),
        ("peer := { -, omit }", {"port_number": 1}),
        ("M.peer.host := omit", {"port_number": 1}),
        ('peer.host &= "b"', {"port_number": 1, "host": "ab"}),
        ("peers[0].port_number := 2\npeers &= { { 3 } }", [{"port_number": 2}, {"port_number": 3}]),
        ("numbers := { -, 9 }", [1, 9]),
        ("numbers := {}", []),
        ("numbers := { [3] := 4, [0] := 0 }", [0, 2, 3, 4]),
        ("few &= { 1 } few &= { 2 }", [1, 2]),
        ("few := numbers", [1, 2, 3]),
        ("pair[2] := pair[1]", [7, 7]),
        ("choice := { p := peer }", {"p": {"port_number": 1, "host": "a"}}),
        ('table := { ["a"] := 1 } table["b"] := 2', {"a": 1, "b": 2}),
        ("i := ${N, integer} [DEFINE] N := -3", -3),
        ("f := ${N, float} [DEFINE] N := 3", 3.0),
        ("o := ${N, octetstring} & ${N, binaryoctet} [DEFINE] N := 1a", b"\x1a1a"),
        ("transport := ${N, identifier} [DEFINE] N := tcp", "tcp"),
        (
            'peer := $P [DEFINE] N := 5 H := a.b P := { $N, # }\n \\"${H}\\" }',
            {"port_number": 5, "host": "a.b"},
        ),
    ],
)
def test_values(values, text, expected):
    (value,) = values(text).values()
    assert value == expected
    assert type(value) is type(expected)


def test_defaults_are_not_changed_in_place(values):
    values('peer.host := "b" numbers[0] := 9 numbers &= { 1 }')
    assert DECLARED["peer"][1]["host"] == "a"
    assert DECLARED["numbers"][1] == [1, 2, 3]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("i", "(1, (3 .. infinity), complement(4)) ifpresent"),
        ("i", "omit"),
        ("f", "(-infinity .. !1.0)"),
        ("s", 'pattern @nocase "a*" length(2 .. infinity)'),
        ("s", '("a" .. "z")'),
        ("o", "'01?*'O"),
        ("peer", "{ port_number := ?, host := * }"),
        ("numbers", "{ permutation(1, ?), * length(2), 3 }"),
        ("peers", "superset({ port_number := 1, host := ? })"),
    ],
)
def test_templates(values, name, text):
    of = DECLARED[name][0]
    assert notation(values(f"t_{name} := {text}\ni := 1")[f"M.t_{name}"], of) == text
    assert notation(values("", f"t_{name}={text}")[f"M.t_{name}"], of) == text


def test_a_file_resolves_the_escapes_of_a_pattern_as_titan_does(values):
    assert values(r't_s := pattern "\\d\\?" & s')["M.t_s"].text == r"\d\?old"
    assert values("", r't_s=pattern "\d\?"')["M.t_s"].text == r"\d\?"


def test_a_name_without_a_module_sets_every_parameter_of_that_name(values):
    assert values("shared := 5 Other.shared := 6") == {"Library.shared": 5, "Other.shared": 6}


def test_a_module_that_is_not_loaded_is_left_aside_with_one_warning(configure):
    configuration = configure("Absent.i := 1 Absent.j := x i := 2")
    assert parameter_values(configuration, [], PARAMETERS) == {"M.i": 2}
    (warning,) = configuration.warnings
    assert str(warning).startswith("a.cfg:2:1: warning: the module Absent is not loaded")
    with pytest.raises(SourceError, match="Absent has no module parameter i; did you mean M"):
        parameter_values(configuration, [], PARAMETERS, ["Absent"])


@pytest.mark.parametrize(
    ("override", "expected"),
    [
        ("s=sip:a@b;x=1#//", "sip:a@b;x=1#//"),
        ("M.s=", ""),
        ("s=i", "i"),
        ('s="a" & "b"', "ab"),
        ('s="Al" <sip:\\n>', '"Al" <sip:\\n>'),
        ("s&=er", "filer"),
        ("s=omit", "omit"),
    ],
)
def test_a_charstring_on_the_command_line_needs_no_quotes(values, override, expected):
    assert values('s := "fil"', override) == {"M.s": expected}


@pytest.mark.parametrize(
    "name", ['table["a=b"]', r'table["]\":="]', 'loads[{port_number:=1, host="["}]']
)
def test_the_key_of_a_map_may_hold_an_operator(values, name):
    found = values("", f"{name}=2")
    assert found == values(f"{name} := 2")
    assert [list(each.values()) for each in found.values()] == [[2]]


def test_overrides_come_after_the_file(values):
    found = values("peer := { 2, omit } i := 1", "M.peer.host=b", "i := 2", "numbers[0]=5")
    assert found == {"M.peer": {"port_number": 2, "host": "b"}, "M.i": 2, "M.numbers": [5, 2, 3]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("transprot := tcp", "2:1: error: there is no module parameter transprot; did you mean tr"),
        ("M.pear := 1", "2:3: error: M has no module parameter pear; did you mean pe"),
        ("Libary.shared := 1", "did you mean Library?"),
        ('peeer.host := ""', "did you mean peer?"),
        ('peer.hots := ""', "2:6: error: Peer has no field hots; did you mean host?"),
        ('i := "1"', "2:6: error: i: expected an integer, but found a charstring"),
        ("f := 1", "expected a float, such as 1.0, but found an integer"),
        ("b := True", "did you mean true?"),
        ("s := abc", 'write "abc"'),
        ('s := "é"', "outside ASCII"),
        ("s := \u201ca\u201d", "typographic quote"),
        ("transport := TCP", "Transport has no label TCP; did you mean tcp?"),
        ("peer := {\n  port_number := 0 }", "3:18: error: peer: 0 is outside the type Port"),
        ("peer := { omit }", "only an optional field"),
        ("t_peer := { omit }", "only an optional field"),
        ('peer := { 1, "", 3 }', "Peer has only 2 fields"),
        ('peer := { 1, host := "" }', "either every entry"),
        ("choice := {}", "needs an alternative"),
        ('peer := { host := "a", host := "b" }', "2:24: error: peer: the field host is given tw"),
        ("choice := { n := 2, p := peer }", "2:21: error: choice: Choice takes one alternative"),
        ("t_choice := { p := ?, n := ? }", "takes one alternative, and has p"),
        ("numbers := { [1] := 1, [2 - 1] := 2 }", "2:24: error: numbers: the index 1 is given tw"),
        ('table := { ["a"] := 1, ["a"] := 2 }', 'the key "a" is given twice'),
        ("cause := own(4)", "4 is not one of the numbers of own"),
        ("cause := own", "write own(number)"),
        ("few := { 1 }", "2:1: error: few: { 1 } is outside the type Few"),
        ("pair[0] := 1", "the index 0 is below"),
        ("numbers[99999999999] := 1", "the limit is 1,000,000 elements"),
        ("i := ?", "a matching mechanism"),
        ("i := 1 / 0", "division by zero"),
        ("i := 1 +", "end of the value"),
        ("i := 1 2", "2:8: error:"),
        ("i &= 1", "appends to a string or a list"),
        ("i := s", "expected an integer, but found a charstring"),
        ("i := shared", "write Library.shared or Other.shared"),
        ("s := u", "u has no value"),
        ("t_i := ? i := t_i", "a specific value is needed"),
        ("i := f(1)", "a call"),
        ('t_s := pattern "("', "has no ')'"),
        ("i := $N [DEFINE] N := 1", "2:6: error: i: expected an integer, but found a charstring"),
        ("i := " + "(" * 999 + "1" + ")" * 999, "nested too deeply"),
    ],
    ids=lambda value: value[:25],
)
def test_errors_in_the_file(values, text, message):
    with pytest.raises(SourceError, match=re.escape(message)):
        values(text)


def test_a_label_may_stand_for_several_numbers(values):
    assert values("cause := own(7)") == {"M.cause": "own(7)"}


def test_every_wrong_entry_is_reported(values):
    with pytest.raises(SourceError) as raised:
        values("i := true\nb := true\nnothing := 1")
    assert [each.place.line for each in raised.value.diagnostics] == [2, 4]


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("i", "-p i: expected NAME=VALUE"),
        ("=1", "expected NAME=VALUE"),
        ('table["a=b"]', "expected NAME=VALUE"),
        ("numbers[0=1", "this '[' is never closed"),
        ("i=", "-p i=: expected a value"),
        ("i=x", "expected an integer, but found the unknown name x"),
        ("a b=1", "expected '='"),
        ("numbrs={}", "did you mean numbers?"),
        ("Absent.i=1", "the module Absent is not loaded"),
        ("few={1}", "outside the type Few"),
    ],
)
def test_errors_on_the_command_line(values, override, message):
    with pytest.raises(UsageError, match=re.escape(message)):
        values("", override)


_NAMES = st.sampled_from([each.name for each in PARAMETERS])
_ATOMS = ["1", "-1", "1.0", '"a"', "'0A'O", "omit", "?", "*", "-", "{}", "tcp", "infinity", "..."]
_FORMS = [
    *("{{{}}}", "{{{}, {}}}", "{{host := {}}}", "{{[{}] := {}}}", "({}, {})", "({} .. {})"),
    *("{} & {}", "{} / {}", "-{}", "{} length({})", "{} ifpresent", "subset({})", "pattern {}"),
    *("permutation({})", "{}[{}]", "{}.host", "char({})"),
]
_VALUES = st.recursive(
    st.sampled_from(_ATOMS) | _NAMES,
    lambda inner: st.builds(str.format, st.sampled_from(_FORMS), inner, inner),
    max_leaves=4,
)
_ENTRIES = st.tuples(
    _NAMES, st.sampled_from([":=", ":=", "&=", "[1] :=", ".host :="]), _VALUES, st.just(";")
).map(" ".join)


@settings(
    derandomize=True,
    max_examples=200,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.lists(_ENTRIES, min_size=1, max_size=3))
def test_any_entry_gives_a_value_or_a_diagnostic(values, entries):
    try:
        found = values("\n".join(entries))
    except SourceError as error:
        assert error.diagnostics[0].place.line > 1
    else:
        for each in PARAMETERS:
            assert notation(found.get(each.full_name, UNBOUND), each.type)


@pytest.mark.parametrize(
    ("given", "value"),
    [
        ("{ seal := 1 }", "{ seal := 1 }"),
        ("{ number := 2 }", "{ content := { number := 2 } }"),
        ("{ 3, 4 }", "{ content := { list := { 3, 4 } } }"),
    ],
)
def test_braces_go_to_the_default_alternative(ttcn, given, value):
    text = """type component C {}
      type union Content { integer number, @default record of integer list }
      type union Parcel { integer seal, @default Content content }
      modulepar Parcel px := { seal := 0 };
      testcase tc() runs on C { setverdict(fail, px) }"""
    assert ttcn("run", "a.ttcn", f"-ppx={given}", files={"a.ttcn": text}).reasons == {"a.tc": value}
