import re
from pathlib import Path

import pytest

pytestmark = pytest.mark.peer
REMOTE = "127.0.0.1:5070"


def good_and_failed_calls(screen):
    return [
        int(re.findall(rf"{kind} call .*\| +(\d+)", screen)[-1])
        for kind in ("Successful", "Failed")
    ]


def test_our_caller_places_100_calls(lab):
    sipp = lab.sipp("-sn", "uas", "-p", 5070, "-m", 100)
    sipp.wait_for_port(5070)
    output = lab.ttcn(lab.interop / "caller.ttcn", px_remote=REMOTE, px_calls=100).ends_with(0)
    assert "100 good calls" in output
    assert good_and_failed_calls(sipp.ends_with(0)) == [100, 0]


@pytest.mark.parametrize("options", [("-r", 100), ("-r", 100, "-d", 500), ("-r", 100, "-t", "t1")])
def test_our_callee_answers_100_calls(lab, options):
    callee = lab.ttcn(lab.interop / "callee.ttcn", px_local=REMOTE, px_calls=100)
    callee.wait_for_port(5070)
    sipp = lab.sipp("-sn", "uac", "-p", 5071, "-m", 100, *options, REMOTE)
    assert good_and_failed_calls(sipp.ends_with(0)) == [100, 0]
    assert "100 good calls" in callee.ends_with(0)


def test_our_caller_says_that_the_peer_is_busy(lab):
    sipp = lab.sipp("-sf", lab.files / "busy.xml", "-p", 5070, "-m", 1)
    sipp.wait_for_port(5070)
    output = lab.ttcn(lab.interop / "caller.ttcn", px_remote=REMOTE, px_calls=100).ends_with(1)
    assert "INVITE was answered with 486 Busy Here" in output
    sipp.ends_with(0)


def test_sipp_registers_with_aka(lab):
    registrar = lab.ttcn(lab.files / "phones.ttcn", "-k", "tc_aka_registrar")
    registrar.wait_for_port(5070)
    lab.sipp("-sf", lab.files / "aka.xml", "-p", 5071, "-m", 1, REMOTE).ends_with(0)
    registrar.ends_with(0)


def test_a_call_to_sipp(lab):
    sipp = lab.sipp("-sn", "uas", "-p", 5070, "-m", 1, "-t", "t1")
    sipp.wait_until(lambda: ":13CE " in Path(f"/proc/{sipp.process.pid}/net/tcp").read_text())
    lab.ttcn(
        lab.files / "streams.ttcn",
        "-k",
        "tc_plain_call",
        px_target="127.0.0.1:5070",
        px_transport="tcp",
    ).ends_with(0)


@pytest.mark.parametrize("transport", ["", "tcp"])
def test_sipp_has_only_tcp_and_does_not_say_so(lab, transport):
    test = lab.ttcn(
        lab.files / "streams.ttcn", "-k", "tc_hang_up_on_the_caller", px_transport=transport
    )
    test.wait_for_port(5070)
    options = "-p", 5071, "-m", 1, "-t", "t1", "127.0.0.1:5070"
    sipp = lab.sipp("-sf", lab.files / "awaits_bye.xml", *options)
    test.ends_with(0)
    sipp.ends_with(0)
