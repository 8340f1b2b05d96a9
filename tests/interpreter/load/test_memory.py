"""An execution that has ended is freed at once, and its repeats are still dealt with."""

import gc
import json

import pytest

SCRIPT = """import from SIP all;
modulepar charstring px_ending := "bye";
external function fx_count_kept();

testcase tc() runs on UserAgent {
  fx_count_kept();
  var Dialog dialog := f_establish("127.0.0.1:5062");
  if (px_ending == "bye") { f_bye(dialog) }
  if (px_ending == "fail") { setverdict(fail, "it leaves its call up") }
}

function f_phone() runs on UserAgent {
  f_open(p_local := "127.0.0.1:5062");
  while (true) {
    var Dialog dialog := f_accept_call();
    if (px_ending == "bye") { f_await_bye(dialog) }
  }
}
"""
COUNTER = """import gc
from itertools import count
from pathlib import Path

numbers = count(1)

def fx_count_kept():
    number = next(numbers)
    if number == 1:
        gc.disable()
    elif number == 60:
        kinds = [type(each).__name__ for each in gc.get_objects()]
        kept = max(map(kinds.count, ("Execution", "Agent", "Side", "Mapping")))
        Path("kept").write_text(str(kept))
"""
LATE_REPEATS = """def tamper(data, from_stand_in):
    return [data, (5.0, data)] if from_stand_in and data.startswith(b"SIP/2.0 200") else None
"""


def load(ttcn, *words, **options):
    files = {
        "a.ttcn": SCRIPT,
        "counter.py": COUNTER,
        "late.py": LATE_REPEATS,
        "ttcn.cfg": '[PYTTCN]\nplugin := "counter.py"\nsut := a.f_phone\n',
    }
    gc.collect()
    try:
        ttcn("load", "a.ttcn", "--simulate", "--json=load.json", *words, files=files, **options)
    finally:
        gc.enable()
    return json.loads((ttcn.folder / "load.json").read_text())


@pytest.mark.parametrize("ending", ["bye", "none", "fail"])
def test_executions_do_not_pile_up_even_without_the_collector(ttcn, ending):
    report = load(ttcn, "--rate=10", "--calls=60", f"-ppx_ending={ending}")
    assert report["passed"] == (0 if ending == "fail" else 60)
    assert 0 < int((ttcn.folder / "kept").read_text()) < 25  # The last datagrams keep a few.


def test_a_repeat_is_acknowledged_and_counted_after_its_execution_has_gone(ttcn):
    report = load(ttcn, "--rate=1", "--calls=10", "--tamper=late.py", "-ppx_ending=none")
    # Each of the first four has its 200 repeated, and so its ACK, before the load ends.
    assert (report["passed"], report["repeats"]) == (10, 8)
