import os
import pty
import re
from contextlib import suppress

from pyttcn.interpreter import events as e
from pyttcn.interpreter.configuration import Configuration
from pyttcn.interpreter.frontends.cli import loading
from pyttcn.interpreter.plugin import Packet
from pyttcn.interpreter.reports.masking import Mask
from pyttcn.interpreter.reports.recent_packets import RecentPackets

SCRIPT = r"""
type component C {}
testcase tc_good() runs on C { setverdict(pass) }
testcase tc_bad() runs on C { setverdict(fail, "[bold]x[/nothing]" & char(0, 0, 0, 27) & "[2J") }
"""


def test_a_failure_shows_the_fields_that_differ_and_a_ladder(reported):
    stdout = reported("calls.ttcn", "--sut", "calls.f_phone", "-k", "*waiting").outcome.stdout
    lines = stdout.splitlines()
    assert lines[1:3] == [
        "  calls.ttcn:16:3: 180 Ringing from 127.0.0.1:5062 does not match",
        "    Alert-Info: expected <urn:alert:service:call-waiting>, but the header is absent",
    ]
    rungs = re.findall(r"\|(<?)-+ (.*) -+>?\|", stdout)
    assert ["".join(each) for each in rungs] == [
        *("INVITE", "<180 Ringing", "<200 OK", "ACK", "INVITE", "<180 Ringing")
    ]


def test_a_failure_inside_the_library_begins_at_the_users_line(reported):
    stdout = reported("calls.ttcn", "--sut", "calls.f_phone", "-k", "*library", "-v").outcome.stdout
    stdout = stdout[stdout.index("FAIL") :]
    assert stdout.splitlines()[1].startswith("  calls.ttcn:22:3: 200 OK")
    assert "Content-Type: expected text/plain, but it is application/sdp" in stdout
    assert "\n    f_await_answer(f_invite(px_phone)" in stdout
    calls = re.findall(r"^  in (\S+) at (\S+?):", stdout, re.M)
    assert calls[-1] == ("calls.tc_in_library", "calls.ttcn")
    assert calls[0][0].startswith("SIP") and not any("/" in path for _, path in calls)


def test_verbose_shows_each_message_once(reported):
    stdout = reported("calls.ttcn", "--sut", "calls.f_phone", "-k", "tc_call", "-v").outcome.stdout
    assert re.findall(r"0.000 mtc (\S+) 127.0.0.1:5062: (.*)", stdout) == [
        *[("->", "INVITE"), ("<-", "180 Ringing"), ("<-", "200 OK")],
        *[("->", "ACK"), ("->", "BYE"), ("<-", "200 OK")],
    ]
    assert len(stdout.splitlines()) == 8
    stdout = reported("verdicts.ttcn", "-k", "tc_fail", "-v").outcome.stdout
    assert stdout.count("mtc -> clerk(1): integer: 1\n") == 1


def test_quiet_shows_only_what_did_not_pass(reported):
    stdout = reported("verdicts.ttcn", "-q").outcome.stdout
    assert re.findall(r"^[A-Z]+", stdout, re.M) == ["FAIL", "INCONC", "ERROR", "NONE"]
    assert "all is well" not in stdout
    assert "1 passed, 1 failed, 1 inconclusive, 1 in error, 1 with no verdict, 1 skipped" in stdout


def test_the_ladder_ends_at_the_failure_and_its_memory_is_bounded(ttcn):
    ttcn.write({"a.ttcn": SCRIPT})
    program = loading.load([str(ttcn.folder / "a.ttcn")], [], False).session.program
    events, moment, finding = e.Events(), e.Moment(0, "mtc", False), e.Judgement("fail")
    recent, alive = RecentPackets(events, Mask(program, Configuration())), set()

    class Data(bytes):
        def __del__(self):
            alive.discard(id(self))

    for number in range(20_000):
        alive.add(id(data := Data()))
        events.emit(
            e.PacketSeen(moment, Packet(True, "UDP", ("a", 1), ("b", 2), data, f"m{number}"))
        )
        if number == 5000:
            events.emit(e.VerdictSet(moment, finding))
    assert " m5000 " in recent.ladder(finding)[-1]
    assert len(alive) < 1000
    assert not events.detailed


def test_a_piped_run_loads_nothing_that_it_does_not_need(start):
    spy = """
import atexit, sys
from pyttcn.interpreter.events import Events
Events.__setattr__ = lambda self, name, value: (
    print("detailed") if value is True else vars(self).update({name: value}))
atexit.register(lambda: print(*sys.modules))"""
    for _ in ("cold", "warm"):
        stdout, _ = start(SCRIPT, reports=("--json", "r.json"), before=spy).communicate()
    assert b"1 passed, 1 failed" in stdout and b"\x1b" not in stdout
    assert not {b"rich", b"jinja2", b"pygments", b"xml.etree", b"detailed"} & set(stdout.split())


def on_a_terminal(start, **variables):
    master, slave = pty.openpty()
    ours = {k: v for k, v in os.environ.items() if not k.endswith(("COLOR", "COLUMNS"))}
    process = start(SCRIPT, reports=(), stdout=slave, env=ours | {"TERM": "xterm"} | variables)
    os.close(slave)
    shown = b""
    with open(master, "rb", buffering=0) as terminal, suppress(OSError):
        while piece := terminal.read(4096):
            shown += piece
    assert process.wait() == 1
    return shown.decode()


def test_a_terminal_gets_colour_and_a_bar_but_no_markup_from_a_script(start):
    shown = on_a_terminal(start)
    assert "\x1b[1;32mPASS" in shown and "\x1b[1;31mFAIL" in shown and "2/2" in shown
    assert r"[bold]x[/nothing]\x1b[2J" in shown and "\x1b[2J" not in shown
    assert shown.rfind("\x1b[?25h") > shown.rfind("\x1b[?25l"), "the cursor is back"


def test_no_color_makes_a_terminal_plain(start):
    shown = on_a_terminal(start, NO_COLOR="1")
    assert "PASS  a.tc_good" in shown and "\x1b" not in shown


def test_hostile_text_stays_text(reported):
    stdout = reported("hostile.ttcn", "--sut", "hostile.f_peer", "-v").outcome.stdout
    assert stdout.replace("\n", "").isprintable()
    assert r"<!--\x1b[2J\x00\x9b\u202e\uffff" in stdout
