"""Specialised code gives what plain code gives: values, errors, stacks and explanations."""

import re

import pytest

from pyttcn.interpreter.compiler.codegen import context, flattening
from pyttcn.interpreter.runtime import verdicts
from pyttcn.interpreter.values import prepared, sharing
from support.random_programs import binary, caught, communicating, computing, matching


def seen(ttcn, source, *options, specialised):
    """All that a run shows. The log is taken at its source, since `-v` turns fast paths off."""
    logged, event, judgement = [], verdicts.Logged, verdicts.Judgement
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTTCN_CACHE", str(ttcn.folder / f"cache {specialised}"))
        patch.setattr(context, "_SPECIALISES", specialised)
        patch.setattr(prepared, "USES_BEFORE_COMPILING", 2 if specialised else -1)
        patch.setattr(verdicts, "Logged", lambda at, text: logged.append(text) or event(at, text))
        patch.setattr(
            verdicts, "Judgement", lambda *all: logged.append(str(all)) or judgement(*all)
        )
        files = {"m.ttcn": source}
        outcome = ttcn("run", "m.ttcn", "--simulate", "--seed", "1", *options, files=files)
    assert outcome.report and logged, outcome.stderr
    return logged + re.sub(r"[\d.]+ s\b", "", outcome.stdout).splitlines()


def assert_alike(ttcn, source, *options):
    plain = seen(ttcn, source, *options, specialised=False)
    assert seen(ttcn, source, *options, specialised=True) == plain
    return plain


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(e, marks=pytest.mark.slow) for e in range(quick, slow))]


@pytest.mark.parametrize("seed", seeds(4, 20))
def test_loops_elements_strings_and_inout_arguments(ttcn, seed):
    assert_alike(ttcn, computing.program(seed))


@pytest.mark.parametrize("seed", seeds(5, 25))
def test_templates_and_receiving(ttcn, seed):
    assert_alike(ttcn, matching.program(seed), *["-v"] * (seed % 4 == 3))


@pytest.mark.parametrize("seed", seeds(2, 12))
def test_alts_ports_timers_and_defaults(ttcn, seed):
    assert_alike(ttcn, communicating.program(seed), *["-v"] * (seed % 4 == 3))


@pytest.mark.parametrize("seed", seeds(2, 10))
def test_templates_in_variables_and_parameters(ttcn, seed):
    source = matching.program(seed, rule="with a variable")
    assert_alike(ttcn, source, *["--titan"] * (seed % 2))


@pytest.mark.parametrize("seed", seeds(0, 4))
def test_templates_as_titan_matches_them(ttcn, seed):
    assert_alike(ttcn, matching.program(seed), "--titan")


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_binary_strings_as_numbers(ttcn, seed):
    assert_alike(ttcn, binary.program(seed))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 103))
def test_flat_code_on_a_python_whose_counts_are_of_no_use(ttcn, monkeypatch, seed):
    source = computing.program(seed)
    plain = seen(ttcn, source, specialised=False)
    monkeypatch.setattr(flattening, "_DEEPEST", 0)
    monkeypatch.setattr(sharing, "reference_count", sharing.always_shared)
    assert seen(ttcn, source, specialised=True) == plain


# ---- Each fast form, at and beyond its edges

EDGES = [
    *("k := list[n]", "k := shifted[n]", "k := gaps[n]", "item := items[n]", "list[n] := list[0]"),
    *(
        "array[n] := 1",
        "octet := octets[n]",
        "octets[n] := octet",
        "octets[0] := substr(other, 0, n)",
    ),
    *("other := substr(octets, n, 2)", "octet := int2oct(n * 64, 1)", "other := int2oct(n, 2)"),
    *("octet := octet xor4b substr(octets, 0, n)", "other := '0FF0'O or4b substr(octets, 0, n)"),
    *("bits := not4b int2bit(n, 2)", "digits := int2hex(n * 5, 1) and4b digits[n]"),
    *(
        "k := bit2int(substr(bits, 0, n))",
        "text := int2char(n * 32)",
        "k := char2int(substr(text, 0, n))",
    ),
    *("small := n * 3", "pair := substr(octets, 0, n)", "k := lengthof(items[n].e.l)"),
    *("shifted[n] := 7; k := shifted[2]", "if (isbound(gaps[n])) { k := 7 } else { k := 8 }"),
    "if (n > 0 and list[n - 2] > 0) { k := list[n - 1] }",
    "if (n >= 0) { k := list[n]; n := n - 1; k := list[n] } else { k := list[n] }",
    "if (n > 0) { for (j := 0; j < 3; j := j + 1) { k := list[n - 1]; n := n - 1 } }",
    "if (n > 1) { for (n := n - 3; n < 2; n := n + 1) { k := list[n] } }",
    "if (n > 0) { label again; k := list[n - 1]; n := n - 1; if (n > -2) { goto again } }",
    "if (n > 0 or list[n - 1] > 0) { k := list[n - 1] }",
    "while (n > 0 and k > -9) { n := n - 2; k := list[n] }",
    "if (ispresent(items[n].o) or ischosen(items[n].e.l)) { k := 9 }",
    "if (f_bump(r_list[n]) > 1) { f_swap(r_list[n], r_list[1]) }",
]


