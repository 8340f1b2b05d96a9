import os
import socket
import sys
import threading
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import pytest

EVERY_COMMAND = Path(__file__).with_name("every_command.ttcn")
SCRIPT = """
import from UpperTester all;
testcase tc() runs on UtClient {
  log(f_ut(m_at_dial("sip:b@h")).lines);
  f_ut(m_mmi_uri("REFRESH", "a""b"));
  setverdict(pass);
  f_ut(m_at_chld(4));
}
"""


def run(ttcn, *options, **settings):
    entries = "".join(f'*.ut.{name} := "{text}"\n' for name, text in settings.items())
    files = {"t.ttcn": SCRIPT, "t.cfg": f"[TESTPORT_PARAMETERS]\n{entries}"}
    return ttcn("run", "t.ttcn", "-c", "t.cfg", *options, files=files)


def play_modem(read, write, heard):
    """It echoes, rings unasked, and cannot transfer."""
    with suppress(OSError):
        while len(heard) < 3:
            line = b""
            while not line.endswith(b"\r"):
                line += (octet := read(1))
                if not octet:
                    return
            heard.append(line)
            write(line + (b"\r\n+CDU: 1\r\n" if b"CDU" in line else b""))
            write(b"\r\n+CME ERROR: 3\r\n" if b"CHLD" in line else b"\r\nOK\r\n\r\nRING\r\n")


@contextmanager
def serial_modem(heard):
    master, slave = os.openpty()
    ends = partial(os.read, master), partial(os.write, master)
    thread = threading.Thread(target=play_modem, args=(*ends, heard), daemon=True)
    thread.start()
    yield {"device": os.ttyname(slave)}
    os.close(slave)
    thread.join()
    os.close(master)


@contextmanager
def tcp_modem(heard):
    def serve():
        with listener.accept()[0] as connection:
            play_modem(connection.recv, connection.sendall, heard)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield {"address": f"127.0.0.1:{listener.getsockname()[1]}"}


def test_a_stand_in_gets_every_command(ttcn):
    outcome = ttcn("run", EVERY_COMMAND, "--simulate", "--sut", "every_command.f_device")
    assert list(outcome.verdicts.values()) == ["pass", "inconc", "error"]
    assert "no call with sip:b@h" in outcome.reasons["every_command.tc_refused"]
    assert "not the name of an AT command" in outcome.reasons["every_command.tc_bad_name"]


def test_a_missing_stand_in_is_named(ttcn):
    outcome = run(ttcn, "--simulate", address="127.0.0.1:7000")
    assert outcome.verdicts == {"t.tc": "inconc"}
    assert "127.0.0.1:7000 over TCP: connection refused" in outcome.reasons["t.tc"]


@pytest.mark.parametrize("modem", [serial_modem, tcp_modem])
def test_a_modem(ttcn, modem):
    heard = []
    with modem(heard) as where:
        outcome = run(ttcn, adapter="ut_modem", mmi_REFRESH="AT+X=<Uri>", **where)
    assert heard == [b'AT+CDU=1,"sip:b@h"\r', b'AT+X="a\\22b"\r', b"AT+CHLD=4\r"]
    assert '{ "+CDU: 1" }' in outcome.stdout
    assert outcome.verdicts == {"t.tc": "inconc"}
    assert "AT+CHLD=4: the UE answered +CME ERROR: 3" in outcome.reasons["t.tc"]


@pytest.mark.parametrize(
    ("typed", "verdict", "reason"),
    [
        ("\n\n\n", "pass", ""),
        ("\n\nno such key\n", "inconc", "AT+CHLD=4: the operator said: no such key"),
        ("\n", "inconc", "standard input has ended"),
    ],
)
def test_an_operator(ttcn, monkeypatch, typed, verdict, reason):
    ttcn.write({"typed": typed})
    with (ttcn.folder / "typed").open() as keyboard:
        monkeypatch.setattr(sys, "stdin", keyboard)
        outcome = run(ttcn, adapter="ut_operator")
    assert outcome.verdicts == {"t.tc": verdict}
    assert reason in outcome.reasons["t.tc"]
    assert 'Call this URI (AT+CDU=1,"sip:b@h")' in outcome.stderr


@pytest.mark.parametrize(
    ("options", "settings", "reason"),
    [
        ([], {"adress": "x"}, "no setting 'adress'"),
        ([], {"address": "5039"}, "is not HOST:PORT"),
        ([], {"address": "127.0.0.1:0"}, "a port other than 0"),
        ([], {"adapter": "ut_modem"}, "either the setting address or"),
        ([], {"adapter": "ut_modem", "device": "absent"}, "cannot open the modem at absent"),
        ([], {"adapter": "ut_linphonec"}, "needs the setting config"),
        ([], {"adapter": "ut_linphonec", "config": "t.cfg", "program": "./no"}, "cannot start"),
        ([], {"adapter": "ut_baresip", "config": "."}, "needs the setting config"),
        (["--simulate"], {"adapter": "ut_baresip"}, "run without --simulate"),
        (["--simulate"], {"adapter": "ut_operator"}, "run without --simulate"),
    ],
)
def test_a_wrong_set_up(ttcn, options, settings, reason):
    outcome = run(ttcn, *options, **settings)
    assert outcome.verdicts == {"t.tc": "error"}
    assert reason in outcome.reasons["t.tc"]
