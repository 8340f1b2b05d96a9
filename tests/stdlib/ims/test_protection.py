from pathlib import Path

import pytest

SCRIPT = Path(__file__).with_name("protection.ttcn")


def reach(ttcn, way, esp):
    options = "--sut", "protection.f_peer", f"-ppx_way={way}", f"-ppx_esp={esp}"
    return ttcn("run", SCRIPT, "--simulate", "-v", "-k", "tc_way", *options)


@pytest.mark.parametrize("esp", ["true", "false"])
def test_a_request_and_its_response_go_from_client_port_to_server_port(ttcn, esp):
    run = reach(ttcn, "agreed", esp)
    assert run.status == 0, run.stdout
    assert "mtc <- 127.0.0.1:5100: OPTIONS" in run.stdout
    assert "mtc -> 127.0.0.1:5101: 200 OK" in run.stdout
    assert "protectedContext1 SIP/2.0/UDP 127.0.0.1:5101;" in run.stdout


@pytest.mark.parametrize(
    ("way", "esp", "words"),
    [
        ("in clear", "true", "from 127.0.0.1:5100 over UDP to 127.0.0.1:5201"),
        ("unprotected port", "true", "from 127.0.0.1:5062 over UDP to 127.0.0.1:5060"),
        ("other port", "false", "from 127.0.0.1:5062 over UDP to 127.0.0.1:5201"),
        ("other port by tcp", "false", "over TCP to 127.0.0.1:5201"),
        ("released", "false", "from 127.0.0.1:5062 over UDP to 127.0.0.1:5201"),
    ],
)
def test_every_other_way_is_a_bypass(ttcn, way, esp, words):
    run = reach(ttcn, way, esp)
    assert run.verdicts == {"protection.tc_way": "fail"}
    assert words in run.reasons["protection.tc_way"]


def test_a_wrong_key_is_reported_as_that(ttcn):
    run = reach(ttcn, "wrong key", "true")
    assert run.verdicts == {"protection.tc_way": "inconc"}
    assert "integrity" in run.reasons["protection.tc_way"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("tc_context_in_use", "protectedContext1 cannot take security associations"),
        ("tc_port_not_open", "5201 is not from f_open_protected_port"),
        ("tc_nothing_to_release", "protectedContext2 has no security associations"),
        ("tc_any_address", "needs one IP address"),
    ],
)
def test_a_mistake_is_an_error_that_says_what_is_wrong(ttcn, name, words):
    run = ttcn("run", SCRIPT, "--simulate", "-k", name, "-ppx_esp=false")
    assert run.verdicts == {f"protection.{name}": "error"}
    assert words in run.reasons[f"protection.{name}"]
