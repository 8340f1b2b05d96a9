"""The short paths between components change neither the order of turns nor the queues' limit."""

import re
import weakref

import pytest

from pyttcn.interpreter.runtime import queue_sizes, scheduler, size_bounds
from pyttcn.interpreter.values.types import BUILT_IN, Type

RING = """
type port Wire message { inout integer }
type component Node { port Wire before, after }
function f_pass_on(integer p_name) runs on Node {
  var integer number;
  timer slow := 0.0005;
  slow.start;
  alt {
    [] before.receive(integer:?) -> value number {
      if (number mod 97 == 0) { log(p_name, " has ", number, " at ", slow.read) }
      if (number == 1100) { setverdict(pass); mtc.stop }
      after.send(number + 1);
      repeat;
    }
    [] slow.timeout { log(p_name, " is due"); repeat }
  }
}
testcase tc_ring() runs on Node {
  var Node nodes[5];
  for (var integer i := 0; i < 5; i := i + 1) { nodes[i] := Node.create }
  for (var integer i := 0; i < 5; i := i + 1) {
    connect(nodes[i]:after, nodes[(i + 1) mod 5]:before);
  }
  connect(self:after, nodes[0]:before);
  for (var integer i := 0; i < 5; i := i + 1) { nodes[i].start(f_pass_on(i)) }
  after.send(1);
  all component.done;
}
"""


def test_a_direct_switch_keeps_the_order_of_turns_and_the_simulated_time(ttcn, monkeypatch):
    def lines():
        outcome = ttcn("run", "a.ttcn", "--simulate", "-v", files={"a.ttcn": RING})
        assert outcome.status == 0, outcome.stdout[-2000:] + outcome.stderr
        return [each for each in outcome.stdout.splitlines() if re.search(" has | is due", each)]

    direct = lines()
    assert any("is due" in each for each in direct)
    never = property(lambda _: 0, lambda *_: None)
    monkeypatch.setattr(scheduler.Scheduler, "spare_turns", never, raising=False)
    assert lines() == direct


SMALL = """
type record Note { integer number, charstring text }
type port Wire message { inout Note }
type component Node { port Wire p, q }
const Note c_note := { 0, "the same" };
testcase tc() runs on Node {
  connect(self:p, self:p); connect(self:q, self:q);
  for (var integer i := 0; i < 6000; i := i + 1) { %s }
  setverdict(pass);
}
"""
FRESH = "send(Note:{ i + 1000, int2str(i + 1000) })"


@pytest.mark.parametrize(
    ("turn", "verdict"),
    [
        (f"p.{FRESH}", "error"),
        (f"p.{FRESH}; q.{FRESH}; if (i > 9) {{ p.receive }}", "error"),
        (f"p.{FRESH}; if (i > 900) {{ p.receive }}", "pass"),
        ("p.send(c_note)", "pass"),
    ],
)
def test_small_messages_count_by_their_real_size(ttcn, monkeypatch, turn, verdict):
    def reason():
        outcome = ttcn("run", "a.ttcn", "--simulate", files={"a.ttcn": SMALL % turn})
        assert outcome.verdicts == {"a.tc": verdict}, outcome.stdout
        return [int(each) for each in re.findall(r"its (\d+) messages", outcome.reasons["a.tc"])]

    monkeypatch.setattr(queue_sizes, "MOST_BYTES", 1 << 20)
    estimated = reason()
    monkeypatch.setattr(queue_sizes, "_LARGE", 0)
    assert estimated == pytest.approx(reason(), rel=0.01)


def record(kind="record", optional=(), **fields):
    of = Type(kind, "m.T")
    of.fields = {name: BUILT_IN.get(each, each) for name, each in fields.items()}
    of.optional = frozenset(optional)
    return of


def test_the_bound_for_a_type_is_never_under_a_value_s_size():
    numbers = Type("record of", "m.L")
    numbers.element = BUILT_IN["integer"]
    inner = record(a="float", b="universal charstring", c="boolean", optional="bc")
    either = record("union", n="integer", r=inner)
    whole = record(e=either, o="octetstring", items=numbers, optional=["o"])
    wide = record(**{f"f{each}": "float" for each in range(30)})
    for of, value in [
        (BUILT_IN["integer"], 1 << 9000),
        (inner, {"a": 0.5}),
        (inner, {"a": 0.5, "b": "\u20ac" * 5000, "c": True}),
        (whole, {"e": {"n": 1 << 900}, "items": []}),
        (whole, {"e": {"r": {"a": 1.5}}, "o": bytes(7000), "items": list(range(300, 900))}),
        (wide, {name: float(number) for number, name in enumerate(wide.fields)}),
    ]:
        size = queue_sizes.measure(value, set())[0]
        assert size <= size_bounds.compiled(of)(value) < 20 * size


RESTARTED = """
type port Wire message { inout integer }
type component Node { port Wire p }
function f_ends(integer n) runs on Node { log(n, " ends") }
function f_stops(integer n) runs on Node { log(n, " stops"); stop }
function f_waits(integer n) runs on Node { log(n, " waits"); p.receive; log("not reached") }
testcase tc() runs on Node {
  var Node one := Node.create alive, other := Node.create alive;
  timer moment := 0.1;
  for (var integer i := 0; i < 3; i := i + 1) {
    one.start(f_ends(i)); other.start(f_stops(i)); all component.done;
    one.start(f_ends(-1)); one.stop;
    other.start(f_waits(i)); one.start(f_ends(i)); moment.start; moment.timeout; other.stop;
  }
  setverdict(pass);
}
"""


def test_greenlets_that_are_used_again_run_each_behaviour_once_and_are_let_go(ttcn, monkeypatch):
    made, new = [], scheduler.greenlet
    monkeypatch.setattr(scheduler, "greenlet", lambda *all: made.append(new(*all)) or made[-1])
    outcome = ttcn("run", "a.ttcn", "--simulate", files={"a.ttcn": RESTARTED})
    assert outcome.verdicts == {"a.tc": "pass"}, outcome.stdout
    steps = [f"{i} {each}" for i in range(3) for each in ("ends", "stops", "waits", "ends")]
    assert re.findall(r": (-?\d \w+|not reached)", outcome.stdout) == steps
    assert len(made) < 12
    references = list(map(weakref.ref, made))
    made.clear()
    assert not any(each() for each in references)
