from pathlib import Path

import pytest

SCRIPT = Path(__file__).with_name("protection.ttcn")


def reach(ttcn, way, esp, transport="udp", *more):
    options = "--sut", "protection.f_peer", f"-ppx_way={way}", f"-ppx_esp={esp}"
    options += (f"-ppx_transport={transport}",)
    return ttcn("run", SCRIPT, "--simulate", "-v", "-k", "tc_way", *options, *more)


@pytest.mark.parametrize("esp", ["true", "false"])
def test_a_request_and_its_response_go_from_client_port_to_server_port(ttcn, esp):
    run = reach(ttcn, "agreed", esp)
    assert run.status == 0, run.stdout
    assert "mtc <- 127.0.0.1:5100: OPTIONS" in run.stdout
    assert "mtc -> 127.0.0.1:5101: 200 OK" in run.stdout
    assert "protectedContext1 SIP/2.0/UDP 127.0.0.1:5101;" in run.stdout


@pytest.mark.parametrize("esp", ["true", "false"])
def test_over_tcp_the_response_takes_the_connection_of_its_request(ttcn, esp):
    run = reach(ttcn, "agreed", esp, "tcp")
    assert run.status == 0, run.stdout
    assert "mtc <- 127.0.0.1:5100: OPTIONS" in run.stdout
    assert "mtc -> 127.0.0.1:5100: 200 OK" in run.stdout
    assert "protectedContext1 SIP/2.0/TCP 127.0.0.1:5101;" in run.stdout
    assert "rport" not in run.stdout


def test_a_large_request_may_switch_to_tcp_inside_its_context(ttcn):
    assert "protectedContext1 SIP/2.0/TCP 127.0.0.1:5101;" in reach(ttcn, "large", "true").stdout


def test_tcp_in_clear_between_the_right_ports_is_a_bypass(ttcn):
    run = reach(ttcn, "in clear", "true", "tcp")
    assert run.verdicts == {"protection.tc_way": "fail"}
    assert "from 127.0.0.1:5100 over TCP to 127.0.0.1:5201" in run.reasons["protection.tc_way"]


def test_tampering_sees_tcp_in_clear_and_may_cut_it(ttcn):
    cut = """def tamper(data, from_stand_in):
        data = data.replace(b"OPTIONS", b"PUBLISH")
        return [data[:9], (1.0, data[9:])] if from_stand_in else None"""
    ttcn.write({"cut.py": cut})
    run = reach(ttcn, "agreed", "true", "tcp", "--tamper", "cut.py")
    assert "mtc <- 127.0.0.1:5100: PUBLISH" in run.stdout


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


@pytest.mark.parametrize("transport", ["udp", "tcp"])
@pytest.mark.parametrize(("way", "words"), [("wrong key", "integrity"), ("wrong spi", "SPI 1300")])
def test_a_wrong_key_or_spi_is_reported_as_that(ttcn, transport, way, words):
    run = reach(ttcn, way, "true", transport)
    assert run.verdicts == {"protection.tc_way": "inconc"}
    assert words in run.reasons["protection.tc_way"]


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