def test_a_fast_form_leaves_all_that_is_unusual_to_the_plain_one(ttcn):
    turns = (
        f"""for (var integer turn := -2; turn < 6; turn := turn + 1) {{
          var integer n; if (turn > -2) {{ n := turn }}
          {caught(each, 0)}
          log(k, item, list, r_list, array, octet, octets, other, bits, digits, text)
        }}"""
        for each in EDGES
    )
    testcase = f"testcase tc() runs on Node {{ {computing.LOCALS} {' '.join(turns)} }}"
    assert_alike(ttcn, computing.TYPES + testcase)


# ---- What a loop takes for granted, and each way in which it might not hold

UNSETTLING = [
    # A second holder appears in the middle of the loop.
    "list[i] := 7; if (i == 1) { copy := list }",
    "item.l[i] := 7; if (i == 1) { items[0] := item }",
    "item.l[i] := 7; if (i == 1) { copy := item.l }",
    "p_list[i] := 7; if (i == 1) { copy := vc_list }",
    "vc_list[i] := 7; if (i == 1) { copy := p_list }",
    "list[i] := 7; if (i == 1) { f_keep(list) }",
    "vc_list[i] := 7; if (i == 1) { copy := f_member() }",
    "list[i] := 7; if (i == 1) { copy := valueof(local(0)) }",
    "items[0].n := i; if (i == 1) { item := items[0] }",
    "f_set(items[0], i); if (i == 1) { item := items[0] }",
    "f_set(p_table.items[i], 7); if (i == 1) { items := vc_table.items }",
    "f_set_from(items[i], items[i]); f_set_from(vc_table.first, p_table.first)",
    "f_both(items[i], items[items[i].n mod 3]); f_both(item, items[item.n mod 3])",
    "octets[i] := '77'O; if (i == 1) { other := octets }",
    "octets[i] := '77'O; octet := octets[0]; octets[lengthof(octets)] := octet",
    "gaps[i] := 7; if (i > 0) { log(match(gaps, { ?, * })); gaps[5] := 1 }",
    # What was fetched or measured before the loop changes.
    "k := k + vc_list[0]; p_list[0] := i",
    "k := k + p_list[0]; f_keep({ 9, 9, 9 })",
    "k := k + vc_list[0]; f_bump(p_list[0])",
    "k := k + vc_list[0]; if (i == 1) { vc_list[0] := 9 }",
    "k := k + p_table.items[0].n; if (i == 1) { p_table.items[0].n := 9 }",
    "k := k + lengthof(list); if (i == 1) { list[7] := 1 }",
    "k := k + lengthof(item.l); if (i == 1) { item := items[1] }",
    "k := k + lengthof(p_list); if (i == 1) { vc_list[7] := 1 }",
    "k := k + lengthof(vc_list); if (i == 1) { f_keep({ 1 }) }",
    "if (true) { k := k + lengthof(list) + f_grow(list) * lengthof(list) }",
    "if (i > 0) { if (f_grow(list) > 0) { k := k + lengthof(list) } } k := k + lengthof(list)",
    "k := lengthof(list); for (j := f_grow(list); j < 2; j := j + 1) { k := k + lengthof(list) }",
    "k := k + lengthof(items); if (i == 1) { f_unbind(items[2]) }",
]
LIMITS = [
    ("lengthof(items)", "f_unbind(items[i])"),
    ("lengthof(list)", "if (i < 6) { list[i + 1] := 0 }"),
    ("lengthof(p_list)", "if (i < 6) { vc_list[i + 1] := 0 }"),
    ("lengthof(list) - 1", "if (i < 6) { list[i + 2] := 0 }"),
    ("lengthof(list) - k", "if (i < 6) { list[i + 1] := 0 } k := 0"),
    ("p_n", "vc_n := 5"),
    ("vc_n", "k := f_next()"),
    ("list[0]", "list[0] := 2"),
]
CALLEES = """
function f_member() runs on Node return List { return vc_list }
function f_grow(inout List p) return integer { p[lengthof(p)] := 1; return 1 }
function f_set(inout Item p, integer n) { p.n := n; p.l[0] := n }
function f_set_from(inout Item p, Item q) { p.n := 8; log(q.n) }
function f_unbind(inout Item p) { var Item blank := { o := - }; p := blank }
"""
AROUND_A_LOOP = """
function f_{number}(inout List p_list, inout Table p_table, inout integer p_n) runs on Node {{
  {locals} template List local(integer n) := list;
  for (i := 0; i < {limit}; i := i + 1) {{ {body} }}
  {seen}
}}
testcase tc_{number}() runs on Node {{ f_{number}(vc_list, vc_table, vc_n) }}
"""


