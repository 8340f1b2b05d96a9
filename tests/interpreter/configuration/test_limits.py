"""A short configuration cannot make huge values, and a long one is read in good time."""

import pytest

from support.excess import assert_refused, capped, each

SUITE = """
type record of L L;
type record Peer { integer a, charstring b optional }
type record of Peer Peers;
modulepar { integer i := 2; charstring s := "ab"; L l := {}; Peers peers }
modulepar template octetstring o := ?;
modulepar template integer t := ?;
type component C {}
testcase tc() runs on C {
  if (lengthof(s) == 12000 and peers[2999] == { 3000, omit }) { setverdict(pass) }
}
"""
SET = "[MODULE_PARAMETERS]\n"
TEXT, VALUES = "the limit is 500,000 tokens or 16 MiB", "the limit is 1,000,000 elements"
MACRO = "[DEFINE] A := xxxxxxx" + " A := $A$A" * 17

PAST = {
    "strings": (lambda: SET + "s := s & s\n" * 60, VALUES),
    "appending": (lambda: SET + "s &= s\n" * 60, VALUES),
    "integers": (lambda: SET + "i := i * i\n" * 60, "the limit is 4,000 digits"),
    "an index": (lambda: SET + "l[999999999] := {}", VALUES),
    "a length": (lambda: SET + "o := '00'O & ? length(99999999999)", VALUES),
    "nesting": (lambda: SET + "l := " + "{" * 300 + "}" * 300, "the limit is 250 levels"),
    "a macro of macros": (lambda: MACRO + " B := " + "$A" * 5000, TEXT),
    "a macro in braces": (lambda: MACRO + " B := {" + "$A" * 5000 + "}", TEXT),
    "errors": (lambda: SET + each(500, "x@ := 1"), "only the first 100 are shown"),
    "sections": (lambda: each(500, "[S@]\n"), "only the first 100 are shown"),
    "a long name": (lambda: SET + "i := a" + ".a" * 10_000, "the limit is 250 levels"),
}
HUGE = {
    "shared parts": (lambda: SET + "l := { l, l }\n" * 60, VALUES),
    "templates": (lambda: SET + "t := (t, t)\n" * 60, VALUES),
    "tokens": (lambda: SET + ";" * 16_000_000, "the limit is 500,000 tokens"),
    "uses": (lambda: "[DEFINE] A := {" + "{}," * 999 + "}\n" + SET + "l := $A\n" * 999, TEXT),
}


@pytest.mark.parametrize("name", PAST)
def test_past_a_limit(module_ttcn, name):
    text, reason = PAST[name]
    outcome = module_ttcn("run", ".", files={"a.ttcn": SUITE, "ttcn.cfg": text()})
    assert_refused(outcome.status, outcome.stderr, reason)


@pytest.mark.slow
@pytest.mark.parametrize("name", HUGE)
def test_huge_input_is_refused_within_a_gigabyte(ttcn, name):
    text, reason = HUGE[name]
    ttcn.write({"a.ttcn": SUITE, "ttcn.cfg": text()})
    done = capped(ttcn, "run", ".")
    assert_refused(done.returncode, done.stderr, reason)


@pytest.mark.parametrize(
    ("count", "filling", "reason"),
    [(101, "", "the limit is 100 levels"), (20, "#" * 99_999, TEXT)],
    ids=["deep", "twice at each level"],
)
def test_includes(ttcn, count, filling, reason):
    files = {
        f"{n}.cfg": f'[ORDERED_INCLUDE] "{n + 1}.cfg" "{n + 1}.cfg" {filling}' for n in range(count)
    }
    outcome = ttcn("check", "0.cfg", files={**files, f"{count}.cfg": ""})
    assert_refused(outcome.status, outcome.stderr, reason)


def test_a_value_on_the_command_line(module_ttcn):
    files = {"a.ttcn": SUITE, "ttcn.cfg": ""}
    outcome = module_ttcn("run", ".", "-p", "l[999999999]={}", files=files)
    assert outcome.status == 2
    assert VALUES in outcome.stderr


@pytest.mark.slow
def test_a_long_configuration(ttcn):
    text = SET + each(3000, "peers[`].a := @\n") + "s := " + each(12_000, '"a"', " & ")
    assert ttcn("run", ".", files={"a.ttcn": SUITE, "ttcn.cfg": text}).status == 0
