import re
import socket
import time

import pytest

from support.repl_bench import FIRST_CALL, PATIENCE

STATE = ":where\n:locals\n:components\n:queue\n:timers\n:ladder\n:why\n:show 1\n:show 2"

GUARDED = """import from SIP all;
modulepar charstring px_peer;
testcase tc() runs on UserAgent {
  timer t_guard := 2.0;
  var Dialog dialog := f_invite(px_peer);
  t_guard.start;
  alt {
    [] t_guard.timeout { setverdict(fail, "the guard expired") }
    [] sip.receive(mw_response(dialog, 486)) { setverdict(pass) }
  }
}
"""


def test_three_signals_and_one_back_are_two_signals(sit):
    desk = sit(paths=[str(FIRST_CALL)], sut="phone.f_phone")
    desk(":debug tc_call\n:signal\n:signal")
    after_two = desk(STATE)
    assert "180 Ringing" in after_two
    assert "200 OK" in desk(":signal")
    assert desk(STATE) != after_two
    assert desk(":back").startswith("message #2")
    assert desk(STATE) == after_two
    assert "PASS  calls.tc_call" in desk(":continue")


def test_a_stop_outlasts_the_guard_timer_while_transactions_go_on(sit):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as peer:
        peer.bind(("127.0.0.1", 0))
        peer.settimeout(PATIENCE)
        address = f"px_peer=127.0.0.1:{peer.getsockname()[1]}"
        desk = sit(GUARDED, parameters=[address], simulate=False)
        desk(":break 7\n:run tc")
        # Started again at the stop, so that a slow machine uses up none of its time.
        desk("t_guard.start")
        outlasted = time.monotonic() + 2.2
        desk.idle_until(lambda text: text.count("INVITE") >= 1 and time.monotonic() > outlasted)
        invite, source = peer.recvfrom(65536)
        assert peer.recv(65536) == invite

        copied = re.findall(rb"(?m)^(?:Via|From|To|Call-ID|CSeq):.*\n", invite)
        busy = b"SIP/2.0 486 Busy Here\r\n" + b"".join(copied) + b"Content-Length: 0\r\n\r\n"
        busy = re.sub(rb"(?m)^(To:.*)\r", rb"\1;tag=peer\r", busy)
        peer.sendto(busy, source)
        peer.sendto(busy, source)
        desk.idle_until(lambda text: text.count("486 Busy Here") == 2 and "ACK" in text)
        assert desk(":queue").count("486 Busy Here") == 1
        assert desk(":timers") == "mtc: t_guard of 2 s, 2.000 s left"
        assert "PASS  suite.tc" in desk(":continue")


WRONG = """import from SIP all;
import from calls all;
modulepar charstring px_password := "opensesame";
type component Mine extends UserAgent { var integer vc_mine := 3 }
testcase tc_wrong() runs on Mine {
  var Dialog dialog := f_invite(px_phone);
  expect sip.receive(mw_response(dialog, 183));
}
"""


@pytest.mark.slow
def test_what_is_the_librarys_is_folded(sit):
    desk = sit(WRONG, paths=[str(FIRST_CALL)], sut="phone.f_phone")
    desk(":run tc_wrong")
    for command, own, theirs in [
        (":why", "183", "SIP_Port.ttcn"),
        (":locals", "vc_mine", "vc_sip"),
    ]:
        folded, whole = desk(command), desk(f"{command} all")
        assert theirs not in folded
        assert folded.endswith(f"of the library; {command} all lists them")
        assert own in folded
        assert whole.index(own) < whole.index(theirs)


def test_a_message_prints_as_it_arrived_but_masked_and_harmless(sit):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as peer:
        peer.bind(("127.0.0.1", 0))
        peer.settimeout(PATIENCE)
        desk = sit(WRONG, paths=[str(FIRST_CALL)], simulate=False)
        desk(f':use Mine\nvar d := f_invite("127.0.0.1:{peer.getsockname()[1]}")')
        invite, source = peer.recvfrom(65536)
        copied = re.findall(rb"(?m)^(?:Via|From|To|Call-ID|CSeq):.*\n", invite)
        head = b"SIP/2.0 486 Busy\r\ns:  opensesame\r\n"
        body = b"\x1b[2J\xff"
        peer.sendto(head + b"".join(copied) + b"c: text/plain\r\nl: 5\r\n\r\n" + body, source)
        desk(f"var Response r; expect sip.receive(Response:?) -> value r within {PATIENCE}.0")
    text = desk("r")
    assert text.startswith("SIP/2.0 486 Busy\ns:  **********\nVia: ")
    assert text.endswith("l: 5\n\n\\x1b[2J\\xff")
    assert desk("r.statusLine.statusCode := 603; r").startswith("SIP/2.0 603 Busy\n")
    for other in (":value r", "r.msgHeader", "mw_response(d, 200)", "Response:{ r.statusLine, - }"):
        printed = desk(other)
        assert printed.startswith("{")
        assert "opensesame" not in printed
