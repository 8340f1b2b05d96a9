"""What the page holds. `test_page.py` looks at it in a browser."""

import pytest
from lxml import html

from pyttcn.interpreter.reports import recording

PORTS = """
type record of integer Numbers;
signature Ask(in integer n);
type port P message { inout integer, Numbers }
type port Q procedure { inout Ask }
type component C { port P p; port Q q }
"""


def arrows(rows):
    return [(each["from"], each["to"], each["label"]) for each in rows if "to" in each]


def test_a_message_has_its_bytes_value_mismatch_and_source(reported):
    _, waiting, in_library = reported("calls.ttcn", "--sut", "calls.f_phone").ladders
    assert arrows(waiting)[:2] == [
        ("mtc", "127.0.0.1:5062", "INVITE"),
        ("127.0.0.1:5062", "mtc", "180 Ringing"),
    ]
    assert waiting[0]["bytes"].startswith("INVITE sip:127.0.0.1:5062 SIP/2.0\n")
    assert "method := INVITE_E" in waiting[0]["value"]
    assert waiting[0]["source"] == "calls.ttcn:14"
    (blamed,) = (each for each in waiting if each["kind"] == "message" and "verdict" in each)
    assert blamed is waiting[-2] and "statusCode := 180" in blamed["value"]
    assert blamed["misses"][0]["source"] == "calls.ttcn:16"
    assert blamed["misses"][0]["lines"].startswith("Alert-Info: expected")
    assert in_library[-2]["source"] == "calls.ttcn:22"
    assert in_library[-2]["misses"][0]["lines"].startswith("Content-Type: expected text/plain")


def test_components_timers_logs_and_verdicts_are_on_the_ladder(reported):
    passed, failed, late, *_ = reported("verdicts.ttcn").ladders
    assert [each["label"] for each in passed] == ["all is well", "pass"]
    assert arrows(failed) == [
        ("mtc", "clerk(1)", "integer: 1"),
        ("clerk(1)", "mtc", 'Order: { number := 1, item := "paper", urgent := false }'),
    ]
    assert [each["source"] for each in failed[-2]["misses"]] == [
        f"verdicts.ttcn:{line}" for line in (18, 19, 20)
    ]
    assert [(each["time"], each["label"]) for each in late] == [
        (0, "t_guard started, 2 s"),
        (2, "t_guard expired, 2 s"),
        (2, "inconc: too late"),
    ]


def test_loopback_goes_to_the_system_and_back_with_the_value_as_it_was(reported):
    body = """var Numbers n := { 1 }; n[1] := 2; p.send(n); n[0] := 9; p.receive;
        q.call(Ask:{ 3 }, nowait)"""
    source = PORTS + f"testcase tc() runs on C {{ {body} }}"
    assert arrows(reported("a.ttcn", "--loopback", source=source).ladders[0]) == [
        ("mtc", "system", "Numbers: { 1, 2 }"),
        ("system", "mtc", "Numbers: { 1, 2 }"),
        ("mtc", "system", "call Ask: { n := 3 }"),
        ("system", "mtc", "call Ask: { n := 3 }"),
    ]


def test_a_send_that_is_an_error_draws_no_arrow(reported):
    run = reported("a.ttcn", source=PORTS + "testcase tc() runs on C system C { p.send(1) }")
    assert [each["kind"] for each in run.ladders[0]] == ["verdict"]


def test_a_time_out_is_not_blamed_on_an_earlier_message(reported):
    body = "p.send(1); expect p.receive(1); expect p.receive(2) within 1.0;"
    run = reported("a.ttcn", "--loopback", source=PORTS + f"testcase tc() runs on C {{ {body} }}")
    assert [each["kind"] for each in run.ladders[0] if each.get("verdict") == "fail"] == ["verdict"]


def test_many_components_of_a_kind_share_a_lane(reported):
    source = (
        PORTS
        + """function f() runs on C { p.send(1) }
        testcase tc() runs on C {
          for (var integer i := 0; i < 30; i := i + 1) {
            var C c := C.create("caller"); connect(self:p, c:p); c.start(f()); c.done;
          }
        }"""
    )
    (rows,) = reported("a.ttcn", source=source).ladders
    assert arrows(rows) == [("caller(*)", "mtc", "integer: 1")] * 30
    assert rows[29]["facts"].startswith("caller(30)")


def test_a_long_run_keeps_both_ends_and_says_what_is_left_out(reported, monkeypatch):
    monkeypatch.setattr(recording, "KEPT_AT_EACH_END", 2)
    monkeypatch.setattr(recording, "KEPT_IN_ALL", 4)
    source = (
        PORTS
        + """testcase tc(verdicttype v) runs on C {
          for (var integer i := 0; i < 9; i := i + 1) { log(i) } setverdict(v) }
        control { execute(tc(pass)); execute(tc(pass)); execute(tc(fail)) }"""
    )
    assert [[e["label"] for e in rows] for rows in reported("a.ttcn", source=source).ladders] == [
        ["0", "1", "6 steps are left out here", "8", "pass"],
        ["10 steps are left out here"],
        ["8 steps are left out here", "8", "fail"],
    ]


@pytest.mark.parametrize("name", ["calls.f_phone", "hostile.f_peer"])
def test_the_page_refers_to_nothing_outside_itself(reported, name):
    text = reported(f"{name.partition('.')[0]}.ttcn", "--sut", name).text("html")
    page = html.fromstring(text)
    assert all(link.startswith("#") for _, _, link, _ in page.iterlinks())
    assert len(page.findall(".//script")) == 2 and not page.xpath("//img | //*[@id='injected']")
    assert "/stdlib/" not in text


def test_bytes_that_are_no_text(reported):
    (rows,) = reported("hostile.ttcn", "--sut", "hostile.f_peer").ladders
    sent, received = (each["bytes"] for each in rows if "bytes" in each)
    assert sent.startswith("0000  00 ff 1b ")
    assert received.startswith(r"SIP/2.0 200 <b id=injected>\x1b[2J\xff\xfe" + "\nSubject:")
