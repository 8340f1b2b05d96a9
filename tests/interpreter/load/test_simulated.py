"""`ttcn load` on a virtual clock, where its figures are exact."""

import json
from pathlib import Path

import pytest
from lxml import html

SCRIPT = Path(__file__).with_name("load.ttcn")


@pytest.fixture
def load(module_ttcn, monkeypatch):
    def run(testcase, *words, sut="f_switch", files=None, **parameters):
        report = module_ttcn.folder / "load.json"
        report.unlink(missing_ok=True)
        given = [f"-ppx_{name}={value}" for name, value in parameters.items()]
        options = "--simulate", f"--json={report}", "--sut", f"load.{sut}" if sut else "none"
        outcome = module_ttcn("load", SCRIPT, "-k", testcase, *options, *given, *words, files=files)
        return outcome, json.loads(report.read_text()) if report.exists() else None

    run.folder = module_ttcn.folder
    return run


def counts(report):
    return report["started"], report["passed"], report["failed"]


def test_calls_overlap_and_are_timed(load):
    outcome, report = load("tc_call", "--rate=20", "--calls=40", hold=5.0, ringing=0.25)
    assert (outcome.status, report["format"], counts(report)) == (0, 1, (40, 40, 0))
    assert report["rate"] == pytest.approx(20, rel=0.01)
    assert report["milliseconds"]["p99"] == pytest.approx(250, rel=0.01)
    assert report["times"]["BYE"]["p99"] < 5 and report["seconds"] < 7.5
    assert "rate 20 of 20/s, 40 active" in outcome.stdout


def test_the_rate_is_kept_whatever_fails(load):
    outcome, report = load("tc_call", "--rate=50", "--duration=2", status=404)
    assert (outcome.status, counts(report)) == (1, (100, 0, 100))
    assert report["reasons"] == {"INVITE was answered with 404 Not Found, not 2xx": 100}
    assert [each["execution"] for each in report["failures"]] == [1, 2, 3]
    assert all("404 Not Found" in "".join(each["ladder"]) for each in report["failures"])


@pytest.mark.parametrize(
    ("words", "started", "seconds"),
    [
        ("--rate=100 --duration=1", 100, 1.5),
        ("--rate=0.5 --duration=5", 3, 5.0),
        ("--rate=100 --duration=2 --ramp=2", 100, 2.5),
        ("--rate=100 --duration=3 --ramp=2", 200, 3.5),
        ("--rate=100 --calls=10 --limit=2", 10, 2.5),
        ("--rate=100 --calls=7 --duration=9", 7, 0.56),
    ],
)
def test_pacing(load, words, started, seconds):
    _, report = load("tc_verdicts", *words.split(), sut=None)
    assert counts(report) == (started, started, 0)
    assert report["seconds"] == pytest.approx(seconds, abs=0.05)


def test_rows_are_dealt_out_in_turn_and_no_failure_touches_another_execution(load):
    files = {"kinds.csv": "p_kind\npass\ninconc\nerror\nexpect\nnothing\nfor ever\n"}
    words = "--rate=100", "--calls=13", "--data=kinds.csv", "--timeout=2", "--html=load.html"
    outcome, report = load("tc_verdicts", *words, sut=None, files=files, password="s3cret")
    assert counts(report) == (13, 3, 10) and list(report["reasons"].values()) == [2] * 5
    page = (load.folder / "load.html").read_text()
    assert "s3cret" not in page + outcome.stdout + json.dumps(report)
    tree = html.fromstring(page)
    assert "<b>not sure</b>" in tree.text_content() and len(tree.xpath("//svg/path")) == 7


def test_the_reasons_are_bounded(load):
    files = {"kinds.csv": "p_kind\nrandom\n"}
    _, report = load("tc_verdicts", "--rate=99", "--calls=80", "--data=kinds.csv", files=files)
    assert len(report["reasons"]) == 51 and report["reasons"]["other reasons"] == 30


def test_components_of_one_execution_call_each_other(load):
    assert counts(load("tc_both", "--rate=10", "--calls=20", sut=None)[1]) == (20, 20, 0)


def test_a_stand_in_that_has_ended_starts_anew(load):
    assert counts(load("tc_call", "--rate=1", "--calls=3", sut="f_one_call")[1]) == (3, 3, 0)


def test_an_error_in_the_stand_in_fails_the_load(load):
    outcome, report = load(
        "tc_verdicts", "--rate=9", "--calls=99", "--require=failed<99", sut="f_broken"
    )
    assert outcome.status == 1 and "division by zero" in report["error"]


