"""Ways in which other tools have reported a run wrongly, or explained it badly."""

import socket

import pytest

TYPES = "type port P message { inout integer } type component C { port P p }\n"


def run(ttcn, source, *more):
    return ttcn("run", "a.ttcn", "--simulate", *more, files={"a.ttcn": TYPES + source})


@pytest.mark.parametrize(
    ("source", "verdict"),
    [
        ("testcase tc() runs on C { setverdict(fail); setverdict(pass) }", "fail"),
        ("testcase tc() runs on C { setverdict(inconc); setverdict(none) }", "inconc"),
        (
            """function f() runs on C { setverdict(fail) }
            testcase tc() runs on C {
              var C c := C.create; c.start(f()); c.done; setverdict(pass)
            }""",
            "fail",
        ),
        (
            """testcase tc(verdicttype v) runs on C { setverdict(v) }
            control { execute(tc(fail)); execute(tc(pass)) }""",
            "fail",
        ),
    ],
)
def test_a_verdict_never_improves(ttcn, source, verdict):
    outcome = run(ttcn, source)
    assert (outcome.status, outcome.report["verdict"]) == (1, verdict)


def test_no_verdict_is_no_success_even_beside_a_pass(reported):
    run = reported("verdicts.ttcn", "-k", "tc_pass", "-k", "tc_none")
    assert run.outcome.status == 1
    assert '<span class="badge none">none</span></h1>' in run.text("html")


@pytest.mark.parametrize(
    ("ending", "more", "verdict"),
    [
        ("expect p.receive within 1.0; }", ["--loopback"], "fail"),
        ("timer t := 9.0; t.start; t.timeout } control { execute(tc(), 1.0) }", [], "error"),
        ("while (true) {} }", ["--timeout", "0.05"], "error"),
    ],
)
def test_a_time_out_after_a_pass_is_no_success(ttcn, ending, more, verdict):
    outcome = run(ttcn, "testcase tc() runs on C { setverdict(pass); " + ending, *more)
    assert (outcome.status, outcome.verdicts) == (1, {"a.tc": verdict})


@pytest.mark.parametrize(
    ("source", "more"),
    [
        ("", []),
        ("control {}", []),
        ("testcase tc() runs on C { setverdict(pass) }", ["-k", "other"]),
        ('testcase tc() runs on C {} with { extension "select false" }', []),
    ],
)
def test_an_empty_run_is_no_success(ttcn, source, more):
    outcome = run(ttcn, source, "--html", "r.html", "--junit", "r.xml", *more)
    assert outcome.status == 2 and "nothing to run" in outcome.stderr
    assert outcome.report["verdict"] == "none"


def test_a_failure_lists_every_live_alternative_with_its_line(reported):
    stdout = reported("verdicts.ttcn", "-k", "tc_fail").outcome.stdout
    lines = [each.strip() for each in stdout.splitlines()]
    assert lines[2].startswith("verdicts.ttcn:19: "), "the nearest comes first"
    assert lines[3] == 'item: expected "ink", but got "paper"'
    assert lines[4].startswith("verdicts.ttcn:18: ")
    assert lines[4].endswith("number: expected 2, but got 1 (and 2 more)")
    assert lines[5].startswith("verdicts.ttcn:20: ") and lines[5].endswith("is no integer")


def test_a_time_out_names_the_missing_message_and_not_only_an_optional_one(ttcn):
    source = """
        testcase tc() runs on C { timer t := 1.0; t.start;
          alt { [] p.receive(180) { repeat }
                [] p.receive(200) {}
                [] t.timeout { setverdict(fail) } } }"""
    stdout = run(ttcn, source, "--loopback").stdout
    assert "a.ttcn:4: p.receive(180): nothing has arrived" in stdout
    assert "a.ttcn:5: p.receive(200): nothing has arrived" in stdout


@pytest.mark.parametrize(("transport", "cause"), [("UDP", "ICMP"), ("TCP", "refused")])
def test_silence_names_the_address_the_transport_and_the_cause(reported, transport, cause):
    with socket.socket() as stream, socket.socket(type=socket.SOCK_DGRAM) as datagram:
        # The port stays ours, but neither socket takes anything from the test.
        held = stream if transport == "TCP" else datagram
        held.bind(("127.0.0.1", 0))
        if held is datagram:
            held.connect(held.getsockname())
        phone = f"127.0.0.1:{held.getsockname()[1]}"
        parameters = ("-p", f"px_phone={phone}", "-p", f"px_transport={transport.lower()}")
        run = reported("calls.ttcn", "-k", "tc_call", *parameters, simulate=False)
    assert run.outcome.status == 1
    for text in (run.outcome.stdout, run.text("json"), run.text("xml"), run.text("html")):
        assert f"{phone} over {transport}" in text and cause in text


PARAMETER = """modulepar integer px_count;
    testcase tc() runs on C { log("it ran"); if (px_count > 0) { setverdict(pass) } }"""


@pytest.mark.parametrize(("given", "named"), [("px_cont=1", "px_count"), ("px_count=x", "integer")])
def test_a_wrong_parameter_is_refused_before_the_run(ttcn, given, named):
    outcome = run(ttcn, PARAMETER, "-p", given)
    assert (outcome.status, outcome.stdout) == (2, "") and named in outcome.stderr


def test_an_unset_parameter_is_named_with_how_to_set_it(ttcn):
    outcome = run(ttcn, PARAMETER)
    assert outcome.status == 1
    assert "a.px_count has no value: set it with -p px_count=VALUE" in outcome.stdout
