import html
import shutil
from xml.etree import ElementTree

import pytest

from support.certificates import write_certificate

pytestmark = pytest.mark.peer


def start_kamailio(lab):
    write_certificate(lab.folder)
    configuration = shutil.copy(lab.files / "kamailio.cfg", lab.folder)
    options = ["-DD", "-E", "-m", 32, "-M", 8, "-w", lab.folder, "-Y", lab.folder, "-A", "TLS"]
    lab.start("kamailio", "-f", configuration, *options, "-A", "WEBSOCKET").wait_for_port(5060)


def register_and_call(lab, **parameters):
    usual = {"px_user": "bob", "px_password": "secret", "px_callee": "alice"}
    return lab.ttcn(lab.interop / "register_and_call.ttcn", **usual | parameters)


@pytest.mark.parametrize(
    ("transport", "host", "port"),
    [
        ("udp", "127.0.0.1", 5060),
        ("tcp", "127.0.0.1", 5060),
        ("tls", "127.0.0.1", 5061),
        ("udp", "[::1]", 5060),
        ("ws", "127.0.0.1", 5060),
        ("wss", "127.0.0.1", 5061),
    ],
)
def test_register_and_call_baresip(lab, transport, host, port):
    start_kamailio(lab)
    server = f"{host}:5060" if "ws" in transport else f"{host}:{port};transport={transport}"
    account = f"<sip:alice@{server}>;auth_pass=secret;regint=600"
    # Kamailio opens a new connection to the phone, which therefore needs a certificate too.
    lab.join_certificate()
    phone = lab.baresip(account, host, "sip_cafile ./peer.pem", "sip_certificate ./both.pem")
    phone.wait_until(lambda: "200 OK" in phone.output)
    parameters = {"px_proxy": f"{host}:{port}", "px_transport": transport, "px_ca_file": "peer.pem"}
    register_and_call(lab, **parameters).ends_with(0)
    phone.wait_until(lambda: "Call established" in phone.output)


@pytest.mark.parametrize("transport", ["", "tcp"])
def test_through_a_name_whose_first_server_is_dead(lab, transport):
    start_kamailio(lab)
    records = [
        *("--host-record=dead.test,127.0.0.2", "--host-record=proxy.test,127.0.0.1"),
        "--cname=alias.test,proxy.test",
        "--naptr-record=example.test,10,10,s,SIP+D2U,,_sip._udp.pool.test",
    ]
    for name in ("_sip._udp.pool.test", "_sip._tcp.example.test"):
        records += [f"--srv-host={name},dead.test,5060,1", f"--srv-host={name},alias.test,5060,2"]
        # With these the response no longer fits a datagram.
        records += [f"--srv-host={name},{'x' * 60}.{n}.test,5060,3" for n in range(8)]
    options = "--no-daemon", "--conf-file=/dev/null", "--no-resolv", "--no-hosts"
    lab.start("dnsmasq", *options, *records).wait_for_port(53)
    phone = lab.baresip("<sip:alice@127.0.0.1>;auth_pass=secret;regint=600")
    phone.wait_until(lambda: "200 OK" in phone.output)
    parameters = {"px_proxy": "example.test", "px_dns_server": "127.0.0.1"}
    output = register_and_call(lab, **parameters, px_transport=f'"{transport}"').ends_with(0)
    over = f":5060 over {transport.upper() or 'UDP'}"
    assert f"REGISTER goes to 127.0.0.1{over}, after 127.0.0.2{over}" in output
    phone.wait_until(lambda: "Call established" in phone.output)


@pytest.mark.parametrize(
    ("parameters", "reason"),
    [
        ({"px_password": "wrong"}, "REGISTER was answered with 401"),
        ({"px_callee": "nobody"}, "INVITE was answered with 404"),
        (
            {"px_proxy": "127.0.0.1:5061", "px_transport": "tls"},
            "127.0.0.1:5061 over TLS: bad certificate: self-signed certificate",
        ),
        ({"px_proxy": "ws://127.0.0.1:5060/sip"}, "GET /sip was answered with '404 Not Found'"),
    ],
)
def test_a_failure_says_why(lab, parameters, reason):
    start_kamailio(lab)
    assert reason in register_and_call(lab, **{"px_proxy": "127.0.0.1"} | parameters).ends_with(1)


@pytest.mark.parametrize(
    ("transport", "port", "certificate"),
    [("tcp", 5060, ""), ("tls", 5061, ""), ("tls", 5061, "both.pem")],
)
def test_kamailio_reaches_our_contacts(lab, transport, port, certificate):
    start_kamailio(lab)
    lab.join_certificate()
    parameters = {"px_transport": transport, "px_certificate": certificate}
    lab.ttcn(
        lab.files / "streams.ttcn",
        "-k",
        "tc_through_a_proxy",
        px_target=f"127.0.0.1:{port}",
        **parameters,
    ).ends_with(0)


DIAL = """\
import from SIP all;
testcase tc_dial(charstring p_number, integer p_status) runs on UserAgent {
  f_await_response(f_invite("sip:" & p_number & "@127.0.0.1"), p_status);
} with { extension "data numbers.csv" }
"""


def test_the_wrong_row_of_a_table_is_named(lab):
    # A dial plan, in front of the location service's 404.
    plan = """
    if ($rU =~ "^0900") { sl_send_reply("403", "Barred"); exit; }
    if ($rU =~ "^00") { sl_send_reply("484", "Address Incomplete"); exit; }
    remove_hf("""
    configuration = (lab.files / "kamailio.cfg").read_text().replace("remove_hf(", plan)
    (lab.folder / "plan.cfg").write_text(configuration)
    options = ["-DD", "-E", "-m", 32, "-M", 8, "-w", lab.folder, "-Y", lab.folder]
    lab.start("kamailio", "-f", lab.folder / "plan.cfg", *options).wait_for_port(5060)
    kinds = [("0900", 403), ("00", 484), ("+4930", 404), ("030", 404)]
    rows = [f"{prefix}{n};{status}" for prefix, status in kinds for n in range(5)]
    rows[12] = "+49302;403"
    table = "\r\n".join(["Dial plan;", "Number;Status", *rows])
    (lab.folder / "numbers.csv").write_text(table, "utf-8-sig")
    (lab.folder / "dial.ttcn").write_text(DIAL)
    console = lab.ttcn("dial.ttcn", "--junit", "run.xml", "--html", "run.html").ends_with(1)
    wrong = 'tc_dial("+49302", 403)'
    assert f"FAIL  dial.{wrong}" in console
    assert "19 passed, 1 failed" in console
    cases = ElementTree.parse(lab.folder / "run.xml").findall(".//failure/..")
    assert [each.get("name") for each in cases] == [wrong]
    page = html.unescape((lab.folder / "run.html").read_text())
    assert wrong in page
    for text in (console, cases[0].find("failure").text, page):
        assert "row 15 of numbers.csv" in text
