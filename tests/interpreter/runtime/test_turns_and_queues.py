"""The short paths between components change neither the order of turns nor the queues' limit."""

import re

import pytest

from pyttcn.interpreter.runtime import queue_sizes, scheduler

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
