"""`ttcn load` and Locust against SIPp, whose own counts must agree."""

import csv
import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.peer
SCRIPT = Path(__file__).parents[1] / "interpreter" / "load" / "load.ttcn"
TTCN, LOCUST = (str(Path(sys.executable).with_name(each)) for each in ("ttcn", "locust"))
GUIDE = (Path(__file__).parents[2] / "docs/how-to/load.md").read_text()
LOCUSTFILE = GUIDE.partition("```python\n")[2].partition("```")[0].replace("load.ttcn", str(SCRIPT))


def start_uas(lab, *more):
    # On a busy machine it repeats a 200, and would then fail the call for our second ACK.
    options = "-default_behaviors", "all,-abortunexp", "-trace_stat", "-stf", "sipp.csv"
    sipp = lab.sipp("-sn", "uas", "-p", 5062, *options, *more)
    sipp.wait_for_port(5062)
    return sipp


def counts_of(lab, sipp):
    sipp.process.send_signal(signal.SIGUSR1)  # It ends when its calls have.
    sipp.ends_with(0)
    with (lab.folder / "sipp.csv").open() as file:
        *_, last = csv.DictReader(file, delimiter=";")
    return int(last["SuccessfulCall(C)"]), int(last["FailedCall(C)"])


def test_answering_sipp(lab):
    load = lab.start(
        TTCN, "load", SCRIPT, "-ktc_answer", "--answer", "--calls=200", "--json=a.json"
    )
    load.wait_for_port(5062)
    lab.sipp("-sn", "uac", "-m", 200, "-r", 200, "-d", 300, "127.0.0.1:5062").ends_with(0)
    load.ends_with(0)
    assert json.loads((lab.folder / "a.json").read_text())["passed"] == 200


def test_a_locust_master_with_two_workers_calls_sipp(lab):
    sipp = start_uas(lab)
    (lab.folder / "locustfile.py").write_text(LOCUSTFILE.replace("px_phone", "px_peer"))
    run = "--headless", "-u", 20, "-r", 20, "-t", 6, "--only-summary", "--json-file", "locust"
    master = lab.start(
        LOCUST, "--master", "--master-bind-host=127.0.0.1", "--expect-workers=2", *run
    )
    workers = [lab.start(LOCUST, "--worker", "--master-host=127.0.0.1") for _ in range(2)]
    for each in (master, *workers):
        each.ends_with(0)
    (calls,) = json.loads((lab.folder / "locust.json").read_text())
    assert calls["name"] == "load.tc_call" and calls["num_requests"] >= 20
    assert counts_of(lab, sipp) == (calls["num_requests"], calls["num_failures"])


def test_locust_fails_with_the_reason(lab):
    (lab.folder / "locustfile.py").write_text(LOCUSTFILE)
    output = lab.start(LOCUST, "--headless", "-u", 2, "-t", 2, "--only-summary").ends_with(1)
    assert "px_phone" in output and "Traceback" not in output


def scenario(lab, name):
    text = subprocess.run(["sipp", "-sd", name], capture_output=True, text=True).stdout
    (lab.folder / f"{name}.xml").write_text(text.replace("<sip:[service]@", "<sip:[field0]@"))
    return f"{name}.xml"


def test_a_scenario_calls_sipp_and_deals_out_its_injection_file(lab):
    sipp = start_uas(lab, "-trace_msg", "-message_file", "messages.log")
    (lab.folder / "users.csv").write_text("SEQUENTIAL\n" + "".join(f"u{n}x\n" for n in range(60)))
    options = "--rate=100", "--calls=60", "--workers=2", "--data=users.csv", "--json=a.json"
    lab.start(TTCN, "load", scenario(lab, "uac"), *options, "-ppx_remote=127.0.0.1:5062").ends_with(
        0
    )
    assert counts_of(lab, sipp) == (60, 0)
    assert len(set(re.findall(r"u\d+x", (lab.folder / "messages.log").read_text()))) == 60
    assert "response time 1" in json.loads((lab.folder / "a.json").read_text())["times"]


def test_a_scenario_answers_sipp(lab):
    options = "--answer", "--calls=100", "-ppx_local=127.0.0.1:5062"
    load = lab.start(TTCN, "load", scenario(lab, "uas"), *options)
    load.wait_for_port(5062)
    lab.sipp("-sn", "uac", "-m", 100, "-r", 200, "-d", 300, "127.0.0.1:5062").ends_with(0)
    assert "100 passed, 0 failed" in load.ends_with(0)
