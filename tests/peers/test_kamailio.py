import shutil

import pytest

from support.certificates import write_certificate

pytestmark = pytest.mark.peer


def start_kamailio(lab):
    write_certificate(lab.folder)
    configuration = shutil.copy(lab.files / "kamailio.cfg", lab.folder)
    options = ["-DD", "-E", "-m", 32, "-M", 8, "-w", lab.folder, "-Y", lab.folder, "-A", "TLS"]
    lab.start("kamailio", "-f", configuration, *options).wait_for_port(5060)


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
    ],
)
def test_register_and_call_baresip(lab, transport, host, port):
    start_kamailio(lab)
    account = f"<sip:alice@{host}:{port};transport={transport}>;auth_pass=secret;regint=600"
    # Kamailio opens a new connection to the phone, which therefore needs a certificate too.
    lab.join_certificate()
    phone = lab.baresip(account, host, "sip_cafile ./peer.pem", "sip_certificate ./both.pem")
    phone.wait_until(lambda: "200 OK" in phone.output)
    parameters = {"px_proxy": f"{host}:{port}", "px_transport": transport, "px_ca_file": "peer.pem"}
    register_and_call(lab, **parameters).ends_with(0)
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