def test_a_loop_takes_nothing_for_granted_that_its_body_can_change(ttcn):
    given = {"locals": computing.LOCALS, "seen": computing.SEEN}
    loops = [*(("3", each) for each in UNSETTLING), *LIMITS]
    functions = (
        AROUND_A_LOOP.format(number=number, limit=limit, body=body, **given)
        for number, (limit, body) in enumerate(loops)
    )
    assert_alike(ttcn, computing.TYPES + CALLEES + "".join(functions))


OCTETS_ELSEWHERE = """
type record Packet { octetstring free, Pair pair, octetstring extra optional }
function f_fill(inout octetstring p, integer n) {
  for (var integer i := 0; i < n; i := i + 1) { p[i] := int2oct(i * 90, 1); log(p[0]) }
}
function f_member(integer n) runs on Node {
  for (var integer i := 0; i < n; i := i + 1) { vc_octets[i] := vc_octets[i + 1] xor4b '0F'O }
}
testcase tc() runs on Node {
  for (var integer n := 0; n < 5; n := n + 1) {
    var octetstring free := 'AA'O, shared := free;
    var Pair pair := '1234'O;
    var Packet packet := { 'AABB'O, '1234'O, omit }, before := packet;
    %s log(free, shared, pair, packet, before, vc_octets);
  }
}
"""
FILLS = [
    *("f_fill(free, n)", "f_fill(packet.free, n)", "f_fill(packet.pair, n)", "f_member(n)"),
    "for (var integer i := 0; i < n; i := i + 1) { pair[i] := '77'O }",
    *("packet.free[n - 1] := 'FF'O", "packet.pair[n] := substr(pair, 0, n mod 3)"),
    "packet.extra[n] := 'FF'O",
]


def test_octets_that_a_loop_changes_get_back_to_their_variable(ttcn):
    fills = " ".join(caught(each, at) for at, each in enumerate(FILLS))
    assert_alike(ttcn, computing.TYPES + OCTETS_ELSEWHERE % fills, "--titan")


STOPPED = """
type record of integer List;
type component Node { var List vc_list := { 1, 2 }; var octetstring vc_octets := '01'O }
function f_mask() runs on Node { while (true) { vc_octets[0] := '07'O } }
function f_busy(inout integer p) { while (true) { p := 7 } }
function f_work() runs on Node {
  for (var integer i := 0; i < 2; i := i + 1) { f_busy(vc_list[i]) }
}
function f_tell() runs on Node { log(vc_list, vc_octets) }
testcase tc() runs on Node {
  var Node other := Node.create alive;
  timer moment := 0.1;
  other.start(f_work()); moment.start; moment.timeout; other.stop;
  other.start(f_mask()); moment.start; moment.timeout; other.stop;
  f_tell(); other.start(f_tell()); other.done;
}
"""


def test_a_component_that_is_stopped_in_a_call_changes_only_its_own_variables(ttcn):
    assert assert_alike(ttcn, STOPPED)[:2] == ["{ 1, 2 }'01'O", "{ 7, 2 }'07'O"]


# ---- Operations that are compiled for a type

HELD = [
    "c_frames[n mod 5]",
    "{ 1, { 1, omitted }, omit, { { 2, omitted } }, { h := { 3, omitted } }, 0.0 }",
    "{ 1, { n, omitted }, { 1, any_number }, omit, omit, omit }",
    "{ 1, { any_number, omitted }, { 1 }, omit, omit, omit }",
    "{ 1, { n := 1 }, { 1, - }, omit, { n := 1 }, omit }",
    "{ id := 1, ... }",
]
OF_ITS_TYPE = """
testcase tc_{number}() runs on Node {{
  var template charstring omitted := omit;
  var template integer any_number := ?;
  for (var integer n := 0; n < 8; n := n + 1) {{
    var template Frame held := {held};
    var Frame got := c_frames[1], partly := c_frames[n mod 5];
    if (n > 5) {{ partly.e := {{ h := {{ s := omit }} }} }}
    {uses} log(held, got)
  }}
}}"""


