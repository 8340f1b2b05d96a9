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


LAMP = """
from pyttcn.interpreter.plugin import Adapter, Annotation, Packet

class Lamp(Adapter):
    def send(self, value, of, to):
        here, there = ("127.0.0.1", 1), ("127.0.0.1", 2)
        self.port.trace(Packet(True, "UDP", here, there, value.encode(), value))
        for answer in value.split("/")[1:]:
            packet = Packet(False, "UDP", there, here, answer.encode(), answer)
            self.port.trace(packet)
            self.port.deliver(answer, "charstring", packet=packet)
"""
HOOK = "\n    @staticmethod\n    def annotate_packet(packet):\n        {}\n"


def lamp(body):
    return f"""type port P message {{ inout charstring }} with {{ extension "adapter Lamp" }}
        type component C {{ port P p }}
        modulepar charstring px_password := "opensesame";
        testcase tc() runs on C {{ map(self:p, system:p); {body}; setverdict(pass) }}"""


@pytest.fixture
def lit(ttcn, reported):
    """The rows of a test case on an adapter that answers "a/b/c" with "b" and "c" at once."""

    def run(body, hook=None):
        plugin = LAMP + (HOOK.format(hook) if hook else "")
        ttcn.write({"lamp.py": plugin, "ttcn.cfg": '[PYTTCN]\nplugin := "lamp.py"'})
        run = reported("a.ttcn", source=lamp(body))
        assert run.outcome.status == 0
        return run.ladders[0][:-1]

    return run


def test_sip_messages_have_their_call_their_sdp_and_what_they_answer(reported):
    _, waiting, _ = reported("calls.ttcn", "--sut", "calls.f_phone").ladders
    packets = [each for each in waiting if "bytes" in each]
    assert [(e["label"], e["call"], e.get("marks"), e.get("context")) for e in packets] == [
        ("INVITE", 0, ["SDP"], None),
        ("180 Ringing", 0, None, "to INVITE"),
        ("200 OK", 0, ["SDP"], "to INVITE"),
        ("ACK", 0, None, None),
        ("INVITE", 1, ["SDP"], None),
        ("180 Ringing", 1, None, "to INVITE"),
    ]


def test_an_adapter_need_not_annotate(lit):
    (row,) = lit('p.send("on")')
    assert row["label"] == "on" and not row.keys() & {"call", "marks", "context"}


def test_an_annotation_is_masked_and_bounded(lit, ttcn):
    hook = 'return Annotation(packet.label, (packet.label, "x" * 999) * 9, "\\x1b" + packet.label)'
    rows = lit('p.send(px_password); p.send("b"); p.send(px_password)', hook)
    assert [each["call"] for each in rows] == [0, 1, 0]
    assert rows[1]["context"] == r"\x1bb" and len("".join(rows[1]["marks"])) < 100
    assert "opensesame" not in (ttcn.folder / "r.html").read_text()


@pytest.mark.parametrize(
    ("hook", "said"),
    [
        ("return 1 / 0", "raised ZeroDivisionError at "),
        ("raise SystemExit(3)", "raised SystemExit"),
        ("return 'call'", "must return None or an Annotation of texts, not 'call'"),
        ("return Annotation(7)", "must return"),
        ("return Annotation(marks='SDP')", "must return"),
        ("return Annotation(marks=(b'SDP',))", "must return"),
    ],
)
def test_a_faulty_annotation_is_told_on_its_arrow(lit, hook, said):
    (row,) = lit('p.send("on")', hook)
    assert row["marks"] == ["adapter error"]
    assert row["text"].startswith(f"annotate_packet of Lamp {said}")


def test_an_adapter_is_asked_only_for_a_page(ttcn):
    plugin = LAMP + HOOK.format(f"open({str(ttcn.folder / 'asked')!r}, 'w').close()")
    ttcn.write({"lamp.py": plugin, "ttcn.cfg": '[PYTTCN]\nplugin := "lamp.py"'})
    ttcn.write({"a.ttcn": lamp('p.send("on")')})
    for report, is_asked in (("--pcap", False), ("--junit", False), ("--html", True)):
        assert ttcn("run", "a.ttcn", "--simulate", "-v", report, "out").status == 0
        assert (ttcn.folder / "asked").exists() == is_asked


@pytest.mark.parametrize(
    ("script", "drawn"),
    [
        # They wait in the queue until their steps come.
        (">q/a/b 1:a < 2:b <", "q/a/b 1:a a 2:b b"),
        (">q/a/a 1:a < 2:a <", "q/a/a 1:a a 2:a a"),
        (">q/a/b 1:first < 2:second <", "q/a/b 1:first a 2:second b"),
        (">q/a/b 1:b < <", "q/a/b a 1:b b"),
        # The step is logged once its packet is taken.
        (">q/a/b < 1:a < 2:b", "q/a/b 1:a a 2:b b"),
        # These are in their places already.
        ("1:q >q 2:r/a >r/a <", "1:q q 2:r/a r/a a"),
        (">q/a < 1:a >r/a <", "q/a a 1:a r/a a"),
        (">q/a 1:ask >r <", "q/a a 1:ask r"),
        # A packet that never comes is not mistaken for an earlier one.
        (">q/a < >r 1:a", "q/a a r 1:a"),
        (">q/a < wait 1:a", "q/a a 1:a"),
        (">q/a 1:a < 2:a", "q/a 1:a a 2:a"),
    ],
)
def test_a_step_is_drawn_before_its_packet(lit, script, drawn):
    def statement(word):
        if ":" in word:
            return f'log("Step {word.replace(":", ": ")}")'
        known = {"<": "p.receive", "wait": "timer t := 5.0; t.start; t.timeout"}
        return known.get(word, f'p.send("{word[1:]}")')

    rows = lit("; ".join(map(statement, script.split())))
    labels = (each["label"] for each in rows if each["kind"] != "timer")
    assert " ".join(e.removeprefix("Step ").replace(": ", ":") for e in labels) == drawn


def test_a_test_case_is_shown_with_its_arguments(reported):
    source = """type component C {} modulepar charstring px_password := "opensesame";
        testcase tc(charstring p_to, float p_wait) runs on C { setverdict(pass) }
        testcase tc_plain() runs on C { setverdict(pass) }
        control {
          execute(tc("<b>a.b</b>", 0.5)); execute(tc_plain()); execute(tc(px_password, 1.0))
        }"""
    text = reported("a.ttcn", source=source).text("html")
    page = html.fromstring(text)
    assert ["".join(each.xpath("text()")) for each in page.find_class("name")] == [
        'tc("<b>a.b</b>", 0.5)',
        "tc_plain",
        'tc("********", 1.0)',
    ]
    first, _ = page.find_class("arguments")
    assert [each.text_content() for each in first] == ['p_to := "<b>a.b</b>"', "p_wait := 0.5"]
    assert "opensesame" not in text
