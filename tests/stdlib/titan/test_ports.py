"""Titan's test ports, on small port types of the same shape."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from support.stated_verdicts import check_script

HERE = Path(__file__).parent
USUAL = ("-I", HERE / "ports", "-c", HERE / "ports.cfg")


@pytest.mark.parametrize("script", ["sip_port", "socket_ports", "codec_ports"])
def test_in_simulation(ttcn, script):
    check_script(ttcn, HERE / f"{script}.ttcn", *USUAL, "--simulate")


def test_on_sockets(ttcn):
    check_script(ttcn, HERE / "socket_ports.ttcn", *USUAL)


@pytest.mark.slow
@pytest.mark.parametrize(("trusted", "verdict"), [("a.pem", "pass"), ("b.pem", "error")])
def test_tls(ttcn, trusted, verdict):
    for name in "ab":
        command = f"openssl req -x509 -newkey ed25519 -nodes -keyout {name}.key -out {name}.pem"
        names = "-subj /CN=lab -addext subjectAltName=IP:127.0.0.1"
        subprocess.run(f"{command} {names}".split(), cwd=ttcn.folder, check=True)
    configuration = f"""[TESTPORT_PARAMETERS]
    *.one.ssl_certificate_chain_file := "a.pem"
    *.one.ssl_private_key_file := "a.key"
    *.two.ssl_verify_certificate := "yes"
    *.two.ssl_trustedCAlist_file := "{trusted}"
    """
    script = (HERE / "socket_ports.ttcn").read_text().replace("tcp :=", "ssl :=")
    files = {"a.ttcn": script, "ttcn.cfg": configuration}
    outcome = ttcn("run", "a.ttcn", "--titan", "-I", HERE / "ports", "-k", "*_cut_*", files=files)
    assert list(outcome.verdicts.values()) == [verdict], outcome.stdout


def test_an_unknown_parameter_is_named(ttcn):
    files = {"ttcn.cfg": '[TESTPORT_PARAMETERS]\n*.many.mode := "advanced"\n*.many.ttl := "1"'}
    script = HERE / "socket_ports.ttcn"
    options = ("-I", HERE / "ports", "-c", "ttcn.cfg", "--simulate", "-k", "tc_udp_port")
    assert "not supported: the parameter ttl" in ttcn("run", script, *options, files=files).stdout


@pytest.mark.parametrize(
    ("mapping", "words"),
    [
        ("out(integer -> charstring: simple)", "needs a conversion"),
        ("out(integer -> -: discard)", "does not say what becomes of charstring"),
        ("out(float -> -: discard)", "does not carry float"),
        ("out(Absent -> -: discard)", "Absent is not a type"),
        ("out(integer -> charstring: discard)", "go together"),
        ("out(integer -> charstring: function(f_plain))", "needs an attribute"),
        ("out(integer -> charstring: function(f_other))", "is no prototype(convert)"),
        ("out(integer -> charstring: function())", "expected simple"),
        ("out(integer ->", "expected a name"),
    ],
)
def test_a_wrong_mapping_is_refused(ttcn, mapping, words):
    text = f"""
    function f_plain(integer p) return charstring {{ return "" }}
    function f_other(float p) return charstring {{ return "" }}
      with {{ extension "prototype(convert)" }}
    type port Text message {{ inout charstring }}
    type port P message {{ inout integer }} with {{ extension "user Text {mapping}" }}
    """
    assert words in ttcn("check", "a.ttcn", "--titan", files={"a.ttcn": text}).stderr


def test_the_files_of_the_guide_to_etsis_suite(ttcn):
    shutil.copytree(HERE.parents[2] / "docs/how-to/etsi-sip", ttcn.folder, dirs_exist_ok=True)
    ttcn.write({"main": "execute (SIP_A_1(x)); execute(SIP_B_1()); execute (SIP_A_2())"})
    subprocess.run(["sh", "select.sh", "main", "_A_"], cwd=ttcn.folder, check=True)
    selected = re.findall(r'"(\w+)", true', (ttcn.folder / "selection.cfg").read_text())
    assert selected == ["SIP_A_1", "SIP_A_2"]
    for configuration in ("server.cfg", "phone.cfg"):
        outcome = ttcn("check", "Baresip.ttcn", configuration)
        assert (outcome.status, outcome.stderr) == (0, "")