def test_compiled_operations_change_no_operand_and_leave_errors_to_the_general_ones(ttcn):
    uses = "got := valueof(held)", "log(got.e == partly.e)", "log(partly.e == partly.e)"
    tried = " ".join(caught(each, at) for at, each in enumerate(uses))
    testcases = (OF_ITS_TYPE.format(number=at, held=e, uses=tried) for at, e in enumerate(HELD))
    assert_alike(ttcn, matching.TYPES + "".join(testcases))


PARTLY_BOUND = [
    "own.e.h.n := 1",
    "own.head := omitted; own.head.n := 1",
    "own.head := part",
    "own.head := (part, ?)",
    "own.list[1] := 1",
    "own := f_partly(n)",
    "own := mw_with(n, part)",
    "f_spoil(own)",
]
WITH_A_MISMATCH = """
template Frame mw_with(integer n, template Head h) := { n mod 4, h, omit, omit, omit, omit };
function f_partly(integer n) return template Frame { if (n > 4) { return { id := 1 } } return ? }
function f_spoil(inout template Frame p) { p.e.h.n := 1 }
"""
BEHIND_A_MISMATCH = """
function f_{number}(integer n) {{
  var template Head part := {{ n := 1 }}, omitted := omit;
  var template Frame own := mw_with(n, ?);
  if (n > 4) {{ {change} }}
  {uses}
}}
testcase tc_{number}() runs on Node {{
  for (var integer n := 0; n < 8; n := n + 1) {{ f_{number}(n) }}
}}"""


def test_a_mismatch_in_the_first_field_hides_no_unbound_one(ttcn):
    uses = "log(match(c_frames[0], own) == true)", "log(f_is(c_frames[0], own))"
    tried = " ".join(caught(each, at) for at, each in enumerate(uses))
    functions = (
        BEHIND_A_MISMATCH.format(number=at, change=each, uses=tried)
        for at, each in enumerate(PARTLY_BOUND)
    )
    lines = assert_alike(ttcn, matching.TYPES + WITH_A_MISMATCH + "".join(functions))
    assert any("the template is not complete" in each for each in lines)


# ---- A hot template with operands is not built

COUNTED = """
type integer Number (0 .. 999);
type record Head { Number n, charstring s optional }
type record Frame { Head head, integer hops }
type port Wire message { inout Frame }
type component Node { port Wire p, ports[2] }
template Frame mw_frame(Number n, template charstring s) := { { n, s }, (n .. n + 9) }
template Frame mw_tagged(Number n, template charstring s)
  modifies mw_frame := { head := { s := ? } }
testcase tc() runs on Node {
  var Frame frame := { { 1, "a" }, 5 };
  connect(self:p, self:p); connect(self:ports[1], self:ports[1]);
  for (var integer i := 0; i < 500; i := i + 1) { %s }
  setverdict(pass);
}
"""
USES = [
    "if (match(frame, mw_tagged(i mod 2, *))) { frame.hops := 6 }",
    "if (not match(frame, mw_frame(i - i + 1, ?))) { setverdict(fail) }",
    "p.send(frame); alt { [] p.receive(mw_tagged(i, omit)) {} [] p.receive {} }",
    "ports[1].send(frame); any from ports.receive(mw_frame(i - i + 1, ?))",
]


@pytest.mark.parametrize("use", USES)
def test_a_hot_template_is_no_longer_built(ttcn, monkeypatch, use):
    built, build = [], prepared.Outline._built
    monkeypatch.setattr(prepared.Outline, "_built", lambda *all: built.append(1) or build(*all))
    outcome = ttcn("run", "m.ttcn", "--simulate", files={"m.ttcn": COUNTED % use})
    assert outcome.status == 0, outcome.stdout + outcome.stderr
    assert len(built) == prepared.USES_BEFORE_COMPILING


@pytest.mark.parametrize("use", ["log(match(frame, {}) == true)", "p.send(frame); p.trigger({})"])
def test_an_error_in_a_hot_template_has_the_stack_that_plain_code_gives(ttcn, use):
    turn = f'log(i); frame := {{ {{ i, "a" }}, i }}; {use.format("mw_tagged(i, ?)")}'
    lines = assert_alike(ttcn, (COUNTED % turn).replace("n + 9", "9"))
    assert [each.split()[1] for each in lines if each.startswith("  in m.")][-2:] == [
        "m.mw_tagged",
        "m.tc",
    ]