def test_what_waits_for_ever_is_a_deadlock(load):
    files = {"kinds.csv": "p_kind\nfor ever\n"}
    _, report = load("tc_verdicts", "--rate=9", "--calls=2", "--data=kinds.csv", files=files)
    assert report["failed"] == 2 and "deadlock" in next(iter(report["reasons"]))


@pytest.mark.parametrize(
    ("mode", "passed", "found"), [(None, 5, 0), ("warn", 5, 5), ("fail", 0, 5)]
)
def test_the_monitor_is_off_unless_it_is_asked_for(load, mode, passed, found):
    _, report = load("tc_call", "--rate=9", "--calls=5", **{"sip_monitor": mode} if mode else {})
    assert (report["passed"], sum(report["findings"].values())) == (passed, found)


def test_repeats_are_counted(load):
    files = {"lossy.cfg": "[PYTTCN]\nloss := 0.2\n"}
    _, report = load(
        "tc_call", "--rate=9", "--calls=20", "-c", "lossy.cfg", "--seed=1", files=files
    )
    assert report["repeats"] > 5 and report["milliseconds"]["max"] >= 500


@pytest.mark.parametrize("ringing", [0.0, 0.3])
def test_each_call_of_a_burst_gets_an_execution(load, ringing):
    outcome, report = load(
        "tc_answer", "--answer", "--calls=9", sut="f_callers", calls=12, ringing=ringing
    )
    assert (outcome.status, counts(report)) == (0, (9, 9, 0))


def test_a_call_beyond_the_limit_is_refused_and_counts(load):
    outcome, report = load(
        "tc_answer", "--answer", "--limit=2", "--duration=5", sut="f_callers", calls=5
    )
    assert (outcome.status, counts(report), report["refused"]) == (1, (2, 2, 0), 3)


@pytest.mark.parametrize(
    ("condition", "status"),
    [
        *[("failed < 50%", 1), ("failed <= 50%", 0), ("failed=5", 0), ("passed > 5", 1)],
        *[("p99 < 200ms", 1), ("p99.9<0.3s", 0), ("max >= 250ms", 0)],
        *[("rate >= 99%", 0), ("rate > 10.5/s", 1), ("repeats = 0", 0)],
    ],
)
def test_conditions_decide_the_status(load, condition, status):
    files = {"users.csv": "p_user\nbob\nnobody\n"}
    words = "--rate=10", "--calls=10", "--data=users.csv", "--require", condition
    assert load("tc_call", *words, files=files, ringing=0.25)[0].status == status


@pytest.mark.parametrize("condition", ["p50 < 999s", "max < 999s", "p99 > 0ms"])
@pytest.mark.parametrize(
    ("body", "status"),
    [('f_bye(f_establish("127.0.0.1:9"))', 1), ("f_pause(0.1); setverdict(pass)", 0)],
)
def test_the_time_that_it_takes_to_fail_is_no_response_time(ttcn, condition, body, status):
    files = {"a.ttcn": f"import from SIP all; testcase tc() runs on UserAgent {{ {body} }}"}
    words = "--simulate", "--rate=10", "--calls=3", "--require", condition
    assert ttcn("load", "a.ttcn", *words, files=files).status == status


@pytest.mark.parametrize(
    ("testcase", "words", "said"),
    [
        ("tc_call", "--calls=1", "either --rate or --answer"),
        ("tc_call", "--calls=1 --rate=1 --answer", "either --rate or --answer"),
        ("tc_call", "--calls=1 --rate=nan", "finite"),
        ("tc_call", "--rate=1", "needs --calls or --duration"),
        ("*", "--calls=1 --rate=1", "choose among tc_call, tc_answer"),
        ("tc_cal", "--calls=1 --rate=1", "did you mean tc_call"),
        ("tc_verdicts", "--calls=1 --answer", "needs a test case that listens"),
        ("tc_answer", "--duration=1 --answer", "no call came in"),
        ("tc_call", "--calls=1 --rate=1 --require=failed", "a name, a comparison and a number"),
        ("tc_call", "--calls=1 --rate=1 --require=p99<1", "p99 takes ms or s"),
        ("tc_call", "--calls=1 --rate=1 --require=p101<1s", "percentiles such as p99"),
    ],
)
def test_mistakes(load, testcase, words, said):
    outcome, _ = load(testcase, *words.split(), sut=None)
    assert outcome.status == 2 and said in outcome.stderr
